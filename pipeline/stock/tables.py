"""Reads the CSV files beside this one. A table of sizes comes as `_mm` and as `_in`."""

import csv
from functools import cache
from pathlib import Path
from typing import Any

INCH = 25.4
ROUNDING = 1e-6  # mm: sizes this close are the same size

TEXT_COLUMNS = {"size", "standard", "designation", "thread"}
FORCE_COLUMNS = {"static_rating"}  # newtons in either series


@cache
def rows(table: str) -> list[dict[str, str]]:
    """A table as it is written."""
    path = Path(__file__).with_name(f"{table}.csv")
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def rows_in_mm(table: str, inch: bool) -> list[dict[str, Any]]:
    """The metric or the inch form of a table, with its lengths in mm."""
    written = rows(f"{table}_in" if inch else f"{table}_mm")
    return [{column: _value(column, cell, inch) for column, cell in row.items()} for row in written]


def _value(column: str, cell: str, inch: bool) -> str | float:
    if column in TEXT_COLUMNS:
        return cell
    if inch and column not in FORCE_COLUMNS:
        return float(cell) * INCH
    return float(cell)


@cache
def series(name: str, inch: bool) -> tuple[float, ...]:
    """Stock sizes in mm, rising.

    `name` is "plate" or "shim" for thicknesses, "bar" for diameters, and "screw", "shoulder",
    "dowel", "spacer" or "standoff" for lengths.
    """
    units = "in" if inch else "mm"
    scale = INCH if inch else 1.0
    row = next(row for row in rows("series") if row["series"] == name and row["units"] == units)
    return tuple(float(size) * scale for size in row["sizes"].split())


def next_size(name: str, least: float, inch: bool) -> float:
    """The smallest stock size that is at least `least`, or `least` itself beyond the series."""
    return next((size for size in series(name, inch) if size >= least - ROUNDING), least)
