"""One outline per part: exact lines and arcs, from which its polygon, its contour and its solid all derive.

An outline is a convex core (a point, a segment or a polygon) grown by a radius. The distance between two
outlines is that between their cores less both radii, so clearance is checked with no faceting.
"""

import cmath
from collections.abc import Iterable
from dataclasses import dataclass
from math import acos, pi, tau

import numpy as np
import shapely

from pipeline.arrays import Points
from pipeline.kinematics.gaps import as_xy


@dataclass(frozen=True)
class Edge:
    """From `start` to `end`: a line, or an arc that turns counter-clockwise through `turn` about `centre`."""

    start: complex
    end: complex
    centre: complex = 0j
    turn: float = 0.0

    @property
    def middle(self) -> complex:
        return self.centre + (self.start - self.centre) * cmath.exp(0.5j * self.turn)


Contour = tuple[Edge, ...]


def circle(centre: complex, radius: float) -> Contour:
    return (Edge(centre + radius, centre + radius, centre, tau),)


def flatted_circle(centre: complex, radius: float, flat: float) -> Contour:
    """A D: a circle with a flat that faces +x, at this distance from the centre."""
    half = acos(flat / radius)
    top, bottom = centre + cmath.rect(radius, half), centre + cmath.rect(radius, -half)
    return Edge(top, bottom, centre, tau - 2 * half), Edge(bottom, top)


def points_along(contour: Contour, step: float = pi / 90) -> Points:
    """The contour as a ring of points, for pictures and for mass properties."""
    return np.concatenate(
        [
            e.centre
            + (e.start - e.centre)
            * np.exp(1j * np.linspace(0, e.turn, int(e.turn / step) + 2)[:-1])
            for e in contour
        ]
    )


@dataclass(frozen=True)
class Outline:
    core: tuple[complex, ...]  # counter-clockwise
    radius: float

    @classmethod
    def around(cls, points: Iterable[complex], radius: float) -> "Outline":
        """Corners that bend the hull by less than a hundredth of a millimetre are left out."""
        corners = [
            complex(*xy)
            for xy in shapely.get_coordinates(
                shapely.convex_hull(shapely.multipoints(as_xy(list(points))))
            )
        ]
        corners = corners[:0:-1] if len(corners) > 3 else corners
        for corner in list(corners):
            k = corners.index(corner)
            before, after = corners[k - 1], corners[(k + 1) % len(corners)]
            along = (corner - before) / (after - before) if len(corners) > 2 else -1
            if 0 < along.real < 1 and abs(along.imag * (after - before)) < 0.01:
                corners.remove(corner)
        if len(corners) == 2 and abs(corners[0] - corners[1]) < 1e-6:
            corners.pop()
        return cls(tuple(corners), radius)

    @classmethod
    def box(cls, low: complex, high: complex, radius: float) -> "Outline":
        """A rectangle between two corners, with its own corners rounded."""
        low, high = low + radius * (1 + 1j), high - radius * (1 + 1j)
        return cls.around(
            (low, complex(high.real, low.imag), high, complex(low.real, high.imag)), radius
        )

    def moved(self, origin: complex, turn: complex) -> "Outline":
        return Outline(tuple(origin + turn * corner for corner in self.core), self.radius)

    @property
    def bounds(self) -> tuple[complex, complex]:
        xy = as_xy(self.core)
        return complex(*(xy.min(axis=0) - self.radius)), complex(*(xy.max(axis=0) + self.radius))

    @property
    def contour(self) -> Contour:
        if len(self.core) == 1:
            return circle(self.core[0], self.radius)
        following = (*self.core[1:], self.core[0])
        outward = [
            -1j * (b - a) / abs(b - a) * self.radius
            for a, b in zip(self.core, following, strict=True)
        ]
        edges = []
        for k, corner in enumerate(self.core):
            turn = cmath.phase(outward[k] / outward[k - 1]) % tau
            edges.append(Edge(corner + outward[k - 1], corner + outward[k], corner, turn))
            edges.append(Edge(corner + outward[k], following[k] + outward[k]))
        return tuple(edges)
