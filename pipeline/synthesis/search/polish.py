"""One design to its constrained optimum, by scipy's SLSQP with exact derivatives.

The parameters are first changed so that the misses respond alike to each. SLSQP starts from a unit Hessian,
and the valleys here are otherwise too narrow for it.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Literal

import numpy as np

from pipeline.arrays import Reals
from pipeline.synthesis.search.demands import Demands, ample, bulk, equalities, margins
from pipeline.synthesis.search.dual import Dual, stack, total, variables
from pipeline.synthesis.search.problem import Designs, Figures, Problem

Goal = Literal["squares", "largest", "transmission"]


def polish(
    problem: Problem, demands: Demands, design: Designs, goal: Goal, taste: float = 1.0
) -> Designs:
    """The least sum of squared misses, the least largest peak, or the best transmission while exact."""
    from scipy.optimize import minimize

    def figures_at(x: Reals) -> Figures:
        return problem.figures(variables(x, problem.free), design.signs)

    start = figures_at(design.x)
    slopes = start.misses.full_slope[..., 0]
    if not np.isfinite(slopes).all():
        return design
    scale = 1.0
    basis = np.eye(len(slopes)) * 0.3
    if goal != "transmission":
        scale = max(float(np.linalg.norm(start.misses.value)), 1e-9)
        curvature, axes = np.linalg.eigh(slopes @ slopes.T)
        basis = axes / np.sqrt(np.abs(curvature) / scale**2 + 4.0)
    unit = 1.0 if goal == "transmission" else max(float(start.peaks.value.max()), 1e-10)

    def moved(y: Reals) -> Reals:
        x = design.x.copy()
        x[problem.free, 0] += basis @ y[:-1]
        return x

    @lru_cache(maxsize=2)
    def rows(key: bytes) -> list[tuple[Reals, Reals]]:
        """The objective, the inequalities and the equalities, each with its slopes. y ends in the bound."""
        y = np.frombuffer(key)
        figures = figures_at(moved(y))
        bound = Dual(y[-1:, None], np.zeros((len(slopes), 1, 1)))
        above = stack([bound * 0 + 1, *margins(problem, figures, demands).values(), *figures.order])
        zero, capped = equalities(problem, figures), bound[:0]
        if goal == "squares":
            objective = total(figures.misses * figures.misses) * (0.5 / scale**2)
        elif goal == "largest":
            objective, capped = bound, bound - figures.peaks / unit
        else:
            dislikes = bulk(problem, figures)
            objective, capped = (
                bound + total(dislikes * dislikes) * taste,
                bound - stack([figures.cosines * figures.cosines, bound * 0 + ample(taste)]),
            )
            zero.append(figures.misses)
        weights = ([goal != "squares"], [1] * len(capped) + [0] * len(above), None)
        blocks = objective, stack([capped, above]), stack([bound[:0], *zero])
        return [
            (
                np.nan_to_num(b.value[:, 0]),
                np.c_[np.nan_to_num(b.full_slope[..., 0].T) @ basis, w or np.zeros(len(b))],
            )
            for b, w in zip(blocks, weights, strict=True)
        ]

    def part(block: int, order: int) -> Callable[[Reals], Reals]:
        return lambda y: rows(y.tobytes())[block][order][0 if block == 0 else slice(None)]

    y = np.append(
        np.zeros(len(slopes)), (start.cosines.value**2).max() if goal == "transmission" else 1.0
    )
    kinds = {1: "ineq", 2: "eq"} if len(part(2, 0)(y)) else {1: "ineq"}
    constraints = [
        {"type": kind, "fun": part(k, 0), "jac": part(k, 1)} for k, kind in kinds.items()
    ]
    options = {
        "maxiter": 40 if goal == "transmission" else 80,
        "ftol": 1e-5 if goal == "transmission" else 1e-7,
    }
    result = minimize(
        part(0, 0), y, jac=part(0, 1), method="SLSQP", constraints=constraints, options=options
    )
    return design.moved(moved(result.x))
