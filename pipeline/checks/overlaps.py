"""Where two parts overlap as seen from above, at each input.

This does not depend on their heights, so it is kept while a machine is restacked.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.arrays import Points
from pipeline.checks.prisms import TOUCH, placed
from pipeline.kinematics.gaps import Body, least_gap, shapes
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import Motion, solve
from pipeline.machine.plan import Plan

Mask = NDArray[np.bool_]

SAMPLES = 73  # inputs over the travel
EDGE_POINTS = 48  # around a slender outline
CORNERS = np.exp(2j * np.pi * np.arange(6) / 6)  # an overlap's farthest points in these directions
SPREAD = 5  # and this many more, evenly along its edge


@dataclass(frozen=True)
class Footprint:
    """A `body` grown by a `radius`, in mm."""

    body: Body
    radius: float

    def polygon(self, margin: float = 0.0) -> shapely.Polygon:
        core = shapes(np.array(self.body.points))
        return shapely.buffer(core, self.radius + margin, quad_segs=3)


@dataclass(frozen=True, eq=False)
class Overlap:
    """Points that two footprints share, or nearly: one for each input of `motion`."""

    motion: Motion
    places: Points


def overlap_of(plan: Plan, first: Footprint, second: Footprint) -> Overlap | None:
    """Points on the edge of the overlap over the travel, the running clearance included."""
    reach = first.radius + second.radius + plan.sizes.clearance
    if _distance_floor(plan.mechanism, plan.travel, first.body, second.body) > reach:
        return None
    return _overlap(plan.mechanism, plan.travel, first, second, plan.sizes.clearance)


def pass_side_by_side(plan: Plan, first: Footprint, second: Footprint) -> bool:
    """Whether two would keep their running clearance even if they came level."""
    radii = first.radius + second.radius
    needed = radii + plan.sizes.clearance - TOUCH
    least = _least_distance(plan.mechanism, plan.travel, first.body, second.body, needed)
    if least < needed:
        return False
    return plan.tolerancing.could_touch(first.body, second.body, radii, least - radii) is None


@lru_cache(maxsize=512)
def _least_distance(
    mechanism: Mechanism, travel: tuple[float, float], first: Body, second: Body, enough: float
) -> float:
    return least_gap(mechanism, first, second, travel, enough).least


@lru_cache(maxsize=8)
def _sampled(mechanism: Mechanism, travel: tuple[float, float]) -> Motion:
    return solve(mechanism, np.linspace(*travel, SAMPLES))


def _seen_from(motion: Motion, watcher: Body, points: Points) -> Points:
    """Points given as (inputs, points), in the drawn pose of the watcher's link."""
    link = watcher.links[0]
    return (points - motion.shift[link][:, None]) / motion.spin[link][:, None]


@lru_cache(maxsize=1024)
def _distance_floor(
    mechanism: Mechanism, travel: tuple[float, float], first: Body, second: Body
) -> float:
    """The least at the samples, less what the bodies move between two."""
    larger, smaller = sorted((first, second), key=lambda body: -len(body.points))
    motion = _sampled(mechanism, travel)
    seen = _seen_from(motion, larger, placed(motion, smaller))
    apart = shapely.distance(shapes(np.array(larger.points)), shapes(seen))
    steps = np.abs(np.diff(seen, axis=0)).max(axis=1)
    return float((np.minimum(apart[1:], apart[:-1]) - steps).min())


@lru_cache(maxsize=256)
def _overlap(
    mechanism: Mechanism,
    travel: tuple[float, float],
    first: Footprint,
    second: Footprint,
    clearance: float,
) -> Overlap | None:
    """The edge of the overlap is made of each outline's points that lie within the other.

    A point counts as within if it could be so between two samples of the input or of the edge.
    """
    motion = _sampled(mechanism, travel)
    edges = [_edge(first), _edge(second)]
    spacing = min(np.abs(np.diff(edge.points)).max() for edge in edges)
    places = [placed(motion, edge) for edge in edges]
    inside = [
        _within(motion, points, footprint, clearance + spacing / 2)
        for points, footprint in zip(places, (second, first), strict=True)
    ]
    inputs, points = _representatives(np.hstack(places), np.hstack(inside))
    return Overlap(solve(mechanism, motion.at[inputs]), points) if len(inputs) else None


@lru_cache(maxsize=256)
def _edge(footprint: Footprint) -> Body:
    ring = footprint.polygon().exterior
    spacing = max(ring.length / EDGE_POINTS, footprint.radius)
    corners = shapely.get_coordinates(shapely.segmentize(ring, spacing)) @ [1, 1j]
    return Body(footprint.body.links, tuple(corners))


def _within(motion: Motion, points: Points, footprint: Footprint, margin: float) -> Mask:
    """Which points, given as (inputs, points), come within the margin of a footprint."""
    seen = _seen_from(motion, footprint.body, points)
    steps = np.abs(np.diff(seen, axis=0))

    def inside(step: float) -> Mask:
        region = footprint.polygon(margin + step / 2)
        shapely.prepare(region)
        return np.asarray(shapely.contains_xy(region, seen.real, seen.imag))

    near = inside(steps.max())
    if not near.any():
        return near
    return inside(steps[near[1:] | near[:-1]].max())


def _representatives(points: Points, inside: Mask) -> tuple[NDArray[np.intp], Points]:
    """A few of the points that are inside at each input, and the number of that input."""
    chosen = np.zeros(inside.shape, bool)
    rows = np.arange(len(points))
    for direction in CORNERS:
        chosen[rows, np.where(inside, (points / direction).real, -np.inf).argmax(axis=1)] = True
    passed = inside.cumsum(axis=1)
    for share in (np.arange(SPREAD) + 0.5) / SPREAD:
        chosen[rows, (passed >= share * passed[:, -1:]).argmax(axis=1)] = True
    chosen &= inside
    return chosen.nonzero()[0], points[chosen]
