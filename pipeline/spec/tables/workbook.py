"""One sheet of an .xlsx workbook to rows of cells."""

import functools
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.spelling import nearest
from pipeline.spec.tables.cells import is_unit
from pipeline.spec.tables.grid import Grid, Row, filled_rows, make_row
from pipeline.spec.text import read_bytes

SUFFIXES = (".xlsx", ".xlsm")
OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")
UNCALCULATED = re.compile(rb"(?:</f>|<f\b[^<>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")
EMPTY_TEXT = re.compile(rb'<c\b[^<>]*\bt="str"[^<>]*>')
CELL_OR_TEXT = re.compile(rb"<(?:\w+:)?(?:c|si|xf|row)[ >/]")
REMEDY = "save it again as .xlsx, with no password, or as CSV"


def is_workbook(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix in OTHER_SPREADSHEETS:
        raise BadValueError(f"{suffix} files are not read", "save it as .xlsx or as CSV")
    return suffix in SUFFIXES


def read_sheet(path: Path, name: str | None) -> Grid:
    """The sheet of that `name`, or else the only visible one that holds numbers."""
    data = read_bytes(path, caps.FILE_BYTES)
    try:
        _check_contents(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not needed
            return _read(data, name)
    except BadValueError:
        raise
    except Exception as error:  # a damaged archive fails in any of zipfile, XML and openpyxl
        raise BadValueError(f"this is no sound workbook ({error!s:.100})", REMEDY) from None


def _check_contents(data: bytes) -> None:
    """Refuse what would take too long to parse, and formulas that have no values yet."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > caps.UNPACKED_BYTES:
            cause = f"the workbook unpacks to more than {caps.UNPACKED_BYTES:,} bytes"
            raise BadValueError(cause, "copy the table to a workbook of its own")
        parts = [archive.read(entry) for entry in archive.infolist()]
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parts):
        raise BadValueError("the workbook defines XML entities", REMEDY)
    if sum(len(CELL_OR_TEXT.findall(part)) for part in parts) > caps.WORKBOOK_CELLS:
        cause = f"the workbook has more than {caps.WORKBOOK_CELLS:,} cells, rows and texts"
        raise BadValueError(cause, "copy the table to a workbook of its own")
    if any(_has_uncalculated_formula(part) for part in parts):
        remedy = "open it in a spreadsheet program, and save it"
        raise BadValueError("the workbook has formulas that were never calculated", remedy)


def _has_uncalculated_formula(xml: bytes) -> bool:
    """A formula that was calculated to empty text has no value either, but is marked as text."""
    for formula in UNCALCULATED.finditer(xml):
        cell = xml.rfind(b"<c ", 0, formula.start())
        if not EMPTY_TEXT.match(xml, max(cell, 0)):
            return True
    return False


def _read(data: bytes, name: str | None) -> Grid:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if name is None:
        name = _only_sheet(sheets)
    if name not in sheets:
        raise BadValueError(f"there is no sheet named {name!r:.80}", nearest(name, sheets))
    return Grid(filled_rows(_rows(sheets[name])), title=name)


def _only_sheet(sheets: dict[str, Any]) -> str:
    visible = [name for name, sheet in sheets.items() if sheet.sheet_state == "visible"]
    filled = [name for name in visible if any(row.numbers for row in _rows(sheets[name]))]
    if not filled:
        raise BadValueError("no visible sheet has any numbers", "write the table on one")
    if len(filled) > 1:
        cause = f"the workbook has several sheets of numbers: {', '.join(filled):.300}"
        raise BadValueError(cause, f"name one after the file's name, as in #{filled[0]}")
    return filled[0]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # the stated ones may be wrong, and would cut the table short
    for line, cells in enumerate(sheet.iter_rows(), 1):
        if line > caps.LINES:
            cause = f"the sheet goes on beyond row {caps.LINES:,}"
            raise BadValueError(cause, "delete the rows below the table")
        if any(cell.value is not None for cell in cells):
            yield make_row(line, [_text(cell) for cell in cells])


def _text(cell: Any) -> str:
    """A cell as it is stored, with any unit or percent sign that its number format shows."""
    if cell.value is None:
        return ""
    if cell.data_type != "n":
        return str(cell.value)
    return f"{cell.value!r} {_shown_unit(cell.number_format)}"


@functools.lru_cache(maxsize=64)
def _shown_unit(number_format: str) -> str:
    """From a format such as 0.00" in"."""
    for_positives = re.sub(r"\[[^\]]*\]|[_*].", "", number_format.split(";")[0])
    literals = re.findall(r'\\(.)|"([^"]*)"|([%°])', for_positives)
    shown = "".join("".join(literal) for literal in literals).strip()
    return shown if shown == "%" or any(map(str.isalpha, shown)) or is_unit(shown) else ""
