"""The finished parts as prisms, and the pairs of them that can come to share a height."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from pipeline.kinematics.gaps import Body
from pipeline.kinematics.mechanism import Mechanism
from pipeline.machine.axial import Node, approach
from pipeline.machine.parts import Assembly, Part, Plate, Role, Turned

TOUCH = 1e-5  # mm: parts may rest on each other


@dataclass(frozen=True)
class Prism:
    """A length of a part: `body` grown by `radius`, between two heights, in mm.

    `node` is what carries it along the pins.
    """

    part: Part
    node: Node
    body: Body
    radius: float
    bottom: float
    top: float


def prisms(mechanism: Mechanism, assembly: Assembly) -> Iterator[Prism]:
    """One for each plate, and one for each step of a turned part."""
    for part in assembly.parts:
        links: tuple[str, ...] = (part.link,)
        if part.axis in mechanism.joints and isinstance(part.item.shape, Turned):
            links = mechanism.owners(part.axis)
        node = ("link", part.link)
        if part.axis and part.item.role is not Role.BUSHING:
            node = ("pin", part.axis)
        for outline, bottom, top in part.levels:
            yield Prism(part, node, Body(links, outline.core), outline.radius, bottom, top)


def level_pairs(mechanism: Mechanism, assembly: Assembly) -> Iterator[tuple[Prism, Prism]]:
    """The pairs that must pass side by side, because the end floats could bring them level."""
    rise = approach(assembly.stacks)
    on_one_pin = {
        frozenset((first.name, second.name))
        for stack in assembly.stacks
        for first, second in combinations(stack.parts, 2)
    }
    upwards = sorted(prisms(mechanism, assembly), key=lambda prism: prism.bottom)
    for lower, upper in combinations(upwards, 2):
        if lower.part is upper.part or _in_slot(lower, upper) or _in_slot(upper, lower):
            continue
        names = frozenset((lower.part.name, upper.part.name))
        held_apart = lower.node == upper.node or names in on_one_pin
        closing = 0.0 if held_apart else rise(lower.node, upper.node)
        if upper.bottom - lower.top >= closing - TOUCH:
            continue
        if not (_in_hole(lower, upper) or _in_hole(upper, lower)):
            yield lower, upper


def _in_hole(prism: Prism, other: Prism) -> bool:
    """Whether a round part always stays centred in a hole of `other` that it fits."""
    is_round = len(prism.body.points) == 1
    if not (is_round and set(prism.body.links) & set(other.body.links)):
        return False
    shape = other.part.item.shape
    if isinstance(shape, Plate):
        holes = [(hole.centre, hole.diameter) for hole in shape.holes]
    else:
        holes = [(0j, shape.bore)]
    for centre, diameter in holes:
        if abs(other.part.place(centre) - prism.body.points[0]) < TOUCH:
            return prism.radius <= diameter / 2 + TOUCH
    return False


def _in_slot(prism: Prism, other: Prism) -> bool:
    """Whether this is a slider's own part, and `other` the plate whose slot it runs in."""
    shape = other.part.item.shape
    return isinstance(shape, Plate) and any(slot.label in prism.body.links for slot in shape.slots)
