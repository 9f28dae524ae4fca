"""Seeded linkages of every kind of group, and a solver that shares nothing with the product's."""

from dataclasses import replace

import numpy as np
from scipy.optimize import fsolve

from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.travel import motion_limits, transmission_at

# Each group's links, and its pairs: R or P, a link, and another link or None for one placed before.
GROUPS = {
    "RRR": [("R", "a", None), ("R", "a", "b"), ("R", "b", None)],
    "RRP": [("R", "a", None), ("R", "a", "b"), ("P", "b", None)],
    "RPR": [("R", "a", None), ("P", "a", "b"), ("R", "b", None)],
    "PRP": [("P", "a", None), ("R", "a", "b"), ("P", "b", None)],
    "RPP": [("R", "a", None), ("P", "a", "b"), ("P", "b", None)],
    "triad": [
        *(("R", leg, None) for leg in "abc"),
        *(("R", leg, "d") for leg in "abc"),
    ],
    "sliding triad": [
        *[("R", "a", None), ("P", "b", None), ("R", "c", None)],
        *[("R", "a", "d"), ("R", "b", "d"), ("P", "c", "d")],
    ],
    "ring of four": [
        *[("R", "a", None), ("R", "c", None)],
        *[("R", "a", "b"), ("R", "b", "c"), ("R", "c", "d"), ("R", "d", "a")],
    ],
}


class Drawing:
    """A four-bar, to which links and pairs are added at random places."""

    def __init__(self, random):
        self.random = random
        self.joints = {}
        self.links = {"ground": ()}
        self.sliders = {}
        self.guides = {}
        for first, second in (
            ("ground", "crank"),
            ("crank", "rod"),
            ("rod", "arm"),
            ("arm", "ground"),
        ):
            self.pin(first, second)

    def pin(self, *links):
        name = f"J{len(self.joints)}"
        self.joints[name] = complex(*self.random.uniform(-150, 150, 2))
        for link in links:
            self.links[link] = (*self.links.get(link, ()), name)

    def slide(self, slider, guide):
        self.pin(slider)
        self.sliders[slider] = self.random.uniform(-np.pi, np.pi)
        self.guides[slider] = guide

    def add(self, pairs):
        hosts = iter(self.random.permutation(["crank", "rod", "arm"]).tolist())
        for kind, link, other in pairs:
            join = self.pin if kind == "R" else self.slide
            join(link, other or next(hosts))

    def mechanism(self, driven):
        return Mechanism(self.joints, self.links, driven, (0, 0), self.sliders, guides=self.guides)


def random_linkage(kind, seed, driven="crank"):
    """One whose sweep keeps every transmission angle above 10 degrees.

    With `driven` = "ram", the input slides on a barrel, and the two push the group's link `a` from
    the ground, or from the coupler.
    """
    random = np.random.default_rng(seed)
    while True:
        drawing = Drawing(random)
        drawing.add(GROUPS[kind])
        if driven == "ram":
            drawing.pin("barrel", "rod" if seed % 2 else "ground")
            drawing.pin("ram", "a")
            drawing.slide("ram", "barrel")
        mechanism = drawing.mechanism(driven)
        assert mechanism.solvable
        if transmission_at(mechanism, 0) > np.radians(25):
            low, high = motion_limits(mechanism, np.radians(10)) or (-1, 1)
            reach = mechanism.input_unit / 3
            return replace(mechanism, sweep=(max(low, -reach), min(high, reach)))


def follow(mechanism, end, steps=40):
    """Each joint's place at the input `end`, by small steps of a general root finder."""
    moving = [link for link in mechanism.links if link != "ground"]

    def frames(unknowns):
        rows = unknowns.reshape(-1, 3)
        found = {
            link: (100 * complex(x, y), turn)
            for link, (x, y, turn) in zip(moving, rows, strict=True)
        }
        return found | {"ground": (0j, 0.0)}

    def place(frame, joint):
        return frame[0] + np.exp(1j * frame[1]) * mechanism.joints[joint]

    def misses(unknowns, at):
        frame = frames(unknowns)
        found = []
        for joint in mechanism.joints:
            first, *others = (place(frame[link], joint) for link in mechanism.owners(joint))
            found += [part for z in others for part in ((z - first).real, (z - first).imag)]
        for slider, direction in mechanism.sliders.items():
            shift, turn = frame[slider]
            guide_shift, guide_turn = frame[mechanism.guides.get(slider, "ground")]
            moved = (shift - guide_shift) * np.exp(-1j * (direction + guide_turn))
            found += [moved.imag, 100 * (turn - guide_turn)]
            if slider == mechanism.input:
                found.append(moved.real - at)
        if mechanism.input not in mechanism.sliders:
            found.append(100 * (frame[mechanism.input][1] - at))
        return found

    unknowns = before = np.zeros(3 * len(moving))
    for at in end * np.sin(np.linspace(0, np.pi / 2, steps + 1)[1:]):
        guess = 2 * unknowns - before + 1e-4
        before = unknowns
        unknowns = fsolve(misses, guess, args=(at,), xtol=1e-12, full_output=True)[0]
        assert np.abs(misses(unknowns, at)).max() < 1e-7
    frame = frames(unknowns)
    return {joint: place(frame[mechanism.owners(joint)[0]], joint) for joint in mechanism.joints}
