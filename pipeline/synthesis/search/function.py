"""Function generation with choices free: exact points, the least largest miss, or the "best" fit."""

from dataclasses import replace
from functools import partial
from math import pi

import numpy as np

from pipeline.findings import Code, Severity
from pipeline.spec.model import FunctionTask, LinkageType, Spec
from pipeline.synthesis.candidate import EXACT_ANGLE, EXACT_LENGTH, Synthesis, impossible, singular
from pipeline.synthesis.function_table import DENSE, FunctionTable, function_table
from pipeline.synthesis.plane import wrap
from pipeline.synthesis.search.engine import Effort, search
from pipeline.synthesis.search.function_problem import SEEN, FunctionProblem
from pipeline.synthesis.search.function_seeds import loops_in_series, single_loops
from pipeline.synthesis.search.layouts import Loop, Series
from pipeline.synthesis.search.offers import outcome
from pipeline.synthesis.sizing import DEFAULT_LENGTH, allow_sizes

ONE_LOOP = Effort(((160, 15), (40, 25), (14, 30)), rounds=2, polished=6, penalty=0.3, finish=True)
TWO_LOOPS = Effort(((400, 25), (120, 60), (40, 120), (14, 200)), rounds=2, polished=6, penalty=0.03)


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, FunctionTask):
        return None
    table, six = function_table(spec), spec.mechanism is LinkageType.SIX_BAR
    if six and spec.output_slides:
        table = replace(table, output_start=None)  # the last slide lies wherever it suits
    if refusal := _contradiction(table, spec.output_slides):
        return refusal
    best, between = task.precision_points == "best", None
    if task.x and best:
        table = table.along(np.linspace(*task.x, DENSE))
    elif task.x:
        between = table.along(np.linspace(*task.x, 17))
    count = len(table.inputs)
    spacing = (
        (1 - np.cos(np.linspace(0, pi, SEEN))) / 2 if count > 4 * SEEN else np.linspace(0, 1, SEEN)
    )
    seen = np.unique((spacing * (count - 1)).round().astype(int))

    layout = (Series if six else Loop)(spec.input_slides, spec.output_slides)
    starts = [
        table.input_start is None,
        table.output_start is None,
        bool(task.input_swing),
        bool(task.output_swing),
    ]
    free = np.array([False] * 3 + [True] * (layout.count - 3) + starts)
    free[layout.unused] = False
    slides = spec.input_slides or spec.output_slides
    positions = len(np.unique(table.inputs.round(9)))
    if positions <= 3 and not six:
        allow_sizes(spec, int(free.sum()) - positions, f"{positions} positions")
    limits = spec.limits
    if not (
        six
        or slides
        or limits.length
        or limits.keep_out
        or limits.pivots_within
        or spec.size.stated
    ):
        free[3] = False  # nothing depends on the scale, so it is chosen at the end
    travels = [
        abs(t)
        for t, s in (
            (table.input_travel, spec.input_slides),
            (table.output_travel, spec.output_slides),
        )
        if s
    ]
    unit = (
        max(*travels, np.ptp(table.outputs) * spec.output_slides, 1e-3)
        if slides
        else DEFAULT_LENGTH
    )
    exact = EXACT_LENGTH / unit if spec.output_slides else EXACT_ANGLE
    problem = FunctionProblem(
        spec, layout, unit, free, 1e-9 if best else exact, not best, True, table, seen, between
    )
    effort = TWO_LOOPS if six else ONE_LOOP
    found = search(
        problem,
        partial(loops_in_series if six else single_loops, problem),
        replace(effort, taste=1.0 if task.function else 0.1),
    )
    return outcome(found, "positions", None if best else Severity.WARNING)


def _contradiction(table: FunctionTable, slides: bool) -> Synthesis | None:
    steps, rises = np.diff(table.inputs), np.diff(table.outputs)
    clash = np.flatnonzero(
        (np.abs(steps) < 1e-12) & (np.abs(rises if slides else wrap(rises)) > 1e-9)
    )
    if len(clash):
        cause = f"positions {clash[0] + 1} and {clash[0] + 2} have one input and two outputs"
        return singular(cause, "Give each position an input of its own.")
    if np.ptp(table.inputs) < 1e-12 or np.ptp(table.outputs) < 1e-12:
        cause = "the output never moves"
        return singular(cause, "Give at least two different positions.")
    if (steps > 1e-12).any() and (steps < -1e-12).any():
        message = "The input would have to turn back between the positions."
        return impossible(
            Code.ORDER_DEFECT,
            message,
            "List the positions in the order that the input reaches them.",
        )
    return None
