"""What one cell holds: a number in any of its spellings, a damaged number, or words."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from pipeline.errors import BadValueError
from pipeline.spec.quantities import Dimension, Quantity, find_unit, parse_quantity

TABLE_DIMENSIONS = (Dimension.LENGTH, Dimension.ANGLE, Dimension.TIME)
SIMPLE = re.compile(r"[+-]?[0-9]+(?:\.[0-9]+)?")
GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[,' ][0-9]{3})+(?![0-9])"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[.' ][0-9]{3})+(?![0-9])"),
}
COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9eE])")
NO_VALUE = re.compile(r"[+-]?(?:nan|inf|infinity)|n/?a|null|none|tbd|#\S*|[-?]+", re.IGNORECASE)
LETTERS_IN_A_TYPO = 3


def at_line(line: int, cause: str, remedy: str) -> BadValueError:
    return BadValueError(f"line {line}: {cause}", remedy)


def not_a_number(line: int, cell: str) -> BadValueError:
    cause = f"{cell[:40]!r} is not a finite number" if cell else "a number is missing"
    return at_line(line, cause, "write a number there, or remove the row")


def is_unit(text: str) -> bool:
    return any(find_unit(text, dimension) for dimension in TABLE_DIMENSIONS)


def parse_cell(cell: str, decimal_mark: str) -> Quantity | None:
    """The finite quantity in a cell, whose thousands may be grouped."""
    if decimal_mark == "." and SIMPLE.fullmatch(cell) and len(cell) < 100:
        return Quantity(float(cell))
    grouped = GROUPED[decimal_mark].match(cell)
    if grouped and "/" not in cell:
        cell = re.sub("[,.' ]", "", grouped[0]) + cell[grouped.end() :]
    if decimal_mark == "," and re.search(r"\.[0-9]|[0-9]\.|,(?![0-9])", cell):
        return None
    quantity = parse_quantity(cell.replace(decimal_mark, "."))
    if quantity is None or not math.isfinite(quantity.number):
        return None
    return quantity


@lru_cache(maxsize=1024)
def is_number(cell: str) -> bool:
    """With either decimal mark, and with or without a known unit."""
    if SIMPLE.fullmatch(cell):
        return True
    quantity = parse_cell(cell, ".") or parse_cell(cell, ",")
    return quantity is not None and (not quantity.unit or is_unit(quantity.unit))


def is_run_together(cell: str) -> bool:
    """Digits with no letters that make no number, as when the wrong separator was tried."""
    has_digits = re.search("[0-9]", cell) is not None
    return has_digits and not re.search(r"[^\W\d]", cell) and not is_number(cell)


def looks_like_data(cell: str) -> bool:
    """A number, a mistyped one, or what a program writes where it has none."""
    if is_number(cell) or NO_VALUE.fullmatch(cell):
        return True
    letters = len(re.findall(r"[^\W\d]", cell))
    return re.search(r"\d", cell) is not None and letters <= LETTERS_IN_A_TYPO


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """The one mark of a whole table, from its cells and their line numbers."""
    last_marked: dict[str, list[tuple[int, str]]] = {".": [], ",": []}
    grouping_marks = set()  # as the comma of 1,234.5
    for line, cell in cells:
        marks = re.findall("[.,](?=[0-9])", cell)
        if marks and is_number(cell):
            last_marked[marks[-1]].append((line, cell))
            grouping_marks.update(marks[:-1])
    points = last_marked["."]
    commas = last_marked[","]
    commas_may_group = all(COULD_BE_THOUSANDS.match(cell) for _, cell in commas)
    points_may_group = all(COULD_BE_THOUSANDS.match(cell) for _, cell in points)
    if not commas or ("," in grouping_marks and commas_may_group):
        return "."
    if "." in grouping_marks and points_may_group:
        return ","
    if not points and (delimiter == ";" or not commas_may_group):
        return ","
    line, cell = commas[0]
    doubt = f"beside {points[0][1]}" if points else "between decimals and thousands"
    remedy = "write every number with a decimal point and no grouping"
    raise at_line(line, f"{cell} is ambiguous {doubt}", remedy)
