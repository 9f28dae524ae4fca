"""Everything in a job's folder beside design.json."""

from pathlib import Path

from pipeline.export.bom import write_bom
from pipeline.export.drawing.assembly_sheet import assembly_sheet
from pipeline.export.drawing.plate_sheet import plate_sheet
from pipeline.export.drawing.section_sheets import section_sheets
from pipeline.export.drawing.sketch import sketch
from pipeline.export.drawing.turned_sheet import turned_sheet
from pipeline.export.dxf import write_canvas, write_cut
from pipeline.export.kernel import load_kernel
from pipeline.export.paths import item_files
from pipeline.export.pdf import write_pdf
from pipeline.export.report.page import write_report
from pipeline.machine.building import Machine
from pipeline.machine.parts import Plate
from pipeline.outcome import Outcome


def write_package(outcome: Outcome, folder: Path) -> None:
    write_canvas(sketch(outcome), folder / "sketch.dxf")
    if outcome.ok and outcome.machine:
        _write_shop_files(outcome.machine, folder)
    write_report(outcome, folder)


def _write_shop_files(machine: Machine, folder: Path) -> None:
    load_kernel()
    from pipeline.export.step import write_solids

    units = machine.plan.sizes.units
    for name in ("parts", "cut", "drawings"):
        (folder / name).mkdir()
    write_solids(machine, folder)
    write_bom(machine, folder / "bom.csv")
    sheets = {"drawings/assembly.dxf": assembly_sheet(machine)}
    sheets |= {
        f"drawings/assembly.joints-{k}.dxf": sheet
        for k, sheet in enumerate(section_sheets(machine), 1)
    }
    for item in machine.assembly.items:
        if files := item_files(item, units):
            sheets[files["drawing"]] = (
                plate_sheet if isinstance(item.shape, Plate) else turned_sheet
            )(machine, item)
        if files and isinstance(item.shape, Plate):
            write_cut(item.shape, units, folder / files["cut"])
    for name, sheet in sheets.items():
        write_canvas(sheet, folder / name)
    write_pdf(list(sheets.values()), machine.title.name, folder / "drawings.pdf")
