"""The columns that were not asked for: each holds units, is set aside, or is an error."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pipeline.errors import BadValueError
from pipeline.spec.quantities import Quantity
from pipeline.spec.tables.cells import at_line, is_number, is_run_together, is_unit, parse_cell
from pipeline.spec.tables.columns import (
    UNIT_HEADINGS,
    Column,
    Z,
    heading_words,
    is_label,
    read_heading,
)
from pipeline.spec.tables.grid import Row
from pipeline.spec.tables.layout import NO_ROW, Layout

SUMMARY = re.compile(r"(?:grand |sub)?totals?|sum|mean|average|avg", re.IGNORECASE)
USE_SEMICOLONS = "and with decimal commas separate them by semicolons"
PLANE_NOISE = 1e-6  # what CAD programs leave in a plane's constant coordinate


def account_for_other_columns(layout: Layout, header: Row, columns: Sequence[Column]) -> Layout:
    used = {place.index for place in layout.places}
    width = max(len(row.cells) for row in (header, *layout.rows))
    spare_headings = []
    unit_columns = []
    set_aside = []
    for index in sorted(set(range(width)) - used):
        heading = header.cell(index)
        filled = [row for row in layout.rows if row.cell(index)]
        is_headed_unit = not UNIT_HEADINGS.isdisjoint(heading_words(heading))
        if filled and (is_headed_unit or all(is_unit(row.cell(index)) for row in filled)):
            unit_columns.append(index)
            continue
        if heading:
            spare_headings.append(Row(header.line, (heading,)))
        if filled:
            _check_is_not_needed(layout.rows, index, header, columns)
        if filled or is_number(heading):
            set_aside.append(f"{heading:.30}" or f"column {index + 1}")
    remarks = (f"not used: {', '.join(set_aside)}",) if set_aside else ()
    return replace(
        layout,
        unit_columns=unit_columns,
        spare_headings=spare_headings,
        remarks=(*layout.remarks, *remarks),
    )


def _check_is_not_needed(
    data: list[Row], index: int, header: Row, columns: Sequence[Column]
) -> None:
    """Words, labels, a count of the rows and a constant z can be set aside; no other number."""
    for row in data:
        if SUMMARY.fullmatch(row.cell(index).rstrip(":")):
            raise at_line(row.line, f"{row.cell(index)!r} is no position", "remove the row")
    heading = header.cell(index)
    is_z = read_heading(heading, [Z]) is not None
    if (is_z or header is NO_ROW) and is_constant(data, index):
        return
    if is_z:
        cause = "z is not the same in every row, so the points are not in the plane of x and y"
        raise BadValueError(cause, "export them in that plane, or remove the column")
    is_unnamed_index = index == 0 and not heading and all(row.cells[0].isdigit() for row in data)
    if is_label(heading) or is_unnamed_index:
        return
    for row in data:
        cell = row.cell(index)
        if is_number(cell) or is_run_together(cell):
            where = f"column {index + 1} {heading!r:.40}" if heading else f"column {index + 1}"
            known = ", ".join(column.name for column in columns)
            cause = f"the number {cell:.40} in {where} would be ignored"
            remedy = "remove that column" if heading else f"keep only {known}, {USE_SEMICOLONS}"
            raise at_line(row.line, cause, remedy)
        if is_unit(cell) and len(cell) > 1 and cell != "in":
            cause = f"the unit {cell} in column {index + 1} would be ignored"
            raise at_line(row.line, cause, "write it after each number that it belongs to")


def numbers_in(data: list[Row], index: int) -> list[Quantity]:
    """Those of one column's cells that are numbers."""
    cells = [row.cell(index) for row in data]
    quantities = [parse_cell(cell, "," if "," in cell else ".") for cell in cells]
    return [quantity for quantity in quantities if quantity]


def is_constant(data: list[Row], index: int) -> bool:
    numbers = [quantity.number for quantity in numbers_in(data, index)]
    return len(numbers) == len(data) and max(numbers) - min(numbers) <= PLANE_NOISE
