"""The bill of materials. Identical parts share a line."""

from pathlib import Path

from pipeline.export.paths import item_files
from pipeline.export.spreadsheet import csv_bytes
from pipeline.machine.building import Machine

HEADINGS = (
    "item",
    "name",
    "quantity",
    "made or bought",
    "material",
    "stock size or designation",
    "mass each (g)",
    "file",
)


def bom_rows(machine: Machine) -> list[tuple[int, str, int, str, str, str, float, str]]:
    units = machine.plan.sizes.units
    return [
        (
            item.number,
            item.title,
            len(machine.assembly.uses(item)),
            "made" if item.made else "bought",
            item.material.grade if item.made else "Steel",
            item.stock,
            float(f"{item.mass:.4g}"),
            item_files(item, units).get("step", ""),
        )
        for item in machine.assembly.items
    ]


def write_bom(machine: Machine, path: Path) -> None:
    path.write_bytes(csv_bytes([HEADINGS, *bom_rows(machine)]))
