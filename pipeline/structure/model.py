"""An Assembly to one frame: a member for each plate, pin and post, and couplings between them.

Washers, bushings, keepers and struts are no members: they add their weight, and ride on what
carries them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import slide_direction
from pipeline.machine.parts import Assembly, Grip, Part, Role, Seat, Slide
from pipeline.structure.couplings import (
    ABOUT_Z,
    ALONG,
    HOLDING,
    HOLDING_TURN,
    NO_PLAY,
    Coupling,
    Seating,
    post_couplings,
    seat_coupling,
    slide_coupling,
)
from pipeline.structure.members import Member
from pipeline.structure.meshing import members_of, middle_of, seats_by_plate, tail_height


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
    def seatings(self) -> list[Seating]:
        return [
            Seating(stack, seats, seat_coupling(self.members, stack, seats))
            for stack in self.assembly.stacks
            for seats in seats_by_plate(stack)
        ]

    @cached_property
    def guideways(self) -> list[tuple[Slide, Coupling]]:
        return [(slide, slide_coupling(self.members, slide)) for slide in self.assembly.slides]

    @cached_property
    def couplings(self) -> list[Coupling]:
        """All but the drive's."""
        seats = [seating.coupling for seating in self.seatings]
        slides = [coupling for _, coupling in self.guideways]
        return [*seats, *slides, *post_couplings(self.members, self.assembly)]

    @cached_property
    def drive(self) -> Coupling:
        mechanism = self.mechanism
        if mechanism.actuator:
            barrel, rod = (self.eye_pin(eye) for eye in mechanism.actuator.eyes)
            end = self.eye_seat(mechanism.actuator.rod)
            direction = slide_direction(mechanism, mechanism.input)
            place = mechanism.joints[mechanism.actuator.eyes[1]]
            height = middle_of(end)
            return Coupling(rod, barrel, mechanism.input, place, height, HOLDING * ALONG, direction)
        for slide, coupling in self.guideways:
            if slide.link == mechanism.input:
                return replace(coupling, stiffness=HOLDING * ALONG, play=NO_PLAY)
        assert mechanism.input_pivot
        place = mechanism.joints[mechanism.input_pivot]
        driven = self.shaft_of(mechanism.input) or self.plates_of(mechanism.input)[0]
        height = self.tail_of(driven)
        return Coupling(driven, None, mechanism.input, place, height, HOLDING_TURN * ABOUT_Z)

    def plates_of(self, link: str) -> list[Member]:
        """The plates that take the loads on a moving link: its own, or else its block."""
        own = [member for member in self.members.values() if member.part.link == link]
        own = [member for member in own if member.part is not self.assembly.web]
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
        for seating in self.seatings:
            seat = seating.seats[0]
            is_shaft = seating.stack.pin.item.role is Role.SHAFT
            if is_shaft and seat.grip is Grip.KEYED and seat.member.link == link:
                return seating.coupling.second
        return None

    def tail_of(self, member: Member) -> float:
        """The height at which a torque enters a shaft, or a plate."""
        for stack in self.assembly.stacks:
            if stack.pin is member.part:
                return tail_height(stack)
        return float(member.heights[0])

    def eye_pin(self, joint: str) -> Member:
        stack = next(stack for stack in self.assembly.stacks if stack.joint == joint)
        return self.members[stack.pin.name]

    def eye_seat(self, link: str) -> Seat:
        """Where a strut's barrel or rod bears on its pin."""
        seats = (seat for stack in self.assembly.stacks for seat in stack.seats)
        return next(seat for seat in seats if seat.member.link == link)


def build_model(mechanism: Mechanism, assembly: Assembly) -> Model:
    """Of one side, where there is a pair."""
    return Model(mechanism, assembly, members_of(assembly))
