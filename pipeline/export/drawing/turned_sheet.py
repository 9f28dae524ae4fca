"""The drawing of a turned part: its side view, in section where it is hollow, and its end view."""

from collections.abc import Iterator
from itertools import accumulate
from math import sqrt

import numpy as np
import shapely

from pipeline.export.drawing.canvas import Canvas, Line
from pipeline.export.drawing.dimensioning import Dimensioner
from pipeline.export.drawing.sheet import BORDER, Sheet, deburr, figure, limits, plus_minus
from pipeline.kinematics.gaps import as_xy
from pipeline.machine.building import Machine
from pipeline.machine.outline import Edge, circle, flatted_circle
from pipeline.machine.parts import Item, Role, Turned
from pipeline.machine.sizes import TURNED

GROOVE = 0.14  # H13 on a groove up to 3 mm wide


def hatch(canvas: Canvas, corners: list[complex], lean: int = 1) -> None:
    """Fill a polygon of the paper with section lines."""
    region = shapely.Polygon(as_xy(corners)).buffer(0)
    left, bottom, right, top = region.bounds
    starts = np.arange(left - (top - bottom), right + top - bottom, 1.8) + 1j * bottom
    strokes = shapely.linestrings(
        as_xy(np.column_stack([starts, starts + (lean + 1j) * (top - bottom)]))
    )
    pieces = shapely.get_parts(shapely.intersection(strokes, region))
    for piece in pieces[shapely.length(pieces) > 0.05]:
        canvas.shapes.append(Line(tuple(complex(*xy) for xy in piece.coords), "HATCH"))


def turned_sheet(machine: Machine, item: Item) -> Canvas:
    shape, units = item.shape, machine.plan.sizes.units
    assert isinstance(shape, Turned)
    sheet = Sheet.blank(units, 0)
    canvas, length, outside = sheet.canvas, shape.height, max(step.diameter for step in shape.steps)
    top = sheet.notes("NOTES", list(_notes(machine, item, shape)))
    end_view = complex(length + 1.3 * outside)
    room = complex(BORDER + 35, top + 34), sheet.size - complex(BORDER + 45, BORDER + 32)
    sheet.frame_view(-0.5j * outside, end_view + outside / 2 * (1 + 1j), *room)
    stations = [0.0, *accumulate(step.length for step in shape.steps)]
    _side_view(canvas, shape, stations)
    _end_view(canvas, shape, end_view)

    dims, fine = Dimensioner(canvas), 2 + (units.mm > 1)
    lengths = [(0, len(shape.steps), "<>")]
    for k, step in enumerate(shape.steps):
        if step.use == "groove":
            lengths[:0] = [
                (k, k + 1, f"<> +{figure(GROOVE if units.mm == 1 else 0.076, units)} / 0"),
                (1, k + 1, f"<> {plus_minus(TURNED, units)}"),
            ]
        elif step.use in ("sleeve", "press fit"):
            pattern = f"<> {plus_minus(TURNED, units)}"
            lengths = [(k, k + 1, pattern)] + lengths * (len(shape.steps) > 1)
        elif k == 0 and len(shape.steps) > 1:
            lengths.insert(0, (0, 1, "<>"))
    for row, (first, last, pattern) in enumerate(
        sorted(lengths, key=lambda row: stations[row[1]] - stations[row[0]])
    ):
        ends = (
            stations[k] - 0.5j * max(step.diameter for step in shape.steps[max(k - 1, 0) : k + 1])
            for k in (first, last)
        )
        dims.linear(
            next(ends), next(ends), 1, canvas.paper(-0.5j * outside) - 1j * (9 + 7.5 * row), pattern
        )
    for k, step in reversed(list(enumerate(shape.steps))):
        if all(earlier.diameter != step.diameter for earlier in shape.steps[:k]):
            x, half = (stations[k] + stations[k + 1]) / 2, 0.5j * step.diameter
            dims.linear(
                x - half,
                x + half,
                1j,
                canvas.paper(x),
                "Ø<>" + limits(step.diameter, step.fit, units),
                fine,
                level=canvas.paper(0.5j * outside).imag + 6,
            )
    if shape.bore:
        pattern = "Ø<>" + (
            f" thread {shape.thread.partition(',')[0]}"
            if shape.thread
            else limits(shape.bore, shape.bore_fit, units)
        )
        dims.round(end_view, shape.bore / 2, pattern, decimals=fine)
    if shape.flat:
        near, far = end_view - shape.flat, end_view + shape.steps[-1].diameter / 2
        dims.linear(
            near,
            far,
            1,
            canvas.paper(-0.5j * outside) - 9j,
            f"<> {plus_minus(0.02, units)} across flat",
        )
    dims.finish()
    if shape.chamfer:
        tip = complex(length - shape.chamfer / 2, (shape.chamfer - shape.steps[-1].diameter) / 2)
        canvas.label(f"{figure(shape.chamfer, units)} × 45°", canvas.paper(tip))
    sheet.part_block(machine, item)
    return canvas


def _side_view(canvas: Canvas, shape: Turned, stations: list[float]) -> None:
    """The axis lies along x, with any flat facing the reader."""
    profile = [complex(corner.imag, corner.real) for corner in shape.profile]
    for half in (profile, [corner.conjugate() for corner in profile]):
        corners = [canvas.paper(corner) for corner in half]
        canvas.line("OUTLINE", *corners, *corners[:1] * bool(shape.bore))
        if shape.bore:
            hatch(canvas, corners)
    edges = dict.fromkeys((0.0, shape.height), shape.bore / 2)
    if not shape.bore:
        edges = {
            x: max(a.diameter, b.diameter) / 2
            for x, a, b in zip(stations[1:], shape.steps, shape.steps[1:], strict=False)
        }
        edges[shape.height - shape.chamfer] = shape.steps[-1].diameter / 2
    for x, radius in edges.items():
        canvas.line("OUTLINE", canvas.paper(x - 1j * radius), canvas.paper(x + 1j * radius))
    if shape.flat:
        half_width = 1j * sqrt(shape.steps[-1].diameter ** 2 / 4 - shape.flat**2)
        canvas.box(
            "THIN", canvas.paper(stations[1] - half_width), canvas.paper(shape.height + half_width)
        )
    canvas.line("CENTRE", canvas.paper(0) - 4, canvas.paper(shape.height) + 4)


def _end_view(canvas: Canvas, shape: Turned, centre: complex) -> None:
    """From the right, so third angle puts it on the right, with the flat towards the side view."""
    outside, last = max(step.diameter for step in shape.steps), shape.steps[-1].diameter
    for diameter in sorted(
        {outside, shape.bore, *([] if shape.flat else [last, last - 2 * shape.chamfer])} - {0}
    ):
        canvas.contour("OUTLINE", circle(centre, diameter / 2))
    if shape.flat:
        edges = flatted_circle(0j, last / 2, shape.flat)
        canvas.contour(
            "OUTLINE", tuple(Edge(centre - e.start, centre - e.end, centre, e.turn) for e in edges)
        )
    for way in (1, 1j):
        reach = way * (outside / 2 * canvas.scale + 3)
        canvas.line("CENTRE", canvas.paper(centre) - reach, canvas.paper(centre) + reach)


def _notes(machine: Machine, item: Item, shape: Turned) -> Iterator[str]:
    assembly, units = machine.assembly, machine.plan.sizes.units
    if axes := list(dict.fromkeys(part.axis for part in assembly.uses(item) if part.axis)):
        yield f"Used at {', '.join(axes)}."
    if item.role in (Role.PIN, Role.SHAFT):
        ring = next(other for other in assembly.items if other.role is Role.CIRCLIP)
        yield f"The groove takes item {ring.number}, {ring.stock}. Keep its far wall square and sharp."
        yield "The length from under the head to that wall sets the end float. Finish the shank to Ra 0.8."
    if shape.flat:
        yield "Mill the flat from the tip right up to the head. It drives the input link."
    if shape.thread:
        yield f"Tap right through: {shape.thread}. The frame's screw enters from above."
    if item.role is Role.BUSHING:
        yield "Press in flush, then ream the bore to size."
    if item.role is Role.POST:
        yield "Both spigots are alike, and concentric with each other."
    yield deburr(units)
