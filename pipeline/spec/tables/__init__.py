"""A table of points, poses or pairs, as people, spreadsheets and CAD programs write it.

Nothing is guessed and nothing is dropped in silence: whatever could be read in two ways is refused,
and the `Reading` says what was taken and what was set aside.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from pipeline.spec.source import Source
from pipeline.spec.tables.columns import Column

if TYPE_CHECKING:
    from pipeline.spec.tables.reader import Table


def read_table(key: str, name: str, columns: Sequence[Column], source: Source) -> "Table":
    """The `columns` of the file that the spec's `key` names. Raises SpecError."""
    from pipeline.spec.tables.reader import read_file  # most specs name no table

    with source.opening(key, name) as file:
        table = source.once(read_file, file, tuple(columns), source.system)
    source.readings.append(replace(table.reading, key=key, file=name))
    return table
