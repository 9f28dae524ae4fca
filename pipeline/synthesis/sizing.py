"""`[size]`: scaling a linkage whose shape is known, and refusing sizes that a method has no freedom for."""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np

from pipeline.spec.model import Spec

DEFAULT_LENGTH = 100.0  # mm, or 4 in
COMFORTABLE = 20.0  # mm: where the scale is free, no link is made shorter


def measure(key: str, lengths: Mapping[str, Any]) -> Any:
    """The length that a key of `[size]` names."""
    links = [length for name, length in lengths.items() if "offset" not in name]
    return (
        lengths[key]
        if key in lengths
        else reduce(np.minimum if key == "shortest" else np.maximum, links)
    )


def scale(spec: Spec, lengths: Mapping[str, Any], base: str = "ground") -> Any:
    """The factor that meets the first stated size, or else gives a handy size within `limits.length`."""
    for key, length in spec.size.stated.items():
        return length / measure(key, lengths)
    shortest, longest = measure("shortest", lengths), measure("longest", lengths)
    factor = np.maximum(
        (101.6 if spec.inch else DEFAULT_LENGTH) / lengths[base], COMFORTABLE / shortest
    )
    low, high = spec.limits.length or (0.0, np.inf)
    return np.minimum(np.maximum(factor, low / shortest), high / longest)


def allow_sizes(spec: Spec, count: int, fixed_by: str) -> None:
    """Refuse more than `count` stated sizes. `fixed_by` names the keys that settle the other lengths."""
    stated = [f"size.{key}" for key in spec.size.stated]
    if len(stated) > count:
        remedy = f"keep only {count} of the sizes" if count else "remove the [size] table"
        raise spec.error(
            " and ".join(stated), f"with {fixed_by} the task is over-determined", remedy
        )
