"""The linkage's constraints, linearised along a motion: how errors move it, and what holds it.

The unknowns are a small shift and turn of each moving link, and a small shift of each pin. Each
bore keeps its pin, each slider keeps its line and its direction on its guide, and the input is
held:

    J q = -e

for errors e in those constraints. By virtual work the same matrix gives the forces λ that balance
loads Q:

    Jᵀ λ = -Q
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion, slide_direction

Bore = tuple[str, str]  # a link and one of its pins


@dataclass(frozen=True, eq=False)
class Influence:
    """`inverse` is J⁻¹ at each input. `bores` and `slides` give the first of each one's two rows.

    As reactions, a bore's rows are the x and y of its pin's force on it. A slide's are the guide's
    force on the slider, at the slider's first joint and to the left of its direction, and then the
    guide's moment on it. The last row is the input's effort.
    """

    mechanism: Mechanism
    motion: Motion
    inverse: Reals
    bores: Mapping[Bore, int]
    slides: Mapping[str, int]

    def turn(self, link: str) -> Reals:
        """The link's turn for a unit error in each row, as (inputs, rows)."""
        if link == GROUND:
            return np.zeros(self.inverse.shape[:2])
        return -self.inverse[:, _link_column(self.mechanism, link) + 2]

    def shift(self, link: str, place: Points) -> Points:
        """The same for the point of a link that lies at `place`."""
        if link == GROUND:
            return np.zeros(self.inverse.shape[:2], complex)
        at_origin = self._moved(_link_column(self.mechanism, link))
        return at_origin + 1j * self.turn(link) * place[:, None]

    def pin_shift(self, joint: str) -> Points:
        """The same for a pin."""
        return self._moved(_pin_column(self.mechanism, joint))

    def _moved(self, column: int) -> Points:
        return -self.inverse[:, column] - 1j * self.inverse[:, column + 1]

    def reactions(self, loads: Iterable[tuple[str, Points, Points, Reals]]) -> Reals:
        """λ as (inputs, rows), in N and N mm, for loads given as (link, place, force, torque)."""
        found = np.zeros(self.inverse.shape[:2])
        for link, place, force, torque in loads:
            found += (self.shift(link, place) * force.conj()[:, None]).real
            found += self.turn(link) * torque[:, None]
        return found


@lru_cache(maxsize=4)
def influence(mechanism: Mechanism, motion: Motion) -> Influence:
    """Linearise a mechanism at each of a motion's inputs, none of which is a dead point."""
    holes = [(link, pin) for pin in mechanism.pins for link in mechanism.owners(pin)]
    bores = {bore: 2 * index for index, bore in enumerate(holes)}
    slides = {link: 2 * (len(bores) + index) for index, link in enumerate(mechanism.sliders)}
    constraints = _Constraints(mechanism, motion)
    for (link, pin), row in bores.items():
        constraints.keep_pin(row, link, pin)
    for slider, row in slides.items():
        constraints.keep_slider(row, slider, 1j)
        constraints.keep_turn(row + 1, slider, mechanism.guide_of(slider))
    if mechanism.input_slides:
        constraints.keep_slider(-1, mechanism.input, 1)
    else:
        constraints.keep_turn(-1, mechanism.input, GROUND)
    inverse = np.asarray(np.linalg.inv(constraints.matrix), float)
    return Influence(mechanism, motion, inverse, bores, slides)


class _Constraints:
    """J, filled in row by row."""

    def __init__(self, mechanism: Mechanism, motion: Motion) -> None:
        self.mechanism = mechanism
        self.motion = motion
        size = 3 * len(mechanism.moving) + 2 * len(mechanism.pins)
        self.matrix = np.zeros((len(motion.at), size, size))

    def keep_pin(self, row: int, link: str, pin: str) -> None:
        for axis, direction in enumerate((1 + 0j, 1j)):
            self._add_shift(row + axis, link, self.motion.joints[pin], direction)
            self.matrix[:, row + axis, _pin_column(self.mechanism, pin) + axis] = -1

    def keep_slider(self, row: int, slider: str, way: complex) -> None:
        """No shift on its guide: `way` is 1 along the slide, and i across it."""
        place = self.motion.joints[self.mechanism.links[slider][0]]
        direction = way * slide_direction(self.mechanism, slider) * self.motion.spin[slider]
        self._add_shift(row, slider, place, direction)
        self._add_shift(row, self.mechanism.guide_of(slider), place, -direction)

    def keep_turn(self, row: int, link: str, other: str) -> None:
        self.matrix[:, row, _link_column(self.mechanism, link) + 2] = 1
        if other != GROUND:
            self.matrix[:, row, _link_column(self.mechanism, other) + 2] = -1

    def _add_shift(self, row: int, link: str, place: Points, direction: Points | complex) -> None:
        if link == GROUND:
            return
        column = _link_column(self.mechanism, link)
        self.matrix[:, row, column] = direction.real
        self.matrix[:, row, column + 1] = direction.imag
        self.matrix[:, row, column + 2] = (1j * place * direction.conjugate()).real


def _link_column(mechanism: Mechanism, link: str) -> int:
    return 3 * mechanism.moving.index(link)


def _pin_column(mechanism: Mechanism, pin: str) -> int:
    return 3 * len(mechanism.moving) + 2 * mechanism.pins.index(pin)
