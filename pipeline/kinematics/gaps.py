"""The least distance between two moving bodies over a travel, proved by branch and bound.

Seen from one body, no point of the other moves faster than a speed V that bounds.py provides for
each interval of the input. The distance within an interval of half-width h is then at least its
value at the middle, less V h. Intervals where that does not settle the question are split.
"""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import ArrayLike

from pipeline.arrays import Points, Reals
from pipeline.kinematics.bounds import SPLIT, Bounds, Intervals, bound
from pipeline.kinematics.jets import as_jet, quietly
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.pose import Placement, Pose
from pipeline.kinematics.solver import Motion, pose_at

COARSE = 96  # intervals in a travel, to start with
PRECISION = 0.01  # mm
MOST_INTERVALS = 20_000
LEAST_HALF = 1e-9
# A travel's intervals are split until no bound on a speed is looser than this share of the input's.
SPEED_SLACK = 0.1
MOST_SPLITS = 16
MOST_COARSE = 5_000


@dataclass(frozen=True)
class Body:
    """A point, a segment or a polygon in the drawn pose.

    A point at a joint moves with each link there.
    """

    links: tuple[str, ...]
    points: tuple[complex, ...]


@dataclass(frozen=True)
class Gap:
    """The distance is never below `least`, and was `measured` at the input `at`."""

    least: float
    measured: float
    at: float


def as_xy(points: ArrayLike) -> Reals:
    """Complex points as an array with a last axis of x and y."""
    z = np.asarray(points, complex)
    return np.stack([z.real, z.imag], axis=-1)


def shapes(points: Points) -> np.ndarray:
    """A shapely geometry for each row of corners: a point, a segment or a polygon."""
    xy = as_xy(points)
    if points.shape[-1] == 1:
        return np.asarray(shapely.points(xy[..., 0, :]))
    if points.shape[-1] == 2:
        return np.asarray(shapely.linestrings(xy))
    return np.asarray(shapely.polygons(xy))


def distances(motion: Motion, first: Body, second: Body) -> Reals:
    """The distance between two bodies at each of the motion's inputs, in mm."""
    return _distances(motion.pose, first, second)


def _distances(pose: Pose, first: Body, second: Body) -> Reals:
    # Only the body with fewer corners is moved.
    mover, watcher = sorted((second, first), key=lambda body: len(body.points))
    seen = _as_seen(pose, watcher.links[0], mover.links[0])
    corners = seen.carry(np.array(mover.points)[:, None]) + np.zeros(len(pose.at))
    return np.asarray(shapely.distance(shapes(np.array(watcher.points)), shapes(corners.T)))


def _as_seen(pose: Pose, watcher: str, mover: str) -> Placement:
    """One link's placement in the drawn coordinates of another."""
    frame = pose.placements[watcher]
    moving = pose.placements[mover]
    drawn = pose.mechanism.joints
    anchor = next((drawn[joint] for joint in pose.mechanism.links[mover]), 0j)
    back = frame.spin.conjugate()
    with quietly():
        place = (moving.carry(anchor) - frame.place) * back + frame.anchor
        return Placement(anchor, place, moving.spin * back)


@dataclass(frozen=True, eq=False)
class _Survey:
    """What every pair of bodies needs to know of one travel."""

    intervals: Intervals
    bounds: Bounds
    samples: Pose  # at the two ends, and then at the middles
    views: dict[tuple[str, str], Placement] = field(default_factory=dict)

    def speed(self, watcher: Body, mover: Body) -> Reals:
        """A bound on how fast any corner of `mover` moves, as the link of `watcher` sees it."""
        links = (watcher.links[0], mover.links[0])
        if links not in self.views:
            self.views[links] = _as_seen(self.bounds.pose, *links)
        with quietly():
            corners = self.views[links].carry(np.array(mover.points)[:, None])
        return np.atleast_2d(self.bounds.speed(corners)).max(axis=0)


@lru_cache(maxsize=8)
def _survey(mechanism: Mechanism, travel: tuple[float, float]) -> _Survey:
    intervals = Intervals.across(*travel, COARSE)
    bounds = bound(mechanism, intervals)
    for _ in range(MOST_SPLITS):
        loose = _loose(bounds)
        if not loose.any() or len(intervals) > MOST_COARSE:
            break
        intervals = intervals[~loose] + intervals[loose].split(3)
        bounds = bound(mechanism, intervals)
    samples = pose_at(mechanism, np.concatenate([travel, intervals.middles]))
    return _Survey(intervals, bounds, samples)


def _loose(bounds: Bounds) -> np.ndarray:
    """The intervals in which the linkage is whole, but some link's speed is poorly bounded."""
    mechanism = bounds.pose.mechanism
    at = bounds.pose.at
    tight = np.ones(len(at.value), bool)
    whole = tight.copy()
    for placement in bounds.pose.placements.values():
        place = as_jet(placement.place, at)
        spin = as_jet(placement.spin, at)
        with quietly():
            doubt = (place.third / max(mechanism.size, 1.0) + spin.third) * at.half**2 / 2
        tight &= doubt * mechanism.input_unit <= SPEED_SLACK
        whole &= np.isfinite(place.value + spin.value)
    return whole & ~tight


def least_gap(
    mechanism: Mechanism,
    first: Body,
    second: Body,
    travel: tuple[float, float],
    enough: float | None = None,
) -> Gap:
    """The least distance in mm over a travel of the input, to within PRECISION.

    With `enough`, it stops as soon as the distance is shown to stay above that, or not to.
    """
    if set(first.links) & set(second.links):
        outlines = [shapes(np.array(body.points)) for body in (first, second)]
        fixed = float(shapely.distance(*outlines))
        return Gap(fixed, fixed, 0.0)

    survey = _survey(mechanism, travel)
    intervals = survey.intervals
    speed = np.minimum(survey.speed(first, second), survey.speed(second, first))
    sampled = _distances(survey.samples, first, second)
    measured = float(sampled[:2].min())
    at = travel[int(sampled[:2].argmin())]
    found = sampled[2:]
    least = np.inf
    while True:
        if found.min() < measured:
            measured = float(found.min())
            at = float(intervals.middles[found.argmin()])
        with quietly():
            floor = np.nan_to_num(found - speed * intervals.halves, nan=-np.inf)
        doubtful = floor < measured - PRECISION if enough is None else floor <= enough
        too_near = measured <= (enough or 0.0)
        spent = doubtful.sum() > MOST_INTERVALS or intervals.halves.max() < LEAST_HALF
        if too_near or spent or not doubtful.any():
            return Gap(max(min(least, float(floor.min()), measured), 0.0), measured, at)
        least = min(least, float(floor[~doubtful].min(initial=np.inf)))
        intervals = intervals[doubtful].split()
        speed = np.repeat(speed[doubtful], SPLIT)
        found = _distances(pose_at(mechanism, intervals.middles), first, second)
