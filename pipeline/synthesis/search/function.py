"""Function generation with choices free: exact points, the least largest miss, or a "best" fit."""

from dataclasses import replace
from functools import partial
from math import pi

import numpy as np

from pipeline.arrays import Reals
from pipeline.findings import Code, Severity
from pipeline.spec.model import FunctionTask, LinkageType, Spec
from pipeline.synthesis.candidate import (
    EXACT_ANGLE,
    EXACT_LENGTH,
    Candidate,
    Synthesis,
    impossible,
    singular,
)
from pipeline.synthesis.function_table import DENSE, FunctionTable, function_table, with_goal
from pipeline.synthesis.plane import wrap
from pipeline.synthesis.search.attempt import Effort, Heat
from pipeline.synthesis.search.brief import Brief
from pipeline.synthesis.search.engine import search
from pipeline.synthesis.search.function_problem import SEEN, FunctionProblem
from pipeline.synthesis.search.function_seeds import loops_in_series, single_loops
from pipeline.synthesis.search.layouts import Layout, Loop
from pipeline.synthesis.search.offers import offer
from pipeline.synthesis.search.ranking import Scored
from pipeline.synthesis.search.six_bars import Series
from pipeline.synthesis.sizing import DEFAULT_LENGTH, allow_sizes, scale

ONE_LOOP = Effort(
    heats=(Heat(160, 15), Heat(40, 25), Heat(14, 30)),
    rounds=2,
    polished=6,
    penalty=0.3,
    finish=True,
)
TWO_LOOPS = Effort(
    heats=(Heat(400, 25), Heat(120, 60), Heat(40, 120), Heat(14, 200)),
    rounds=2,
    polished=6,
    penalty=0.03,
)
BETWEEN = 17  # samples of a formula, for its error between the precision points
EXACT_FIT = 1e-9  # the error below which a "best" fit cannot be bettered
TASTE_FOR_PAIRS = 0.1  # their free choices go nearly all to transmission


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, FunctionTask):
        return None
    two_loops = spec.mechanism is LinkageType.SIX_BAR
    table = function_table(spec)
    if two_loops and spec.output_slides:
        table = replace(table, output_start=None)  # the last slide lies wherever it suits
    refusal = _contradiction(table, spec.output_slides)
    if refusal:
        return refusal

    layout = (Series if two_loops else Loop)(spec.input_slides, spec.output_slides)
    problem = _problem(spec, table, layout)
    seeds = partial(loops_in_series if two_loops else single_loops, problem)
    effort = TWO_LOOPS if two_loops else ONE_LOOP
    if not task.function:
        effort = replace(effort, taste=TASTE_FOR_PAIRS)
    found = search(problem, seeds, effort)
    inexact = None if task.precision_points == "best" else Severity.WARNING
    return offer(found, partial(_candidate, spec), spec.units, "positions", inexact)


def _problem(spec: Spec, table: FunctionTable, layout: Layout) -> FunctionProblem:
    task = table.task
    best_fit = task.precision_points == "best"
    between = None
    if task.x and best_fit:
        table = table.along(np.linspace(*task.x, DENSE))
    elif task.x:
        between = table.along(np.linspace(*task.x, BETWEEN))

    brief = Brief.of(spec)
    free = [*layout.dimensions, *_free_scales(table)]
    positions = len(np.unique(table.inputs.round(9)))
    if isinstance(layout, Loop) and positions <= 3:
        allow_sizes(spec, len(free) - positions, f"{positions} positions")
    if layout == Loop() and not brief.scale_matters:
        free.remove("log_ground")  # it is chosen at the end

    unit = _unit(table, layout)
    exact = EXACT_LENGTH / unit if layout.output_slides else EXACT_ANGLE
    return FunctionProblem(
        brief=brief,
        layout=layout,
        unit=unit,
        free=tuple(free),
        exact=EXACT_FIT if best_fit else exact,
        exact_first=not best_fit,
        minimax=True,
        stays_exact=between is not None,
        table=table,
        seen=_first_seen(len(table.inputs)),
        between=between,
        handy_scale=partial(scale, spec),
    )


def _free_scales(table: FunctionTable) -> list[str]:
    is_free = {
        "input_start": table.input_start is None,
        "output_start": table.output_start is None,
        "input_factor": table.task.input_swing is not None,
        "output_factor": table.task.output_swing is not None,
    }
    return [name for name, free in is_free.items() if free]


def _unit(table: FunctionTable, layout: Layout) -> float:
    """The longest travel of a slider, in mm, if there is one."""
    travels = []
    if layout.input_slides:
        travels.append(abs(table.input_travel))
    if layout.output_slides:
        travels += [abs(table.output_travel), float(np.ptp(table.outputs))]
    return max(*travels, 1e-3) if travels else DEFAULT_LENGTH


def _first_seen(count: int) -> np.ndarray:
    """Of many positions, most are taken near the ends, where a fit's error changes fastest."""
    spacing = np.linspace(0, 1, SEEN)
    if count > 4 * SEEN:
        spacing = (1 - np.cos(np.linspace(0, pi, SEEN))) / 2
    return np.unique((spacing * (count - 1)).round().astype(int))


def _contradiction(table: FunctionTable, output_slides: bool) -> Synthesis | None:
    steps = np.diff(table.inputs)
    rises = np.diff(table.outputs)
    if not output_slides:
        rises = wrap(rises)
    clashes = np.flatnonzero((np.abs(steps) < 1e-12) & (np.abs(rises) > 1e-9))
    if len(clashes):
        cause = f"positions {clashes[0] + 1} and {clashes[0] + 2} have one input and two outputs"
        return singular(cause, "Give each position an input of its own.")
    if np.ptp(table.inputs) < 1e-12 or np.ptp(table.outputs) < 1e-12:
        return singular("the output never moves", "Give at least two different positions.")
    if (steps > 1e-12).any() and (steps < -1e-12).any():
        message = "The input would have to turn back between the positions."
        remedy = "List the positions in the order that the input reaches them."
        return impossible(Code.ORDER_DEFECT, message, remedy)
    return None


def _candidate(spec: Spec, scored: Scored) -> Candidate:
    problem = scored.problem
    design = scored.design
    assert isinstance(problem, FunctionProblem)
    table = problem.table
    if table.x is not None and table.task.precision_points == "best":
        table = table.along(_crossings(table.x, problem.every_error(design)))
    if problem.layout == Loop() and "log_ground" not in problem.free:
        design = design.changed(problem.at_handy_size(design.x))

    stretch = design.number("input_factor")
    gain = design.number("output_factor")
    table = replace(
        table,
        inputs=table.inputs * stretch,
        outputs=table.outputs * gain,
        input_travel=table.input_travel * stretch,
        output_travel=table.output_travel * gain,
    )
    start = design.number("input_start")
    at = start + table.inputs / problem.input_unit
    sweep = start + np.array([0, table.input_travel]) / problem.input_unit
    linkage = problem.linkage("function-search", design, at, sweep)
    zero = design.number("output_start")
    if not problem.layout.output_slides:
        zero = float(wrap(zero))  # the same direction, within a turn of where the link is drawn
    return with_goal(spec, linkage, table, (start * problem.input_unit, zero * problem.output_unit))


def _crossings(x: Reals, error: Reals) -> Reals:
    """The x at which a best fit happens to be exact: its precision points."""
    k = np.flatnonzero(error[:-1] * error[1:] < 0)
    if not 2 <= len(k) <= SEEN:
        return x[[0, -1]]
    return np.asarray(x[k] + (x[k + 1] - x[k]) * error[k] / (error[k] - error[k + 1]))
