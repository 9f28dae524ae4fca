"""Signed distances to the polygons of `pivots_within` and `keep_out`, for many points at once."""

from functools import lru_cache

import numpy as np
import shapely

from pipeline.arrays import Points, Reals
from pipeline.kinematics.gaps import as_xy
from pipeline.spec.model import Polygon
from pipeline.synthesis.search.dual import Value, pick, plain

FAR = 1e9  # mm: stands in for a wild or missing point
GRID = 96
ALONG = np.linspace(0, 1, 13)
BLOCKS = 4  # of the travel, each with its own worst point


@lru_cache(maxsize=4)
def _region(polygons: tuple[Polygon, ...]) -> shapely.Geometry:
    return shapely.union_all([shapely.Polygon(as_xy(corners)) for corners in polygons])


def _nearest(polygons: tuple[Polygon, ...], z: Points) -> tuple[Reals, Points]:
    """The distance from the polygons, negative inside one, and the direction in which it grows."""
    region, safe = _region(polygons), np.where(np.abs(z) < FAR, z, FAR)
    lines = shapely.shortest_line(region.boundary, shapely.points(safe.real, safe.imag))
    away = safe - (shapely.get_coordinates(lines)[::2] @ np.array([1, 1j])).reshape(z.shape)
    sign = np.where(shapely.contains_xy(region, safe.real, safe.imag), -1, 1)
    return sign * np.abs(away), sign * away / (np.abs(away) + 1e-300)


def outside(polygons: tuple[Polygon, ...], z: Value) -> Value:
    distance, direction = _nearest(polygons, plain(z))
    return ((z - plain(z)) * direction.conjugate()).real + distance


@lru_cache(maxsize=4)
def _chart(polygons: tuple[Polygon, ...]) -> tuple[complex, float, Reals]:
    """A grid of distances around the polygons: its corner, its step and its values."""
    corners = np.concatenate(polygons)
    span = 1.5 * max(np.ptp(corners.real), np.ptp(corners.imag))
    corner = complex(corners.real.min(), corners.imag.min()) - span / 6 * (1 + 1j)
    steps = np.arange(GRID) * span / (GRID - 1)
    return corner, span / (GRID - 1), _nearest(polygons, corner + steps[:, None] + 1j * steps)[0]


def _rough(polygons: tuple[Polygon, ...], z: Points) -> Reals:
    corner, step, chart = _chart(polygons)
    x, y = (
        (np.where(np.abs(part) < FAR, part, FAR) / step)
        for part in ((z - corner).real, (z - corner).imag)
    )
    i, j = (np.rint(part).clip(0, GRID - 1) for part in (x, y))
    return np.asarray(
        chart[i.astype(int), j.astype(int)] + np.sqrt((x - i) ** 2 + (y - j) ** 2) * step
    )


def line_outside(polygons: tuple[Polygon, ...], first: Value, last: Value, room: Reals) -> Value:
    """How far a moving line stays from the polygons, within each block of its travel.

    The figure is exact, and has slopes, only for designs that come anywhere near `room`.
    """
    start, reach = np.broadcast_arrays(plain(first), plain(last - first))
    bound = (
        _rough(polygons, start + reach / 2).min(axis=0) / 1.5
        - np.abs(reach[0]) / 2
        - _chart(polygons)[1]
    )
    near = np.flatnonzero(~(bound > room[0] * 1.5))
    points = start[:, None, near] + reach[:, None, near] * ALONG[:, None]
    worst = np.zeros((BLOCKS, start.shape[1]), int)
    worst[:, near] = (
        _rough(polygons, points)
        .reshape(BLOCKS, len(start) // BLOCKS * len(ALONG), -1)
        .argmin(axis=1)
        if len(near)
        else 0
    )
    rows = worst // len(ALONG) + np.arange(0, len(start), len(start) // BLOCKS)[:, None]
    origin, whole = first + np.zeros(start.shape), last - first + np.zeros(start.shape)
    z = pick(origin, rows) + pick(whole, rows) * ALONG[worst % len(ALONG)]
    distance, direction = np.tile(bound, (BLOCKS, 1)), np.zeros(worst.shape, complex)
    distance[:, near], direction[:, near] = _nearest(polygons, plain(z)[:, near])
    return ((z - plain(z)) * direction.conjugate()).real + distance


def scatter(polygon: Polygon, count: int, random: np.random.Generator) -> Points:
    """Random points within a polygon."""
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(_region((polygon,))))
    areas = shapely.area(triangles)
    corners = (shapely.get_coordinates(triangles) @ np.array([1, 1j])).reshape(-1, 4)[:, :3]
    chosen = corners[random.choice(len(areas), count, p=areas / areas.sum())]
    return np.asarray((chosen * random.dirichlet(np.ones(3), count)).sum(axis=1))
