"""STEP files, AP214 in mm: each made part alone, and the assembly with a group for each link."""

from collections.abc import Mapping
from io import BytesIO
from pathlib import Path

import cadquery as cq
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from pipeline.errors import ExportError
from pipeline.export.cad import step_text
from pipeline.export.cad.groups import assembly_name, groups_of
from pipeline.export.cad.solids import checked_solid, placement
from pipeline.export.colours import part_colour
from pipeline.export.paths import item_files
from pipeline.machine.building import Machine


def write_solids(machine: Machine, folder: Path) -> None:
    """parts/*.step and assembly.step. Each item's solid is made once, however many parts use it."""
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    (folder / "parts").mkdir(exist_ok=True)
    solids = {}
    for item in machine.assembly.items:
        solids[item.number] = checked_solid(item)
        if item.made:
            document = _Document(item.name)
            document.add_product(item.name, solids[item.number])
            path = folder / item_files(item, machine.plan.sizes.units)["step"]
            path.write_bytes(document.step(colours={}))
    (folder / "assembly.step").write_bytes(_assembly(machine, solids))


def _assembly(machine: Machine, solids: Mapping[int, cq.Solid]) -> bytes:
    document = _Document(assembly_name(machine))
    root = document.add_assembly(document.title)
    products = {}
    colours = {}
    for item in machine.assembly.items:
        products[item.number] = document.add_product(item.name, solids[item.number])
        colours[item.name] = part_colour(machine.assembly.uses(item)[0], machine.plan.mechanism)
    for group in groups_of(machine):
        link = document.add_assembly(group.name)
        for part in group.parts:
            document.add_instance(link, part.name, products[part.item.number], placement(part))
        document.add_instance(root, group.name, link, TopLoc_Location())
    return document.step(colours)


class _Document:
    """The kernel's own assembly, because cadquery's loses the names of repeated parts."""

    def __init__(self, title: str) -> None:
        self.title = title
        self._document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
        self._shapes = XCAFDoc_DocumentTool.ShapeTool_s(self._document.Main())

    def add_product(self, name: str, solid: cq.Solid) -> TDF_Label:
        return _named(self._shapes.AddShape(solid.wrapped, False), name)

    def add_assembly(self, name: str) -> TDF_Label:
        return _named(self._shapes.NewShape(), name)

    def add_instance(
        self, parent: TDF_Label, name: str, of: TDF_Label, at: TopLoc_Location
    ) -> None:
        _named(self._shapes.AddComponent(parent, of, at), name)

    def step(self, colours: Mapping[str, str]) -> bytes:
        """The file, with the `colours` of the products that are named there."""
        self._shapes.UpdateAssemblies()
        writer = STEPCAFControl_Writer()
        Interface_Static.SetCVal_s("write.step.schema", "AP214IS")
        Interface_Static.SetCVal_s("write.step.unit", "MM")
        Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
        stream = BytesIO()  # the kernel's own writing can report success on a full disk
        done = IFSelect_ReturnStatus.IFSelect_RetDone
        if not writer.Transfer(self._document) or writer.WriteStream(stream) != done:
            raise ExportError(
                f"The CAD kernel could not write {self.title} as STEP;"
                " change a size in [build] slightly."
            )
        return step_text.finished(stream.getvalue().decode(), self.title, colours).encode()


def _named(label: TDF_Label, name: str) -> TDF_Label:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(name))
    return label
