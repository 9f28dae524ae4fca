"""Three positions by inversion on the output link, whose start angle is free.

Hold the output still in position 1. The input's pin A_j is then seen turned back about O4 by the
output's move ψ_j:

    A'_j = O4 + (A_j - O4) exp(-i ψ_j)

The coupler keeps each A'_j equally far from B, so B is where their perpendicular bisectors meet.
"""

import cmath
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise

from pipeline.spec.model import LinkageType, Spec
from pipeline.synthesis.candidate import Mark, Synthesis, singular
from pipeline.synthesis.classical.linear import degenerate
from pipeline.synthesis.function_table import three_points, with_goal
from pipeline.synthesis.plane import ROUNDING, circumcentre, cis
from pipeline.synthesis.single_loop import single_loop
from pipeline.synthesis.sizing import allow_sizes

OVERRUN = 0.15  # a bisector is drawn this much of its length past each end


def solve(spec: Spec) -> Synthesis | None:
    table = three_points(spec, LinkageType.FOUR_BAR)
    if table is None or table.input_start is None or table.output_start is not None:
        return None
    crank = spec.size.input
    ground = spec.size.ground
    if not (crank and ground):
        return None
    o4 = ground
    pin_a = crank * cis(table.input_start + table.inputs)
    psi = table.outputs - table.outputs[0]

    inverted = [complex(point) for point in o4 + (pin_a - o4) * cis(-psi)]
    closest = min(abs(first - second) for first, second in combinations(inverted, 2))
    if closest < ROUNDING * ground:
        return None  # a repeated position leaves a choice, which the search makes
    allow_sizes(spec, 2, "three positions and the angles of task.input")
    b = circumcentre(*inverted)
    if b is None or degenerate(abs(b - o4), crank):
        return singular(
            "the inverted points lie on a line, or on a circle about the output's pivot"
        )

    joints = {"O2": 0, "A": pin_a, "B": o4 + (b - o4) * cis(psi), "O4": o4}
    linkage = single_loop("inversion", table.at, joints, table.sweep)
    linkage = replace(linkage, construction=tuple(_construction(inverted, b)))
    output_start = cmath.phase(b - o4) - table.outputs[0]
    return Synthesis((with_goal(spec, linkage, table, (table.input_start, output_start)),))


def _construction(inverted: list[complex], b: complex) -> Iterator[Mark]:
    for number, point in enumerate(inverted[1:], start=2):
        yield Mark("point", (point,), f"A{number}'")
    for first, second in pairwise(inverted):
        middle = (first + second) / 2
        overrun = OVERRUN * (b - middle)
        yield Mark("line", (first, second))
        yield Mark("line", (middle - overrun, b + overrun))
