"""Constructions with ruler and compasses, on complex numbers."""

from math import tau
from typing import Any

import numpy as np

from pipeline.arrays import Reals


def cis(angle: Any) -> Any:
    return np.exp(1j * angle)


def circumcentre(a: complex, b: complex, c: complex) -> complex | None:
    """The centre of the circle through three points; None where they lie on a line."""
    u, v = b - a, c - a
    area = (u.conjugate() * v).imag
    if abs(area) <= 1e-9 * max(abs(u), abs(v)) ** 2:
        return None
    return a + 1j * (u * abs(v) ** 2 - v * abs(u) ** 2) / (2 * area)


def one_way(angles: Reals) -> Reals:
    """Displacements from the first row that visit the angles in order, turning the way that is shorter."""
    steps = np.diff(angles, axis=0)
    forward, backward = (steps + 1e-9) % tau - 1e-9, 1e-9 - (1e-9 - steps) % tau
    steps = np.where(forward.sum(axis=0) <= -backward.sum(axis=0), forward, backward)
    return np.concatenate([np.zeros_like(angles[:1]), np.cumsum(steps, axis=0)])


def wrap(angle: Any) -> Any:
    return (angle + tau / 2) % tau - tau / 2
