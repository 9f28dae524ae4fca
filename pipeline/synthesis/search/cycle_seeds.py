"""Where a search for a cycle starts: random linkages that turn fully, each begun where it suits."""

from math import tau

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.synthesis.search.cycle_problem import CycleProblem
from pipeline.synthesis.search.cycles import Dwell
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.designs import Designs, coordinates, scaled
from pipeline.synthesis.search.dual import Value
from pipeline.synthesis.search.layouts import Loop, Pose
from pipeline.synthesis.search.seeding import (
    AT_ORIGIN,
    chosen,
    coin,
    fit_circle,
    random_loops,
    scatter,
    spanning_dyad,
)
from pipeline.synthesis.search.six_bars import CouplerDriven, Series

TRIES = 40_000
MOST_SEEDS = 3000
STEPS = 36
TURN = np.linspace(0, tau, STEPS, endpoint=False)[:, None]


def turning_linkages(
    problem: CycleProblem, random: np.random.Generator, demands: Demands
) -> Designs:
    layout = problem.layout
    lengths = random_loops(layout.first, random, np.full(TRIES, tau), demands).lengths
    if not isinstance(layout, Loop):
        lengths = chosen(lengths, lengths["log_input"] < lengths["log_ground"])
    lengths = {name: row[:MOST_SEEDS] for name, row in lengths.items()}
    count = len(lengths["log_coupler"])
    x = {
        **AT_ORIGIN,
        **scaled(lengths, np.exp(-lengths["log_coupler"])),
        "branch": coin(random, count),
        "second_branch": coin(random, count),
    }
    if isinstance(layout, Series):
        x |= _second_loops(problem, random, demands, layout.first.pose(x, TURN))
    elif isinstance(layout, CouplerDriven):
        x |= _coupler_dyads(problem, random, demands, layout.first.pose(x, TURN))

    output = layout.pose(x, TURN).output
    if layout.output_slides:
        moved = output
        x = scaled(x, problem.output_travel / np.ptp(moved, axis=0))
    else:
        moved = np.unwrap(np.angle(output), axis=0)
    long_input = x["log_input"] > x.get("log_ground", x.get("offset"))
    niche = (x["branch"] * x["second_branch"] + long_input).astype(int)
    return Designs.of({**x, **_best_starts(problem, moved), "peak": 0.5}, niche)


def _window_steps(problem: CycleProblem) -> int:
    return round(problem.cycle.window / tau * STEPS)


def _best_starts(problem: CycleProblem, moved: Reals) -> dict[str, Value]:
    """Where and which way each motion looks most like the cycle's window."""
    width = max(_window_steps(problem), 2) + 1
    steps = (np.arange(width)[:, None] + np.arange(STEPS)) % STEPS
    windows = np.nan_to_num(moved)[steps] - moved.mean(axis=0)
    promise = np.vstack([problem.cycle.promise(windows), problem.cycle.promise(-windows)])
    backwards, step = np.divmod(np.nan_to_num(promise, nan=np.inf).argmin(axis=0), STEPS)
    return {"input_start": TURN[step, 0], "way": np.where(backwards, -1, 1)}


def _sliding_dyads(random: np.random.Generator, heights: Reals) -> dict[str, Reals]:
    """A slide near the middle of C's heights across it, and a link that reaches it with ease."""
    count = heights.shape[1]
    offset = heights.mean(axis=0) + random.normal(0, 0.3, count)
    worst_cosine = random.uniform(0.3, 0.85, count)
    link = np.abs(heights - offset).max(axis=0) / worst_cosine
    return {"second_offset": offset, "log_link": np.log(link)}


def _second_loops(
    problem: CycleProblem, random: np.random.Generator, demands: Demands, first: Pose
) -> dict[str, Value]:
    """For Watt II."""
    count = first.output.shape[1]
    phase = random.uniform(0, tau, count)
    log_input = random.normal(-0.5, 0.5, count)
    c = first.output * np.exp(log_input + 1j * phase)
    b_to_c_angle = coin(random, count) * random.uniform(0.8, 2.0, count)
    x = {"second_direction": b_to_c_angle - phase, "phase": phase, "log_second_input": log_input}
    if problem.layout.output_slides:
        return x | _sliding_dyads(random, c.imag)
    return {**x, "log_second_ground": 0.0, **spanning_dyad(random, np.abs(c - 1), demands)}


def _coupler_dyads(
    problem: CycleProblem, random: np.random.Generator, demands: Demands, first: Pose
) -> dict[str, Value]:
    """For Stephenson III."""
    count = first.output.shape[1]
    coupler_point = 0.5 + scatter(random, count, 0.3, 1.5)
    c = first.carrier.place(coupler_point)
    pivot = c.mean(axis=0) + scatter(random, count, 0.5, 3)
    direction = random.uniform(0, tau, count)
    if problem.layout.output_slides:
        heights = (c * np.exp(-1j * direction)).imag
        x = {"second_direction": direction, **_sliding_dyads(random, heights)}
    else:
        x = coordinates("o6", pivot) | spanning_dyad(random, np.abs(c - pivot), demands)
    if isinstance(problem.cycle, Dwell):
        dwelling = _dwelling_dyads(problem, random, c)
        two_in_three = np.arange(count) % 3 > 0
        x = {name: np.where(two_in_three, dwelling[name], row) for name, row in x.items()}
    return x | coordinates("c", coupler_point)


def _dwelling_dyads(
    problem: CycleProblem, random: np.random.Generator, c: Points
) -> dict[str, Value]:
    """The link is the radius of a nearly circular arc of C's path: D rests at its centre."""
    count = c.shape[1]
    arc = np.arange(_window_steps(problem) + 2)[:, None] + random.integers(0, STEPS, count)
    centre, radius = fit_circle(np.take_along_axis(c, arc % STEPS, 0))
    heading = np.angle(c.mean(axis=0) - centre) + random.normal(0, 0.4, count)
    rocker = np.abs(np.abs(c - centre) - radius).max(axis=0) / problem.output_travel
    pivot = centre + 1j * coin(random, count) * rocker * np.exp(1j * heading)
    return {
        **coordinates("o6", pivot),
        "second_direction": heading,
        "second_offset": (centre * np.exp(-1j * heading)).imag,
        "log_link": np.log(radius),
        "log_rocker": np.log(rocker),
    }
