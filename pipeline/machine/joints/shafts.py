"""A shaft that is keyed to its link by a flat, and has a tail outside the frame; and a crank pin.

No flat runs through a bearing or a groove. A turned shaft's flat is on a seat that is larger than
its journal, so the link slides over the journal to its place under the head. Where the joints are
bought, so is the shaft: plain and ground, with a flat at each end, between two collars.
"""

from collections.abc import Sequence
from dataclasses import replace

from pipeline import stock
from pipeline.machine.joints.bores import keyed_bore, running_bore
from pipeline.machine.joints.column import Bore, Column, Hardware, Joint
from pipeline.machine.joints.packing import pack, pack_between, packing_diameter
from pipeline.machine.joints.pins import PIN_STEEL, clip_end
from pipeline.machine.parts import Role
from pipeline.machine.shapes import Step, Turned
from pipeline.machine.sizes import END_FLOAT, Sizes

TAIL_IN_DIAMETERS = 2.5
SHOULDER = 2.0  # mm by which the head is wider than any lining that it has to hold


def shaft_radius(sizes: Sizes) -> float:
    """Of everything on a shaft."""
    collar = stock.collar(sizes.pin.diameter, sizes.inch)
    packing = packing_diameter(sizes, sizes.seat)
    return max(2 * sizes.column, _head_diameter(sizes), packing, collar.outside) / 2


def _head_diameter(sizes: Sizes) -> float:
    return sizes.rounded(sizes.bushed(sizes.seat) + SHOULDER, 1)


def shaft_joint(sizes: Sizes, column: Column) -> Joint:
    """The tail leaves through the base; or through the lid, where only that holds the shaft."""
    if column.leaves[0].role is Role.BASE:
        column = column.reversed()
    if sizes.shoulder_screw and column.leaves[0].link == column.axis.keyed:
        return _ground_shaft(sizes, column)
    return _turned_shaft(sizes, column)


def _tail(sizes: Sizes) -> Step:
    diameter = sizes.pin.diameter
    length = sizes.rounded(TAIL_IN_DIAMETERS * diameter, 1)
    return Step(length, diameter, "tail", sizes.shaft_fit(diameter), sizes.plain_flat)


def _bores(sizes: Sizes, column: Column, seat: Step) -> tuple[list[Bore], list[Bore]]:
    """The bores on the seat, as far as the last that is keyed; and those on the journal."""
    keyed = column.axis.keyed
    assert keyed
    count = 1 + max(k for k, leaf in enumerate(column.leaves) if leaf.link == keyed)
    on_seat = [
        keyed_bore(sizes, column, leaf, seat)
        if leaf.link == keyed
        else running_bore(sizes, column, leaf, seat, keyed)
        for leaf in column.leaves[:count]
    ]
    journal = _journal(sizes, 0.0)
    beyond = [running_bore(sizes, column, leaf, journal, keyed) for leaf in column.leaves[count:]]
    return on_seat, beyond


def _journal(sizes: Sizes, length: float) -> Step:
    return Step(length, sizes.pin.diameter, "journal", sizes.shaft_fit(sizes.pin.diameter))


def _packing(
    sizes: Sizes, on_seat: Sequence[Bore], beyond: Sequence[Bore], seat: Step
) -> list[Hardware]:
    on_journal = pack_between(sizes, [on_seat[-1], *beyond], sizes.pin.diameter)
    return pack_between(sizes, on_seat, seat.diameter) + on_journal


def _turned_shaft(sizes: Sizes, column: Column) -> Joint:
    seat = Step(0.0, sizes.seat, "seat", sizes.shaft_fit(sizes.seat), sizes.flat)
    on_seat, beyond = _bores(sizes, column, seat)
    head = on_seat[0].near
    flat_start = next(bore.near for bore in on_seat if bore.leaf.link == column.axis.keyed)
    seat_end = on_seat[-1].far
    end = clip_end(sizes, head, beyond[-1].far)

    steps = [Step(sizes.pin.head_height, _head_diameter(sizes), "head")]
    if flat_start > head:
        steps.append(replace(seat, length=flat_start - head, use="journal", flat=None))
    steps.append(replace(seat, length=seat_end - flat_start))
    steps += [_journal(sizes, end.groove_start - seat_end), *end.steps, _tail(sizes)]
    shape = Turned(tuple(steps), chamfer=end.chamfer)
    title = column.axis.kind.value
    shaft = Hardware(title, Role.SHAFT, shape, PIN_STEEL, head - sizes.pin.head_height)
    pieces = (*_packing(sizes, on_seat, beyond, seat), *end.pieces)
    return Joint(column, (*on_seat, *beyond), shaft, pieces, END_FLOAT)


def _ground_shaft(sizes: Sizes, column: Column) -> Joint:
    diameter = sizes.pin.diameter
    fit = sizes.shaft_fit(diameter)
    seat = Step(0.0, diameter, "seat", fit, sizes.plain_flat)
    on_seat, beyond = _bores(sizes, column, seat)
    width = stock.collar(diameter, sizes.inch).width
    start = on_seat[0].near - width
    shims_end = max(beyond[-1].far, column.far(beyond[-1].leaf)) + sizes.shim_pack
    collar_start = shims_end + END_FLOAT

    seat = replace(seat, length=on_seat[-1].far - start)
    journal = _journal(sizes, sizes.rounded(collar_start + width - on_seat[-1].far, 1))
    tail = _tail(sizes)
    shape = Turned((seat, journal, tail))
    bought = (
        f"ground shaft {sizes.trade(diameter)} {fit.name} x {sizes.trade(shape.height)}, with a"
        f" flat {sizes.trade(diameter / 2 + sizes.plain_flat)} across at each end,"
        f" {sizes.trade(seat.length)} and {sizes.trade(tail.length)} long"
    )
    shaft = Hardware(column.axis.kind.value, Role.SHAFT, shape, PIN_STEEL, start, bought)
    pieces = (
        _collar(sizes, start),
        *_packing(sizes, on_seat, beyond, seat),
        *pack(sizes, beyond[-1].far, shims_end, diameter),
        _collar(sizes, collar_start),
    )
    return Joint(column, (*on_seat, *beyond), shaft, pieces, END_FLOAT)


def crank_pin_joint(sizes: Sizes, column: Column) -> Joint:
    """A pin that makes one link of its first and its last plate, with the others between them.

    The first is keyed on a seat under the head. The last is keyed on a flat at the end, against
    that flat's shoulder, and held by a collar.
    """
    first, *between, last = column.leaves
    diameter = sizes.pin.diameter
    collar = stock.collar(diameter, sizes.inch)
    seat = Step(first.thickness, sizes.seat, "seat", sizes.shaft_fit(sizes.seat), sizes.flat)
    journal = _journal(sizes, column.near(last) - column.far(first))
    end_length = sizes.rounded(last.thickness + sizes.plate_tolerance + collar.width, 1)
    end = replace(journal, length=end_length, use="seat", flat=sizes.plain_flat)
    bores = (
        keyed_bore(sizes, column, first, seat),
        *(running_bore(sizes, column, leaf, journal, first.link) for leaf in between),
        keyed_bore(sizes, column, last, end),
    )
    head = Step(sizes.pin.head_height, _head_diameter(sizes), "head")
    shape = Turned((head, seat, journal, end))
    pin = Hardware("crank pin", Role.PIN, shape, PIN_STEEL, column.near(first) - head.length)
    pieces = (
        *pack_between(sizes, bores[:-1], diameter),
        *pack(sizes, bores[-2].far, bores[-1].near - END_FLOAT, diameter),
        _collar(sizes, column.far(last)),
    )
    return Joint(column, bores, pin, pieces, END_FLOAT)


def _collar(sizes: Sizes, near: float) -> Hardware:
    diameter = sizes.pin.diameter
    collar = stock.collar(diameter, sizes.inch)
    shape = Turned((Step(collar.width, collar.outside),), diameter)
    bought = f"{collar.standard} {sizes.trade(diameter)}"
    return Hardware("collar", Role.COLLAR, shape, "steel", near, bought)
