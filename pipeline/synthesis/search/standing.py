"""Where a design stands among its rivals, and which of them are really different."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Reals
from pipeline.synthesis.search.demands import Demands, ample, bulk, equalities, margins
from pipeline.synthesis.search.dual import stack, variables
from pipeline.synthesis.search.problem import Designs, Figures, Problem

DIFFERENT = 0.2  # in a length's logarithm, or a pivot's place as a share of the linkage's size
TRULY_EXACT = 1e-4  # of what counts as exact
ORDER_SLACK = 1e-3


@dataclass(frozen=True, eq=False)
class Standing:
    """A breach is the worst shortfall against the stated limits, or against the aims; 0 where all are kept."""

    problem: Problem
    design: Designs
    breach: float
    aim_breach: float
    peak: float
    squares: float
    dislike: float
    signature: Reals
    binding: tuple[str, ...]

    @property
    def exact(self) -> bool:
        return self.peak <= self.problem.exact

    @property
    def truly_exact(self) -> bool:
        return self.peak <= self.problem.exact * TRULY_EXACT

    @property
    def too_far(self) -> bool:
        """It misses by more than `limits.error`."""
        return self.problem.allowed is not None and self.peak > self.problem.allowed

    @property
    def rank(self) -> tuple[float, ...]:
        """Lower is better."""
        if self.too_far:
            return self.breach, True, self.peak
        misses_aims, error = (
            self.aim_breach > 0,
            self.peak if self.problem.minimax else self.squares,
        )
        first = (
            (not self.truly_exact, not self.exact, misses_aims)
            if self.problem.exact_first
            else (misses_aims, not self.exact)
        )
        return self.breach, False, *first, 0.0 if self.truly_exact else error, self.dislike


def signatures(figures: Figures) -> Reals:
    sides = stack(side for loop in figures.shape.loops for side in loop)
    if figures.arm is None:
        return np.asarray(sides)
    points = stack([*figures.pivots, figures.arm]) / np.exp(sides.max(axis=0))
    return np.vstack([sides, points.real, points.imag])


def distinct(marks: Reals, order: np.ndarray, count: int, apart: float) -> list[int]:
    """The first `count` of `order` whose marks differ from those before."""
    kept: list[int] = []
    while len(order) and len(kept) < count:
        kept.append(int(order[0]))
        order = order[np.abs(marks[:, order] - marks[:, order[:1]]).max(axis=0) > apart]
    return kept


def standings(problem: Problem, designs: Designs, taste: float) -> list[Standing]:
    figures = problem.figures(variables(designs.x, None), designs.signs)
    common = [
        *(row + ORDER_SLACK for row in figures.order),
        *(2e-7 - abs(e) for e in equalities(problem, figures)),
    ]
    stated, aimed = (
        margins(problem, figures, d) for d in (Demands.limits(problem), Demands.aims(problem))
    )
    breach, aim_breach = (-stack([*rows.values(), *common]).min(axis=0) for rows in (stated, aimed))
    own = -stack(common).min(axis=0) if common else np.zeros(len(designs))
    breach, aim_breach = (np.where((b > 1.5e-5) | (own > 0), b, 0.0) for b in (breach, aim_breach))
    dislike = (figures.cosines**2).max(axis=0, initial=ample(taste)) + taste * (
        bulk(problem, figures) ** 2
    ).sum(axis=0)
    table = np.stack(
        [breach, aim_breach, figures.peaks.max(axis=0), (figures.misses**2).sum(axis=0), dislike]
    )
    marks, finite = (
        signatures(figures),
        np.isfinite(table).all(axis=0) & np.isfinite(designs.x).all(axis=0),
    )
    tight = {
        name: np.where(aim_breach > 0, rows.min(axis=0), aimed[name].min(axis=0)) < 5e-3
        for name, rows in stated.items()
    }
    return [
        Standing(
            problem,
            designs[k : k + 1],
            float(breach[k]),
            float(aim_breach[k]),
            float(table[2, k]),
            float(table[3, k]),
            float(dislike[k]),
            marks[:, k],
            tuple(name for name, binds in tight.items() if binds[k] and name != "reach"),
        )
        for k in np.flatnonzero(finite)
    ]


def best_distinct(found: list[Standing], count: int) -> list[Standing]:
    kept: list[Standing] = []
    for standing in sorted(found, key=lambda s: s.rank):
        rivals = (k.signature for k in kept if k.problem.layout == standing.problem.layout)
        if len(kept) < count and all(
            np.abs(standing.signature - rival).max() > DIFFERENT for rival in rivals
        ):
            kept.append(standing)
    return kept
