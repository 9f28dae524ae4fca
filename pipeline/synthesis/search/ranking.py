"""Designs scored and ranked against their rivals, and which of them are really different."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Reals
from pipeline.synthesis.search.demands import Demands, equalities, log_reach, margins
from pipeline.synthesis.search.designs import Designs
from pipeline.synthesis.search.dual import stack
from pipeline.synthesis.search.problem import Figures, Problem
from pipeline.synthesis.search.taste import dislike

DIFFERENT = 0.2  # in a length's logarithm, or a pivot's place as a share of the linkage's size
TRULY_EXACT = 1e-4  # of what counts as exact
EXACT_CREDIT = 0.97  # on its error as built, so that an exact design beats its near twins
ORDER_SLACK = 1e-3
SIZE_SLACK = 2e-7
MARGIN_SLACK = 1.5e-5  # less than the pad that each margin holds
TIGHT = 5e-3  # a margin this small holds the design back


@dataclass(frozen=True, eq=False, kw_only=True)
class Scored:
    """One design with its scores. A breach is the sum of the shortfalls, and 0 if none."""

    problem: Problem
    design: Designs
    breach: float  # of the stated limits
    aim_breach: float  # of those and the aims
    peak: float  # the largest structural error
    worst: float  # the same, or the error as built where that is the objective
    size: float  # the linkage's reach, in the problem's unit
    squares: float  # the sum of the squared misses
    dislike: float
    signature: Reals  # what tells it from other designs
    binding: tuple[str, ...]  # the margins that hold it back

    @property
    def exact(self) -> bool:
        return self.peak <= self.problem.exact

    @property
    def truly_exact(self) -> bool:
        return self.peak <= self.problem.exact * TRULY_EXACT

    @property
    def nearly_exact(self) -> bool:
        """Near enough to be worth making exact. As built, that is a miss that slop would hide."""
        return self.peak < max(100 * self.problem.exact, 1e-3, self.worst - self.peak)

    @property
    def too_far(self) -> bool:
        """It misses by more than `limits.error`."""
        return self.problem.allowed is not None and self.worst > self.problem.allowed

    @property
    def error(self) -> float:
        """What a design is to have least of."""
        if self.problem.brief.slop:
            return self.worst * (EXACT_CREDIT if self.exact else 1.0)
        if self.truly_exact:
            return 0.0
        return self.peak if self.problem.minimax else self.squares**0.5

    @property
    def faults(self) -> tuple[bool, ...]:
        """What puts it behind, whatever its error. The gravest is first."""
        problem = self.problem
        misses_aims = self.aim_breach > 0
        if problem.brief.slop and not problem.stays_exact:
            return (misses_aims and not (problem.exact_first and self.exact),)
        if problem.exact_first:
            return not self.truly_exact, not self.exact, misses_aims
        return misses_aims, not self.exact

    @property
    def rank(self) -> tuple[float, ...]:
        """Lower is better."""
        if self.too_far:
            return self.breach, self.too_far, self.worst
        return self.breach, self.too_far, *self.faults, self.error, self.dislike


def score(problem: Problem, designs: Designs, taste: float) -> list[Scored]:
    """Designs that have no finite scores are left out."""
    figures = problem.figures(designs.x)
    stated = margins(problem, figures, Demands.limits(problem))
    aimed = margins(problem, figures, Demands.aims(problem))
    task_rows = [row + ORDER_SLACK for row in figures.order]
    task_rows += [SIZE_SLACK - abs(row) for row in equalities(problem, figures)]
    scores = {
        "breach": _breach(stated.values(), task_rows),
        "aim_breach": _breach(aimed.values(), task_rows),
        "peak": figures.peaks.max(axis=0),
        "worst": figures.errors.max(axis=0),
        "size": np.exp(log_reach(figures)[0]),
        "squares": (figures.misses**2).sum(axis=0),
        "dislike": dislike(problem, figures, taste),
    }
    finite = np.isfinite([*scores.values(), *designs.packed(designs.x)]).all(axis=0)
    marks = signatures(figures)

    misses_aims = scores["aim_breach"] > 0
    tight = {
        name: np.where(misses_aims, stated[name].min(axis=0), aimed[name].min(axis=0)) < TIGHT
        for name in stated
    }
    return [
        Scored(
            problem=problem,
            design=designs[k : k + 1],
            signature=marks[:, k],
            binding=tuple(name for name, binds in tight.items() if binds[k]),
            **{name: float(values[k]) for name, values in scores.items()},
        )
        for k in np.flatnonzero(finite)
    ]


def _breach(margin_rows: Iterable[Reals], task_rows: list[Reals]) -> Reals:
    """Each design's shortfalls together. The task's own rows have their slack in them already."""
    shortfalls = np.maximum(-stack([*margin_rows, *task_rows]), 0)
    counts = shortfalls.max(axis=0) > MARGIN_SLACK
    if task_rows:
        counts |= stack(task_rows).min(axis=0) < 0
    return np.where(counts, shortfalls.sum(axis=0), 0.0)


def signatures(figures: Figures) -> Reals:
    """A column for each design: its lengths, and where it has a tracer, its pivots and its arm."""
    sides = figures.shape.sides
    if figures.arm is None:
        return np.asarray(sides)
    points = stack([*figures.travel.pivots, figures.arm]) / np.exp(sides.max(axis=0))
    return np.vstack([sides, points.real, points.imag])


def distinct(marks: Reals, order: np.ndarray, count: int, apart: float) -> list[int]:
    """The first `count` columns in `order` whose signatures differ from those before."""
    kept: list[int] = []
    while len(order) and len(kept) < count:
        kept.append(int(order[0]))
        differences = np.abs(marks[:, order] - marks[:, order[:1]]).max(axis=0)
        order = order[differences > apart]
    return kept


def best_distinct(found: Iterable[Scored], count: int) -> list[Scored]:
    """The best that are really different, best first."""
    kept: list[Scored] = []
    for scored in sorted(found, key=lambda scored: scored.rank):
        if len(kept) < count and all(_differ(scored, rival) for rival in kept):
            kept.append(scored)
    return kept


def _differ(first: Scored, second: Scored) -> bool:
    if first.problem.layout != second.problem.layout:
        return True
    return bool(np.abs(first.signature - second.signature).max() > DIFFERENT)
