"""One design to its constrained optimum, by scipy's SLSQP with exact derivatives.

SLSQP's variables are a step in the free parameters, and last a bound. To make the largest of some
rows least, it makes the bound least while none of them exceeds it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from pipeline.arrays import Reals
from pipeline.synthesis.search.demands import Demands, equalities, margins
from pipeline.synthesis.search.designs import Designs
from pipeline.synthesis.search.dual import Dual, Value, stack, total
from pipeline.synthesis.search.problem import Figures, Problem
from pipeline.synthesis.search.taste import ample, blemishes

STEPS = 80


@dataclass(frozen=True)
class _Goal:
    """Make least `cost` plus the largest of `capped`, keeping `zero` and `positive` so."""

    cost: Value | None = None
    capped: Value | None = None
    zero: list[Value] = field(default_factory=list)
    positive: list[Value] = field(default_factory=list)


def least_squares(problem: Problem, demands: Demands, design: Designs) -> Designs:
    """The least sum of squared misses."""
    misses = problem.figures(design.with_slopes(problem.free)).misses
    weight = 0.5 / _size(misses) ** 2

    def goal(figures: Figures) -> _Goal:
        return _Goal(cost=total(figures.misses * figures.misses) * weight)

    return _Program(problem, demands, design, goal, _even_basis(misses)).solve()


def least_largest(problem: Problem, demands: Demands, design: Designs, exact: bool) -> Designs:
    """The least largest error. With `exact`, the design is exact and stays so."""
    start = problem.figures(design.with_slopes(problem.free))
    largest = max(float(start.errors.value.max()), 1e-10)
    responses = stack([start.misses, start.as_built.mechanical]) if start.as_built else start.misses

    def goal(figures: Figures) -> _Goal:
        return _Goal(capped=figures.errors / largest, zero=[figures.misses] if exact else [])

    return _Program(problem, demands, design, goal, _even_basis(responses)).solve()


def evened(problem: Problem, demands: Demands, design: Designs, price: float) -> Designs:
    """The least largest peak, for at most `price` times the design's sum of squared misses."""
    start = problem.figures(design.with_slopes(problem.free))
    largest = float(start.peaks.value.max())
    squares = _size(start.misses) ** 2

    def goal(figures: Figures) -> _Goal:
        left = price - total(figures.misses * figures.misses) / squares
        return _Goal(capped=figures.peaks / largest, positive=[left])

    program = _Program(problem, demands, design, goal, _even_basis(start.misses))
    return program.solve(steps=30, precision=1e-5)


def best_liked(problem: Problem, demands: Demands, design: Designs, taste: float) -> Designs:
    """The least dislike, while the design stays exact."""

    def goal(figures: Figures) -> _Goal:
        rows = blemishes(problem, figures)
        squares = figures.travel.cosines * figures.travel.cosines
        capped = stack([squares, np.full((1, 1), ample(taste))])
        return _Goal(total(rows * rows) * taste, capped, [figures.misses])

    basis = np.eye(len(design.packed(problem.free))) * 0.3
    pinch = float((problem.figures(design.x).travel.cosines ** 2).max())
    program = _Program(problem, demands, design, goal, basis)
    return program.solve(bound=pinch, steps=40, precision=1e-5)


def _size(misses: Dual) -> float:
    return max(float(np.linalg.norm(misses.value)), 1e-9)


def _even_basis(misses: Dual) -> Reals:
    """Directions in the parameters to each of which the misses respond alike.

    SLSQP starts from a unit Hessian, and the valleys here are otherwise too narrow for it.
    """
    slopes = np.nan_to_num(misses.full_slope[..., 0], posinf=0, neginf=0)
    curvature, axes = np.linalg.eigh(slopes @ slopes.T)
    return np.asarray(axes / np.sqrt(np.abs(curvature) / _size(misses) ** 2 + 4.0))


@dataclass(frozen=True)
class _Rows:
    """Values, and their slopes with respect to SLSQP's variables."""

    values: Reals
    slopes: Reals


@dataclass(frozen=True, eq=False)
class _Program:
    """A goal under the demands. A step of the variables moves the design along `basis`."""

    problem: Problem
    demands: Demands
    design: Designs
    goal: Callable[[Figures], _Goal]
    basis: Reals

    def solve(
        self, bound: float = 1.0, steps: int | None = None, precision: float = 1e-7
    ) -> Designs:
        from scipy.optimize import minimize

        @lru_cache(maxsize=2)
        def evaluate(variables: bytes) -> dict[str, _Rows]:
            return self._evaluate(np.frombuffer(variables))

        def constraint(kind: str) -> dict[str, object]:
            return {
                "type": kind,
                "fun": lambda y: evaluate(y.tobytes())[kind].values,
                "jac": lambda y: evaluate(y.tobytes())[kind].slopes,
            }

        # Distances to obstacles have kinks, among which further steps gain little.
        usual_steps = STEPS // 2 if self.problem.brief.has_obstacles else STEPS
        start = np.append(np.zeros(len(self.basis)), bound)
        kinds = [kind for kind in ("ineq", "eq") if len(evaluate(start.tobytes())[kind].values)]
        result = minimize(
            lambda y: evaluate(y.tobytes())["cost"].values[0],
            start,
            jac=lambda y: evaluate(y.tobytes())["cost"].slopes[0],
            method="SLSQP",
            constraints=[constraint(kind) for kind in kinds],
            options={"maxiter": steps or usual_steps, "ftol": precision},
        )
        return self._moved(result.x)

    def _moved(self, variables: Reals) -> Designs:
        free = self.problem.free
        step = self.basis @ variables[:-1]
        return self.design.unpacked(free, self.design.packed(free) + step[:, None])

    def _evaluate(self, variables: Reals) -> dict[str, _Rows]:
        """The cost, the rows that must not be negative, and those that must be zero."""
        problem = self.problem
        figures = problem.figures(self._moved(variables).with_slopes(problem.free))
        goal = self.goal(figures)
        bound = Dual(variables[-1:, None], np.zeros((len(self.basis), 1, 1)))
        no_rows = bound[:0]

        cost = bound * 0 if goal.capped is None else bound
        if goal.cost is not None:
            cost = cost + goal.cost
        below_bound = no_rows if goal.capped is None else bound - goal.capped
        kept = margins(problem, figures, self.demands).values()
        positive = stack([below_bound, *kept, *figures.order, *goal.positive])
        zero = stack([no_rows, *equalities(problem, figures), *goal.zero])
        return {
            "cost": self._rows(cost, with_bound=0 if goal.capped is None else 1),
            "ineq": self._rows(positive, with_bound=len(below_bound)),
            "eq": self._rows(zero, with_bound=0),
        }

    def _rows(self, rows: Dual, with_bound: int) -> _Rows:
        """The first `with_bound` rows hold the bound."""
        by_step = np.nan_to_num(rows.full_slope[..., 0].T) @ self.basis
        by_bound = np.arange(len(rows)) < with_bound
        return _Rows(np.nan_to_num(rows.value[:, 0]), np.column_stack([by_step, by_bound]))
