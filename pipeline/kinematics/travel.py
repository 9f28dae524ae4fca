"""The least transmission angle over a travel, and the limits of motion, by branch and bound."""

from dataclasses import dataclass
from functools import lru_cache
from math import acos, cos, radians, tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.bounds import SPLIT, Intervals, bound
from pipeline.kinematics.groups import Group
from pipeline.kinematics.jets import quietly
from pipeline.kinematics.mechanism import Mechanism, Strut
from pipeline.kinematics.solver import solve, strut_length

DEAD_ANGLE = radians(1)  # a transmission angle below this is a dead point
COSINE_SLACK = 1e-8  # the least transmission angle is proved to within this much of its cosine
LENGTH_SLACK = 1e-6  # mm: and a strut's lengths to within this
CHANGE_POINT = 1e-5  # radians: at a change point the transmission angle only touches zero
POOREST_DEFAULT = radians(10)  # the transmission angle that a default sweep keeps, whatever the aim
SAME_PLACE = 1e-3  # mm
DYAD_PRECISION = 1e-10  # of the travel searched, to which a limit of motion is found
TRACK_PRECISION = 1e-6  # the same with a larger group, whose track ends a little short anyway
FIRST_INTERVALS = 128
MOST_ROUNDS = 14
MOST_INTERVALS = 100_000

Travel = tuple[float, float]  # of the input, from the drawn pose


@dataclass(frozen=True)
class Pinch:
    """Where a group's transmission angle is least. If `apart`, it cannot be put together there."""

    group: Group
    angle: float
    at: float
    apart: bool = False

    @property
    def dead(self) -> bool:
        return cos(self.angle) + COSINE_SLACK > cos(DEAD_ANGLE)


class _Worst:
    """Each group's greatest cos μ so far, and the input at which it was met."""

    def __init__(self, groups: int, start: float) -> None:
        self.cosine = np.zeros(groups)
        self.at = np.full(groups, float(start))

    def note(self, cosines: Reals, at: Reals) -> None:
        known = np.nan_to_num(cosines, nan=0.0)
        greatest = known.max(axis=1)
        worse = greatest > self.cosine
        self.cosine[worse] = greatest[worse]
        self.at[worse] = at[known.argmax(axis=1)][worse]

    def could_be_passed(self, ceilings: Reals) -> np.ndarray:
        """The intervals that may hold worse, in any group up to the first that is dead."""
        dead = np.flatnonzero(self.cosine > cos(DEAD_ANGLE))
        rows = dead[0] + 1 if len(dead) else len(self.cosine)
        return np.asarray((ceilings[:rows] > self.cosine[:rows, None] + COSINE_SLACK).any(axis=0))


@lru_cache(maxsize=32)
def pinches(mechanism: Mechanism, travel: Travel | None = None) -> tuple[Pinch, ...]:
    """Each group's least transmission angle over a travel, by default the sweep.

    No dip is too narrow to be found. Once a group is dead, the figures of those that hang from it
    are only sampled.
    """
    if not mechanism.groups:
        return ()
    start, end = travel or mechanism.sweep
    worst = _Worst(len(mechanism.groups), start)
    ends = solve(mechanism, [start, end])
    worst.note(ends.cosines, ends.at)
    intervals = Intervals.across(start, end, FIRST_INTERVALS)
    for rounds_left in reversed(range(MOST_ROUNDS)):
        bounds = bound(mechanism, intervals)
        worst.note(bounds.middle_cosines, intervals.middles)
        doubtful = worst.could_be_passed(bounds.cosines)
        if worst.cosine.max() >= 1 or not doubtful.any():
            break
        if not rounds_left or doubtful.sum() > _most_intervals(mechanism):
            # What cannot be proved is taken at its worst.
            worst.note(np.minimum(bounds.cosines, 1), intervals.middles)
            break
        intervals = intervals[doubtful].split()
    return tuple(
        Pinch(group, acos(min(cosine, 1.0)), float(at), apart=bool(cosine > 1 + 1e-9))
        for group, cosine, at in zip(mechanism.groups, worst.cosine, worst.at, strict=True)
    )


def _most_intervals(mechanism: Mechanism) -> int:
    """A larger group needs matrices for each interval, so it is allowed fewer."""
    bodies = max((len(group.bodies) for group in mechanism.groups), default=2)
    return MOST_INTERVALS if bodies == 2 else MOST_INTERVALS // (4 * bodies**2)


def least_transmission(mechanism: Mechanism, travel: Travel | None = None) -> float:
    """The least transmission angle of any group, in radians; 0 where the linkage comes apart."""
    return min((pinch.angle for pinch in pinches(mechanism, travel)), default=tau / 4)


def first_pinch(mechanism: Mechanism, start: float, end: float, least: float = 0.0) -> float | None:
    """How far the input gets from start towards end before a transmission angle falls to `least`.

    None if it gets all the way.
    """
    limit = cos(max(least, CHANGE_POINT))
    way = 1.0 if end >= start else -1.0
    precision = DYAD_PRECISION if mechanism.is_dyadic else TRACK_PRECISION
    finest = precision * max(abs(end - start), 1e-3)
    failed_at = np.inf  # like `onward` below, it is measured the way that the input goes
    intervals = Intervals.across(start, end, FIRST_INTERVALS)
    while True:
        bounds = bound(mechanism, intervals)
        onward = intervals.middles * way
        failed = ~(bounds.middle_cosines < limit).all(axis=0)
        failed_at = onward[failed].min(initial=failed_at)
        begins = onward - intervals.halves
        doubtful = (bounds.cosines >= limit).any(axis=0) & (begins <= failed_at)
        if not doubtful.any():
            return None if np.isinf(failed_at) else float(failed_at) * way
        if intervals.halves[0] < finest or doubtful.sum() > _most_intervals(mechanism):
            return float(begins[doubtful].min()) * way
        # A round costs much the same for a few intervals as for a hundred.
        intervals = intervals[doubtful].split(max(FIRST_INTERVALS // int(doubtful.sum()), SPLIT))


def comes_round(mechanism: Mechanism) -> bool:
    """Whether a full turn of the input brings back the drawn pose.

    A triad can come out of one in another assembly, with no dead point on the way.
    """
    if mechanism.is_dyadic:
        return True
    turned = solve(mechanism, tau).joints
    return all(
        abs(turned[joint][0] - drawn) < SAME_PLACE for joint, drawn in mechanism.joints.items()
    )


@lru_cache(maxsize=32)
def motion_limits(mechanism: Mechanism, least: float = 0.0) -> Travel | None:
    """The input's travel about the drawn pose that keeps every transmission angle above `least`.

    None if nothing stops it: a crank that can turn on and on.
    """
    reach = tau
    if mechanism.input_slides:
        reach = 2 * mechanism.input_unit * len(mechanism.moving)
    high = first_pinch(mechanism, 0.0, reach, least)
    if high is None and not mechanism.input_slides and comes_round(mechanism):
        return None
    low = first_pinch(mechanism, 0.0, -reach, least)
    start = -reach if low is None else low
    end = reach if high is None else high
    return start, end


def transmission_at(mechanism: Mechanism, at: float) -> float:
    """The least transmission angle at one input, in radians; 0 if the linkage is apart."""
    return float(np.nan_to_num(solve(mechanism, at).transmission).min(initial=tau / 4))


def default_transmission(mechanism: Mechanism, aim: float) -> float:
    """What a default sweep keeps: the aim, or half the drawn pose's angle if that is below it."""
    drawn = transmission_at(mechanism, 0.0)
    least = max(aim, POOREST_DEFAULT)
    if drawn <= least * (1 + 1e-3):
        least = max(drawn / 2, aim if drawn > aim else 0.0)
    just_alive = min(1.5 * DEAD_ANGLE, (drawn + DEAD_ANGLE) / 2)
    return max(least, just_alive) + 1e-6


def useful_travel(mechanism: Mechanism, aim: float) -> Travel:
    """A full turn if the input can make one, else a travel that keeps `default_transmission`."""
    if motion_limits(mechanism, DEAD_ANGLE) is None:
        return 0.0, tau
    return motion_limits(mechanism, default_transmission(mechanism, aim)) or (0.0, tau)


def length_range(
    mechanism: Mechanism, strut: Strut, travel: Travel | None = None
) -> tuple[float, float]:
    """A strut's least and greatest length from eye to eye over a travel, by default the sweep."""
    start, end = travel or mechanism.sweep
    ends = strut_length(solve(mechanism, [start, end]), strut)
    least = float(ends.min())
    most = float(ends.max())
    if strut.rod == mechanism.input:
        return least, most
    intervals = Intervals.across(start, end, FIRST_INTERVALS)
    for _ in range(MOST_ROUNDS):
        bounds = bound(mechanism, intervals)
        with quietly():
            span = bounds.pose.joint(strut.eyes[1]) - bounds.pose.joint(strut.eyes[0])
            square = (span * span.conjugate()).real + 0 * bounds.pose.at
        least = min(least, float(np.sqrt(np.nanmin(square.value))))
        most = max(most, float(np.sqrt(np.nanmax(square.value))))
        shortest = np.sqrt(np.maximum(-bounds.ceiling(-square), 0))
        longest = np.sqrt(bounds.ceiling(square))
        doubtful = (shortest < least - LENGTH_SLACK) | (longest > most + LENGTH_SLACK)
        if not doubtful.any() or doubtful.sum() > _most_intervals(mechanism):
            break
        intervals = intervals[doubtful].split()
    return least, most
