"""A CSV table of points or poses, as people and spreadsheets write it."""

import csv
import io
import math
import re
from dataclasses import dataclass

from pipeline.errors import SpecError
from pipeline.spec import caps
from pipeline.spec.model import Units

DELIMITERS = "\t;,| "
NUMBER = re.compile(r"[+-]?(?:[0-9][0-9.,']*|[.,][0-9]+)(?:e[+-]?[0-9]+)?")
COMMENT = re.compile(r"#(?!#*$|n/a$|[a-z/0]+[!?]$)")  # but not a spreadsheet's #DIV/0! or #####
THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
HEADINGS = {
    "x": {"x", "px", "xp"},
    "y": {"y", "py", "yp"},
    "angle": {"angle", "theta", "phi", "alpha", "rotation", "orientation", "θ", "φ"},
}
LABELS = {"", "n", "no", "nr", "i", "id", "index", "number", "point", "pose", "position", "step"}
LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "inch": 25.4, "inches": 25.4}
LENGTHS |= dict.fromkeys(("millimetres", "millimeters"), 1.0)
ANGLES = dict.fromkeys(("deg", "degree", "degrees", "°"), 1.0)
ANGLES |= dict.fromkeys(("rad", "radian", "radians"), math.degrees(1))
FILLERS = {"coordinate", "coord", "pos", "position", "point", "pose", "body", "value"}


@dataclass(frozen=True)
class _Row:
    line: int
    cells: list[str]

    @property
    def numbers(self) -> int:
        return sum(bool(NUMBER.fullmatch(cell)) for cell in self.cells)


def read_table(text: str, source: str, columns: tuple[str, ...], units: Units) -> list[list[float]]:
    """The named columns, in the spec's length unit and in degrees."""
    delimiter, rows = _split(text, source, len(columns))
    first = next((k for k, row in enumerate(rows) if row.numbers >= len(columns)), None)
    if first is None:
        raise SpecError(
            source, "", f"no row has {len(columns)} numbers", f"give {', '.join(columns)} on each"
        )
    while first and _is_damaged_data(rows[first - 1], rows[first]):
        first -= 1
    data = rows[first:]
    if len(data) > caps.POINTS:
        raise SpecError(source, "", f"the table has more than {caps.POINTS:,} rows", "thin it out")
    places = _header(rows[:first], data, source, columns, units) or _unheaded(data, source, columns)
    cells = [
        [(row.line, row.cells[k] if k < len(row.cells) else "") for k, _ in places] for row in data
    ]
    decimal = _decimal_mark([cell for row in cells for cell in row], delimiter, source)
    return [
        [
            _number(*cell, decimal, source) * scale
            for cell, (_, scale) in zip(row, places, strict=True)
        ]
        for row in cells
    ]


def _split(text: str, source: str, wanted: int) -> tuple[str, list[_Row]]:
    """Take the first delimiter that gives most rows their numbers."""
    text = text.lower().replace("−", "-").replace("\xa0", " ").replace("\u202f", " ")
    tables = {}
    for delimiter in DELIMITERS:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [_Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise SpecError(
                source, f"line {reader.line_num}", str(error), "save it as plain CSV"
            ) from None
        tables[delimiter] = _without_comments([row for row in rows if any(row.cells)])
        if 2 * sum(row.numbers >= wanted for row in rows) > len(tables[delimiter]):
            return delimiter, tables[delimiter]
    return max(tables.items(), key=lambda table: sum(row.numbers >= wanted for row in table[1]))


def _without_comments(rows: list[_Row]) -> list[_Row]:
    """A comment of words above the data stays, since it may be the header."""
    first = next((k for k, row in enumerate(rows) if row.numbers > 1), 0)
    return [
        row
        for k, row in enumerate(rows)
        if not COMMENT.match(row.cells[0]) or (k < first and not row.numbers)
    ]


def _is_damaged_data(row: _Row, data: _Row) -> bool:
    """A mistyped first row must not pass for a title."""
    numeric = any(
        NUMBER.fullmatch(a) and NUMBER.fullmatch(b)
        for a, b in zip(row.cells, data.cells, strict=False)
    )
    return numeric and (
        len(row.cells) == len(data.cells) or not re.match(r"[^\W\d]{4}", row.cells[0])
    )


def _words(cell: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|°", cell)


def _header(
    above: list[_Row], data: list[_Row], source: str, columns: tuple[str, ...], units: Units
) -> list[tuple[int, float]] | None:
    """Each wanted column's place and scale, from the nearest row above the data that names one."""
    for k in reversed(range(len(above))):
        headings = [_words(cell) for cell in above[k].cells]
        if sum(map(bool, headings)) > 1 and any(set(words) & HEADINGS["x"] for words in headings):
            break
    else:
        words = [_words(cell) for cell in above[-1].cells if cell] if above else []
        if len(words) == data[0].numbers and all(
            set(w) & (LENGTHS.keys() | ANGLES.keys()) for w in words
        ):
            raise SpecError(
                source, f"line {above[-1].line}", "the columns' names are unknown", _name(columns)
            )
        return None
    where = f"line {above[k].line}"
    for row in above[k + 1 : k + 2]:  # units may have a row of their own
        for named, cell in zip(headings, row.cells, strict=False):
            named += _words(cell)
    places = []
    for column in columns:
        found = [place for place, words in enumerate(headings) if set(words) & HEADINGS[column]]
        if len(found) != 1:
            raise SpecError(
                source, where, f"{len(found)} columns are headed {column}", _name(columns)
            )
        known = (
            ANGLES if column == "angle" else {name: mm / units.mm for name, mm in LENGTHS.items()}
        )
        rest = [
            word
            for word in dict.fromkeys(headings[found[0]])
            if word not in HEADINGS[column] | FILLERS
        ]
        if rest[:1] == ["in"] and rest[1:]:
            del rest[0]  # "x in mm"
        if len(rest) > 1 or not known.keys() >= set(rest):
            cause = f"{' '.join(rest)!r} is no unit of {column}"
            raise SpecError(source, where, cause, f"use one of {', '.join(known)}")
        places.append((found[0], known[rest[0]] if rest else 1.0))
    used = {place for place, _ in places}
    for row in data:
        for place, cell in enumerate(row.cells):
            heading = " ".join(headings[place]) if place < len(headings) else None
            if place not in used and heading not in LABELS and NUMBER.fullmatch(cell):
                cause = f"the number {cell} in column {place + 1} would be ignored"
                remedy = f"keep only {', '.join(columns)}, and with decimal commas separate them by semicolons"
                raise SpecError(source, f"line {row.line}", cause, remedy)
    return places


def _name(columns: tuple[str, ...]) -> str:
    return f"head the columns {', '.join(columns)}"


def _unheaded(data: list[_Row], source: str, columns: tuple[str, ...]) -> list[tuple[int, float]]:
    for row in data:
        if row.numbers > len(columns):
            cause = f"{row.numbers} numbers are ambiguous where {', '.join(columns)} are wanted"
            remedy = f"{_name(columns)}, and with decimal commas separate them by semicolons"
            raise SpecError(source, f"line {row.line}", cause, remedy)
    whole = max(data, key=lambda row: row.numbers)
    return [(place, 1.0) for place, cell in enumerate(whole.cells) if NUMBER.fullmatch(cell)]


def _decimal_mark(cells: list[tuple[int, str]], delimiter: str, source: str) -> str:
    marked = [
        (line, cell) for line, cell in cells if NUMBER.fullmatch(cell) and re.search("[.,]", cell)
    ]
    marks = {max(".,", key=cell.rfind) for _, cell in marked}
    if marks <= {"."}:
        return "."
    commas = [(line, cell) for line, cell in marked if cell.rfind(",") > cell.rfind(".")]
    if len(marks) == 1 and (
        delimiter == ";" or not all(THOUSANDS.fullmatch(cell) for _, cell in commas)
    ):
        return ","
    line, cell = commas[0]
    cause = f"{cell} is ambiguous: its comma may mark decimals or thousands"
    raise SpecError(
        source, f"line {line}", cause, "write every number with a decimal point and no grouping"
    )


def _number(line: int, cell: str, decimal: str, source: str) -> float:
    group = "[',]" if decimal == "." else "['.]"
    plain = re.sub(rf"(?<=[0-9]){group}(?=[0-9]{{3}}(?![0-9]))", "", cell).replace(decimal, ".")
    try:
        value = float(plain) if NUMBER.fullmatch(cell) else math.nan
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        cause = f"{cell[:40]!r} is not a finite number" if cell else "a number is missing"
        raise SpecError(source, f"line {line}", cause, "write a number there, or remove the row")
    return value
