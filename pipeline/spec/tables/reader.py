"""A file to its columns of numbers: its grid, then its layout, then its values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.model import Reading
from pipeline.spec.quantities import UnitSystem
from pipeline.spec.source import NamedFile
from pipeline.spec.tables.columns import Column
from pipeline.spec.tables.grid import Grid, split_text, too_many_rows
from pipeline.spec.tables.headed import by_header, header_position
from pipeline.spec.tables.layout import Layout, column_names
from pipeline.spec.tables.unheaded import by_position
from pipeline.spec.tables.values import read_values
from pipeline.spec.tables.workbook import is_workbook, read_sheet
from pipeline.spec.text import read_text

RULE = re.compile(r"(?:[ :+|]*[-=_]{3})[-=_ :+|]*")  # a line drawn across the table


@dataclass(frozen=True)
class Table:
    """Each column that was found, in mm, radians or seconds. `moves` are headed as such."""

    values: dict[str, tuple[float, ...]]
    moves: set[str]
    reading: Reading


def read_file(file: NamedFile, columns: Sequence[Column], system: UnitSystem) -> Table:
    """Raises BadValueError. The reading has no key yet."""
    if is_workbook(file.path):
        grid = read_sheet(file.path, file.part)
    else:
        file.refuse_part()
        needed = sum(not column.optional for column in columns)
        grid = split_text(read_text(file.path).content, needed)
    layout = _find_layout(grid, columns)
    found = read_values(layout, system, grid.title)
    reading = Reading(
        key="",
        file=file.path.name,
        rows=len(layout.rows),
        columns=tuple(found),
        units=tuple(column.units for column in found.values()),
        remarks=(*grid.remarks, *layout.remarks_with_notes()),
    )
    return Table(
        values={name: column.values for name, column in found.items()},
        moves={place.column.name for place in layout.places if place.holds_moves},
        reading=reading,
    )


def _find_layout(grid: Grid, columns: Sequence[Column]) -> Layout:
    """Raises BadValueError unless every row and every cell is accounted for."""
    rows = [row for row in grid.rows if not RULE.fullmatch(row.text)]
    needed = [column for column in columns if not column.optional]
    if not any(row.numbers >= len(needed) and not row.is_comment for row in rows):
        cause = f"no row has {len(needed)} numbers"
        raise BadValueError(cause, f"give {column_names(needed)} on each")
    start = header_position(rows, columns, grid.delimiter)
    if start is None:
        layout = by_position(rows, needed, grid.delimiter)
    else:
        layout = by_header(rows, start, columns, grid.delimiter)
    if len(layout.rows) > caps.POINTS:
        raise too_many_rows()
    if len(layout.rows) < 2:
        raise BadValueError("the table has fewer than 2 rows of numbers", "give at least 2")
    return layout
