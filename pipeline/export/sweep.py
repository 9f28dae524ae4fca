"""A design's motion and forces over its sweep, in the spec's units, for motion.csv and the plots.

Rates are for a steady input: at the spec's speed, or else for each radian or unit of its travel.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeline.arrays import Reals
from pipeline.export.notation import DEGREES, NEWTON_METRES, Notation, amount_scale, amount_unit
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import (
    displacement,
    rates,
    slide_direction,
    slide_speed,
    solve,
    strut_length,
)
from pipeline.outcome import Outcome
from pipeline.statics.loads import Loads

STEPS = 360
STANDSTILL = 1e-9  # an output that moves less for a unit of input is at rest


@dataclass(frozen=True, eq=False)
class Curve:
    """A value at each input of the sweep, or NaN where there is none."""

    name: str
    unit: str
    values: Reals


class Travel(NamedTuple):
    """One coordinate and its rates."""

    position: Curve
    velocity: Curve
    acceleration: Curve


def _effort_name(mechanism: Mechanism) -> str:
    if mechanism.actuator:
        return "actuator force"
    return "input force" if mechanism.input_slides else "input torque"


class Sweep:
    """A solvable linkage at even steps of its input. `speed` is in rad/s or mm/s."""

    def __init__(
        self, mechanism: Mechanism, notation: Notation, speed: float | None, loads: Loads | None
    ) -> None:
        self.mechanism = mechanism
        self.notation = notation
        self.speed = speed
        self.loads = loads
        self.at = np.linspace(*mechanism.sweep, STEPS + 1)
        self.motion = solve(mechanism, self.at)
        self.rates = rates(mechanism, self.motion)
        self._way = 1.0 if mechanism.sweep[1] >= mechanism.sweep[0] else -1.0
        if speed:
            self._per = "s"
            self._input_rate = self._way * speed
        elif mechanism.input_slides:
            self._per = notation.name("mm")
            self._input_rate = notation.size("mm")
        else:
            self._per = "rad"
            self._input_rate = 1.0

    @property
    def input(self) -> Curve:
        slides = self.mechanism.input_slides
        return self._curve("input", amount_unit(slides), self.at * amount_scale(slides))

    @property
    def time(self) -> Curve | None:
        if not self.speed:
            return None
        return Curve("time", "s", np.abs(self.at - self.at[0]) / self.speed)

    def point(self, joint: str) -> tuple[Travel, Travel]:
        """A joint's x and its y."""
        place = self.motion.joints[joint]
        velocity = self.rates.velocity[joint]
        acceleration = self.rates.acceleration[joint]
        return (
            self._linear(f"{joint} x", place.real, velocity.real, acceleration.real),
            self._linear(f"{joint} y", place.imag, velocity.imag, acceleration.imag),
        )

    def link(self, link: str) -> Travel:
        """A link's turn from the drawn pose, or a slider's travel along its guide."""
        moved = displacement(self.mechanism, link, self.at)
        if self.mechanism.travels(link):
            travel = self._linear(link, moved, *self._slide_rates(link, moved))
            return travel._replace(position=self._curve(f"{link} travel", "mm", moved))
        omega = self.rates.omega[link] * self._input_rate
        alpha = self.rates.alpha[link] * self._input_rate**2
        return Travel(
            Curve(f"{link} turn", "deg", moved * DEGREES),
            Curve(f"{link} angular velocity", f"rad/{self._per}", omega),
            Curve(f"{link} angular acceleration", f"rad/{self._per}²", alpha),
        )

    @property
    def transmission(self) -> list[Curve]:
        rows = zip(self.mechanism.groups, self.motion.transmission, strict=True)
        return [Curve(f"at {group.joint}", "deg", angles * DEGREES) for group, angles in rows]

    @property
    def advantage(self) -> Curve | None:
        """The load that a unit of effort holds with no friction: the inverse of the velocity ratio.

        The load acts along the tracer's path if there is one, and else on the output.
        """
        mechanism = self.mechanism
        if mechanism.tracer:
            ratio = np.abs(self.rates.velocity[mechanism.tracer])
        elif mechanism.output and mechanism.travels(mechanism.output):
            ratio = np.abs(slide_speed(mechanism, self.motion, self.rates, mechanism.output))
        elif mechanism.output:
            ratio = np.abs(self.rates.omega[mechanism.output])
        else:
            return None
        load_unit, load_size = self._effort_unit(mechanism.output_is_length)
        effort_unit, effort_size = self._effort_unit(mechanism.input_slides)
        advantage = effort_size / load_size / np.where(ratio > STANDSTILL, ratio, np.nan)
        return Curve("mechanical advantage", f"{load_unit} per {effort_unit}", advantage)

    @property
    def efforts(self) -> list[Curve]:
        """The input's torque or force, positive as the input increases."""
        if self.loads is None:
            return []
        slides = self.mechanism.input_slides
        unit, size = self._effort_unit(slides)
        strokes = [stroke.effort / size for stroke in self.loads.strokes]
        return self._both_ways(_effort_name(self.mechanism), unit, strokes)

    @property
    def hand_forces(self) -> list[Curve]:
        """Positive the way that the hand moves on the stroke out."""
        if self.loads is None:
            return []
        unit, size = self._effort_unit(is_force=True)
        forces = (stroke.hand_force for stroke in self.loads.strokes)
        strokes = [force / size for force in forces if force is not None]
        return self._both_ways("hand force", unit, strokes) if strokes else []

    @property
    def pin_forces(self) -> list[Curve]:
        """At each pin, the largest force on any of its links, on either stroke."""
        if self.loads is None:
            return []
        curves = []
        for pin in self.mechanism.pins:
            forces = [
                stroke.pin_forces[link, pin]
                for stroke in self.loads.strokes
                for link in self.mechanism.owners(pin)
            ]
            largest = self._resampled(np.abs(forces).max(axis=0))
            curves.append(self._curve(f"{pin} pin force", "N", largest))
        return curves

    @property
    def spring_forces(self) -> list[Curve]:
        """A push is positive."""
        if self.loads is None:
            return []
        pairs = zip(self.mechanism.springs, self.loads.spring_forces, strict=True)
        return [
            self._curve(f"{spring.name} force", "N", self._resampled(forces))
            for spring, forces in pairs
        ]

    @property
    def strut_lengths(self) -> list[Curve]:
        """From eye to eye."""
        return [
            self._curve(f"{strut.name} length", "mm", strut_length(self.motion, strut))
            for strut in self.mechanism.struts
        ]

    def _both_ways(self, name: str, unit: str, strokes: list[Reals]) -> list[Curve]:
        """The stroke back has a curve of its own only where it differs."""
        out = Curve(name, unit, self._resampled(strokes[0]))
        if np.allclose(strokes[0], strokes[-1]):
            return [out]
        return [out, Curve(f"{name} on the way back", unit, self._resampled(strokes[-1]))]

    def _curve(self, name: str, unit: str, values: Reals) -> Curve:
        """From values in one of design.json's units."""
        return Curve(name, self.notation.name(unit), values / self.notation.size(unit))

    def _linear(self, name: str, position: Reals, velocity: Reals, acceleration: Reals) -> Travel:
        unit = self.notation.name("mm")
        size = self.notation.size("mm")
        rate = self._input_rate
        return Travel(
            Curve(name, unit, position / size),
            Curve(f"{name} velocity", f"{unit}/{self._per}", velocity * rate / size),
            Curve(f"{name} acceleration", f"{unit}/{self._per}²", acceleration * rate**2 / size),
        )

    def _slide_rates(self, slider: str, moved: Reals) -> tuple[Reals, Reals]:
        """The first and second derivative of a slider's travel s, along a guide that turns at ω.

        Its joint is s u ahead of the guide's point where it was drawn. Along u, the two points'
        accelerations then differ by s'' - s ω².
        """
        mechanism = self.mechanism
        guide = mechanism.guide_of(slider)
        drawn = mechanism.joints[mechanism.links[slider][0]]
        along = slide_direction(mechanism, slider) * self.motion.spin[slider]
        own = self.rates.point_acceleration(slider, drawn)
        guides = self.rates.point_acceleration(guide, drawn)
        acceleration = ((own - guides) / along).real + moved * self.rates.omega[guide] ** 2
        return slide_speed(mechanism, self.motion, self.rates, slider), acceleration

    def _effort_unit(self, is_force: bool) -> tuple[str, float]:
        """The spec's unit of force or of torque, and its size in N or N mm."""
        if is_force:
            return self.notation.name("N"), self.notation.size("N")
        return self.notation.name("N m"), self.notation.size("N m") / NEWTON_METRES

    def _resampled(self, values: Reals) -> Reals:
        """The loads are found at these inputs and at a few more."""
        assert self.loads
        return np.interp(self._way * self.at, self._way * self.loads.motion.at, values)


def sweep_of(outcome: Outcome) -> Sweep | None:
    """None if the outcome has no linkage that can move."""
    if outcome.motion_check is None:
        return None
    mechanism = outcome.motion_check.candidate.mechanism
    if not mechanism.solvable:
        return None
    loads = outcome.machine_check.loads if outcome.machine_check else None
    return Sweep(mechanism, Notation(outcome.spec.units), outcome.spec.drive.speed, loads)
