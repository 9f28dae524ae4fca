"""The best seeds for poses: pairs of dyads, each of which meets the poses or nearly does."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Points
from pipeline.spec.model import MotionTask
from pipeline.synthesis.plane import cis, one_way
from pipeline.synthesis.search import burmester
from pipeline.synthesis.search.designs import Designs, coordinates
from pipeline.synthesis.search.guidance_problem import GuidanceProblem
from pipeline.synthesis.search.guidance_seeds import completed, fixed_pivots
from pipeline.synthesis.search.regions import region
from pipeline.synthesis.search.seeding import (
    branch,
    fit_circle,
    least_squares,
    loop_lengths,
    scatter,
    usual_sign,
)

DYADS = 90  # on each side, so its square is the number of pairs
TRIES = 3 * DYADS
UNWIELDY = 10  # a length, in units of the poses' extent
INPUT, FOLLOWER = 0, 1  # the two sides


@dataclass(frozen=True, eq=False)
class _Dyads:
    pins: Points  # in the body's frame
    pivots: Points  # meaningless for a slider


def paired_dyads(
    problem: GuidanceProblem, random: np.random.Generator, exact: list[burmester.Dyad]
) -> Designs:
    """Every input dyad with every follower. Those that share an input dyad share a niche."""
    loop = problem.layout.first
    inputs = _dyads(problem, random, INPUT, exact)
    followers = _dyads(problem, random, FOLLOWER, exact)
    i, j = np.indices((len(inputs.pins), len(followers.pins))).reshape(2, -1)
    points = problem.points[problem.seen, None]
    spins = cis(problem.angles)[:, None]
    a = points + inputs.pins[i] * spins
    b = points + followers.pins[j] * spins
    o2 = inputs.pivots[i]
    o4 = followers.pivots[j]

    origin = o4 if loop.input_slides else o2
    if loop.has_slider:
        slider = a if loop.input_slides else b
        direction = burmester.line_of(slider)
        ground = ((slider - origin) * cis(-direction)).imag.mean(axis=0)
    else:
        direction = np.angle(o4 - o2)
        ground = np.log(np.abs(o4 - o2))
    if loop.output_slides:
        side = usual_sign(((b - a) * cis(-direction)).real)
    else:
        side = branch(b - a, b - o4)
    local = (a - origin) * cis(-direction)
    at = local.real if loop.input_slides else np.angle(local[0]) + one_way(np.angle(local))

    coupler = followers.pins[j] - inputs.pins[i]
    lengths = loop_lengths(
        loop,
        ground,
        log_input=np.log(np.abs(a - o2).mean(axis=0)),
        log_coupler=np.log(np.abs(coupler)),
        log_follower=np.log(np.abs(b - o4).mean(axis=0)),
    )
    loops = {**coordinates("origin", origin), "direction": direction, **lengths, "branch": side}
    tracer = -inputs.pins[i] * np.abs(coupler) / coupler
    return Designs(completed(problem, loops, tracer, at).x, niche=i)


def _dyads(
    problem: GuidanceProblem, random: np.random.Generator, side: int, exact: list[burmester.Dyad]
) -> _Dyads:
    """The exact dyads that suit one side, then different ones from random starts, handy first."""
    slides = (problem.layout.input_slides, problem.layout.output_slides)[side]
    tried = _tried(problem, random, side, slides)
    size = np.abs(tried.pins)
    if not slides:
        assert problem.angles is not None
        drawn = problem.points[0] + tried.pins * cis(problem.angles[0])
        size = np.maximum(size, np.abs(drawn - tried.pivots))
    unwieldy = np.nan_to_num(size, nan=np.inf) > UNWIELDY
    within = problem.brief.pivot_region
    if within and not slides:
        unwieldy |= region((within,)).outside(tried.pivots * problem.unit) > 0

    marks = np.nan_to_num(tried.pins + 0.1j * tried.pivots).round(2)
    _, different = np.unique(marks, return_index=True)
    shuffled = random.permutation(different)
    kept = shuffled[np.argsort(unwieldy[shuffled], kind="stable")[:DYADS]]
    known = [dyad for dyad in exact if (dyad.pivot is None) == slides]
    return _Dyads(
        pins=np.concatenate([[dyad.pin for dyad in known], tried.pins[kept]]),
        pivots=np.concatenate([[dyad.pivot or 0j for dyad in known], tried.pivots[kept]]),
    )


def _tried(
    problem: GuidanceProblem, random: np.random.Generator, side: int, slides: bool
) -> _Dyads:
    """Dyads from random pins, each moved towards one that meets the poses."""
    task = problem.task
    assert isinstance(task, MotionTask)
    points = problem.points[problem.seen]
    spins = cis(problem.angles)
    pins = scatter(random, TRIES, 0.1, 8)
    fixed = fixed_pivots(problem, random, TRIES)
    if task.moving_pivots:
        pins[:] = (task.moving_pivots[side] / problem.unit - points[0]) / spins[0]
    if slides:
        pins = burmester.onto_lines(points, spins, pins, steps=0 if task.moving_pivots else 10)
        return _Dyads(pins, pins)
    moves = (task.input_moves, task.output_moves)[side]
    if moves:
        return _timed(points, spins, pins, turns=cis(np.array(moves)[problem.seen]))

    if not fixed:
        pivots = burmester.circle_dyads(points, spins, pins, random.normal(0, 1.5, TRIES))
    else:
        pivots = fixed[side]
        if len(points) > 2:
            pins, _ = fit_circle((pivots - points[:, None]) / spins[:, None])
    if not task.moving_pivots:
        # With five poses or more they would all run to the same few, so most stay where they are.
        moved = slice(TRIES if len(points) < 5 else TRIES // 5)
        held = bool(task.pivots) or (bool(fixed) and len(points) < 4)
        pins[moved], pivots[moved] = burmester.onto_circles(
            points, spins, pins[moved], pivots[moved], held, steps=8
        )
    return _Dyads(pins, pivots)


def _timed(points: Points, spins: Points, pins: Points, turns: Points) -> _Dyads:
    """Dyads whose grounded link makes these turns. Two poses leave the pin free; more fix it."""
    if len(points) == 2:
        first = points[0] + pins * spins[0]
        second = points[1] + pins * spins[1]
        return _Dyads(pins, (second - turns[1] * first) / (1 - turns[1]))
    pivot, _, pin = least_squares([np.ones(1), turns[:, None], -spins[:, None]], points[:, None])
    return _Dyads(pin, pivot)
