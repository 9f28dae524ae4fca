"""A section through each stack, and through each kind of fixing of the frame."""

from collections.abc import Iterator, Sequence

from pipeline.export.bom import is_listed
from pipeline.export.drawing.canvas import Canvas
from pipeline.export.drawing.columns import SAME_PLACE
from pipeline.export.drawing.dimensioning import PITCH, Dimensioner
from pipeline.export.drawing.figures import REFERENCE, Figures, Legend
from pipeline.export.drawing.lettering import SMALL_TEXT
from pipeline.export.drawing.sections import Section, half_section, sections
from pipeline.export.drawing.shapes import Arc
from pipeline.export.drawing.sheet import Area, DrawingSet, Sheet, scale_text
from pipeline.export.drawing.wording import name_of
from pipeline.machine.parts import Grip, Part, Role
from pipeline.machine.shapes import Turned
from pipeline.machine.sizes import SHIMMED

COLUMNS = 3
ROWS = 2
CAPTION = 13.0  # mm of paper under a section
LABELS = 42.0  # the width of the column of names beside it
LABEL_PITCH = 4.2
LONGEST_NAME = 20  # letters; the parts list has the whole of it
NOTES = (
    "The base's top face is upwards. Numbers are items of the parts list.",
    "Choose each pack of shims to give the height shown, which is to the underside of a plate.",
    "Measure end float with feelers, with the stack pressed towards the pin's head.",
)


def section_sheets(drawings: DrawingSet) -> Iterator[Sheet]:
    """Six to a sheet."""
    every = sections(drawings.machine.assembly)
    for first in range(0, len(every), COLUMNS * ROWS):
        shown = every[first : first + COLUMNS * ROWS]
        sheet = Sheet(drawings, "Assembly: joint sections", drawings.papers()[1])
        free = sheet.notes({"NOTES": NOTES})
        _draw_all(sheet, shown, _cells(free, len(shown)))
        sheet.describe_assembly()
        yield sheet


def _cells(free: Area, count: int) -> list[Area]:
    """In reading order. One row takes the whole height."""
    rows = 1 if count <= COLUMNS else ROWS
    size = complex(free.size.real / COLUMNS, free.size.imag / rows)
    cells = []
    for k in range(count):
        row, column = divmod(k, COLUMNS)
        low = free.low + complex(column * size.real, (rows - 1 - row) * size.imag)
        cells.append(Area(low, low + size))
    return cells


def _draw_all(sheet: Sheet, shown: Sequence[Section], cells: Sequence[Area]) -> None:
    """The stacks have dimensions, so they share the sheet's scale. A long fixing has its own."""
    canvas = sheet.canvas
    fitting = [
        sheet.fitting_scale(section.extent.size, _view_room(section, cell).size)
        for section, cell in zip(shown, cells, strict=True)
    ]
    of_stacks = [scale for section, scale in zip(shown, fitting, strict=True) if section.stack]
    shared = min(of_stacks or fitting)
    for section, cell, scale in zip(shown, cells, fitting, strict=True):
        canvas.scale = min(scale, shared)
        _draw(canvas, section, cell)
        remark = _end_float(section, canvas.figures)
        if scale < shared:
            remark = f"Scale {scale_text(scale)}"
        _caption(canvas, section.title, remark, cell)
    canvas.scale = shared


def _view_room(section: Section, cell: Area) -> Area:
    dimensions = 4 + PITCH * max(len(section.levels) - 1, 0)
    return cell.inset(complex(dimensions, CAPTION + 3), complex(LABELS + 7, 5))


def _draw(canvas: Canvas, section: Section, cell: Area) -> None:
    extent = section.extent
    canvas.origin = _view_room(section, cell).middle - canvas.scale * extent.middle
    anchors = []
    parts = sorted(section.parts, key=lambda part: part.z + part.top)
    for k, part in enumerate(parts):
        half = half_section(part, section)
        solid = isinstance(part.item.shape, Turned) and not part.item.shape.bore
        layer = "REFERENCE" if part.item.role is Role.REFERENCE else "EDGES"
        for side in (half, [-corner.conjugate() for corner in half]):
            corners = [canvas.paper(corner) for corner in side]
            if solid:
                canvas.line("OUTLINE", *corners)
            else:
                canvas.polygon(layer, corners)
                canvas.hatch(corners, lean=1 if k % 2 else -1)
        anchors.append((_anchor(canvas, half), _name(canvas, part, section)))
    canvas.line(
        "CENTRE", canvas.paper(1j * extent.low.imag) - 2j, canvas.paper(1j * extent.high.imag) + 2j
    )
    _name_parts(canvas, anchors, canvas.paper(extent.high).real + 7)
    _dimension_levels(canvas, section)


def _anchor(canvas: Canvas, half: Sequence[complex]) -> complex:
    """A point of the paper just inside a part's widest step."""
    widest = max(corner.real for corner in half)
    heights = [corner.imag for corner in half if corner.real == widest]
    return canvas.paper(complex(widest, sum(heights[:2]) / len(heights[:2]))) - 0.5


def _name(canvas: Canvas, part: Part, section: Section) -> str:
    item = part.item
    if not is_listed(item):
        return name_of(part)
    title = canvas.spell(name_of(part))
    if len(title) > LONGEST_NAME:
        title = f"{title[: LONGEST_NAME - 1]}…"
    grips = [seat.grip for seat in section.seats if seat.bearing is part]
    if grips and grips[0] is not Grip.SWIVEL and section.kind != "Stop":
        return f"{item.number} {title}, {grips[0]}"
    return f"{item.number} {title}"


def _name_parts(canvas: Canvas, anchors: list[tuple[complex, str]], x: float) -> None:
    """In a column from `x`, each as near to its part's height as the others allow."""
    anchors = sorted(anchors, key=lambda anchor: (round(anchor[0].imag, 6), anchor[0].real))
    wanted = [point.imag for point, _ in anchors]
    heights = wanted[:1]
    for height in wanted[1:]:
        heights.append(max(height, heights[-1] + LABEL_PITCH))
    drop = (sum(heights) - sum(wanted)) / len(wanted)
    for (point, name), height in zip(anchors, heights, strict=True):
        start = complex(x, height - drop)
        canvas.write(name, start, LABELS, SMALL_TEXT)
        canvas.line("THIN", point, complex(x - 6, point.imag), start - 0.8)
        canvas.add(Arc(point, 0.25, "THIN"))


def _caption(canvas: Canvas, title: str, remark: str, cell: Area) -> None:
    width = cell.size.real - 16
    canvas.write(title, cell.low + 8 + 9.5j, width, 3.0)
    canvas.write(remark, cell.low + 8 + 4.5j, width)


def _end_float(section: Section, figures: Figures) -> str:
    stack = section.stack
    if stack is None or not stack.end_float:
        return ""
    least = stack.end_float - stack.tolerance
    return f"End float {figures.between(least, stack.end_float + stack.tolerance)}"


def _dimension_levels(canvas: Canvas, section: Section) -> None:
    """From the lowest. Only a height that shims set has a tolerance."""
    dims = Dimensioner(canvas)
    edge = -section.reach
    levels = section.levels
    shims = [part for part in section.parts if part.item.role is Role.SHIMS]
    for row, level in enumerate(levels[1:], 1):
        is_set = any(levels[0] - SAME_PLACE < part.z < level for part in shims)
        legend = Legend(tolerance=SHIMMED) if is_set else REFERENCE
        through = canvas.paper(edge) - PITCH * row + 2
        dims.linear(complex(edge, levels[0]), complex(edge, level), 1j, through, legend)
    dims.finish()
