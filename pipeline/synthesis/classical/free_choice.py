"""Spends a method's free choice on the best least transmission angle within the limits."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from pipeline.arrays import Reals
from pipeline.spec.model import Spec
from pipeline.synthesis.sizing import measure

INSIDE = 1 - 1e-9  # a choice that a limit binds stays just within it


def merit(spec: Spec, cosine: Reals, lengths: Mapping[str, Reals]) -> Reals:
    """Higher is better. `cosine` is the largest |cos μ| over the travel, and NaN where nothing works."""
    shortest, longest = measure("shortest", lengths), measure("longest", lengths)
    low, high = spec.limits.length or (0.0, np.inf)
    outside = np.maximum(np.maximum(low / shortest, longest / high) - INSIDE, 0)
    beyond = np.maximum(longest / shortest / spec.limits.link_ratio_aim - INSIDE, 0)
    poor = np.maximum(cosine - np.cos(max(spec.limits.transmission or 0, np.radians(2))), 0)
    hard = outside + poor + (beyond if spec.limits.link_ratio else 0)
    return np.nan_to_num(
        -cosine - np.log1p(beyond) - 2 * (beyond > 0) - 100 * (hard + (hard > 0)), nan=-np.inf
    )


def best_choice(
    score: Callable[..., Reals], ranges: Sequence[tuple[float, float]]
) -> tuple[float, ...] | None:
    """Scan a grid of the choices, then close in on its best point."""
    box, count, best = np.array(ranges, float), (721 if len(ranges) == 1 else 73), None
    for _ in range(12):
        axes = (np.linspace(low, high, count if high > low else 1) for low, high in box)
        grid = [axis.ravel() for axis in np.meshgrid(*axes)]
        with np.errstate(all="ignore"):
            scores = score(*grid)
        if not np.isfinite(scores.max()):
            break
        best = tuple(float(axis[scores.argmax()]) for axis in grid)
        reach = 2 * (box[:, 1] - box[:, 0]) / (count - 1)
        box, count = np.array([best - reach, best + reach]).T, 21
    return best
