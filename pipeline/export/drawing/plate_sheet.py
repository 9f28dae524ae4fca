"""The drawing of a flat part, and the drilling template for the user's own frame."""

from collections.abc import Iterator

from pipeline import stock
from pipeline.export.drawing import hole_table, plate_view
from pipeline.export.drawing.canvas import Canvas
from pipeline.export.drawing.columns import is_fellow
from pipeline.export.drawing.dimensioning import Dimensioner
from pipeline.export.drawing.figures import Figures
from pipeline.export.drawing.hole_table import MOST_OUTLINE_POINTS, OutlinePoint
from pipeline.export.drawing.sheet import Area, DrawingSet, Sheet
from pipeline.export.paths import item_files
from pipeline.machine.building import Machine
from pipeline.machine.parts import Item, Role
from pipeline.machine.shapes import Plate
from pipeline.machine.sizes import LASER

SMALLEST_SCALE = 1 / 5  # below it, the next larger paper is taken
LARGEST_PAPER_FOR_SCALE = 600.0  # mm wide
CHECK_LENGTH = {"mm": 100.0, "in": 101.6}  # of the template's rule


def plate_sheet(drawings: DrawingSet, item: Item) -> Sheet:
    """On the smallest paper that holds its table and shows it clearly."""
    plate = item.shape
    assert isinstance(plate, Plate)
    points = hole_table.outline_points(plate)
    listed = points if len(points) <= MOST_OUTLINE_POINTS else []
    extent = plate_view.view_extent(plate, plate.outline.bounds)
    for paper in drawings.papers(1):
        sheet = Sheet(drawings, item.title, paper)
        figures = sheet.canvas.figures
        free = sheet.notes({"NOTES": list(_notes(drawings.machine, item, plate, points, figures))})
        rows = list(hole_table.opening_rows(plate, figures))
        rows += [hole_table.outline_row(point, figures) for point in listed]
        table = sheet.table(hole_table.WIDTHS, rows)
        sheet.frame_view(extent, *_rooms(plate, free, table))
        clear = sheet.canvas.scale >= SMALLEST_SCALE or sheet.size.real > LARGEST_PAPER_FOR_SCALE
        if clear and sheet.clears_title_block(table):
            break

    canvas = sheet.canvas
    canvas.contour("OUTLINE", plate.outline.contour)
    canvas.engrave(plate.engravings)
    plate_view.draw_openings(canvas, plate)
    dims = Dimensioner(canvas)
    plate_view.dimension_outline(dims, plate)
    plate_view.dimension_openings(dims, plate, extent.low, with_edges=True)
    dims.finish()
    plate_view.label_points(canvas, plate, listed)
    sheet.describe_item(item)
    return sheet


def _rooms(plate: Plate, free: Area, table: Area) -> list[Area]:
    return [room.inset(*plate_view.margins(plate)) for room in free.around(table)]


def _notes(
    machine: Machine, item: Item, plate: Plate, points: list[OutlinePoint], figures: Figures
) -> Iterator[str]:
    files = item_files(item, figures.units)
    yield (
        f"Cut from {files['cut']}, which is full size with no allowance for kerf."
        f" Stock: {item.stock}."
    )
    yield (
        f"Hold every cut edge within {figures.plus_minus(LASER)} of that file:"
        " the clearances allow for no more."
    )
    if item.role is not Role.BLOCK:  # which is faced to suit its guide
        tolerance = stock.plate_tolerance(item.material, plate.thickness)
        yield f"Thickness {figures.within(plate.thickness, tolerance)}, and flat."
    yield f"{_datum_note(plate)} The face shown is the top."
    yield from _outline_note(plate, points, figures)
    yield from _finishing_notes(plate, figures)
    if "engraving" in files:
        yield f"Engrave the face shown from {files['engraving']}, which has the cut file's origin."
    yield from _use_notes(machine, item)
    yield from item.notes
    yield f"{figures.deburr} {figures.standard}"


def _datum_note(plate: Plate) -> str:
    hole = plate_view.datum_hole(plate)
    datum = f"the centre of hole {hole.label}" if hole else "the cross marked datum"
    return f"The datum is {datum}; X runs to the right and Y up."


def _outline_note(plate: Plate, points: list[OutlinePoint], figures: Figures) -> Iterator[str]:
    contour = plate.outline.contour
    if hole_table.is_rectangle(plate) or len(contour) == 1:
        return
    if len(points) > MOST_OUTLINE_POINTS:
        yield "The outline has too many corners to list: check it against the cut file."
    elif points:
        yield (
            "Points E fix the outline, counter-clockwise. Its other arcs lie about holes. Straight"
            " edges run from corner to corner, or tangent to the arcs."
        )
    else:
        radii = dict.fromkeys(f"R{figures.number(edge.radius)}" for edge in contour if edge.turn)
        yield f"The outline is {' or '.join(radii)} about the outermost holes, joined by tangents."


def _finishing_notes(plate: Plate, figures: Figures) -> Iterator[str]:
    piloted = [hole for hole in plate.holes if hole.pilot]
    if any(hole.flat is None and not hole.thread for hole in piloted):
        yield "Fitted bores are cut at pilot size. Bore to position, then ream square to the face."
    if not piloted:
        yield "All holes are used as cut."
    if plate.stock:
        yield f"The cut file leaves {figures.number(plate.stock)} all round. Mill it to size."
    if plate.stock or any(slot.stock for slot in plate.slots):
        yield f"Finish the sliding faces to {figures.smooth}, parallel and square to the face."


def _use_notes(machine: Machine, item: Item) -> Iterator[str]:
    assembly = machine.assembly
    uses = [part for part in assembly.uses(item) if part.side == 0]
    links = list(dict.fromkeys(part.link for part in uses))
    has_lid = any(other.role is Role.LID for other in assembly.items)
    if has_lid and item.role in (Role.BASE, Role.LID):
        yield (
            "Clamp base and lid together to finish the holes that they share, and place every"
            " other hole from that one setting."
        )
    if item.role is not Role.LINK:
        return
    forks = (part.link for part in uses if sum(is_fellow(part, p) for p in assembly.parts) > 1)
    for link in dict.fromkeys(forks):
        yield f"{link} is a fork of two plates: clamp them together to finish their bores."
    if any(link in machine.plan.candidate.scales for link in links):
        yield "This link is mounted 180 degrees from its scale angle, which is read towards -X."
    if len(links) > 1:
        yield f"Used as {', '.join(links)}."


def template_sheet(drawings: DrawingSet, item: Item) -> Sheet:
    """The openings that the user's frame needs, full size, on paper as large as that takes."""
    plate = item.shape
    assert isinstance(plate, Plate)
    extent = _extent_of_openings(plate)
    is_pair = any(part.side for part in drawings.machine.assembly.parts)
    papers = drawings.papers(1)
    roll = ("Roll", papers[0][1] + extent.size + sum(plate_view.margins(plate)))
    for paper in (*papers, roll):
        sheet = Sheet(drawings, f"Drilling template: {item.title}", paper)
        figures = sheet.canvas.figures
        free = sheet.notes({"NOTES": list(_template_notes(item, plate, figures, is_pair))})
        rows = list(hole_table.opening_rows(plate, figures, cut=False))
        table = sheet.table(hole_table.WIDTHS, rows)
        rooms = _rooms(plate, free.inset(12j, 0j), table)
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


def _template_notes(item: Item, plate: Plate, figures: Figures, is_pair: bool) -> Iterator[str]:
    yield "Print at 100%, not to fit the page, and measure the rule before you use it."
    yield "It shows your frame from the side that carries the linkage."
    if is_pair:
        yield "For the second side, turn the template over: that frame is the mirror image."
    yield _datum_note(plate)
    if plate.engravings:
        yield f"Engrave it from {item_files(item, figures.units)['engraving']}, as shown."
    yield (
        "Paper serves to mark out. Hold the places of toleranced holes by the table, on a machine"
        " or with a drilled jig, and keep the holes square to the face."
    )
    yield "Keep it flat where the linkage passes. The joint sections show what stands out behind."
    yield from item.notes
    yield f"{figures.deburr} {figures.standard}"
