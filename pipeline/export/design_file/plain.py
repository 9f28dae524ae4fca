"""Values reduced to JSON's own types."""

from collections.abc import Mapping
from math import isfinite
from typing import Any

import numpy as np

Document = dict[str, Any]


def plain(value: Any) -> Any:
    """A point becomes [x, y], and a number that is not finite becomes null."""
    if isinstance(value, float):
        return float(value) + 0.0 if isfinite(value) else None  # adding 0.0 unsigns a zero
    if isinstance(value, Mapping):
        return {key: plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(inner) for inner in value]
    if isinstance(value, complex):
        return plain([value.real, value.imag])
    if isinstance(value, np.generic):
        return value.item()
    return value


def scaled(ends: tuple[float, float] | None, scale: float) -> list[float] | None:
    """A range in another unit."""
    if ends is None:
        return None
    return [end * scale for end in ends]
