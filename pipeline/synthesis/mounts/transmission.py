"""The transmission angles of the group that an actuator drives, for many pairs of eyes at once.

They are those of kinematics/equations.py: open a gap in a pair, and cot μ is how far the pair moves
across it. With the task's own input held, let a gap move a point by s and lengthen the actuator by
ΔL. With the actuator held instead, that input gives way by ΔL / L', so a point of velocity v moves

    s - v ΔL / L'
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.groups import Pair, Pin, Slide
from pipeline.kinematics.influence import Influence, influence
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import Motion, slide_direction
from pipeline.spec.model import Actuator
from pipeline.statics.equilibrium import STILL
from pipeline.synthesis.candidate import Candidate
from pipeline.synthesis.mounts.site import Strokes
from pipeline.synthesis.struts import add_strut

INPUT_ROW = -1  # of an Influence. An error there turns the input back, so it gives velocities too.


@dataclass(frozen=True, eq=False)
class Transmission:
    """A linkage that is still on its task's own input, and an actuator that is to drive it."""

    mechanism: Mechanism
    motion: Motion
    actuator: Actuator

    def least_sine(self, strokes: Strokes) -> Reals:
        """The least sin μ for each pair of eyes. No other group's angle depends on the eyes."""
        steepest = np.max([np.abs(cotangent) for cotangent in self._cotangents(strokes)], (0, 2))
        return np.asarray(1 / np.hypot(1, steepest))

    def _cotangents(self, strokes: Strokes) -> Iterator[Reals]:
        for link, path in zip(self.actuator.links, strokes.paths, strict=True):
            across = (self._shift(link, path, INPUT_ROW) * strokes.direction.conj()).imag
            yield across / _never_zero(strokes.rate)
        for pair in self._inner_pairs:
            if isinstance(pair, Pin):
                yield self._at_pin(pair, strokes)
            else:
                yield self._at_slide(pair, strokes)

    def _at_pin(self, pin: Pin, strokes: Strokes) -> Reals:
        row = self._influence.bores[pin.other, pin.joint]
        place = self.motion.joints[pin.joint]
        for_x_gap = self._driven_shift(pin.link, place, row, strokes)
        for_y_gap = self._driven_shift(pin.link, place, row + 1, strokes)
        return for_y_gap.real - for_x_gap.imag

    def _at_slide(self, slide: Slide, strokes: Strokes) -> Reals:
        row = self._influence.slides[slide.slider]
        place = self.motion.joints[self.mechanism.links[slide.slider][0]]
        along = slide_direction(self.mechanism, slide.slider) * self.motion.spin[slide.slider]
        own = self._driven_shift(slide.link, place, row, strokes)
        other = self._driven_shift(slide.other, place, row, strokes)
        return ((own - other) / along).real

    def _driven_shift(self, link: str, place: Points, row: int, strokes: Strokes) -> Points:
        """Of a link's point, for a unit gap in a row, with the actuator held."""
        first, second = (
            self._shift(carrier, path, row)
            for carrier, path in zip(self.actuator.links, strokes.paths, strict=True)
        )
        lengthening = ((second - first) * strokes.direction.conj()).real
        gives_way = lengthening / _never_zero(strokes.rate)
        return self._shift(link, place, row) + gives_way * self._shift(link, place, INPUT_ROW)

    def _shift(self, link: str, place: Points, row: int) -> Points:
        """The same with the task's own input held."""
        at_origin, turn = self._responses[link]
        return at_origin[:, row] + 1j * turn[:, row] * place

    @cached_property
    def _influence(self) -> Influence:
        return influence(self.mechanism, self.motion)

    @cached_property
    def _responses(self) -> dict[str, tuple[Points, Reals]]:
        origin = np.zeros(len(self.motion.at), complex)
        linear = self._influence
        return {
            link: (linear.shift(link, origin), linear.turn(link)) for link in self.mechanism.links
        }

    @cached_property
    def _inner_pairs(self) -> list[Pair]:
        """The linkage's own pairs within the actuator's group, with eyes that share no joint."""
        beyond = max(map(abs, self.mechanism.joints.values())) + self.mechanism.size + 1
        bare = Candidate("given", self.mechanism, {})
        driven = add_strut(bare, self.actuator, (beyond, 1j * beyond)).mechanism
        pairs = [pair for group in driven.groups[:1] for pair in group.inner]
        return [pair for pair in pairs if not {pair.link, pair.other} & driven.strut_links]


def _never_zero(rate: Reals) -> Reals:
    return np.where(np.abs(rate) < STILL, STILL, rate)
