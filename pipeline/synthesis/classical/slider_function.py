"""A slider-crank through three pairs of crank angle and slider position. Either may be the input.

    K1 s cos θ + K2 sin θ - K3 = s²
    K1 = 2a      K2 = 2ae      K3 = a² + e² - b²

The crank a stands at θ about the origin, b is the coupler, and the slider's pin lies at (s, e).
"""

import numpy as np

from pipeline.spec.model import LinkageType, Spec
from pipeline.synthesis.candidate import Synthesis, singular
from pipeline.synthesis.classical.linear import degenerate, solve_linear
from pipeline.synthesis.function_table import three_points, with_goal
from pipeline.synthesis.plane import cis
from pipeline.synthesis.single_loop import single_loop
from pipeline.synthesis.sizing import allow_sizes


def solve(spec: Spec) -> Synthesis | None:
    table = three_points(spec, LinkageType.SLIDER_CRANK)
    if table is None or table.input_start is None or table.output_start is None:
        return None
    ends = table.input_start + table.inputs, table.output_start + table.outputs
    s, theta = ends if spec.input_slides else ends[::-1]

    k, solvable = solve_linear(
        np.column_stack([s * np.cos(theta), np.sin(theta), -np.ones(3)]), s * s
    )
    if k is None:
        return (
            None if solvable else singular("the three equations of the loop contradict each other")
        )
    allow_sizes(spec, 0, "three values each of task.input and task.output")
    if degenerate(abs(k[0]), np.abs(s).max()):
        return singular("these positions need a crank of no length, or an infinite one")
    crank, slider = k[0] / 2 * cis(theta), s + 1j * k[1] / k[0]

    joints = (
        {"A": slider, "B": crank, "O4": 0}
        if spec.input_slides
        else {"O2": 0, "A": crank, "B": slider}
    )
    linkage = single_loop("slider-function", table.at, joints, table.sweep)
    return Synthesis((with_goal(spec, linkage, table, (table.input_start, table.output_start)),))
