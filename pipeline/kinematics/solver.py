"""Positions, velocities and accelerations of a Mechanism, dyad by dyad, over arrays of input values.

A pinned dyad hangs from P and Q by links of lengths a and b. With d = |Q - P| its middle joint is

    B = P + (Q - P) / d * (x ± i sqrt(a² - x²)),    x = (d² + a² - b²) / 2d

and its transmission angle has cos μ = (a² + b² - d²) / 2ab. A sliding dyad hangs from P, a height h below
the line of its slide's direction u:

    B = P + u (± sqrt(a² - h²) + i h),    cos μ = h / a

The sign is the dyad's branch, and is the drawn pose's throughout. Where a dyad cannot be put together,
|cos μ| exceeds 1 and the positions are NaN.
"""

import cmath
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Points, Reals
from pipeline.kinematics.mechanism import GROUND, Dyad, Mechanism

ROUNDING = 1e-12  # of cos μ: a dyad this far past straight is straight


@dataclass(frozen=True, eq=False)
class Motion:
    """A mechanism at each input displacement `at`. A link carries a drawn point z to shift + spin z."""

    at: Reals
    joints: Mapping[str, Points]
    shift: Mapping[str, Points]
    spin: Mapping[str, Points]
    cosines: Reals  # cos μ, a row for each dyad

    def place(self, link: str, drawn: complex) -> Points:
        return self.shift[link] + self.spin[link] * drawn

    @property
    def transmission(self) -> Reals:
        """Each dyad's transmission angle, folded into 0..π/2; NaN where it cannot be put together."""
        cosines = np.abs(self.cosines)
        return np.arccos(np.where(cosines <= 1 + ROUNDING, np.minimum(cosines, 1), np.nan))


@dataclass(frozen=True, eq=False)
class Rates:
    """First and second derivatives with respect to the input: the rates at a steady unit input speed."""

    velocity: Mapping[str, Points]
    acceleration: Mapping[str, Points]
    omega: Mapping[str, Reals]
    alpha: Mapping[str, Reals]


def slide_direction(mechanism: Mechanism, link: str) -> complex:
    return cmath.exp(1j * mechanism.sliders[link])


def branch(mechanism: Mechanism, dyad: Dyad, joints: Mapping[str, complex]) -> float:
    """The sine of the dyad's transmission angle in a pose, signed by its branch."""
    arm = joints[dyad.joint] - joints[dyad.first_pivot]
    if dyad.second_pivot is None:
        return (arm / slide_direction(mechanism, dyad.second)).real / abs(arm)
    other = joints[dyad.joint] - joints[dyad.second_pivot]
    return (other * arm.conjugate()).imag / (abs(arm) * abs(other))


def solve(mechanism: Mechanism, at: ArrayLike) -> Motion:
    """Pose a solvable mechanism at displacements of its input from the drawn pose."""
    stops = np.atleast_1d(np.asarray(at, float))
    drawn, still = mechanism.joints, np.ones(stops.shape, complex)
    joints: dict[str, Points] = {}
    shift: dict[str, Points] = {}
    spin: dict[str, Points] = {}

    def put(link: str, link_shift: Points, link_spin: Points) -> None:
        shift[link], spin[link] = link_shift, link_spin
        for joint in mechanism.links[link]:
            if joint not in joints:
                joints[joint] = link_shift + link_spin * drawn[joint]

    def hang(link: str, pivot: str, joint: str) -> None:
        turned = (joints[joint] - joints[pivot]) / (drawn[joint] - drawn[pivot])
        put(link, joints[pivot] - turned * drawn[pivot], turned)

    put(GROUND, 0 * still, still)
    if mechanism.input_pivot is None:
        put(mechanism.input, stops * slide_direction(mechanism, mechanism.input) * still, still)
    else:
        turned = np.exp(1j * stops)
        put(mechanism.input, drawn[mechanism.input_pivot] * (1 - turned), turned)

    cosines = np.empty((len(mechanism.dyads), *stops.shape))
    with np.errstate(invalid="ignore", divide="ignore"):
        for row, dyad in enumerate(mechanism.dyads):
            side = 1.0 if branch(mechanism, dyad, drawn) >= 0 else -1.0
            p, a = joints[dyad.first_pivot], mechanism.distance(dyad.first_pivot, dyad.joint)
            if dyad.second_pivot is None:
                u = slide_direction(mechanism, dyad.second)
                cosines[row] = cosine = ((drawn[dyad.joint] - p) / u).imag / a
                joints[dyad.joint] = p + a * u * (side * _sine(cosine) + 1j * cosine)
                put(dyad.second, joints[dyad.joint] - drawn[dyad.joint], still)
            else:
                span, b = (
                    joints[dyad.second_pivot] - p,
                    mechanism.distance(dyad.second_pivot, dyad.joint),
                )
                d2 = span.real**2 + span.imag**2
                cosines[row] = cosine = (a * a + b * b - d2) / (2 * a * b)
                joints[dyad.joint] = (
                    p + span * (a * a - a * b * (cosine - 1j * side * _sine(cosine))) / d2
                )
                hang(dyad.second, dyad.second_pivot, dyad.joint)
            hang(dyad.first, dyad.first_pivot, dyad.joint)
    return Motion(stops, joints, shift, spin, cosines)


def _sine(cosine: Reals) -> Reals:
    square = 1 - cosine * cosine
    return np.sqrt(np.where(square > -2 * ROUNDING, np.maximum(square, 0), np.nan))


def rates(mechanism: Mechanism, motion: Motion) -> Rates:
    """Differentiate each dyad's loop: v_P + i ω1 r1 = v_Q + i ω2 r2, or = s' u on a slide."""
    zero = np.zeros(motion.at.shape)
    velocity: dict[str, Points] = {}
    acceleration: dict[str, Points] = {}
    omega: dict[str, Reals] = {}
    alpha: dict[str, Reals] = {}

    def carry(link: str, origin: Points, v: Points, a: Points, w: Reals, dw: Reals) -> None:
        omega[link], alpha[link] = w, dw
        for joint in mechanism.links[link]:
            if joint not in velocity:
                r = motion.joints[joint] - origin
                velocity[joint], acceleration[joint] = v + 1j * w * r, a + (1j * dw - w * w) * r

    def hang(link: str, pivot: str, w: Reals, dw: Reals) -> None:
        carry(link, motion.joints[pivot], velocity[pivot], acceleration[pivot], w, dw)

    rest = np.zeros(motion.at.shape, complex)
    carry(GROUND, rest, rest, rest, zero, zero)
    if mechanism.input_pivot is None:
        carry(
            mechanism.input,
            rest,
            rest + slide_direction(mechanism, mechanism.input),
            rest,
            zero,
            zero,
        )
    else:
        hang(mechanism.input, mechanism.input_pivot, zero + 1, zero)

    with np.errstate(invalid="ignore", divide="ignore"):
        for dyad in mechanism.dyads:
            p, q, middle = dyad.first_pivot, dyad.second_pivot, motion.joints[dyad.joint]
            r1 = middle - motion.joints[p]
            if q is None:
                u = rest + slide_direction(mechanism, dyad.second)
                w1, _ = _resolve(-velocity[p], 1j * r1, -u)
                dw1, _ = _resolve(w1 * w1 * r1 - acceleration[p], 1j * r1, -u)
                hang(dyad.first, p, w1, dw1)
                hang(dyad.second, dyad.joint, zero, zero)
            else:
                r2 = middle - motion.joints[q]
                w1, w2 = _resolve(velocity[q] - velocity[p], 1j * r1, -1j * r2)
                known = acceleration[q] - acceleration[p] + w1 * w1 * r1 - w2 * w2 * r2
                dw1, dw2 = _resolve(known, 1j * r1, -1j * r2)
                hang(dyad.first, p, w1, dw1)
                hang(dyad.second, q, w2, dw2)
    return Rates(velocity, acceleration, omega, alpha)


def _resolve(vector: Points, first: Points, second: Points) -> tuple[Reals, Reals]:
    """The real x and y of x first + y second = vector."""
    area = (first.conj() * second).imag
    return (vector.conj() * second).imag / area, (first.conj() * vector).imag / area


def displacement(mechanism: Mechanism, link: str, at: ArrayLike) -> Reals:
    """How far a link has turned (radians, whole turns counted) or slid (mm) from the drawn pose."""
    stops = np.atleast_1d(np.asarray(at, float))
    if link in mechanism.sliders:
        return (solve(mechanism, stops).shift[link] / slide_direction(mechanism, link)).real
    way = np.concatenate([[0.0], stops, np.linspace(min(stops.min(), 0), max(stops.max(), 0), 361)])
    turn = np.angle(solve(mechanism, way).spin[link])
    order = np.argsort(way)
    order = order[np.isfinite(turn[order])]
    turn[order] = np.unwrap(turn[order])
    return turn[1 : len(stops) + 1] - np.nan_to_num(turn[0])
