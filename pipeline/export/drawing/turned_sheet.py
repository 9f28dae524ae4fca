"""The drawing of a turned part: its side view, in section if it is hollow, and its end view.

A part with flats has a section through each in place of the end view.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import sqrt
from string import ascii_uppercase

from pipeline.export.drawing.canvas import Canvas
from pipeline.export.drawing.dimensioning import PITCH, Dimensioner
from pipeline.export.drawing.figures import PLAIN, Figures, Legend, thread_legend
from pipeline.export.drawing.shapes import Text
from pipeline.export.drawing.sheet import Area, DrawingSet, Sheet
from pipeline.export.drawing.wording import listed
from pipeline.machine.contours import Edge, circle, flatted_circle, points_along
from pipeline.machine.parts import Assembly, Grip, Item, Role
from pipeline.machine.shapes import Fit, Step, Turned
from pipeline.machine.sizes import TURNED
from pipeline.spec.model import Units

GROOVE_WIDTH = {Units.MM: 0.14, Units.INCH: 0.0762}  # how much wider a circlip's groove may be
FLAT = 0.025  # ± across a flat
EXACT_LENGTHS = ("sleeve", "press fit")  # the uses of steps that set a height
FIRST_ROW = 9.0  # mm of paper from the part to its nearest dimension
BETWEEN_SECTIONS = 50.0
FOR_DIAMETERS = 50 + 48j  # the paper that their figures take, to the right and above


@dataclass(frozen=True)
class Length:
    """A dimension between two of the faces that bound the steps, counted from the left."""

    first: int
    last: int
    legend: Legend = PLAIN


def turned_sheet(drawings: DrawingSet, item: Item) -> Sheet:
    """The axis lies along x, with any flat facing the reader."""
    shape = item.shape
    assert isinstance(shape, Turned)
    flats = [k for k, step in enumerate(shape.steps) if step.flat is not None]
    sheet = Sheet(drawings, item.title, drawings.papers()[1 if flats else 0])
    canvas = sheet.canvas
    free = sheet.notes({"NOTES": list(_notes(drawings.machine.assembly, item, canvas.figures))})

    outside = _outside(shape)
    lengths = _lengths(shape, canvas.figures)
    rows = FIRST_ROW + PITCH * len(lengths)
    end_view = complex(shape.height + 1.3 * outside)
    if flats:
        extent = Area(-1.5j * outside, shape.height + 0.5j * outside)
        below = rows + FIRST_ROW + 2 * PITCH
    else:
        extent = Area(-0.5j * outside, end_view + outside / 2 * (1 + 1j))
        below = rows
    sheet.frame_view(extent, free.inset(complex(30, below), FOR_DIAMETERS))

    dims = Dimensioner(canvas)
    _side_view(canvas, shape)
    for place, k in enumerate(flats):
        x = outside / 2 + place * (outside + BETWEEN_SECTIONS / canvas.scale)
        centre = complex(x, -outside - rows / canvas.scale)
        _flat_section(dims, shape, k, centre, ascii_uppercase[place])
    if not flats:
        _end_view(dims, shape, end_view)
    _dimension_lengths(dims, shape, lengths)
    _dimension_diameters(dims, shape)
    dims.finish()
    if shape.chamfer:
        edge = complex(shape.height, -shape.steps[-1].diameter / 2) + shape.chamfer * (1j - 1) / 2
        canvas.label(f"{canvas.figures.number(shape.chamfer)} × 45°", canvas.paper(edge))
    sheet.describe_item(item)
    return sheet


def _outside(shape: Turned) -> float:
    return max(step.diameter for step in shape.steps)


def _faces(shape: Turned) -> list[float]:
    """The x of each end and of each shoulder."""
    return list(accumulate((step.length for step in shape.steps), initial=0.0))


def _side_view(canvas: Canvas, shape: Turned) -> None:
    upper = [complex(corner.imag, corner.real) for corner in shape.profile]
    for half in (upper, [corner.conjugate() for corner in upper]):
        corners = [canvas.paper(corner) for corner in half]
        if shape.bore:
            canvas.polygon("OUTLINE", corners)
            canvas.hatch(corners)
        else:
            canvas.line("OUTLINE", *corners)
    for x, radius in _circular_edges(shape):
        canvas.line("OUTLINE", canvas.paper(x - 1j * radius), canvas.paper(x + 1j * radius))
    for step, (start, end) in zip(shape.steps, pairwise(_faces(shape)), strict=True):
        if step.flat is not None:
            half_width = 1j * sqrt(step.diameter**2 / 4 - step.flat**2)
            canvas.box("EDGES", canvas.paper(start - half_width), canvas.paper(end + half_width))
        elif step.thread:
            root = 0.4j * step.diameter
            canvas.box("THIN", canvas.paper(start - root), canvas.paper(end + root))
    canvas.line("CENTRE", canvas.paper(0) - 4, canvas.paper(shape.height) + 4)


def _circular_edges(shape: Turned) -> Iterator[tuple[float, float]]:
    """The x and the radius of each edge that crosses the axis in the side view."""
    if shape.bore:
        yield 0.0, shape.bore / 2
        yield shape.height, shape.bore / 2
        return
    for x, (left, right) in zip(_faces(shape)[1:], pairwise(shape.steps), strict=False):
        yield x, max(left.diameter, right.diameter) / 2
    if shape.chamfer:
        yield shape.height - shape.chamfer, shape.steps[-1].diameter / 2


def _end_view(dims: Dimensioner, shape: Turned, centre: complex) -> None:
    """From the right, which third angle puts on the right."""
    canvas = dims.canvas
    seen = set(accumulate((step.diameter for step in reversed(shape.steps)), max))
    seen |= {shape.bore, shape.steps[-1].diameter - 2 * shape.chamfer}
    for diameter in sorted(seen - {0}):
        canvas.contour("OUTLINE", circle(centre, diameter / 2))
    canvas.cross(canvas.paper(centre), _outside(shape) / 2 * canvas.scale + 3)
    if shape.thread:
        dims.diameter(centre, shape.bore, thread_legend(f"Tap {shape.thread}"))
    elif shape.bore:
        dims.diameter(centre, shape.bore, Legend(fit=shape.bore_fit))


def _flat_section(dims: Dimensioner, shape: Turned, k: int, centre: complex, letter: str) -> None:
    """Through step `k`, as seen from the right, so that its flat faces the side view."""
    canvas = dims.canvas
    step = shape.steps[k]
    assert step.flat is not None
    facing_right = flatted_circle(0j, step.diameter / 2, step.flat)
    contour = tuple(Edge(centre - e.start, centre - e.end, centre, e.turn) for e in facing_right)
    canvas.contour("OUTLINE", contour)
    canvas.hatch([canvas.paper(point) for point in points_along(contour, 0.2)])
    canvas.cross(canvas.paper(centre), step.diameter / 2 * canvas.scale + 3)
    below = canvas.paper(centre - 0.5j * _outside(shape))
    legend = Legend(tolerance=FLAT)
    dims.linear(centre - step.flat, centre + step.diameter / 2, 1, below - 1j * FIRST_ROW, legend)
    canvas.add(Text(f"{letter}-{letter}", below - 1j * (FIRST_ROW + 2 * PITCH), 3.5, centred=True))

    x = _faces(shape)[k] + 0.75 * step.length
    bottom, top = (canvas.paper(complex(x, way * step.diameter / 2)) for way in (-1, 1))
    canvas.line("CENTRE", bottom - 2j, top + 2j)
    canvas.label(letter, top + 2j, away=1.0)


def _lengths(shape: Turned, figures: Figures) -> list[Length]:
    """From under the head, if it has one, and else from its left end. The shortest come first."""
    count = len(shape.steps)
    datum = 1 if shape.steps[0].use == "head" and count > 1 else 0
    held = Legend(tolerance=TURNED)
    legends = {(0, count): PLAIN}
    if count > 1:
        legends[0, 1] = PLAIN
    for k, step in enumerate(shape.steps):
        before_groove = k + 1 < count and shape.steps[k + 1].use == "groove"
        if step.use == "groove":
            legends[k, k + 1] = Legend(fit=Fit("", GROOVE_WIDTH[figures.units], 0.0))
            legends[datum, k + 1] = held
        elif step.use in EXACT_LENGTHS and (k + 1 < count or count == 1):
            legends[k, k + 1] = held
        elif 0 < k < count - 1 and not before_groove:
            legends[datum, k + 1] = PLAIN
    faces = _faces(shape)
    lengths = [Length(first, last, legend) for (first, last), legend in legends.items()]
    return sorted(lengths, key=lambda length: faces[length.last] - faces[length.first])


def _dimension_lengths(dims: Dimensioner, shape: Turned, lengths: list[Length]) -> None:
    corners = []  # of each face, on the underside
    for k, x in enumerate(_faces(shape)):
        beside = shape.steps[max(k - 1, 0) : k + 1]
        corners.append(complex(x, -max(step.diameter for step in beside) / 2))
    bottom = dims.canvas.paper(-0.5j * _outside(shape))
    for row, length in enumerate(lengths):
        through = bottom - 1j * (FIRST_ROW + PITCH * row)
        dims.linear(corners[length.first], corners[length.last], 1, through, length.legend)


def _dimension_diameters(dims: Dimensioner, shape: Turned) -> None:
    """Each once, from the right, so that their figures stack up without crossing."""
    canvas = dims.canvas
    level = canvas.paper(0.5j * _outside(shape)).imag + 9
    first_alike: dict[tuple[float, Fit | None, str], tuple[Step, float]] = {}
    for step, start in zip(shape.steps, _faces(shape), strict=False):
        share = 0.5 if step.flat is None else 0.25
        first_alike.setdefault(
            (step.diameter, step.fit, step.thread), (step, start + share * step.length)
        )
    for step, x in reversed(first_alike.values()):
        thread = f" thread {step.thread}" if step.thread else ""
        half = 0.5j * step.diameter
        legend = Legend("Ø", thread, fit=step.fit)
        dims.linear(x - half, x + half, 1j, canvas.paper(x), legend, level)


def _notes(assembly: Assembly, item: Item, figures: Figures) -> Iterator[str]:
    shape = item.shape
    assert isinstance(shape, Turned)
    stacks = [s for s in assembly.stacks if any(part.item is item for part in s.parts)]
    if stacks:
        yield f"Used at {', '.join(stack.axis for stack in stacks)}."
    if any(step.use == "groove" for step in shape.steps):
        rings = (p.item for s in stacks for p in s.parts if p.item.role is Role.CIRCLIP)
        for ring in dict.fromkeys(rings):
            yield f"The groove takes item {ring.number}, {ring.stock}."
        yield "Keep the groove's far wall square and sharp."
    if item.role in (Role.PIN, Role.SHAFT):
        yield f"Face the head's underside square. Finish the shank to {figures.smooth}."
    if any(step.flat is not None for step in shape.steps):
        keyed = [seat for s in stacks for seat in s.seats if seat.grip is Grip.KEYED]
        if keyed:
            items = listed(f"item {seat.member.item.number}" for seat in keyed)
            yield f"Fit it to the D-shaped hole of {items}."
        yield "Mill flats only where they are shown, all in one setting."
    if shape.thread:
        yield f"Tap right through: {shape.thread}."
    if item.role in (Role.BUSHING, Role.SLEEVE):
        yield "The bore's size is that after pressing in: ream it then."
    if len({step.diameter for step in shape.steps if step.fit}) + bool(shape.bore_fit) > 1:
        yield "Turn all fitted diameters in one setting."
    yield from item.notes
    yield f"{figures.deburr} {figures.standard}"
