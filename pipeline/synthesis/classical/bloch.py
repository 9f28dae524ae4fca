"""Bloch's method: a four-bar from the rates of its three moving links at one instant.

The loop a + b - c = g, differentiated twice, gives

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
from pipeline.synthesis.candidate import Mark, Synthesis, singular
from pipeline.synthesis.classical.linear import degenerate
from pipeline.synthesis.single_loop import single_loop
from pipeline.synthesis.sizing import allow_sizes, measure, scale

REMEDY = "Change one of task.velocities or task.accelerations."


def solve(spec: Spec) -> Synthesis | None:
    if not isinstance(spec.task, DerivativesTask):
        return None
    omega, alpha = np.array(spec.task.velocities), np.array(spec.task.accelerations)
    if abs(omega[0]) < 1e-9:
        return singular(
            "the input is at rest while the other links move, which only a dead point allows",
            REMEDY,
        )

    if omega[1] == alpha[1] == 0 and omega[0] == omega[2] and alpha[0] == alpha[2]:
        a, b, c = _parallelogram(spec)
    else:
        allow_sizes(spec, 1, "task.velocities and task.accelerations")
        a, b, c = np.cross(omega, 1j * alpha - omega**2) * [1, 1, -1]
    g = a + b - c
    lengths = {"ground": abs(g), "input": abs(a), "coupler": abs(b), "output": abs(c)}
    if degenerate(*lengths.values()):
        return singular(
            "two links have the same or proportional rates, so one link has no length", REMEDY
        )
    if abs((b / c).imag) < 1e-9 * abs(b / c):
        return singular(
            "the accelerations are proportional to the velocities, which puts the links in line",
            REMEDY,
        )

    a, b, c, g = (vector * scale(spec, lengths) * abs(g) / g for vector in (a, b, c, g))
    linkage = single_loop("bloch", [0], {"O2": 0, "A": a, "B": a + b, "O4": g.real}, (0, 0))
    low, high = useful_travel(linkage.mechanism, spec.limits.transmission_aim)
    mechanism = replace(linkage.mechanism, sweep=(low, high) if omega[0] > 0 else (high, low))
    marks = (
        Mark("vector", (0j, a), "a"),
        Mark("vector", (a, a + b), "b"),
        Mark("vector", (g, a + b), "c"),
    )
    return Synthesis((replace(linkage, mechanism=mechanism, construction=marks),))


def _parallelogram(spec: Spec) -> tuple[complex, complex, complex]:
    """Any one has these rates. It is drawn square, with its two lengths taken from the stated sizes."""
    stated = spec.size.stated
    options = [*stated.values()] or [1.0]
    pairs = [(length / 2, length) for length in options] + [
        (length, 2 * length) for length in options
    ]
    for crank, ground in (*pairs, *product(options, repeat=2)):
        lengths = {"ground": ground, "input": crank, "coupler": ground, "output": crank}
        if all(isclose(measure(key, lengths), size) for key, size in stated.items()):
            return 1j * crank, complex(ground), 1j * crank
    keys = " and ".join(f"size.{key}" for key in stated)
    raise spec.error(
        keys, "these rates need a parallelogram", "make opposite links equal, or state fewer sizes"
    )
