"""The specs in configs/ build, each kind gives the whole package, and its drawings are true."""

import re
import tomllib

import cadquery as cq
import ezdxf
import numpy as np
import pytest
from ezdxf import bbox
from machines import CONFIGS, DRAG_LINK, config, export, finding, stored, task
from pypdf import PdfReader
from shared_builds import built, exported
from sheets import bom, illegible, lines_of, pdf_pages, printed_figure, words

# Their searches are long, and other examples and the searches' own tests cover their kinds.
SLOW = {"capping-head", "hatch-hinge", "shaper-ram", "weir-flow-meter"}
EXAMPLES = sorted({path.stem for path in CONFIGS.glob("*.toml")} - SLOW)
KINDS = {
    "a hand lever with stops": "function-generator",
    "a slider, in inches": "piston-pump",
    "eight links": "jansen-leg",
    "a driver dyad": "motorised-damper",
    "a pair with bodies": "chest-lid",
    "an actuator and forks": "loader-bucket",
    "a bent link": "gooseneck-hinge",
    "a slot in the lid": "toggle-clamp",
}
ODD_NAMES = ["=1+1 50%%d ^J {\\P}", "../../é<b>'\"", "Шатун"]


def folder_of(name):
    return exported(config(name))


def renamed_drag_link(names, title):
    links = dict(zip(["ground", *names], DRAG_LINK["task"]["links"].values(), strict=True))
    joints = DRAG_LINK["task"]["joints"]
    return task("linkage", {"name": title}, joints=joints, links=links, input=names[0])


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_builds(name):
    design = built(tomllib.loads((CONFIGS / f"{name}.toml").read_text(encoding="utf-8")))
    assert design.ok, design.findings


@pytest.mark.parametrize("name", KINDS.values(), ids=KINDS)
def test_the_whole_package(name):
    folder = folder_of(name)
    design = stored(folder)
    assert (design["status"], design["stage"]) == ("ok", "export")
    expected = {"report.html", "sketch.dxf", "assembly.step", "bom.csv", "drawings.pdf"}
    for part in design["parts"]:
        expected |= {part[key] for key in ("step", "drawing", "cut") if key in part}
    assert expected < set(design["files"])
    pages = PdfReader(folder / "drawings.pdf").pages
    assert len(pages) == len(list(folder.glob("drawings/*.dxf")))
    for path in ("sketch.dxf", "drawings/assembly.dxf", "drawings/assembly.joints-1.dxf"):
        assert illegible(ezdxf.readfile(folder / path)) == [], path


def true_sizes(solid):
    """Every radius and diameter of a solid, and every distance between two of its features."""
    circles = [edge for edge in solid.Edges() if edge.geomType() == "CIRCLE"]
    centres = np.array([complex(*edge.arcCenter().toTuple()[:2]) for edge in circles])
    radii = np.array([edge.radius() for edge in circles])
    box = solid.BoundingBox()
    x, y, z = np.array([vertex.toTuple() for vertex in solid.Vertices()]).T
    along_x = np.r_[centres.real, x, box.xmin, box.xmax, radii, -radii]
    along_y = np.r_[centres.imag, y, box.ymin, box.ymax]
    distances = [np.abs(row[:, None] - row).ravel() for row in (along_x, along_y, z, centres)]
    return np.concatenate([radii, 2 * radii, *distances])


@pytest.mark.parametrize("name", ["function-generator", "piston-pump", "jansen-leg"])
def test_printed_dimensions_are_the_solids(name):
    folder = folder_of(name)
    design = stored(folder)
    mechanism = design["mechanism"]
    mm, rounding = (25.4, 0.00051) if design["spec_units"] == "in" else (1, 0.0051)
    for part in {part["item"]: part for part in design["parts"] if "step" in part}.values():
        document = ezdxf.readfile(folder / part["drawing"])
        assert not document.audit().has_errors
        assert illegible(document) == [], part["name"]
        true = true_sizes(cq.importers.importStep(str(folder / part["step"])).val()) / mm
        printed = []
        for dimension in document.modelspace().query("DIMENSION"):
            text = printed_figure(dimension)
            figure = float(re.search(r"\d+\.\d\d+", text)[0])
            assert figure == pytest.approx(dimension.get_measurement(), abs=rounding), text
            assert np.abs(true - figure).min() < rounding, (part["name"], text)
            printed.append(figure)
        if part["role"] == "link":
            first, second = (mechanism["joints"][j] for j in mechanism["links"][part["link"]][:2])
            length = np.linalg.norm(np.subtract(first, second)) / mm
            assert np.abs(np.array(printed) - length).min() < 6e-4


def test_a_drawing_says_all_that_a_shop_needs():
    drawings = folder_of("function-generator") / "drawings"
    link = words(drawings / "coupler.dxf")
    for needed in ("281.023 ±0.05", "H7 (", "ream", "Aluminium", "ISO 2768-m", "Deburr"):
        assert needed in link
    for needed in ("THICKNESS", "QUANTITY", "Third angle", "REVISION", "SCALE"):
        assert needed in link
    shaft = words(drawings / "drive-shaft.dxf")
    for needed in ("g6 (", "DIN 471", "A-A"):
        assert needed in shaft
    assembly = words(drawings / "assembly.dxf")
    for needed in ("ORDER OF ASSEMBLY", "B lies to the right", "90.00°", "retaining compound"):
        assert needed in assembly
    assert "then ream" not in words(folder_of("motorised-damper") / "drawings/coupler.dxf")


def test_sheets_are_numbered_and_the_parts_list_points_to_them():
    folder = folder_of("jansen-leg")
    pages = pdf_pages(folder)
    for number, page in enumerate(pages, 1):
        assert f"\n{number} of {len(pages)}\n" in page
    cells = lines_of(folder / "drawings/assembly.dxf")
    listed = cells[cells.index("thigh") + 3]
    assert "cut/thigh_mm.dxf" in pages[int(listed) - 1]


def test_inch_sheets_have_an_inch_shops_figures():
    for page in pdf_pages(folder_of("piston-pump")):
        assert ".XXX ±0.005" in page
        assert not re.search(r"ISO 2768|\bmm\b|\bkg\b|Ra 0\.8|0\.187\b|H7|g6", page)
        for tolerance in re.findall(r"±(0\.\d{3,})", page):
            assert round(float(tolerance) * 10_000) % 5 == 0


@pytest.mark.parametrize(("name", "places"), [("function-generator", 2), ("piston-pump", 3)])
def test_a_program_that_redraws_dimensions_from_the_header_prints_the_same(name, places):
    for path in ("sketch.dxf", "drawings/coupler.dxf", "drawings/drive-shaft.dxf"):
        document = ezdxf.readfile(folder_of(name) / path)
        header = document.header
        assert (chr(header["$DIMDSEP"]), header["$DIMDEC"], header["$DIMZIN"]) == (".", places, 0)
        for dimension in document.modelspace().query("DIMENSION"):
            drawn = dimension.get_geometry_block().query("MTEXT")[0]
            assert header["$DIMTXT"] * header["$DIMSCALE"] == pytest.approx(drawn.dxf.char_height)
            measured = f"{dimension.get_measurement():.{places}f}"
            assert dimension.dxf.text.replace("<>", measured) == drawn.plain_text()


def test_allocated_tolerances_are_printed():
    folder = folder_of("log-scale")
    coupler = next(row for row in stored(folder)["tolerances"] if row["name"] == "coupler A-B")
    assert coupler["tolerance"] != 0.05
    expected = f"{coupler['nominal']:.3f} ±{coupler['tolerance']:.3f}".removesuffix("0")
    assert expected in words(folder / "drawings/coupler.dxf")


def test_the_sketch_has_a_layer_for_each_position_and_opens_on_the_drawing():
    folder = folder_of("throttle-linkage")
    document = ezdxf.readfile(folder / "sketch.dxf")
    design = stored(folder)
    space = document.modelspace()
    for number, position in enumerate(design["positions"], 1):
        circles = space.query(f'CIRCLE[layer=="POSITION_{number}"]')
        drawn = np.array([circle.dxf.center.vec2 for circle in circles])
        assert drawn == pytest.approx(np.array(list(position["joints"].values())), abs=1e-9)
    measured = [dimension.get_measurement() for dimension in space.query("DIMENSION")]
    for value in (*design["lengths"].values(), 45, 40, 35, 30, 25):
        assert pytest.approx(value) in measured
    assert len(space.query('LINE[layer=="CONSTRUCTION"]')) == 4
    assert len(space.query('CIRCLE[layer=="CONSTRUCTION"]')) == 2
    extents = bbox.extents(space)
    view = document.viewports.get("*Active")[0].dxf
    assert extents.inside((*view.center.vec2, 0))
    assert extents.size.y < view.height < 2 * extents.size.magnitude


def test_the_bom_counts_every_part_and_weighs_it():
    folder = folder_of("piston-pump")
    rows = bom(folder)
    consumables = {row["name"] for row in rows if not row["mass each (g)"]}
    assert consumables == {"retaining compound", "threadlocker", "oil", "grease"}
    solids = sum(int(row["quantity"]) for row in rows if row["name"] not in consumables)
    assert solids == len(stored(folder)["parts"])
    assert not any(" mm" in row["stock size or designation"] for row in rows)
    coupler = next(row for row in rows if row["name"] == "coupler")
    volume = cq.importers.importStep(str(folder / coupler["file"])).val().Volume()
    assert float(coupler["mass each (g)"]) == pytest.approx(volume * 2.7e-3, rel=1e-3)


def test_identical_links_share_their_files(tmp_path):
    joints = {"O2": [0, 0], "A": [0, 30], "B": [76, 78.5], "O4": [110, -5]}  # AB equals O4 B
    folder = export({"task": DRAG_LINK["task"] | {"joints": joints}}, tmp_path)
    cuts = {part["name"]: part.get("cut") for part in stored(folder)["parts"]}
    assert cuts["coupler"] == cuts["output"] != cuts["input"]


def test_users_text_stays_text(tmp_path):
    folder = export(renamed_drag_link(ODD_NAMES, ODD_NAMES[0]), tmp_path / "out")
    design = stored(folder)
    written = {path.parent for path in tmp_path.rglob("*") if path.is_file()}
    assert written == {folder, folder / "parts", folder / "cut", folder / "drawings"}
    for name in ODD_NAMES:
        part = next(part for part in design["parts"] if part["link"] == name)
        assert name in lines_of(folder / part["drawing"])
        assert f"'{part['name']}'" in (folder / "assembly.step").read_text(encoding="ascii")
    assert "Шатун" in pdf_pages(folder)[0]
    assert "'=1+1" in (folder / "bom.csv").read_text(encoding="utf-8-sig")
    assert "<b>'" not in (folder / "report.html").read_text(encoding="utf-8")


def test_a_name_that_the_pdf_cannot_print_gets_a_stand_in_and_a_warning(tmp_path):
    names = ["曲柄", "ذراع التوصيل", "link 1"]
    folder = export(renamed_drag_link(names, "连杆机构"), tmp_path)
    warning = finding(stored(folder), "unprintable-name")
    assert warning["severity"] == "warning"
    assert '"曲柄" as "link 2", "ذراع التوصيل" as "link 3"' in warning["message"]
    text = "".join(pdf_pages(folder))
    assert all(stand_in in text for stand_in in ("linkage 1", "link 2", "link 3"))
    assert text.encode("cp1252")
    assert "■" not in text
    assert all(name in words(folder / "drawings/assembly.dxf") for name in names)
    assert set(names) < {row["name"] for row in bom(folder)}
