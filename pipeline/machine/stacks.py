"""A joint's hardware: a headed pin, washers or spacers in every gap, and a circlip in its groove."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from pipeline.machine.catalogue import Catalogue
from pipeline.machine.parts import Fit, Grip, Item, Part, Plate, Role, Seat, Stack, Step, Turned
from pipeline.machine.sizes import LEAST_FLOAT, RING, TURNED, Sizes, iso_fit
from pipeline.stock import Washer

PIN_STEEL = "pin-steel"


@dataclass(frozen=True)
class Column:
    """Where a pin stands, and which way up. `link` is the one that it is counted with.

    A drive shaft has a `flat`, which faces in that direction, and a tail beyond its circlip.
    """

    axis: str
    joint: str | None
    place: complex
    link: str
    head_up: bool
    flat: complex | None = None


def thickness_tolerance(sizes: Sizes, plates: int, washers: int, spacers: int) -> float:
    """The ± on a stack's end float, with its last washer, its circlip and its pin's own length."""
    members = plates * sizes.material.thickness_tolerance + (washers + 1) * sizes.washer.tolerance
    return members + (spacers + 1) * TURNED + RING


def end_float(sizes: Sizes, tolerance: float) -> float:
    return sizes.rounded(tolerance + LEAST_FLOAT, 0.05)


def _tip(sizes: Sizes) -> tuple[float, float]:
    """The pin's length beyond its groove, and the chamfer on it."""
    chamfer = sizes.rounded(sizes.pin.diameter / 16, 0.1)
    return sizes.rounded(sizes.pin.edge_margin + chamfer + 0.2), chamfer


def clip_end(sizes: Sizes, float_: float) -> float:
    """How far the circlip's end of a pin stands from the last plate."""
    return sizes.washer.thickness + float_ + sizes.pin.ring_thickness + _tip(sizes)[0]


def washer_item(catalogue: Catalogue, washer: Washer) -> Item:
    name = f"ISO 7089 washer {washer.size}"
    if catalogue.sizes.inch:  # the standard's own thickness is too loose for an end float
        outside, thickness, tolerance = (
            size / 25.4 for size in (washer.outside, washer.thickness, washer.tolerance)
        )
        name = (
            f"SAE flat washer {washer.size}, {outside:.3f} in outside, selected to {thickness:.3f}"
            f" ±{tolerance:.3f} in thick"
        )
    return catalogue.item(
        "washer",
        Role.WASHER,
        Turned((Step(washer.thickness, washer.outside),), washer.bore),
        "steel",
        name,
    )


def sleeve_item(catalogue: Catalogue, role: Role, length: float) -> Item:
    washer = catalogue.sizes.washer
    title = (
        "stop sleeve" if role is Role.STOP else f"spacer {length / catalogue.sizes.units.mm:.4g}"
    )
    return catalogue.item(
        title, role, Turned((Step(length, washer.outside, "sleeve"),), washer.bore), "brass"
    )


def thread(catalogue: Catalogue, column: Column, members: Sequence[Part]) -> Stack:
    """Put a pin through parts that already stand at their heights."""
    sizes, axis = catalogue.sizes, column.axis
    pin, washer = sizes.pin, washer_item(catalogue, sizes.washer)
    members = sorted(members, key=lambda part: part.z)
    parts = list(members)

    def add(item: Item, z: float, link: str = column.link, flipped: bool = False) -> None:
        turn = column.flat or 1 + 0j
        name = f"{item.role} {axis}"
        parts.append(
            catalogue.add(name, item, link, column.place, z, axis=axis, turn=turn, flipped=flipped)
        )

    for lower, upper in pairwise(members):
        if (gap := upper.z - lower.top) > 1e-6:
            add(
                washer
                if abs(gap - sizes.washer.thickness) < 1e-6
                else sleeve_item(catalogue, Role.SPACER, gap),
                lower.top,
            )
    plates = sum(isinstance(part.item.shape, Plate) for part in parts)
    washers = sum(part.item is washer for part in parts)
    tolerance = thickness_tolerance(sizes, plates, washers, len(parts) - plates - washers)
    float_ = end_float(sizes, tolerance)
    for member in members:
        if _is_bushed(member, column.place):
            outside = Step(
                member.item.shape.height,
                pin.bush_diameter,
                "press fit",
                iso_fit("p6", pin.bush_diameter),
            )
            shape = Turned((outside,), pin.diameter, sizes.hole_fit(pin.diameter))
            add(catalogue.item("bushing", Role.BUSHING, shape, "bronze"), member.z, member.link)

    # Distances from under the head, towards the circlip.
    seat, way = (members[-1].top, -1) if column.head_up else (members[0].z, 1)
    clamped = members[-1].top - members[0].z
    grip = clamped + sizes.washer.thickness + float_ + pin.ring_thickness

    def put(item: Item, start: float, flipped: bool = False) -> None:
        add(
            item, min(seat + way * start, seat + way * (start + item.shape.height)), flipped=flipped
        )

    put(washer, clamped)
    put(_circlip(catalogue), grip - pin.ring_thickness)
    put(_pin(catalogue, column, grip), -pin.head_height, column.head_up)
    links = tuple(dict.fromkeys(part.link for part in members if part.item.role is not Role.LEVER))
    ordered = tuple(sorted(parts, key=lambda part: part.z))
    seats = []
    for member in members:
        if member.item.role not in (Role.KEEPER, Role.STOP):
            keyed = column.flat and member.link == column.link
            play = 0.0 if keyed else 2 * sizes.play
            grip_ = Grip.KEYED if keyed else Grip.RUNNING
            tilt = play / (member.top - member.z)
            seats.append(
                Seat(member, member, grip_, member.z, member.top, pin.diameter, play, tilt)
            )
    return Stack(
        axis, column.joint, links, column.head_up, float_, tolerance, ordered, tuple(seats)
    )


def _is_bushed(part: Part, place: complex) -> bool:
    holes = part.item.shape.holes if isinstance(part.item.shape, Plate) else ()
    return any(
        hole.use == "bushing" and abs(part.place(hole.centre) - place) < 1e-5 for hole in holes
    )


def _circlip(catalogue: Catalogue) -> Item:
    """Modelled as its whole envelope, since it can come to rest with its lugs anywhere."""
    pin = catalogue.sizes.pin
    name = f"DIN 471 circlip {pin.size} x {pin.ring_thickness:g}"
    if catalogue.sizes.inch:
        name = f"ASME B18.27 NA1 (5100 series) external retaining ring {pin.size}"
    return catalogue.item(
        "circlip",
        Role.CIRCLIP,
        Turned((Step(pin.ring_thickness, pin.ring_envelope),), pin.groove_diameter),
        "steel",
        name,
    )


def _pin(catalogue: Catalogue, column: Column, grip: float) -> Item:
    """`grip` runs from under the head to the groove's far wall, which takes the thrust."""
    sizes, pin = catalogue.sizes, catalogue.sizes.pin
    tip, chamfer = _tip(sizes)
    fit = sizes.shaft_fit(pin.diameter)
    steps: tuple[Step, ...] = (
        Step(pin.head_height, pin.head_diameter, "head"),
        Step(grip - pin.groove_width, pin.diameter, "shank", fit),
        Step(pin.groove_width, pin.groove_diameter, "groove", Fit("", 0.0, -pin.groove_tolerance)),
        Step(
            sizes.rounded(2.5 * pin.diameter, 1) if column.flat else tip, pin.diameter, "tip", fit
        ),
    )
    if column.flat:
        steps = (steps[0], *(replace(step, flat=sizes.flat) for step in steps[1:]))
        return catalogue.item("drive shaft", Role.SHAFT, Turned(steps, chamfer=chamfer), PIN_STEEL)
    title = f"pin {pin.diameter / sizes.units.mm:g} x {(grip + tip) / sizes.units.mm:.4g}"
    return catalogue.item(title, Role.PIN, Turned(steps, chamfer=chamfer), PIN_STEEL)
