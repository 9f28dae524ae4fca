"""The drawing of a flat part: one view dimensioned from its datum, and a table of its holes."""

import cmath
from collections.abc import Iterator
from itertools import combinations
from math import ceil, degrees, pi

from pipeline.export.drawing.canvas import Canvas
from pipeline.export.drawing.dimensioning import Dimensioner
from pipeline.export.drawing.sheet import BORDER, Sheet, deburr, figure, limits, plus_minus
from pipeline.export.paths import item_files
from pipeline.machine.building import Machine
from pipeline.machine.parts import Hole, Item, Plate, Role, Slot
from pipeline.machine.sizes import LASER
from pipeline.spec.model import Units

TABLE = (13.0, 20.0, 20.0, 22.0, 55.0)
PITCH = 7.5  # between stacked dimensions
USES = {
    "pin": "for a pin",
    "bushing": "for a pressed bushing",
    "point": "the tracing point",
    "bolt": "to bolt to",
    "foot": "for a foot's screw",
    "post": "for a post",
    "mounting": "for mounting",
    "stop": "for a stop's pin",
}


def plate_sheet(machine: Machine, item: Item) -> Canvas:
    plate, units = item.shape, machine.plan.sizes.units
    assert isinstance(plate, Plate)
    low, high = plate.outline.bounds
    large = (
        len(plate.holes) + 3 * len(plate.slots) > 22
        or (high - low).real > 420
        or (high - low).imag > 330
    )
    sheet = Sheet.blank(units, 1 + bool(large))
    canvas = sheet.canvas
    top = sheet.notes("NOTES", list(_notes(machine, item, plate)))
    left = sheet.size.real - BORDER - sum(TABLE)
    rows = [
        ("Hole", "X", "Y", "Position", "Size and finish"),
        *(_row(hole, units) for hole in plate.holes),
    ]
    sheet.table(
        complex(left, sheet.size.imag - BORDER),
        TABLE,
        rows + [_slot_row(slot, units) for slot in plate.slots],
    )

    across, up = (_baseline(item, plate, axis, units) for axis in (0, 1))
    corner = complex(BORDER + 14 + PITCH * len(up), top + 12 + PITCH * len(across))
    sheet.frame_view(low, high, corner, complex(left - 22, sheet.size.imag - BORDER - 26))
    for contour in plate.contours():
        canvas.contour("OUTLINE", contour)
    for hole in plate.holes:
        centre, reach = canvas.paper(hole.centre), hole.diameter / 2 * canvas.scale + 1.5
        for way in (1, 1j):
            canvas.line("CENTRE", centre - way * reach, centre + way * reach)

    dims = Dimensioner(canvas)
    for found, along, edge in ((across, 1 + 0j, -1j), (up, 1j, -1)):
        for k, (point, pattern, decimals) in enumerate(found):
            dims.linear(
                0j, point, along, canvas.paper(low) + edge * (9 + PITCH * k), pattern, decimals
            )
    _overall(dims, plate)
    _centre_distances(dims, plate, units)
    for slot in plate.slots:
        back, forth = _slot_ends(slot)
        canvas.line("CENTRE", canvas.paper(back), canvas.paper(forth))
        dims.aligned(
            back, forth, slot.width / 2 * canvas.scale + 6, f"<> {plus_minus(LASER, units)}"
        )
        side = 0.5j * slot.direction * slot.width
        dims.aligned(
            (3 * back + forth) / 4 - side,
            (3 * back + forth) / 4 + side,
            0,
            "<>" + limits(slot.width, slot.fit, units),
        )
    arc = max(
        (edge for edge in plate.outline.contour if edge.turn),
        key=lambda edge: edge.middle.real + edge.middle.imag,
    )
    count = len(plate.outline.core)
    dims.round(
        arc.centre,
        plate.outline.radius,
        f"{count}× R<>" if count > 1 else "Ø<>",
        cmath.phase(arc.middle - arc.centre) + 0.1,
        min(arc.turn, pi),
    )
    sizes = [(hole.diameter, hole.fit) for hole in plate.holes]
    for hole in {
        size: hole for size, hole in zip(sizes, plate.holes, strict=True) if hole.diameter
    }.values():
        count = sizes.count((hole.diameter, hole.fit))
        pattern = f"{count}× " * (count > 1) + f"Ø<> {hole.fit.name if hole.fit else ''}".rstrip()
        dims.round(
            hole.centre,
            hole.diameter / 2,
            pattern,
            2 * pi / 3,
            pi if hole.flat else 2 * pi,
            2 + (units is Units.INCH),
        )
    dims.finish()
    for hole in plate.holes:
        canvas.label(hole.label, canvas.paper(hole.centre), hole.diameter / 2 * canvas.scale + 0.5)
    if all(hole.centre for hole in plate.holes):  # a lid's datum lies over the base's
        canvas.line("CENTRE", canvas.origin - 3, canvas.origin + 3)
        canvas.line("CENTRE", canvas.origin - 3j, canvas.origin + 3j)
        canvas.label("datum", canvas.origin)
    sheet.part_block(machine, item)
    return canvas


def _baseline(item: Item, plate: Plate, axis: int, units: Units) -> list[tuple[complex, str, int]]:
    """What is dimensioned from the datum along one axis, nearest first."""
    found = [
        (h.centre, f"<> {plus_minus(h.tolerance[axis], units)}", 3)
        for h in plate.holes
        if h.tolerance and h.tolerance[axis] and h.use != "stop"
    ]
    level = [slot for slot in plate.slots if abs(slot.direction.imag) < 1e-9]
    found += [
        (_slot_ends(s)[0], f"<> {plus_minus(s.tolerance if axis else LASER, units)}", 2 + axis)
        for s in level
    ]
    if item.role in (Role.BASE, Role.LID, Role.BLOCK):
        low = plate.outline.bounds[0]
        held = f" {plus_minus(plate.fit.upper if axis else LASER, units)}" if plate.fit else ""
        found.append((low + plate.outline.radius * (1 if axis else 1j), f"<>{held}", 2))
    reaches = {round(row[0].imag if axis else row[0].real, 3): row for row in found}
    return [reaches[reach] for reach in sorted(reaches, key=abs) if reach]


def _overall(dims: Dimensioner, plate: Plate) -> None:
    outline, canvas = plate.outline, dims.canvas
    for along, out in ((1 + 0j, 1j), (1j, 1 + 0j)) if len(outline.core) > 1 else ():
        first, last = (
            max(outline.core, key=lambda z: round((z / way).real, 6) + 1e-9 * (z / out).real)
            + way * outline.radius
            for way in (-along, along)
        )
        pattern = "<>" if plate.fit or len(outline.core) == 4 else "(<>)"
        if plate.fit and along == 1j:
            pattern += limits(0, plate.fit, canvas.units)
        dims.linear(first, last, along, canvas.paper(outline.bounds[1]) + out * 14, pattern)


def _centre_distances(dims: Dimensioner, plate: Plate, units: Units) -> None:
    """Those that the two coordinates leave unsaid, as reference figures with the tolerance that follows."""
    bores = [hole for hole in plate.holes if hole.tolerance and hole.use != "stop"]
    middle = sum(hole.centre for hole in bores) / max(len(bores), 1)
    for k, (a, b) in enumerate(combinations(bores, 2)):
        reach = b.centre - a.centre
        if (
            (a.centre == 0 and abs(reach.imag) < 1e-6)
            or abs(reach) < 1e-3
            or (len(bores) > 4 and a.centre != 0)
        ):
            continue
        x, y = (p + q for p, q in zip(a.tolerance or (), b.tolerance or (), strict=True))
        tolerance = (
            ceil((abs(reach.real) * x + abs(reach.imag) * y) / abs(reach) * 1000 - 1e-6) / 1000
        )
        side = 1 if ((middle - a.centre) / reach).imag <= 1e-9 else -1
        rim = min(plate.outline.radius * dims.canvas.scale, 40)
        dims.aligned(
            a.centre,
            b.centre,
            side * (rim + 6 + 2.5 * (k % 2)),
            f"(<> {plus_minus(tolerance, units)})",
            3,
        )


def _slot_ends(slot: Slot) -> tuple[complex, complex]:
    middle = sum(slot.outline.core) / len(slot.outline.core)
    return middle - slot.direction * slot.length / 2, middle + slot.direction * slot.length / 2


def _row(hole: Hole, units: Units) -> tuple[str, ...]:
    position = (
        "datum"
        if hole.centre == 0
        else plus_minus(max(hole.tolerance), units)
        if hole.tolerance
        else "general"
    )
    if hole.tolerance and all(hole.tolerance) and hole.tolerance[0] != hole.tolerance[1]:
        position = " ".join(
            f"{axis} {plus_minus(value, units)}"
            for axis, value in zip("XY", hole.tolerance, strict=True)
        )
    size = f"Ø{figure(hole.diameter, units, 2 + (units is Units.INCH))}{limits(hole.diameter, hole.fit, units)}"
    if not hole.diameter:
        size = "No hole: centre-punch this point"
    elif hole.flat:
        finish = f"Cut Ø{figure(hole.pilot, units)}, then file or broach" if hole.pilot else "File"
        size += (
            f", D-shaped, {figure(hole.flat + hole.diameter / 2, units)} across the flat. {finish} to a push fit"
            " on the drive shaft"
        )
    else:
        size += f" through, {USES.get(hole.use, f'for a {hole.use}')}" + (
            f". Cut Ø{figure(hole.pilot, units)}, then ream" if hole.pilot else ""
        )
    decimals = 3 if hole.tolerance else 2
    return (
        hole.label,
        figure(hole.centre.real, units, decimals),
        figure(hole.centre.imag, units, decimals),
        position,
        size,
    )


def _slot_row(slot: Slot, units: Units) -> tuple[str, ...]:
    middle = sum(_slot_ends(slot)) / 2
    size = (
        f"Slot for {slot.label}, centred here: {figure(slot.length, units)} long at"
        f" {round(degrees(cmath.phase(slot.direction)), 3) + 0.0:g}° to X,"
        f" {figure(slot.width, units)}{limits(slot.width, slot.fit, units)} wide, corners"
        f" R{figure(slot.outline.radius, units)}"
    )
    return (
        "Slot",
        figure(middle.real, units),
        figure(middle.imag, units, 3),
        f"{plus_minus(slot.tolerance, units)} across",
        size,
    )


def _notes(machine: Machine, item: Item, plate: Plate) -> Iterator[str]:
    sizes, scales = machine.plan.sizes, machine.plan.candidate.scales
    units, uses = sizes.units, machine.assembly.uses(item)
    yield (
        f"Cut from {item_files(item, units)['cut']}, which is full size with no allowance for kerf. Stock:"
        f" {item.stock}."
    )
    yield f"Hold every cut edge within {plus_minus(LASER, units)} of that file: the clearances allow for no more."
    yield (
        f"Thickness {figure(plate.thickness, units)} {plus_minus(item.material.thickness_tolerance, units)}: the"
        " end float depends on it."
    )
    datum = next(
        (f"the centre of hole {hole.label}" for hole in plate.holes if hole.centre == 0),
        "the cross marked datum",
    )
    yield f"The datum is {datum}; X runs to the right and Y up. The face shown is the top, away from the feet."
    if item.role in (Role.LINK, Role.LEVER):
        yield f"The outline is R{figure(plate.outline.radius, units)} about the outermost holes, joined by tangents."
    if any(hole.pilot and not hole.flat for hole in plate.holes):
        yield "Fitted bores are cut at pilot size. Bore them to position, then ream, square to the face."
    elif sizes.as_cut:
        yield "All holes are used as cut."
    if (plate.slots or plate.fit) and not sizes.as_cut:
        yield "The sliding faces are closer than a laser holds: mill or wire-cut them."
    if item.role in (Role.BASE, Role.LID) and any(
        part.item.role is Role.LID for part in machine.assembly.parts
    ):
        yield (
            "Finish holes F1 to F4 with base and lid clamped together, and place every other hole from that one"
            " setting."
        )
    if item.role is Role.LINK and any(part.link in scales for part in uses):
        yield "This link is mounted 180 degrees from its scale angle: its pointer faces -X from the datum."
    if len(uses) > 1 and item.role is Role.LINK:
        yield f"Used as {', '.join(part.link for part in uses)}."
    yield deburr(units)
