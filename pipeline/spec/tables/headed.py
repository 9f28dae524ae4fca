"""The layout of a table whose header names its columns."""

from collections.abc import Sequence

from pipeline.spec.tables.cells import at_line, is_number, is_unit
from pipeline.spec.tables.columns import Column, read_heading
from pipeline.spec.tables.grid import SPACES, Row
from pipeline.spec.tables.layout import (
    Layout,
    Place,
    column_names,
    split_off_notes,
    with_unit_from,
    without_comment_sign,
)
from pipeline.spec.tables.spare_columns import account_for_other_columns


def header_position(rows: list[Row], columns: Sequence[Column], delimiter: str) -> int | None:
    """The last row above the data that names all the needed columns, or else that names any."""
    needed = {column for column in columns if not column.optional}
    whole = None
    partial = None
    for position, written in enumerate(rows):
        row = without_comment_sign(written, delimiter)
        if row.numbers >= len(needed) and not written.is_comment:
            if whole is not None or row.numbers == len([cell for cell in row.cells if cell]):
                break
            continue
        headings = [read_heading(cell, columns) for cell in row.cells]
        named = {heading.column for heading in headings if heading}
        is_plain = all(not heading.unit or is_unit(heading.unit) for heading in headings if heading)
        may_be_header = not written.is_comment or (is_plain and whole is None)
        if named >= needed and may_be_header:
            whole = position
        elif named and len(row.cells) > 1 and not row.numbers and not written.is_comment:
            partial = position
    return partial if whole is None else whole


def by_header(rows: list[Row], start: int, columns: Sequence[Column], delimiter: str) -> Layout:
    header = without_comment_sign(rows[start], delimiter)
    data, notes = split_off_notes(rows[start + 1 :], delimiter)
    places = _headed_places(header, columns)
    for row in rows[:start]:
        if not row.is_comment and all(is_number(row.cell(place.index)) for place in places):
            remedy = "move it below the header, or start it with #"
            raise at_line(row.line, "this row of numbers is above the header", remedy)
    if data and _is_row_of_units(data[0]):
        units = data.pop(0)
        places = [with_unit_from(place, units) for place in places]
    if delimiter == SPACES and data and len(header.cells) > max(len(row.cells) for row in data):
        cause = "the header has more words than the rows have cells"
        raise at_line(header.line, cause, "give each column a heading of one word, or use commas")
    layout = Layout(data, places, [*rows[:start], *notes], delimiter)
    return account_for_other_columns(layout, header, columns)


def _headed_places(header: Row, columns: Sequence[Column]) -> list[Place]:
    headings = [read_heading(cell, columns) for cell in header.cells]
    places = []
    for column in columns:
        found = [
            Place(column, index, heading.unit, header.line, heading.says_moves)
            for index, heading in enumerate(headings)
            if heading and heading.column is column
        ]
        if len(found) > 1 or not (found or column.optional):
            cause = f"{len(found)} columns are headed {column.name} in {header.text!r:.80}"
            raise at_line(header.line, cause, f"head the columns {column_names(columns)}")
        places += found
    return places


def _is_row_of_units(row: Row) -> bool:
    return row.numbers == 0 and any(is_unit(cell.strip("()[] ")) for cell in row.cells)
