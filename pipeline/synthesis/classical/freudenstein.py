"""Freudenstein's equation: a four-bar through three pairs of angles.

    K1 cos φ - K2 cos θ + K3 = cos(θ - φ)
    K1 = g / a      K2 = g / c      K3 = (a² - b² + c² + g²) / 2ac

θ and φ are the angles of the input a and the output c; b is the coupler and g the ground. A negative a or
c is a link mounted 180 degrees from its scale angle.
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
    theta, phi = table.input_start + table.inputs, table.output_start + table.outputs

    k, solvable = solve_linear(
        np.column_stack([np.cos(phi), -np.cos(theta), np.ones(3)]), np.cos(theta - phi)
    )
    if k is None:
        return (
            None if solvable else singular("Freudenstein's three equations contradict each other")
        )
    allow_sizes(spec, 1, "three values each of task.input and task.output")
    if degenerate(1.0, abs(k[0]), abs(k[1])):
        return singular("these angles need a ground link of no length, or an infinite crank")
    a, b = cis(theta) / k[0], 1 + cis(phi) / k[1]
    lengths = {
        "ground": 1.0,
        "input": abs(a[0]),
        "coupler": abs(b[0] - a[0]),
        "output": abs(b[0] - 1),
    }
    if degenerate(*lengths.values()):
        return singular("these angles need a coupler of no length")

    g = scale(spec, lengths)
    linkage = single_loop(
        "freudenstein", table.at, {"O2": 0, "A": g * a, "B": g * b, "O4": g}, table.sweep
    )
    return Synthesis((with_goal(spec, linkage, table, (table.input_start, table.output_start)),))
