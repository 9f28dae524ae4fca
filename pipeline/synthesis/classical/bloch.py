"""Bloch's method: a four-bar from the rates of its three moving links at one instant.

With the input a, the coupler b, the output c and the ground g as vectors, the loop is
a + b - c = g. Differentiated once and twice, it gives

    ω2 a + ω3 b - ω4 c = 0
    (i α2 - ω2²) a + (i α3 - ω3²) b - (i α4 - ω4²) c = 0

so (a, b, -c) is the cross product of those two rows, up to a scale and a turn.
"""

from dataclasses import replace
from itertools import product
from math import isclose

import numpy as np

from pipeline.kinematics.travel import useful_travel
from pipeline.spec.model import DerivativesTask, Spec
from pipeline.synthesis.candidate import Synthesis, singular
from pipeline.synthesis.classical.linear import degenerate
from pipeline.synthesis.classical.vector_loop import VectorLoop, vector_marks
from pipeline.synthesis.plane import ROUNDING
from pipeline.synthesis.single_loop import single_loop
from pipeline.synthesis.sizing import allow_sizes, measure, scale, stated_keys

REMEDY = "Change one of task.velocities or task.accelerations."


def solve(spec: Spec) -> Synthesis | None:
    if not isinstance(spec.task, DerivativesTask):
        return None
    omega = np.array(spec.task.velocities)
    alpha = np.array(spec.task.accelerations)
    if abs(omega[0]) < ROUNDING:
        cause = "the input is at rest while the other links move, which only a dead point allows"
        return singular(cause, REMEDY)

    coupler_translates = omega[1] == alpha[1] == 0
    if coupler_translates and omega[0] == omega[2] and alpha[0] == alpha[2]:
        loop = _parallelogram(spec)
    else:
        allow_sizes(spec, 1, "task.velocities and task.accelerations")
        a, b, minus_c = np.cross(omega, 1j * alpha - omega**2)
        loop = VectorLoop(a, b, -minus_c)
    if degenerate(*loop.lengths.values()):
        cause = "two links have the same or proportional rates, so one link has no length"
        return singular(cause, REMEDY)
    coupler_to_output = loop.b / loop.c
    if abs(coupler_to_output.imag) < ROUNDING * abs(coupler_to_output):
        cause = "the accelerations are proportional to the velocities, which puts the links in line"
        return singular(cause, REMEDY)

    loop = loop.grounded(scale(spec, loop.lengths))
    joints = {"O2": 0, "A": loop.a, "B": loop.a + loop.b, "O4": loop.g.real}
    linkage = single_loop("bloch", [0], joints, (0, 0))
    low, high = useful_travel(linkage.mechanism, spec.limits.transmission_aim)
    mechanism = replace(linkage.mechanism, sweep=(low, high) if omega[0] > 0 else (high, low))
    marks = vector_marks(mechanism.joints)
    return Synthesis((replace(linkage, mechanism=mechanism, construction=marks),))


def _parallelogram(spec: Spec) -> VectorLoop:
    """Any one has these rates. It is drawn square, with its two lengths from the stated sizes."""
    stated = spec.size.stated
    sizes = list(stated.values()) or [1.0]
    cranks_and_grounds = [
        *((size / 2, size) for size in sizes),
        *((size, 2 * size) for size in sizes),
        *product(sizes, repeat=2),
    ]
    for crank, ground in cranks_and_grounds:
        loop = VectorLoop(a=1j * crank, b=complex(ground), c=1j * crank)
        if all(isclose(measure(key, loop.lengths), size) for key, size in stated.items()):
            return loop
    remedy = "make opposite links equal, or state fewer sizes"
    raise spec.error(stated_keys(spec.size), "these rates need a parallelogram", remedy)
