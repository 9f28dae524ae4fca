"""Where a search for a path or for poses starts: random loops, each put where it fits best.

For a given shape of loop and a given timing, the tracer's place

    P_j = O + G A_j + β u_j

is linear in the loop's place O, its scale and turn G, and the tracer's arm β; A_j is the crank pin
and u_j the coupler's direction.
"""

from math import tau

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.synthesis.plane import cis
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.designs import Designs, Parameters, coordinates, scaled
from pipeline.synthesis.search.dual import Value
from pipeline.synthesis.search.guidance_problem import GuidanceProblem
from pipeline.synthesis.search.regions import region
from pipeline.synthesis.search.seeding import (
    AT_ORIGIN,
    branch,
    coin,
    fit_circle,
    least_squares,
    random_loops,
    scatter,
)


def completed(problem: GuidanceProblem, linkages: Parameters, tracer: Points, at: Reals) -> Designs:
    """Add the task's parameters to a layout's. `at` holds the inputs at the points."""
    pose = problem.layout.pose(linkages, at)
    x = {**linkages, **coordinates("tracer", tracer), "input_start": at[0]}
    if problem.angles is not None:
        x["body_angle"] = np.angle((cis(problem.angles)[:, None] / pose.carrier.axis).sum(axis=0))
    if problem.follower_moves:
        follower = pose.output[0]
        x["follower_start"] = follower if problem.layout.output_slides else np.angle(follower)
    if problem.moves is None:
        x["inner_inputs"] = at[1:-1]
        x["input_end"] = at[-1]
        x["way"] = np.where(at[-1] >= at[0], 1.0, -1.0)
    else:
        x["way"] = 1.0 if problem.moves[-1] >= 0 else -1.0

    # A niche for each quarter turn of travel, each branch, and an input longer than the ground.
    quarters = np.nan_to_num(at[-1] - at[0]).clip(-7, 7) // 1.6
    long_input = x.get("log_input", 0.0) > x.get("log_ground", x.get("offset"))
    niche = (quarters * 4 + x["branch"] + long_input).astype(int)
    return Designs.of(x, niche + 100)


def fixed_pivots(
    problem: GuidanceProblem, random: np.random.Generator, count: int
) -> list[Points] | None:
    """The input's and the follower's pivots for each seed, where the spec has a say in them."""
    stated = problem.task.pivots
    if stated:
        return [np.full(count, pivot / problem.unit) for pivot in (stated[0], stated[-1])]
    within = problem.brief.pivot_region
    if within:
        return [region((within,)).scatter(count, random) / problem.unit for _ in range(2)]
    return None


def _timings(problem: GuidanceProblem, random: np.random.Generator, count: int) -> Reals:
    """The input's moves: noisy, and between even steps and steps in proportion to the distances."""
    if problem.moves is not None:
        return np.repeat(problem.moves[problem.seen, None], count, axis=1)
    points = problem.points[problem.seen]
    chords = np.abs(np.diff(points, append=points[0]))[:, None] + 1e-9
    way_back = chords[-1, 0]
    proportion = random.uniform(0, 1, count)
    noise = np.exp(random.normal(0, 0.15, (len(chords), count)))
    steps = chords**proportion * noise
    if way_back <= 1e-6:
        steps[-1] = 0
    moves = np.vstack([np.zeros(count), np.cumsum(steps[:-1], axis=0)])

    # Some take the travel that a whole turn gives, if the way back takes as long as it looks.
    looks_open = way_back > 3 * np.median(chords) or len(chords) < 6
    closes = random.uniform(0, 1, count) < (0.4 if looks_open else 0.7)
    closing = tau * moves[-1] / steps.sum(axis=0)
    travel = np.where(closes, closing, random.uniform(0.5, 6.1, count))
    if problem.layout.input_slides:
        travel = random.uniform(0.2, 2.0, count)
    return np.asarray(moves / (moves[-1] + 1e-300) * travel * coin(random, count))


def _running_loops(
    problem: GuidanceProblem, random: np.random.Generator, demands: Demands, tries: int
) -> tuple[dict[str, Value], Reals]:
    """Random loops at the origin that run through the task, and their inputs at its points."""
    moves = _timings(problem, random, tries)
    travel = np.full(tries, tau) if problem.turns_fully else moves[-1]
    loops = random_loops(problem.layout.first, random, travel, demands)
    x = {**AT_ORIGIN, **loops.lengths, "branch": coin(random, len(loops))}
    return x, loops.start + moves[:, loops.tries]


def _placed(loops: Parameters, origin: Points, frame: Points) -> dict[str, Value]:
    """Loops at the origin, moved to `origin` and scaled and turned by `frame`."""
    placement = {**coordinates("origin", origin), "direction": np.angle(frame)}
    return scaled(loops, np.abs(frame)) | placement


def fitted_loops(
    problem: GuidanceProblem, random: np.random.Generator, demands: Demands, tries: int
) -> Designs:
    loop = problem.layout.first
    points = problem.points[problem.seen, None]
    loops, at = _running_loops(problem, random, demands, tries)
    count = at.shape[1]
    carrier = loop.pose(loops, at).carrier
    pin = carrier.origin
    origin, frame, arm = least_squares([np.ones(1), pin, carrier.axis], points)

    pivots = fixed_pivots(problem, random, count)
    if pivots:
        # Stated pivots hold every seed, and a region for them every other one.
        held = np.full(count, True) if problem.task.pivots else np.arange(count) % 2 == 0
        origin = np.where(held, pivots[0], origin)
        if loop.has_slider:
            held_frame, _ = least_squares([pin, carrier.axis], points - origin)
        else:
            held_frame = pivots[1] - pivots[0]
        frame = np.where(held, held_frame, frame)
        arm = ((points - origin - frame * pin) / carrier.axis).mean(axis=0)
    if loop.input_slides:
        at = at * np.abs(frame)
    return completed(problem, _placed(loops, origin, frame), arm * np.abs(frame) / frame, at)


def floating_bodies(
    problem: GuidanceProblem, random: np.random.Generator, demands: Demands, tries: int
) -> Designs:
    """Watt I: a loop whose coupler follows some point of the body, and a link fitted to hold it."""
    loop = problem.layout.first
    points = problem.points[problem.seen, None]
    loops, at = _running_loops(problem, random, demands, tries)
    count = at.shape[1]
    spins = _body_spins(problem, random, count)
    origin = points.mean() + scatter(random, count, 0.5, 3)
    frame = scatter(random, count, 0.4, 2)
    pivots = fixed_pivots(problem, random, count)
    if pivots:
        origin = pivots[0]
        if not loop.has_slider:
            frame = pivots[1] - pivots[0]
    if loop.input_slides:
        at = at * np.abs(frame)
    loops = _placed(loops, origin, frame)
    pose = loop.pose(loops, at)

    # C on the coupler and on the body, then D on the body, then E on the follower.
    c, body_c = least_squares([pose.carrier.axis, -spins], points - pose.carrier.origin)
    body_d = body_c + scatter(random, count, 0.25, 1.5)
    c_to_d = body_d - body_c
    d_track = (points + body_d * spins - pose.joints["O4"]) / pose.output
    if len(points) > 2:
        e, radius = fit_circle(d_track)
    else:
        e = d_track.mean(axis=0) + 1j * (d_track[1] - d_track[0])
        radius = np.abs(d_track[0] - e)
    six_bars = {
        **loops,
        **coordinates("c", c),
        **coordinates("e", e),
        "log_link": np.log(np.abs(c_to_d)),
        "log_rocker": np.log(radius),
        "second_branch": branch(c_to_d * spins, (d_track - e) * pose.output),
    }
    return completed(problem, six_bars, -body_c * np.abs(c_to_d) / c_to_d, at)


def _body_spins(problem: GuidanceProblem, random: np.random.Generator, count: int) -> Points:
    """The body's direction at each point. A path leaves that free, unless it has to come back."""
    if problem.angles is not None:
        return np.asarray(cis(problem.angles)[:, None])
    whole_turn = random.normal(0, 0.0 if problem.turns_fully else 0.8, count)
    return np.asarray(cis(np.linspace(0, 1, len(problem.seen))[:, None] * whole_turn))
