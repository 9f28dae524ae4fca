"""A fully turning crank whose output follows a cycle of cycles.py, by search, confirmed by simulation."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from math import degrees, tau

import numpy as np

from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.solver import displacement
from pipeline.spec.model import ConstantSpeedTask, DwellTask, LinkageType, QuickReturnTask, Spec
from pipeline.synthesis.candidate import Candidate, Synthesis
from pipeline.synthesis.search.cycle_problem import CycleProblem
from pipeline.synthesis.search.cycle_seeds import turning_linkages
from pipeline.synthesis.search.cycles import ConstantSpeed, Cycle, Dwell, QuickReturn, Verdict
from pipeline.synthesis.search.engine import KEPT, Effort, search
from pipeline.synthesis.search.layouts import CouplerDriven, Layout, Loop, Series
from pipeline.synthesis.search.offers import binding, outcome
from pipeline.synthesis.search.standing import Standing, best_distinct
from pipeline.synthesis.sizing import DEFAULT_LENGTH

EFFORT = Effort(((120, 15), (40, 25), (12, 40)), rounds=2, polished=2)


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    cycle: Cycle
    if isinstance(task, QuickReturnTask):
        cycle = QuickReturn(task)
    elif isinstance(task, DwellTask):
        cycle = Dwell(task)
    elif isinstance(task, ConstantSpeedTask):
        cycle = ConstantSpeed(task)
    else:
        return None
    kinds: list[type[Layout]] = [Loop]
    if spec.mechanism is LinkageType.SIX_BAR:
        kinds = [CouplerDriven] if isinstance(cycle, Dwell) else [Series, CouplerDriven]
    found: list[Standing] = []
    for kind in kinds:
        layout = kind(False, spec.output_slides)
        free = np.array([False] * 3 + [True] * (layout.count - 2) + [isinstance(cycle, Dwell)])
        free[layout.unused] = False
        unit = 1.5 * task.travel if spec.output_slides else DEFAULT_LENGTH
        problem = CycleProblem(spec, layout, unit, free, cycle.exact, True, False, cycle)
        found = best_distinct(
            found + search(problem, partial(turning_linkages, problem), EFFORT), KEPT
        )
        if found and found[0].exact and not found[0].aim_breach:
            break
    synthesis = outcome(found, "task's figures", None)
    judged = (_judged(spec, cycle, *pair) for pair in zip(synthesis.candidates, found, strict=True))
    return replace(synthesis, candidates=tuple(judged))


def _judged(spec: Spec, cycle: Cycle, linkage: Candidate, standing: Standing) -> Candidate:
    """Measure the simulated motion, and reject it where it falls short of the task."""
    at = np.r_[
        np.linspace(0, cycle.window, 3600, endpoint=False), np.linspace(cycle.window, tau, 3601)
    ]
    moved = displacement(linkage.mechanism, "output", at)
    if not np.isfinite(moved).all():
        return linkage  # the motion checks say where it jams
    verdict, scale = cycle.verdict(at, moved), 1.0 if spec.output_slides else degrees(1)
    names = {"travel": "stroke" if spec.output_slides else "swing", "band": "band"}
    figures = {
        names.get(k, k): float(v * scale if k in names else v) for k, v in verdict.figures.items()
    }
    return replace(
        linkage,
        figures=figures,
        findings=(*linkage.findings, *_shortfalls(spec, verdict, standing)),
    )


def _shortfalls(spec: Spec, verdict: Verdict, standing: Standing) -> Iterator[Finding]:
    slides = spec.output_slides
    for name, reached, wanted in verdict.shortfalls:
        key = "task." + {"travel": "stroke" if slides else "swing", "percent": "tolerance"}.get(
            name, name
        )
        sized = name in ("travel", "tolerance")
        shown = [
            spec.show(value, slides) if sized else f"{value:.4g}" for value in (wanted, reached)
        ]
        message = (
            f"{key} = {shown[0]} is out of reach; the nearest is {shown[1]}.{binding(standing)}"
        )
        scale, unit = (1.0, "") if not sized else (1.0, "mm") if slides else (degrees(1), "deg")
        remedy = f"Ease {key} or the limits" + (
            "." if spec.mechanism is LinkageType.SIX_BAR else ", or use a six-bar."
        )
        figures = float(reached * scale), wanted * scale, unit, key
        yield Finding(
            Code.LIMIT_EXCEEDED, Severity.ERROR, message, remedy, ("output",), None, *figures
        )
