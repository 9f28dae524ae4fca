"""Standard dimensions, read from the tables beside this file. Everything returned is in mm.

`inch` selects the inch series. docs/hardware.md gives each table's source.
"""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

AS_CUT = "as-cut"
FITS = ("H7/g6", "H7/f7", "H8/g6", "H8/f7", "H8/h11", AS_CUT)


@dataclass(frozen=True)
class PinSize:
    """A headed pin, its circlip and groove, and the outside of its bushing."""

    size: str
    diameter: float
    ring_thickness: float
    groove_diameter: float
    groove_tolerance: float  # below its diameter
    groove_width: float
    edge_margin: float
    ring_envelope: float
    head_diameter: float
    head_height: float
    bush_diameter: float


@dataclass(frozen=True)
class Washer:
    size: str
    shaft: float
    bore: float
    outside: float
    thickness: float
    tolerance: float


@dataclass(frozen=True)
class Screw:
    """A socket head cap screw, stocked up to `longest`."""

    size: str
    diameter: float
    head_diameter: float
    head_height: float
    clearance_hole: float
    tap_drill: float
    longest: float


@dataclass(frozen=True)
class Material:
    """Density in g/cm3; Young's modulus and yield strength in MPa; a plate's thickness within ± mm."""

    name: str
    grade: str
    density: float
    modulus: float
    strength: float
    thickness_tolerance: float


@cache
def _rows(table: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _in_mm(table: str, inch: bool) -> list[dict[str, Any]]:
    scale, suffix = (25.4, "in") if inch else (1.0, "mm")
    return [
        {key: cell if key == "size" else float(cell) * scale for key, cell in row.items()}
        for row in _rows(f"{table}_{suffix}")
    ]


@cache
def pins(inch: bool) -> tuple[PinSize, ...]:
    return tuple(PinSize(**row) for row in _in_mm("pins", inch))


@cache
def screws(inch: bool) -> tuple[Screw, ...]:
    return tuple(Screw(**row) for row in _in_mm("screws", inch))


@cache
def washer(shaft: float, inch: bool) -> Washer:
    """The smallest plain washer for a shaft."""
    return next(Washer(**row) for row in _in_mm("washers", inch) if row["shaft"] >= shaft - 1e-6)


@cache
def series(name: str, inch: bool) -> tuple[float, ...]:
    """Stock sizes of "plate" thickness, round "bar" or "screw" length."""
    scale, units = (25.4, "in") if inch else (1.0, "mm")
    row = next(row for row in _rows("series") if (row["series"], row["units"]) == (name, units))
    return tuple(float(size) * scale for size in row["sizes"].split())


def next_size(name: str, least: float, inch: bool) -> float:
    """The smallest stock size that is at least `least`, or `least` itself beyond the series."""
    return next((size for size in series(name, inch) if size >= least - 1e-6), least)


@cache
def materials() -> Mapping[str, Material]:
    return {
        name: Material(name, grade, *map(float, figures))
        for name, grade, *figures in (row.values() for row in _rows("materials"))
    }


def deviations(tolerance_class: str, size: float) -> tuple[float, float]:
    """The upper and lower ISO 286 deviation of a size up to 30 mm."""
    row = next(
        r for r in _rows("iso286") if r["class"] == tolerance_class and size <= float(r["up_to"])
    )
    return float(row["upper"]) / 1000, float(row["lower"]) / 1000
