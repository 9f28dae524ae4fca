"""Where files lie within a job's folder."""

from pathlib import Path

from pipeline.machine.parts import Item
from pipeline.machine.shapes import Plate
from pipeline.spec.model import Units


def item_files(item: Item, units: Units) -> dict[str, str]:
    """Those of `step`, `drawing`, `cut` and `engraving` that an item has.

    A cut file carries its unit in its name, because some readers ignore $INSUNITS.
    """
    files = {}
    if item.made:
        files["step"] = f"parts/{item.name}.step"
        files["drawing"] = f"drawings/{item.name}.dxf"
    if isinstance(item.shape, Plate):
        if item.made:
            files["cut"] = f"cut/{item.name}_{units}.dxf"
        if item.shape.engravings:
            files["engraving"] = f"engraving/{item.name}_{units}.dxf"
    return files


def files_in(folder: Path) -> list[str]:
    """Every file within a folder, as a sorted list of relative paths with forward slashes."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in files)
