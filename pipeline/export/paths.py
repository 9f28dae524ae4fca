"""Where files lie within a job's folder."""

from pathlib import Path

from pipeline.machine.parts import Item
from pipeline.machine.shapes import Plate
from pipeline.spec.model import Units


def item_files(item: Item, units: Units) -> dict[str, str]:
    """A made item's files, under the keys `step`, `cut`, `engraving` and `drawing`.

    A cut file carries its unit in its name, because some readers ignore $INSUNITS.
    """
    if not item.made:
        return {}
    files = {"step": f"parts/{item.name}.step"}
    if isinstance(item.shape, Plate):
        files["cut"] = f"cut/{item.name}_{units}.dxf"
        if item.shape.engravings:
            files["engraving"] = f"engraving/{item.name}_{units}.dxf"
    files["drawing"] = f"drawings/{item.name}.dxf"
    return files


def files_in(folder: Path) -> list[str]:
    """Every file within a folder, as a sorted list of relative paths with forward slashes."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in files)
