"""The STEP and cut files, reopened and measured."""

from itertools import combinations

import cadquery as cq
import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf import path as dxf_path
from machines import DRAG_LINK, config, export, four_bar, outcome, stored
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from pipeline.errors import ExportError
from pipeline.export.step import location, solid, write_solids
from pipeline.kinematics.solver import solve


def assembly_solids(path):
    document, reader = (
        TDocStd_Document(TCollection_ExtendedString("XmlXCAF")),
        STEPCAFControl_Reader(),
    )
    reader.ReadFile(str(path))
    reader.Transfer(document)
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots := TDF_LabelSequence())
    XCAFDoc_ShapeTool.GetComponents_s(roots.Value(1), instances := TDF_LabelSequence())
    found = {}
    for instance in instances:
        instance.FindAttribute(TDataStd_Name.GetID_s(), name := TDataStd_Name())
        found[name.Get().ToExtString()] = cq.Shape.cast(XCAFDoc_ShapeTool.GetShape_s(instance))
    return found


def overlaps(machine, at):
    """The pairs of solids that the CAD kernel finds sharing a volume."""
    motion, solids = (
        solve(machine.plan.mechanism, at),
        {item.number: solid(item.shape) for item in machine.assembly.items},
    )
    placed = []
    for part in machine.assembly.parts:
        shift, turn = motion.shift[part.link][0], np.degrees(np.angle(motion.spin[part.link][0]))
        shape = solids[part.item.number].moved(
            cq.Location((shift.real, shift.imag, 0), (0, 0, 1), turn) * location(part)
        )
        box = shape.BoundingBox()
        placed.append(
            (
                part.name,
                shape,
                np.array([box.xmin, box.ymin, box.zmin]),
                np.array([box.xmax, box.ymax, box.zmax]),
            )
        )
    near = (
        (a, b)
        for a, b in combinations(placed, 2)
        if (np.minimum(a[3], b[3]) - np.maximum(a[2], b[2]) > 1e-3).all()
    )
    return [(a[0], b[0]) for a, b in near if a[1].intersect(b[1]).Volume() > 1e-3]


@pytest.mark.parametrize("seed", range(12))
def test_no_two_solids_of_a_random_four_bar_overlap(seed):
    random = np.random.default_rng(seed)
    while not (result := outcome(four_bar(*(random.uniform(-70, 70, (4, 2)) @ [1, 1j])))).ok:
        pass
    for at in random.uniform(*result.machine.assembly.stops or result.machine.assembly.travel, 3):
        assert overlaps(result.machine, at) == []


def test_the_kernel_does_see_an_overlap():
    machine = outcome(config("function-generator")).machine
    assert overlaps(machine, machine.assembly.stops[1] + 0.05) == [("stop-lever", "stop-S2")]


@pytest.fixture(
    scope="module",
    params=[config("function-generator"), config("piston-pump"), DRAG_LINK],
    ids=["stops", "inch slider", "lid"],
)
def folder(request, tmp_path_factory):
    return export(request.param, tmp_path_factory.mktemp("out"))


def test_the_assembly_holds_each_part_by_name_where_design_json_puts_it(folder):
    design, solids = stored(folder), assembly_solids(folder / "assembly.step")
    assert list(solids) == [part["name"] for part in design["parts"]]
    for part in design["parts"]:
        shape, box = solids[part["name"]], solids[part["name"]].BoundingBox()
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


def test_a_cut_file_is_its_solids_face_with_bores_at_pilot_size(folder):
    design = stored(folder)
    mm, code = (25.4, 1) if design["spec_units"] == "in" else (1, 4)
    for part in {part["item"]: part for part in design["parts"] if "cut" in part}.values():
        document = ezdxf.readfile(folder / part["cut"])
        entities = list(document.modelspace())
        assert (document.dxfversion, document.units, document.audit().has_errors) == (
            "AC1024",
            code,
            False,
        )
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
        assert outline.area == pytest.approx(
            cq.Face.makeFromWires(face.outerWire()).Area(), rel=1e-3
        )
        assert len(holes) == len(face.innerWires())
        if part["name"] == "coupler":
            assert [2 * e.dxf.radius * mm + 0.3 for e in entities[1:]] == pytest.approx(
                [w.Length() / np.pi for w in face.innerWires()]
            )


def test_a_step_file_that_cannot_be_written_is_an_error(tmp_path):
    with pytest.raises(ExportError, match="could not be written"):
        write_solids(outcome(config("power-hacksaw")).machine, tmp_path / "missing")
