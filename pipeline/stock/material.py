"""What parts are made of, and how closely plate of it holds its thickness."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

from pipeline.stock.tables import ROUNDING, rows

HEAVY_SECTION = 16.0  # mm: thicker steel is rolled less, and yields sooner


@dataclass(frozen=True)
class Material:
    name: str
    grade: str
    density: float  # g/cm3
    modulus: float  # Young's, MPa
    poisson: float
    strength: float  # at yield, MPa
    heavy_strength: float  # the same, in a section over HEAVY_SECTION
    metal: bool
    plate: str  # its rows in plate_tolerances.csv; empty if only bought parts are made of it

    def in_section(self, size: float) -> "Material":
        """This material as a bar of that diameter, or a plate of that thickness, in mm."""
        if size > HEAVY_SECTION + ROUNDING:
            return replace(self, strength=self.heavy_strength)
        return self


@cache
def materials() -> Mapping[str, Material]:
    """What a spec can build from, by the name that it gives."""
    return {row["name"]: _material(row) for row in rows("materials") if row["plate"]}


@cache
def material_named(name: str) -> Material:
    """One of `materials`, or "screw-steel", of which shoulder screws and dowels are made."""
    return next(_material(row) for row in rows("materials") if row["name"] == name)


def _material(row: dict[str, str]) -> Material:
    return Material(
        name=row["name"],
        grade=row["grade"],
        density=float(row["density"]),
        modulus=float(row["modulus"]),
        poisson=float(row["poisson"]),
        strength=float(row["strength"]),
        heavy_strength=float(row["heavy_strength"]),
        metal=row["metal"] == "yes",
        plate=row["plate"],
    )


def plate_tolerance(material: Material, thickness: float) -> float:
    """How much thicker or thinner than its nominal `thickness` a plate may come, in mm."""
    ranges = (row for row in rows("plate_tolerances") if row["plate"] == material.plate)
    row = next(row for row in ranges if thickness <= float(row["up_to"]) + ROUNDING)
    return float(row["fixed"]) + float(row["fraction"]) * thickness
