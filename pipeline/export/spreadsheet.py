"""CSV files that open rightly in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with a byte-order mark, which Excel needs. Text that would start a formula gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    # A spreadsheet set to split at semicolons would start a new cell after one.
    return ";".join(
        f"'{piece}" if piece.lstrip(' "').startswith(tuple("=+-@\t\r")) else piece
        for piece in cell.split(";")
    )
