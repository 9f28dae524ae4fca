"""A text file to rows of cells, with the separator that makes most sense of its numbers."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.quantities import plain
from pipeline.spec.tables.cells import at_line, is_number, is_run_together, is_unit

SPACES = " "
DELIMITERS = ("\t", ";", "|", ",", SPACES)
SAMPLE_ROWS = 200
OTHER_ROWS = 1_000  # titles and comments, beside the most rows of data
COMMENT = re.compile(r"//|#(?!#+$|n/a$|[a-z/0]+[!?]$)", re.IGNORECASE)  # but not #DIV/0! or #####
SPACED_CELL = re.compile(r'"[^"]*"(?!\S)|\([^()]*\)|\[[^\[\]]*\]|\S+')
BRACKETED_ROW = re.compile(r"^ *[(\[{]([-+\d.eE]+,[-+\d.eE, ]+)[)\]}],? *$", re.MULTILINE)
MIXED_FRACTION = re.compile(r"[+-]?[0-9]+ [0-9]+/[0-9]+\D*")
SPACED_DIGITS = re.compile(r"[0-9] [0-9]+(?![0-9/])")


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    @cached_property
    def numbers(self) -> int:
        return sum(is_number(cell) for cell in self.cells)

    @property
    def is_comment(self) -> bool:
        return COMMENT.match(self.cells[0]) is not None

    @property
    def text(self) -> str:
        return " ".join(cell for cell in self.cells if cell)


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. A sheet's have no `delimiter`, and its name is the `title`."""

    rows: list[Row]
    delimiter: str = ""
    title: str = ""

    @property
    def remarks(self) -> tuple[str, ...]:
        return (f"sheet {self.title}",) if self.title else ()


def make_row(line: int, cells: list[str]) -> Row:
    """A row of plain text, without its empty cells at the end."""
    while cells and not cells[-1].strip():
        cells.pop()
    if len(cells) > caps.COLUMNS:
        cause = f"the row has more than {caps.COLUMNS} cells"
        raise at_line(line, cause, "give each point a row of its own")
    if any(len(cell) > caps.CELL_LENGTH for cell in cells):
        raise at_line(line, f"a cell has more than {caps.CELL_LENGTH:,} characters", "shorten it")
    return Row(line, tuple(plain(cell) for cell in cells))


def too_many_rows() -> BadValueError:
    return BadValueError(f"the table has more than {caps.POINTS:,} rows", "thin it out")


def filled_rows(rows: Iterable[Row]) -> list[Row]:
    """Reads no further than the most that a table may have."""
    most = caps.POINTS + OTHER_ROWS
    filled = list(islice((row for row in rows if any(row.cells)), most + 1))
    if len(filled) > most:
        raise too_many_rows()
    return filled


def split_text(text: str, needed: int) -> Grid:
    """`needed` is how many numbers a row of data has, at least."""
    if text.count("\n") > caps.LINES:
        raise BadValueError(f"the table has more than {caps.LINES:,} lines", "thin it out")
    text = BRACKETED_ROW.sub(r"\1", text)
    present = [delimiter for delimiter in DELIMITERS if delimiter in text] or [","]
    delimiter = max(present, key=lambda delimiter: _merit(text, delimiter, needed))
    rows = filled_rows(_rows(text, delimiter))
    if delimiter == SPACES:
        _refuse_split_fractions(rows)
    return Grid(rows, delimiter)


def _merit(text: str, delimiter: str, needed: int) -> tuple[int, int]:
    """Of the first rows, how many it splits cleanly, and how many into enough numbers."""
    sample: list[Row] = []
    with suppress(BadValueError):  # it is raised again if this delimiter is the best
        for row in islice((row for row in _rows(text, delimiter) if row.cells), SAMPLE_ROWS):
            sample.append(row)
    enough = [row for row in sample if row.numbers >= needed and len(row.cells) > 1]
    clean = [row for row in enough if not any(_is_badly_split(c, delimiter) for c in row.cells)]
    return len(clean), len(enough)


def _is_badly_split(cell: str, delimiter: str) -> bool:
    """Between commas, 5 100 is the middle of 10,5 100,5 sooner than one number."""
    return is_run_together(cell) or (delimiter == "," and SPACED_DIGITS.search(cell) is not None)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter == SPACES:
        for line, written in enumerate(text.split("\n"), 1):
            yield make_row(line, _split_at_spaces(written))
        return
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line:
                _refuse_swallowed_rows(line, cells, delimiter)
            yield make_row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise at_line(line, str(error), "save it as plain CSV") from None


def _refuse_swallowed_rows(line: int, cells: list[str], delimiter: str) -> None:
    """A quoted note may run over several lines, but a stray quote would hide the rows below it."""
    for cell in cells:
        for later_line in cell.split("\n")[1:]:
            parts = later_line.split(delimiter)[: caps.COLUMNS]
            if len(parts) > 1 and any(is_number(plain(part)) for part in parts):
                cause = "a quote opens here and takes in the rows below"
                raise at_line(line, cause, "close it, or remove it")


def _split_at_spaces(written: str) -> list[str]:
    """A unit stays with the number or the heading before it."""
    is_comment = COMMENT.match(written.lstrip()) is not None
    words = SPACED_CELL.findall(written[: caps.CELL_LENGTH] if is_comment else written)
    cells: list[str] = []
    for word in words[: 2 * caps.COLUMNS + 2]:
        follows_a_number = bool(cells) and is_number(plain(cells[-1]))
        follows_a_heading = bool(cells) and cells[-1][-1:].isalpha()
        if (follows_a_number and is_unit(word)) or (follows_a_heading and word[0] in "(["):
            cells[-1] += f" {word}"
        else:
            cells.append(word[1:-1] if len(word) > 1 and word[0] == word[-1] == '"' else word)
    return cells


def _refuse_split_fractions(rows: list[Row]) -> None:
    for row in rows:
        for pair in pairwise(row.cells):
            joined = " ".join(pair)
            if not row.is_comment and MIXED_FRACTION.fullmatch(joined):
                cause = f"{joined} is ambiguous: it may be one number or two"
                raise at_line(row.line, cause, "separate the columns with commas")
