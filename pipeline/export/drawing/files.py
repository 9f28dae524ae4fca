"""Writes a job's sketch and its shop papers: the sheets, the cut files, the PDF and the BOM."""

from pathlib import Path

from pipeline.export.bom import write_bom
from pipeline.export.drawing.assembly_sheet import assembly_sheet
from pipeline.export.drawing.plate_sheet import plate_sheet
from pipeline.export.drawing.section_sheets import section_sheets
from pipeline.export.drawing.sketch import sketch
from pipeline.export.drawing.turned_sheet import turned_sheet
from pipeline.export.dxf import write_canvas, write_cut
from pipeline.export.paths import item_files
from pipeline.export.pdf import write_pdf
from pipeline.machine.parts import Plate
from pipeline.outcome import Outcome


def write_sketch(outcome: Outcome, folder: Path) -> None:
    """sketch.dxf, which a rejected design gets too."""
    write_canvas(sketch(outcome), folder / "sketch.dxf")


def write_shop_papers(outcome: Outcome, folder: Path) -> None:
    """cut/, drawings/, drawings.pdf and bom.csv, for an outcome that has a machine."""
    machine = outcome.machine
    assert machine
    units = machine.plan.sizes.units
    for name in ("cut", "drawings"):
        (folder / name).mkdir(exist_ok=True)
    write_bom(machine, folder / "bom.csv")
    sheets = {"drawings/assembly.dxf": assembly_sheet(machine)}
    for number, sheet in enumerate(section_sheets(machine), 1):
        sheets[f"drawings/assembly.joints-{number}.dxf"] = sheet
    for item in machine.assembly.items:
        files = item_files(item, units)
        if files and isinstance(item.shape, Plate):
            sheets[files["drawing"]] = plate_sheet(machine, item)
            write_cut(item.shape, units, folder / files["cut"])
        elif files:
            sheets[files["drawing"]] = turned_sheet(machine, item)
    for name, sheet in sheets.items():
        write_canvas(sheet, folder / name)
    write_pdf(list(sheets.values()), machine.title.name, folder / "drawings.pdf")
