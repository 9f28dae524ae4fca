"""Bounds on a mechanism's motion between samples, which turn a sampled check into a proof.

For each interval of the input, of half-width h, Taylor's theorem about its middle gives

    |f| <= |f(m)| + |f'(m)| h + max |f''| h² / 2

for each dyad's cos μ, given bounds on the speed and acceleration of the joints that it hangs from. The
least sin μ then bounds the rates of the dyad's own links, and so the next dyad's joints. A bound that
cannot be given, because the interval may hold a dead point, is infinite.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion, Rates, rates, slide_direction, solve

SPLIT = 8


@dataclass(frozen=True, eq=False)
class Bounds:
    """The motion at the middle of each interval, and the largest magnitudes anywhere within it."""

    motion: Motion
    rates: Rates
    cosines: Reals
    speed: Mapping[str, Reals]
    acceleration: Mapping[str, Reals]
    omega: Mapping[str, Reals]
    alpha: Mapping[str, Reals]


def intervals(start: float, end: float, count: int) -> tuple[Reals, float]:
    """The middles and the half-width of equal intervals from start to end."""
    return start + (end - start) * (np.arange(count) + 0.5) / count, abs(end - start) / (2 * count)


def split(middles: Reals, half: float) -> tuple[Reals, float]:
    offsets, finer = intervals(-half, half, SPLIT)
    return (middles[:, None] + offsets).ravel(), finer


def bound(mechanism: Mechanism, middles: Reals, half: float) -> Bounds:
    motion = solve(mechanism, middles)
    rate, zero = rates(mechanism, motion), np.zeros(len(middles))
    speed = dict.fromkeys(mechanism.links[GROUND], zero)
    acceleration = dict(speed)
    omega, alpha = {GROUND: zero}, {GROUND: zero}

    def carry(link: str, pivot: str, w: Reals, dw: Reals) -> None:
        omega[link], alpha[link] = np.fmin(w, np.abs(rate.omega[link]) + dw * half), dw
        for joint in mechanism.links[link]:
            if joint not in speed:
                arm = mechanism.distance(pivot, joint)
                acceleration[joint] = acceleration[pivot] + (dw + omega[link] ** 2) * arm
                speed[joint] = np.abs(rate.velocity[joint]) + acceleration[joint] * half

    if mechanism.input_pivot is None:
        omega[mechanism.input] = alpha[mechanism.input] = zero
        for joint in mechanism.links[mechanism.input]:
            speed[joint], acceleration[joint] = zero + 1, zero
    else:
        carry(mechanism.input, mechanism.input_pivot, zero + 1, zero)

    cosines = np.empty_like(motion.cosines)
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        for row, dyad in enumerate(mechanism.dyads):
            p, q = dyad.first_pivot, dyad.second_pivot
            a = mechanism.distance(p, dyad.joint)
            if q is None:
                v, dv = speed[p], acceleration[p]
                slope = (rate.velocity[p] / slide_direction(mechanism, dyad.second)).imag / a
                curvature = dv / a
            else:
                b = mechanism.distance(q, dyad.joint)
                v, dv = speed[p] + speed[q], acceleration[p] + acceleration[q]
                span = motion.joints[q] - motion.joints[p]
                slope = (span.conj() * (rate.velocity[q] - rate.velocity[p])).real / (a * b)
                curvature = (v * v + (np.abs(span) + v * half) * dv) / (a * b)
            cosine = (
                np.abs(motion.cosines[row]) + np.abs(slope) * half + curvature * half * half / 2
            )
            cosines[row] = np.where(np.isnan(cosine), np.inf, cosine)
            sine = np.sqrt(np.maximum(1 - cosines[row] ** 2, 0))
            swing = v / sine  # bounds each link's ω times its length
            pull = (
                dv + swing**2 / a + (0 if q is None else swing**2 / b)
            ) / sine  # and its α times it
            carry(dyad.first, p, swing / a, pull / a)
            if q is None:
                carry(dyad.second, dyad.joint, zero, zero)
            else:
                carry(dyad.second, q, swing / b, pull / b)
    return Bounds(motion, rate, cosines, speed, acceleration, omega, alpha)
