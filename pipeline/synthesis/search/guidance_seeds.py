"""Where a search for a path or for poses starts.

For a given shape of loop and a given timing, the tracer's place

    P_j = O + G A_j + β u_j

is linear in the loop's place O, its scale and turn G, and the tracer's arm β; A_j is the crank pin and u_j
the coupler's direction. Poses have better seeds as well: pairs of dyads that each meet them.
"""

from math import tau

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.spec.model import MotionTask
from pipeline.synthesis.plane import cis, one_way
from pipeline.synthesis.search import burmester, regions
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.guidance_problem import GuidanceProblem
from pipeline.synthesis.search.problem import Designs, columns
from pipeline.synthesis.search.seeding import (
    branch,
    coin,
    fit_circle,
    least_squares,
    random_loops,
    scaled,
    scatter,
)

DYADS = 90  # on each side, so its square is the number of pairs


def _designs(
    problem: GuidanceProblem, layout: Reals, sides: Reals, tracer: Points, at: Reals
) -> Designs:
    """Complete each design with the offsets that suit it best."""
    pose, angles, task = (
        problem.layout.pose(list(layout[:, None]), sides, at),
        problem.angles,
        problem.task,
    )
    offset = follower = 0.0
    if angles is not None:
        offset = np.angle((cis(angles)[:, None] / pose.body[1]).sum(axis=0))
    if isinstance(task, MotionTask) and task.output_moves:
        follower = pose.output[0] if problem.spec.output_slides else np.angle(pose.output[0])
    way = np.where(at[-1] >= at[0], 1.0, -1.0)
    if problem.moves is not None:
        way[:] = 1.0 if problem.moves[-1] >= 0 else -1.0
    x = columns(
        layout, tracer.real, tracer.imag, offset, follower, at if problem.moves is None else at[0]
    )
    niche = (
        np.nan_to_num(at[-1] - at[0]).clip(-7, 7) // 1.6 * 4 + sides[0] + (layout[4] > layout[3])
    ).astype(int)
    return Designs(x, columns(sides[0], sides[-1], way), niche + 100)


def _fixed_pivots(
    problem: GuidanceProblem, random: np.random.Generator, count: int
) -> list[Points] | None:
    if pivots := problem.task.pivots:
        return [np.full(count, pivot / problem.unit) for pivot in (pivots[0], pivots[-1])]
    if polygon := problem.spec.limits.pivots_within:
        return [regions.scatter(polygon, count, random) / problem.unit for _ in range(2)]
    return None


def _timings(problem: GuidanceProblem, random: np.random.Generator, count: int) -> Reals:
    """Input displacements: between even steps and steps in proportion to the distances, with some noise."""
    if problem.moves is not None:
        return np.repeat(problem.moves[problem.seen, None], count, axis=1)
    points = problem.points[problem.seen]
    chords = np.abs(np.diff(points, append=points[0]))[:, None] + 1e-9
    steps = chords ** random.uniform(0, 1, count) * np.exp(
        random.normal(0, 0.15, (len(chords), count))
    )
    steps[-1] *= chords[-1] > 1e-6
    moves = np.vstack([np.zeros(count), np.cumsum(steps[:-1], axis=0)])
    closing = (
        tau * moves[-1] / steps.sum(axis=0)
    )  # the travel if the way back took as long as it looks
    closes = random.uniform(0, 1, count) < (
        0.4 if chords[-1] > 3 * np.median(chords) or len(chords) < 6 else 0.7
    )
    travel = np.where(closes, closing, random.uniform(0.5, 6.1, count))
    if problem.layout.input_slides:
        travel = random.uniform(0.2, 2.0, count)
    return np.asarray(moves / (moves[-1] + 1e-300) * travel * coin(random, count))


def fitted_loops(
    problem: GuidanceProblem, random: np.random.Generator, demands: Demands, tries: int
) -> Designs:
    """Random loops that run, each put where it follows the points best."""
    loop, points = problem.layout.first, problem.points[problem.seen, None]
    moves = _timings(problem, random, tries)
    x, start, kept = random_loops(
        loop, random, np.full(tries, tau) if problem.turns_fully else moves[-1], demands
    )
    at, sides = start + moves[:, kept], coin(random, len(kept))[None]
    pin, coupler = loop.pose(list(x[:, None]), sides, at).body
    origin, frame, arm = least_squares([np.ones(1), pin, coupler], points)
    if pivots := _fixed_pivots(problem, random, len(kept)):
        held = np.arange(len(kept)) % 2 < (2 if problem.task.pivots else 1)
        origin = np.where(held, pivots[0], origin)
        fitted = (
            least_squares([pin, coupler], points - origin)[0]
            if loop.unused
            else pivots[1] - pivots[0]
        )
        frame = np.where(held, fitted, frame)
        arm = ((points - origin - frame * pin) / coupler).mean(axis=0)
    layout = columns(origin.real, origin.imag, np.angle(frame), scaled(loop, x[3:], np.abs(frame)))
    at = at * np.abs(frame) if loop.input_slides else at
    return _designs(problem, layout, sides, arm * np.abs(frame) / frame, at)


def _dyads(
    problem: GuidanceProblem, random: np.random.Generator, side: int, exact: list[burmester.Dyad]
) -> tuple[Points, Points]:
    """Pins in the body's frame, and their pivots, for the input's side or the follower's."""
    task, points, angles = problem.task, problem.points[problem.seen], problem.angles
    assert isinstance(task, MotionTask)
    assert angles is not None
    spins, count = cis(angles), 3 * DYADS
    pins, slides = (
        scatter(random, count, 0.1, 8),
        (problem.spec.input_slides, problem.spec.output_slides)[side],
    )
    known = [dyad for dyad in exact if (dyad.pivot is None) == slides]
    moves, fixed = (
        (task.input_moves, task.output_moves)[side],
        _fixed_pivots(problem, random, count),
    )
    if task.moving_pivots:
        pins[:] = (task.moving_pivots[side] / problem.unit - points[0]) / spins[0]
    if slides:
        pivots = pins = burmester.onto_lines(points, spins, pins, 0 if task.moving_pivots else 10)
    elif moves and len(points) == 2:
        turn = cis(moves[1])
        pivots = (points[1] + pins * spins[1] - turn * (points[0] + pins * spins[0])) / (1 - turn)
    elif moves:
        turns = cis(np.array(moves)[problem.seen, None])
        pivots, _, pins = np.repeat(
            least_squares([np.ones(1), turns, -spins[:, None]], points[:, None]), count, 1
        )
    else:
        pivots = (
            fixed[side]
            if fixed
            else burmester.circle_dyads(points, spins, pins, random.normal(0, 1.5, count))
        )
        if fixed and len(points) > 2:
            pins = fit_circle((pivots - points[:, None]) / spins[:, None])[0]
        # With five poses or more they would all run to the same few, so most stay where they are.
        moved = 0 if task.moving_pivots else count if len(points) < 5 else count // 5
        if moved:
            held = bool(task.pivots) or (bool(fixed) and len(points) < 4)
            pins[:moved], pivots[:moved] = burmester.onto_circles(
                points, spins, pins[:moved], pivots[:moved], held, 8
            )
    radius = np.abs(points[0] + pins * spins[0] - pivots) * (not slides)
    unwieldy = np.nan_to_num(np.maximum(np.abs(pins), radius), nan=np.inf) > 10
    if (polygon := problem.spec.limits.pivots_within) and not slides:
        unwieldy |= regions.outside((polygon,), pivots * problem.unit) > 0
    _, first = np.unique(np.nan_to_num(pins + 0.1j * pivots).round(2), return_index=True)
    chosen = random.permutation(first)
    chosen = chosen[np.argsort(unwieldy[chosen], kind="stable")[:DYADS]]
    return np.r_[[d.pin for d in known], pins[chosen]], np.r_[
        [d.pivot or 0j for d in known], pivots[chosen]
    ]


def paired_dyads(
    problem: GuidanceProblem, random: np.random.Generator, exact: list[burmester.Dyad]
) -> Designs:
    """Every input dyad with every follower."""
    loop, (pins, pivots), (others, ends) = (
        problem.layout.first,
        *(_dyads(problem, random, s, exact) for s in (0, 1)),
    )
    i, j = (index.ravel() for index in np.indices((len(pins), len(others))))
    points, spins = problem.points[problem.seen, None], cis(problem.angles)[:, None]
    a, b, o2, o4 = points + pins[i] * spins, points + others[j] * spins, pivots[i], ends[j]
    crank, follower = (np.log(np.abs(arm).mean(axis=0)) for arm in (a - o2, b - o4))
    origin, side = o4 if loop.input_slides else o2, branch(b - a, b - o4)
    if loop.unused:
        turn = burmester.line_of(a if loop.input_slides else b)
        ground = (((a if loop.input_slides else b) - origin) * cis(-turn)).imag.mean(axis=0)
    else:
        turn, ground = np.angle(o4 - o2), np.log(np.abs(o4 - o2))
    if loop.output_slides:
        side = np.where(((b - a) * cis(-turn)).real.sum(axis=0) >= 0, 1.0, -1.0)
    local = (a - origin) * cis(-turn)
    at = local.real if loop.input_slides else np.angle(local[0]) + one_way(np.angle(local))
    coupler = others[j] - pins[i]
    layout = columns(
        origin.real, origin.imag, turn, ground, crank, np.log(np.abs(coupler)), follower
    )
    layout[loop.unused] = 0
    designs = _designs(problem, layout, side[None], -pins[i] * np.abs(coupler) / coupler, at)
    return Designs(designs.x, designs.signs, i)


def floating_bodies(
    problem: GuidanceProblem, random: np.random.Generator, demands: Demands, tries: int
) -> Designs:
    """Watt I: a loop whose coupler point follows a random point of the body, and a link fitted to hold it."""
    loop, points, angles = problem.layout.first, problem.points[problem.seen, None], problem.angles
    moves = _timings(problem, random, tries)
    x, start, kept = random_loops(
        loop, random, np.full(tries, tau) if problem.turns_fully else moves[-1], demands
    )
    count = len(kept)
    at, side = start + moves[:, kept], coin(random, count)[None]
    if angles is None:  # a path leaves the body's turns free
        spins = cis(
            np.linspace(0, 1, len(points))[:, None]
            * random.normal(0, 0.8, count)
            * (not problem.turns_fully)
        )
    else:
        spins = cis(angles)[:, None]
    origin, frame = points.mean() + scatter(random, count, 0.5, 3), scatter(random, count, 0.4, 2)
    if pivots := _fixed_pivots(problem, random, count):
        origin, frame = pivots[0], frame if loop.unused else pivots[1] - pivots[0]
    first = columns(origin.real, origin.imag, np.angle(frame), scaled(loop, x[3:], np.abs(frame)))
    at = at * np.abs(frame) if loop.input_slides else at
    pose = loop.pose(list(first[:, None]), side, at)
    c, hinge = least_squares([pose.body[1], -spins], points - pose.body[0])

    other = hinge + scatter(random, count, 0.25, 1.5)
    seen = (points + other * spins - pose.joints["O4"]) / pose.output
    e, radius = (
        fit_circle(seen)
        if len(points) > 2
        else (seen.mean(axis=0) + 1j * (seen[1] - seen[0]), np.abs(seen[1] - seen[0]) * 1.25**0.5)
    )
    last = branch((other - hinge) * spins, (seen - e) * pose.output)
    layout = columns(
        first, c.real, c.imag, e.real, e.imag, np.log(np.abs(other - hinge)), np.log(radius)
    )
    return _designs(
        problem, layout, columns(side, last), -hinge * np.abs(other - hinge) / (other - hinge), at
    )
