"""Signed distances to the polygons of `pivots_within` and `keep_out`, for many points at once."""

from functools import lru_cache

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.spec.model import Polygon
from pipeline.synthesis.search.dual import Value, pick, plain

GRID = 96
ALONG = np.linspace(0, 1, 13)
BLOCKS = 4  # of the travel, each with its own worst point


def _nearest(polygons: tuple[Polygon, ...], z: Points) -> tuple[Reals, Points]:
    """The distance from the polygons, negative inside one, and the direction in which it grows."""
    import shapely

    region = shapely.union_all([shapely.Polygon([(c.real, c.imag) for c in corners]) for corners in polygons])
    safe = np.nan_to_num(z, posinf=1e12, neginf=-1e12).clip(-1e12, 1e12)
    lines = shapely.shortest_line(region.boundary, shapely.points(safe.real, safe.imag))
    foot = shapely.get_coordinates(lines)[::2] @ np.array([1, 1j])
    away = safe - foot.reshape(z.shape)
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


def line_outside(polygons: tuple[Polygon, ...], first: Value, last: Value) -> Value:
    """How far a moving line stays from the polygons, within each block of its travel."""
    corner, step, chart = _chart(polygons)
    start, reach = np.broadcast_arrays(plain(first), plain(last - first))
    cells = np.nan_to_num((start[:, None] + reach[:, None] * ALONG[:, None] - corner) / step)
    i, j = (np.clip(np.rint(part), 0, GRID - 1).astype(int) for part in (cells.real, cells.imag))
    rough = chart[i, j] + np.abs(cells - i - 1j * j) * step
    worst = rough.reshape(BLOCKS, -1, rough.shape[-1]).argmin(axis=1)
    rows = worst // len(ALONG) + np.arange(0, len(start), len(start) // BLOCKS)[:, None]
    origin, whole = first + np.zeros(start.shape), last - first + np.zeros(start.shape)
    return outside(polygons, pick(origin, rows) + pick(whole, rows) * ALONG[worst % len(ALONG)])


def scatter(polygon: Polygon, count: int, random: np.random.Generator) -> Points:
    """Random points within a polygon."""
    import shapely

    region = shapely.Polygon([(corner.real, corner.imag) for corner in polygon])
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(region))
    areas = shapely.area(triangles)
    corners = (shapely.get_coordinates(triangles) @ np.array([1, 1j])).reshape(-1, 4)[:, :3]
    chosen = corners[random.choice(len(areas), count, p=areas / areas.sum())]
    return np.asarray((chosen * random.dirichlet(np.ones(3), count)).sum(axis=1))
