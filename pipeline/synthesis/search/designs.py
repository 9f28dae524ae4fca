"""Many designs at once: named parameters, each with a column for every design."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.arrays import Reals
from pipeline.synthesis.search.dual import Dual, Value, plain

Parameters = Mapping[str, Value]
NICHES_PER_GROUP = 1000


@dataclass(frozen=True, eq=False)
class Designs:
    """Each parameter in `x` has the shape (rows, designs), and nearly all have one row.

    The layout and the problem say what their names mean. A search keeps the best design of each
    `niche` before the second best of any.
    """

    x: Mapping[str, Reals]
    niche: np.ndarray | None = None

    @classmethod
    def of(cls, parameters: Parameters, niche: np.ndarray | None = None) -> "Designs":
        """From parameters that are each a number, a row or a block of rows."""
        blocks = {name: np.atleast_2d(value) for name, value in parameters.items()}
        (count,) = np.broadcast_shapes(*(block.shape[1:] for block in blocks.values()))
        x = {
            name: np.broadcast_to(block, (len(block), count)).astype(float)
            for name, block in blocks.items()
        }
        return cls(x, niche)

    def __len__(self) -> int:
        return int(next(iter(self.x.values())).shape[1])

    def __getitem__(self, columns: Any) -> "Designs":
        x = {name: rows[:, columns] for name, rows in self.x.items()}
        return Designs(x, None if self.niche is None else self.niche[columns])

    def number(self, name: str) -> float:
        """One parameter of the first design."""
        return float(self.x[name][0, 0])

    def changed(self, parameters: Parameters) -> "Designs":
        return Designs.of({**self.x, **parameters})

    def packed(self, names: Iterable[str]) -> Reals:
        """These parameters as one matrix, for linear algebra."""
        return np.concatenate([self.x[name] for name in names])

    def unpacked(self, names: Sequence[str], matrix: Reals) -> "Designs":
        """The same designs, with these parameters taken back from such a matrix."""
        return Designs({**self.x, **{name: matrix[rows] for name, rows in self._places(names)}})

    def with_slopes(self, names: Sequence[str]) -> Parameters:
        """The parameters, of which these carry slopes, in the order of their packed rows."""
        identity = np.eye(sum(len(self.x[name]) for name in names))[..., None]
        duals = {name: Dual(self.x[name], identity[:, rows]) for name, rows in self._places(names)}
        return {**self.x, **duals}

    def _places(self, names: Sequence[str]) -> Iterable[tuple[str, slice]]:
        row = 0
        for name in names:
            end = row + len(self.x[name])
            yield name, slice(row, end)
            row = end


def join(groups: Iterable[Designs]) -> Designs:
    """Each group keeps niches of its own."""
    parts = list(groups)
    niches = []
    for number, part in enumerate(parts):
        own = np.zeros(len(part), int) if part.niche is None else part.niche
        niches.append(NICHES_PER_GROUP * number + own)
    x = {name: np.hstack([part.x[name] for part in parts]) for name in parts[0].x}
    return Designs(x, np.concatenate(niches))


def without_slopes(x: Parameters) -> Parameters:
    return {name: plain(value) for name, value in x.items()}


def point(x: Parameters, name: str) -> Value:
    """The two parameters `name`_x and `name`_y as a point."""
    return x[f"{name}_x"] + x[f"{name}_y"] * 1j


def coordinates(name: str, place: Value) -> dict[str, Value]:
    """A point as the two parameters `name`_x and `name`_y."""
    return {f"{name}_x": place.real, f"{name}_y": place.imag}


def scaled(x: Parameters, factor: Reals) -> dict[str, Value]:
    """A layout's parameters for the same linkage, `factor` times as large.

    A length's name starts with "log_"; a place's ends in "_x", "_y" or "offset".
    """
    grown = dict(x)
    for name, value in x.items():
        if name.startswith("log_"):
            grown[name] = value + np.log(factor)
        elif name.endswith(("_x", "_y", "offset")):
            grown[name] = value * factor
    return grown
