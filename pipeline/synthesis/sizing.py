"""`[size]`: scaling a linkage of known shape, and refusing sizes that a method has no room for.

Lengths are in mm. Each may be an array, with a value for each of many linkages.
"""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np

from pipeline.spec.model import Size, Spec

DEFAULT_LENGTH = 100.0  # mm
DEFAULT_INCH_LENGTH = 4 * 25.4
COMFORTABLE = 20.0  # mm: where the scale is free, no link is made shorter


def measure(key: str, lengths: Mapping[str, Any]) -> Any:
    """The length that a key of `[size]` names. An offset is neither shortest nor longest."""
    if key in lengths:
        return lengths[key]
    links = [length for name, length in lengths.items() if "offset" not in name]
    return reduce(np.minimum if key == "shortest" else np.maximum, links)


def scale(spec: Spec, lengths: Mapping[str, Any], base: str = "ground") -> Any:
    """The factor that meets the first stated size.

    With none, it gives the link `base` a handy length, within `limits.length`.
    """
    if spec.size.stated:
        key, length = next(iter(spec.size.stated.items()))
        return length / measure(key, lengths)
    shortest = measure("shortest", lengths)
    longest = measure("longest", lengths)
    handy = DEFAULT_INCH_LENGTH if spec.inch else DEFAULT_LENGTH
    factor = np.maximum(handy / lengths[base], COMFORTABLE / shortest)
    low, high = spec.limits.length or (0.0, np.inf)
    return np.minimum(np.maximum(factor, low / shortest), high / longest)


def stated_keys(size: Size) -> str:
    """The stated sizes as a message names them: "size.ground and size.input"."""
    return " and ".join(f"size.{key}" for key in size.stated)


def allow_sizes(spec: Spec, count: int, fixed_by: str) -> None:
    """Refuse more than `count` stated sizes. `fixed_by` says what settles the other lengths."""
    if len(spec.size.stated) <= count:
        return
    cause = f"with {fixed_by} the task is over-determined"
    remedy = f"keep only {count} of the sizes" if count else "remove the [size] table"
    raise spec.error(stated_keys(spec.size), cause, remedy)
