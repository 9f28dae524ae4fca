"""The assembly's sheet: its plan and elevation, the parts list and the order of assembly."""

from collections.abc import Sequence

from pipeline.export.bom import BomRow
from pipeline.export.drawing.assembly_notes import assembly_notes
from pipeline.export.drawing.assembly_order import assembly_order
from pipeline.export.drawing.dimensioning import Dimensioner
from pipeline.export.drawing.elevation import draw_elevation, heights
from pipeline.export.drawing.figures import REFERENCE, Legend
from pipeline.export.drawing.plan_view import draw_plan, label_plan, plan_extent
from pipeline.export.drawing.sheet import Area, DrawingSet, Rows, Sheet

PARTS_LIST = (9.0, 31.0, 8.0, 91.0, 11.0)  # the widths of its columns
BETWEEN_VIEWS = 22.0  # mm of paper
VIEW_MARGIN = 16 + 16j
LEAST_VIEW = 120.0  # mm of paper across the two views' diagonal; with less, the paper is too small
LEAST_LINK_WIDTH = 4.5  # mm of paper; likewise
LARGEST_PAPER_FOR_SCALE = 800.0  # mm wide


def assembly_sheet(drawings: DrawingSet, sheet_numbers: dict[int, int]) -> Sheet:
    """On the smallest paper that shows it clearly. `sheet_numbers` go by the made items'."""
    machine = drawings.machine
    parts = [part for part in machine.assembly.parts if part.side == 0]
    plan = plan_extent(machine)
    bottom, top = heights(parts)
    both_views = Area(plan.low - 1j * (top - bottom), plan.high)
    notes = {
        "ORDER OF ASSEMBLY": [step.words for step in assembly_order(machine)],
        "NOTES": list(assembly_notes(machine)),
    }
    rows = _parts_list(drawings.bom, sheet_numbers)
    for paper in drawings.papers(1):
        sheet = Sheet(drawings, "Assembly", paper)
        free = sheet.notes(notes)
        table = sheet.table(PARTS_LIST, rows)
        margins = (VIEW_MARGIN + 1j * BETWEEN_VIEWS, VIEW_MARGIN)
        sheet.frame_view(both_views, *(room.inset(*margins) for room in free.around(table)))
        if sheet.clears_title_block(table) and _is_clear(sheet, both_views):
            break

    canvas = sheet.canvas
    dims = Dimensioner(canvas)
    anchors = draw_plan(dims, machine, plan)
    lift = plan.low.imag - top - BETWEEN_VIEWS / canvas.scale
    window = Area(complex(plan.low.real, bottom), complex(plan.high.real, top))
    _dimension_elevation(dims, draw_elevation(canvas, parts, window, lift), lift)
    dims.finish()
    label_plan(canvas, machine, plan)
    for number, point in sorted(anchors.items()):
        canvas.balloon(number, point)
    sheet.describe_assembly()
    return sheet


def pair_sheet(drawings: DrawingSet) -> Sheet:
    """Both sides of a pair in elevation, with the distance between them."""
    parts = drawings.machine.assembly.parts
    sheet = Sheet(drawings, "Assembly: the pair", drawings.papers()[1])
    notes = (
        "The second side is the mirror image of the first: the same items, stacked the other way.",
        "Each plate lies the same way up as its fellow. Each pin and screw is turned end for end.",
        "Set the two sides parallel, with each pivot in line with its fellow.",
    )
    free = sheet.notes({"NOTES": notes})
    plan = plan_extent(drawings.machine)
    bottom, top = heights(parts)
    window = Area(complex(plan.low.real, bottom), complex(plan.high.real, top))
    sheet.frame_view(window, free.inset(2 * VIEW_MARGIN, 2 * VIEW_MARGIN))
    canvas = sheet.canvas
    drawn = draw_elevation(canvas, parts, window, 0.0)
    dims = Dimensioner(canvas)
    right = canvas.paper(window.high)
    first_base = complex(drawn.high.real, 0.0)
    second_base = complex(drawn.high.real, bottom + top)  # the sides lie alike about their middle
    dims.linear(first_base, second_base, 1j, right + 10, Legend(suffix=" between the frames"))
    dims.linear(complex(drawn.high.real, bottom), drawn.high, 1j, right + 20, REFERENCE)
    dims.finish()
    sheet.describe_assembly()
    return sheet


def _parts_list(bom: Sequence[BomRow], sheet_numbers: dict[int, int]) -> Rows:
    rows = [("Item", "Name", "Qty", "Stock or designation", "Sheet")]
    for row in bom:
        made = row.item in sheet_numbers
        stock = f"{row.stock}, {row.material}" if made else row.stock
        sheet = str(sheet_numbers[row.item]) if made else "buy"
        rows.append((str(row.item), row.name, str(row.quantity), stock, sheet))
    return rows


def _is_clear(sheet: Sheet, views: Area) -> bool:
    scale = sheet.canvas.scale
    large = abs(views.size) * scale >= LEAST_VIEW
    distinct = sheet.machine.plan.sizes.width * scale >= LEAST_LINK_WIDTH
    return large and (distinct or sheet.size.real > LARGEST_PAPER_FOR_SCALE)


def _dimension_elevation(dims: Dimensioner, drawn: Area, lift: float) -> None:
    """Its width, its height, and how far it stands above the base's top, which is at `lift`."""
    canvas = dims.canvas
    lower_right = complex(drawn.high.real, drawn.low.imag)
    upper_left = complex(drawn.low.real, drawn.high.imag)
    below = canvas.paper(drawn.low) - 8j
    dims.linear(drawn.low, lower_right, 1, below, REFERENCE)
    dims.linear(drawn.low, upper_left, 1j, canvas.paper(drawn.low) - 8, REFERENCE)
    if drawn.high.imag > lift > drawn.low.imag:
        base = complex(drawn.high.real, lift)
        dims.linear(base, drawn.high, 1j, canvas.paper(drawn.high) + 8, REFERENCE)
