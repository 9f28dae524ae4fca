"""Every spec in configs/ gives the whole package, and its drawings say what its solids are."""

import csv
import re

import cadquery as cq
import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf import bbox
from ezdxf import path as dxf_path
from machines import CONFIGS, DRAG_LINK, config, export, stored, task
from pypdf import PdfReader

NAMES = sorted(path.stem for path in CONFIGS.glob("*.toml"))
HOSTILE = ["=1+1 50%%d ^J {\\P}", "../../é<b>'\"", "Шатун"]


def texts(document):
    """Every text, those within dimensions among them."""
    space = document.modelspace()
    inner = (
        entity
        for dimension in space.query("DIMENSION")
        for entity in dimension.get_geometry_block()
    )
    return [entity for entity in (*space, *inner) if entity.dxftype() in ("TEXT", "MTEXT")]


def words(path):
    return "\n".join(text.plain_text() for text in texts(ezdxf.readfile(path)))


def footprint(text):
    """Its box, as ezdxf lays it out."""
    level, rich = text.copy(), text.dxftype() == "MTEXT"
    level.dxf.rotation = 0
    box, anchor = (
        bbox.extents([level], fast=True),
        text.dxf.insert if rich else text.dxf.align_point,
    )
    flat = shapely.box(*box.extmin.vec2, *box.extmax.vec2)
    return shapely.affinity.rotate(flat, text.dxf.rotation, (anchor.x, anchor.y))


def collisions(path):
    found = texts(ezdxf.readfile(path))
    boxes = [footprint(text) for text in found]
    pairs = shapely.STRtree(boxes).query(boxes, "intersects").T
    return [(found[a].plain_text(), found[b].plain_text()) for a, b in pairs if a < b]


def struck_through(path):
    """The texts that a dimension's line runs through."""
    document = ezdxf.readfile(path)
    blocks = [
        dimension.get_geometry_block() for dimension in document.modelspace().query("DIMENSION")
    ]
    strokes = (
        dxf_path.make_path(e).flattening(0.01)
        for block in blocks
        for e in block.query("LINE LWPOLYLINE ARC")
    )
    lines = shapely.MultiLineString([[vertex.vec2 for vertex in stroke] for stroke in strokes])
    return [text.plain_text() for text in texts(document) if footprint(text).intersects(lines)]


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    out, made = tmp_path_factory.mktemp("out"), {}
    return lambda name: made.get(name) or made.setdefault(name, export(config(name), out, name))


@pytest.mark.parametrize("name", NAMES)
def test_the_whole_package(folders, name):
    folder = folders(name)
    design = stored(folder)
    made = [part for part in design["parts"] if "step" in part]
    assert (design["status"], design["stage"]) == ("ok", "export")
    assert {"report.html", "sketch.dxf", "assembly.step", "bom.csv", "drawings.pdf"} < set(
        design["files"]
    )
    assert {part[key] for part in made for key in ("step", "drawing")} < set(design["files"])
    pages = PdfReader(folder / "drawings.pdf").pages
    assert len(pages) == len(list(folder.glob("drawings/*.dxf")))
    assert all("ISO 2768-m" in page.extract_text() and not page.images for page in pages)
    for path in (
        folder / "sketch.dxf",
        folder / "drawings/assembly.dxf",
        folder / "drawings/base.dxf",
    ):
        assert (collisions(path), struck_through(path)) == ([], [])


@pytest.mark.parametrize("name", ["function-generator", "piston-pump", "jansen-leg"])
def test_printed_dimensions_are_the_solids(folders, name):
    folder = folders(name)
    design = stored(folder)
    mm = 25.4 if design["spec_units"] == "in" else 1
    for part in {part["item"]: part for part in design["parts"] if "step" in part}.values():
        document, shape = (
            ezdxf.readfile(folder / part["drawing"]),
            cq.importers.importStep(str(folder / part["step"])).val(),
        )
        assert not document.audit().has_errors
        assert (collisions(folder / part["drawing"]), struck_through(folder / part["drawing"])) == (
            [],
            [],
        )
        circles = [edge for edge in shape.Edges() if edge.geomType() == "CIRCLE"]
        centres = np.array([complex(*edge.arcCenter().toTuple()[:2]) for edge in circles])
        radii, box = np.array([edge.radius() for edge in circles]), shape.BoundingBox()
        points = np.array([vertex.toTuple() for vertex in shape.Vertices()])
        stations = [
            np.r_[centres.real, points[:, 0], box.xmin, box.xmax, radii, -radii],
            np.r_[centres.imag, points[:, 1], box.ymin, box.ymax],
            points[:, 2],
        ]
        true = (
            np.concatenate(
                [radii, 2 * radii, *(np.abs(s[:, None] - s).ravel() for s in (*stations, centres))]
            )
            / mm
        )
        printed = []
        for dimension in document.modelspace().query("DIMENSION"):
            text = dimension.get_geometry_block().query("MTEXT")[0].plain_text()
            printed.append(figure := float(re.search(r"\d+\.\d\d+", text)[0]))
            assert figure == pytest.approx(dimension.get_measurement(), abs=0.0051 / mm**0.7), text
            assert np.abs(true - figure).min() < 0.0051 / mm**0.7, (part["name"], text)
        if part["role"] == "link":
            first, second = (
                design["mechanism"]["joints"][j]
                for j in design["mechanism"]["links"][part["link"]][:2]
            )
            assert (
                np.abs(np.array(printed) - np.linalg.norm(np.subtract(first, second)) / mm).min()
                < 6e-4
            )


def test_a_drawing_says_all_that_a_shop_needs(folders):
    link, pin = (
        words(folders("function-generator") / "drawings" / name)
        for name in ("coupler.dxf", "drive-shaft.dxf")
    )
    for needed in (
        "281.023 ±0.05",
        "H7 (8.015 / 8.000)",
        "ream",
        "R12.00",
        "Aluminium",
        "5 mm",
        "QUANTITY",
        "Third angle",
        "REVISION",
        "1:2",
        "Deburr",
    ):
        assert needed in link
    assert all(needed in pin for needed in ("g6 (7.995 / 7.986)", "Ø7.60", "0.90 +0.14", "DIN 471"))
    assembly = words(folders("function-generator") / "drawings/assembly.dxf").replace("\n", " ")
    assert all(
        needed in assembly for needed in ("ORDER OF ASSEMBLY", "B lies to the right", "90.00°")
    )
    assert "ream" not in words(folders("motorised-damper") / "drawings/coupler.dxf")


def test_allocated_tolerances_are_printed(folders):
    allocated = next(
        t["tolerance"]
        for t in stored(folders("log-scale"))["tolerances"]
        if t["name"] == "coupler A-B"
    )
    assert allocated != 0.05
    assert f"50.000 ±{allocated:.3f}".removesuffix("0") in words(
        folders("log-scale") / "drawings/coupler.dxf"
    )


def test_the_sketch_has_a_layer_for_each_position_and_opens_on_the_drawing(folders):
    document, design = (
        ezdxf.readfile(folders("throttle-linkage") / "sketch.dxf"),
        stored(folders("throttle-linkage")),
    )
    space = document.modelspace()
    for number, position in enumerate(design["positions"], 1):
        drawn = [
            circle.dxf.center.vec2 for circle in space.query(f'CIRCLE[layer=="POSITION_{number}"]')
        ]
        assert np.array(drawn) == pytest.approx(
            np.array(list(position["joints"].values())), abs=1e-9
        )
    measured = [dimension.get_measurement() for dimension in space.query("DIMENSION")]
    assert all(
        pytest.approx(value) in measured
        for value in (*design["lengths"].values(), 45, 40, 35, 30, 25)
    )
    assert (
        len(space.query('LINE[layer=="CONSTRUCTION"]')),
        len(space.query('CIRCLE[layer=="CONSTRUCTION"]')),
    ) == (
        4,
        2,
    )
    extents, view = bbox.extents(space), document.viewports.get("*Active")[0].dxf
    assert extents.inside((*view.center.vec2, 0))
    assert extents.size.y < view.height < 2 * extents.size.magnitude


def test_the_bom_counts_every_part_and_weighs_it(folders):
    folder = folders("piston-pump")
    with (folder / "bom.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert sum(int(row["quantity"]) for row in rows) == len(stored(folder)["parts"])
    assert not any(" mm" in row["stock size or designation"] for row in rows)
    coupler = next(row for row in rows if row["name"] == "coupler")
    volume = cq.importers.importStep(str(folder / coupler["file"])).val().Volume()
    assert float(coupler["mass each (g)"]) == pytest.approx(volume * 2.7e-3, rel=1e-3)


def test_identical_links_share_their_files(tmp_path):
    joints = {
        "O2": [0, 0],
        "A": [0, 30],
        "B": [76, 78.5],
        "O4": [110, -5],
    }  # B is as far from A as from O4
    parts = {
        part["name"]: part
        for part in stored(export({"task": DRAG_LINK["task"] | {"joints": joints}}, tmp_path))[
            "parts"
        ]
    }
    assert parts["coupler"]["cut"] == parts["output"]["cut"] != parts["input"]["cut"]


def test_users_text_stays_text(tmp_path):
    links = dict(zip(["ground", *HOSTILE], DRAG_LINK["task"]["links"].values(), strict=True))
    tables = task(
        "linkage",
        {"name": HOSTILE[0]},
        joints=DRAG_LINK["task"]["joints"],
        links=links,
        input=HOSTILE[0],
    )
    folder = export(tables, tmp_path / "out")
    design = stored(folder)
    assert {path.parent for path in tmp_path.rglob("*") if path.is_file()} == {
        folder,
        *(folder / k for k in ("parts", "cut", "drawings")),
    }
    for name in HOSTILE:
        part = next(part for part in design["parts"] if part["link"] == name)
        assert name in words(folder / part["drawing"]).splitlines()
        assert f"'{part['name']}'" in (folder / "assembly.step").read_text(encoding="ascii")
    assert "Шатун" in PdfReader(folder / "drawings.pdf").pages[0].extract_text()
    assert "'=1+1" in (folder / "bom.csv").read_text(encoding="utf-8-sig")
    assert "<b>'" not in (folder / "report.html").read_text(encoding="utf-8")
