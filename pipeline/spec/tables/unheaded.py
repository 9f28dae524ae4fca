"""The layout of a table with no header, whose columns go by their order."""

from itertools import pairwise

from pipeline.spec import caps
from pipeline.spec.tables.cells import at_line, is_number, is_unit, looks_like_data, not_a_number
from pipeline.spec.tables.columns import (
    ANGLE,
    POLAR_HEADINGS,
    UNIT_HEADINGS,
    Column,
    X,
    Y,
    heading_words,
    read_heading,
)
from pipeline.spec.tables.grid import SPACES, Row
from pipeline.spec.tables.layout import (
    NO_ROW,
    NUMBERS_IN_A_ROW,
    Layout,
    Place,
    column_names,
    split_off_notes,
    with_unit_from,
    without_comment_sign,
)
from pipeline.spec.tables.spare_columns import (
    USE_SEMICOLONS,
    account_for_other_columns,
    is_constant,
    numbers_in,
)

WORDS_IN_A_TITLE = 3
ROWS_TO_SHOW_AN_INDEX = 3
NARROW = 0.1  # seconds read as x make a path narrower than this share of its height


def by_position(rows: list[Row], needed: list[Column], delimiter: str) -> Layout:
    """With no header, the columns of numbers are the needed ones, in order."""
    first = next(
        position
        for position, row in enumerate(rows)
        if row.numbers >= len(needed) and not row.is_comment
    )
    data, notes = split_off_notes(rows[first:], delimiter)
    titles = rows[:first]
    if len(needed) == 1:
        raise at_line(
            rows[0].line, "the table has no header", f"head a column {column_names(needed)}"
        )
    fullest = max(data, key=lambda row: row.numbers)
    indices = [index for index, cell in enumerate(fullest.cells) if is_number(cell)]
    has_units = bool(titles) and len(titles[-1].cells) > 1 and _is_only_units(titles[-1])
    units = titles.pop() if has_units else NO_ROW
    for row in titles:
        _check_is_a_title(row, indices, needed, delimiter)
    _refuse_table_on_its_side(data, needed)
    indices = _without_index_and_z(indices, data, needed, delimiter)
    if len(indices) != len(needed):
        cause = f"{fullest.numbers} numbers are ambiguous where {column_names(needed)} are wanted"
        raise at_line(fullest.line, cause, f"head the columns, {USE_SEMICOLONS}")
    places = [
        with_unit_from(Place(column, index), units)
        for column, index in zip(needed, indices, strict=True)
    ]
    layout = Layout(data, places, [*titles, *notes], delimiter, remarks=("no header",))
    return account_for_other_columns(layout, NO_ROW, needed)


def _is_only_units(row: Row) -> bool:
    return all(is_unit(cell.strip("()[] ")) for cell in row.cells if cell)


def _check_is_a_title(row: Row, indices: list[int], needed: list[Column], delimiter: str) -> None:
    """Above unheaded data, neither a mistyped row nor a strange header may pass for a title."""
    cells = [without_comment_sign(row, delimiter).cell(index) for index in indices]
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
        remedy = f"head the columns {column_names(needed)}; start a title with #"
        raise at_line(row.line, f"the headings {row.text!r:.80} are unknown", remedy)


def _refuse_table_on_its_side(data: list[Row], needed: list[Column]) -> None:
    if len(data) <= caps.COLUMNS:
        headings = [read_heading(row.cells[0], needed) for row in data]
        if len({heading.column for heading in headings if heading}) > 1:
            remedy = f"transpose it, so that {column_names(needed)} head the columns"
            raise at_line(data[0].line, "the table lies on its side", remedy)


def _without_index_and_z(
    indices: list[int], data: list[Row], needed: list[Column], delimiter: str
) -> list[int]:
    """Drop a first column that counts the rows and a last that is a constant z, if that is sure."""
    spare = len(indices) - len(needed)
    has_index = len(data) >= ROWS_TO_SHOW_AN_INDEX and _counts_rows(data, indices[0])
    has_z = needed[-1] is Y and is_constant(data, indices[-1])
    is_whole_numbers = all(cell.lstrip("-").isdigit() for row in data for cell in row.cells)
    if spare and delimiter == "," and is_whole_numbers:  # some commas may be decimal ones
        has_z = has_z and data[0].cell(indices[-1]) == "0"
        has_index = has_index and not is_constant(data, indices[1])
    if spare != has_index + has_z:
        return indices
    if has_z and not has_index and _may_be_time_x_y(data, indices):
        cause = "the columns are ambiguous: they may be x, y, z or time, x, y"
        raise at_line(data[0].line, cause, "head them")
    first = 1 if has_index else 0
    return indices[first : first + len(needed)]


def _may_be_time_x_y(data: list[Row], indices: list[int]) -> bool:
    """Whether three columns, of which the last is constant, could be a timed straight line.

    The first must rise as a clock does. CAD programs write a z of 0, so with that it must also
    make little sense as x. With any other z, it is enough that the second runs one way.
    """
    first, second, last = (numbers_in(data, index) for index in indices)
    times = [quantity.number for quantity in first if not quantity.unit]
    places = [quantity.number for quantity in second]
    is_clock = len(times) == len(data) and all(0 <= a < b for a, b in pairwise(times))
    if not is_clock:
        return False
    is_narrow = times[-1] - times[0] < NARROW * (max(places) - min(places))
    runs_one_way = places in (sorted(places), sorted(places, reverse=True))
    return is_narrow or (runs_one_way and last[0].number != 0)


def _counts_rows(data: list[Row], index: int) -> bool:
    cells = [row.cell(index) for row in data]
    return any(cells == [str(first + k) for k in range(len(data))] for first in (0, 1))
