"""Which rows of a grid are titles, the header and data, and which cells hold each column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.quantities import find_unit
from pipeline.spec.tables.cells import (
    at_line,
    is_number,
    is_run_together,
    is_unit,
    looks_like_data,
    parse_cell,
)
from pipeline.spec.tables.columns import (
    ANGLE,
    POLAR_HEADINGS,
    UNIT_HEADINGS,
    Column,
    X,
    Y,
    Z,
    heading_words,
    is_label,
    read_heading,
)
from pipeline.spec.tables.grid import SPACES, Grid, Row, too_many_rows

RULE = re.compile(r"(?:[ :+|]*[-=_]{3})[-=_ :+|]*")
SUMMARY = re.compile(r"(?:grand |sub)?totals?|sum|mean|average|avg", re.IGNORECASE)
# A row of data with the wrong separator stays in one cell, like a title.
NUMBERS_IN_A_ROW = re.compile(r"[;,| ]-?[\d.]+[;,| ]+-?[\d.]+$")
WORDS_IN_A_TITLE = 3
ROWS_TO_SHOW_AN_INDEX = 3
USE_SEMICOLONS = "and with decimal commas separate them by semicolons"


@dataclass(frozen=True)
class Place:
    """A column's `index` in each row, and the unit that the header on `line` gives it."""

    column: Column
    index: int
    unit: str = ""
    line: int = 0
    holds_moves: bool = False


@dataclass(frozen=True)
class Layout:
    """`notes` are the titles, comments and footers. `unit_columns` hold a unit in each row."""

    rows: list[Row]
    places: list[Place]
    notes: list[Row]
    delimiter: str
    unit_columns: list[int] = field(default_factory=list)
    remarks: tuple[str, ...] = ()


def find_layout(grid: Grid, columns: Sequence[Column]) -> Layout:
    """Raises BadValueError unless every row and every cell is accounted for."""
    rows = [row for row in grid.rows if not RULE.fullmatch(row.text)]
    needed = [column for column in columns if not column.optional]
    if not any(row.numbers >= len(needed) and not row.is_comment for row in rows):
        cause = f"no row has {len(needed)} numbers"
        raise BadValueError(cause, f"give {_names(needed)} on each")
    start = _header_position(rows, columns, grid.delimiter)
    if start is None:
        layout = _by_position(rows, needed, grid.delimiter)
    else:
        layout = _by_header(rows, start, columns, grid.delimiter)
    if len(layout.rows) > caps.POINTS:
        raise too_many_rows()
    if len(layout.rows) < 2:
        raise BadValueError("the table has fewer than 2 rows of numbers", "give at least 2")
    if layout.notes:
        lines = ", ".join(str(line) for line in sorted(row.line for row in layout.notes)[:8])
        more = " and more" if len(layout.notes) > 8 else ""
        return replace(layout, remarks=(*layout.remarks, f"text on line {lines}{more}"))
    return layout


def _names(columns: Sequence[Column]) -> str:
    return ", ".join(column.name for column in columns if not column.optional)


def _without_comment_sign(row: Row, delimiter: str) -> Row:
    """A header may be written as a comment. Between commas, a lone # heads an index."""
    first, *others = row.cells
    if not row.is_comment or (first == "#" and delimiter != SPACES):
        return row
    first = first.lstrip("#/ ")
    return Row(row.line, (first, *others) if first else tuple(others))


def _header_position(rows: list[Row], columns: Sequence[Column], delimiter: str) -> int | None:
    """The last row above the data that names all the needed columns, or else that names any."""
    needed = {column for column in columns if not column.optional}
    whole = None
    partial = None
    for position, written in enumerate(rows):
        row = _without_comment_sign(written, delimiter)
        if row.numbers >= len(needed) and not written.is_comment:
            if whole is not None or row.numbers == len([cell for cell in row.cells if cell]):
                break
            continue
        headings = [read_heading(cell, columns) for cell in row.cells]
        named = {heading.column for heading in headings if heading}
        is_plain = all(not heading.unit or is_unit(heading.unit) for heading in headings if heading)
        if named >= needed and (is_plain or not written.is_comment):
            whole = position
        elif named and len(row.cells) > 1 and not row.numbers and not written.is_comment:
            partial = position
    return partial if whole is None else whole


def _split_off_notes(rows: list[Row], delimiter: str) -> tuple[list[Row], list[Row]]:
    """The data; and the comments among it, with any lines of prose below it."""
    data = [row for row in rows if not row.is_comment]
    notes = [row for row in rows if row.is_comment]
    while data and _is_footer(data[-1], delimiter):
        notes.append(data.pop())
    return data, notes


def _is_footer(row: Row, delimiter: str) -> bool:
    if NUMBERS_IN_A_ROW.search(row.text):
        return False
    is_prose = re.match(r"[^\W\d]{3,}\W+\S", row.text) is not None and row.numbers == 0
    return is_prose and (delimiter == SPACES or sum(map(bool, row.cells)) == 1)


def _by_header(rows: list[Row], start: int, columns: Sequence[Column], delimiter: str) -> Layout:
    header = _without_comment_sign(rows[start], delimiter)
    data, notes = _split_off_notes(rows[start + 1 :], delimiter)
    places = _headed_places(header, columns)
    for row in rows[:start]:
        if not row.is_comment and all(is_number(row.cell(place.index)) for place in places):
            remedy = "move it below the header, or start it with #"
            raise at_line(row.line, "this row of numbers is above the header", remedy)
    if data and _is_row_of_units(data[0]):
        units = data.pop(0)
        places = [_with_unit_from(place, units) for place in places]
    if delimiter == SPACES and data and len(header.cells) > max(len(row.cells) for row in data):
        cause = "the header has more words than the rows have cells"
        raise at_line(header.line, cause, "give each column a heading of one word, or use commas")
    layout = Layout(data, places, [*rows[:start], *notes], delimiter)
    return _account_for_other_columns(layout, header, columns)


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
            raise at_line(header.line, cause, f"head the columns {_names(columns)}")
        places += found
    return places


def _is_row_of_units(row: Row) -> bool:
    return row.numbers == 0 and any(is_unit(cell.strip("()[] ")) for cell in row.cells)


def _is_only_units(row: Row) -> bool:
    return all(is_unit(cell.strip("()[] ")) for cell in row.cells if cell)


def _with_unit_from(place: Place, units: Row) -> Place:
    unit = units.cell(place.index).strip("()[]- ")
    dimension = place.column.dimension
    if not unit:
        return place
    if place.unit and find_unit(unit, dimension) != find_unit(place.unit, dimension):
        cause = f"{place.column.name} is headed both {place.unit} and {unit:.40}"
        raise at_line(units.line, cause, "keep one")
    return replace(place, unit=unit, line=units.line)


def _by_position(rows: list[Row], needed: list[Column], delimiter: str) -> Layout:
    """With no header, the columns of numbers are the needed ones, in order."""
    first = next(
        position
        for position, row in enumerate(rows)
        if row.numbers >= len(needed) and not row.is_comment
    )
    data, notes = _split_off_notes(rows[first:], delimiter)
    titles = rows[:first]
    if len(needed) == 1:
        raise at_line(rows[0].line, "the table has no header", f"head a column {_names(needed)}")
    fullest = max(data, key=lambda row: row.numbers)
    indices = [index for index, cell in enumerate(fullest.cells) if is_number(cell)]
    has_units = bool(titles) and len(titles[-1].cells) > 1 and _is_only_units(titles[-1])
    units = titles.pop() if has_units else Row(0, ())
    for row in titles:
        _check_is_a_title(row, indices, needed, delimiter)
    _refuse_table_on_its_side(data, needed)
    indices = _without_index_and_z(indices, data, needed, delimiter)
    if len(indices) != len(needed):
        cause = f"{fullest.numbers} numbers are ambiguous where {_names(needed)} are wanted"
        raise at_line(fullest.line, cause, f"head the columns, {USE_SEMICOLONS}")
    places = [
        _with_unit_from(Place(column, index), units)
        for column, index in zip(needed, indices, strict=True)
    ]
    layout = Layout(data, places, [*titles, *notes], delimiter, remarks=("no header",))
    return _account_for_other_columns(layout, None, needed)


def _check_is_a_title(row: Row, indices: list[int], needed: list[Column], delimiter: str) -> None:
    """Above unheaded data, neither a mistyped row nor a strange header may pass for a title."""
    cells = [_without_comment_sign(row, delimiter).cell(index) for index in indices]
    filled = [cell for cell in cells if cell]
    if row.is_comment:
        known = POLAR_HEADINGS | X.headings | Y.headings | ANGLE.headings
        is_header = len(filled) > 1 and any(known & {*heading_words(cell)[:1]} for cell in filled)
    else:
        is_sentence = len(row.cells[0].split()) >= WORDS_IN_A_TITLE and row.cells[0][0].isalpha()
        if (is_sentence and row.numbers) or UNIT_HEADINGS & {*heading_words(row.text)[:1]}:
            return
        has_numbers = not is_sentence and any(looks_like_data(cell) for cell in filled)
        if has_numbers or NUMBERS_IN_A_ROW.search(row.text):
            damaged = next((cell for cell in cells if not is_number(cell)), "")
            raise not_a_number(row.line, damaged)
        is_header = len(filled) > 1 and (delimiter != SPACES or len(row.cells) <= indices[-1] + 1)
    if is_header:
        remedy = f"head the columns {_names(needed)}; start a title with #"
        raise at_line(row.line, f"the headings {row.text!r:.80} are unknown", remedy)


def not_a_number(line: int, cell: str) -> BadValueError:
    cause = f"{cell[:40]!r} is not a finite number" if cell else "a number is missing"
    return at_line(line, cause, "write a number there, or remove the row")


def _refuse_table_on_its_side(data: list[Row], needed: list[Column]) -> None:
    if len(data) <= caps.COLUMNS:
        headings = [read_heading(row.cells[0], needed) for row in data]
        if len({heading.column for heading in headings if heading}) > 1:
            remedy = f"transpose it, so that {_names(needed)} head the columns"
            raise at_line(data[0].line, "the table lies on its side", remedy)


def _without_index_and_z(
    indices: list[int], data: list[Row], needed: list[Column], delimiter: str
) -> list[int]:
    """Drop a first column that counts the rows and a last that is a constant z, if that is sure."""
    spare = len(indices) - len(needed)
    has_index = len(data) >= ROWS_TO_SHOW_AN_INDEX and _counts_rows(data, indices[0])
    has_z = needed[-1] is Y and _is_constant(data, indices[-1])
    is_whole_numbers = all(cell.lstrip("-").isdigit() for row in data for cell in row.cells)
    if delimiter == "," and is_whole_numbers and data[0].cell(indices[-1]) != "0":
        has_z = False  # 10,1,5 may be 10 and 1,5
    if spare != has_index + has_z:
        return indices
    first = 1 if has_index else 0
    return indices[first : first + len(needed)]


def _numbers_in(data: list[Row], index: int) -> list[float | None]:
    cells = [row.cell(index) for row in data]
    quantities = [parse_cell(cell, "," if "," in cell else ".") for cell in cells]
    return [quantity.number if quantity else None for quantity in quantities]


def _counts_rows(data: list[Row], index: int) -> bool:
    cells = [row.cell(index) for row in data]
    return any(cells == [str(first + k) for k in range(len(data))] for first in (0, 1))


def _is_constant(data: list[Row], index: int) -> bool:
    """To the noise that CAD programs leave in a plane's coordinate."""
    numbers = [number for number in _numbers_in(data, index) if number is not None]
    return len(numbers) == len(data) and max(numbers) - min(numbers) <= 1e-6


def _account_for_other_columns(
    layout: Layout, header: Row | None, columns: Sequence[Column]
) -> Layout:
    used = {place.index for place in layout.places}
    width = max((len(row.cells) for row in layout.rows), default=0)
    unit_columns = []
    set_aside = []
    for index in sorted(set(range(width)) - used):
        heading = header.cell(index) if header else ""
        filled = [row for row in layout.rows if row.cell(index)]
        if not filled:
            continue
        is_headed_unit = not UNIT_HEADINGS.isdisjoint(heading_words(heading))
        if is_headed_unit or all(is_unit(row.cell(index)) for row in filled):
            unit_columns.append(index)
            continue
        _check_is_not_needed(layout.rows, index, heading, header is None, columns)
        set_aside.append(f"{heading:.30}" or f"column {index + 1}")
    remarks = (f"not used: {', '.join(set_aside)}",) if set_aside else ()
    return replace(layout, unit_columns=unit_columns, remarks=(*layout.remarks, *remarks))


def _check_is_not_needed(
    data: list[Row], index: int, heading: str, is_unheaded: bool, columns: Sequence[Column]
) -> None:
    """Words, labels, a count of the rows and a constant z can be set aside; no other number."""
    for row in data:
        if SUMMARY.fullmatch(row.cell(index).rstrip(":")):
            raise at_line(row.line, f"{row.cell(index)!r} is no position", "remove the row")
    is_z = read_heading(heading, [Z]) is not None
    if (is_z or is_unheaded) and _is_constant(data, index):
        return
    if is_z:
        cause = "z is not the same in every row, so the points are not in the plane of x and y"
        raise BadValueError(cause, "export them in that plane, or remove the column")
    if is_label(heading) or (not heading and _counts_rows(data, index)):
        return
    for row in data:
        cell = row.cell(index)
        if is_number(cell) or is_run_together(cell):
            where = f"column {index + 1} {heading!r:.40}" if heading else f"column {index + 1}"
            known = ", ".join(column.name for column in columns)
            cause = f"the number {cell:.40} in {where} would be ignored"
            raise at_line(row.line, cause, f"keep only {known}, {USE_SEMICOLONS}")
        if is_unit(cell) and len(cell) > 1 and cell != "in":
            cause = f"the unit {cell} in column {index + 1} would be ignored"
            raise at_line(row.line, cause, "write it after each number that it belongs to")
