"""Differential evolution of a pair of eyes, each within its polygon.

Each pair is challenged by a third pair moved by a part of the difference between two others. The
steps so shrink as the pairs gather, and follow the narrow ridges of a least peak.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.spec.model import Polygon
from pipeline.synthesis.search.regions import region

STEP = (0.4, 0.9)  # of the difference
APART = 0.1  # of a polygon's diagonal: pairs nearer than this at both eyes are one design
REACHES = np.geomspace(0.5, 0.02, 20)  # of that distance, in each round of improving the others
NEIGHBOURS = 25


@dataclass(frozen=True)
class Budget:
    """How many pairs are scattered, how many of them evolve, for how long, and how many result."""

    scattered: int
    population: int
    generations: int
    results: int


THOROUGH = Budget(scattered=2000, population=80, generations=110, results=6)
BRIEF = Budget(scattered=600, population=40, generations=40, results=1)


class _Trials:
    """Every pair that has been tried, with its cost."""

    def __init__(self, cost: Callable[[Points], Reals], regions: tuple[Polygon, Polygon]) -> None:
        self._cost = cost
        self._pairs: list[Points] = []
        self._costs: list[Reals] = []
        self._low = np.array([complex(min(np.real(r)), min(np.imag(r))) for r in regions])
        self._high = np.array([complex(max(np.real(r)), max(np.imag(r))) for r in regions])
        self.apart = APART * np.abs(self._high - self._low)

    def boxed(self, pairs: Points) -> Points:
        """Moved into the boxes around the polygons, on whose sides the best eyes often lie."""
        x = pairs.real.clip(self._low.real, self._high.real)
        y = pairs.imag.clip(self._low.imag, self._high.imag)
        return x + 1j * y

    def cost(self, pairs: Points) -> Reals:
        self._pairs.append(pairs)
        self._costs.append(self._cost(pairs))
        return self._costs[-1]

    def distinct(self, count: int) -> Points:
        """The cheapest pair, then the cheapest that lies apart from that one, and so on."""
        left = np.concatenate(self._pairs)[np.argsort(np.concatenate(self._costs), kind="stable")]
        kept: list[Points] = []
        while len(left) and len(kept) < count:
            kept.append(left[0])
            left = left[(np.abs(left - left[0]) > self.apart).any(axis=1)]
        return np.array(kept)


def distinct_best(
    cost: Callable[[Points], Reals],
    regions: tuple[Polygon, Polygon],
    favourites: tuple[list[complex], list[complex]],
    budget: Budget,
    seed: int,
) -> Points:
    """Pairs as rows, cheapest first. `favourites` are places to try for each eye."""
    random = np.random.default_rng(seed)
    trials = _Trials(cost, regions)
    scattered = _first_pairs(regions, favourites, budget.scattered, random)
    _evolve(trials, scattered, budget, random)
    if budget.results == 1:
        return trials.distinct(1)

    # The pairs have gathered on the best design, so the others are improved where they lie.
    for reach in REACHES:
        around = np.repeat(trials.distinct(budget.results), NEIGHBOURS, axis=0)
        steps = random.normal(size=around.shape) + 1j * random.normal(size=around.shape)
        trials.cost(trials.boxed(around + reach * trials.apart * steps))
    return trials.distinct(budget.results)


def _evolve(
    trials: _Trials, scattered: Points, budget: Budget, random: np.random.Generator
) -> None:
    scattered_costs = trials.cost(scattered)
    fittest = np.argsort(scattered_costs, kind="stable")[: budget.population]
    pairs = scattered[fittest]
    costs = scattered_costs[fittest]
    for _ in range(budget.generations):
        base, head, tail = (random.permutation(pairs) for _ in range(3))
        challengers = trials.boxed(
            base + random.uniform(*STEP, (budget.population, 1)) * (head - tail)
        )
        challenger_costs = trials.cost(challengers)
        better = challenger_costs < costs
        pairs[better] = challengers[better]
        costs[better] = challenger_costs[better]


def _first_pairs(
    regions: tuple[Polygon, Polygon],
    favourites: tuple[list[complex], list[complex]],
    count: int,
    random: np.random.Generator,
) -> Points:
    """Scattered over the polygons, with a quarter of each eye's places on its favourites."""
    columns = []
    for polygon, places in zip(regions, favourites, strict=True):
        column = region((polygon,)).scatter(count, random)
        column[: count // 4] = random.choice([*polygon, *places], count // 4)
        columns.append(random.permutation(column))
    return np.column_stack(columns)
