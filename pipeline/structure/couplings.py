"""What joins two members: six springs at a point, with play in some of them.

A seat's are as stiff as its bore, but for the turn that it leaves free; a slide's likewise.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.parts import Assembly, Grip, Seat, Slide, Stack
from pipeline.structure.members import Member, bore_compliance
from pipeline.structure.meshing import (
    centre_of,
    frame_plate_at,
    lid_posts,
    plate_of,
    seats_by_plate,
)
from pipeline.structure.play import Play
from pipeline.structure.skeleton import SAME_NODE

ALONG = np.array([1.0, 0, 0, 0, 0, 0])  # the freedom along a coupling's x axis
ABOUT_Z = np.array([0, 0, 0, 0, 0, 1.0])
NO_PLAY = Play()
HOLDING = 1e7  # N/mm: rigid, beside any part
HOLDING_TURN = 1e11  # N mm/rad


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
    play: Play = NO_PLAY


@dataclass(frozen=True, eq=False)
class Seating:
    """A plate on a pin: its seat, or its two ball bearings, and the coupling that they make."""

    stack: Stack
    seats: tuple[Seat, ...]
    coupling: Coupling


def seat_coupling(members: Mapping[str, Member], stack: Stack, seats: tuple[Seat, ...]) -> Coupling:
    """Between a plate and a pin, at the middle of the plate's seats on it."""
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
        if sum(other[0].member.link == plate.link for other in seats_by_plate(stack)) > 1:
            # Between two plates of one link, the pin leans by shifting in each.
            play = replace(play, shift=seat.play / 2)
        if seat is not _pin_holder(stack):
            stiffness = stiffness * (1 - ABOUT_Z)
    first = members.get(plate.name)
    pin = members[stack.pin.name]
    height = seat.bottom + length / 2
    return Coupling(first, pin, plate.link, stack.pin.origin, height, stiffness, play=play)


def slide_coupling(members: Mapping[str, Member], slide: Slide) -> Coupling:
    """Between a block and its guide, at the block's centre."""
    block = slide.block
    size = block_size(slide)
    thickness = slide.guide.top - slide.guide.z
    # It rolls on its two sides, and pitches and yaws along its length.
    spans = np.array([1, 1, 1, size.imag**2 / 4, size.real**2 / 12, size.real**2 / 12])
    wall = 1 / bore_compliance(slide.guide.item.material, thickness)[0]
    play = Play(
        lift=slide.lift,
        roll=min(slide.lift / size.imag, slide.play / thickness),
        pitch=slide.lift / keeper_span(slide),
    )
    return Coupling(
        first=members[block.name],
        second=members.get(slide.guide.name),
        link=block.link,
        place=block.place(centre_of(block)),
        height=(block.z + block.top) / 2,
        stiffness=wall * spans * (1 - ALONG),
        direction=block.turn,
        play=play,
    )


def post_couplings(members: Mapping[str, Member], assembly: Assembly) -> Iterator[Coupling]:
    """Between each post's two ends and the plates that it is clamped to."""
    for post in lid_posts(assembly):
        member = members[post.name]
        for height in member.heights:
            plate = frame_plate_at(assembly, height)
            stiffness = 1 / bore_compliance(plate.item.material, plate.top - plate.z)
            first = members.get(plate.name)
            yield Coupling(first, member, GROUND, post.origin, height, stiffness)


def _pin_holder(stack: Stack) -> Seat | None:
    """A pin that runs in all its seats is taken to turn with the lowest."""
    seats = [seats[0] for seats in seats_by_plate(stack)]
    return seats[0] if all(seat.grip is Grip.RUNNING for seat in seats) else None


def block_size(slide: Slide) -> complex:
    """Its length along the slide + i its width."""
    low, high = plate_of(slide.block).outline.bounds
    return high - low


def keeper_span(slide: Slide) -> float:
    """The length of guide that the keepers cover beside the slot, in mm."""
    half_width = (block_size(slide).imag + slide.play) / 2
    centre = slide.block.place(centre_of(slide.block))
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
