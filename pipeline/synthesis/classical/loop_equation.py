"""The complex-number loop equation: function generation with the coupler's rotations chosen.

    a (exp(i φ_j) - 1) + b (exp(i γ_j) - 1) - c (exp(i ψ_j) - 1) = 0

a, b and c are the input, coupler and output as vectors in position 1, and φ, γ and ψ their moves. A sliding
end has its displacement in place of its term. Three positions fix a : b : c. Two leave a free choice, which
for a four-bar is the two start angles and for a slider-crank the crank.
"""

import cmath
from dataclasses import replace
from math import log, pi
from typing import Any

import numpy as np

from pipeline.arrays import Reals
from pipeline.spec.model import FunctionTask, LinkageType, Spec
from pipeline.synthesis.candidate import Mark, Synthesis, singular
from pipeline.synthesis.classical.free_choice import best_choice, merit
from pipeline.synthesis.classical.linear import degenerate, solve_linear
from pipeline.synthesis.function_table import FunctionTable, function_table, with_goal
from pipeline.synthesis.plane import cis
from pipeline.synthesis.single_loop import single_loop
from pipeline.synthesis.sizing import allow_sizes, scale

Vectors = tuple[Any, Any, Any]  # a, b, c; a sliding end's is 1, its slide's direction


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, FunctionTask) or task.coupler_moves is None:
        return None
    table, slides = function_table(spec), spec.input_slides or spec.output_slides
    clashes = {"mechanism": spec.mechanism is LinkageType.SIX_BAR}
    clashes |= {"input_swing": bool(task.input_swing), "output_swing": bool(task.output_swing)}
    if slides or len(table.inputs) == 3:
        clashes |= {"input": bool(task.input), "output": bool(task.output)}
    if keys := [f"task.{key}" for key, clash in clashes.items() if clash]:
        remedy = "give a single loop with input_moves and output_moves, or remove coupler_moves"
        raise spec.error(
            " and ".join(["task.coupler_moves", *keys]), "they over-determine the task", remedy
        )
    allow_sizes(spec, 0 if slides else 1, "task.coupler_moves")

    psi = table.outputs - table.outputs[0]
    moves = np.column_stack(
        [
            table.at if spec.input_slides else cis(table.at) - 1,
            cis(np.array(task.coupler_moves)) - 1,
            psi if spec.output_slides else cis(psi) - 1,
        ]
    )
    terms = moves[1:] * [1, 1, -1]
    vectors = (
        _two_positions(spec, table, terms[0])
        if len(terms) == 1
        else _three_positions(spec, table, terms)
    )
    if vectors is None:
        return singular(
            "no link of finite length makes these moves, as when two links turn in proportion"
        )

    a, b, c = _sized(spec, vectors)
    start = c - b if spec.input_slides else a
    joints = {
        "O2": 0,
        "A": start + a * moves[:, 0],
        "B": start + b + c * moves[:, 2],
        "O4": start + b - c,
    }
    if slides:
        del joints["O2" if spec.input_slides else "O4"]
    linkage = single_loop("loop-equation", table.at, joints, table.sweep)
    drawn = linkage.mechanism.joints
    arrows = (("O2", "A", "a"), ("A", "B", "b"), ("O4", "B", "c"))
    marks = tuple(
        Mark("vector", (drawn[tail], drawn[head]), name)
        for tail, head, name in arrows
        if tail in drawn
    )
    zeros = (
        (start.real if spec.input_slides else cmath.phase(a)) - table.inputs[0],
        ((start + b).real if spec.output_slides else cmath.phase(c)) - table.outputs[0],
    )
    return Synthesis((with_goal(spec, replace(linkage, construction=marks), table, zeros),))


def _lengths(spec: Spec, vectors: Vectors) -> dict[str, Any]:
    a, b, c = vectors
    lengths = {"ground": abs(a + b - c), "input": abs(a), "coupler": abs(b), "output": abs(c)}
    absent = (
        ("ground", "input")
        if spec.input_slides
        else ("ground", "output")
        if spec.output_slides
        else ()
    )
    return {name: length for name, length in lengths.items() if name not in absent}


def _sized(spec: Spec, vectors: Vectors) -> Vectors:
    """Turn a four-bar's ground onto +x and scale it. A slider-crank's travel has set its size."""
    a, b, c = vectors
    if spec.input_slides or spec.output_slides:
        return vectors
    factor = scale(spec, _lengths(spec, vectors)) * abs(a + b - c) / (a + b - c)
    return a * factor, b * factor, c * factor


def _three_positions(spec: Spec, table: FunctionTable, terms: np.ndarray) -> Vectors | None:
    known = 0 if spec.input_slides else 2
    found, solvable = solve_linear(np.delete(terms, known, axis=1), -terms[:, known])
    if (
        found is None
    ):  # a repeated position, or a parallelogram: the one independent equation remains
        return (
            _two_positions(spec, table, terms[np.abs(terms).sum(axis=1).argmax()])
            if solvable
            else None
        )
    a, b, c = np.insert(found, known, 1)
    return None if degenerate(*_lengths(spec, (a, b, c)).values()) else (a, b, c)


def _two_positions(spec: Spec, table: FunctionTable, terms: np.ndarray) -> Vectors | None:
    p, q, r = terms

    def vectors(first: Any, second: Any) -> Vectors:
        if (
            spec.input_slides or spec.output_slides
        ):  # the crank's angle and the logarithm of its length
            crank = np.exp(second + 1j * first) * abs(p if spec.input_slides else r)
            a, c = (1, crank) if spec.input_slides else (crank, 1)
            return a, -(p * a + r * c) / q, c
        if (
            abs(q) < 1e-12
        ):  # the coupler only translates, so it is free and the output follows the input
            a = cis(first)
            return a, 1.5 + a * (-p / r - 1), -p / r * a
        u, v = (p - q) * cis(first), (r + q) * cis(second)  # with b = 1 + c - a: |a| u + |c| v = -q
        area = (u.conjugate() * v).imag
        a, c = (
            (v.conjugate() * q).imag / area * cis(first),
            -(u.conjugate() * q).imag / area * cis(second),
        )
        return a, 1 + c - a, c

    def score(first: Reals, second: Reals) -> Reals:
        sized = _sized(spec, vectors(first, second))
        return merit(spec, _largest_cosine(spec, table, sized, terms), _lengths(spec, sized))

    starts = ((table.input_start, table.inputs[0]), (table.output_start, table.outputs[0]))
    ranges = [(-pi, pi) if start is None else (start + move,) * 2 for start, move in starts]
    choice = best_choice(
        score,
        [(-pi, pi), (log(0.2), log(5))] if spec.input_slides or spec.output_slides else ranges,
    )
    if choice is None:
        return None
    found = vectors(*choice)
    return None if degenerate(*_lengths(spec, found).values()) else found


def _largest_cosine(spec: Spec, table: FunctionTable, vectors: Vectors, terms: np.ndarray) -> Reals:
    """The largest |cos μ| over the sweep; more than 1 where the two positions are on different branches."""
    a, b, c = vectors
    at = (np.linspace(0, 2 * pi, 73) if spec.must_turn else np.linspace(*table.sweep, 25))[:, None]
    moved = at if spec.input_slides else a * (cis(at) - 1)
    if spec.output_slides:
        cosines, before, after = (b - moved).imag / abs(b), b.real, (b * (1 + terms[1])).real
    else:
        cosines = (abs(b) ** 2 + abs(c) ** 2 - abs(b - c - moved) ** 2) / (2 * abs(b * c))
        before, after = (b / c).imag, (b * (1 + terms[1]) / (c * (1 - terms[2]))).imag
    return np.abs(cosines).max(axis=0) + (before * after <= 0)
