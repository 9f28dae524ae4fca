"""The drawing of a flat part: one view, a table of its holes, and its notes."""

from collections.abc import Iterator

from pipeline import stock
from pipeline.export.drawing import hole_table, plate_view
from pipeline.export.drawing.columns import is_fellow
from pipeline.export.drawing.dimensioning import Dimensioner
from pipeline.export.drawing.figures import Figures
from pipeline.export.drawing.hole_table import MOST_OUTLINE_POINTS, OutlinePoint
from pipeline.export.drawing.sheet import DrawingSet, Sheet
from pipeline.export.paths import item_files
from pipeline.machine.building import Machine
from pipeline.machine.parts import Item, Role
from pipeline.machine.shapes import Plate
from pipeline.machine.sizes import LASER

SMALLEST_SCALE = 1 / 5  # below it, the next larger paper is taken
LARGEST_PAPER_FOR_SCALE = 600.0  # mm wide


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
        sheet.frame_view(extent, *plate_view.rooms(plate, free, table))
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
    yield f"{plate_view.datum_note(plate)} The face shown is the top."
    yield from _outline_note(plate, points, figures)
    yield from _finishing_notes(plate, figures)
    if "engraving" in files:
        yield f"Engrave the face shown from {files['engraving']}, which has the cut file's origin."
    yield from _use_notes(machine, item)
    yield from item.notes
    yield f"{figures.deburr} {figures.standard}"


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
