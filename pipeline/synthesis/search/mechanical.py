"""Mechanical error as a function of a design's parameters, so that a search can make it small.

By virtual work, an error in a hole's place moves the output by that error times the force on the
hole, under a unit load on the output. The forces come dyad by dyad, from the last to the first. If
a dyad's links reach their joint by r1 and r2, and carry moments m1 and m2 about their other ends,
the force on the first link at that joint is

    F = -(m2 r1 + m1 r2) / (r1 × r2)

A slider counts as a link whose r2 is the unit normal to its slide.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeline.kinematics.mechanism import GROUND
from pipeline.synthesis.search.brief import Slop
from pipeline.synthesis.search.dual import Value, cis, plain
from pipeline.synthesis.search.layouts import Links

DIRECTIONS = np.exp(1j * np.pi * np.arange(8) / 8)  # in which a tracer's error is tried
DYAD_JOINTS = ("D", "B")  # the last first


class _Push(NamedTuple):
    joint: str
    force: Value


def _cross(first: Value, second: Value) -> Value:
    return (first.conjugate() * second).imag


@dataclass(frozen=True, eq=False)
class Linkage:
    """Designs in some poses. Errors are in radians, or in the unit of `joints` and `slop`."""

    links: Links
    joints: dict[str, Value]
    slides: dict[str, Value]  # each sliding link's direction
    slop: Slop

    def travel_error(self, link: str) -> Value:
        """The most that a link's turn or slide can be out."""
        return self._error(link, moment=1.0, push=None)

    def tracer_error(self, link: str) -> Value:
        """The most that P can be out, in whichever direction is worst."""
        joints = {name: plain(place) for name, place in self.joints.items()}
        slides = {name: plain(direction) for name, direction in self.slides.items()}
        without_slopes = Linkage(self.links, joints, slides, self.slop)
        tried = without_slopes._error(link, 0.0, _Push("P", DIRECTIONS[:, None, None]))
        return self._error(link, 0.0, _Push("P", DIRECTIONS[tried.argmax(axis=0)]))

    def _error(self, loaded: str, moment: float, push: _Push | None) -> Value:
        slop = self.slop
        forces = self._forces(loaded, moment, push)
        error = sum(abs(force) for joint, force in forces.items() if joint != "P") * (2 * slop.play)
        for link, joints in self.links.items():
            if link in self.slides:
                across = _cross(cis(self.slides[link]), forces[joints[0]])
                error = error + abs(across) * (slop.tolerance + slop.slide_play)
            elif len(joints) > 1:
                error = error + self._hole_effects(joints, forces) * slop.tolerance
        return error

    def _hole_effects(self, joints: tuple[str, ...], forces: dict[str, Value]) -> Value:
        """A plate's first hole is its datum. The second has one dimension, and the others two."""
        datum, second, *others = joints
        axis = self.joints[second] - self.joints[datum]
        to_plate = axis.conjugate() / abs(axis)
        effects = abs((forces[second] * to_plate).real)
        for joint in others:
            local = forces.get(joint, 0j) * to_plate
            effects = effects + abs(local.real) + abs(local.imag)
        return effects

    def _forces(self, loaded: str, moment: float, push: _Push | None) -> dict[str, Value]:
        """The force at each joint, of either sign, with the input held."""
        pushes: dict[str, list[_Push]] = defaultdict(list)
        forces = {}
        if push:
            pushes[loaded].append(push)
            forces[push.joint] = push.force

        def load_on(link: str) -> Value:
            return sum(push.force for push in pushes[link])

        def moment_on(link: str) -> Value:
            pivot = self.joints[self.links[link][0]]
            arms = (_cross(self.joints[joint] - pivot, force) for joint, force in pushes[link])
            return sum(arms, moment if link == loaded else 0.0)

        for middle in (joint for joint in DYAD_JOINTS if joint in self.joints):
            first, second = self._owners(middle)
            r1 = self._reach(first, middle)
            r2 = self._reach(second, middle)
            force = -(r1 * moment_on(second) + r2 * moment_on(first)) / _cross(r1, r2)
            forces[middle] = force
            for link, own in ((first, force), (second, -force)):
                if link not in self.slides:
                    pivot = self.links[link][0]
                    forces[pivot] = own + load_on(link)
                    pushes[self._owners(pivot)[0]].append(_Push(pivot, forces[pivot]))
        if "O2" in self.links[GROUND]:
            forces["O2"] = forces["A"]
        return forces

    def _owners(self, joint: str) -> list[str]:
        """The two links at a pin, the one that is placed first before the other."""
        return [link for link, joints in self.links.items() if joint in joints]

    def _reach(self, link: str, joint: str) -> Value:
        if link in self.slides:
            return cis(self.slides[link]) * 1j
        return self.joints[joint] - self.joints[self.links[link][0]]
