"""A headed pin, bonded in one plate and held by a circlip; and a stop's dowel."""

from dataclasses import dataclass

from pipeline import stock
from pipeline.machine.joints.bores import bonded_bore, running_bore
from pipeline.machine.joints.column import PLATES, AxisKind, Column, Hardware, Joint, Leaf
from pipeline.machine.joints.packing import pack, pack_between, plain_washer
from pipeline.machine.parts import Role
from pipeline.machine.shapes import Fit, Step, Turned
from pipeline.machine.sizes import END_FLOAT, Sizes

PIN_STEEL = "pin-steel"
HARDENED = "screw-steel"
DOWEL_FIT = Fit("m6", 0.0, 0.0)  # it is never under size


@dataclass(frozen=True)
class ClipEnd:
    """The `pieces` beyond the last plate, where the groove starts, and the steps from there on."""

    pieces: tuple[Hardware, ...]
    groove_start: float
    steps: tuple[Step, ...]
    chamfer: float


def clip_end(sizes: Sizes, head: float, face: float, spare: float = 0.0) -> ClipEnd:
    """Shims, a washer and a circlip beyond `face`, a round figure from under the `head`."""
    pin = sizes.pin
    beyond_shims = sizes.washer.thickness + END_FLOAT + pin.ring_thickness
    grip = sizes.rounded(face - head + sizes.end_pack + beyond_shims, 1) + spare
    groove_end = head + grip
    shims_end = groove_end - beyond_shims
    pieces = (
        *pack(sizes, face, shims_end, pin.diameter, at_end=True),
        plain_washer(sizes, sizes.washer, shims_end),
        _circlip(sizes, groove_end - pin.ring_thickness),
    )
    chamfer = sizes.rounded(pin.diameter / 16, 0.1)
    tip = sizes.rounded(pin.edge_margin + chamfer + 0.2)
    steps = (
        Step(pin.groove_width, pin.groove_diameter, "groove", Fit("", 0.0, -pin.groove_tolerance)),
        Step(tip, pin.diameter, "tip", sizes.shaft_fit(pin.diameter)),
    )
    return ClipEnd(pieces, groove_end - pin.groove_width, steps, chamfer)


def _circlip(sizes: Sizes, near: float) -> Hardware:
    """Modelled as its whole envelope, since it can come to rest with its lugs anywhere."""
    pin = sizes.pin
    bought = f"DIN 471 circlip {pin.size} x {pin.ring_thickness:g}"
    if sizes.inch:
        bought = f"ASME B18.27 NA1 (5100 series) external retaining ring {pin.size}"
    shape = Turned((Step(pin.ring_thickness, pin.ring_envelope),), pin.groove_diameter)
    return Hardware("circlip", Role.CIRCLIP, shape, "steel", near, bought)


def pin_joint(sizes: Sizes, column: Column) -> Joint:
    """The pin turns with the plate that it is bonded in, so only the others can tip on it."""
    column = _way_up(column)
    pin = sizes.pin
    fit = sizes.shaft_fit(pin.diameter)
    journal = Step(0.0, pin.diameter, fit=fit)
    bonded = _bonded_leaves(column)
    bores = tuple(
        bonded_bore(sizes, column, leaf, fit)
        if leaf in bonded
        else running_bore(sizes, column, leaf, journal, bonded[0].link)
        for leaf in column.leaves
    )

    pieces = pack_between(sizes, bores, pin.diameter)
    head = bores[0].near
    if any(contact.lining for contact in bores[0].contacts):  # the head alone would not hold it
        head -= sizes.washer.thickness
        pieces.append(plain_washer(sizes, sizes.washer, head))
    end = clip_end(sizes, head, bores[-1].far, column.spare)
    steps = (
        Step(pin.head_height, pin.head_diameter, "head"),
        Step(end.groove_start - head, pin.diameter, "shank", fit),
        *end.steps,
    )
    shape = Turned(steps, chamfer=end.chamfer)
    title = f"pin {sizes.figure(pin.diameter)} x {sizes.figure(shape.height - pin.head_height)}"
    hardware = Hardware(title, Role.PIN, shape, PIN_STEEL, head - pin.head_height)
    return Joint(column, bores, hardware, (*pieces, *end.pieces), END_FLOAT)


def _bonded_leaves(column: Column) -> list[Leaf]:
    """The first plate from the head; for a stud, all of them.

    A pin through base and lid is bonded in a link between them, which that long span then holds.
    """
    plates = [leaf for leaf in column.leaves if leaf.role in (*PLATES, Role.BLOCK)]
    if column.axis.kind is AxisKind.STUD:
        return plates
    links = [leaf for leaf in plates if leaf.role is Role.LINK]
    return links[:1] if column.is_through and links else plates[:1]


def _way_up(column: Column) -> Column:
    """A pin drops into the base from its link, and every other rises from beneath.

    So the machine goes together from the base upwards, and each circlip can be reached.
    """
    starts_in_base = column.leaves[0].z < 0
    ends_in_link = column.leaves[-1].role is Role.LINK
    return column.reversed() if starts_in_base and ends_in_link else column


def dowel_joint(sizes: Sizes, column: Column) -> Joint:
    """A stop: pressed into the base, the column's first leaf, and reaching the top of its last."""
    base, link = column.leaves
    diameter = sizes.pin.diameter
    bore = bonded_bore(sizes, column, base, DOWEL_FIT, "stop")
    length = stock.next_size("dowel", link.top - base.z, sizes.inch)
    standard = "ASME B18.8.2" if sizes.inch else "ISO 8734"
    dowel = Hardware(
        title="stop dowel",
        role=Role.STOP,
        shape=Turned((Step(length, diameter),)),
        material=HARDENED,
        near=link.top - length,
        bought=f"{standard} dowel pin {sizes.trade(diameter)} x {sizes.trade(length)}",
    )
    return Joint(column, (bore,), dowel, (), 0.0)
