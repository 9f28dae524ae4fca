"""The drilling template for the user's own frame."""

from cmath import phase
from collections.abc import Iterator
from math import degrees

from pipeline.export.drawing import hole_table, plate_view
from pipeline.export.drawing.canvas import Canvas
from pipeline.export.drawing.dimensioning import Dimensioner
from pipeline.export.drawing.figures import Figures
from pipeline.export.drawing.sheet import Area, DrawingSet, Sheet
from pipeline.export.paths import item_files
from pipeline.machine.parts import Item, Part
from pipeline.machine.shapes import Plate

CHECK_LENGTH = {"mm": 100.0, "in": 101.6}  # of the template's rule


def template_sheet(drawings: DrawingSet, item: Item) -> Sheet:
    """The openings that the user's frame needs, full size, on paper as large as that takes."""
    plate = item.shape
    assert isinstance(plate, Plate)
    extent = _extent_of_openings(plate)
    papers = drawings.papers(1)
    roll = ("Roll", papers[0][1] + extent.size + sum(plate_view.margins(plate)))
    for paper in (*papers, roll):
        sheet = Sheet(drawings, f"Drilling template: {item.title}", paper)
        figures = sheet.canvas.figures
        free = sheet.notes({"NOTES": list(_template_notes(drawings, item, plate, figures))})
        rows = list(hole_table.opening_rows(plate, figures, cut=False))
        table = sheet.table(hole_table.WIDTHS, rows)
        rooms = plate_view.rooms(plate, free.inset(12j, 0j), table)
        roomy = [room for room in rooms if sheet.fitting_scale(extent.size, room.size) >= 1]
        if roomy and sheet.clears_title_block(table):
            break

    canvas = sheet.canvas
    canvas.origin = roomy[0].middle - extent.middle
    _check_rule(canvas, free.low + 10 + 6j)
    canvas.engrave(plate.engravings)
    plate_view.draw_openings(canvas, plate)
    dims = Dimensioner(canvas)
    plate_view.dimension_openings(dims, plate, extent.low, with_edges=False)
    dims.finish()
    plate_view.label_points(canvas, plate)
    sheet.facts = {
        "MATERIAL": "Your own frame",
        "THICKNESS": drawings.machine.plan.sizes.trade(plate.thickness),
        "QUANTITY": str(len(drawings.machine.assembly.uses(item))),
        "ITEM": "none",
    }
    return sheet


def _extent_of_openings(plate: Plate) -> Area:
    corners = [point for mark in plate.engravings for point in mark.points]
    for hole in plate.holes:
        corners += [hole.centre + way * hole.diameter / 2 for way in (1 + 1j, -1 - 1j)]
    for slot in plate.slots:
        corners += slot.outline.bounds
    return plate_view.view_extent(plate, corners)


def _check_rule(canvas: Canvas, start: complex) -> None:
    """A line of known length, which shows whether a print is full size."""
    length = CHECK_LENGTH[canvas.units]
    end = start + length
    canvas.line("BORDER", start + 3j, start, end, end + 3j)
    canvas.write(f"This rule is {canvas.units.show(length)} long", start + 3 + 2.6j, length - 6)


def _where(frame: Part, figures: Figures) -> str:
    """How to find the datum on the frame, which the user knows only in the spec's coordinates."""
    datum = frame.origin
    words = f"In the spec it is at ({figures.number(datum.real)}, {figures.number(datum.imag)})"
    turn = round(degrees(phase(frame.turn)), 2)
    if turn:
        return f"{words}, and X points {turn:g}° counter-clockwise from the spec's x."
    return f"{words}, with the same axes."


def _template_notes(
    drawings: DrawingSet, item: Item, plate: Plate, figures: Figures
) -> Iterator[str]:
    yield "Print at 100%, not to fit the page, and measure the rule before you use it."
    yield "It shows your frame from the side that carries the linkage."
    if drawings.is_pair:
        yield "For the second side, turn the template over: that frame is the mirror image."
    frame = drawings.machine.assembly.uses(item)[0]
    yield f"{plate_view.datum_note(plate)} {_where(frame, figures)}"
    if plate.engravings:
        yield f"Engrave it from {item_files(item, figures.units)['engraving']}, as shown."
    yield (
        "Paper serves to mark out. Hold the places of toleranced holes by the table, on a machine"
        " or with a drilled jig, and keep the holes square to the face."
    )
    yield "Keep it flat where the linkage passes. The joint sections show what stands out behind."
    yield from item.notes
    yield f"{figures.deburr} {figures.standard}"
