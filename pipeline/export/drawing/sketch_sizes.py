"""The sketch's dimensions: the links' lengths, the slides' offsets and the angles."""

import cmath
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise
from math import copysign

from pipeline.export.drawing.dimensioning import PITCH, Dimensioner
from pipeline.export.drawing.figures import Legend
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import slide_direction

EXACT = Legend(fine=True)
FIRST_ROW = 11.0  # mm of paper from a link to its nearest dimension
IN_LINE = 1e-5  # of a link's length
SMALLEST_ANGLE = 1e-4


def dimension_lengths(dims: Dimensioner, mechanism: Mechanism) -> None:
    """Each on the side that faces away from the linkage's middle."""
    joints = mechanism.joints
    middle = sum(joints.values()) / len(joints)
    for names in (*mechanism.links.values(), *(strut.eyes for strut in mechanism.struts)):
        for row, (first, second) in _sides([joints[name] for name in names]):
            is_middle_on_left = ((middle - first) / (second - first)).imag > 0
            offset = FIRST_ROW + PITCH * row
            dims.aligned(first, second, -offset if is_middle_on_left else offset, EXACT)
    for slider in mechanism.task_linkage.sliders:
        _dimension_offset(dims, mechanism, slider)


def _sides(places: Sequence[complex]) -> list[tuple[int, tuple[complex, complex]]]:
    """The pairs of a link's joints that fix its shape, each with its dimension's row.

    Joints in a line are measured from one end. Others are measured from the first two.
    """
    pairs = [(first, second) for first, second in combinations(places, 2) if first != second]
    if not pairs:
        return []
    start, end = max(pairs, key=lambda pair: abs(pair[1] - pair[0]))
    if all(abs(((place - start) / (end - start)).imag) < IN_LINE for place in places):
        others = sorted({*places} - {start}, key=lambda place: abs(place - start))
        return [(row, (start, place)) for row, place in enumerate(others)]
    return [(k % 2, pair) for k, pair in enumerate(pairs) if pair[0] in places[:2]]


def _dimension_offset(dims: Dimensioner, mechanism: Mechanism, slider: str) -> None:
    """From the first pin of the slider's guide to its line."""
    pins = [j for j in mechanism.links[mechanism.guide_of(slider)] if j in mechanism.pins]
    if not pins:
        return
    pivot = mechanism.joints[pins[0]]
    place = mechanism.joints[mechanism.links[slider][0]]
    along = slide_direction(mechanism, slider)
    offset = (place - pivot) / along
    if abs(offset.imag) > 1e-6:
        through = dims.canvas.paper(place) + along * copysign(24, offset.real)
        dims.linear(pivot, place, 1j * along, through, EXACT)


def dimension_angles(
    dims: Dimensioner, mechanism: Mechanism, poses: Sequence[Mapping[str, complex]]
) -> None:
    """Each pivoted link's angle from +x in the first pose, and its turn from each to the next."""
    for link in mechanism.moving:
        pivots = [joint for joint in mechanism.links[link] if joint in mechanism.links[GROUND]]
        others = [joint for joint in mechanism.links[link] if joint not in pivots[:1]]
        if not pivots or not others:
            continue
        vertex = mechanism.joints[pivots[0]]
        arms = [pose[others[0]] - vertex for pose in poses]
        radius = abs(arms[0]) * dims.canvas.scale
        if not radius:
            continue
        first = cmath.phase(arms[0])
        if abs(first) > SMALLEST_ANGLE:
            dims.angle(vertex, 0.0, first, min(max(0.3 * radius, 10), 20))
        for before, after in pairwise(arms):
            turn = cmath.phase(after / before)
            if abs(turn) > SMALLEST_ANGLE:
                dims.angle(vertex, cmath.phase(before), turn, max(0.62 * radius, 16))
