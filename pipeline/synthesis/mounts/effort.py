"""What a strut does for the effort, for many pairs of eyes at once.

Let the input need an effort E without the strut, and the strut's length change by L' for a unit of
the input. By virtual work an actuator needs a force of E / L', and a spring that pushes with P
leaves an effort of E - P L'.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import sqrt

import numpy as np

from pipeline import stock
from pipeline.arrays import Points, Reals
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import Motion, Rates, rates, solve
from pipeline.spec.model import Actuator, Build, Spec, Spring
from pipeline.statics.duty import duty_of
from pipeline.statics.equilibrium import STILL
from pipeline.statics.gas_force import best_gas_force
from pipeline.statics.loads import Loads
from pipeline.statics.springs import gas_rise, spring_force
from pipeline.statics.strokes import Mass, hand_hold, rigid_loads
from pipeline.synthesis.mounts.site import Strokes

SAMPLES = 49
RESERVE = 0.1  # of the greatest gas force, kept for parts that turn out heavier than is likely

# No part has a size yet. These are the usual ones, over the root of the linkage's size in mm.
PIN = 0.48
WIDTH = 1.45
THICKNESS = 0.3
STRONG_PIN = 0.28  # over the root of the greatest pin force in N
TONNES = 1e-9  # in a mm³ at 1 g/cm³


@dataclass(frozen=True, eq=False)
class Peaks:
    """For each strut, the `peak` of what drives the linkage, and a gas spring's chosen `force`."""

    peak: Reals
    force: Reals | None = None


@dataclass(frozen=True, eq=False)
class Work:
    """A linkage that is still on its task's own input, and what that input has to do."""

    spec: Spec
    mechanism: Mechanism

    @cached_property
    def motion(self) -> Motion:
        """Over all that the input must reach, from the least value to the greatest."""
        steps = np.linspace(*self.mechanism.span, SAMPLES)
        return solve(self.mechanism, np.unique([*steps, *self.mechanism.sweep]))

    @property
    def pin(self) -> float:
        """The likely diameter of the pins."""
        return self.spec.build.pin or PIN * sqrt(self.mechanism.size)

    @cached_property
    def strong_pin(self) -> float:
        """The diameter that the forces in the linkage may call for."""
        if self.spec.build.pin:
            return self.spec.build.pin
        force = max(self._loads.peak_pin_forces.values(), default=0.0)
        return max(self.pin, STRONG_PIN * sqrt(force))

    def strokes(self, links: tuple[str, str], eyes: Points) -> Strokes:
        """For `eyes` as (struts, 2), in the drawn pose."""
        first, second = (self.motion.place(link, eyes[:, [end]]) for end, link in enumerate(links))
        length = np.maximum(np.abs(second - first), STILL)
        parting = self._velocity(links[1], second) - self._velocity(links[0], first)
        direction = (second - first) / length
        return Strokes(eyes, (first, second), direction, length, (parting * direction.conj()).real)

    def peaks(self, wanted: Actuator | Spring, strokes: Strokes) -> Peaks:
        length = strokes.length[:, self._swept]
        rate = strokes.rate[:, self._swept]
        if isinstance(wanted, Actuator):
            needed = np.abs(self._efforts).max(axis=0)
            needed = needed if needed.any() else np.ones_like(needed)  # then the longest arm wins
            return Peaks((needed / np.maximum(np.abs(rate), STILL)).max(axis=1))

        # Springs that are still to be added take their shares of the effort too.
        to_add = len(self.spec.springs) - len(self.mechanism.springs)
        unaided = (self._efforts * self._to_drive / to_add).ravel()
        leverage = rate * self._to_drive
        shortest = length.min(axis=1, keepdims=True)
        longest = length.max(axis=1, keepdims=True)
        if wanted.force_range is None:
            aid = self._each_stroke(spring_force(wanted, length, shortest, longest) * leverage)
            return Peaks(np.abs(unaided - aid).max(axis=1))
        aid = self._each_stroke(gas_rise(wanted, length, shortest, longest) * leverage)
        least, most = wanted.force_range
        reserve = min(RESERVE * most, (most - least) / 2) if wanted.within else 0.0
        force = best_gas_force(unaided, aid, (least, most - reserve))
        return Peaks(np.abs(unaided - force[:, None] * aid).max(axis=1), force)

    def _each_stroke(self, values: Reals) -> Reals:
        return np.tile(values, len(self._efforts))

    @cached_property
    def _swept(self) -> np.ndarray:
        low, high = sorted(self.mechanism.sweep)
        return (self.motion.at >= low) & (self.motion.at <= high)

    @cached_property
    def _loads(self) -> Loads:
        duty = replace(duty_of(self.spec), hand=None)
        if self.spec.actuator:
            duty = replace(duty, speed=None)  # which is the rod's, and not this input's
        parts = list(_likely_masses(self.mechanism, self.spec.build))
        return rigid_loads(self.mechanism, duty, parts, at=self.motion.at[self._swept])

    @cached_property
    def _efforts(self) -> Reals:
        """E over the sweep, with a row for each stroke."""
        return np.array([stroke.effort for stroke in self._loads.strokes])

    @cached_property
    def _to_drive(self) -> Reals:
        """The force of the hand or the actuator, if there is one, for a unit effort."""
        actuator = self.spec.actuator
        if self.spec.drive.hand is not None:
            speed = self._rates.point_velocity(*hand_hold(self.mechanism, self.spec.drive.hand))
        elif actuator and actuator.eyes:
            speed = self.strokes(actuator.links, np.array([actuator.eyes])).rate[0]
        else:
            return np.ones(self._swept.sum())
        return 1 / np.maximum(np.abs(speed[self._swept]), STILL)

    @cached_property
    def _rates(self) -> Rates:
        return rates(self.mechanism, self.motion)

    @cached_property
    def _origin_velocities(self) -> dict[str, Points]:
        return {link: self._rates.point_velocity(link, 0j) for link in self.mechanism.links}

    def _velocity(self, link: str, path: Points) -> Points:
        """Of the link's point that lies on `path` at each input."""
        arm = path - self.motion.shift[link]
        return self._origin_velocities[link] + 1j * self._rates.omega[link] * arm


def _likely_masses(mechanism: Mechanism, build: Build) -> Iterator[Mass]:
    """Each link as a bar along its longest side."""
    root = sqrt(mechanism.size)
    section = (build.width or WIDTH * root) * (build.thickness or THICKNESS * root)
    per_mm = section * stock.materials()[build.material].density * TONNES
    for link in mechanism.task_linkage.moving:
        places = np.array([mechanism.joints[joint] for joint in mechanism.links[link]])
        longest = np.abs(places - places[:, None]).max()
        yield Mass(link, float(per_mm * longest), complex(places.mean()))
