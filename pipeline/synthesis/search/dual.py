"""Exact derivatives by forward differentiation, over arrays.

A Value is an array of shape (rows, designs), real or complex, or a Dual: such an array with its
slope with respect to each free parameter. Code written for Values gives plain results for plain
arrays.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

Value = Any
TINY = 1e-300
LEAST_SINE = 1e-3


class Dual:
    """`slope` has the shape (free parameters, rows, designs), or one that broadcasts to it.

    It may stop short of the last parameters, if they do not matter. Sums and `stack` fill those in.
    """

    __slots__ = ("slope", "value")
    __array_ufunc__ = None  # so that array * Dual comes here

    def __init__(self, value: np.ndarray, slope: np.ndarray) -> None:
        self.value = value
        self.slope = slope

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, rows: Any) -> "Dual":
        return Dual(self.value[rows], self.full_slope[:, rows])

    @property
    def full_slope(self) -> np.ndarray:
        if self.slope.shape[1:] == self.value.shape:
            return self.slope
        return np.broadcast_to(self.slope, (len(self.slope), *self.value.shape))

    @property
    def real(self) -> "Dual":
        return Dual(self.value.real, self.slope.real)

    @property
    def imag(self) -> "Dual":
        return Dual(self.value.imag, self.slope.imag)

    def conjugate(self) -> "Dual":
        return Dual(self.value.conjugate(), self.slope.conjugate())

    def __neg__(self) -> "Dual":
        return Dual(-self.value, -self.slope)

    def __abs__(self) -> "Dual":
        size = np.abs(self.value)
        return Dual(size, (self.slope * (self.value.conjugate() / (size + TINY))).real)

    def __add__(self, other: Value) -> "Dual":
        if isinstance(other, Dual):
            return Dual(self.value + other.value, np.add(*_alike(self.slope, other.slope)))
        return Dual(self.value + other, self.slope)

    def __sub__(self, other: Value) -> "Dual":
        if isinstance(other, Dual):
            return Dual(self.value - other.value, np.subtract(*_alike(self.slope, other.slope)))
        return Dual(self.value - other, self.slope)

    def __rsub__(self, other: Value) -> "Dual":
        return Dual(other - self.value, -self.slope)

    def __mul__(self, other: Value) -> "Dual":
        if isinstance(other, Dual):
            slope = self.slope * other.value + other.slope * self.value
            return Dual(self.value * other.value, slope)
        return Dual(self.value * other, self.slope * other)

    def __truediv__(self, other: Value) -> "Dual":
        return self * (1 / other)

    def __rtruediv__(self, other: Value) -> "Dual":
        quotient = other / self.value
        return Dual(quotient, self.slope * (-quotient / self.value))

    __radd__ = __add__
    __rmul__ = __mul__


def _alike(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two slopes, the shorter filled up with zeros."""
    missing = len(first) - len(second)
    if missing > 0:
        second = np.concatenate([second, np.zeros((missing, *second.shape[1:]))])
    elif missing < 0:
        first = np.concatenate([first, np.zeros((-missing, *first.shape[1:]))])
    return first, second


def plain(x: Value) -> np.ndarray:
    """The value without its slopes."""
    return x.value if isinstance(x, Dual) else x


def _lift(
    function: Callable[[Any], Any], derivative: Callable[[Any, Any], Any]
) -> Callable[[Value], Value]:
    """A function y(x) of arrays as one of Values. `derivative` is given both x and y."""

    def lifted(x: Value) -> Value:
        y = function(plain(x))
        if isinstance(x, Dual):
            return Dual(y, x.slope * derivative(x.value, y))
        return y

    return lifted


def _cis(x: Any) -> Any:
    y = np.empty(np.shape(x), complex)
    y.real = np.cos(x)
    y.imag = np.sin(x)
    return y


def _sine(cosine: Any) -> Any:
    return np.sqrt(np.maximum(1 - cosine * cosine, LEAST_SINE**2))


exp = _lift(np.exp, lambda x, y: y)
log = _lift(np.log, lambda x, y: 1 / x)
cis = _lift(_cis, lambda x, y: 1j * y)
# How far a value lies above zero.
excess = _lift(lambda x: np.maximum(x, 0), lambda x, y: x > 0)
# sin μ from cos μ. It stays finite past a dead point, so that a search can find its way back.
sine = _lift(_sine, lambda x, y: np.where(y > LEAST_SINE, -x / y, 0))


def angle(z: Value) -> Value:
    if isinstance(z, Dual):
        return Dual(np.angle(z.value), (z.slope * (1 / z.value)).imag)
    return np.angle(z)


def where(condition: np.ndarray, x: Value, y: Value) -> Value:
    return x * condition + y * ~condition


def stack(parts: Iterable[Value]) -> Value:
    """Join rows."""
    blocks = list(parts)
    value = np.concatenate([plain(block) for block in blocks])
    duals = [block for block in blocks if isinstance(block, Dual)]
    if not duals:
        return value
    slope = np.zeros((max(len(dual.slope) for dual in duals), *value.shape), value.dtype)
    row = 0
    for block in blocks:
        if isinstance(block, Dual):
            slope[: len(block.slope), row : row + len(block)] = block.slope
        row += len(block)
    return Dual(value, slope)


def folded(x: Mapping[str, Value], last: str) -> dict[str, Value]:
    """The parameters, with a single slope for all the rows of the last that is free.

    That saves most of the work where each row of a result depends on only one of those rows.
    """
    rows = x[last]
    width = len(rows.slope) - len(rows) + 1
    narrow = {
        name: Dual(value.value, value.slope[:width]) if isinstance(value, Dual) else value
        for name, value in x.items()
    }
    return narrow | {last: Dual(rows.value, np.eye(width)[-1, :, None, None])}


def unfolded(x: Dual, rows: range) -> Dual:
    """A result of `folded` parameters, with its last slope shared out among these rows."""
    place = len(x.slope) - 1
    slope = np.zeros((place + len(rows), *x.value.shape), x.slope.dtype)
    slope[:place] = x.slope[:place]
    slope[place + np.arange(len(rows)), rows] = x.full_slope[place, rows]
    return Dual(x.value, slope)


def pick(x: Value, rows: np.ndarray) -> Value:
    """Each design's own rows. `rows` has a column for each design."""
    columns = np.arange(rows.shape[1])
    if isinstance(x, Dual):
        return Dual(x.value[rows, columns], x.full_slope[:, rows, columns])
    return x[rows, columns]


def least(x: Value) -> Value:
    """Each design's least row."""
    return pick(x, plain(x).argmin(axis=0)[None])


def most(x: Value) -> Value:
    """Each design's greatest row."""
    return pick(x, plain(x).argmax(axis=0)[None])


def total(x: Value) -> Value:
    """The sum of each design's rows."""
    value = plain(x).sum(axis=0, keepdims=True)
    if isinstance(x, Dual):
        return Dual(value, x.full_slope.sum(axis=1, keepdims=True))
    return value
