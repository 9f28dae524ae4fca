"""The finished parts as prisms, and the pairs of them that stand at the same height."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from pipeline.arrays import Points
from pipeline.kinematics.gaps import Body
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion
from pipeline.machine.parts import Assembly, Part, Role
from pipeline.machine.shapes import Plate, StrutEnd, Turned

TOUCH = 1e-5  # mm: parts may rest on each other


@dataclass(frozen=True, eq=False)
class Prism:
    """A length of a part: `body` grown by `radius`, between two heights, in mm."""

    part: Part
    body: Body
    radius: float
    bottom: float
    top: float


def called(part: Part) -> str:
    """What a message calls a part."""
    return part.title or part.name


def placed(motion: Motion, body: Body) -> Points:
    """A body's corners at each input, as (inputs, corners)."""
    link = body.links[0]
    return motion.shift[link][:, None] + motion.spin[link][:, None] * np.array(body.points)


def prisms(mechanism: Mechanism, assembly: Assembly) -> list[Prism]:
    """Of one side of the machine, from the bottom up. The user's bodies lie beside it."""
    found = []
    for part in assembly.parts:
        if part.side or _is_body(part):
            continue
        for level in part.envelope:
            core = level.outline.core
            body = Body(_carrying_links(mechanism, part, core), core)
            found.append(Prism(part, body, level.outline.radius, level.bottom, level.top))
    return sorted(found, key=lambda prism: prism.bottom)


def _is_body(part: Part) -> bool:
    """The user's own frame is a reference part too, but it is drilled."""
    shape = part.item.shape
    is_frame = part.link == GROUND and isinstance(shape, Plate) and bool(shape.holes or shape.slots)
    return part.item.role is Role.REFERENCE and not is_frame


def _carrying_links(mechanism: Mechanism, part: Part, core: tuple[complex, ...]) -> tuple[str, ...]:
    """What is round, and centred on a joint, moves with every link of that joint."""
    if len(core) == 1:
        for joint in mechanism.links[part.link]:
            if abs(mechanism.joints[joint] - core[0]) < TOUCH:
                return mechanism.owners(joint)
    return (part.link,)


def are_one_thing(mechanism: Mechanism, first: Part, second: Part) -> bool:
    """Whether two parts are the same, or the barrel and the rod of one strut."""
    if isinstance(first.item.shape, StrutEnd) and isinstance(second.item.shape, StrutEnd):
        links = {first.link, second.link}
        return any(links <= {strut.barrel, strut.rod} for strut in mechanism.struts)
    return first is second


def level_pairs(mechanism: Mechanism, assembly: Assembly) -> Iterator[tuple[Prism, Prism]]:
    """The pairs that share a height as drawn, and so must pass side by side."""
    slotted = _in_slots(assembly)
    for lower, upper in combinations(prisms(mechanism, assembly), 2):
        if upper.bottom >= lower.top - TOUCH or are_one_thing(mechanism, lower.part, upper.part):
            continue
        if frozenset((lower.part.name, upper.part.name)) in slotted:
            continue
        if not (_in_hole(lower, upper) or _in_hole(upper, lower)):
            yield lower, upper


def _in_slots(assembly: Assembly) -> set[frozenset[str]]:
    """Each guide's name with that of each part that runs in its slot: the block, and its pins."""
    pairs = set()
    for slide in assembly.slides:
        running = [slide.block]
        for stack in assembly.stacks:
            if any(seat.member.name == slide.block.name for seat in stack.seats):
                running += [part for part in stack.parts if part.axis]
        pairs |= {frozenset((slide.guide.name, part.name)) for part in running}
    return pairs


def _in_hole(prism: Prism, other: Prism) -> bool:
    """Whether a round part always stays centred in a hole of `other` that it fits."""
    is_round = len(prism.body.points) == 1
    if not (is_round and set(prism.body.links) & set(other.body.links)):
        return False
    shape = other.part.item.shape
    if isinstance(shape, Turned | StrutEnd):
        holes = [(0j, shape.bore)]
    else:
        holes = [(hole.centre, hole.diameter) for hole in shape.holes]
    for centre, diameter in holes:
        if abs(other.part.place(centre) - prism.body.points[0]) < TOUCH:
            return prism.radius <= diameter / 2 + TOUCH
    return False
