"""An Assembly to one frame: a member for each plate, pin and post, and couplings between them.

A coupling is six springs at a point. A seat's are as stiff as its bore, but for the turn that it
leaves free; a slide's likewise. Washers, bushings, keepers and struts are no members: they add
their weight, and ride on what carries them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import slide_direction
from pipeline.machine.parts import Assembly, Grip, Part, Role, Seat, Slide, Stack
from pipeline.machine.shapes import Plate, Turned
from pipeline.structure.members import Member, Substructure, bore_compliance, plate_substructure
from pipeline.structure.skeleton import SAME_NODE, turned_beams

ALONG = np.array([1.0, 0, 0, 0, 0, 0])  # the freedom along a coupling's x axis
ABOUT_Z = np.array([0, 0, 0, 0, 0, 1.0])
HOLDING = 1e7  # N/mm: rigid, beside any part
HOLDING_TURN = 1e11  # N mm/rad
SLOT_PORTS = 5  # places along a slot at which its block can bear
FRAME_ROLES = (Role.BASE, Role.LID)


@dataclass(frozen=True)
class Play:
    """How far a coupling gives before it bears.

    Along z it moves within `rise` ± `lift`, in mm. It tips within an ellipse whose half axes are
    `roll` and `pitch`, in radians about its own x and y.
    """

    lift: float = 0.0
    roll: float = 0.0
    pitch: float = 0.0
    rise: float = 0.0


@dataclass(frozen=True, eq=False)
class Coupling:
    """Six springs between two members, where None is the rigid earth.

    They act at `place` and `height`, along axes whose x is `direction`. Both move with `link`
    from the drawn pose. `stiffness` may have a row for each input.
    """

    first: Member | None
    second: Member | None
    link: str
    place: complex
    height: float
    stiffness: Reals
    direction: complex = 1 + 0j
    play: Play = Play()


@dataclass(frozen=True, eq=False)
class Bearing:
    """A plate on a pin: its seat, or its two ball bearings, and the coupling that they make."""

    stack: Stack
    seats: tuple[Seat, ...]
    coupling: Coupling


@dataclass(frozen=True, eq=False)
class Model:
    """`members` go by their parts' names. A plate of the frame that is not among them is rigid.

    `drive` holds the input still. It carries no load, since the loads are in balance.
    """

    mechanism: Mechanism
    assembly: Assembly
    members: Mapping[str, Member]

    @property
    def size(self) -> int:
        """The number of freedoms."""
        return max(member.span.stop for member in self.members.values())

    @cached_property
    def bearings(self) -> list[Bearing]:
        return [
            Bearing(stack, seats, self._seat_coupling(stack, seats))
            for stack in self.assembly.stacks
            for seats in _seats_by_plate(stack)
        ]

    @cached_property
    def guideways(self) -> list[tuple[Slide, Coupling]]:
        return [(slide, self._slide_coupling(slide)) for slide in self.assembly.slides]

    @cached_property
    def couplings(self) -> list[Coupling]:
        """All but the drive's."""
        seats = [bearing.coupling for bearing in self.bearings]
        slides = [coupling for _, coupling in self.guideways]
        return [*seats, *slides, *self._post_couplings()]

    @cached_property
    def drive(self) -> Coupling:
        mechanism = self.mechanism
        if mechanism.actuator:
            barrel, rod = (self.eye_pin(eye) for eye in mechanism.actuator.eyes)
            end = self.eye_seat(mechanism.actuator.rod)
            direction = slide_direction(mechanism, mechanism.input)
            place = mechanism.joints[mechanism.actuator.eyes[1]]
            height = _middle(end)
            return Coupling(rod, barrel, mechanism.input, place, height, HOLDING * ALONG, direction)
        for slide, coupling in self.guideways:
            if slide.link == mechanism.input:
                return replace(coupling, stiffness=HOLDING * ALONG, play=Play())
        assert mechanism.input_pivot
        place = mechanism.joints[mechanism.input_pivot]
        driven = self.shaft_of(mechanism.input) or self.plates_of(mechanism.input)[0]
        height = self.tail_of(driven)
        return Coupling(driven, None, mechanism.input, place, height, HOLDING_TURN * ABOUT_Z)

    def plates_of(self, link: str) -> list[Member]:
        """The plates that take the loads on a moving link: its own, or else its block."""
        own = [member for member in self.members.values() if member.part.link == link]
        plates = [member for member in own if member.part.item.role is Role.LINK]
        return plates or [member for member in own if member.part.item.role is Role.BLOCK]

    def carrier(self, part: Part) -> Member | None:
        """The member that a part is, or rides on. None for a strut, or what is rigidly fixed."""
        if part.name in self._hosts:
            return self.members.get(self._hosts[part.name].name)
        plates = self.plates_of(part.link)
        return plates[0] if plates else None

    @cached_property
    def _hosts(self) -> dict[str, Part]:
        """By its name, the part that each one in a stack or a slide moves with along z."""
        hosts = {}
        for stack in self.assembly.stacks:
            hosts.update({part.name: stack.pin for part in stack.parts})
            for seat in stack.seats:
                hosts[seat.bearing.name] = hosts[seat.member.name] = seat.member
        for slide in self.assembly.slides:
            hosts.update({keeper.name: slide.block for keeper in slide.keepers})
        return hosts | {name: member.part for name, member in self.members.items()}

    def shaft_of(self, link: str) -> Member | None:
        """The shaft that a link is keyed to."""
        for bearing in self.bearings:
            seat = bearing.seats[0]
            if seat.grip is Grip.KEYED and seat.member.link == link:
                return bearing.coupling.second
        return None

    def tail_of(self, member: Member) -> float:
        """The height at which a torque enters a shaft, or a plate."""
        for stack in self.assembly.stacks:
            if stack.pin is member.part:
                return _tail(stack)
        return float(member.heights[0])

    def eye_pin(self, joint: str) -> Member:
        stack = next(stack for stack in self.assembly.stacks if stack.joint == joint)
        return self.members[stack.pin.name]

    def eye_seat(self, link: str) -> Seat:
        """Where a strut's barrel or rod bears on its pin."""
        seats = (seat for stack in self.assembly.stacks for seat in stack.seats)
        return next(seat for seat in seats if seat.member.link == link)

    def _seat_coupling(self, stack: Stack, seats: tuple[Seat, ...]) -> Coupling:
        seat = seats[0]
        length = seats[-1].top - seat.bottom
        plate = seat.member
        compliance = bore_compliance(plate.item.material, plate.top - plate.z)
        if seat.bearing is not plate:
            compliance = compliance + bore_compliance(seat.bearing.item.material, length)
        stiffness = 1 / compliance
        play = Play(roll=seat.tilt, pitch=seat.tilt)
        if seat.grip is Grip.RUNNING:
            # As drawn, the stack is closed up against the pin's head.
            rise = stack.end_float / 2 * (-1 if stack.head_up else 1)
            play = replace(play, lift=stack.end_float / 2 + stack.tolerance, rise=rise)
            if seat is not _pin_holder(stack):
                stiffness = stiffness * (1 - ABOUT_Z)
        first = self.members.get(plate.name)
        pin = self.members[stack.pin.name]
        height = seat.bottom + length / 2
        return Coupling(first, pin, plate.link, stack.pin.origin, height, stiffness, play=play)

    def _slide_coupling(self, slide: Slide) -> Coupling:
        block = slide.block
        size = block_size(slide)
        thickness = slide.guide.top - slide.guide.z
        spans = np.array([1, 1, 1, size.imag**2 / 4, size.real**2 / 12, size.real**2 / 12])
        wall = 1 / bore_compliance(slide.guide.item.material, thickness)[0]
        play = Play(
            lift=slide.lift,
            roll=min(slide.lift / size.imag, slide.play / thickness),
            pitch=slide.lift / keeper_span(slide),
        )
        return Coupling(
            first=self.members[block.name],
            second=self.members.get(slide.guide.name),
            link=block.link,
            place=block.place(_centre(block)),
            height=(block.z + block.top) / 2,
            stiffness=wall * spans * (1 - ALONG),
            direction=block.turn,
            play=play,
        )

    def _post_couplings(self) -> Iterator[Coupling]:
        for post in _posts(self.assembly):
            member = self.members[post.name]
            for height in member.heights:
                plate = _frame_plate_at(self.assembly, height)
                stiffness = 1 / bore_compliance(plate.item.material, plate.top - plate.z)
                first = self.members.get(plate.name)
                yield Coupling(first, member, GROUND, post.origin, height, stiffness)


def build_model(mechanism: Mechanism, assembly: Assembly) -> Model:
    """Of one side, where there is a pair."""
    cores = [(part, _plate_core(assembly, part)) for part in _bending_plates(assembly)]
    cores += [(stack.pin, _pin_core(assembly, stack)) for stack in assembly.stacks]
    cores += [(post, _post_core(post)) for post in _posts(assembly)]
    members = {}
    start = 0
    for part, core in cores:
        members[part.name] = Member(part, core, start)
        start += core.size
    return Model(mechanism, assembly, members)


def plate_of(part: Part) -> Plate:
    """The shape of a part that is known to be flat."""
    assert isinstance(part.item.shape, Plate)
    return part.item.shape


def block_size(slide: Slide) -> complex:
    """Its length along the slide + i its width."""
    low, high = plate_of(slide.block).outline.bounds
    return high - low


def keeper_span(slide: Slide) -> float:
    """The length of guide that the keepers cover beside the slot, in mm."""
    half_width = (block_size(slide).imag + slide.play) / 2
    centre = slide.block.place(_centre(slide.block))
    spans = []
    for keeper in slide.keepers:
        ends = []
        for level in keeper.envelope:
            core = (np.array(level.outline.core) - centre) / slide.block.turn
            short = np.maximum(half_width - np.abs(core.imag), 0)
            half_chord = np.sqrt(np.maximum(level.outline.radius**2 - short**2, 0))
            ends += [*(core.real - half_chord), *(core.real + half_chord)]
        spans.append(max(ends) - min(ends))
    return float(max(min(spans), SAME_NODE))


def _centre(part: Part) -> complex:
    return sum(plate_of(part).outline.bounds) / 2


def _middle(seat: Seat) -> float:
    return (seat.bottom + seat.top) / 2


def _seats_by_plate(stack: Stack) -> list[tuple[Seat, ...]]:
    by_plate: dict[str, list[Seat]] = {}
    for seat in sorted(stack.seats, key=lambda seat: seat.bottom):
        if seat.grip is not Grip.SWIVEL:
            by_plate.setdefault(seat.member.name, []).append(seat)
    return [tuple(seats) for seats in by_plate.values()]


def _pin_holder(stack: Stack) -> Seat | None:
    """A pin that runs in all its seats is taken to turn with the lowest."""
    seats = [seats[0] for seats in _seats_by_plate(stack)]
    return seats[0] if all(seat.grip is Grip.RUNNING for seat in seats) else None


def _tail(stack: Stack) -> float:
    """The height of the end of a pin that is farthest from its seats."""
    below = min(seat.bottom for seat in stack.seats) - stack.pin.z
    above = stack.pin.top - max(seat.top for seat in stack.seats)
    return stack.pin.z if below > above else stack.pin.top


def _one_side(assembly: Assembly, roles: Sequence[Role]) -> list[Part]:
    return [part for part in assembly.parts if part.side == 0 and part.item.role in roles]


def _frame_plate_at(assembly: Assembly, height: float) -> Part:
    """The one that has a face nearest to a height. The user's frame may carry only the posts."""
    references = _one_side(assembly, (Role.REFERENCE,))
    own = [part for part in references if part.link == GROUND and plate_of(part).holes]
    plates = [*_one_side(assembly, FRAME_ROLES), *own]
    return min(plates, key=lambda plate: min(abs(plate.z - height), abs(plate.top - height)))


def _posts(assembly: Assembly) -> list[Part]:
    """Those that carry the lid, and not a motor's under the base."""
    return [post for post in _one_side(assembly, (Role.POST,)) if post.top > 0]


def _bolts(part: Part) -> tuple[complex, ...]:
    return tuple(hole.centre for hole in plate_of(part).holes if hole.use == "mounting")


def _bending_plates(assembly: Assembly) -> list[Part]:
    """The moving plates, and those of the frame whose supports are known."""
    frame = [
        part
        for part in _one_side(assembly, FRAME_ROLES)
        if _bolts(part) or (part.item.role is Role.LID and _posts(assembly))
    ]
    seated = {
        seat.member.name: seat.member
        for stack in assembly.stacks
        for seats in _seats_by_plate(stack)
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
        ports += [own(post.origin) for post in _posts(assembly)]
        terminals = list(ports)
    else:
        terminals = [hole.centre for hole in plate.holes]
        terminals = [place for place in terminals if plate.outline.distance(place) <= 0]
        ports += [own(peg.contact) for peg in assembly.pegs if peg.link == part.link]
    if part.item.role is Role.BLOCK:
        ports.append(_centre(part))
    for slot in plate.slots:
        steps = np.linspace(-0.5, 0.5, SLOT_PORTS) * (slot.length - slot.width)
        along_slot = list(sum(slot.outline.bounds) / 2 + slot.direction * steps)
        terminals += along_slot
        ports += along_slot
    bolts = _bolts(part) if part.link == GROUND else ()
    buckles = part.item.role is Role.LINK
    material = part.item.material
    return plate_substructure(plate, material, tuple(terminals), tuple(ports), bolts, buckles)


def _pin_core(assembly: Assembly, stack: Stack) -> Substructure:
    """A pin bends most just within a bore, where the bore's pressure begins to relieve it."""
    heights = [(seats[0].bottom + seats[-1].top) / 2 for seats in _seats_by_plate(stack)]
    heights += [_middle(seat) for seat in stack.seats if seat.grip is Grip.SWIVEL]
    for peg in assembly.pegs:
        if peg.axis == stack.axis:
            heights.append(contact_height(peg.part, met_plate(assembly, peg.link)))
    if len(heights) == 1 or any(seat.grip is Grip.KEYED for seat in stack.seats):
        heights.append(_tail(stack))
    carried = [
        (seat.bottom + seat.diameter / 2, seat.top - seat.diameter / 2) for seat in stack.seats
    ]
    return _turned_core(stack.pin, heights, [(low, high) for low, high in carried if low < high])


def met_plate(assembly: Assembly, link: str) -> Part:
    """The plate of a link that meets its stops: the lowest."""
    plates = [part for part in _one_side(assembly, (Role.LINK,)) if part.link == link]
    return min(plates, key=lambda part: part.z)


def contact_height(peg: Part, plate: Part) -> float:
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
