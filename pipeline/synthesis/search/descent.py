"""Levenberg-Marquardt on many designs at once, with each limit as a one-sided penalty."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Reals
from pipeline.synthesis.search.demands import Demands, equalities, margins, quick_margins
from pipeline.synthesis.search.designs import Designs, Parameters
from pipeline.synthesis.search.dual import Value, excess, plain, stack
from pipeline.synthesis.search.problem import Problem
from pipeline.synthesis.search.taste import dislikes

CHUNK = 2048  # designs at a time, which keeps the arrays in cache and the memory flat
SETTLED = 1e-23  # a cost that is zero but for rounding
LEAST_GAIN = 1e-6  # the share of its cost that a step must remove to be worth another
MOST_DAMPING = 1e4
AFTER_SUCCESS = 0.2  # factors on the damping
AFTER_FAILURE = 6.0
HUGE = 1e8


@dataclass(frozen=True)
class Cost:
    """The sum of the squares of the misses, the breaches, and whatever else is asked for."""

    problem: Problem
    demands: Demands
    penalty: float = 1.0  # the weight of the breaches
    liking: float = 0.0  # the weight of the dislikes, under `taste`
    taste: float = 1.0
    as_built: bool = False  # mechanical error counts, where the problem has it
    quick: bool = False  # leave out the breaches that need samples of the whole travel

    def residuals(self, x: Parameters) -> Value:
        problem = self.problem
        figures = problem.figures(x)
        demanded = (quick_margins if self.quick else margins)(problem, figures, self.demands)
        kept = stack([*demanded.values(), *figures.order])
        breaches = stack([excess(-kept), *equalities(problem, figures)])
        rows = [figures.misses, breaches * self.penalty]
        if self.liking:
            rows.append(dislikes(problem, figures, self.taste) * self.liking)
        if self.as_built and figures.as_built:
            rows.append(figures.as_built.mechanical)
        return stack(rows)

    def of(self, designs: Designs) -> Reals:
        chunks = (designs[start : start + CHUNK] for start in range(0, len(designs), CHUNK))
        return np.concatenate([_squares(self.residuals(chunk.x)) for chunk in chunks])

    def descend(self, designs: Designs, steps: int, damping: float) -> tuple[Designs, Reals]:
        """The designs after so many steps at most, and their costs."""
        free = self.problem.free
        packed = designs.packed(free)
        costs = np.full(len(designs), np.inf)
        dampings = np.full(len(designs), damping)
        live = np.arange(len(designs))
        for _ in range(steps):
            here = designs[live].unpacked(free, packed[:, live])
            places, trial_costs = self._trials(here, dampings[live])
            best = trial_costs.argmin(axis=0)
            packed[:, live] = np.choose(best, places)
            costs[live] = trial_costs.min(axis=0)

            moved = best > 0
            dampings[live] *= np.where(moved, AFTER_SUCCESS, AFTER_FAILURE)
            crawling = moved & (costs[live] > trial_costs[0] * (1 - LEAST_GAIN))
            stuck = dampings[live] > MOST_DAMPING
            live = live[~crawling & ~stuck & (costs[live] > SETTLED)]
            if not len(live):
                break
        return designs.unpacked(free, packed), costs

    def _trials(self, designs: Designs, dampings: Reals) -> tuple[list[Reals], Reals]:
        """Three places for each design, and their costs: where it is, and after each of two steps.

        The first step is straight. The second is bent by the curvature that the first met, which
        lets it follow a narrow valley.
        """
        free = self.problem.free
        here = designs.packed(free)
        residuals = self.residuals(designs.with_slopes(free))
        values = _tame(residuals.value)
        used = (values != 0).any(axis=1)
        # The Jacobian's transpose, as (designs, parameters, residuals).
        slopes = _tame(np.ascontiguousarray(residuals.slope[:, used].transpose(2, 0, 1)))
        normal = slopes @ slopes.transpose(0, 2, 1)
        ridge = dampings + 1e-15 * np.trace(normal, axis1=1, axis2=2)
        normal += np.eye(len(here)) * ridge[:, None, None]

        step = -np.linalg.solve(normal, slopes @ values[used].T[..., None])
        straight = here + step[..., 0].T
        reached = self.residuals(designs.unpacked(free, straight).x)

        predicted = slopes.transpose(0, 2, 1) @ step
        surprise = _tame(reached - values)[used].T[..., None] - predicted
        bent = straight - np.linalg.solve(normal, slopes @ surprise)[..., 0].T
        reached_bent = self.residuals(designs.unpacked(free, bent).x)

        costs = np.stack([_squares(residuals), _squares(reached), _squares(reached_bent)])
        return [here, straight, bent], costs


def _tame(values: Reals) -> Reals:
    if np.abs(values).max(initial=0) < HUGE:
        return values
    return np.nan_to_num(values).clip(-HUGE, HUGE)


def _squares(rows: Value) -> Reals:
    """Infinite where a design has no value."""
    cost = np.einsum("ij,ij->j", plain(rows), plain(rows))
    return np.where(cost < np.inf, cost, np.inf)
