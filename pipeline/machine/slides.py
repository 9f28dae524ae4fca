"""A slider's block, its keepers, and the slot that it runs in.

Where it can be, the slider is its own block. One that guides another slider, has a pointer, reaches
far from its line or would run into its guide's pins is a carriage: a plate in a layer, fastened to
a block by two studs. A slide only keeps a direction, so that block may stand wherever it has room.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline import stock
from pipeline.kinematics.gaps import Body, as_xy
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import slide_direction, slide_travel
from pipeline.machine.blanks import Blank, pin_places, point_holes
from pipeline.machine.dimensions import datum
from pipeline.machine.joints.bores import tapped_hole
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.shapes import Hole
from pipeline.machine.sizes import LEAST_WEB, Sizes
from pipeline.machine.spacing import Spacing, Sweep

KEEPER_IN_WIDTHS = 1.5
KEEPER_IN_PINS = 0.35  # its thickness
BLOCK_OVERSIZE = 0.1  # mm by which a block is thicker than its guide
FARTHEST_POINT = 3  # widths along the slide from a block's pins
STUD_PITCH = 2  # widths
BOLT_PLACES = ((-1, 1), (1, 2), (-1, -2))  # first or second, behind or ahead of the keepers
FARTHEST_BLOCK = 8  # widths from a carriage's joints


@dataclass(frozen=True)
class Slideway:
    """One sliding joint in the drawn pose. A carriage has two `studs`."""

    link: str
    guide: str
    block: Blank
    keeper: Blank
    slot: Outline
    studs: tuple[complex, ...] = ()

    @property
    def slot_bounds(self) -> tuple[complex, complex]:
        """The slot's two opposite corners, from the block's datum and along its axes."""
        turn = self.block.turn
        return self.slot.moved(-self.block.origin / turn, 1 / turn).bounds

    @property
    def slot_corners(self) -> list[complex]:
        """Of the rectangle around the slot, in the drawn pose."""
        box = Outline.box(*self.slot_bounds, 0.0)
        return list(box.moved(self.block.origin, self.block.turn).core)


def keeper_thickness(sizes: Sizes) -> float:
    wanted = min(KEEPER_IN_PINS * sizes.pin.diameter, sizes.thickness)
    return stock.next_size("plate", wanted, sizes.inch)


def keeper_reach(sizes: Sizes) -> float:
    """How far a keeper stands from each face of the guide."""
    return keeper_thickness(sizes) + BLOCK_OVERSIZE / 2


def thickest_block(sizes: Sizes) -> float:
    """The thickest guide whose block has enough web beside its bore."""
    return (sizes.width - sizes.pin.diameter - sizes.slack) / 2 / LEAST_WEB - BLOCK_OVERSIZE


def block_material(sizes: Sizes) -> str:
    """For blocks and keepers: one that slides well on the links' own, and so never the same."""
    name = sizes.material.name
    if sizes.material.metal:
        return "steel" if name in ("bronze", "brass") else "bronze"
    return "brass" if name == "acetal" else "acetal"


def plan_slideways(
    spacing: Spacing,
    sizes: Sizes,
    stopped_at: tuple[float, float] | None,
    with_pointers: Collection[str],
) -> dict[str, Slideway]:
    """For each slider that is made. A sliding input's slot ends where it is `stopped_at`."""
    mechanism = spacing.mechanism
    sliders = [link for link in mechanism.sliders if link not in mechanism.strut_links]
    guides = {mechanism.guide_of(link) for link in sliders}
    slideways: dict[str, Slideway] = {}
    for link in sorted(sliders, key=lambda link: -_depth(mechanism, link)):
        ends = stopped_at if link == mechanism.input and stopped_at else _ends(spacing, sizes, link)
        own_block = None
        if link not in (*guides, *with_pointers) and _is_compact(mechanism, link, sizes):
            own_block = _own_block(spacing, link, sizes, ends, slideways)
        slideways[link] = own_block or _carriage(spacing, link, sizes, ends, slideways)
    return slideways


def _depth(mechanism: Mechanism, link: str) -> int:
    """How many slides lie between a link and one that does not slide."""
    return 1 + _depth(mechanism, mechanism.guide_of(link)) if link in mechanism.sliders else 0


def _ends(spacing: Spacing, sizes: Sizes, link: str) -> tuple[float, float]:
    """How far back and forth along its guide the slot lets the block go: its travel and more."""
    mechanism = spacing.mechanism
    moved = slide_travel(mechanism, spacing.motion, link)
    place = (mechanism.joints[mechanism.links[link][0]],)
    slider = Body((link,), place)
    guide = Body((mechanism.guide_of(link),), place)
    between_samples = np.abs(np.diff(moved, 2)).max()
    spare = sizes.clearance + spacing.tolerancing.wander(slider, guide).max() + between_samples
    return -sizes.rounded(spare - moved.min()), sizes.rounded(moved.max() + spare)


def _is_compact(mechanism: Mechanism, link: str, sizes: Sizes) -> bool:
    """Whether a block around the link's pins would hold all its joints."""
    pins = np.array(pin_places(mechanism, link)) / slide_direction(mechanism, link)
    if not len(pins) or np.ptp(pins.imag) > sizes.width:
        return False
    for joint in mechanism.links[link]:
        place = mechanism.joints[joint] / slide_direction(mechanism, link)
        beside = max(pins.imag.min() - place.imag, place.imag - pins.imag.max())
        beyond = max(pins.real.min() - place.real, place.real - pins.real.max())
        if beside > sizes.width / 3 or beyond > FARTHEST_POINT * sizes.width:
            return False
    return True


def _own_block(
    spacing: Spacing,
    link: str,
    sizes: Sizes,
    ends: tuple[float, float],
    others: dict[str, Slideway],
) -> Slideway | None:
    """Its holes to bolt to move to one end if that gives the slot room.

    A slot in the frame that has none can still go into a lid; one in a link cannot.
    """
    mechanism = spacing.mechanism
    is_bolted_to = link in (mechanism.input, mechanism.output, mechanism.tracer_link)
    options = []
    for bolts in BOLT_PLACES if is_bolted_to else [()]:
        options.append(_slideway(mechanism, link, sizes, ends, bolts=bolts))
        if _slot_has_room(spacing, sizes, options[-1], others):
            return options[-1]
    return options[0] if mechanism.guide_of(link) == GROUND else None


def _slideway(
    mechanism: Mechanism,
    link: str,
    sizes: Sizes,
    ends: tuple[float, float],
    studs: tuple[complex, ...] = (),
    bolts: tuple[int, ...] = (),
) -> Slideway:
    """The block around the studs, or with none, around the link's own pins and points."""
    origin, turn = datum(mechanism, link)
    if studs:
        origin = studs[0]
    bores = as_xy([(place - origin) / turn for place in studs or pin_places(mechanism, link)])
    keeper_radius = sizes.rounded(max(KEEPER_IN_WIDTHS * sizes.width / 2, sizes.column))
    low = complex(*bores.min(axis=0)) - keeper_radius
    high = complex(*bores.max(axis=0)) + keeper_radius
    keeper = Outline.box(low - 1j * keeper_radius, high + 1j * keeper_radius, keeper_radius)

    points = [] if studs else point_holes(mechanism, link, sizes)
    for hole in _bolt_holes(sizes, low, high, bolts):
        points.append(replace(hole, centre=origin + turn * hole.centre))
    extents = [low.real, high.real]
    for hole in points:
        x = ((hole.centre - origin) / turn).real
        web = max(sizes.width / 3, sizes.frame) if hole.diameter else sizes.width / 8
        rim = sizes.rounded(hole.diameter / 2 + web)
        extents += [x - rim, x + rim]
    low = complex(min(extents), low.imag - sizes.width / 2)
    high = complex(max(extents), high.imag + sizes.width / 2)

    rounding = sizes.rounded(sizes.width / 8)
    block = Outline.box(low, high, rounding)
    side_gap = 0.5j * sizes.guide_gap
    slot = Outline.box(low + ends[0] - side_gap, high + ends[1] + side_gap, rounding)
    return Slideway(
        link=link,
        guide=mechanism.guide_of(link),
        block=Blank(Profile.of(block.moved(origin, turn)), origin, turn, tuple(points)),
        keeper=Blank(Profile.of(keeper.moved(origin, turn)), origin, turn),
        slot=slot.moved(origin, turn),
        studs=studs,
    )


def _bolt_holes(sizes: Sizes, back: complex, front: complex, bolts: tuple[int, ...]) -> list[Hole]:
    """Tapped, in the block's own frame, and so far beyond the keepers that a head clears them."""
    bolt = sizes.bolt
    first = sizes.rounded(bolt.head_diameter / 2 + 0.5)
    pitch = sizes.rounded(bolt.diameter + max(bolt.diameter, thickest_block(sizes) * LEAST_WEB) + 1)
    holes = []
    for number, place in enumerate(bolts, 1):
        beyond = first + (abs(place) - 1) * pitch
        x = front.real + beyond if place > 0 else back.real - beyond
        centre = complex(x, (back + front).imag / 2)
        holes.append(replace(tapped_hole(bolt, "bolt"), label=f"H{number}", centre=centre))
    return holes


def _obstacles(
    mechanism: Mechanism, sizes: Sizes, link: str, slideways: dict[str, Slideway]
) -> list[Sweep]:
    """The holes and slots of a link's plate, each with the hardware or the web around it."""
    joints = mechanism.fixed_pivots if link == GROUND else mechanism.links[link]
    places = [mechanism.joints[joint] for joint in joints]
    if link in slideways:
        places += slideways[link].studs
    outlines = [Outline((place,), sizes.column) for place in places]
    slots = [slideway.slot for slideway in slideways.values() if slideway.guide == link]
    outlines += [slot.grown(sizes.width / 4) for slot in slots]
    return [Sweep.of(link, outline) for outline in outlines]


def _slot_has_room(
    spacing: Spacing, sizes: Sizes, slideway: Slideway, others: dict[str, Slideway]
) -> bool:
    slot = Sweep.of(slideway.guide, slideway.slot.grown(sizes.width / 4))
    obstacles = _obstacles(spacing.mechanism, sizes, slideway.guide, others)
    return all(spacing.passes(slot, obstacle) for obstacle in obstacles)


def _carriage(
    spacing: Spacing,
    link: str,
    sizes: Sizes,
    ends: tuple[float, float],
    others: dict[str, Slideway],
) -> Slideway:
    """The nearest block that has room and that no other link sweeps over; else one with room."""
    mechanism = spacing.mechanism
    own = _obstacles(mechanism, sizes, link, others)
    passing = _passing_links(mechanism, sizes, link)
    with_room = []
    for studs in _stud_places(mechanism, link, sizes):
        columns = [Sweep.of(link, Outline((stud,), sizes.column)) for stud in studs]
        if not all(spacing.passes(column, obstacle) for column in columns for obstacle in own):
            continue
        slideway = _slideway(mechanism, link, sizes, ends, studs)
        if not _slot_has_room(spacing, sizes, slideway, others):
            continue
        if all(spacing.passes(column, other) for column in columns for other in passing):
            return slideway
        with_room.append(slideway)
    if with_room:
        return with_room[0]
    return _slideway(mechanism, link, sizes, ends, next(_stud_places(mechanism, link, sizes)))


def _passing_links(mechanism: Mechanism, sizes: Sizes, link: str) -> Sequence[Sweep]:
    """The links that turn on the frame, whose pivots keep them from rising above a carriage."""
    sweeps = []
    for other in mechanism.moving:
        joints = mechanism.links[other]
        pivoted = any(joint in mechanism.fixed_pivots for joint in joints)
        if pivoted and other not in (link, mechanism.guide_of(link)):
            hull = Outline.around([mechanism.joints[joint] for joint in joints], sizes.width / 2)
            sweeps.append(Sweep.of(other, hull))
    return sweeps


def _stud_places(mechanism: Mechanism, link: str, sizes: Sizes) -> Iterator[tuple[complex, ...]]:
    """Pairs along the slide, on a grid about the link's datum, the nearest first."""
    origin, turn = datum(mechanism, link)
    reach = range(-FARTHEST_BLOCK, FARTHEST_BLOCK + 1)
    offsets = [complex(along, across) for across in reach for along in reach]
    half_pitch = STUD_PITCH / 2
    for offset in sorted(offsets, key=lambda offset: abs(offset.real) + 2 * abs(offset.imag)):
        yield tuple(
            origin + turn * sizes.width * (offset + side) for side in (-half_pitch, half_pitch)
        )
