"""The complex-number loop equation: function generation with the coupler's rotations chosen.

    a (exp(i φ_j) - 1) + b (exp(i γ_j) - 1) - c (exp(i ψ_j) - 1) = 0

a, b and c are the input, coupler and output as vectors in position 1, and φ, γ and ψ their moves.
A sliding end's vector is 1, its slide's direction, and its displacement stands in place of its
bracket. Below, the equation of one position is written p a + q b + r c = 0.

Three positions fix a : b : c. Two leave a free choice, which for a four-bar is the two start
angles, and for a slider-crank the crank.
"""

import cmath
from dataclasses import dataclass, replace
from math import log, pi, tau
from typing import Any

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.spec.model import FunctionTask, LinkageType, Range, Spec
from pipeline.synthesis.candidate import Candidate, Synthesis, singular
from pipeline.synthesis.classical.free_choice import Members, choices
from pipeline.synthesis.classical.linear import degenerate, solve_linear
from pipeline.synthesis.classical.vector_loop import VectorLoop, vector_marks
from pipeline.synthesis.function_table import FunctionTable, function_table, with_goal
from pipeline.synthesis.plane import cis, cross
from pipeline.synthesis.single_loop import single_loop
from pipeline.synthesis.sizing import allow_sizes, scale

ANY_ANGLE = (-pi, pi)
CRANK_SIZES = (log(0.2), log(5))  # the logarithm of the crank over the slider's move
TRANSLATING_GROUND = 1.5  # in cranks, where the coupler only translates and any ground would do
TURN_SAMPLES = 73
SWEEP_SAMPLES = 25


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, FunctionTask) or task.coupler_moves is None:
        return None
    table = function_table(spec)
    _refuse_extra_keys(spec, task, positions=len(table.inputs))

    psi = table.outputs - table.outputs[0]
    p = table.at if spec.input_slides else cis(table.at) - 1
    q = cis(np.array(task.coupler_moves)) - 1
    r = -psi if spec.output_slides else 1 - cis(psi)
    equations = _Equations(spec, table, np.column_stack([p, q, r]))

    loops = [loop for loop in equations.solutions() if not degenerate(*equations.sides(loop))]
    if not loops:
        return singular(
            "no link of finite length makes these moves, as when two links turn in proportion"
        )
    return Synthesis(tuple(equations.linkage(equations.sized(loop)) for loop in loops))


def _refuse_extra_keys(spec: Spec, task: FunctionTask, positions: int) -> None:
    slides = spec.input_slides or spec.output_slides
    starts_are_fixed = slides or positions == 3
    clashes = {
        "task.mechanism": spec.mechanism is LinkageType.SIX_BAR,
        "task.input_swing": task.input_swing,
        "task.output_swing": task.output_swing,
        "task.input": starts_are_fixed and task.input,
        "task.output": starts_are_fixed and task.output,
    }
    keys = [key for key, clash in clashes.items() if clash]
    if keys:
        named = " and ".join(["task.coupler_moves", *keys])
        remedy = "give a single loop with input_moves and output_moves, or remove coupler_moves"
        raise spec.error(named, "they over-determine the task", remedy)
    allow_sizes(spec, 0 if slides else 1, "task.coupler_moves")


@dataclass(frozen=True, eq=False)
class _Equations:
    """`rows` holds p, q and r for each position. Those of the first are zero."""

    spec: Spec
    table: FunctionTable
    rows: Points

    @property
    def slides(self) -> bool:
        return self.spec.input_slides or self.spec.output_slides

    def solutions(self) -> list[VectorLoop]:
        rows = self.rows[1:]
        if len(rows) == 1:
            return self._of_one_equation(rows[0])
        unit = 0 if self.spec.input_slides else 2  # the vector that is taken as 1
        solution = solve_linear(np.delete(rows, unit, axis=1), -rows[:, unit])
        if solution.unknowns is not None:
            return [VectorLoop(*np.insert(solution.unknowns, unit, 1))]
        if not solution.consistent:
            return []
        # A repeated position, or a parallelogram, leaves one independent equation.
        return self._of_one_equation(rows[np.abs(rows).sum(axis=1).argmax()])

    def lengths(self, loop: VectorLoop) -> dict[str, Any]:
        """Of the links that have a length: a slider and its ground have none."""
        if self.spec.input_slides:
            return {"coupler": abs(loop.b), "output": abs(loop.c)}
        if self.spec.output_slides:
            return {"input": abs(loop.a), "coupler": abs(loop.b)}
        return loop.lengths

    def sides(self, loop: VectorLoop) -> list[float]:
        return list(self.lengths(loop).values())

    def sized(self, loop: VectorLoop) -> VectorLoop:
        """Turn a four-bar's ground onto +x and scale it. A slider's travel has set its size."""
        return loop if self.slides else loop.grounded(scale(self.spec, loop.lengths))

    def linkage(self, loop: VectorLoop) -> Candidate:
        """With the input's pivot at the origin, or the output's if the input slides."""
        spec = self.spec
        table = self.table
        p, _, r = self.rows.T
        pin_a = loop.c - loop.b if spec.input_slides else loop.a
        pin_b = pin_a + loop.b
        joints = {"O2": 0, "A": pin_a + loop.a * p, "B": pin_b - loop.c * r, "O4": pin_b - loop.c}
        if self.slides:
            del joints["O2" if spec.input_slides else "O4"]
        linkage = single_loop("loop-equation", table.at, joints, table.sweep)
        linkage = replace(linkage, construction=vector_marks(linkage.mechanism.joints))

        input_reading = pin_a.real if spec.input_slides else cmath.phase(loop.a)
        output_reading = pin_b.real if spec.output_slides else cmath.phase(loop.c)
        zeros = (input_reading - table.inputs[0], output_reading - table.outputs[0])
        return with_goal(spec, linkage, table, zeros)

    def _of_one_equation(self, row: Points) -> list[VectorLoop]:
        member = self._slider_crank if self.slides else _four_bar

        def family(first: Any, second: Any) -> Members:
            loop = self.sized(member(row, first, second))
            return Members(self._largest_cosine(loop, row), self.lengths(loop))

        table = self.table
        if self.slides:
            ranges = [ANY_ANGLE, CRANK_SIZES]
        else:
            ranges = [
                _start_angles(table.input_start, table.inputs[0]),
                _start_angles(table.output_start, table.outputs[0]),
            ]
        return [member(row, *choice) for choice in choices(self.spec, family, ranges)]

    def _slider_crank(self, row: Points, angle: Any, size: Any) -> VectorLoop:
        """The one with this crank, whose `size` is as in CRANK_SIZES."""
        p, q, r = row
        crank = np.exp(size + 1j * angle)
        if self.spec.input_slides:
            c = crank * abs(p)
            return VectorLoop(1, -(p + r * c) / q, c)
        a = crank * abs(r)
        return VectorLoop(a, -(p * a + r) / q, 1)

    def _largest_cosine(self, loop: VectorLoop, row: Points) -> Reals:
        """The largest |cos μ| over the sweep; over 1 where the positions' branches differ."""
        if self.spec.must_turn:
            at = np.linspace(0, tau, TURN_SAMPLES)
        else:
            at = np.linspace(*self.table.sweep, SWEEP_SAMPLES)
        at = at.reshape(-1, *[1] * np.ndim(loop.b))  # a first axis, before those of the loops
        _, q, r = row
        b = loop.b
        c = loop.c
        pin_move = at if self.spec.input_slides else loop.a * (cis(at) - 1)
        second_b = b * (1 + q)
        if self.spec.output_slides:
            cosines = (b - pin_move).imag / abs(b)
            same_branch = b.real * second_b.real > 0
        else:
            diagonal = abs(b - c - pin_move)
            cosines = (abs(b) ** 2 + abs(c) ** 2 - diagonal**2) / (2 * abs(b * c))
            same_branch = cross(c, b) * cross(c * (1 - r), second_b) > 0
        return np.abs(cosines).max(axis=0) + np.where(same_branch, 0, 1)


def _start_angles(stated_start: float | None, first_move: float) -> Range:
    """What a link's angle in position 1 may be."""
    if stated_start is None:
        return ANY_ANGLE
    return stated_start + first_move, stated_start + first_move


def _four_bar(row: Points, input_angle: Any, output_angle: Any) -> VectorLoop:
    """The one whose input and output lie at these angles, or opposite them."""
    p, q, r = row
    along_a = cis(input_angle)
    along_c = cis(output_angle)
    if abs(q) < 1e-12:  # the coupler only translates, so the output follows the input
        c = -p / r * along_a
        return VectorLoop(along_a, TRANSLATING_GROUND + c - along_a, c)

    # On a ground of 1, b = 1 + c - a. That leaves |a| u + |c| v = -q, for two real unknowns.
    u = (p - q) * along_a
    v = (r + q) * along_c
    a = cross(v, q) / cross(u, v) * along_a
    c = -cross(u, q) / cross(u, v) * along_c
    return VectorLoop(a, 1 + c - a, c)
