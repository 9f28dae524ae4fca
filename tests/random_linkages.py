"""Seeded linkages of every kind of group, and a solver that shares nothing with the product's."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import fsolve

from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.travel import first_pinch, transmission_at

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


FOUR_BAR = [
    ("R", "crank", "ground"),
    ("R", "crank", "rod"),
    ("R", "rod", "arm"),
    ("R", "arm", "ground"),
]


class Drawing:
    """Links, to which pairs are added at random places."""

    def __init__(self, random):
        self.random = random
        self.joints = {}
        self.links = {"ground": ()}
        self.sliders = {}
        self.guides = {}

    def pin(self, *links):
        name = f"J{len(self.joints)}"
        self.joints[name] = complex(*self.random.uniform(-150, 150, 2))
        for link in links:
            self.links[link] = (*self.links.get(link, ()), name)

    def slide(self, slider, guide):
        self.pin(slider)
        self.sliders[slider] = self.random.uniform(-np.pi, np.pi)
        self.guides[slider] = guide

    def add(self, pairs, hosts=()):
        hosts = iter(hosts)
        for kind, link, other in pairs:
            join = self.pin if kind == "R" else self.slide
            join(link, other or next(hosts))

    def mechanism(self, driven):
        return Mechanism(self.joints, self.links, driven, (0, 0), self.sliders, guides=self.guides)


def drawn_linkage(kind, drive, random):
    """A group hung on a four-bar, and driven by its "crank" or by a "cylinder" that pushes `a`.

    Or a dyad on the ground, whose link "a" or "b" is made of two: a ram slides on it and has its
    first pin.
    """
    drawing = Drawing(random)
    pairs = list(GROUPS[kind])
    if drive in ("a", "b"):
        index = next(k for k, pair in enumerate(pairs) if pair[0] == "R" and drive in pair)
        pairs[index] = tuple("ram" if name == drive else name for name in pairs[index])
        drawing.add([*pairs, ("P", "ram", drive)], ["ground", "ground"])
        drawing.pin(drive)
        return drawing.mechanism("ram")
    drawing.add([*FOUR_BAR, *pairs], random.permutation(["crank", "rod", "arm"]).tolist())
    if drive == "crank":
        return drawing.mechanism("crank")
    drawing.add([("R", "barrel", "rod"), ("R", "ram", "a"), ("P", "ram", "barrel")])
    return drawing.mechanism("ram")


@cache
def random_linkage(kind, seed, drive="crank"):
    """One whose sweep keeps every transmission angle above 15 degrees."""
    random = np.random.default_rng(seed)
    while True:
        mechanism = drawn_linkage(kind, drive, random)
        assert mechanism.solvable
        if transmission_at(mechanism, 0) > np.radians(30):
            break
    reach = mechanism.input_unit / 5
    ends = [first_pinch(mechanism, 0, end, np.radians(15)) or end for end in (-reach, reach)]
    return replace(mechanism, sweep=tuple(ends))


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
