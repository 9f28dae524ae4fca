"""Quantities that carry their derivatives with respect to the input, and a bound between samples.

A Jet holds f, f' and f'' at the middle of each interval of the input, and a bound on |f'''| that
holds throughout the interval. Arithmetic on jets follows the product and chain rules, so geometry
written for arrays gives exact rates too. By Taylor's theorem it also gives the most that f and its
rates can be anywhere in the interval. Where no bound can be given, as at a dead point, the bound is
infinite or NaN.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.dyads import Value

ROUNDING = 1e-12  # of cos μ: a dyad this far past straight is straight

# Dead points give infinities and NaN by design.
quietly = partial(np.errstate, invalid="ignore", divide="ignore", over="ignore")


@dataclass(frozen=True, slots=True)
class Derivatives:
    """A function and its first three derivatives, or bounds on their sizes."""

    value: Value
    first: Value
    second: Value
    third: Value = 0.0


@dataclass(eq=False)
class Jet:
    """`third` bounds |f'''| within `half` of each middle, on either side."""

    value: Value
    first: Value
    second: Value
    third: Value
    half: Value

    __array_ufunc__ = None  # so that array * Jet comes here

    @cached_property
    def most(self) -> Derivatives:
        """The largest size of f and of each derivative, anywhere in each interval."""
        second = np.abs(self.second)
        second_change = self.third * self.half
        first_change = (second + second_change / 2) * self.half
        return Derivatives(
            value=np.abs(self.value) + self.spread,
            first=np.abs(self.first) + first_change,
            second=second + second_change,
            third=self.third,
        )

    @cached_property
    def spread(self) -> Reals:
        """How far f can be from its value at the middle."""
        bend = np.abs(self.second) / 2 + self.third * (self.half / 6)
        return np.asarray((np.abs(self.first) + bend * self.half) * self.half)

    @property
    def real(self) -> "Jet":
        return self._each(np.real)

    @property
    def imag(self) -> "Jet":
        return self._each(np.imag)

    def conjugate(self) -> "Jet":
        return self._each(np.conjugate)

    def __neg__(self) -> "Jet":
        return self._each(np.negative)

    def _each(self, operation: Callable[[Value], Value]) -> "Jet":
        """Apply a linear operation that makes nothing larger."""
        return Jet(
            operation(self.value),
            operation(self.first),
            operation(self.second),
            self.third,
            self.half,
        )

    def __getitem__(self, index: Value) -> "Jet":
        half = np.broadcast_to(self.half, self.value.shape)
        parts = (self.value, self.first, self.second, self.third, half)
        return Jet(*(part[index] for part in parts))

    def __add__(self, other: Value) -> "Jet":
        if not isinstance(other, Jet):
            return Jet(self.value + other, self.first, self.second, self.third, self.half)
        return Jet(
            self.value + other.value,
            self.first + other.first,
            self.second + other.second,
            self.third + other.third,
            self.half,
        )

    def __sub__(self, other: Value) -> "Jet":
        return self.__add__(-other)

    def __rsub__(self, other: Value) -> "Jet":
        return (-self).__add__(other)

    def __mul__(self, other: Value) -> "Jet":
        if not isinstance(other, Jet):
            return Jet(
                self.value * other,
                self.first * other,
                self.second * other,
                self.third * abs(other),
                self.half,
            )
        f = self.most
        g = other.most
        return Jet(
            self.value * other.value,
            self.first * other.value + self.value * other.first,
            self.second * other.value + 2 * self.first * other.first + self.value * other.second,
            f.third * g.value + 3 * (f.second * g.first + f.first * g.second) + f.value * g.third,
            self.half,
        )

    def __truediv__(self, other: Value) -> "Jet":
        return self.__mul__(1 / other)

    def __rtruediv__(self, other: Value) -> "Jet":
        inverse = 1 / self.value
        largest = 1 / self.least_size()
        reciprocal = self.through(
            Derivatives(inverse, -inverse * inverse, 2 * inverse * inverse * inverse),
            Derivatives(largest, largest**2, 2 * largest**3, 6 * largest**4),
        )
        return reciprocal.__mul__(other)

    def __abs__(self) -> "Jet":
        return (self * self.conjugate()).real.sqrt()

    __radd__ = __add__
    __rmul__ = __mul__

    def least_size(self) -> Reals:
        """The least that |f| can be, anywhere in each interval."""
        return np.asarray(np.maximum(np.abs(self.value) - self.spread, 0))

    def sqrt(self) -> "Jet":
        root = _root(self.value)
        least = np.sqrt(self.least_size())
        return self.through(
            Derivatives(root, 0.5 / root, -0.25 / root**3),
            Derivatives(np.inf, 0.5 / least, 0.25 / least**3, 0.375 / least**5),
        )

    def through(self, outer: Derivatives, limit: Derivatives) -> "Jet":
        """g(f), from g's derivatives at the middle and their largest sizes over f's range."""
        f = self.most
        return Jet(
            outer.value,
            outer.first * self.first,
            outer.first * self.second + outer.second * self.first**2,
            limit.first * f.third
            + (3 * limit.second * f.second + limit.third * f.first**2) * f.first,
            self.half,
        )


def variable(middles: Reals, half: Reals | float) -> Jet:
    """The input itself, over intervals of that half-width."""
    zero = np.zeros(middles.shape)
    return Jet(middles, zero + 1, zero, zero, zero + half)


def as_jet(quantity: Value, like: Jet) -> Jet:
    """The quantity over the intervals of `like`, even if it is a constant."""
    if isinstance(quantity, Jet):
        return quantity
    zero = np.zeros(like.half.shape)
    return Jet(zero + quantity, zero, zero, zero, like.half)


def plain(quantity: Value) -> Value:
    """Its value alone."""
    return quantity.value if isinstance(quantity, Jet) else quantity


def cis(angle: Value) -> Value:
    """The unit vector at an angle."""
    unit = np.exp(1j * plain(angle))
    if not isinstance(angle, Jet):
        return unit
    return angle.through(Derivatives(unit, 1j * unit, -unit), Derivatives(1, 1, 1, 1))


def sine(cosine: Value) -> Value:
    """sin μ from cos μ; NaN where the cosine's size exceeds 1."""
    square = 1 - cosine * cosine
    return square.sqrt() if isinstance(square, Jet) else _root(square)


def cosine_from(cotangent: Value) -> Value:
    """cos μ from cot μ."""
    cot = plain(cotangent)
    sin = 1 / np.hypot(1, cot)
    if not isinstance(cotangent, Jet):
        return cot * sin
    most = 1 / np.hypot(1, cotangent.least_size())  # of sin μ
    return cotangent.through(
        Derivatives(cot * sin, sin**3, -3 * cot * sin**5),
        Derivatives(1, most**3, 3 * most**4, 12 * most**5),
    )


def _root(square: Value) -> Value:
    return np.sqrt(np.where(square > -2 * ROUNDING, np.maximum(square, 0), np.nan))


def matrix(rows: Sequence[dict[int, Value]], width: int, at: Value) -> Value:
    """Matrices as (inputs, rows, columns), from each row's entries by column."""
    shape = (len(plain(at)), len(rows), width)
    values = np.zeros(shape)
    for row, entries in enumerate(rows):
        for column, entry in entries.items():
            values[:, row, column] = plain(entry)
    if not isinstance(at, Jet):
        return values
    built = Jet(values, np.zeros(shape), np.zeros(shape), np.zeros(shape), at.half[:, None, None])
    for row, entries in enumerate(rows):
        for column, entry in entries.items():
            if isinstance(entry, Jet):
                built.first[:, row, column] = entry.first
                built.second[:, row, column] = entry.second
                built.third[:, row, column] = entry.third
    return built


def inverse(square: Value) -> Value:
    """The inverse X of each matrix J; NaN where there is none.

    Differentiating J X = 1 gives X' = -X J' X, and so on for each derivative and its bound.
    """
    x = _inverse(plain(square))
    if not isinstance(square, Jet):
        return x
    first = -x @ square.first @ x
    second = -x @ (2 * square.first @ first + square.second @ x)

    # The series for (J + ΔJ)⁻¹ converges if every row of |X| |ΔJ| sums to less than 1.
    drift = np.abs(x) @ square.spread
    converges = drift.sum(axis=2).max(axis=1) < 1
    drift[~converges] = np.nan
    most = _inverse(np.eye(x.shape[1]) - drift) @ np.abs(x)
    j = square.most
    most_first = most @ j.first @ most
    most_second = most @ (2 * j.first @ most_first + j.second @ most)
    third = most @ (3 * j.first @ most_second + 3 * j.second @ most_first + j.third @ most)
    return Jet(x, first, second, third, square.half)


def _inverse(matrices: Reals) -> Reals:
    usable = np.asarray(np.isfinite(matrices).all(axis=(1, 2)))
    found = np.full(matrices.shape, np.nan)
    try:
        found[usable] = np.linalg.inv(matrices[usable])
    except np.linalg.LinAlgError:
        usable[usable] = np.linalg.det(matrices[usable]) != 0
        found[usable] = np.linalg.inv(matrices[usable])
    return found
