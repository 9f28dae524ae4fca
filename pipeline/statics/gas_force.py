"""Chooses a gas spring's force from a range, for the least peak of what drives the linkage."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import Mechanism, Strut
from pipeline.spec.model import Range, Units
from pipeline.statics.duty import Duty
from pipeline.statics.friction import Friction
from pipeline.statics.strokes import Mass, rigid_loads

BISECTIONS = 16
ORDERED_FIGURES = 3
NUDGE = 0.01  # of the force: friction makes the effort linear in it only over a short way


def best_gas_force(unaided: Reals, aid: Reals, allowed: Range) -> Reals:
    """For each row of `aid`, the force F that leaves the least peak of |unaided - F aid|.

    That peak is convex in F, so a bisection on its slope finds the least.
    """
    rows = np.arange(len(aid))
    low = np.full(len(aid), allowed[0], float)
    high = np.full(len(aid), allowed[1], float)
    for _ in range(BISECTIONS):
        force = (low + high) / 2
        left = unaided - force[:, None] * aid
        worst = np.abs(left).argmax(axis=1)
        more_helps = left[rows, worst] * aid[rows, worst] > 0
        low = np.where(more_helps, force, low)
        high = np.where(more_helps, high, force)
    return (low + high) / 2


def as_ordered(force: float, allowed: Range, units: Units) -> float:
    """A force in N, to a few figures in the spec's own unit."""
    rounded = float(f"{force / units.newtons:.{ORDERED_FIGURES}g}") * units.newtons
    return min(max(rounded, allowed[0]), allowed[1])


def with_best_force(
    mechanism: Mechanism, spring: Strut, duty: Duty, parts: Sequence[Mass], friction: Friction
) -> Mechanism:
    """The mechanism with the force of one of its gas springs, already near its best, put right."""
    assert spring.force
    assert spring.force_range

    def charged(force: float) -> Mechanism:
        struts = (replace(s, force=force) if s == spring else s for s in mechanism.struts)
        return replace(mechanism, struts=tuple(struts))

    def driving(force: float) -> Reals:
        strokes = rigid_loads(charged(force), duty, parts, friction).strokes
        return np.hstack([s.effort if s.hand_force is None else s.hand_force for s in strokes])

    present = driving(spring.force)
    aid = (present - driving(spring.force * (1 + NUDGE))) / (spring.force * NUDGE)
    (best,) = best_gas_force(present + spring.force * aid, aid[None], spring.force_range)
    return charged(as_ordered(best, spring.force_range, duty.units))
