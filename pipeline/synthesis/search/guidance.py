"""Path generation and body guidance by search: a four-bar, a slider-crank, or a Watt I six-bar."""

from dataclasses import replace
from functools import partial
from math import degrees, pi, tau

import numpy as np

from pipeline.findings import Code, Finding, Severity
from pipeline.spec.model import LinkageType, MotionTask, PathTask, Spec
from pipeline.synthesis.candidate import (
    EXACT_ANGLE,
    EXACT_LENGTH,
    Candidate,
    Synthesis,
    TracerGoal,
    impossible,
    singular,
)
from pipeline.synthesis.plane import cis
from pipeline.synthesis.poles import body_construction
from pipeline.synthesis.search.attempt import Effort, Heat
from pipeline.synthesis.search.brief import Brief
from pipeline.synthesis.search.burmester import Dyad, burmester_points
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.designs import Designs, join
from pipeline.synthesis.search.dyad_seeds import paired_dyads
from pipeline.synthesis.search.engine import search
from pipeline.synthesis.search.guidance_problem import TIMING, GuidanceProblem
from pipeline.synthesis.search.guidance_seeds import fitted_loops, floating_bodies
from pipeline.synthesis.search.layouts import PLACEMENT, Layout, Loop
from pipeline.synthesis.search.offers import offer
from pipeline.synthesis.search.ranking import Scored
from pipeline.synthesis.search.six_bars import Floating

SMALLEST_UNIT = 25.0  # mm: however small the motion, the links have to hold pins
SEEN = 20  # untimed points that the descent works on
SEEN_TIMED = 60
MOST_MINIMAX_POSES = 200
LEVER = 0.75  # a radian of miss weighs as much as this share of the poses' extent
TEXTBOOK_TASTE = 0.02  # where few choices are left, they go nearly all to transmission
POSES = Effort(
    heats=(Heat(64, 10), Heat(24, 15), Heat(12, 20)),
    rounds=3,
    polished=3,
    finish=True,
    hopeless=0.02,
)
TIMED = Effort(heats=(Heat(48, 10), Heat(16, 15), Heat(8, 20)), rounds=2, polished=1, hopeless=0.01)
UNTIMED = Effort(
    heats=(Heat(96, 10), Heat(32, 15), Heat(10, 40)),
    rounds=6,
    polished=2,
    penalty=0.3,
)
SIX_LINKS = Effort(
    heats=(Heat(200, 15), Heat(64, 25), Heat(16, 50)),
    rounds=4,
    polished=3,
    penalty=0.5,
    enough=0.01,  # the last digits come slowly, along a flat valley
)


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, MotionTask | PathTask):
        return None
    refusal = _contradiction(task)
    if refusal:
        return refusal
    _refuse_clashing_keys(spec, task)
    problem = guidance_problem(spec, task)
    exact_dyads = _exact_dyads(problem)
    found = search(problem, partial(_seeds, problem, exact_dyads), _effort(problem))
    if isinstance(task, PathTask):
        return offer(found, _candidate, spec.units, "points", Severity.NOTE)

    synthesis = offer(found, _candidate, spec.units, "poses", Severity.WARNING)
    if found and len(task.points) == 5:
        listed = [_listed(problem, dyad) for dyad in exact_dyads]
        synthesis = replace(synthesis, extras={"burmester_dyads": listed})
    is_exact = bool(found) and found[0].exact
    has_slider = any(dyad.pivot is None for dyad in exact_dyads)
    if problem.layout == Loop() and has_slider and not is_exact:
        message = "One of the five poses' exact dyads is a slider, which a four-bar cannot have."
        remedy = 'Try mechanism = "slider-crank".'
        note = Finding(Code.SINGULAR_TASK, Severity.NOTE, message, remedy)
        synthesis = replace(synthesis, findings=(*synthesis.findings, note))
    return synthesis


def _contradiction(task: MotionTask | PathTask) -> Synthesis | None:
    steps = np.diff(task.input_moves or (0.0, 1.0))
    if (steps > 0).any() and (steps < 0).any():
        message = "task.input_moves would have the input turn back between the positions."
        remedy = "List the positions in the order that the input reaches them."
        return impossible(Code.ORDER_DEFECT, message, remedy)
    one_point = isinstance(task, PathTask) and len(set(task.points)) == 1
    if one_point or not steps.any():
        cause = "the input or the point never moves"
        return singular(cause, "Give at least two different positions.")
    return None


def _refuse_clashing_keys(spec: Spec, task: MotionTask | PathTask) -> None:
    if isinstance(task, PathTask) and task.closed and spec.input_slides:
        keys = "task.closed and task.input_joint"
        raise spec.error(keys, "a slider cannot go round", "remove one of them")
    if task.pivots and spec.size.ground:
        keys = "size.ground and task.pivots"
        raise spec.error(keys, "both set the ground link", "remove size.ground")
    if isinstance(task, MotionTask) and task.moving_pivots:
        six_bar = spec.mechanism is LinkageType.SIX_BAR
        if six_bar or len(task.points) > 3 or task.pivots or task.input_moves or task.output_moves:
            raise spec.error(
                "task.moving_pivots",
                "they can be given for two or three poses of a single loop,"
                " with nothing else fixed",
                "remove them, or the pivots and moves",
            )


def guidance_problem(spec: Spec, task: MotionTask | PathTask) -> GuidanceProblem:
    points = np.array(task.points)
    extent = abs(complex(np.ptp(points.real), np.ptp(points.imag)))
    unit = max(extent, SMALLEST_UNIT)
    layout: Layout = Loop(spec.input_slides, spec.output_slides)
    if spec.mechanism is LinkageType.SIX_BAR:
        layout = Floating(spec.input_slides)

    moves = None
    if task.input_moves:
        moves = np.array(task.input_moves) / (unit if spec.input_slides else 1)
    spread = np.linspace(0, len(points) - 1, SEEN if moves is None else SEEN_TIMED)

    limits = spec.limits
    lever = LEVER
    if limits.error and limits.angle_error:
        lever = limits.error / unit / limits.angle_error
    poses = isinstance(task, MotionTask)
    exact = EXACT_LENGTH / unit
    if poses:
        exact = min(exact, EXACT_ANGLE * lever)
    return GuidanceProblem(
        brief=Brief.of(spec),
        layout=layout,
        unit=unit,
        free=_free(task, layout),
        exact=exact,
        exact_first=poses,
        minimax=poses and len(points) <= MOST_MINIMAX_POSES,
        trades_error_for_size=True,
        task=task,
        points=points / unit,
        seen=np.unique(spread.round().astype(int)),
        moves=moves,
        lever=lever,
        widest=_widest(spec),
    )


def _free(task: MotionTask | PathTask, layout: Layout) -> tuple[str, ...]:
    names = [*PLACEMENT, *layout.dimensions, "tracer_x", "tracer_y"]
    fixed: set[str] = set()
    if task.pivots:
        fixed |= {"origin_x", "origin_y"}
        if not layout.first.has_slider:
            fixed |= {"direction", "log_ground"}
    if isinstance(task, MotionTask):
        names.append("body_angle")
        if task.output_moves:
            names.append("follower_start")
        if task.moving_pivots:
            fixed |= {"log_coupler", "tracer_x", "tracer_y", "body_angle"}
    names.append("input_start")
    if not task.input_moves:
        names += TIMING
    return tuple(name for name in names if name not in fixed)


def _widest(spec: Spec) -> float:
    """The most that the input may turn: less where a driver dyad has to rock it."""
    if not spec.drive.dyad:
        return tau
    swing = pi / spec.drive.time_ratio**1.5 - 2 * spec.limits.transmission_aim
    return float(max(swing - 0.2, 0.4))


def _effort(problem: GuidanceProblem) -> Effort:
    task = problem.task
    if isinstance(problem.layout, Floating):
        return SIX_LINKS
    if isinstance(task, PathTask):
        return TIMED if task.input_moves else UNTIMED
    partly_fixed = task.pivots or task.input_moves or task.output_moves or task.moving_pivots
    if partly_fixed and len(task.points) <= 3:
        return replace(POSES, taste=TEXTBOOK_TASTE)
    return POSES


def _exact_dyads(problem: GuidanceProblem) -> list[Dyad]:
    """The Burmester dyads, if the task is five poses that are not all parallel."""
    angles = problem.angles
    if angles is None or len(problem.points) != 5 or np.ptp(angles) <= 1e-9:
        return []
    with np.errstate(all="ignore"):
        return burmester_points(problem.points, cis(angles))


def _seeds(
    problem: GuidanceProblem, exact: list[Dyad], random: np.random.Generator, demands: Demands
) -> Designs:
    if isinstance(problem.layout, Floating):
        return floating_bodies(problem, random, demands, tries=60_000)
    if isinstance(problem.task, PathTask):
        tries = 24_000 if problem.turns_fully else 16_000
        return fitted_loops(problem, random, demands, tries)
    pairs = paired_dyads(problem, random, exact)
    if problem.task.moving_pivots:
        return pairs
    return join([pairs, fitted_loops(problem, random, demands, tries=4000)])


def _candidate(scored: Scored) -> Candidate:
    problem = scored.problem
    design = scored.design
    assert isinstance(problem, GuidanceProblem)
    task = problem.task
    at = problem.timing(design)
    end = at[-1]
    if problem.turns_fully and abs(end - at[0]) < tau:
        end = at[0] + tau * design.number("way")
    method = "guidance-search" if isinstance(task, MotionTask) else "path-search"
    linkage = problem.linkage(method, design, at, sweep=np.array([at[0], end]))
    stops = np.array([position.at for position in linkage.positions])
    points = np.array(task.points)
    if isinstance(task, PathTask):
        return replace(linkage, goal=TracerGoal(stops, points, closed=task.closed))

    axis = problem.layout.pose(design.x, at[:1, None]).carrier.axis
    body_angle = np.angle(axis).item() + design.number("body_angle")
    return replace(
        linkage,
        goal=TracerGoal(stops, points, np.array(task.angles) - body_angle),
        construction=body_construction(task, linkage),
        figures={"body_angle": degrees(body_angle) % 360},
    )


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
