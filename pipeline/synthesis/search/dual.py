"""Exact derivatives by forward differentiation, over arrays.

A Value is an array of shape (rows, designs), real or complex, or a Dual: such an array with its slope with
respect to each free parameter. Code written for Values gives plain results for plain arrays.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

Value = Any
TINY = 1e-300


class Dual:
    __slots__ = ("slope", "value")
    __array_ufunc__ = None  # so that array * Dual comes here

    def __init__(self, value: np.ndarray, slope: np.ndarray) -> None:
        self.value, self.slope = value, slope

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
            return Dual(self.value + other.value, self.slope + other.slope)
        return Dual(self.value + other, self.slope)

    def __sub__(self, other: Value) -> "Dual":
        if isinstance(other, Dual):
            return Dual(self.value - other.value, self.slope - other.slope)
        return Dual(self.value - other, self.slope)

    def __rsub__(self, other: Value) -> "Dual":
        return Dual(other - self.value, -self.slope)

    def __mul__(self, other: Value) -> "Dual":
        if isinstance(other, Dual):
            return Dual(
                self.value * other.value, self.slope * other.value + other.slope * self.value
            )
        return Dual(self.value * other, self.slope * other)

    def __truediv__(self, other: Value) -> "Dual":
        return self * (1 / other)

    def __rtruediv__(self, other: Value) -> "Dual":
        quotient = other / self.value
        return Dual(quotient, self.slope * (-quotient / self.value))

    __radd__ = __add__
    __rmul__ = __mul__


def plain(x: Value) -> np.ndarray:
    return x.value if isinstance(x, Dual) else x


def _lift(
    function: Callable[[Any], Any], derivative: Callable[[Any, Any], Any]
) -> Callable[[Value], Value]:
    def lifted(x: Value) -> Value:
        y = function(plain(x))
        return Dual(y, x.slope * derivative(x.value, y)) if isinstance(x, Dual) else y

    return lifted


def _cis(x: Any) -> Any:
    y = np.empty(np.shape(x), complex)
    y.real, y.imag = np.cos(x), np.sin(x)
    return y


exp = _lift(np.exp, lambda x, y: y)
log = _lift(np.log, lambda x, y: 1 / x)
cis = _lift(_cis, lambda x, y: 1j * y)
sqrt = _lift(np.sqrt, lambda x, y: 0.5 / y)
excess = _lift(lambda x: np.maximum(x, 0), lambda x, y: x > 0)
# sin μ from cos μ. It stays finite past a dead point, so that a search can find its way back.
sine = _lift(
    lambda x: np.sqrt(np.maximum(1 - x * x, 1e-6)), lambda x, y: np.where(y > 1e-3, -x / y, 0)
)


def angle(z: Value) -> Value:
    return (
        Dual(np.angle(z.value), (z.slope * (1 / z.value)).imag)
        if isinstance(z, Dual)
        else np.angle(z)
    )


def where(condition: np.ndarray, x: Value, y: Value) -> Value:
    return x * condition + y * ~condition


def stack(parts: Iterable[Value]) -> Value:
    """Join rows."""
    blocks = list(parts)
    value = np.concatenate([plain(block) for block in blocks])
    first = next((block for block in blocks if isinstance(block, Dual)), None)
    if first is None:
        return value
    slope, row = np.zeros((len(first.slope), *value.shape), value.dtype), 0
    for block in blocks:
        if isinstance(block, Dual):
            slope[:, row : row + len(block)] = block.slope
        row += len(block)
    return Dual(value, slope)


def pick(x: Value, rows: np.ndarray) -> Value:
    """Each design's own rows."""
    columns = np.arange(rows.shape[1])
    return (
        Dual(x.value[rows, columns], x.full_slope[:, rows, columns])
        if isinstance(x, Dual)
        else x[rows, columns]
    )


def least(x: Value) -> Value:
    return pick(x, plain(x).argmin(axis=0)[None])


def most(x: Value) -> Value:
    return pick(x, plain(x).argmax(axis=0)[None])


def total(x: Value) -> Value:
    value = plain(x).sum(axis=0, keepdims=True)
    return Dual(value, x.full_slope.sum(axis=1, keepdims=True)) if isinstance(x, Dual) else value


def variables(x: np.ndarray, free: np.ndarray | None) -> list[Value]:
    """Each parameter as a row. Those marked `free` carry slopes."""
    rows: list[Value] = list(x[:, None])
    if free is not None:
        unit = np.eye(int(free.sum()))[:, :, None, None]
        for slot, index in enumerate(np.flatnonzero(free)):
            rows[index] = Dual(rows[index], unit[slot])
    return rows
