"""A table of points, poses or pairs, as people, spreadsheets and CAD programs write it.

Nothing is guessed and nothing is dropped in silence: whatever could be read in two ways is refused,
and the `Reading` says what was taken and what was set aside.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.spec.model import Reading
from pipeline.spec.source import Source
from pipeline.spec.tables.columns import Column
from pipeline.spec.tables.grid import Grid, split_text
from pipeline.spec.tables.layout import find_layout
from pipeline.spec.tables.values import read_values
from pipeline.spec.tables.workbook import is_workbook, read_sheet
from pipeline.spec.text import read_text


@dataclass(frozen=True)
class Table:
    """Each column that was found, in mm, radians or seconds. `moves` are headed as such."""

    values: dict[str, tuple[float, ...]]
    moves: set[str]


def read_table(key: str, name: str, columns: Sequence[Column], source: Source) -> Table:
    """The `columns` of the file that the spec's `key` names. Raises SpecError."""
    needed = sum(not column.optional for column in columns)
    with source.opening(key, name) as file:
        grid: Grid
        if is_workbook(file.path):
            grid = read_sheet(file.path, file.part)
        else:
            file.refuse_part()
            grid = split_text(read_text(file.path).content, needed)
        layout = find_layout(grid, columns)
        found = read_values(layout, source.system)
    source.readings.append(
        Reading(
            key=key,
            file=name,
            rows=len(layout.rows),
            columns=tuple(found),
            units=tuple(column.units for column in found.values()),
            remarks=(*grid.remarks, *layout.remarks),
        )
    )
    return Table(
        values={name: column.values for name, column in found.items()},
        moves={place.column.name for place in layout.places if place.holds_moves},
    )
