"""How far each bore and each slider can stray from its drawn place, by play alone.

A bore strays from its pin by half their clearance. But a pin also tips: in the bore that holds it
best, and with the link that has that bore. Each other link on the pin lies at another height, and
is carried sideways by the tilt times that offset. Tilts add up along the firmest chain of pins and
slides from the frame. A lid's bores and slots also shift with the lid on its posts.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import inf

from pipeline.kinematics.influence import Bore
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.machine.parts import Assembly, Part, Role, Seat, Slide, Stack
from pipeline.machine.shapes import Plate
from pipeline.machine.sizes import Sizes

# Before there is a stack, a bore is taken to stray this many times its own play.
USUAL_TILT = 1.5


@dataclass(frozen=True)
class SlidePlay:
    """A block's `centre`, as drawn, can move `across` its slot (mm), and it can `turn` (radians)."""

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
        for link in mechanism.sliders
        if link not in mechanism.strut_links
    }
    return Play(bores, slides)


def play_in(mechanism: Mechanism, sizes: Sizes, assembly: Assembly) -> Play:
    """The play of the finished parts, at their real heights."""
    lid_play = _lid_play(sizes, assembly)
    holds = {stack.joint: _holds(stack) for stack in assembly.stacks if stack.joint is not None}
    tilts = _link_tilts(holds.values(), assembly.slides)

    bores = dict(estimated_play(mechanism, sizes).bores)
    for joint, by_link in holds.items():
        firmest = min(by_link, key=lambda link: tilts[link] + by_link[link].tilt)
        holder = by_link[firmest]
        pin_tilt = tilts[firmest] + holder.tilt
        for link, hold in by_link.items():
            carried = 0.0 if link == firmest else pin_tilt * holder.offset_to(hold)
            bores[link, joint] = hold.play + carried + (lid_play if hold.in_lid else 0.0)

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

    def offset_to(self, other: "_Hold") -> float:
        """Along the pin, from the nearer end of this hold to the nearer end of another."""
        return max(other.bottom - self.top, self.bottom - other.top, 0.0)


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


def _link_tilts(pins: Iterable[Mapping[str, _Hold]], slides: Iterable[Slide]) -> dict[str, float]:
    """The most that each link can tip, in radians, by its firmest chain from the frame."""
    steps = [
        (link, other, hold.tilt + other_hold.tilt)
        for holds in pins
        for link, hold in holds.items()
        for other, other_hold in holds.items()
    ]
    for slide in slides:
        low, high = _plate(slide.block).outline.bounds
        roll = slide.lift / (high - low).imag
        steps += [(slide.guide.link, slide.link, roll), (slide.link, slide.guide.link, roll)]
    tilts: dict[str, float] = defaultdict(lambda: inf, {GROUND: 0.0})
    for _ in {link for link, _, _ in steps}:
        for link, other, tilt in steps:
            tilts[other] = min(tilts[other], tilts[link] + tilt)
    return tilts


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
