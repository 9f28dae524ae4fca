"""Signed distances to the polygons of `pivots_within` and `keep_out`, for many points at once.

Everything here is in mm.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from pipeline.arrays import Points, Reals
from pipeline.kinematics.gaps import as_xy
from pipeline.spec.model import Polygon
from pipeline.synthesis.search.dual import Value, pick, plain

FAR = 1e9  # stands in for a wild or missing point
GRID = 96
ALONG = np.linspace(0, 1, 13)  # where a line is sampled
STRETCHES = 4  # of the travel, each with its own worst point


@lru_cache(maxsize=4)
def _region(polygons: tuple[Polygon, ...]) -> shapely.Geometry:
    return shapely.union_all([shapely.Polygon(as_xy(corners)) for corners in polygons])


def _corners(shapes: np.ndarray) -> Points:
    return shapely.get_coordinates(shapes) @ np.array([1, 1j])


def _nearest(polygons: tuple[Polygon, ...], z: Points) -> tuple[Reals, Points]:
    """The distance from the polygons, negative inside one, and the direction in which it grows."""
    region = _region(polygons)
    safe = np.where(np.abs(z) < FAR, z, FAR)
    lines = shapely.shortest_line(region.boundary, shapely.points(safe.real, safe.imag))
    away = safe - _corners(lines)[::2].reshape(z.shape)
    sign = np.where(shapely.contains_xy(region, safe.real, safe.imag), -1, 1)
    return sign * np.abs(away), sign * away / (np.abs(away) + 1e-300)


def _with_slopes(z: Value, distance: Reals, direction: Points) -> Value:
    return ((z - plain(z)) * direction.conjugate()).real + distance


def outside(polygons: tuple[Polygon, ...], z: Value) -> Value:
    """How far points lie outside the polygons."""
    return _with_slopes(z, *_nearest(polygons, plain(z)))


@dataclass(frozen=True, eq=False)
class _Chart:
    """Distances from some polygons, on a square grid around them."""

    corner: complex
    step: float
    distances: Reals

    def rough(self, z: Points) -> Reals:
        """The distance at the nearest node, plus that from the node."""
        local = z - self.corner
        x = np.where(np.abs(local.real) < FAR, local.real, FAR) / self.step
        y = np.where(np.abs(local.imag) < FAR, local.imag, FAR) / self.step
        i = np.rint(x).clip(0, GRID - 1)
        j = np.rint(y).clip(0, GRID - 1)
        from_node = np.sqrt((x - i) ** 2 + (y - j) ** 2) * self.step
        return np.asarray(self.distances[i.astype(int), j.astype(int)] + from_node)


@lru_cache(maxsize=4)
def _chart(polygons: tuple[Polygon, ...]) -> _Chart:
    corners = np.concatenate(polygons)
    span = 1.5 * max(np.ptp(corners.real), np.ptp(corners.imag))
    corner = complex(corners.real.min(), corners.imag.min()) - span / 6 * (1 + 1j)
    steps = np.arange(GRID) * span / (GRID - 1)
    distances, _ = _nearest(polygons, corner + steps[:, None] + 1j * steps)
    return _Chart(corner, span / (GRID - 1), distances)


def line_outside(polygons: tuple[Polygon, ...], first: Value, last: Value, room: Reals) -> Value:
    """How far a moving line stays from the polygons, within each stretch of its travel.

    The figure is exact, and has slopes, only for designs that come anywhere near `room`.
    """
    chart = _chart(polygons)
    start, line = np.broadcast_arrays(plain(first), plain(last - first))
    steps, designs = start.shape
    nearest_middle = chart.rough(start + line / 2).min(axis=0)
    at_least = nearest_middle / 1.5 - np.abs(line[0]) / 2 - chart.step
    near = np.flatnonzero(~(at_least > room[0] * 1.5))

    each = steps // STRETCHES
    samples = start[:, None, near] + line[:, None, near] * ALONG[:, None]
    rough = chart.rough(samples).reshape(STRETCHES, each * len(ALONG), len(near))
    worst = np.zeros((STRETCHES, designs), int)
    worst[:, near] = rough.argmin(axis=1)
    step, along = np.divmod(worst, len(ALONG))
    step += np.arange(0, steps, each)[:, None]

    every_step = np.zeros(start.shape)
    z = pick(first + every_step, step) + pick(last - first + every_step, step) * ALONG[along]
    distance = np.tile(at_least, (STRETCHES, 1))
    direction = np.zeros(worst.shape, complex)
    distance[:, near], direction[:, near] = _nearest(polygons, plain(z)[:, near])
    return _with_slopes(z, distance, direction)


def scatter(polygon: Polygon, count: int, random: np.random.Generator) -> Points:
    """Random points within a polygon."""
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(_region((polygon,))))
    areas = shapely.area(triangles)
    corners = _corners(triangles).reshape(-1, 4)[:, :3]
    chosen = corners[random.choice(len(areas), count, p=areas / areas.sum())]
    return np.asarray((chosen * random.dirichlet(np.ones(3), count)).sum(axis=1))
