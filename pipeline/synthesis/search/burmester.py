"""The dyads that guide a body through poses: Burmester's curves and points.

A body point w, carried to z_j + w e_j, stays at one distance from a fixed point c if

    |z_j|² + 2 Re(conj(z_j) e_j w) - 2 Re(conj(z_j) c) - 2 Re(e_j m) + k = 0,      m = w conj(c)

That is linear in (1, w, c, m, k). Five poses leave a plane of homogeneous solutions, on which the two real
parts of m = w conj(c) are two conics. They meet in the four Burmester points, of which 0, 2 or 4 are real.
A slider is a solution with c at infinity.

Three poses leave w free and four leave a curve of it. Points are put on that curve by Newton's method,
which needs no poles, and so no special case where two poses are parallel.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from pipeline.arrays import Points, Reals
from pipeline.synthesis.search.seeding import fit_circle, least_squares

STRAIGHT = 500.0  # a circle this many times the poses' extent is a slide


@dataclass(frozen=True)
class Dyad:
    """`pin` is in the body's frame. A slider has no `pivot`, and runs in `direction`."""

    pin: complex
    pivot: complex | None
    direction: float = 0.0


def burmester_points(points: Points, spins: Points) -> list[Dyad]:
    """Every real dyad of five poses, given in units of their extent."""
    middle = points.mean()
    z, e = points - middle, spins
    k = z.conj() * e
    terms = [abs(z) ** 2 / 2, k.real, -k.imag, -z.real, -z.imag, -e.real, e.imag, np.ones(5)]
    tilt = np.linalg.qr(np.array([[1, 2, 3], [-2, 1.3, 0.7], [0.4, -1.7, 1.1]]))[
        0
    ]  # keeps roots off infinity
    h = np.linalg.svd(np.column_stack(terms))[2][5:].T @ tilt
    w, c, m = h[1] + 1j * h[2], h[3] + 1j * h[4], h[5] + 1j * h[6]
    form = np.outer(h[0], m) - np.outer(w, c.conj())
    form = (form + form.T) / 2

    # Each conic as a t² + b t + c in the plane's (1, s, t); their resultant is a quartic in s.
    (a1, b1, c1), (a2, b2, c2) = (
        (q[2, 2], Polynomial(2 * q[:2, 2]), Polynomial([q[0, 0], 2 * q[0, 1], q[1, 1]]))
        for q in (form.real, form.imag)
    )
    top, bottom = a1 * c2 - a2 * c1, a2 * b1 - a1 * b2
    dyads = []
    for s in (top * top + bottom * (b1 * c2 - b2 * c1)).roots():
        y = np.array([1, s.real, top(s.real) / bottom(s.real)])
        if abs(s.imag) > 1e-7 * (1 + abs(s)) or not np.isfinite(y).all():
            continue
        pin = (m @ y) / (c @ y).conjugate() if abs(c @ y) > abs(h[0] @ y) else (w @ y) / (h[0] @ y)
        if not abs(pin) < STRAIGHT:
            continue  # the slide is on the body, which no linkage here has
        if abs(c @ y) > STRAIGHT * abs(h[0] @ y):
            dyads.append(
                Dyad(complex(pin), None, float(line_of((points + pin * spins)[:, None])[0]))
            )
        else:
            dyads.append(Dyad(complex(pin), complex(middle + (c @ y) / (h[0] @ y))))
    return dyads


def line_of(tracks: Points) -> Reals:
    """The direction of the line nearest to each column of points, from 0 to π."""
    return np.angle(((tracks - tracks.mean(axis=0)) ** 2).sum(axis=0)) / 2 % np.pi


def onto_circles(
    points: Points, spins: Points, pins: Points, pivots: Points, held: bool, steps: int
) -> tuple[Points, Points]:
    """Move each pin, and its pivot unless that is `held`, the least way that makes its track a circle."""
    z, e = points[:, None], spins[:, None]
    for _ in range(steps):
        radii = z + pins * e - pivots
        out = radii / np.abs(radii)
        slopes = [(out / e).real, (out / e).imag, *([] if held else [-out.real, -out.imag])]
        step = _shortest(slopes, np.abs(radii))
        pins = pins + step[0] + 1j * step[1]
        pivots = pivots if held else pivots + step[2] + 1j * step[3]
    return pins, pivots


def onto_lines(points: Points, spins: Points, pins: Points, steps: int) -> Points:
    """Move each pin the least way that makes its track straight."""
    z, e = points[:, None], spins[:, None]
    for _ in range(steps):
        along = np.exp(-1j * line_of(z + pins * e))
        seen = (z + pins * e) * along
        step = _shortest([(e * along).imag, (e * along).real, -seen.real], seen.imag)
        pins = pins + step[0] + 1j * step[1]
    return pins


def _shortest(slopes: list[Reals], values: Reals) -> Reals:
    """The least step that makes `values` equal in every pose, to first order."""
    ridge = np.eye(len(slopes))[:, :, None] * 1e-5 + np.zeros(values.shape[1])
    terms = [
        np.vstack([slope - slope.mean(axis=0), row])
        for slope, row in zip(slopes, ridge, strict=True)
    ]
    return least_squares(terms, np.vstack([values.mean(axis=0) - values, 0 * ridge[0]]))


def circle_dyads(points: Points, spins: Points, pins: Points, across: Reals) -> Points:
    """The pivot that suits each pin best. Two poses leave a line of them, on which `across` picks one."""
    tracks = points[:, None] + pins * spins[:, None]
    if len(points) > 2:
        return fit_circle(tracks)[0]
    return tracks.mean(axis=0) + 1j * (tracks[1] - tracks[0]) * across
