"""The geometry of every dyad, in closed form. R stands for a pin, and P for a slide.

These functions use arithmetic alone, so they take arrays, the searches' dual numbers, and the jets
that give rates and bounds. Points and directions are complex. μ is the transmission angle, and
`side` is the branch, +1 or -1. `sine` gives sin μ from cos μ, and so lets the caller say what
happens where the dyad cannot be put together, which is where |cos μ| exceeds 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Value = Any  # a number, an array, or anything with their arithmetic
Sine = Callable[[Value], Value]


@dataclass(frozen=True, slots=True)
class Closure:
    """How a dyad closes: the unit vector that places it, and cos μ."""

    direction: Value
    cosine: Value


@dataclass(frozen=True, slots=True)
class Crossing:
    """Where two slides' lines meet, and the cosine of the angle between them."""

    point: Value
    cosine: Value


def pin_dyad(p: Value, q: Value, a: Value, b: Value, side: Value, sine: Sine) -> Closure:
    """RRR: links of lengths a and b hang from p and q. Gives the direction from p to their pin.

        cos μ = (a² + b² - |q - p|²) / 2ab

    On side +1 the pin lies to the left of the line from p to q.
    """
    span = q - p
    span_squared = (span * span.conjugate()).real
    cosine = (a * a + b * b - span_squared) * (0.5 / (a * b))
    # Seen from the first link, the span is a - b exp(iμ).
    turn = cosine - sine(cosine) * (1j * side)
    return Closure((a - b * turn) / span.conjugate(), cosine)


def slide_dyad(p: Value, on: Value, along: Value, a: Value, side: Value, sine: Sine) -> Closure:
    """RRP: a link of length a hangs from p. Gives the direction from p to its pin on a slider.

    That pin runs on the line through `on` in the unit direction `along`, a height h from p:

        cos μ = h / a

    On side +1 the pin lies ahead of p, as the line runs.
    """
    height = ((on - p) * along.conjugate()).imag
    cosine = height / a
    return Closure(along * (sine(cosine) * side + cosine * 1j), cosine)


def slot_dyad(p: Value, q: Value, offset: Value, side: Value, sine: Sine) -> Closure:
    """RPR: two links hang from p and q, and slide on each other. Gives the slide's direction.

    Across the slide, q lies `offset` to the left of p:

        cos μ = offset / |q - p|

    On side +1, q lies ahead of p, as the slide runs.
    """
    span = q - p
    inverse_length = 1 / abs(span)
    cosine = inverse_length * offset
    return Closure(span * inverse_length * (sine(cosine) * side - cosine * 1j), cosine)


def crossing(first_on: Value, first_along: Value, on: Value, along: Value) -> Crossing:
    """PRP and RPP: a point lies on two lines, each given by a point on it and a unit direction."""
    between = first_along * along.conjugate()
    height = ((on - first_on) * along.conjugate()).imag
    return Crossing(first_on + first_along * (height / between.imag), between.real)
