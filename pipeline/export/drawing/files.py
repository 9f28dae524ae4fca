"""Writes a job's sketch and its shop papers: the sheets, the cut files, the PDF and the BOM."""

from pathlib import Path

from pipeline.export.bom import bom_rows, write_bom
from pipeline.export.drawing.assembly_sheet import assembly_sheet, pair_sheet
from pipeline.export.drawing.names import stand_ins
from pipeline.export.drawing.plate_sheet import plate_sheet
from pipeline.export.drawing.section_sheets import section_sheets
from pipeline.export.drawing.sheet import DrawingSet, Sheet
from pipeline.export.drawing.sketch import sketch
from pipeline.export.drawing.template_sheet import template_sheet
from pipeline.export.drawing.turned_sheet import turned_sheet
from pipeline.export.dxf import write_canvas, write_cut, write_engraving
from pipeline.export.paths import item_files
from pipeline.export.pdf import write_pdf
from pipeline.machine.building import Machine
from pipeline.machine.parts import Item, Role
from pipeline.machine.shapes import Plate
from pipeline.outcome import Outcome


def write_sketch(outcome: Outcome, folder: Path) -> None:
    """sketch.dxf, which a rejected design gets too."""
    write_canvas(sketch(outcome), folder / "sketch.dxf")


def write_shop_papers(outcome: Outcome, folder: Path) -> None:
    """cut/, engraving/, drawings/, drawings.pdf and bom.csv, for an outcome with a machine."""
    machine = outcome.machine
    assert machine and outcome.machine_check
    bom = bom_rows(machine, outcome.machine_check.loads)
    write_bom(bom, folder / "bom.csv")
    _write_laser_files(machine, folder)
    sheets = draw_sheets(DrawingSet(machine, bom))
    for name, sheet in sheets.items():
        write_canvas(sheet.canvas, _new_file(folder, name))
    replaced = stand_ins(machine)
    if replaced:
        sheets = draw_sheets(DrawingSet(machine, bom, replaced))
    pages = [(sheet.title, sheet.canvas) for sheet in sheets.values()]
    write_pdf(pages, machine.title.name, folder / "drawings.pdf")


def draw_sheets(drawings: DrawingSet) -> dict[str, Sheet]:
    """Every sheet in its order, by the name of its file."""
    assembly = drawings.machine.assembly
    sheets = {}
    for number, sheet in enumerate(section_sheets(drawings), 1):
        sheets[f"drawings/assembly.joints-{number}.dxf"] = sheet
    if drawings.is_pair:
        sheets["drawings/assembly.pair.dxf"] = pair_sheet(drawings)
    for number, item in enumerate(filter(_is_drilled_by_user, assembly.items), 1):
        sheets[f"drawings/assembly.template-{number}.dxf"] = template_sheet(drawings, item)
    sheet_numbers = {}
    for item in assembly.items:
        if item.made:
            draw = plate_sheet if isinstance(item.shape, Plate) else turned_sheet
            name = item_files(item, drawings.machine.plan.sizes.units)["drawing"]
            sheets[name] = draw(drawings, item)
            sheet_numbers[item.number] = 1 + len(sheets)  # the assembly's own comes first
    sheets = {"drawings/assembly.dxf": assembly_sheet(drawings, sheet_numbers)} | sheets
    for number, sheet in enumerate(sheets.values(), 1):
        sheet.sign(number, len(sheets))
    return sheets


def _is_drilled_by_user(item: Item) -> bool:
    shape = item.shape
    has_openings = isinstance(shape, Plate) and bool(shape.holes or shape.slots)
    return item.role is Role.REFERENCE and has_openings


def _write_laser_files(machine: Machine, folder: Path) -> None:
    units = machine.plan.sizes.units
    for item in machine.assembly.items:
        files = item_files(item, units)
        for key, write in (("cut", write_cut), ("engraving", write_engraving)):
            if key in files and isinstance(item.shape, Plate):
                write(item.shape, units, _new_file(folder, files[key]))


def _new_file(folder: Path, name: str) -> Path:
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    return path
