"""Closed contours of exact lines and arcs, and the contour around several that overlap."""

import cmath
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import acos, pi, sqrt, tau

import numpy as np

from pipeline.arrays import Points

SAME_PLACE = 1e-4  # mm
JUST_OUTSIDE = 1e-6  # mm


@dataclass(frozen=True)
class Edge:
    """A line from `start` to `end`, or an arc that turns counter-clockwise about `centre`."""

    start: complex
    end: complex
    centre: complex = 0j
    turn: float = 0.0

    @property
    def radius(self) -> float:
        return abs(self.start - self.centre)

    @property
    def length(self) -> float:
        return self.radius * self.turn if self.turn else abs(self.end - self.start)

    @property
    def middle(self) -> complex:
        return self.point(0.5)

    def point(self, share: float) -> complex:
        """The point that lies this share of the way along."""
        if self.turn:
            return self.centre + (self.start - self.centre) * cmath.exp(1j * share * self.turn)
        return self.start + (self.end - self.start) * share

    def share(self, point: complex) -> float:
        """How far along a point of the edge's own line or circle lies."""
        if self.turn:
            angle = cmath.phase((point - self.centre) / (self.start - self.centre))
            return angle % tau / self.turn
        return ((point - self.start) / (self.end - self.start)).real


Contour = tuple[Edge, ...]


def circle(centre: complex, radius: float) -> Contour:
    return (Edge(centre + radius, centre + radius, centre, tau),)


def flatted_circle(centre: complex, radius: float, flat: float) -> Contour:
    """A D: a circle with a flat that faces +x, at this distance from the centre."""
    half_angle = acos(flat / radius)
    top = centre + cmath.rect(radius, half_angle)
    bottom = centre + cmath.rect(radius, -half_angle)
    return Edge(top, bottom, centre, tau - 2 * half_angle), Edge(bottom, top)


def points_along(contour: Contour, step: float = pi / 90) -> Points:
    """The contour as a ring of points, `step` radians apart on its arcs."""
    runs = []
    for edge in contour:
        angles = np.linspace(0, edge.turn, int(edge.turn / step) + 2)[:-1]
        runs.append(edge.centre + (edge.start - edge.centre) * np.exp(1j * angles))
    return np.concatenate(runs)


def around_all(contours: Sequence[Contour], is_inside: Callable[[complex], bool]) -> Contour:
    """The outer contour of overlapping, counter-clockwise contours.

    Each edge is cut wherever another meets it. A fragment belongs to the result if the place
    just outside it is inside none of the contours, which `is_inside` tells.
    """
    exposed = []
    for contour in contours:
        others = [edge for other in contours if other is not contour for edge in other]
        for edge in contour:
            fragments = _fragments(edge, others)
            exposed += [part for part in fragments if not is_inside(_just_outside(part))]
    return _joined(_chained(exposed))


def _just_outside(edge: Edge) -> complex:
    outward = edge.middle - edge.centre if edge.turn else -1j * (edge.end - edge.start)
    return edge.middle + JUST_OUTSIDE * outward / abs(outward)


def _fragments(edge: Edge, others: Sequence[Edge]) -> Iterator[Edge]:
    cuts = []
    for other in others:
        for point in (other.start, *_crossings(edge, other)):
            if _lies_on(edge, point) and _lies_on(other, point):
                cuts.append(edge.share(point))
    least_share = SAME_PLACE / edge.length
    shares = [0.0]
    for share in sorted(cuts):
        if shares[-1] + least_share < share < 1 - least_share:
            shares.append(share)
    for first, last in pairwise([*shares, 1.0]):
        yield Edge(edge.point(first), edge.point(last), edge.centre, edge.turn * (last - first))


def _lies_on(edge: Edge, point: complex) -> bool:
    nearest = edge.point(min(max(edge.share(point), 0.0), 1.0))
    return min(abs(point - nearest), abs(point - edge.start)) < JUST_OUTSIDE


def _crossings(first: Edge, second: Edge) -> list[complex]:
    """Where the two edges' whole lines or circles cross. Touching is not crossing."""
    if first.turn and second.turn:
        between = second.centre - first.centre
        if abs(between) < SAME_PLACE:
            return []
        along = (abs(between) ** 2 + first.radius**2 - second.radius**2) / (2 * abs(between))
        way = between / abs(between)
        return _chord_ends(first.centre + along * way, 1j * way, first.radius**2 - along**2)
    line, other = (second, first) if first.turn else (first, second)
    way = (line.end - line.start) / line.length
    if other.turn:
        centre = (other.centre - line.start) / way
        return _chord_ends(line.start + centre.real * way, way, other.radius**2 - centre.imag**2)
    start_height = ((other.start - line.start) / way).imag
    end_height = ((other.end - line.start) / way).imag
    if abs(start_height - end_height) < JUST_OUTSIDE:
        return []
    return [other.point(start_height / (start_height - end_height))]


def _chord_ends(middle: complex, way: complex, half_squared: float) -> list[complex]:
    if half_squared < SAME_PLACE**2:
        return []
    half = way * sqrt(half_squared)
    return [middle - half, middle + half]


def _chained(edges: Sequence[Edge]) -> list[Edge]:
    """End to end from the outermost edge. Of two edges that coincide, one is left over."""
    left = list(edges)
    chain = [max(left, key=lambda edge: max(p.real for p in (edge.start, edge.middle, edge.end)))]
    left.remove(chain[0])
    while left and abs(chain[-1].end - chain[0].start) > 2 * SAME_PLACE:
        following = min(left, key=lambda edge: abs(edge.start - chain[-1].end))
        left.remove(following)
        chain.append(following)
    return chain


def _joined(chain: Sequence[Edge]) -> Contour:
    """Fragments of one line or circle become one edge, which ends where the next starts."""
    edges = [chain[0]]
    for edge in chain[1:]:
        if _continues(edges[-1], edge):
            edges[-1] = replace(edges[-1], end=edge.end, turn=edges[-1].turn + edge.turn)
        else:
            edges.append(edge)
    if len(edges) == 1:
        return circle(edges[0].centre, edges[0].radius)
    following = [*edges[1:], edges[0]]
    return tuple(
        replace(edge, end=after.start) for edge, after in zip(edges, following, strict=True)
    )


def _continues(edge: Edge, following: Edge) -> bool:
    if edge.turn or following.turn:
        both_arcs = bool(edge.turn and following.turn)
        return both_arcs and abs(edge.centre - following.centre) < JUST_OUTSIDE
    return abs(cmath.phase((following.end - following.start) / (edge.end - edge.start))) < 1e-9
