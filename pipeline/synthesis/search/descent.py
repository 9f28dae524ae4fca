"""Levenberg-Marquardt on many designs at once, with each limit as a one-sided penalty."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Reals
from pipeline.synthesis.search.demands import Demands, bulk, equalities, margins
from pipeline.synthesis.search.dual import Value, excess, plain, stack, variables
from pipeline.synthesis.search.problem import Designs, Problem

CHUNK = 2048  # designs at a time, which keeps the arrays in cache and the memory flat
SETTLED = 1e-23


@dataclass(frozen=True)
class Objective:
    """The sum of squares of the misses, the breaches times `penalty`, and the dislikes times `taste`."""

    problem: Problem
    demands: Demands
    penalty: float = 1.0
    taste: float = 0.0
    ample: float = 0.0

    def residuals(self, x: Reals, signs: Reals, slopes: bool = False) -> Value:
        problem = self.problem
        figures = problem.figures(variables(x, problem.free if slopes else None), signs)
        breaches = excess(
            -stack([*margins(problem, figures, self.demands).values(), *figures.order])
        )
        rows = [figures.misses, stack([breaches, *equalities(problem, figures)]) * self.penalty]
        if self.taste:
            rows.append(
                stack(
                    [excess(figures.cosines * figures.cosines - self.ample), bulk(problem, figures)]
                )
                * self.taste
            )
        return stack(rows)

    def cost(self, designs: Designs) -> Reals:
        chunks = (designs[start : start + CHUNK] for start in range(0, len(designs), CHUNK))
        return np.concatenate([_squares(self.residuals(chunk.x, chunk.signs)) for chunk in chunks])

    def descend(self, designs: Designs, steps: int, damping: float = 1e-2) -> tuple[Designs, Reals]:
        """Each step is bent by the curvature that it meets, which lets it follow a narrow valley."""
        x, free = designs.x.copy(), self.problem.free
        costs, damp = np.full(len(designs), np.inf), np.full(len(designs), damping)
        live, identity = np.arange(len(designs)), np.eye(int(free.sum()))
        for _ in range(steps):
            here, signs = x[:, live], designs.signs[:, live]
            residuals = self.residuals(here, signs, slopes=True)
            r, cost = _tame(residuals.value), _squares(residuals.value)
            used = (r != 0).any(axis=1)
            slopes = _tame(np.ascontiguousarray(residuals.slope[:, used].transpose(2, 0, 1)))
            normal = slopes @ slopes.transpose(0, 2, 1)
            ridge = damp[live] + 1e-15 * np.trace(normal, axis1=1, axis2=2)
            normal += identity * ridge[:, None, None]

            step = -np.linalg.solve(normal, slopes @ r[used].T[..., None])
            straight = here.copy()
            straight[free] += step[..., 0].T
            reached = self.residuals(straight, signs)
            surprise = _tame(reached - r)[used].T[..., None] - slopes.transpose(0, 2, 1) @ step
            bent = straight.copy()
            bent[free] -= np.linalg.solve(normal, slopes @ surprise)[..., 0].T

            trials = np.stack([cost, _squares(reached), _squares(self.residuals(bent, signs))])
            best = trials.argmin(axis=0)
            x[:, live], costs[live] = np.choose(best, [here, straight, bent]), trials.min(axis=0)
            damp[live] *= np.where(best > 0, 0.2, 6.0)
            stalled = (best > 0) & (costs[live] > cost * (1 - 1e-6)) | (damp[live] > 1e4)
            live = live[~stalled & (costs[live] > SETTLED)]
            if not len(live):
                break
        return designs.moved(x), costs


def _tame(values: Reals) -> Reals:
    return values if np.abs(values).max(initial=0) < 1e8 else np.nan_to_num(values).clip(-1e8, 1e8)


def _squares(rows: Value) -> Reals:
    cost = np.einsum("ij,ij->j", plain(rows), plain(rows))
    return np.where(cost < np.inf, cost, np.inf)
