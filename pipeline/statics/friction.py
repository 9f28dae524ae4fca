"""Coulomb friction in pins and slides.

A pin of radius r that bears on a link with a force F resists its turning with a torque μ r |F|. A
block bears on its guide at its two ends, and each end resists sliding with μ times its own force,
so a block that is cocked by a moment drags even with no side force.

Friction changes the forces that cause it. With f0 the forces at the contacts without friction, and
G their change for a unit force at each rubbing contact, the sizes n of the forces satisfy

    n = |f0 + G n|

The gain is the factor by which n ↦ |G n| multiplies its worst n. From a gain of 1 friction feeds
itself, and no effort moves the linkage: it locks. For a slider pushed at φ to its slide the gain is
μ tan φ.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.influence import Bore

GREATEST_GAIN = 0.98  # beyond it friction is eased, so that a locked linkage has finite forces
GAIN_ROUNDS = 60
MOST_ROUNDS = 1500
SETTLED = 1e-10  # the change in a contact's force, over the largest, that ends the iteration


@dataclass(frozen=True)
class Journal:
    """What a link turns on: a pin that is fixed in another link, its `host`."""

    host: str
    radius: float
    coefficient: float


@dataclass(frozen=True)
class Guideway:
    """A slider's block, by the two `ends` of its centre line in the drawn pose."""

    ends: tuple[complex, complex]
    coefficient: float


@dataclass(frozen=True)
class Friction:
    """The bores and the sliders that rub. Those left out run freely."""

    journals: Mapping[Bore, Journal] = field(default_factory=dict)
    guideways: Mapping[str, Guideway] = field(default_factory=dict)


def gain(feedback: Points) -> Reals:
    """The gain at each input, for G as (inputs, contacts, contacts).

    Where a bound on it already shows that the linkage runs, it is that bound.
    """
    gains = np.abs(feedback).sum(axis=1).max(axis=1)
    doubtful = gains >= GREATEST_GAIN
    if doubtful.any():
        gains[doubtful] = _power_iteration(feedback[doubtful])
    return gains


def _power_iteration(feedback: Points) -> Reals:
    """A linkage can wedge in more than one way, so this starts from each contact in turn."""
    forces = np.broadcast_to(np.eye(feedback.shape[1]), feedback.shape)
    for _ in range(GAIN_ROUNDS):
        forces = _halfway(forces, np.abs(feedback @ forces))
        forces /= forces.sum(axis=1, keepdims=True)
    return np.abs(feedback @ forces).sum(axis=1).max(axis=1)


def rubbing_forces(frictionless: Points, feedback: Points, gains: Reals) -> Reals:
    """Solve n = |f0 + G n|, with f0 and n as (inputs, contacts)."""
    easing = GREATEST_GAIN / np.maximum(gains, GREATEST_GAIN)
    forces = np.abs(frictionless)
    for _ in range(MOST_ROUNDS):
        added = (feedback @ forces[:, :, None])[:, :, 0]
        wanted = easing[:, None] * np.abs(frictionless + added)
        if np.abs(wanted - forces).max() <= SETTLED * wanted.max():
            break
        forces = _halfway(forces, wanted)
    return wanted


def _halfway(last: Reals, following: Reals) -> Reals:
    """Keeping some of the last round stops two contacts from trading places for ever."""
    return (last + following) / 2
