"""CSV files that open rightly in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs.

    Text that would start a formula gets an apostrophe.
    """
    text = io.StringIO()
    writer = csv.writer(text)
    for row in rows:
        writer.writerow([_inert(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue().encode("utf-8-sig", "replace")


def _inert(cell: str) -> str:
    pieces = cell.split(";")  # a spreadsheet set to split at semicolons starts a cell after each
    return ";".join(f"'{piece}" if _starts_formula(piece) else piece for piece in pieces)


def _starts_formula(text: str) -> bool:
    return text.lstrip(' "').startswith(FORMULA_STARTS)
