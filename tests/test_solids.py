"""The STEP and cut files, reopened and measured."""

from itertools import combinations
from types import SimpleNamespace

import cadquery as cq
import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf import path as dxf_path
from machines import DRAG_LINK, config, four_bar, outcome, stored
from OCP.Quantity import Quantity_Color
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import (
    XCAFDoc_ColorTool,
    XCAFDoc_ColorType,
    XCAFDoc_DocumentTool,
    XCAFDoc_ShapeTool,
)
from shared_builds import built, exported

from pipeline.export.cad.solids import placement, solid
from pipeline.export.colours import FRAME, LINKS
from pipeline.kinematics.solver import solve
from pipeline.machine.shapes import Plate
from pipeline.machine.sizes import MILLING


def name_of(label):
    name = TDataStd_Name()
    label.FindAttribute(TDataStd_Name.GetID_s(), name)
    return name.Get().ToExtString()


def product_of(instance):
    product = TDF_Label()
    XCAFDoc_ShapeTool.GetReferredShape_s(instance, product)
    return product


def colour_of(product):
    colour = Quantity_Color()
    if not XCAFDoc_ColorTool.GetColor_s(product, XCAFDoc_ColorType.XCAFDoc_ColorSurf, colour):
        return None
    return Quantity_Color.ColorToHex_s(colour).ToCString().lower()


def instances_in(assembly):
    instances = TDF_LabelSequence()
    XCAFDoc_ShapeTool.GetComponents_s(assembly, instances)
    return list(instances)


def read_assembly(path):
    """Each solid of the assembly, by its instance's name, as the kernel's own reader finds it."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    reader = STEPCAFControl_Reader()
    reader.ReadFile(str(path))
    reader.Transfer(document)
    roots = TDF_LabelSequence()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    (root,) = roots
    found = {}
    for group in instances_in(root):
        for instance in instances_in(product_of(group)):
            found[name_of(instance)] = SimpleNamespace(
                group=name_of(group),
                product=name_of(product_of(instance)),
                colour=colour_of(product_of(instance)),
                shape=cq.Shape.cast(XCAFDoc_ShapeTool.GetShape_s(instance)),
            )
    return found


def posed_solid(part, motion):
    shift = motion.shift[part.link][0]
    turn = np.degrees(np.angle(motion.spin[part.link][0]))
    pose = cq.Location((shift.real, shift.imag, 0), (0, 0, 1), turn)
    return solid(part.item.shape).moved(pose * cq.Location(placement(part)))


def corners_of(shape):
    box = shape.BoundingBox()
    return np.array([[box.xmin, box.ymin, box.zmin], [box.xmax, box.ymax, box.zmax]])


def overlaps(machine, at):
    """The pairs of solids that the CAD kernel finds sharing a volume."""
    motion = solve(machine.plan.mechanism, at)
    solids = {part.name: posed_solid(part, motion) for part in machine.assembly.parts}
    boxes = {name: corners_of(shape) for name, shape in solids.items()}
    found = []
    for first, second in combinations(solids, 2):
        low = np.maximum(boxes[first][0], boxes[second][0])
        high = np.minimum(boxes[first][1], boxes[second][1])
        if (high - low > 1e-3).all() and solids[first].intersect(solids[second]).Volume() > 1e-3:
            found.append((first, second))
    return found


@pytest.mark.parametrize("seed", range(1, 4))
def test_no_two_solids_of_a_random_four_bar_overlap(seed):
    random = np.random.default_rng(seed)
    tries = (outcome(four_bar(*random.uniform(-70, 70, (4, 2)) @ [1, 1j])) for _ in range(200))
    result = next(found for found in tries if found.ok)
    for at in random.uniform(*result.machine.assembly.stops or result.machine.assembly.travel, 2):
        assert overlaps(result.machine, at) == []


def test_the_kernel_does_see_an_overlap():
    machine = built(config("function-generator")).machine
    assert overlaps(machine, machine.assembly.stops[1] + 0.05) == [("input", "stop-S2")]


@pytest.fixture(
    scope="module",
    params=[config("function-generator"), config("piston-pump"), DRAG_LINK],
    ids=["stops", "inch slider", "lid"],
)
def folder(request):
    return exported(request.param)


def test_the_assembly_holds_each_part_by_name_where_design_json_puts_it(folder):
    design = stored(folder)
    solids = read_assembly(folder / "assembly.step")
    assert sorted(solids) == sorted(part["name"] for part in design["parts"])
    for part in design["parts"]:
        shape = solids[part["name"]].shape
        box = shape.BoundingBox()
        assert (shape.isValid(), len(shape.Solids())) == (True, 1)
        assert [box.zmin, box.zmax] == pytest.approx(part["z"], abs=1e-5)
        if "step" in part:
            assert cq.importers.importStep(
                str(folder / part["step"])
            ).val().Volume() == pytest.approx(shape.Volume())
        if part["role"] == "link":
            centres = [
                edge.arcCenter().toTuple()[:2]
                for edge in shape.Edges()
                if edge.geomType() == "CIRCLE"
            ]
            for joint in design["mechanism"]["links"][part["link"]]:
                assert (
                    np.linalg.norm(
                        np.subtract(centres, design["mechanism"]["joints"][joint]), axis=1
                    ).min()
                    < 1e-6
                )
    text = (folder / "assembly.step").read_text()
    assert all(
        word in text for word in ("AUTOMOTIVE_DESIGN", "SI_UNIT(.MILLI.,.METRE.)", "COLOUR_RGB")
    )


def test_each_link_is_a_group_and_each_item_one_coloured_product(folder):
    parts = stored(folder)["parts"]
    solids = read_assembly(folder / "assembly.step")
    assert all(solids[part["name"]].group == f"{part['link']} link" for part in parts)
    pairs = {(part["item"], solids[part["name"]].product) for part in parts}
    items = {part["item"] for part in parts}
    assert len(pairs) == len(items) < len(parts)
    assert (folder / "assembly.step").read_text().count("MANIFOLD_SOLID_BREP") == len(items)
    assert all(found.colour for found in solids.values())
    assert (solids["base"].colour, solids["input"].colour) == (FRAME, LINKS[0])


def test_a_cut_file_is_its_solids_face_with_bores_at_pilot_size(folder):
    design = stored(folder)
    mm = 25.4 if design["spec_units"] == "in" else 1
    code = ezdxf.units.IN if design["spec_units"] == "in" else ezdxf.units.MM
    for part in {part["item"]: part for part in design["parts"] if "cut" in part}.values():
        document = ezdxf.readfile(folder / part["cut"])
        entities = list(document.modelspace())
        assert document.dxfversion == "AC1024"
        assert document.units == code
        assert not document.audit().has_errors
        assert part["cut"].endswith(f"_{design['spec_units']}.dxf")
        assert all(
            e.dxftype() == "CIRCLE" or (e.dxftype() == "LWPOLYLINE" and e.closed) for e in entities
        )
        outline, *holes = (
            shapely.Polygon([v.vec2 * mm for v in dxf_path.make_path(e).flattening(1e-4)])
            for e in entities
        )
        assert outline.bounds[:2] == pytest.approx((0, 0), abs=0.01)
        face = cq.importers.importStep(str(folder / part["step"])).faces("<Z").val()
        edge = face.outerWire()
        milled_off = MILLING * edge.Length() if part["role"] == "block" else 0.0
        assert outline.area == pytest.approx(
            cq.Face.makeFromWires(edge).Area() + milled_off, rel=1e-3
        )
        assert len(holes) == len(face.innerWires())
        if part["name"] == "coupler":
            assert [2 * e.dxf.radius * mm + 0.3 for e in entities[1:]] == pytest.approx(
                [w.Length() / np.pi for w in face.innerWires()]
            )


def test_a_plates_corners_are_rounded_alike_wherever_it_lies_in_memory():
    items = outcome(config("whitworth")).machine.assembly.items
    for plate in (item.shape for item in items if isinstance(item.shape, Plate)):
        solids = [solid(plate) for _ in range(12)]
        corners = {tuple(vertex.toTuple() for vertex in each.Vertices()) for each in solids}
        assert len(corners) == 1
