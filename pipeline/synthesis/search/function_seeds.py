"""Where a search for a function generator starts.

For given start angles Freudenstein's equation is linear in the lengths, so thousands of starts are solved at
once. Two loops in series take a random first loop, and solve the second that way.
"""

from dataclasses import dataclass
from math import pi, tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.spec.model import Range
from pipeline.synthesis.plane import wrap
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.function_problem import FunctionProblem
from pipeline.synthesis.search.layouts import Loop
from pipeline.synthesis.search.problem import Designs, columns
from pipeline.synthesis.search.seeding import coin, fit_loop, random_loops, scaled
from pipeline.synthesis.sizing import scale

FITTED = 9  # positions that a seed is fitted to
CELLS = 12  # niches along each start's range


@dataclass(frozen=True, eq=False)
class _Tries:
    """A column for each seed: its displacements, the factors on its two travels, and its whole travel."""

    inputs: Reals
    outputs: Reals
    factors: Reals
    travel: Reals


def _tries(problem: FunctionProblem, random: np.random.Generator, count: int) -> _Tries:
    table, (input_unit, output_unit) = problem.table, problem.units
    seen = problem.seen[
        np.unique(np.linspace(0, len(problem.seen) - 1, FITTED).round().astype(int))
    ]

    def factor(swing: Range | None) -> Reals:
        return (
            random.uniform(swing[0], swing[1], count) * 2 / sum(swing) if swing else np.ones(count)
        )

    stretch, gain = factor(table.task.input_swing), factor(table.task.output_swing)
    travel = table.input_travel / input_unit * stretch
    inputs, outputs = (
        table.inputs[seen, None] / input_unit * stretch,
        table.outputs[seen, None] / output_unit * gain,
    )
    if (
        len(np.unique(table.inputs[seen].round(9))) == 2
    ):  # a third position, at random, spans the free choice
        midway = outputs[0] + (outputs[-1] - outputs[0]) * (
            0.5 + 0.1 * random.standard_cauchy(count)
        )
        inputs, outputs = (
            np.vstack([inputs, (inputs[0] + inputs[-1]) / 2]),
            np.vstack([outputs, midway]),
        )
    whole = np.copysign(tau, travel) if problem.spec.must_turn else travel
    return _Tries(inputs, outputs, columns(stretch, gain), whole)


def _starts(
    random: np.random.Generator, count: int, slides: bool, stated: float | None, unit: float
) -> tuple[Reals, np.ndarray]:
    """Start values, and the cell that each lies in. A negative length covers the other half turn."""
    share = random.uniform(0, 1, count)
    if stated is not None:
        return np.full(count, stated / unit), np.zeros(count, int)
    return (np.tan((share - 0.5) * 2.8) - 0.3 if slides else share * pi), (share * CELLS).astype(
        int
    )


def _half_turns(random: np.random.Generator, count: int, loop: Loop) -> Reals:
    """An input link may be mounted either way round."""
    return pi * (coin(random, count) > 0) * (not loop.input_slides)


def _sized(problem: FunctionProblem, lengths: Reals) -> Reals:
    if problem.layout.first.unused or not problem.free[3]:
        return lengths
    sizes = dict(
        zip(("ground", "input", "coupler", "output"), np.exp(lengths) * problem.unit, strict=True)
    )
    return scaled(problem.layout.first, lengths, scale(problem.spec, sizes))


def single_loops(
    problem: FunctionProblem, random: np.random.Generator, demands: Demands
) -> Designs:
    table, loop = problem.table, problem.layout.first
    count = 12_000 if table.input_start is None or table.output_start is None else 2_000
    tries = _tries(problem, random, count)
    zero, column = _starts(random, count, loop.output_slides, table.output_start, problem.units[1])
    start, row = _starts(random, count, loop.input_slides, table.input_start, problem.units[0])
    lengths, flip, flop, side = fit_loop(loop, start + tries.inputs, zero + tries.outputs)

    # Where the fit is not unique or cannot run, loops that merely run are a better start.
    loops, _, kept = random_loops(loop, random, tries.travel[: count // 4], demands)
    lengths[:, kept], flip[kept], side[kept] = (
        loops[3:],
        _half_turns(random, len(kept), loop),
        coin(random, len(kept)),
    )
    x = columns(0, 0, 0, _sized(problem, lengths), start + flip, zero + flop, tries.factors)
    if table.output_start is not None and not loop.output_slides:
        x[-3, kept] = zero[kept] + pi * (coin(random, len(kept)) > 0)
    elif table.output_start is None:
        reached = loop.pose(list(x[:, None, kept]), side[None, kept], x[-4:-3, kept]).output[0]
        x[-3, kept] = reached if loop.output_slides else np.angle(reached)
    return Designs(x, columns(side, 1, 1), CELLS * row + column)


def loops_in_series(
    problem: FunctionProblem, random: np.random.Generator, demands: Demands
) -> Designs:
    table, first, second = (
        problem.table,
        problem.layout.first,
        Loop(False, problem.spec.output_slides),
    )
    tries = _tries(problem, random, 60_000)
    loops, start, kept = random_loops(first, random, tries.travel, demands)
    count = len(kept)
    if table.input_start is not None:
        start = table.input_start / problem.units[0] + _half_turns(random, count, first)
    side, phase = coin(random, count), random.uniform(0, pi, count)
    middle = np.angle(
        first.pose(list(loops[:, None]), side[None], start + tries.inputs[:, kept]).output
    )
    zero, _ = _starts(random, count, second.output_slides, None, 1.0)
    lengths, flip, flop, last = fit_loop(second, middle + phase, zero + tries.outputs[:, kept])
    phase, zero = phase + flip, zero + flop
    niche = (wrap(phase) // (pi / 4) * 8 + wrap(zero) // (pi / 4)).astype(int)

    turn = (
        coin(random, count) * random.uniform(0.8, 2.0, count) - phase
    )  # keeps the middle link's pins apart
    if table.output_start is not None:
        turn = table.output_start - zero
    loops[3:] = _sized(problem, loops[3:])
    if not second.output_slides:
        middling = (
            (demands.shortest * demands.longest) ** 0.5
            if problem.spec.limits.length
            else 0.7 * problem.unit
        )
        zero, lengths = (
            zero + turn,
            lengths
            - lengths.mean(axis=0)
            + np.log((middling or demands.longest / 3) / problem.unit),
        )
    elif not first.input_slides:
        zero = zero + np.exp(loops[3]) * np.cos(turn)
    x = columns(loops, turn, phase, lengths, start, zero, tries.factors[:, kept])
    return Designs(x, columns(side, last, 1), niche)
