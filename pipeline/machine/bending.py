"""Links of arms, which curve to pass what a straight one would strike.

Seen from the link, an obstacle sweeps a region. An arm's centre line is the shortest way round
that region, grown by half a width and a clearance. The arms join the link's holes as a tree.
"""

import heapq
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from pipeline.kinematics.gaps import as_xy, shapes
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.sizes import Sizes
from pipeline.machine.spacing import WANDER, Spacing, Sweep

LARGE_PLATE = 1.25  # widths: the radius of a circle that fits between a plate's joints
ROUGHNESS = (0.4, 0.04)  # widths by which a region is simplified: first for few corners
CORNER_COST = 1.0  # widths

Way = list[complex]


def is_large(hull: Outline, sizes: Sizes) -> bool:
    """Whether a plate has so much between its joints that arms are the better shape."""
    if len(hull.core) < 3:
        return False
    return not hull.core_shape.buffer(-LARGE_PLATE * sizes.width).is_empty


def arms(
    spacing: Spacing, link: str, sizes: Sizes, holes: Sequence[complex], obstacles: Sequence[Sweep]
) -> Profile | None:
    """Arms through the holes, in the drawn pose, that pass every obstacle; None if none can."""
    swept = shapely.union_all([_swept(spacing, link, sizes, obstacle) for obstacle in obstacles])
    for roughness in ROUGHNESS:
        tolerance = roughness * sizes.width
        blocked = swept.buffer(tolerance, quad_segs=2).simplify(0.7 * tolerance)
        ways = _tree(holes, blocked, CORNER_COST * sizes.width)
        if ways is None:
            continue
        sides = [side for way in ways for side in pairwise(way)]
        pieces = tuple(Outline.around(side, sizes.width / 2) for side in sides)
        if not _has_window(pieces):
            return Profile(pieces)
    return None


def _swept(spacing: Spacing, link: str, sizes: Sizes, obstacle: Sweep) -> shapely.Geometry:
    """Where an arm's centre line may not go."""
    corners = spacing.seen_from(link, obstacle.body)
    reach = obstacle.radius + sizes.width / 2 + sizes.clearance + WANDER
    traces = shapely.linestrings(as_xy(corners.T))
    regions = shapely.buffer([*shapes(corners), *traces], reach, quad_segs=6)
    return shapely.union_all(regions)


def _has_window(pieces: Sequence[Outline]) -> bool:
    grown = [piece.core_shape.buffer(piece.radius) for piece in pieces]
    return bool(shapely.get_num_interior_rings(shapely.union_all(grown)))


def _tree(holes: Sequence[complex], blocked: shapely.Geometry, corner: float) -> list[Way] | None:
    """Join each hole in turn, the nearest first, to those already joined."""
    corners = [complex(*xy) for xy in shapely.get_coordinates(blocked)]
    places = list(dict.fromkeys([*holes, *corners]))
    inside = blocked.buffer(-1e-3)
    shapely.prepare(inside)
    joined = {0}
    ways = []
    wanted = set(range(1, len(set(holes))))
    while wanted:
        way = _shortest(places, joined, wanted, inside, corner)
        if way is None:
            return None
        joined.update(way)
        wanted.difference_update(way)
        ways.append([places[k] for k in way])
    return ways


def _shortest(
    places: Sequence[complex],
    starts: set[int],
    goals: set[int],
    blocked: shapely.Geometry,
    corner: float,
) -> list[int] | None:
    """Dijkstra's search over the places that can see each other."""
    queue = [(0.0, [start]) for start in sorted(starts)]
    reached = set()
    while queue:
        cost, way = heapq.heappop(queue)
        here = way[-1]
        if here in goals:
            return way
        if here in reached:
            continue
        reached.add(here)
        lines = shapely.linestrings(as_xy([[places[here], place] for place in places]))
        for onward in np.flatnonzero(~shapely.intersects(blocked, lines)).tolist():
            if onward not in reached:
                length = abs(places[onward] - places[here])
                heapq.heappush(queue, (cost + length + corner, [*way, onward]))
    return None
