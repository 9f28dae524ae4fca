"""Solids, and STEP files of them: AP214 in mm. Each item is made once, however many parts use it."""

import cmath
from collections.abc import Sequence
from math import degrees, tau
from pathlib import Path

import cadquery as cq
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.Quantity import Quantity_Color, Quantity_TypeOfColor
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool

from pipeline.errors import ExportError
from pipeline.export.colours import colour
from pipeline.export.paths import item_files
from pipeline.machine.building import Machine
from pipeline.machine.catalogue import slug
from pipeline.machine.outline import Contour
from pipeline.machine.parts import Item, Part, Plate, Turned


def _point(z: complex) -> cq.Vector:
    return cq.Vector(z.real, z.imag, 0)


def _wire(contour: Contour) -> cq.Wire:
    if contour[0].turn == tau:
        return cq.Wire.makeCircle(
            abs(contour[0].start - contour[0].centre), _point(contour[0].centre), (0, 0, 1)
        )
    return cq.Wire.assembleEdges(
        cq.Edge.makeThreePointArc(_point(e.start), _point(e.middle), _point(e.end))
        if e.turn
        else cq.Edge.makeLine(_point(e.start), _point(e.end))
        for e in contour
    )


def solid(shape: Plate | Turned) -> cq.Solid:
    if isinstance(shape, Plate):
        outline, *openings = map(_wire, shape.contours())
        return cq.Solid.extrudeLinear(outline, openings, cq.Vector(0, 0, shape.thickness))
    section = cq.Wire.makePolygon(
        [(corner.real, 0, corner.imag) for corner in shape.profile], close=True
    )
    turned = cq.Solid.revolve(section, [], 360, (0, 0, 0), (0, 0, 1))
    if shape.flat is None:
        return turned
    size = shape.steps[0].diameter
    return turned.cut(
        cq.Solid.makeBox(size, 2 * size, shape.height, (shape.flat, -size, shape.steps[0].length))
    ).Solids()[0]


def location(part: Part) -> cq.Location:
    """Turning a part over about its own x axis leaves its flat facing the same way."""
    place = cq.Vector(part.origin.real, part.origin.imag, part.top if part.flipped else part.z)
    turned = cq.Location(place, (0, 0, 1), degrees(cmath.phase(part.turn)))
    return turned * cq.Location((0, 0, 0), (1, 0, 0), 180) if part.flipped else turned


def write_solids(machine: Machine, folder: Path) -> None:
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    units = machine.plan.sizes.units
    solids = [(item, solid(item.shape)) for item in machine.assembly.items]
    for item, shape in solids:
        if abs(shape.Volume() / item.shape.moments[0] - 1) > 0.02:
            raise ExportError(
                f"The CAD kernel made a faulty solid of {item.name}; change a size in [build] slightly."
            )
        if item.made:
            _write(machine, [(item, shape)], (), "", folder / item_files(item, units)["step"])
    _write(
        machine,
        solids,
        machine.assembly.parts,
        f"{slug(machine.title.name)} assembly",
        folder / "assembly.step",
    )


def _write(
    machine: Machine,
    solids: Sequence[tuple[Item, cq.Solid]],
    parts: Sequence[Part],
    title: str,
    path: Path,
) -> None:
    """The document is built here because cadquery's Assembly loses the names of repeated parts."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    shapes, colours = (
        XCAFDoc_DocumentTool.ShapeTool_s(document.Main()),
        XCAFDoc_DocumentTool.ColorTool_s(document.Main()),
    )

    def named(label: TDF_Label, name: str) -> TDF_Label:
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(name))
        return label

    products = {
        item.number: named(shapes.AddShape(shape.wrapped, False), item.name)
        for item, shape in solids
    }
    if parts:
        root = named(shapes.NewShape(), title)
        for part in parts:
            named(
                shapes.AddComponent(root, products[part.item.number], location(part).wrapped),
                part.name,
            )
        for item, _ in solids:
            rgb = (
                byte / 255
                for byte in bytes.fromhex(colour(machine.assembly.uses(item)[0], machine)[1:])
            )
            shade = Quantity_Color(*rgb, Quantity_TypeOfColor.Quantity_TOC_sRGB)
            colours.SetColor(products[item.number], shade, XCAFDoc_ColorType.XCAFDoc_ColorSurf)
        shapes.UpdateAssemblies()
    writer = STEPCAFControl_Writer()
    Interface_Static.SetCVal_s("write.step.schema", "AP214IS")
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
    written = (
        writer.Transfer(document)
        and writer.Write(str(path)) == IFSelect_ReturnStatus.IFSelect_RetDone
    )
    # The kernel can report success on a full disk, so look for the file's last line too.
    if not (written and path.read_bytes().rstrip().endswith(b"END-ISO-10303-21;")):
        raise ExportError(f"{path.name} could not be written; check that the disk has room.")
