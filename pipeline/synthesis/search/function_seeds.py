"""Where a search for a function generator starts.

For given start angles Freudenstein's equation is linear in the lengths, so thousands of starts are
solved at once. Two loops in series take a random first loop, and solve the second that way.
"""

from dataclasses import dataclass
from math import pi, tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.spec.model import Range
from pipeline.synthesis.plane import wrap
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.designs import Designs
from pipeline.synthesis.search.dual import Value
from pipeline.synthesis.search.function_problem import SECOND_LOOP, FunctionProblem
from pipeline.synthesis.search.layouts import Loop
from pipeline.synthesis.search.seeding import AT_ORIGIN, chosen, coin, fit_loop, random_loops

FITTED = 9  # positions that a seed is fitted to
CELLS = 12  # niches along each start's range
TRIES = 12_000
TRIES_WITH_STARTS_STATED = 2_000
TRIES_IN_SERIES = 60_000


@dataclass(frozen=True, eq=False)
class _Tries:
    """A column for each seed, in the problem's units."""

    inputs: Reals  # displacements, a row for each position
    outputs: Reals
    factors: dict[str, Reals]  # on the two travels
    travel: Reals  # the whole of the input's


def _tries(problem: FunctionProblem, random: np.random.Generator, count: int) -> _Tries:
    table = problem.table
    spread = np.linspace(0, len(problem.seen) - 1, FITTED).round().astype(int)
    seen = problem.seen[np.unique(spread)]

    def factor(swing: Range | None) -> Reals:
        if swing is None:
            return np.ones(count)
        return random.uniform(swing[0], swing[1], count) * 2 / sum(swing)

    stretch = factor(table.task.input_swing)
    gain = factor(table.task.output_swing)
    inputs = table.inputs[seen, None] / problem.input_unit * stretch
    outputs = table.outputs[seen, None] / problem.output_unit * gain
    if len(np.unique(table.inputs[seen].round(9))) == 2:
        # A third position, at random, spans the free choice.
        share = 0.5 + 0.1 * random.standard_cauchy(count)
        inputs = np.vstack([inputs, (inputs[0] + inputs[-1]) / 2])
        outputs = np.vstack([outputs, outputs[0] + (outputs[-1] - outputs[0]) * share])
    travel = table.input_travel / problem.input_unit * stretch
    if problem.brief.must_turn:
        travel = np.copysign(tau, travel)
    return _Tries(inputs, outputs, {"input_factor": stretch, "output_factor": gain}, travel)


def _starts(
    random: np.random.Generator, count: int, slides: bool, stated: float | None, unit: float
) -> tuple[Reals, np.ndarray]:
    """Start values, and the cell of each. A negative length covers the other half turn."""
    share = random.uniform(0, 1, count)
    if stated is not None:
        return np.full(count, stated / unit), np.zeros(count, int)
    starts = np.tan((share - 0.5) * 2.8) - 0.3 if slides else share * pi
    return starts, (share * CELLS).astype(int)


def _half_turns(random: np.random.Generator, count: int, slides: bool) -> Reals:
    """A turning link may be mounted either way round."""
    half_turn = 0.0 if slides else pi
    return np.where(coin(random, count) > 0, half_turn, 0.0)


def _sized(problem: FunctionProblem, lengths: dict[str, Reals]) -> dict[str, Reals]:
    """A slider's travel sets the size of its own loop."""
    return problem.at_handy_size(lengths) if "log_ground" in problem.free else lengths


def single_loops(
    problem: FunctionProblem, random: np.random.Generator, demands: Demands
) -> Designs:
    table = problem.table
    loop = problem.layout.first
    a_start_is_free = table.input_start is None or table.output_start is None
    count = TRIES if a_start_is_free else TRIES_WITH_STARTS_STATED
    tries = _tries(problem, random, count)
    zero, column = _starts(
        random, count, loop.output_slides, table.output_start, problem.output_unit
    )
    start, row = _starts(random, count, loop.input_slides, table.input_start, problem.input_unit)
    fitted = fit_loop(loop, start + tries.inputs, zero + tries.outputs)

    # Where the fit is not unique or cannot run, loops that merely run are a better start.
    runners = random_loops(loop, random, tries.travel[: count // 4], demands)
    replaced = runners.tries
    for name, lengths in fitted.lengths.items():
        lengths[replaced] = runners.lengths[name]
    fitted.input_turn[replaced] = _half_turns(random, len(runners), loop.input_slides)
    fitted.branch[replaced] = coin(random, len(runners))

    parameters = {
        **AT_ORIGIN,
        **_sized(problem, fitted.lengths),
        **tries.factors,
        "branch": fitted.branch,
        "input_start": start + fitted.input_turn,
        "output_start": zero + fitted.output_turn,
    }
    designs = Designs.of(parameters, niche=CELLS * row + column)
    output_start = designs.x["output_start"][0]
    if table.output_start is None:
        x = designs[replaced].x
        (reached,) = loop.pose(x, x["input_start"]).output
        output_start[replaced] = reached if loop.output_slides else np.angle(reached)
    elif not loop.output_slides:
        output_start[replaced] = zero[replaced] + _half_turns(random, len(runners), slides=False)
    return designs


def loops_in_series(
    problem: FunctionProblem, random: np.random.Generator, demands: Demands
) -> Designs:
    table = problem.table
    first = problem.layout.first
    second = Loop(output_slides=problem.layout.output_slides)
    tries = _tries(problem, random, TRIES_IN_SERIES)
    runners = random_loops(first, random, tries.travel, demands)
    count = len(runners)
    start = runners.start
    if table.input_start is not None:
        mounting = _half_turns(random, count, first.input_slides)
        start = table.input_start / problem.input_unit + mounting
    first_loop: dict[str, Value] = {**AT_ORIGIN, **runners.lengths, "branch": coin(random, count)}
    middle = np.angle(first.pose(first_loop, start + tries.inputs[:, runners.tries]).output)

    phase = random.uniform(0, pi, count)
    zero, _ = _starts(random, count, second.output_slides, stated=None, unit=1.0)
    fitted = fit_loop(second, middle + phase, zero + tries.outputs[:, runners.tries])
    phase = phase + fitted.input_turn
    zero = zero + fitted.output_turn
    niche = (wrap(phase) // (pi / 4) * 8 + wrap(zero) // (pi / 4)).astype(int)

    # The second loop is turned to keep the middle link's pins apart, unless its angles are stated.
    direction = coin(random, count) * random.uniform(0.8, 2.0, count) - phase
    if table.output_start is not None:
        direction = table.output_start - zero
    first_loop |= _sized(problem, runners.lengths)
    lengths = np.array(list(fitted.lengths.values()))
    if second.output_slides:
        names: tuple[str, ...] = ("second_offset", "log_second_input", "log_link")
        if not first.input_slides:
            zero = zero + np.exp(first_loop["log_ground"]) * np.cos(direction)
    else:
        names = SECOND_LOOP
        lengths = lengths - lengths.mean(axis=0) + np.log(_middling(problem, demands))
        zero = zero + direction
    parameters = {
        **first_loop,
        **dict(zip(names, lengths, strict=True)),
        **chosen(tries.factors, runners.tries),
        "second_direction": direction,
        "phase": phase,
        "second_branch": fitted.branch,
        "input_start": start,
        "output_start": zero,
    }
    return Designs.of(parameters, niche)


def _middling(problem: FunctionProblem, demands: Demands) -> float:
    """A length well within the limits, in the problem's unit."""
    if not problem.brief.limits.length:
        return 0.7
    middle = (demands.shortest * demands.longest) ** 0.5 or demands.longest / 3
    return float(middle / problem.unit)
