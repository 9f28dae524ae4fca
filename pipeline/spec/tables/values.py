"""A table's cells to numbers, each in the unit that is stated nearest to it.

That is the cell's own unit, else its row's, its heading's, a title's, and last the spec's.
"""

from dataclasses import dataclass

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.quantities import Unit, UnitSystem, find_unit, unit_named
from pipeline.spec.tables.cells import at_line, decimal_mark, is_unit, not_a_number, parse_cell
from pipeline.spec.tables.grid import Row
from pipeline.spec.tables.layout import Layout, Place
from pipeline.spec.tables.titles import sheet_title, unit_in_notes


@dataclass(frozen=True)
class Values:
    """One column, and the names of the units that it was written in."""

    values: tuple[float, ...]
    units: str


@dataclass(frozen=True)
class _Cell:
    """`unit` is None where the table states none."""

    line: int
    number: float
    unit: Unit | None


def read_values(layout: Layout, system: UnitSystem, sheet: str) -> dict[str, Values]:
    """Each column by its name, in mm, radians or seconds. Raises BadValueError.

    The name of a workbook's `sheet` counts as a title.
    """
    written = ((row.line, row.cell(place.index)) for row in layout.rows for place in layout.places)
    mark = decimal_mark(written, layout.delimiter)
    cells = {place: _cells(layout, place, mark) for place in layout.places}
    notes = [sheet_title(sheet), *layout.notes, *layout.spare_headings]
    found = {}
    for place, column in cells.items():
        dimension = place.column.dimension
        fallback = system.default(dimension)
        if any(cell.unit is None and cell.number for cell in column):
            titled = unit_in_notes(notes, dimension)
            if titled is None:
                _refuse_partly_stated(place, cells, fallback)
            fallback = titled or fallback
        found[place.column.name] = _converted(column, fallback, system.shop_unit(dimension))
    return found


def _cells(layout: Layout, place: Place, mark: str) -> list[_Cell]:
    headed = _unit(place.unit, place, place.line)
    cells = []
    for row in layout.rows:
        quantity = parse_cell(row.cell(place.index), mark)
        if quantity is None or (quantity.unit and not is_unit(quantity.unit)):
            raise not_a_number(row.line, row.cell(place.index))
        of_row = _unit_of_row(row, place, layout.unit_columns)
        if of_row and headed and of_row != headed:
            cause = f"{place.column.name} is headed {headed.name}, but the row says {of_row.name}"
            raise at_line(row.line, cause, "keep one of the two")
        own = _unit(quantity.unit, place, row.line)
        cells.append(_Cell(row.line, quantity.number, own or of_row or headed))
    return cells


def _unit(spelling: str, place: Place, line: int) -> Unit | None:
    if not spelling:
        return None
    try:
        return unit_named(spelling, place.column.dimension)
    except BadValueError as error:
        raise at_line(line, f"in {place.column.name}, {error.cause}", error.remedy) from None


def _unit_of_row(row: Row, place: Place, unit_columns: list[int]) -> Unit | None:
    """The first unit that suits the column: to its right, or else to its left."""
    right = [index for index in unit_columns if index > place.index]
    left = [index for index in reversed(unit_columns) if index < place.index]
    for index in right + left:
        spelling = row.cell(index)
        if not is_unit(spelling):
            return _unit(spelling, place, row.line)
        unit = find_unit(spelling, place.column.dimension)
        if unit is not None:
            return unit
    return None


def _refuse_partly_stated(place: Place, cells: dict[Place, list[_Cell]], default: Unit) -> None:
    """With x in inches, a bare y might be in inches too, or in the spec's unit."""
    alike = [
        each for other, each in cells.items() if other.column.dimension is place.column.dimension
    ]
    stated = [cell.unit for column in alike for cell in column if cell.unit]
    other = next((unit for unit in stated if unit != default), None)
    if other is not None:
        line = next(cell.line for cell in cells[place] if cell.unit is None and cell.number)
        name = place.column.name
        cause = f"column {name} has no unit, so it is ambiguous: {other.name} or {default.name}"
        raise at_line(line, cause, f"head it {name} ({other.name}) or {name} ({default.name})")


def _converted(column: list[_Cell], fallback: Unit, shop_unit: Unit) -> Values:
    values = tuple(cell.number * (cell.unit or fallback).size for cell in column)
    for cell, value in zip(column, values, strict=True):
        if abs(value) > caps.MAGNITUDE * shop_unit.size:
            remedy = f"keep within {caps.MAGNITUDE:,.0f} {shop_unit.name}"
            raise at_line(cell.line, f"{cell.number:g} is out of range", remedy)
    telling = [cell for cell in column if cell.unit or cell.number] or column
    names = dict.fromkeys((cell.unit or fallback).name for cell in telling)
    return Values(values, " and ".join(names))
