"""A driver dyad: a fully turning crank and a coupler that rock any linkage's input over its sweep.

The dyad holds the input at a point C, whose two ends are the limits of limit_positions.py. At a
time ratio of 1 the crank is half the chord, and its pivot lies on the chord's line. The task's own
direction is the slow stroke.

With C at a distance R from the crank's pivot, the crank a lies off the line to C by

    cos β = (a² + R² - b²) / 2aR
"""

import cmath
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from math import copysign, pi, sin, tau

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import solve
from pipeline.spec.model import Spec
from pipeline.synthesis.candidate import Candidate, Mark, Position, Synthesis
from pipeline.synthesis.classical.coupler_ratio import free_ratios
from pipeline.synthesis.classical.free_choice import (
    MOST_SPREAD,
    Members,
    compact_first,
    merit,
    needs_spread,
)
from pipeline.synthesis.classical.limit_positions import LimitPositions, sides_for
from pipeline.synthesis.plane import ROUNDING
from pipeline.synthesis.sizing import COMFORTABLE

CHORDS = 2.5  # from the chord's middle: two chords from its near end, and three from its far one
OTHER_CHORDS = (3.5, 5.0, 1.8, 1.3)  # for a pivot that has to keep out of the way
INNER_HOLD = 0.6  # of the input's own arm
OUTER_HOLD = 1.5
MOST_DRIVERS = 6
LENGTH_NAMES = {
    "ground": "driver_ground",
    "input": "driver_crank",
    "coupler": "driver_coupler",
    "output": "driver_radius",
    "offset": "driver_offset",
}


@dataclass(frozen=True, eq=False)
class _Driver:
    """A dyad that holds the input of `task` at `hold`, a place in the drawn pose."""

    task: Mechanism
    hold: complex
    limits: LimitPositions
    k: float

    @property
    def pivot(self) -> complex:
        return complex(self.limits.pivot(self.k))

    @property
    def member(self) -> Members:
        return Members(self.limits.cosine(self.k), self.limits.lengths(self.k))

    def held(self, at: Reals) -> Points:
        """Where C lies at these values of the task's input."""
        return solve(self.task, at).place(self.task.input, self.hold)

    def crank_pin(self, angle: float) -> complex:
        return self.pivot + cmath.rect(self.limits.crank(self.k), angle)

    def crank_angles(self, at: Reals) -> Reals:
        """The crank's angle at these values of the task's input, on the slow stroke."""
        ends = np.array(self.task.sweep)
        slow = max((1, -1), key=lambda side: round(float(np.ptp(self._angles(ends, side))), 6))
        return self._angles(at, slow)

    def _angles(self, at: Reals, side: int) -> Reals:
        a = self.limits.crank(self.k)
        b = self.k * a
        reach = self.held(at) - self.pivot
        cos_beta = (a * a + abs(reach) ** 2 - b * b) / (2 * a * abs(reach))
        drawn_reach = self.hold - self.pivot
        direction = cmath.phase(drawn_reach) + np.angle(reach / drawn_reach)  # with no jump at π
        return direction + side * np.arccos(np.clip(cos_beta, -1, 1))


def drive(spec: Spec, synthesis: Synthesis) -> Synthesis:
    """Each candidate with its best driver, and the first with its other drivers as well."""
    if not synthesis.candidates or not synthesis.candidates[0].mechanism.solvable:
        return synthesis
    first = synthesis.candidates[0].mechanism
    if first.turns_fully:
        remedy = "remove it, or state a shorter sweep"
        raise spec.error("drive.dyad", "the input already turns fully", remedy)
    drivers = [_drivers(spec, candidate.mechanism) for candidate in synthesis.candidates]
    if not any(drivers):
        return replace(synthesis, findings=(*synthesis.findings, _no_driver(spec, first)))
    of_first = [_driven(synthesis.candidates[0], driver) for driver in drivers[0]]
    of_others = [
        _driven(candidate, found[0])
        for candidate, found in zip(synthesis.candidates[1:], drivers[1:], strict=True)
        if found
    ]
    return replace(synthesis, candidates=(*of_first[:2], *of_others, *of_first[2:]))


def _no_driver(spec: Spec, task: Mechanism) -> Finding:
    """Only what the spec states is blamed."""
    travel = spec.show(abs(task.sweep[1] - task.sweep[0]), task.input_slides)
    message = f"No driver dyad moves the input through {travel}"
    ways_out = []
    if spec.drive.time_ratio > 1:
        message += f" at a time ratio of {spec.drive.time_ratio:g}"
        ways_out.append("lower drive.time_ratio")
    if spec.drive.chords:
        ways_out.append("leave drive.chords free")
    if not task.input_slides:
        ways_out.append("keep the input's swing well below 180 degrees")
    remedy = ", or ".join(ways_out or ["give the input a longer travel"]).capitalize()
    return Finding(Code.NO_SOLUTION, Severity.ERROR, f"{message}.", f"{remedy}.", (task.input,))


def _drivers(spec: Spec, task: Mechanism) -> list[_Driver]:
    """Best first. Of equals, the one with the better hold, and then the one more out of the way."""
    holds = _holds(task, spec.drive.radius)
    middle = np.mean(list(task.joints.values()))
    drivers = [
        _Driver(task, hold, limits, k)
        for hold in holds
        for limits in _limit_positions(spec, task, hold)
        for k in _ratios(spec, limits)
        if limits.cosine(k) < 1
    ]

    def rank(driver: _Driver) -> tuple[float, int, float]:
        score = round(float(merit(spec.limits, driver.member)), 4)
        return -score, holds.index(driver.hold), -float(abs(driver.pivot - middle))

    drivers.sort(key=rank)
    if spec.drive.time_ratio > 1:
        drivers = compact_first(spec.limits, drivers, lambda driver: driver.member)
    else:
        drivers.sort(key=lambda driver: driver.k != driver.limits.ratio_for(CHORDS))
    if not needs_spread(spec):
        return drivers[:MOST_DRIVERS]
    others = drivers[MOST_DRIVERS:]
    return drivers[:MOST_DRIVERS] + others[:: len(others) // MOST_SPREAD + 1]


def _holds(task: Mechanism, radius: float | None) -> list[complex]:
    """Where the dyad may hold the input, best first: inside its first pin, on it, or beyond it."""
    pin = _first_pin(task)
    if task.input_pivot is None:
        return [pin]
    pivot = task.joints[task.input_pivot]
    swing = abs(task.sweep[1] - task.sweep[0])
    if not ROUNDING < swing < pi:
        return []
    arm = abs(pin - pivot)
    radii = [radius] if radius else _radii(arm, swing)
    return [pivot + (pin - pivot) * length / arm for length in radii]


def _first_pin(task: Mechanism) -> complex:
    """The input's first joint but its pivot. A slotted lever with none takes its block's."""
    sliding_on_it = [link for link in task.sliders if task.guide_of(link) == task.input]
    joints = (joint for link in (task.input, *sliding_on_it) for joint in task.links[link])
    return next(task.joints[joint] for joint in joints if joint != task.input_pivot)


def _radii(arm: float, swing: float) -> list[float]:
    least = COMFORTABLE / sin(swing / 2)  # for a crank that is long enough to make
    inner = INNER_HOLD * arm
    radii = []
    if inner >= least and arm - inner >= COMFORTABLE:
        radii.append(inner)
    if arm >= least:
        radii.append(arm)
    radii.append(max(OUTER_HOLD * arm, arm + COMFORTABLE, least))
    return radii


def _limit_positions(spec: Spec, task: Mechanism, hold: complex) -> Iterator[LimitPositions]:
    """With the crank beyond either end of the chord, and on either side of it."""
    low, high = solve(task, sorted(task.sweep)).place(task.input, hold)
    if abs(high - low) < ROUNDING:
        return
    rocker = task.joints[task.input_pivot] if task.input_pivot else None
    ratio = spec.drive.time_ratio
    for end, far, near in (("left", low, high), ("right", high, low)):
        if spec.drive.side in (None, end):
            for side in sides_for(ratio):
                yield LimitPositions(complex(far), complex(near), rocker, ratio, side)


def _ratios(spec: Spec, limits: LimitPositions) -> list[float]:
    """The values of k to offer."""
    if spec.drive.chords:
        couplers = [spec.drive.chords]
    elif limits.time_ratio > 1:
        return free_ratios(spec, limits, limits.lengths)
    else:
        couplers = [CHORDS, *OTHER_CHORDS] if needs_spread(spec) else [CHORDS]
    return [k for k in map(limits.ratio_for, couplers) if k is not None]


@dataclass(frozen=True)
class _Names:
    """The dyad's three joints and its two links."""

    pivot: str
    pin: str
    hold: str
    crank: str
    coupler: str


def _names(driver: _Driver) -> _Names:
    """A hold that falls on a joint of the input shares that joint."""
    task = driver.task
    shared = (j for j in task.links[task.input] if abs(task.joints[j] - driver.hold) < ROUNDING)
    return _Names(
        pivot=_fresh("OD", task.joints),
        pin=_fresh("D", task.joints),
        hold=next(shared, _fresh("C", task.joints)),
        crank=_fresh("crank", task.links),
        coupler=_fresh("driver", task.links),
    )


def _fresh(name: str, taken: Container[str]) -> str:
    return _fresh(f"{name}2", taken) if name in taken else name


def _driven(candidate: Candidate, driver: _Driver) -> Candidate:
    """The candidate with the dyad added, and with every input given as the crank's."""
    names = _names(driver)
    drawn = float(driver.crank_angles(np.zeros(1))[0])
    goal = candidate.goal
    if goal:
        goal = replace(goal, at=driver.crank_angles(goal.at) - drawn)
    lengths = driver.limits.lengths(driver.k)
    added_lengths = {LENGTH_NAMES[name]: float(length) for name, length in lengths.items()}
    marks = (
        Mark("line", (driver.limits.far, driver.pivot, driver.limits.near)),
        Mark("circle", (driver.pivot, driver.crank_pin(drawn))),
    )
    return replace(
        candidate,
        method=f"{candidate.method} + driver-dyad",
        mechanism=_with_dyad(driver, names, drawn),
        lengths={**candidate.lengths, **added_lengths},
        positions=tuple(_positions(candidate.positions, driver, names, drawn)),
        goal=goal,
        construction=(*candidate.construction, *marks),
        figures={**candidate.figures, **driver.limits.figures},
    )


def _with_dyad(driver: _Driver, names: _Names, drawn: float) -> Mechanism:
    """`drawn` is the crank's angle in the drawn pose."""
    task = driver.task
    joints = dict(task.joints)
    links = dict(task.links)
    if names.hold not in joints:
        joints[names.hold] = driver.hold
        links[task.input] += (names.hold,)
    joints[names.pivot] = driver.pivot
    joints[names.pin] = driver.crank_pin(drawn)
    links[GROUND] += (names.pivot,)
    links[names.crank] = (names.pivot, names.pin)
    links[names.coupler] = (names.pin, names.hold)
    start, end = driver.crank_angles(np.array(task.sweep)) - drawn
    sweep = (float(start), float(start + copysign(tau, end - start)))
    return replace(
        task, joints=joints, links=links, input=names.crank, output=task.output_link, sweep=sweep
    )


def _positions(
    positions: tuple[Position, ...], driver: _Driver, names: _Names, drawn: float
) -> Iterator[Position]:
    at = np.array([position.at for position in positions])
    angles = driver.crank_angles(at)
    for position, angle, held in zip(positions, angles, driver.held(at), strict=True):
        joints = {
            names.hold: complex(held),
            **position.joints,
            names.pivot: driver.pivot,
            names.pin: driver.crank_pin(angle),
        }
        yield replace(position, at=float(angle - drawn), joints=joints)
