"""Proves a formula finite on its range by interval arithmetic: no pole hides between samples.

The range is cut into intervals. The formula is worked through on each interval's two bounds, which
gives bounds that are sure to hold each of its terms. Intervals left in doubt are cut finer.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pipeline.arrays import Reals
from pipeline.errors import BadValueError
from pipeline.spec.formula import UNARY, Formula

FIRST_INTERVALS = 256
ROUNDS = 14
CUTS = 8  # each round cuts a doubtful interval into this many
MOST_INTERVALS = 2_000
LARGEST = 1e100
ROUNDING = 1e-14
DOMAINS = {
    "asin": (-1, 1),
    "acos": (-1, 1),
    "sqrt": (0, np.inf),
    "ln": (0, np.inf),
    "log10": (0, np.inf),
    "log2": (0, np.inf),
}


@dataclass(frozen=True)
class _Intervals:
    low: Reals
    high: Reals

    @classmethod
    def around(cls, *values: Reals) -> "_Intervals":
        return cls(np.min(values, axis=0), np.max(values, axis=0))

    @property
    def ends(self) -> tuple[Reals, Reals]:
        return self.low, self.high

    @property
    def nearest_zero(self) -> Reals:
        return np.clip(0, self.low, self.high)

    def clipped(self, least: float | Reals, most: float) -> "_Intervals":
        return _Intervals(np.clip(self.low, least, most), np.clip(self.high, least, most))


@dataclass(frozen=True)
class _Doubts:
    """For each interval of x: some term may be unbounded there, or may stray from its domain."""

    unbounded: NDArray[np.bool_]
    strays: NDArray[np.bool_]


def check_range(formula: Formula, start: float, end: float) -> None:
    """Raise BadValueError unless y is finite throughout, and differs between the two ends."""
    edges = np.linspace(min(start, end), max(start, end), FIRST_INTERVALS + 1)
    y = _finite_values(formula, edges)
    spread = np.ptp(y)
    if spread <= 1e-12 * np.abs(y).max() or spread < 1 / LARGEST:
        cause = f"{formula.text} is constant on its range"
        raise BadValueError(cause, "give a formula that changes with x")
    _check_between_samples(formula, _Intervals(edges[:-1], edges[1:]))
    if abs(y[-1] - y[0]) <= 1e-9 * spread:
        raise BadValueError(
            f"{formula.text} has the same value at both ends of x, "
            "so the output's two ends give it no scale",
            "choose a range of x whose ends differ in y, or list the positions as pairs",
        )


def _check_between_samples(formula: Formula, x: _Intervals) -> None:
    for rounds_left in reversed(range(ROUNDS)):
        _finite_values(formula, (x.low + x.high) / 2)
        doubts = _doubts(formula, x)
        unbounded = doubts.unbounded.sum()
        if unbounded > MOST_INTERVALS or (unbounded and not rounds_left):
            raise _not_finite(formula, float(np.median(x.low[doubts.unbounded])))
        doubtful = doubts.unbounded
        if doubts.strays.sum() <= MOST_INTERVALS:
            doubtful = doubtful | doubts.strays
        if not doubtful.any():
            return
        cuts = np.linspace(x.low[doubtful], x.high[doubtful], CUTS + 1, axis=1)
        x = _Intervals(cuts[:, :-1].ravel(), cuts[:, 1:].ravel())


def _not_finite(formula: Formula, x: float) -> BadValueError:
    cause = f"{formula.text} is not finite at x = {x:.6g}"
    return BadValueError(cause, "change the formula or the range of x")


def _finite_values(formula: Formula, x: Reals) -> Reals:
    y = formula(x)
    is_finite = np.abs(y) < LARGEST
    if not is_finite.all():
        raise _not_finite(formula, x[~is_finite][0])
    return y


@np.errstate(all="ignore")
def _doubts(formula: Formula, x: _Intervals) -> _Doubts:
    unbounded = np.zeros(len(x.low), bool)
    strays = np.zeros(len(x.low), bool)
    stack: list[_Intervals] = []
    for step in formula.program:
        if not isinstance(step, str):
            term = _Intervals.around(np.full(len(x.low), step))
        elif step == "x":
            term = x
        elif step in UNARY:
            argument = stack.pop()
            least, most = DOMAINS.get(step, (-np.inf, np.inf))
            strays |= (argument.low < least) | (argument.high > most)
            term = _function(step, argument.clipped(least, most))
        else:
            right = stack.pop()
            left = stack.pop()
            if step == "^":  # only a whole power can have a negative base
                is_whole = (right.low == right.high) & (right.low % 1 == 0)
                strays |= ~is_whole & (left.low < 0)
                left = left.clipped(np.where(is_whole, -np.inf, 0), np.inf)
            term = _operation(step, left, right)
        unbounded |= ~(np.isfinite(term.low) & np.isfinite(term.high))
        stack.append(term)
    return _Doubts(unbounded, strays)


def _function(name: str, argument: _Intervals) -> _Intervals:
    """A function's extremes are at the interval's ends, or where it turns between them."""
    function = UNARY[name]
    turns = [argument.nearest_zero]  # of abs and cosh
    if name in ("sin", "cos", "tan"):
        phase = 0 if name == "cos" else math.pi / 2
        first_turn = phase + math.pi * np.ceil((argument.low - phase) / math.pi - ROUNDING)
        if name == "tan":
            has_pole = first_turn <= argument.high + ROUNDING
            high = np.where(has_pole, np.inf, function(argument.high))
            return _Intervals(function(argument.low), high)
        turns = [np.minimum(turn, argument.high) for turn in (first_turn, first_turn + math.pi)]
    return _Intervals.around(*(function(x) for x in (*argument.ends, *turns)))


def _operation(name: str, left: _Intervals, right: _Intervals) -> _Intervals:
    if name == "+":
        return _Intervals(left.low + right.low, left.high + right.high)
    if name == "-":
        return _Intervals(left.low - right.high, left.high - right.low)
    if name == "^":
        bases = (*left.ends, left.nearest_zero)
        return _Intervals.around(*(base**power for base in bases for power in right.ends))
    if name == "/":
        holds_zero = right.nearest_zero == 0
        right = _Intervals(np.where(holds_zero, np.nan, 1 / right.high), 1 / right.low)
    return _Intervals.around(*(a * b for a in left.ends for b in right.ends))
