"""Three positions by inversion on the output link, whose start angle is free.

Hold the output still in position 1. The input's pin A_j is then seen turned back about O4 by the output's
move ψ_j:

    A'_j = O4 + (A_j - O4) exp(-i ψ_j)

The coupler keeps each A'_j equally far from B, so B is where their perpendicular bisectors meet.
"""

import cmath
from dataclasses import replace
from itertools import pairwise

from pipeline.spec.model import LinkageType, Spec
from pipeline.synthesis.candidate import Mark, Synthesis, singular
from pipeline.synthesis.classical.linear import degenerate
from pipeline.synthesis.function_table import three_points, with_goal
from pipeline.synthesis.plane import circumcentre, cis
from pipeline.synthesis.single_loop import single_loop
from pipeline.synthesis.sizing import allow_sizes


def solve(spec: Spec) -> Synthesis | None:
    table, crank, ground = (
        three_points(spec, LinkageType.FOUR_BAR),
        spec.size.input,
        spec.size.ground,
    )
    if (
        table is None
        or table.input_start is None
        or table.output_start is not None
        or not (crank and ground)
    ):
        return None
    a, psi = crank * cis(table.input_start + table.inputs), table.outputs - table.outputs[0]

    inverted = [complex(point) for point in ground + (a - ground) * cis(-psi)]
    if min(abs(inverted[k] - inverted[k - 1]) for k in range(3)) < 1e-9 * ground:
        return None  # a repeated position leaves a choice, which the search makes
    allow_sizes(spec, 2, "three values each of task.input and task.output_moves")
    b = circumcentre(*inverted)
    if b is None or degenerate(abs(b - ground), crank):
        return singular(
            "the inverted points lie on a line, or on a circle about the output's pivot"
        )

    joints = {"O2": 0, "A": a, "B": ground + (b - ground) * cis(psi), "O4": ground}
    marks = [Mark("point", (point,), f"A{k}'") for k, point in enumerate(inverted[1:], 2)]
    for first, second in pairwise(inverted):
        middle = (first + second) / 2
        marks += [
            Mark("line", (first, second)),
            Mark("line", (1.15 * middle - 0.15 * b, 1.15 * b - 0.15 * middle)),
        ]
    linkage = replace(
        single_loop("inversion", table.at, joints, table.sweep), construction=tuple(marks)
    )
    zeros = table.input_start, cmath.phase(b - ground) - table.outputs[0]
    return Synthesis((with_goal(spec, linkage, table, zeros),))
