"""A section through each joint's stack, and one through a corner of the frame."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pipeline.export.drawing.assembly_sheet import assembly_block
from pipeline.export.drawing.canvas import Arc, Canvas, Text
from pipeline.export.drawing.sheet import BORDER, Sheet, figure, fitting_scale, scale_text
from pipeline.export.drawing.turned_sheet import hatch
from pipeline.machine.building import Machine
from pipeline.machine.parts import Part, Plate, Role, Slot, Turned

COLUMNS, ROWS = 4, 2
BALLOON = 7.8  # their pitch


@dataclass(frozen=True)
class Section:
    title: str
    caption: str
    centre: complex
    parts: Sequence[Part]


def _slots(part: Part) -> tuple[Slot, ...]:
    return part.item.shape.slots if isinstance(part.item.shape, Plate) else ()


def _sections(machine: Machine) -> Iterator[Section]:
    assembly, units = machine.assembly, machine.plan.sizes.units
    stop = next((stack for stack in assembly.stacks if stack.joint is None), None)
    for stack in assembly.stacks:
        if stack.joint or stack is stop:
            least, most = (
                figure(stack.end_float + way * stack.tolerance, units) for way in (-1, 1)
            )
            title = (
                f"Joint {stack.axis}" if stack.joint else "Stops " + ", ".join(machine.plan.pegs)
            )
            centre = next(part.origin for part in stack.parts if part.axis)
            guides = [
                part
                for part in assembly.parts
                if any(slot.label in stack.links for slot in _slots(part))
            ]
            yield Section(title, f"End float {least} to {most}", centre, (*stack.parts, *guides))
    foot = next(part for part in assembly.parts if part.item.role is Role.FOOT)
    corner = [
        p
        for p in assembly.parts
        if p.item.role in (Role.BASE, Role.LID) or (p.axis is None and p.origin == foot.origin)
    ]
    yield Section("Corners F1 to F4", "Tighten the screws", foot.origin, corner)


def section_sheets(machine: Machine) -> Iterator[Canvas]:
    sections, sizes = list(_sections(machine)), machine.plan.sizes
    reach = max(0.85 * sizes.width, 1.5 * sizes.column, 1.5 * sizes.bolt.diameter + 4)
    for first in range(0, len(sections), COLUMNS * ROWS):
        sheet, shown = Sheet.blank(sizes.units, 1), sections[first : first + COLUMNS * ROWS]
        notes = (
            "The feet are downwards. Numbers are items of the parts list.",
            "Measure end float between the washer and the circlip.",
        )
        bottom = sheet.notes("NOTES", notes)
        cell = complex(
            (sheet.size.real - 2 * BORDER) / COLUMNS,
            (sheet.size.imag - BORDER - bottom) / (1 + (len(shown) > COLUMNS)),
        )
        for k, section in enumerate(shown):
            corner = complex(
                BORDER + cell.real * (k % COLUMNS),
                sheet.size.imag - BORDER - cell.imag * (k // COLUMNS + 1),
            )
            _draw(sheet, section, corner, cell, sizes.width, reach)
        assembly_block(sheet, machine, "Assembly: joint sections", "As shown")
        yield sheet.canvas


def _half(part: Part, centre: complex, width: float, reach: float) -> list[complex]:
    """The part's section on one side of the axis, as radius + i height. A plate is broken off at `reach`."""
    shape = part.item.shape
    if isinstance(shape, Turned):
        return [
            complex(z.real, part.top - z.imag if part.flipped else part.z + z.imag)
            for z in shape.profile
        ]
    hole = min(shape.holes, key=lambda hole: abs(part.place(hole.centre) - centre))
    bore, outside = hole.diameter / 2, reach
    if abs(part.place(hole.centre) - centre) > 1e-3:  # the walls of a slot, across the slide
        bore = width / 2 + 0.1
    elif part.item.role in (Role.BLOCK, Role.KEEPER):
        outside = width / 2 if shape.fit else min(shape.outline.radius, reach)
    return [
        bore + 1j * part.z,
        outside + 1j * part.z,
        outside + 1j * part.top,
        bore + 1j * part.top,
    ]


def _draw(
    sheet: Sheet, section: Section, corner: complex, cell: complex, width: float, reach: float
) -> None:
    low, high = min(part.z for part in section.parts), max(part.top for part in section.parts)
    canvas, scale = sheet.canvas, fitting_scale(complex(2 * reach, high - low), cell - (26 + 18j))
    middle = corner + cell / 2 + 5j
    origin = middle - 0.5j * (low + high) * scale
    anchors: dict[int, list[tuple[complex, Part]]] = {1: [], -1: []}
    for k, part in enumerate(sorted(section.parts, key=lambda part: part.z + part.top)):
        half, side = _half(part, section.centre, width, reach), 1 if k % 2 else -1
        solid = isinstance(part.item.shape, Turned) and not part.item.shape.bore
        for way in (1, -1):
            corners = [origin + scale * complex(way * z.real, z.imag) for z in half]
            canvas.line("OUTLINE", *corners, *corners[:1] * (not solid))
            if not solid:
                hatch(canvas, corners, side)
        widest = max(z.real for z in half)
        level = [z.imag for z in half if z.real == widest]
        inset = 0.8 if isinstance(part.item.shape, Plate) else 0.3
        anchors[side].append(
            (origin + scale * complex(side * widest, sum(level) / len(level)) - side * inset, part)
        )
    canvas.line("CENTRE", origin + 1j * (low * scale - 2), origin + 1j * (high * scale + 2))
    for side, found in anchors.items():
        found.sort(key=lambda anchor: anchor[0].imag)
        heights = [point.imag for point, _ in found]
        for k in range(1, len(heights)):
            heights[k] = max(heights[k], heights[k - 1] + BALLOON)
        drop = sum(heights) / max(len(heights), 1) - sum(point.imag for point, _ in found) / max(
            len(found), 1
        )
        for (point, part), height in zip(found, heights, strict=True):
            centre = complex(middle.real + side * (reach * scale + 8.5), height - drop)
            canvas.balloon(str(part.item.number), centre)
            canvas.line("THIN", point, centre - side * 3.6)
            canvas.add(Arc(point, 0.3, "THIN"))
    sheet.write(
        f"{section.title}, scale {scale_text(scale)}", corner + 8 + 8.5j, cell.real - 16, 3.0
    )
    canvas.add(Text(section.caption, corner + 8 + 3.5j))
