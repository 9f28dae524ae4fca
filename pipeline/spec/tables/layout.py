"""Which rows of a table are data, and which cells hold each column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pipeline.spec.quantities import find_unit
from pipeline.spec.tables.cells import at_line
from pipeline.spec.tables.columns import Column
from pipeline.spec.tables.grid import SPACES, Row

NO_ROW = Row(0, ())
MOST_LISTED = 8
# A row of data with the wrong separator stays in one cell, like a title.
NUMBERS_IN_A_ROW = re.compile(r"[;,| ]-?[\d.]+[;,| ]+-?[\d.]+$")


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
    """`rows` are the data, and `notes` the titles, comments and footers.

    `unit_columns` hold a unit in each row. `spare_headings` are those of the other columns.
    """

    rows: list[Row]
    places: list[Place]
    notes: list[Row]
    delimiter: str
    unit_columns: list[int] = field(default_factory=list)
    spare_headings: list[Row] = field(default_factory=list)
    remarks: tuple[str, ...] = ()

    def remarks_with_notes(self) -> tuple[str, ...]:
        lines = [str(line) for line in sorted(row.line for row in self.notes)]
        if len(lines) > MOST_LISTED:
            lines[MOST_LISTED:] = ["and more"]
        return (*self.remarks, f"text on line {', '.join(lines)}") if lines else self.remarks


def column_names(columns: Sequence[Column]) -> str:
    return ", ".join(column.name for column in columns if not column.optional)


def without_comment_sign(row: Row, delimiter: str) -> Row:
    """A header may be written as a comment. Between commas, a lone # heads an index."""
    first, *others = row.cells
    if not row.is_comment or (first == "#" and delimiter != SPACES):
        return row
    first = first.lstrip("#/ ")
    return Row(row.line, (first, *others) if first else tuple(others))


def split_off_notes(rows: list[Row], delimiter: str) -> tuple[list[Row], list[Row]]:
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


def with_unit_from(place: Place, units: Row) -> Place:
    unit = units.cell(place.index).strip("()[]- ")
    dimension = place.column.dimension
    if not unit:
        return place
    if place.unit and find_unit(unit, dimension) != find_unit(place.unit, dimension):
        cause = f"{place.column.name} is headed both {place.unit} and {unit:.40}"
        raise at_line(units.line, cause, "keep one")
    return replace(place, unit=unit, line=units.line)
