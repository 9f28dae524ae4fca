"""The linkage's constraints, linearised along a motion: how errors move it, and what forces hold it.

The unknowns are a small shift and turn of each moving link, and a small shift of each pin. Each bore keeps
its pin, each slider keeps its line and its direction, and the input is held:

    J q = -e

for errors e in those constraints. By virtual work the same matrix gives the forces λ that balance loads Q:

    Jᵀ λ = -Q
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion, slide_direction

Bore = tuple[str, str]  # a link and one of its pins


@dataclass(frozen=True, eq=False)
class Influence:
    """`inverse` is J⁻¹ at each input. A bore or a slide has two rows from its entry; the input's is last."""

    mechanism: Mechanism
    motion: Motion
    inverse: Reals
    bores: Mapping[Bore, int]
    slides: Mapping[str, int]

    def turn(self, link: str) -> Reals:
        """The link's turn for a unit error in each row, as (inputs, rows)."""
        if link == GROUND:
            return np.zeros(self.inverse.shape[:2])
        return -self.inverse[:, 3 * self.mechanism.moving.index(link) + 2]

    def shift(self, link: str, place: Points) -> Points:
        """The same for the point of a link that lies at `place`."""
        if link == GROUND:
            return np.zeros(self.inverse.shape[:2], complex)
        column = 3 * self.mechanism.moving.index(link)
        return (
            1j * self.turn(link) * place[:, None]
            - self.inverse[:, column]
            - 1j * self.inverse[:, column + 1]
        )

    def pin_shift(self, joint: str) -> Points:
        column = 3 * len(self.mechanism.moving) + 2 * self.mechanism.pins.index(joint)
        return -self.inverse[:, column] - 1j * self.inverse[:, column + 1]

    def reactions(self, loads: list[tuple[str, Points, Points, Reals]]) -> Reals:
        """λ for loads given as (link, place, force, torque). A bore's two rows are its pin's force on it."""
        found = np.zeros(self.inverse.shape[:2])
        for link, place, force, torque in loads:
            found += (self.shift(link, place) * force.conj()[:, None]).real + self.turn(
                link
            ) * torque[:, None]
        return found


def influence(mechanism: Mechanism, motion: Motion) -> Influence:
    links, pins = mechanism.moving, mechanism.pins
    bores = {
        bore: 2 * k
        for k, bore in enumerate((link, pin) for pin in pins for link in mechanism.owners(pin))
    }
    slides = {link: 2 * (len(bores) + k) for k, link in enumerate(mechanism.sliders)}
    size = 3 * len(links) + 2 * len(pins)
    matrix = np.zeros((len(motion.at), size, size))

    def along(row: int, link: str, place: Points, direction: complex) -> None:
        if link != GROUND:
            column = 3 * links.index(link)
            matrix[:, row, column : column + 2] = direction.real, direction.imag
            matrix[:, row, column + 2] = (1j * place * direction.conjugate()).real

    for (link, pin), row in bores.items():
        for axis, direction in enumerate((1 + 0j, 1j)):
            along(row + axis, link, motion.joints[pin], direction)
            matrix[:, row + axis, 3 * len(links) + 2 * pins.index(pin) + axis] = -1
    for link, row in slides.items():
        along(
            row,
            link,
            motion.joints[mechanism.links[link][0]],
            1j * slide_direction(mechanism, link),
        )
        matrix[:, row + 1, 3 * links.index(link) + 2] = 1
    driven = mechanism.input
    if mechanism.input_slides:
        along(
            -1,
            driven,
            motion.joints[mechanism.links[driven][0]],
            slide_direction(mechanism, driven),
        )
    else:
        matrix[:, -1, 3 * links.index(driven) + 2] = 1
    return Influence(mechanism, motion, np.asarray(np.linalg.inv(matrix), float), bores, slides)
