"""A fully turning crank whose output follows a cycle: found by search, confirmed by simulation."""

from dataclasses import replace
from functools import partial
from math import degrees, tau

import numpy as np

from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.solver import displacement
from pipeline.spec.model import (
    ConstantSpeedTask,
    DwellTask,
    LinkageType,
    QuickReturnTask,
    Spec,
    Task,
    Units,
)
from pipeline.synthesis.candidate import Candidate, OutputGoal, Synthesis
from pipeline.synthesis.search.attempt import KEPT, Effort, Heat
from pipeline.synthesis.search.brief import Brief
from pipeline.synthesis.search.cycle_problem import CycleProblem
from pipeline.synthesis.search.cycle_seeds import turning_linkages
from pipeline.synthesis.search.cycles import ConstantSpeed, Cycle, Dwell, QuickReturn, Shortfall
from pipeline.synthesis.search.engine import search
from pipeline.synthesis.search.layouts import Layout, Loop
from pipeline.synthesis.search.offers import ease_limits, held_back, offer
from pipeline.synthesis.search.ranking import Scored, best_distinct
from pipeline.synthesis.search.six_bars import CouplerDriven, Series
from pipeline.synthesis.sizing import DEFAULT_LENGTH

EFFORT = Effort(heats=(Heat(120, 15), Heat(40, 25), Heat(12, 40)), rounds=2, polished=2)
SIMULATED = 3600  # steps within the cycle's window, and as many outside it
GOAL_SAMPLES = 361


def solve(spec: Spec) -> Synthesis | None:
    cycle = _cycle(spec.task)
    if cycle is None:
        return None
    found: list[Scored] = []
    for layout in _layouts(spec.mechanism, cycle, spec.output_slides):
        problem = _problem(Brief.of(spec), cycle, layout)
        found += search(problem, partial(turning_linkages, problem), EFFORT)
        found = best_distinct(found, KEPT)
        if found and found[0].exact and not found[0].aim_breach:
            break
    return offer(found, partial(_simulated, spec.units), spec.units, "task's figures", None)


def _cycle(task: Task) -> Cycle | None:
    if isinstance(task, QuickReturnTask):
        return QuickReturn(task)
    if isinstance(task, DwellTask):
        return Dwell(task)
    if isinstance(task, ConstantSpeedTask):
        return ConstantSpeed(task)
    return None


def _layouts(kind: LinkageType, cycle: Cycle, slides: bool) -> list[Layout]:
    """In the order that they are tried. Only a coupler curve gives a long dwell."""
    if kind is not LinkageType.SIX_BAR:
        return [Loop(output_slides=slides)]
    if isinstance(cycle, Dwell):
        return [CouplerDriven(output_slides=slides)]
    return [Series(output_slides=slides), CouplerDriven(output_slides=slides)]


def _problem(brief: Brief, cycle: Cycle, layout: Layout) -> CycleProblem:
    free = (*layout.dimensions, "input_start")
    if isinstance(cycle, Dwell):
        free += ("peak",)
    return CycleProblem(
        brief=brief,
        layout=layout,
        unit=1.5 * cycle.task.travel if layout.output_slides else DEFAULT_LENGTH,
        free=free,
        exact=cycle.exact,
        exact_first=True,
        minimax=False,
        stays_exact=True,
        cycle=cycle,
    )


def _candidate(problem: CycleProblem, scored: Scored) -> Candidate:
    cycle = problem.cycle
    design = scored.design
    start = design.number("input_start")
    at = [0, cycle.window]
    if isinstance(cycle, Dwell):
        at.append(cycle.top(design.number("peak")))
    sweep = start + np.array([0, tau])
    linkage = problem.linkage("cycle-search", design, start + np.array(at), sweep)

    continuous = not isinstance(cycle, QuickReturn)
    stops = np.linspace(0, cycle.window, GOAL_SAMPLES if continuous else 2)
    if isinstance(cycle, Dwell):
        rest = displacement(linkage.mechanism, "output", stops)
        wanted = np.full(len(stops), (rest.max() + rest.min()) / 2)
    else:
        wanted = design.number("way") * cycle.task.travel * stops / cycle.window
    return replace(linkage, goal=OutputGoal(stops, wanted, continuous))


def _simulated(units: Units, scored: Scored) -> Candidate:
    """The design with its measured figures, and rejected where those fall short of the task."""
    problem = scored.problem
    assert isinstance(problem, CycleProblem)
    linkage = _candidate(problem, scored)
    within = np.linspace(0, problem.cycle.window, SIMULATED, endpoint=False)
    beyond = np.linspace(problem.cycle.window, tau, SIMULATED + 1)
    at = np.concatenate([within, beyond])
    moved = displacement(linkage.mechanism, "output", at)
    if not np.isfinite(moved).all():
        return linkage  # the motion checks say where it jams

    verdict = problem.cycle.verdict(at, moved)
    slides = problem.layout.output_slides
    scale = 1.0 if slides else degrees(1)
    figures = {}
    for name, value in verdict.figures.items():
        if name == "travel":
            figures["stroke" if slides else "swing"] = value * scale
        else:
            figures[name] = float(value * scale if name == "band" else value)
    findings = (_out_of_reach(units, shortfall, scored) for shortfall in verdict.shortfalls)
    return replace(linkage, figures=figures, findings=(*linkage.findings, *findings))


def _out_of_reach(units: Units, shortfall: Shortfall, scored: Scored) -> Finding:
    layout = scored.problem.layout
    slides = layout.output_slides
    spec_keys = {"travel": "stroke" if slides else "swing", "percent": "tolerance"}
    key = "task." + spec_keys.get(shortfall.key, shortfall.key)
    if shortfall.key in ("travel", "tolerance"):
        wanted = units.show_amount(shortfall.wanted, slides)
        reached = units.show_amount(shortfall.reached, slides)
        scale = 1.0 if slides else degrees(1)
        unit = "mm" if slides else "deg"
    else:
        wanted = f"{shortfall.wanted:.4g}"
        reached = f"{shortfall.reached:.4g}"
        scale = 1.0
        unit = ""
    six_bar = ", or use a six-bar" if isinstance(layout, Loop) else ""
    return Finding(
        Code.LIMIT_EXCEEDED,
        Severity.ERROR,
        f"{key} = {wanted} is out of reach; the nearest is {reached}.{held_back(scored)}",
        f"Ease {key}{six_bar}, or {ease_limits(scored)}.",
        parts=("output",),
        measured=float(shortfall.reached * scale),
        required=shortfall.wanted * scale,
        unit=unit,
        limit=key,
    )
