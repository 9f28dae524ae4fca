"""Freudenstein's equation: a four-bar through three pairs of angles.

    K1 cos φ - K2 cos θ + K3 = cos(θ - φ)
    K1 = g / a      K2 = g / c      K3 = (a² - b² + c² + g²) / 2ac

θ and φ are the angles of the input a and the output c; b is the coupler and g the ground. A
negative a or c is a link mounted 180 degrees from its scale angle.
"""

import numpy as np

from pipeline.spec.model import LinkageType, Spec
from pipeline.synthesis.candidate import Synthesis, singular
from pipeline.synthesis.classical.linear import degenerate, solve_linear
from pipeline.synthesis.function_table import three_points, with_goal
from pipeline.synthesis.plane import cis
from pipeline.synthesis.single_loop import single_loop
from pipeline.synthesis.sizing import allow_sizes, scale


def solve(spec: Spec) -> Synthesis | None:
    table = three_points(spec, LinkageType.FOUR_BAR)
    if table is None or table.input_start is None or table.output_start is None:
        return None
    theta = table.input_start + table.inputs
    phi = table.output_start + table.outputs

    matrix = np.column_stack([np.cos(phi), -np.cos(theta), np.ones(3)])
    solution = solve_linear(matrix, np.cos(theta - phi))
    if not solution.consistent:
        return singular("Freudenstein's three equations contradict each other")
    if solution.unknowns is None:
        return None
    allow_sizes(spec, 1, "three positions of task.input and task.output")
    k1, k2, _ = solution.unknowns
    if degenerate(1.0, abs(k1), abs(k2)):
        return singular("these angles need a ground link of no length, or an infinite crank")

    # The two moving pins in each position, on a ground from 0 to 1.
    pin_a = cis(theta) / k1
    pin_b = 1 + cis(phi) / k2
    lengths = {
        "ground": 1.0,
        "input": abs(pin_a[0]),
        "coupler": abs(pin_b[0] - pin_a[0]),
        "output": abs(pin_b[0] - 1),
    }
    if degenerate(*lengths.values()):
        return singular("these angles need a coupler of no length")

    g = scale(spec, lengths)
    joints = {"O2": 0, "A": g * pin_a, "B": g * pin_b, "O4": g}
    linkage = single_loop("freudenstein", table.at, joints, table.sweep)
    zeros = (table.input_start, table.output_start)
    return Synthesis((with_goal(spec, linkage, table, zeros),))
