"""Differential evolution of a pair of eyes, each within its polygon.

Each pair is challenged by a third pair moved by a part of the difference between two others. The
steps so shrink as the pairs gather, and follow the narrow ridges of a least peak.
"""

from collections.abc import Callable

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.spec.model import Polygon
from pipeline.synthesis.search.regions import scatter

SCATTERED = 2000
POPULATION = 80
GENERATIONS = 110
STEP = (0.4, 0.9)  # of the difference
APART = 0.1  # of a polygon's diagonal: pairs nearer than this at both eyes are one design


def distinct_best(
    cost: Callable[[Points], Reals],
    regions: tuple[Polygon, Polygon],
    favourites: tuple[list[complex], list[complex]],
    count: int,
    seed: int,
) -> Points:
    """Up to `count` pairs as rows, cheapest first. `favourites` are places to try for each eye."""
    random = np.random.default_rng(seed)
    low = np.array([complex(min(np.real(region)), min(np.imag(region))) for region in regions])
    high = np.array([complex(max(np.real(region)), max(np.imag(region))) for region in regions])
    tried = [_first_pairs(regions, favourites, random)]
    costs = [cost(tried[0])]

    fittest = np.argsort(costs[0], kind="stable")[:POPULATION]
    pairs = tried[0][fittest]
    pair_costs = costs[0][fittest]
    for _ in range(GENERATIONS):
        base, head, tail = (random.permutation(pairs) for _ in range(3))
        moved = base + random.uniform(*STEP, (POPULATION, 1)) * (head - tail)
        trial = moved.real.clip(low.real, high.real) + 1j * moved.imag.clip(low.imag, high.imag)
        trial_costs = cost(trial)
        better = trial_costs < pair_costs
        pairs[better] = trial[better]
        pair_costs[better] = trial_costs[better]
        tried.append(trial)
        costs.append(trial_costs)

    cheapest_first = np.concatenate(tried)[np.argsort(np.concatenate(costs), kind="stable")]
    return _distinct(cheapest_first, APART * np.abs(high - low), count)


def _first_pairs(
    regions: tuple[Polygon, Polygon],
    favourites: tuple[list[complex], list[complex]],
    random: np.random.Generator,
) -> Points:
    """Scattered over the polygons, with a quarter of each eye's places on its favourites."""
    columns = []
    for region, places in zip(regions, favourites, strict=True):
        column = scatter(region, SCATTERED, random)
        column[: SCATTERED // 4] = random.choice([*region, *places], SCATTERED // 4)
        columns.append(random.permutation(column))
    return np.column_stack(columns)


def _distinct(pairs: Points, apart: Reals, count: int) -> Points:
    kept: list[Points] = []
    while len(pairs) and len(kept) < count:
        kept.append(pairs[0])
        pairs = pairs[(np.abs(pairs - pairs[0]) > apart).any(axis=1)]
    return np.array(kept)
