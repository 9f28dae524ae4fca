"""The dyads that guide a body through poses: Burmester's curves and points.

A body point w, carried to z_j + w e_j, stays at one distance from a fixed point c if

    |z_j|² + 2 Re(conj(z_j) e_j w) - 2 Re(conj(z_j) c) - 2 Re(e_j m) + k = 0,      m = w conj(c)

That is linear in (1, w, c, m, k). Five poses leave a plane of homogeneous solutions, on which the
two real parts of m = w conj(c) are two conics. They meet in the four Burmester points, of which 0,
2 or 4 are real. A slider is a solution with c at infinity.

Three poses leave w free and four leave a curve of it. Points are put on that curve by Newton's
method, which needs no poles, and so no special case where two poses are parallel.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from pipeline.arrays import Points, Reals
from pipeline.synthesis.search.seeding import fit_circle, least_squares

STRAIGHT = 500.0  # a circle this many times the poses' extent is a slide
# Any turn of the plane's axes in no special direction, which keeps the roots off infinity.
TILT = np.linalg.qr(np.array([[1, 2, 3], [-2, 1.3, 0.7], [0.4, -1.7, 1.1]])).Q


@dataclass(frozen=True)
class Dyad:
    """`pin` is in the body's frame. A slider has no `pivot`, and runs in `direction`."""

    pin: complex
    pivot: complex | None
    direction: float = 0.0


def burmester_points(points: Points, spins: Points) -> list[Dyad]:
    """Every real dyad of five poses, given in units of their extent."""
    middle = points.mean()
    z = points - middle
    e = spins
    ze = z.conj() * e
    terms = [abs(z) ** 2 / 2, ze.real, -ze.imag, -z.real, -z.imag, -e.real, e.imag, np.ones(5)]
    # Each unknown as a linear form on the plane of solutions.
    plane = np.linalg.svd(np.column_stack(terms)).Vh[5:].T @ TILT
    one, w_x, w_y, c_x, c_y, m_x, m_y, _ = plane
    w = w_x + 1j * w_y
    c = c_x + 1j * c_y
    m = m_x + 1j * m_y
    conics = np.outer(one, m) - np.outer(w, c.conj())
    conics = (conics + conics.T) / 2

    dyads = []
    for y in _meetings(conics.real, conics.imag):
        scale = one @ y
        centre = c @ y
        pin = (m @ y) / centre.conjugate() if abs(centre) > abs(scale) else (w @ y) / scale
        if not abs(pin) < STRAIGHT:
            continue  # the slide is on the body, which no layout has
        if abs(centre) > STRAIGHT * abs(scale):
            track = points + pin * spins
            dyads.append(Dyad(complex(pin), None, line_of(track[:, None]).item()))
        else:
            dyads.append(Dyad(complex(pin), complex(middle + centre / scale)))
    return dyads


def _meetings(first: Reals, second: Reals) -> Iterator[Reals]:
    """The real points (1, s, t) on two conics, each given by its symmetric matrix.

    Each conic is a t² + b(s) t + c(s), and their resultant is a quartic in s.
    """

    def in_t(conic: Reals) -> tuple[float, Polynomial, Polynomial]:
        linear = Polynomial(2 * conic[:2, 2])
        constant = Polynomial([conic[0, 0], 2 * conic[0, 1], conic[1, 1]])
        return conic[2, 2], linear, constant

    a1, b1, c1 = in_t(first)
    a2, b2, c2 = in_t(second)
    top = a1 * c2 - a2 * c1
    bottom = a2 * b1 - a1 * b2
    resultant = top * top + bottom * (b1 * c2 - b2 * c1)
    for s in map(complex, resultant.roots()):
        meeting = np.array([1, s.real, top(s.real) / bottom(s.real)])
        if abs(s.imag) <= 1e-7 * (1 + abs(s)) and np.isfinite(meeting).all():
            yield meeting


def line_of(tracks: Points) -> Reals:
    """The direction of the line nearest to each column of points, from 0 to π."""
    return np.angle(((tracks - tracks.mean(axis=0)) ** 2).sum(axis=0)) / 2 % np.pi


def onto_circles(
    points: Points, spins: Points, pins: Points, pivots: Points, held: bool, steps: int
) -> tuple[Points, Points]:
    """Move each pin, and its pivot unless `held`, the least way that makes its track a circle."""
    z = points[:, None]
    e = spins[:, None]
    for _ in range(steps):
        radii = z + pins * e - pivots
        outward = radii / np.abs(radii)
        slopes = [(outward / e).real, (outward / e).imag]
        if not held:
            slopes += [-outward.real, -outward.imag]
        step = _shortest(slopes, np.abs(radii))
        pins = pins + step[0] + 1j * step[1]
        if not held:
            pivots = pivots + step[2] + 1j * step[3]
    return pins, pivots


def onto_lines(points: Points, spins: Points, pins: Points, steps: int) -> Points:
    """Move each pin the least way that makes its track straight."""
    z = points[:, None]
    e = spins[:, None]
    for _ in range(steps):
        to_line = np.exp(-1j * line_of(z + pins * e))
        track = (z + pins * e) * to_line
        step = _shortest([(e * to_line).imag, (e * to_line).real, -track.real], track.imag)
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
    """The pivot that suits each pin best. Two poses leave a line of them; `across` picks one."""
    tracks = points[:, None] + pins * spins[:, None]
    if len(points) > 2:
        centres, _ = fit_circle(tracks)
        return centres
    return tracks.mean(axis=0) + 1j * (tracks[1] - tracks[0]) * across
