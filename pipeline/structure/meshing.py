"""An Assembly's plates, pins and posts as members, with a port wherever something is joined."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.parts import Assembly, Grip, Part, Role, Seat, Stack
from pipeline.machine.shapes import Plate, Turned
from pipeline.structure.members import Member, Substructure, plate_substructure
from pipeline.structure.skeleton import turned_beams

SLOT_PORTS = 5  # places along a slot at which its block can bear
FRAME_ROLES = (Role.BASE, Role.LID)


def members_of(assembly: Assembly) -> dict[str, Member]:
    """By their parts' names. Of a pair, these are one side's."""
    cores = [(part, _plate_core(assembly, part)) for part in _bending_plates(assembly)]
    cores += [(stack.pin, _pin_core(assembly, stack)) for stack in assembly.stacks]
    cores += [(post, _post_core(post)) for post in lid_posts(assembly)]
    members = {}
    start = 0
    for part, core in cores:
        members[part.name] = Member(part, core, start)
        start += core.size
    return members


def plate_of(part: Part) -> Plate:
    """The shape of a part that is known to be flat."""
    assert isinstance(part.item.shape, Plate)
    return part.item.shape


def centre_of(part: Part) -> complex:
    """The middle of the box around a plate, in its own frame."""
    return sum(plate_of(part).outline.bounds) / 2


def middle_of(seat: Seat) -> float:
    """Its height."""
    return (seat.bottom + seat.top) / 2


def seats_by_plate(stack: Stack) -> list[tuple[Seat, ...]]:
    """From the bottom up, without struts' eyes. A plate with two ball bearings has two."""
    by_plate: dict[str, list[Seat]] = {}
    for seat in sorted(stack.seats, key=lambda seat: seat.bottom):
        if seat.grip is not Grip.SWIVEL:
            by_plate.setdefault(seat.member.name, []).append(seat)
    return [tuple(seats) for seats in by_plate.values()]


def tail_height(stack: Stack) -> float:
    """The height of the end of a pin that is farthest from its seats."""
    below = min(seat.bottom for seat in stack.seats) - stack.pin.z
    above = stack.pin.top - max(seat.top for seat in stack.seats)
    return stack.pin.z if below > above else stack.pin.top


def _one_side(assembly: Assembly, roles: Sequence[Role]) -> list[Part]:
    return [part for part in assembly.parts if part.side == 0 and part.item.role in roles]


def frame_plate_at(assembly: Assembly, height: float) -> Part:
    """The one that has a face nearest to a height. The user's frame may carry only the posts."""
    references = _one_side(assembly, (Role.REFERENCE,))
    own = [part for part in references if part.link == GROUND and plate_of(part).holes]
    plates = [*_one_side(assembly, FRAME_ROLES), *own]
    return min(plates, key=lambda plate: min(abs(plate.z - height), abs(plate.top - height)))


def lid_posts(assembly: Assembly) -> list[Part]:
    """Those that carry the lid, and not a motor's under the base."""
    return [post for post in _one_side(assembly, (Role.POST,)) if post.top > 0]


def _bolts(part: Part) -> tuple[complex, ...]:
    """Where a base is held down. A bench that has a lid has its feet under the posts."""
    holes = plate_of(part).holes if part.item.role is Role.BASE else ()
    held = [hole for hole in holes if hole.use in ("mounting", "foot")]
    under_posts = [hole for hole in holes if hole.use == "post"]
    return tuple(hole.centre for hole in held or under_posts)


def _bending_plates(assembly: Assembly) -> list[Part]:
    """All that carry a pin or a slide, but for the user's own frame."""
    frame = _one_side(assembly, FRAME_ROLES)
    seated = {
        seat.member.name: seat.member
        for stack in assembly.stacks
        for seats in seats_by_plate(stack)
        for seat in seats
        if seat.member.link != GROUND
    }
    blocks = {slide.block.name: slide.block for slide in assembly.slides}
    return [*frame, *(seated | blocks).values()]


def _plate_core(assembly: Assembly, part: Part) -> Substructure:
    plate = plate_of(part)

    def own(place: complex) -> complex:
        local = (place - part.origin) / part.turn
        return complex(round(local.real, 6), round(local.imag, 6))

    stacks = [s for s in assembly.stacks if any(seat.member is part for seat in s.seats)]
    ports = [own(stack.pin.origin) for stack in stacks]
    if part.link == GROUND:
        ports += [own(post.origin) for post in lid_posts(assembly)]
        terminals = list(ports)
    else:
        terminals = [hole.centre for hole in plate.holes]
        terminals = [place for place in terminals if plate.outline.distance(place) <= 0]
        ports += [own(peg.contact) for peg in assembly.pegs if peg.link == part.link]
    if part.item.role is Role.BLOCK:
        ports.append(centre_of(part))
    for slot in plate.slots:
        steps = np.linspace(-0.5, 0.5, SLOT_PORTS) * (slot.length - slot.width)
        along_slot = list(sum(slot.outline.bounds) / 2 + slot.direction * steps)
        terminals += along_slot
        ports += along_slot
    bolts = _bolts(part)
    buckles = part.item.role is Role.LINK
    material = part.item.material
    return plate_substructure(plate, material, tuple(terminals), tuple(ports), bolts, buckles)


def _pin_core(assembly: Assembly, stack: Stack) -> Substructure:
    """A pin bends most just within a bore, where the bore's pressure begins to relieve it."""
    heights = [(seats[0].bottom + seats[-1].top) / 2 for seats in seats_by_plate(stack)]
    heights += [middle_of(seat) for seat in stack.seats if seat.grip is Grip.SWIVEL]
    for peg in assembly.pegs:
        if peg.axis == stack.axis:
            heights.append(contact_height(peg.part, met_plate(assembly, peg.link)))
    if len(heights) == 1 or any(seat.grip is Grip.KEYED for seat in stack.seats):
        heights.append(tail_height(stack))
    carried = [
        (seat.bottom + seat.diameter / 2, seat.top - seat.diameter / 2) for seat in stack.seats
    ]
    return _turned_core(stack.pin, heights, [(low, high) for low, high in carried if low < high])


def met_plate(assembly: Assembly, link: str) -> Part:
    """The plate of a link that meets its stops: the lowest."""
    plates = [part for part in _one_side(assembly, (Role.LINK,)) if part.link == link]
    return min(plates, key=lambda part: part.z)


def contact_height(peg: Part, plate: Part) -> float:
    """The middle of the height that they share."""
    return (max(peg.z, plate.z) + min(peg.top, plate.top)) / 2


def _post_core(post: Part) -> Substructure:
    """Its screw clamps it by its shoulders, so only the length between the plates bends."""
    between = max(post.envelope, key=lambda level: level.top - level.bottom)
    return _turned_core(post, [between.bottom, between.top], [])


def _turned_core(
    part: Part, heights: Sequence[float], carried: Sequence[tuple[float, float]]
) -> Substructure:
    shape = part.item.shape
    assert isinstance(shape, Turned)
    if part.flipped:
        shape = replace(shape, steps=shape.steps[::-1])
    own_heights = sorted(height - part.z for height in heights)
    own_carried = [(low - part.z, high - part.z) for low, high in carried]
    beams = turned_beams(shape, part.item.material, own_heights, own_carried)
    count = len(own_heights)
    return Substructure(beams, np.full(count, 1 / count), np.arange(count))
