"""The least distance between two moving bodies over a travel, proved by branch and bound.

Seen from one body, no point of the other moves faster than a speed V that bounds.py provides for each
interval of the input. The distance within an interval of half-width h is then at least its value at the
middle, less V h. Intervals where that does not settle the question are split.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import ArrayLike

from pipeline.arrays import Points, Reals
from pipeline.kinematics.bounds import Bounds, bound, intervals, split
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import Motion, solve

COARSE = 96
PRECISION = 0.01  # mm
MOST_INTERVALS = 20_000


@dataclass(frozen=True)
class Body:
    """A point, a segment or a polygon in the drawn pose. A point at a joint moves with each link there."""

    links: tuple[str, ...]
    points: tuple[complex, ...]


@dataclass(frozen=True)
class Gap:
    """The distance is never below `least`, and was `measured` at the input `at`."""

    least: float
    measured: float
    at: float


def as_xy(points: ArrayLike) -> Reals:
    z = np.asarray(points, complex)
    return np.stack([z.real, z.imag], axis=-1)


def shapes(points: Points) -> np.ndarray:
    """A shapely geometry for each row of corners."""
    count, xy = points.shape[-1], as_xy(points)
    return (
        shapely.points(xy[..., 0, :])
        if count == 1
        else (shapely.linestrings if count == 2 else shapely.polygons)(xy)
    )


def distances(motion: Motion, first: Body, second: Body) -> Reals:
    a, b = first.links[0], second.links[0]
    placed = motion.shift[b][:, None] + motion.spin[b][:, None] * np.array(second.points)
    seen = (placed - motion.shift[a][:, None]) / motion.spin[a][:, None]
    return np.asarray(shapely.distance(shapes(np.array(first.points)), shapes(seen)))


@lru_cache(maxsize=8)
def _coarse(mechanism: Mechanism, travel: tuple[float, float]) -> tuple[Motion, Bounds, float]:
    middles, half = intervals(*travel, COARSE)
    return solve(mechanism, travel), bound(mechanism, middles, half), half


def least_gap(
    mechanism: Mechanism,
    first: Body,
    second: Body,
    travel: tuple[float, float],
    enough: float | None = None,
) -> Gap:
    """Find the least distance to within PRECISION, or stop once it is shown to be above `enough` or not."""
    if set(first.links) & set(second.links):
        fixed = float(
            shapely.distance(shapes(np.array(first.points)), shapes(np.array(second.points)))
        )
        return Gap(fixed, fixed, 0.0)
    ends, bounds, half = _coarse(mechanism, travel)
    at_ends = distances(ends, first, second)
    measured, at, least = float(at_ends.min()), travel[int(at_ends.argmin())], np.inf
    while True:
        middles, found = bounds.motion.at, distances(bounds.motion, first, second)
        if found.min() < measured:
            measured, at = float(found.min()), float(middles[found.argmin()])
        speed = np.fmin(
            _speed(mechanism, bounds, half, first, second),
            _speed(mechanism, bounds, half, second, first),
        )
        floor = np.nan_to_num(found - speed * half, nan=-np.inf)
        doubtful = floor < measured - PRECISION if enough is None else floor <= enough
        settled = measured <= (enough or 0.0) or doubtful.sum() > MOST_INTERVALS or half < 1e-9
        if settled or not doubtful.any():
            return Gap(max(min(least, float(floor.min()), measured), 0.0), measured, at)
        least = min(least, float(floor[~doubtful].min(initial=np.inf)))
        middles, half = split(middles[doubtful], half)
        bounds = bound(mechanism, middles, half)


def _speed(mechanism: Mechanism, bounds: Bounds, half: float, watcher: Body, mover: Body) -> Reals:
    """A bound on how fast any corner of `mover` moves, as the link of `watcher` sees it.

    That velocity is w = v - v_O - i ω (z - O), for a joint O of the watcher. Its value at the middle is
    known, and the bounds on acceleration limit its change.
    """
    motion, rates = bounds.motion, bounds.rates
    a, b = watcher.links[0], mover.links[0]
    if not mechanism.links[b]:
        return np.full(
            len(motion.at), np.inf
        )  # a ground with no joints: the other way round serves
    anchor = mechanism.links[b][0]
    origin = next(iter(mechanism.links[a]), None)
    arms = np.array(mover.points)[:, None] - mechanism.joints[anchor]
    turned = arms * motion.spin[b]
    offset = motion.joints[anchor] + turned - (motion.joints[origin] if origin else 0)
    velocity = (
        rates.velocity[anchor]
        + 1j * rates.omega[b] * turned
        - (rates.velocity[origin] if origin else 0)
    )
    with np.errstate(invalid="ignore"):
        pull = bounds.acceleration[anchor] + (bounds.alpha[b] + bounds.omega[b] ** 2) * np.abs(arms)
        pull = pull + (bounds.acceleration[origin] if origin else 0)
        fastest = np.abs(velocity) + pull * half
        change = (
            pull + bounds.alpha[a] * (np.abs(offset) + fastest * half) + bounds.omega[a] * fastest
        )
        return np.asarray(
            (np.abs(velocity - 1j * rates.omega[a] * offset) + change * half).max(axis=0)
        )
