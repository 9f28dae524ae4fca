"""Constructions with ruler and compasses, on complex numbers."""

from math import pi, tau
from typing import Any

import numpy as np

from pipeline.arrays import Reals

ROUNDING = 1e-9


def cis(angle: Any) -> Any:
    """The unit vector at an angle: cos + i sin."""
    return np.exp(1j * angle)


def cross(first: Any, second: Any) -> Any:
    """The cross product of two vectors: positive if the second lies to the left of the first."""
    return (first.conjugate() * second).imag


def circumcentre(a: complex, b: complex, c: complex) -> complex | None:
    """The centre of the circle through three points; None where they lie on a line."""
    u = b - a
    v = c - a
    area = cross(u, v)
    if abs(area) <= ROUNDING * max(abs(u), abs(v)) ** 2:
        return None
    return a + 1j * (u * abs(v) ** 2 - v * abs(u) ** 2) / (2 * area)


def one_way(angles: Reals) -> Reals:
    """Displacements from the first row that visit the angles in order, the shorter way round."""
    steps = np.diff(angles, axis=0)
    forward = (steps + ROUNDING) % tau - ROUNDING
    backward = ROUNDING - (ROUNDING - steps) % tau
    forward_is_shorter = forward.sum(axis=0) <= -backward.sum(axis=0)
    steps = np.where(forward_is_shorter, forward, backward)
    return np.concatenate([np.zeros_like(angles[:1]), np.cumsum(steps, axis=0)])


def wrap(angle: Any) -> Any:
    """The same angle, from -π up to π."""
    return (angle + pi) % tau - pi
