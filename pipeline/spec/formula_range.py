"""Proves a formula finite on its range by interval arithmetic, so that no pole hides between samples."""

import math

import numpy as np

from pipeline.arrays import Reals
from pipeline.errors import BadValueError
from pipeline.spec.formula import UNARY, Formula

ROUNDS = 14  # each cuts the doubtful intervals into eight
MOST_INTERVALS = 2_000
LARGEST = 1e100
DOMAINS = {"asin": (-1, 1), "acos": (-1, 1)} | dict.fromkeys(
    ("sqrt", "ln", "log10", "log2"), (0, np.inf)
)

Interval = tuple[Reals, Reals]


def check_range(formula: Formula, start: float, end: float) -> None:
    """Raise unless y is finite throughout, and differs between the two ends."""
    edges = np.linspace(min(start, end), max(start, end), 257)
    y = _finite(formula, edges)
    if np.ptp(y) <= 1e-12 * np.abs(y).max() or np.ptp(y) < 1e-100:
        raise BadValueError(
            f"{formula.text} is constant on its range", "give a formula that changes with x"
        )
    low, high = edges[:-1], edges[1:]
    for remaining in reversed(range(ROUNDS)):
        _finite(formula, (low + high) / 2)
        unbounded, strays = _enclose(formula, low, high)
        if unbounded.any() and (not remaining or unbounded.sum() > MOST_INTERVALS):
            raise _not_finite(formula, float(np.median(low[unbounded])))
        doubtful = unbounded | strays if strays.sum() <= MOST_INTERVALS else unbounded
        if not doubtful.any():
            break
        cuts = np.linspace(low[doubtful], high[doubtful], 9, axis=1)
        low, high = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
    if abs(y[-1] - y[0]) <= 1e-9 * np.ptp(y):
        raise BadValueError(
            f"{formula.text} has the same value at both ends of x, so the output's two ends give it no scale",
            "choose a range of x whose ends differ in y, or list the positions as pairs",
        )


def _not_finite(formula: Formula, x: float) -> BadValueError:
    return BadValueError(
        f"{formula.text} is not finite at x = {x:.6g}", "change the formula or the range of x"
    )


def _finite(formula: Formula, x: Reals) -> Reals:
    y = formula(x)
    if not (sound := np.abs(y) < LARGEST).all():
        raise _not_finite(formula, x[~sound][0])
    return y


def _enclose(formula: Formula, low: Reals, high: Reals) -> tuple[np.ndarray, np.ndarray]:
    """For each interval of x: may some term be unbounded there, and may one stray from its domain?"""
    unbounded, strays = np.zeros(len(low), bool), np.zeros(len(low), bool)
    stack: list[Interval] = []
    with np.errstate(all="ignore"):
        for step in formula.program:
            if not isinstance(step, str):
                value = (np.full(len(low), step),) * 2
            elif step == "x":
                value = low, high
            elif step in UNARY:
                a, b = stack.pop()
                if step in DOMAINS:
                    strays |= (a < DOMAINS[step][0]) | (b > DOMAINS[step][1])
                    a, b = np.clip(a, *DOMAINS[step]), np.clip(b, *DOMAINS[step])
                value = _function(step, a, b)
            else:
                right, left = stack.pop(), stack.pop()
                if step == "^":
                    whole = (right[0] == right[1]) & (right[0] % 1 == 0)
                    strays |= ~whole & (left[0] < 0)
                    floor = np.where(whole, -np.inf, 0)
                    left = np.maximum(left[0], floor), np.maximum(left[1], floor)
                value = _operation(step, left, right)
            unbounded |= ~(np.isfinite(value[0]) & np.isfinite(value[1]))
            stack.append((value[0], value[1]))
    return unbounded, strays


def _hull(*values: Reals) -> Interval:
    return np.min(values, axis=0), np.max(values, axis=0)


def _function(name: str, low: Reals, high: Reals) -> Interval:
    function = UNARY[name]
    inner = [np.clip(0, low, high)]  # where abs and cosh turn
    if name in ("sin", "cos", "tan"):
        phase = 0 if name == "cos" else math.pi / 2
        turn = phase + math.pi * np.ceil((low - phase) / math.pi - 1e-14)
        if name == "tan":
            return function(low), np.where(turn <= high + 1e-14, np.inf, function(high))
        inner = [np.minimum(turn, high), np.minimum(turn + math.pi, high)]
    return _hull(*(function(x) for x in (low, high, *inner)))


def _operation(name: str, left: Interval, right: Interval) -> Interval:
    if name == "+":
        return left[0] + right[0], left[1] + right[1]
    if name == "-":
        return left[0] - right[1], left[1] - right[0]
    if name == "^":
        return _hull(*(base**power for base in (*left, np.clip(0, *left)) for power in right))
    if name == "/":
        right = np.where((right[0] <= 0) & (right[1] >= 0), np.nan, 1 / right[0]), 1 / right[1]
    return _hull(*(a * b for a in left for b in right))
