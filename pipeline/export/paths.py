"""Where files lie within a job's folder."""

from pathlib import Path

from pipeline.machine.parts import Item, Plate
from pipeline.spec.model import Units


def item_files(item: Item, units: Units) -> dict[str, str]:
    """A cut file carries its unit in its name, because some readers ignore $INSUNITS."""
    if not item.made:
        return {}
    cut = {"cut": f"cut/{item.name}_{units}.dxf"} if isinstance(item.shape, Plate) else {}
    return {"step": f"parts/{item.name}.step", **cut, "drawing": f"drawings/{item.name}.dxf"}


def files_in(folder: Path) -> list[str]:
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )
