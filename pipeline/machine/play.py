"""How far each bore and each slider can stray from its drawn place, by play alone.

A bore strays from its pin by half their clearance. But a pin also tips: in the bore that holds it
best, and with the link that has that bore. Each other link on the pin lies at another height, and
is carried sideways by the tilt times that offset. A lid's bores and slots also shift with the lid
on its posts.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import hypot, sqrt

from pipeline.kinematics.influence import Bore
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.machine.parts import Assembly, Part, Role, Seat, Slide, Stack
from pipeline.machine.shapes import Plate
from pipeline.machine.sizes import Sizes

# Before there is a stack, a bore is taken to stray this many times its own play.
USUAL_TILT = 2.0


@dataclass(frozen=True)
class SlidePlay:
    """A block's drawn `centre` can move `across` its slot (mm), and it can `turn` (radians)."""

    centre: complex
    across: float
    turn: float


@dataclass(frozen=True)
class Play:
    """`bores` holds the most, in mm, that a link's bore can lie from its pin's place.

    A strut's rod runs true in its barrel, so it has no entry in `slides`.
    """

    bores: Mapping[Bore, float]
    slides: Mapping[str, SlidePlay]


def estimated_play(mechanism: Mechanism, sizes: Sizes) -> Play:
    """The play of a usual stack of these sizes."""
    bores = {
        (link, pin): USUAL_TILT * sizes.play
        for pin in mechanism.pins
        for link in mechanism.owners(pin)
    }
    slides = {
        link: SlidePlay(
            centre=mechanism.joints[mechanism.links[link][0]],
            across=sizes.guide_play,
            turn=sizes.guide_play / sizes.width,
        )
        for link in mechanism.made_sliders
    }
    return Play(bores, slides)


def play_in(mechanism: Mechanism, sizes: Sizes, assembly: Assembly) -> Play:
    """The play of the finished parts, at their real heights."""
    lid_play = _lid_play(sizes, assembly)
    holds = {stack.joint: _holds(stack) for stack in assembly.stacks if stack.joint is not None}
    tilts = _link_tilts(mechanism, holds.values(), assembly.slides)

    bores = dict(estimated_play(mechanism, sizes).bores)
    for joint, by_link in holds.items():
        firmest = min(by_link, key=lambda link: tilts[link] + by_link[link].tilt)
        holder = by_link[firmest]
        for link, hold in by_link.items():
            carried = 0.0 if link == firmest else holder.carries(hold, tilts[firmest])
            bores[link, joint] = hold.play + carried + (lid_play if hold.in_lid else 0.0)
    if assembly.web:
        bore, stray = _web_play(mechanism, assembly, assembly.web)
        bores[bore] += stray

    slides = {}
    for slide in assembly.slides:
        across = sizes.guide_play + tilts[slide.link] * _carriage_offset(slide, assembly)
        if slide.guide.item.role is Role.LID:
            across += lid_play
        low, high = _plate(slide.block).outline.bounds
        centre = slide.block.place((low + high) / 2)
        slides[slide.link] = SlidePlay(centre, across, slide.play / (high - low).real)
    return Play(bores, slides)


@dataclass(frozen=True)
class _Hold:
    """All of one link's seats on a pin: their radial play, and how far the two can tip apart."""

    bottom: float
    top: float
    play: float
    tilt: float
    in_lid: bool

    @property
    def middle(self) -> float:
        return (self.bottom + self.top) / 2

    def carries(self, other: "_Hold", link_tilt: float) -> float:
        """How far the pin, tipping in this hold and with its link, moves another hold sideways."""
        offset = abs(other.middle - self.middle)
        # Within the hold the pin's own tilt takes it no farther than its play, which is counted.
        beyond = max(offset - (self.top - self.bottom) / 2, 0.0)
        return link_tilt * offset + self.tilt * beyond


def _holds(stack: Stack) -> dict[str, _Hold]:
    by_link: dict[str, list[Seat]] = defaultdict(list)
    for seat in stack.seats:
        by_link[seat.member.link].append(seat)
    return {link: _together(seats) for link, seats in by_link.items()}


def _together(seats: list[Seat]) -> _Hold:
    bottom = min(seat.bottom for seat in seats)
    top = max(seat.top for seat in seats)
    widest = max(seat.play for seat in seats)
    tilt = min(seat.tilt for seat in seats)
    if len(seats) > 1:
        tilt = min(tilt, widest / (top - bottom))
    in_lid = any(seat.member.item.role is Role.LID for seat in seats)
    return _Hold(bottom, top, widest / 2, tilt, in_lid)


def _link_tilts(
    mechanism: Mechanism, pins: Iterable[Mapping[str, _Hold]], slides: Iterable[Slide]
) -> dict[str, float]:
    """How far each link tips, in radians.

    One on the frame tips by all that its pivot or its slide allows. A link that spans between such
    links is held up at each end, and is taken to tip as far as the loosest of them.
    """
    on_frame = {
        link: holds[GROUND].tilt + hold.tilt
        for holds in pins
        if GROUND in holds
        for link, hold in holds.items()
        if link != GROUND and link not in mechanism.strut_links
    }
    for slide in slides:
        if slide.guide.link == GROUND:
            low, high = _plate(slide.block).outline.bounds
            on_frame[slide.link] = slide.lift / (high - low).real
    loosest = max(on_frame.values(), default=0.0)
    return {link: on_frame.get(link, loosest) for link in mechanism.moving} | {GROUND: 0.0}


def _web_play(mechanism: Mechanism, assembly: Assembly, web: Part) -> tuple[Bore, float]:
    """A cranked link's pivot, and how far its `web` lets that stray from the link's other plate.

    Each plate can shift on the pin that joins them and turn on its flat, and each places that pin
    within a tolerance.
    """
    stacks = [stack for stack in assembly.stacks if any(s.member is web for s in stack.seats)]
    pivot = next(stack.joint for stack in stacks if stack.joint in mechanism.fixed_pivots)
    crank_pin = next(stack for stack in stacks if stack.joint != pivot)
    assert pivot and crank_pin.joint
    throw = mechanism.distance(pivot, crank_pin.joint)
    stray = 0.0
    for seat in crank_pin.seats:
        if seat.member.link == web.link:
            hole = next(hole for hole in _plate(seat.member).holes if hole.label == crank_pin.joint)
            assert hole.flat
            chord = 2 * sqrt((hole.diameter / 2) ** 2 - hole.flat**2)
            misplaced = hypot(*hole.tolerance) if hole.tolerance else 0.0
            stray += seat.play / 2 + throw * seat.play / chord + misplaced
    return (web.link, pivot), stray


def _carriage_offset(slide: Slide, assembly: Assembly) -> float:
    """From a block up or down to the plate that it carries; 0 if it carries none."""
    block = slide.block
    plates = [part for part in assembly.parts if part.link == slide.link]
    gaps = (
        max(plate.z - block.top, block.z - plate.top)
        for plate in plates
        if plate.item.role is Role.LINK
    )
    return max([0.0, *gaps])


def _lid_play(sizes: Sizes, assembly: Assembly) -> float:
    """Each post has play in the base, and as much again in the lid."""
    lids = [_plate(part) for part in assembly.parts if part.item.role is Role.LID]
    spigots = [hole.diameter for lid in lids for hole in lid.holes if hole.use == "post"]
    clearances = (
        sizes.slack + sizes.hole_fit(diameter).upper - sizes.shaft_fit(diameter).lower
        for diameter in spigots
    )
    return max(clearances, default=0.0)


def _plate(part: Part) -> Plate:
    assert isinstance(part.item.shape, Plate)
    return part.item.shape
