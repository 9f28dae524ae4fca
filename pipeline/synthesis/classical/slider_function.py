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
    inputs = table.input_start + table.inputs
    outputs = table.output_start + table.outputs
    s = inputs if spec.input_slides else outputs
    theta = outputs if spec.input_slides else inputs

    matrix = np.column_stack([s * np.cos(theta), np.sin(theta), -np.ones(3)])
    solution = solve_linear(matrix, s * s)
    if not solution.consistent:
        return singular("the three equations of the loop contradict each other")
    if solution.unknowns is None:
        return None
    allow_sizes(spec, 0, "three positions of task.input and task.output")
    k1, k2, _ = solution.unknowns
    if degenerate(abs(k1), np.abs(s).max()):
        return singular("these positions need a crank of no length, or an infinite one")

    a = k1 / 2
    e = k2 / k1
    crank_pin = a * cis(theta)
    slider_pin = s + 1j * e
    if spec.input_slides:
        joints = {"A": slider_pin, "B": crank_pin, "O4": 0}
    else:
        joints = {"O2": 0, "A": crank_pin, "B": slider_pin}
    linkage = single_loop("slider-function", table.at, joints, table.sweep)
    zeros = (table.input_start, table.output_start)
    return Synthesis((with_goal(spec, linkage, table, zeros),))
