"""Where a search for a cycle starts: random linkages that turn fully, each begun where it looks most like it."""

from math import tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.synthesis.search.cycle_problem import CycleProblem
from pipeline.synthesis.search.cycles import Dwell
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.layouts import CouplerDriven, Loop, Series
from pipeline.synthesis.search.problem import Designs, columns
from pipeline.synthesis.search.seeding import (
    coin,
    fit_circle,
    random_loops,
    scaled,
    scatter,
    spanning_dyad,
)

TRIES = 40_000
TURN = np.linspace(0, tau, 36, endpoint=False)[:, None]


def turning_linkages(
    problem: CycleProblem, random: np.random.Generator, demands: Demands
) -> Designs:
    layout, slides = problem.layout, problem.spec.output_slides
    x, _, _ = random_loops(layout.first, random, np.full(TRIES, tau), demands)
    x = x[:, (x[4] < x[3]) | isinstance(layout, Loop)][:, :3000]
    count = x.shape[1]
    x[3:] = scaled(layout.first, x[3:], np.exp(-x[5]))
    sides = columns(coin(random, count), coin(random, count))
    if not isinstance(layout, Loop):
        x = columns(x, _second_dyads(problem, random, demands, x, sides))
    output = layout.pose(list(x[:, None]), sides, TURN).output
    moved = output if slides else np.unwrap(np.angle(output), axis=0)

    width = max(round(problem.cycle.window / tau * len(TURN)), 2) + 1
    windows = np.nan_to_num(moved)[(np.arange(width)[:, None] + np.arange(len(TURN))) % len(TURN)]
    promise = np.vstack(
        [problem.cycle.promise(way * (windows - moved.mean(axis=0))) for way in (1, -1)]
    )
    best = np.nan_to_num(promise, nan=np.inf).argmin(axis=0)
    if slides:
        x = _resized(problem, x, problem.travel_units / np.ptp(moved, axis=0))
    x = columns(x, TURN[best % len(TURN), 0], 0.5)
    return Designs(
        x,
        columns(sides, np.where(best < len(TURN), 1, -1)),
        (sides[0] * sides[1] + (x[4] > x[3])).astype(int),
    )


def _second_dyads(
    problem: CycleProblem, random: np.random.Generator, demands: Demands, x: Reals, sides: Reals
) -> Reals:
    count, slides = x.shape[1], problem.spec.output_slides
    pose = problem.layout.first.pose(list(x[:, None]), sides, TURN)
    if isinstance(problem.layout, Series):
        phase, crank = random.uniform(0, tau, count), random.normal(-0.5, 0.5, count)
        c = pose.output * np.exp(crank + 1j * phase)
        turn = coin(random, count) * random.uniform(0.8, 2.0, count) - phase
        if slides:
            offset = c.imag.mean(axis=0) + random.normal(0, 0.3, count)
            link = np.log(np.abs(c.imag - offset).max(axis=0) / random.uniform(0.3, 0.85, count))
            return columns(turn, phase, offset, crank, link, 0)
        return columns(turn, phase, 0, crank, *spanning_dyad(random, np.abs(c - 1), demands))
    point = 0.5 + scatter(random, count, 0.3, 1.5)
    c = pose.body[0] + pose.body[1] * point
    fixed, along = c.mean(axis=0) + scatter(random, count, 0.5, 3), random.uniform(0, tau, count)
    if slides:
        across = (c * np.exp(-1j * along)).imag
        offset = across.mean(axis=0) + random.normal(0, 0.3, count)
        link = np.log(np.abs(across - offset).max(axis=0) / random.uniform(0.3, 0.85, count))
        found = columns(along, offset, link, 0)
    else:
        found = columns(fixed.real, fixed.imag, *spanning_dyad(random, np.abs(c - fixed), demands))
    if isinstance(
        problem.cycle, Dwell
    ):  # the link is the radius of a nearly circular arc of C's path
        arc = np.arange(round(problem.cycle.window / tau * len(TURN)) + 2)[
            :, None
        ] + random.integers(0, len(TURN), count)
        centre, radius = fit_circle(np.take_along_axis(c, arc % len(TURN), 0))
        away = np.angle(c.mean(axis=0) - centre) + random.normal(0, 0.4, count)
        stray = np.abs(np.abs(c - centre) - radius).max(axis=0) / problem.travel_units
        pivot = centre + 1j * coin(random, count) * stray * np.exp(1j * away)
        fitted = (away, (centre * np.exp(-1j * away)).imag) if slides else (pivot.real, pivot.imag)
        found = np.where(
            np.arange(count) % 3 > 0, columns(*fitted, np.log(radius), np.log(stray)), found
        )
    return columns(point.real, point.imag, found)


def _resized(problem: CycleProblem, x: Reals, factor: Reals) -> Reals:
    """Scale linkages with a sliding output as a whole."""
    linear = {Loop: [3], Series: [9], CouplerDriven: [7, 8, 10]}[type(problem.layout)]
    angles = {Loop: [], Series: [7, 8], CouplerDriven: [9]}[type(problem.layout)]
    grown = x + np.log(factor)
    grown[linear], grown[[0, 1, 2, *angles]] = x[linear] * factor, x[[0, 1, 2, *angles]]
    return grown
