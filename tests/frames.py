"""Bare machines of plain bars and pins, whose every size a test chooses, on a rigid frame."""

from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np

from pipeline import stock
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.parts import Assembly, Grip, Item, Part, Role, Seat, Stack
from pipeline.machine.shapes import Hole, Plate, Step, Turned
from pipeline.spec.model import Load
from pipeline.statics.duty import Duty
from pipeline.statics.strokes import rigid_loads
from pipeline.structure.analysis import analyse

ALUMINIUM = stock.materials()["aluminium"]
STEEL = stock.materials()["pin-steel"]


@dataclass(frozen=True)
class Bars:
    """`heights` holds the undersides of each link's plates. A `hole` of 0 leaves the bars whole."""

    heights: dict
    width: float = 20.0
    thickness: float = 4.0
    pin: float = 8.0
    hole: float = 0.0
    tilt: float = 0.0
    end_float: float = 0.0
    material: stock.Material = ALUMINIUM
    holder: str | None = None


def plate(points, width, thickness, hole=0.0):
    holes = tuple(Hole("", point, hole, "pin") for point in points)
    return Plate(Profile.of(Outline.around(points, width / 2)), thickness, holes)


def part(name, role, shape, material, link, z, origin=0j, axis=None):
    item = Item(0, name, name, role, shape, material, "", True)
    return Part(name, item, link, origin, z, axis=axis)


def assemble(mechanism, bars):
    """Each pin is fixed in its lowest plate, or in the holder's, and runs in the others."""
    plates = []
    for link, heights in ({GROUND: [-bars.thickness]} | bars.heights).items():
        points = [mechanism.joints[joint] for joint in mechanism.links[link]]
        shape = plate(points, bars.width, bars.thickness, bars.hole)
        role = Role.REFERENCE if link == GROUND else Role.LINK
        for number, z in enumerate(heights):
            name = f"{link}-{number}" if number else link
            plates.append(part(name, role, shape, bars.material, link, z))
    plates.sort(key=lambda each: each.z)
    stacks = [_stack(mechanism, bars, plates, joint) for joint in mechanism.pins]
    parts = (*plates, *(stack.pin for stack in stacks))
    return Assembly(parts, tuple(stacks), {}, mechanism.span, None)


def _stack(mechanism, bars, plates, joint):
    held = [each for each in plates if joint in mechanism.links[each.link]]
    shape = Turned((Step(held[-1].top - held[0].z, bars.pin),))
    place = mechanism.joints[joint]
    pin = part(f"pin-{joint}", Role.PIN, shape, STEEL, held[0].link, held[0].z, place, joint)
    play = bars.tilt * bars.thickness
    seats = [
        Seat(each, each, Grip.RUNNING, each.z, each.top, bars.pin, play, bars.tilt) for each in held
    ]
    fixed = next((k for k, each in enumerate(held) if each.link == bars.holder), 0)
    seats[fixed] = replace(seats[fixed], grip=Grip.BONDED, tilt=0.0)
    links = tuple(each.link for each in held)
    return Stack(joint, joint, links, False, bars.end_float, 0.0, (pin, *held), tuple(seats))


def bare_machine(mechanism, assembly):
    return SimpleNamespace(plan=SimpleNamespace(mechanism=mechanism), assembly=assembly)


def structure_of(mechanism, bars, **load):
    """With no load stated, it lies flat under its own weight."""
    machine = bare_machine(mechanism, assemble(mechanism, bars))
    duty = Duty(Load(**load)) if load else Duty()
    return analyse(machine, duty, rigid_loads(mechanism, duty) if load else None)


def four_bar(a, b, o4, tracer=None, sweep=(0.0, 0.01)):
    joints = {"O2": 0j, "A": a, "B": b, "O4": o4}
    links = {
        GROUND: ("O2", "O4"),
        "input": ("O2", "A"),
        "coupler": ("A", "B"),
        "output": ("O4", "B"),
    }
    if tracer is None:
        return Mechanism(joints, links, "input", sweep, output="output")
    links["coupler"] += ("P",)
    return Mechanism(joints | {"P": tracer}, links, "input", sweep, output="coupler", tracer="P")


def random_linkage(seed):
    """A four-bar for an even seed and a six-bar for an odd one, and its links' heights."""
    rng = np.random.default_rng(seed)

    def near(point):
        return point + complex(*rng.uniform(-30, 30, 2))

    mechanism = four_bar(near(20 + 130j), near(260 + 190j), near(240))
    if seed % 2:
        joints = dict(mechanism.joints)
        joints["C"] = joints["B"] + (joints["B"] - joints["O4"]) * rng.uniform(0.3, 0.6)
        joints |= {"D": near(480 + 260j), "O6": near(470 + 60j)}
        links = dict(mechanism.links, rod=("C", "D"), lever=("O6", "D"))
        links["output"] += ("C",)
        links[GROUND] += ("O6",)
        mechanism = Mechanism(joints, links, "input", mechanism.sweep, output="lever")
    layers = rng.permutation(len(mechanism.moving))
    return mechanism, {
        link: [3.0 + 7 * k] for link, k in zip(mechanism.moving, layers, strict=True)
    }


def factor(structure, part, mode):
    return next(f.factor for f in structure.factors if (f.part, f.mode) == (part, mode))
