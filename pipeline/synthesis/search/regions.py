"""Signed distances to polygons, for many points at once, in mm. They are negative inside."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely

from pipeline.arrays import Points, Reals
from pipeline.kinematics.gaps import as_xy
from pipeline.spec.model import Polygon
from pipeline.synthesis.search.dual import Value, plain

FAR = 1e9  # stands in for a wild or missing point
NODES = 20_000  # of a chart
FEW_EDGES = 12


def _corners(shapes: np.ndarray) -> Points:
    return shapely.get_coordinates(shapes) @ np.array([1, 1j])


@dataclass(frozen=True, eq=False)
class _Chart:
    """Distances at the nodes of a square grid."""

    corner: complex
    step: float
    distances: np.ndarray


@dataclass(frozen=True, eq=False)
class Region:
    shape: shapely.Geometry

    @cached_property
    def _edges(self) -> Points:
        """A row of two ends for each."""
        rings = shapely.get_rings(shapely.get_parts(self.shape))
        loops = [_corners(ring) for ring in rings]
        edges = np.vstack([np.column_stack([loop[:-1], loop[1:]]) for loop in loops])
        return edges[edges[:, 0] != edges[:, 1]]

    @cached_property
    def _edge_tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(as_xy(self._edges)))

    def _nearest(self, z: Points) -> tuple[Reals, Points]:
        """The distance, and the direction in which it grows."""
        z = np.where(np.abs(z) < FAR, z, FAR)
        if len(self._edges) <= FEW_EDGES:
            starts, ends = self._edges.T.reshape(2, -1, *[1] * z.ndim)
        else:
            nearest = self._edge_tree.nearest(shapely.points(as_xy(z.ravel())))
            starts, ends = self._edges[nearest].T.reshape(2, 1, *z.shape)
        along = ((z - starts) / (ends - starts)).real.clip(0, 1)
        from_edges = z - starts - (ends - starts) * along
        (away,) = np.take_along_axis(from_edges, np.abs(from_edges).argmin(axis=0)[None], axis=0)
        sign = np.where(shapely.contains_xy(self.shape, z.real, z.imag), -1, 1)
        return sign * np.abs(away), sign * away / (np.abs(away) + 1e-300)

    def outside(self, z: Value) -> Value:
        """The exact distance, with its slopes."""
        distance, direction = self._nearest(plain(z))
        return ((z - plain(z)) * direction.conjugate()).real + distance

    @cached_property
    def _chart(self) -> _Chart:
        left, bottom, right, top = self.shape.bounds
        border = max(right - left, top - bottom) / 4
        width = right - left + 2 * border
        height = top - bottom + 2 * border
        step = (width * height / NODES) ** 0.5
        corner = complex(left - border, bottom - border)
        nodes = corner + np.arange(0, width, step)[:, None] + 1j * np.arange(0, height, step)
        distances, _ = self._nearest(nodes)
        return _Chart(corner, step, distances.astype(np.float32))

    def rough(self, z: Points) -> Reals:
        """The distance at a chart's nearest node, plus that from the node: to find the least by."""
        chart = self._chart
        columns, rows = chart.distances.shape
        x = (z.real - chart.corner.real) * (1 / chart.step)
        y = (z.imag - chart.corner.imag) * (1 / chart.step)
        i = np.rint(x).clip(0, columns - 1)
        j = np.rint(y).clip(0, rows - 1)
        from_node = np.sqrt((x - i) ** 2 + (y - j) ** 2) * chart.step
        at_node = chart.distances.take((i * rows + j).astype(np.int32), mode="clip")
        return np.asarray(at_node + from_node)

    def fine(self, z: Points) -> Reals:
        """The rough distance, made exact wherever it is nearly zero."""
        distances = self.rough(z)
        near = np.abs(distances) < 3 * self._chart.step
        distances[near], _ = self._nearest(z[near])
        return distances

    def scatter(self, count: int, random: np.random.Generator) -> Points:
        """Random points within."""
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(self.shape))
        areas = shapely.area(triangles)
        corners = _corners(triangles).reshape(-1, 4)[:, :3]
        chosen = corners[random.choice(len(areas), count, p=areas / areas.sum())]
        return np.asarray((chosen * random.dirichlet(np.ones(3), count)).sum(axis=1))


@lru_cache(maxsize=32)
def region(polygons: tuple[Polygon, ...]) -> Region:
    """The union of some polygons."""
    shape = shapely.union_all([shapely.Polygon(as_xy(corners)) for corners in polygons])
    shapely.prepare(shape)
    return Region(shape)
