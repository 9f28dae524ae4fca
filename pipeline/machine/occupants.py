"""What takes up room in the stack, and which of those cannot share a height."""

from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from pipeline.kinematics.gaps import Body
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.joints.column import Axis, AxisKind
from pipeline.machine.joints.shafts import shaft_radius
from pipeline.machine.plan import Crank, Plan
from pipeline.machine.slides import Slideway, keeper_reach
from pipeline.machine.spacing import Sweep
from pipeline.machine.struts import Envelope


class Holder(NamedTuple):
    """What the layer search places: a "link" or its "web" in a layer, or a "mount" on the frame."""

    kind: str
    name: str


class Key(NamedTuple):
    """Names an occupant: a "plate", "web", "block" or "strut" by link, or a "pin" by axis."""

    kind: str
    name: str


STOP_MOUNT = Holder("mount", "stops")


@dataclass(frozen=True)
class Occupant:
    """A pin fills every level between its `holders`; anything else only its holder's own.

    `joined` are the occupants that it passes through or runs in by design.
    """

    key: Key
    title: str
    holders: tuple[Holder, ...]
    sweeps: tuple[Sweep, ...]
    joined: frozenset[Key] = frozenset()

    @property
    def is_pin(self) -> bool:
        return self.key.kind == "pin"


@dataclass(frozen=True)
class Conflict:
    """Two occupants, and of their pieces that come too near, the two that stand proudest."""

    first: Occupant
    second: Occupant
    first_sweep: Sweep
    second_sweep: Sweep

    @property
    def is_hopeless(self) -> bool:
        """They hang on the same thing, so no order of layers can part them."""
        return bool(set(self.first.holders) & set(self.second.holders))


def plate_holder(plan: Plan, link: str) -> Holder:
    """Of a link's plate, or of the strut that it is half of."""
    envelope = plan.envelope_of(link)
    return Holder("link", envelope.strut.barrel if envelope else link)


def web_holder(crank: Crank) -> Holder:
    return Holder("web", crank.link)


def block_holder(slideway: Slideway) -> Holder:
    """A block lies in its guide's own level."""
    if slideway.guide == GROUND:
        return Holder("mount", f"slide {slideway.link}")
    return Holder("link", slideway.guide)


def pivot_holder(axis: Axis) -> Holder:
    return STOP_MOUNT if axis.kind is AxisKind.STOP else Holder("mount", f"pivot {axis.name}")


def occupants_of(plan: Plan) -> list[Occupant]:
    pins = [_pin(plan, axis) for axis in plan.axes]
    plates = [_plate(plan, link) for link in plan.blanks]
    blocks = [_block(plan, slideway) for slideway in plan.slideways.values()]
    struts = [_strut(plan, envelope) for envelope in plan.envelopes.values()]
    if plan.crank:
        plates.append(_web(plan.crank))
    return [*plates, *blocks, *struts, *pins]


def _plate(plan: Plan, link: str) -> Occupant:
    sweeps = tuple(Sweep.of(link, piece) for piece in plan.blanks[link].profile.pieces)
    return Occupant(Key("plate", link), link, (plate_holder(plan, link),), sweeps)


def _web(crank: Crank) -> Occupant:
    sweeps = tuple(Sweep.of(crank.link, piece) for piece in crank.web.profile.pieces)
    return Occupant(Key("web", crank.link), f"{crank.link} web", (web_holder(crank),), sweeps)


def _block(plan: Plan, slideway: Slideway) -> Occupant:
    link = slideway.link
    (block,) = slideway.block.profile.pieces
    (keeper,) = slideway.keeper.profile.pieces
    sweeps = [Sweep.of(link, keeper, keeper_reach(plan.sizes)), Sweep.of(link, block)]
    if slideway.guide == GROUND:
        sweeps.append(Sweep.of(GROUND, slideway.slot.grown(plan.sizes.frame / 2)))
    title = f"{link} block" if slideway.studs else link
    guide = frozenset({Key("plate", slideway.guide)})
    return Occupant(Key("block", link), title, (block_holder(slideway),), tuple(sweeps), guide)


def _strut(plan: Plan, envelope: Envelope) -> Occupant:
    sweeps = []
    for link, end in envelope.ends().items():
        origin, turn = envelope.placing(plan.mechanism, link)
        for level in end.levels:
            proud = max((level.top - level.bottom - plan.sizes.thickness) / 2, 0.0)
            sweeps.append(Sweep.of(link, level.outline.moved(origin, turn), proud))
    barrel = envelope.strut.barrel
    holders = (plate_holder(plan, barrel),)
    return Occupant(Key("strut", barrel), envelope.strut.name, holders, tuple(sweeps))


def _pin(plan: Plan, axis: Axis) -> Occupant:
    sizes = plan.sizes
    holders = []
    joined = set()
    for link in axis.links:
        slideway = plan.slideways.get(link)
        envelope = plan.envelope_of(link)
        if plan.crank and passes_through_web(plan.crank, link, axis):
            holders.append(web_holder(plan.crank))
            joined.add(Key("web", link))
        if link == GROUND:
            holders.append(pivot_holder(axis))
        elif envelope or passes_through_plate(plan, link, axis):
            holders.append(plate_holder(plan, link))
            joined.add(Key("strut", envelope.strut.barrel) if envelope else Key("plate", link))
        if slideway and passes_through_block(slideway, axis):
            holders.append(block_holder(slideway))
            joined |= {Key("block", link), Key("plate", slideway.guide)}
    if axis.kind is AxisKind.STOP:
        sweep = Sweep(Body((GROUND,), (axis.place,)), sizes.pin.diameter / 2)
    else:
        radius = shaft_radius(sizes) if axis.keyed else sizes.column
        sweep = Sweep(Body(axis.links, (axis.place,)), radius)
    title = f"{'stop' if axis.kind is AxisKind.STOP else 'pin'} {axis.name}"
    return Occupant(Key("pin", axis.name), title, tuple(holders), (sweep,), frozenset(joined))


def passes_through_plate(plan: Plan, link: str, axis: Axis) -> bool:
    """Of an axis on the link: a block has no plate, and a cranked link's misses its pivot."""
    crank = plan.crank
    return link in plan.blanks and not (crank and (crank.link, crank.pivot) == (link, axis.name))


def passes_through_web(crank: Crank, link: str, axis: Axis) -> bool:
    return link == crank.link and axis.name in (crank.pivot, crank.joint)


def passes_through_block(slideway: Slideway, axis: Axis) -> bool:
    """Of an axis on the slider: a carriage's block has only its studs."""
    return axis.kind is AxisKind.STUD or not slideway.studs


def find_conflicts(plan: Plan, occupants: list[Occupant]) -> list[Conflict]:
    conflicts = []
    for first, second in combinations(occupants, 2):
        if first.key in second.joined or second.key in first.joined:
            continue
        pairs = sorted(product(first.sweeps, second.sweeps), key=lambda p: -p[0].above - p[1].above)
        nearest = next((pair for pair in pairs if plan.spacing.too_near(*pair)), None)
        if nearest:
            conflicts.append(Conflict(first, second, *nearest))
    return conflicts
