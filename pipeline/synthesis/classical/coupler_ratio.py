"""Settles k, the ratio of coupler to crank in limit_positions.py: by a stated size, or freely."""

from collections.abc import Callable, Mapping
from math import log
from typing import Any

import numpy as np

from pipeline.arrays import Reals
from pipeline.spec.model import Spec
from pipeline.synthesis.classical.free_choice import Members, choices
from pipeline.synthesis.classical.limit_positions import LimitPositions
from pipeline.synthesis.sizing import measure

RATIOS = (log(1e-3), log(1e3))  # of log(k - 1)
SCANNED_RATIOS = 2001
BISECTIONS = 45
AGREE = 1e-4  # the relative miss within which a stated size only repeats what the task gives

Lengths = Callable[[Any], Mapping[str, Any]]  # in mm, for a value of k


def free_ratios(spec: Spec, limits: LimitPositions, lengths: Lengths) -> list[float]:
    """The values of k to offer, as free_choice.py orders them."""

    def family(choice: Any) -> Members:
        k = 1 + np.exp(choice)
        return Members(limits.cosine(k), lengths(k))

    return [1 + float(np.exp(choice)) for (choice,) in choices(spec, family, [RATIOS])]


def sized_ratios(spec: Spec, limits: LimitPositions, lengths: Lengths) -> list[float] | None:
    """Each k that gives the stated sizes, or those to offer where the sizes leave it free.

    None where the sizes contradict each other or the travel, as opposed to being out of reach.
    """
    stated = spec.size.stated
    grid = np.array([1, *(1 + np.exp(np.linspace(*RATIOS, SCANNED_RATIOS)))])

    def miss(key: str, k: Any) -> Reals:
        error = measure(key, lengths(k)) - stated[key]
        return np.broadcast_to(error / (stated[key] or limits.chord), np.shape(k))

    binding = [key for key in stated if np.abs(miss(key, grid)).max() > AGREE]
    if not binding:
        return free_ratios(spec, limits, lengths)
    first = binding[0]
    found = roots(lambda k: miss(first, k), grid)
    agreed = [k for k in found if all(abs(miss(key, k)) <= AGREE for key in binding)]
    same_for_every_k = np.ptp(miss(first, grid)) < 1e-9
    if not agreed and (len(binding) > 1 or same_for_every_k):
        return None
    working = [k for k in agreed if np.isfinite(limits.cosine(k))]
    return sorted(working, key=lambda k: float(limits.cosine(k)))


def roots(function: Callable[[Reals], Reals], grid: Reals) -> list[float]:
    """Where a function changes sign between two points of a grid, by bisection."""
    signs = np.sign(function(grid).round(12))
    changes = (signs[:-1] != signs[1:]) & (signs[1:] != 0)
    before = np.flatnonzero(changes & np.isfinite(signs[:-1] + signs[1:]))
    low = grid[before]
    high = grid[before + 1]
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        root_is_above = np.sign(function(middle)) == signs[before]
        low = np.where(root_is_above, middle, low)
        high = np.where(root_is_above, high, middle)
    return [float(root) for root in low]
