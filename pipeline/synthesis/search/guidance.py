"""Path generation and body guidance by search: with a four-bar, a slider-crank, or a Watt I six-bar."""

from dataclasses import replace
from math import degrees

import numpy as np

from pipeline.findings import Code, Finding, Severity
from pipeline.spec.model import LinkageType, MotionTask, PathTask, Spec
from pipeline.synthesis.candidate import EXACT_ANGLE, EXACT_LENGTH, Synthesis, impossible, singular
from pipeline.synthesis.plane import cis
from pipeline.synthesis.search import guidance_seeds
from pipeline.synthesis.search.burmester import Dyad, burmester_points
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.engine import Effort, search
from pipeline.synthesis.search.guidance_problem import GuidanceProblem
from pipeline.synthesis.search.layouts import Floating, Loop
from pipeline.synthesis.search.offers import outcome
from pipeline.synthesis.search.problem import Designs, join

SMALLEST_UNIT = 25.0  # mm: however small the motion, the links have to hold pins
SEEN = 20  # untimed points that the descent works on
SEEN_TIMED = 60
POSES = Effort(((64, 10), (24, 15), (12, 20)), rounds=3, polished=3, finish=True, hopeless=0.02)
TIMED = Effort(((48, 10), (16, 15), (8, 20)), rounds=2, polished=1, hopeless=0.01)
UNTIMED = Effort(((96, 10), (32, 15), (10, 40)), rounds=6, polished=2, penalty=0.3)
SIX_LINKS = Effort(((300, 20), (100, 30), (24, 60)), rounds=4, polished=3, penalty=0.5)


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, MotionTask | PathTask):
        return None
    if refusal := _contradiction(spec, task):
        return refusal
    problem, exact = _problem(spec, task), []
    if problem.angles is not None and len(task.points) == 5 and np.ptp(problem.angles) > 1e-9:
        with np.errstate(all="ignore"):
            exact = burmester_points(problem.points, cis(problem.angles))

    def seeds(random: np.random.Generator, demands: Demands) -> Designs:
        if isinstance(problem.layout, Floating):
            return guidance_seeds.floating_bodies(problem, random, demands, 60_000)
        if isinstance(task, PathTask):
            return guidance_seeds.fitted_loops(
                problem, random, demands, 24_000 if problem.turns_fully else 16_000
            )
        pairs = guidance_seeds.paired_dyads(problem, random, exact)
        return (
            pairs
            if task.moving_pivots
            else join([pairs, guidance_seeds.fitted_loops(problem, random, demands, 4000)])
        )

    if isinstance(task, PathTask):
        effort = (
            SIX_LINKS
            if isinstance(problem.layout, Floating)
            else TIMED
            if task.input_moves
            else UNTIMED
        )
        return outcome(search(problem, seeds, effort), "points", Severity.NOTE)
    textbook = len(task.points) <= 3 and (
        task.pivots or task.input_moves or task.output_moves or task.moving_pivots
    )
    effort = (
        SIX_LINKS
        if isinstance(problem.layout, Floating)
        else replace(POSES, taste=0.02 if textbook else 1.0)
    )
    found = search(problem, seeds, effort)
    listed = (
        {"burmester_dyads": [_listed(problem, dyad) for dyad in exact]}
        if len(task.points) == 5
        else {}
    )
    synthesis = outcome(found, "poses", Severity.WARNING, listed)
    if (
        spec.mechanism is LinkageType.FOUR_BAR
        and any(d.pivot is None for d in exact)
        and not (found and found[0].exact)
    ):
        message = "One of the five poses' exact dyads is a slider, which a four-bar cannot have."
        note = Finding(
            Code.SINGULAR_TASK, Severity.NOTE, message, 'Try mechanism = "slider-crank".'
        )
        return replace(synthesis, findings=(*synthesis.findings, note))
    return synthesis


def _problem(spec: Spec, task: MotionTask | PathTask) -> GuidanceProblem:
    points, poses = np.array(task.points), isinstance(task, MotionTask)
    unit = max(abs(complex(np.ptp(points.real), np.ptp(points.imag))), SMALLEST_UNIT)
    six = spec.mechanism is LinkageType.SIX_BAR
    layout = Floating(spec.input_slides) if six else Loop(spec.input_slides, spec.output_slides)
    moves = (
        np.array(task.input_moves) / (unit if spec.input_slides else 1)
        if task.input_moves
        else None
    )
    seen = np.unique(
        np.linspace(0, len(points) - 1, SEEN if moves is None else SEEN_TIMED).round().astype(int)
    )
    follower = isinstance(task, MotionTask) and bool(task.output_moves)
    free = np.array(
        [True] * (layout.count + 2)
        + [poses, follower]
        + [True] * (len(seen) if moves is None else 1)
    )
    free[layout.unused] = False
    if task.pivots:
        free[: 2 if layout.first.unused else 4] = False
        if spec.size.ground:
            raise spec.error(
                "size.ground and task.pivots", "both set the ground link", "remove size.ground"
            )
    if isinstance(task, MotionTask) and task.moving_pivots:
        if six or len(points) > 3 or task.pivots or task.input_moves or task.output_moves:
            cause = (
                "they can be given for two or three poses of a single loop, with nothing else fixed"
            )
            raise spec.error("task.moving_pivots", cause, "remove them, or the pivots and moves")
        free[[5, 7, 8, 9]] = False
    limits = spec.limits
    lever = (
        limits.error / unit / limits.angle_error if limits.error and limits.angle_error else 0.75
    )
    exact = min(EXACT_LENGTH / unit, EXACT_ANGLE * lever if poses else 1.0)
    minimax = poses and len(points) <= 200
    return GuidanceProblem(
        spec, layout, unit, free, exact, poses, minimax, task, points / unit, seen, moves, lever
    )


def _contradiction(spec: Spec, task: MotionTask | PathTask) -> Synthesis | None:
    steps = np.diff(task.input_moves or (0.0, 1.0))
    if (steps > 0).any() and (steps < 0).any():
        message = "task.input_moves would have the input turn back between the positions."
        return impossible(
            Code.ORDER_DEFECT,
            message,
            "List the positions in the order that the input reaches them.",
        )
    if not steps.any() or (isinstance(task, PathTask) and len(set(task.points)) == 1):
        cause = "the input or the point never moves"
        return singular(cause, "Give at least two different positions.")
    if isinstance(task, PathTask) and task.closed and spec.input_slides:
        raise spec.error(
            "task.closed and task.input_joint", "a slider cannot go round", "remove one of them"
        )
    return None


def _listed(problem: GuidanceProblem, dyad: Dyad) -> dict[str, object]:
    """A Burmester dyad as design.json gives it, with its moving pivot in the first pose."""
    assert problem.angles is not None
    pin = complex(problem.points[0] + dyad.pin * cis(problem.angles[0])) * problem.unit
    if dyad.pivot is None:
        return {"moving_pivot": [pin.real, pin.imag], "slide": degrees(dyad.direction)}
    pivot = dyad.pivot * problem.unit
    return {
        "moving_pivot": [pin.real, pin.imag],
        "fixed_pivot": [pivot.real, pivot.imag],
        "length": abs(pin - pivot),
    }
