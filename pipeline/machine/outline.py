"""One profile for each flat part, from which its checks, its cut file and its solid all derive.

An Outline is a convex core (a point, a segment or a polygon) grown by a radius. The distance
between two is that between their cores less both radii, so clearance is checked with no faceting.
A Profile is one Outline, or the union of several.
"""

import cmath
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import tau

import numpy as np
import shapely
from numpy.typing import ArrayLike

from pipeline.arrays import Reals
from pipeline.kinematics.gaps import as_xy, shapes
from pipeline.machine.contours import Contour, Edge, around_all, circle, points_along

STRAIGHT = 0.01  # mm: a corner that bends a hull by less is left out


@dataclass(frozen=True)
class Outline:
    """The `core` runs counter-clockwise. With no radius, it may be any simple polygon."""

    core: tuple[complex, ...]
    radius: float

    @classmethod
    def around(cls, points: Iterable[complex], radius: float) -> "Outline":
        """The convex hull of the points, grown by the radius."""
        hull = shapely.convex_hull(shapely.multipoints(as_xy(list(points))))
        corners = [complex(*xy) for xy in shapely.get_coordinates(hull)]
        if len(corners) > 3:
            corners = corners[:0:-1]  # shapely's ring is clockwise, and repeats its first corner
        for corner in list(corners):
            if len(corners) > 2 and _is_straight(corners, corners.index(corner)):
                corners.remove(corner)
        if len(corners) == 2 and abs(corners[0] - corners[1]) < 1e-6:
            corners.pop()
        return cls(tuple(corners), radius)

    @classmethod
    def box(cls, low: complex, high: complex, radius: float) -> "Outline":
        """A rectangle between two corners, with its own corners rounded."""
        low += radius * (1 + 1j)
        high -= radius * (1 + 1j)
        corners = (low, complex(high.real, low.imag), high, complex(low.real, high.imag))
        return cls.around(corners, radius)

    def moved(self, origin: complex, turn: complex) -> "Outline":
        """Turned by the unit number `turn`, and then shifted to `origin`."""
        return Outline(tuple(origin + turn * corner for corner in self.core), self.radius)

    def grown(self, by: float) -> "Outline":
        return Outline(self.core, self.radius + by)

    def distance(self, points: ArrayLike) -> Reals:
        """From each point to the outline; negative within the radius of the core."""
        places = shapely.points(as_xy(points))
        return np.asarray(shapely.distance(self.core_shape, places)) - self.radius

    @cached_property
    def core_shape(self) -> shapely.Geometry:
        return shapes(np.array([self.core]))[0]

    @property
    def bounds(self) -> tuple[complex, complex]:
        """The lower left and the upper right corner of the box around it."""
        xy = as_xy(self.core)
        return complex(*(xy.min(axis=0) - self.radius)), complex(*(xy.max(axis=0) + self.radius))

    @property
    def contour(self) -> Contour:
        if len(self.core) == 1:
            return circle(self.core[0], self.radius)
        sides = list(zip(self.core, (*self.core[1:], self.core[0]), strict=True))
        if not self.radius:
            return tuple(Edge(start, end) for start, end in sides)
        outward = [-1j * (end - start) / abs(end - start) * self.radius for start, end in sides]
        edges = []
        for k, (start, end) in enumerate(sides):
            turn = cmath.phase(outward[k] / outward[k - 1]) % tau
            edges.append(Edge(start + outward[k - 1], start + outward[k], start, turn))
            edges.append(Edge(start + outward[k], end + outward[k]))
        return tuple(edges)


def _is_straight(corners: list[complex], k: int) -> bool:
    before = corners[k - 1]
    side = corners[(k + 1) % len(corners)] - before
    along = (corners[k] - before) / side
    return 0 < along.real < 1 and abs(along.imag * side) < STRAIGHT


@dataclass(frozen=True)
class Profile:
    """A flat part's outer edge: outlines that overlap, and enclose no window between them."""

    pieces: tuple[Outline, ...]

    @classmethod
    def of(cls, *pieces: Outline) -> "Profile":
        return cls(pieces)

    def moved(self, origin: complex, turn: complex) -> "Profile":
        """Turned by the unit number `turn`, and then shifted to `origin`."""
        return Profile(tuple(piece.moved(origin, turn) for piece in self.pieces))

    def grown(self, by: float) -> "Profile":
        return Profile(tuple(piece.grown(by) for piece in self.pieces))

    def distance(self, points: ArrayLike) -> Reals:
        """From each point to the profile; not positive for a point inside."""
        return np.asarray(np.min([piece.distance(points) for piece in self.pieces], axis=0))

    @property
    def bounds(self) -> tuple[complex, complex]:
        """The lower left and the upper right corner of the box around it."""
        xy = as_xy([corner for piece in self.pieces for corner in piece.bounds])
        return complex(*xy.min(axis=0)), complex(*xy.max(axis=0))

    @cached_property
    def contour(self) -> Contour:
        contours = [piece.contour for piece in self.pieces]
        if len(contours) == 1:
            return contours[0]
        return around_all(contours, lambda point: bool(self.distance(point) <= 0))

    @cached_property
    def polygon(self) -> shapely.Polygon:
        """The contour in facets of two degrees, for sections and webs."""
        return shapely.Polygon(as_xy(points_along(self.contour)))
