"""The least transmission angle over a travel, and the limits of motion, by branch and bound."""

from dataclasses import dataclass
from math import acos, cos, radians, tau

import numpy as np

from pipeline.kinematics.bounds import bound, intervals, split
from pipeline.kinematics.mechanism import Dyad, Mechanism
from pipeline.kinematics.solver import solve

DEAD_ANGLE = radians(1)  # a transmission angle below this is a dead point
COSINE_SLACK = 1e-8  # the least transmission angle is proved to within this much of its cosine
MOST_ROUNDS = 14
MOST_INTERVALS = 100_000


@dataclass(frozen=True)
class Pinch:
    """Where a dyad's transmission angle is least. `apart` means that it cannot be put together there."""

    dyad: Dyad
    angle: float
    at: float
    apart: bool = False

    @property
    def dead(self) -> bool:
        return cos(self.angle) + COSINE_SLACK > cos(DEAD_ANGLE)


def pinches(mechanism: Mechanism, travel: tuple[float, float] | None = None) -> tuple[Pinch, ...]:
    """Each dyad's least transmission angle over a travel, by default the sweep, however narrow the dip.

    Once a dyad is dead, the figures of those that hang from it are only sampled.
    """
    start, end = travel or mechanism.sweep
    count = len(mechanism.dyads)
    worst, where = np.zeros(count), np.full(count, float(start))
    if not count:
        return ()

    def note(cosines: np.ndarray, at: np.ndarray) -> None:
        size = np.nan_to_num(np.abs(cosines), nan=0.0)
        worse = size.max(axis=1) > worst
        worst[worse], where[worse] = size.max(axis=1)[worse], at[size.argmax(axis=1)][worse]

    ends = solve(mechanism, [start, end])
    note(ends.cosines, ends.at)
    middles, half = intervals(start, end, 128)
    for remaining in reversed(range(MOST_ROUNDS)):
        bounds = bound(mechanism, middles, half)
        note(bounds.motion.cosines, middles)
        dead = np.flatnonzero(worst > cos(DEAD_ANGLE))
        rows = dead[0] + 1 if len(dead) else count
        doubtful = bounds.cosines[:rows] > worst[:rows, None] + COSINE_SLACK
        if worst.max() >= 1 or not doubtful.any():
            break
        if not remaining or doubtful.any(axis=0).sum() > MOST_INTERVALS:
            note(
                np.minimum(bounds.cosines, 1), middles
            )  # what cannot be proved is taken at its worst
            break
        middles, half = split(middles[doubtful.any(axis=0)], half)
    return tuple(
        Pinch(dyad, acos(min(c, 1.0)), float(at), bool(c > 1 + 1e-9))
        for dyad, c, at in zip(mechanism.dyads, worst, where, strict=True)
    )


def least_transmission(mechanism: Mechanism, travel: tuple[float, float] | None = None) -> float:
    """The least transmission angle of any dyad; 0 where the linkage comes apart."""
    return min((pinch.angle for pinch in pinches(mechanism, travel)), default=tau / 4)


def first_pinch(mechanism: Mechanism, start: float, end: float, least: float = 0.0) -> float | None:
    """How far the input gets from start towards end before a transmission angle falls to `least`.

    None if it gets all the way.
    """
    limit = cos(max(least, 1e-5))  # a change point only touches zero
    way, reached = (1.0 if end >= start else -1.0), None
    middles, half = intervals(start, end, 128)
    while True:
        bounds = bound(mechanism, middles, half)
        failed = ~(np.abs(bounds.motion.cosines) < limit).all(axis=0)
        if failed.any():
            first = float((middles[failed] * way).min())
            reached = first if reached is None else min(reached, first)
        doubtful = middles[(bounds.cosines >= limit).any(axis=0)]
        if reached is not None:
            doubtful = doubtful[doubtful * way - half <= reached]
        if not len(doubtful):
            return None if reached is None else reached * way
        if half < 1e-10 * max(abs(end - start), 1e-3) or len(doubtful) > MOST_INTERVALS:
            return float((doubtful * way).min() - half) * way
        middles, half = split(doubtful, half)


def motion_limits(mechanism: Mechanism, least: float = 0.0) -> tuple[float, float] | None:
    """The input's travel about the drawn pose that keeps every transmission angle above `least`.

    None if nothing stops it: a crank that turns fully.
    """
    span = tau
    if mechanism.input_slides:
        span = 2 * (mechanism.size + sum(mechanism.distance(*arm) for arm in mechanism.arms))
    high = first_pinch(mechanism, 0.0, span, least)
    if high is None and not mechanism.input_slides:
        return None
    low = first_pinch(mechanism, 0.0, -span, least)
    return (-span if low is None else low), (span if high is None else high)


def useful_travel(mechanism: Mechanism, aim: float) -> tuple[float, float]:
    """A full turn where the input can make one, else a travel about the drawn pose clear of dead points.

    That travel keeps the transmission angle `aim`, or half the drawn pose's where that is below the aim.
    """
    if motion_limits(mechanism, DEAD_ANGLE) is None:
        return 0.0, tau
    drawn = float(np.nan_to_num(solve(mechanism, 0.0).transmission).min(initial=tau / 4))
    least = max(aim, radians(10))
    if drawn <= least * (1 + 1e-3):
        least = max(drawn / 2, aim if drawn > aim else 0.0)
    low, high = motion_limits(
        mechanism, max(least, min(1.5 * DEAD_ANGLE, (drawn + DEAD_ANGLE) / 2)) + 1e-6
    ) or (
        0.0,
        tau,
    )
    return low, high
