"""What struts, slides, frames, pairs, motors and scales put on the sheets and in the BOM."""

import re
from math import hypot

import ezdxf
import kinds
import numpy as np
import pytest
from machines import config, outcome, task
from pypdf import PdfReader
from shared_builds import built
from sheets import bom, illegible, lines_of, words

from pipeline.export.drawing.files import write_shop_papers, write_sketch
from pipeline.machine.parts import Role

HINGE = {
    "joints": {"H": [0, 0], "T": [300, 0]},
    "links": {"ground": ["H"], "flap": ["H", "T"]},
    "input": "flap",
    "tracer": "T",
    "sweep": [0, 60],
}
SLOTTED_LEVER = {
    "joints": {"O": [0, 0], "A": [40, 0], "Q": [0, -100], "T": [80, 100]},
    "links": {"ground": ["O", "Q"], "crank": ["O", "A"], "shoe": ["A"], "lever": ["Q", "T"]},
    "sliders": {"shoe": float(np.degrees(np.arctan2(100, 40)))},
    "guides": {"shoe": "lever"},
    "input": "crank",
    "output": "lever",
}


def papers(tables, folder):
    """Writes them, checks that every sheet can be read, and returns the machine."""
    design = built(tables)
    assert design.ok, design.findings
    write_sketch(design, folder)
    write_shop_papers(design, folder)
    for path in (folder / "sketch.dxf", *folder.glob("drawings/assembly*.dxf")):
        assert illegible(ezdxf.readfile(path)) == [], path.name
    return design.machine


def line_for(name, folder):
    (row,) = (row for row in bom(folder) if name in row["name"])
    return row


def test_an_actuators_line_says_what_to_order(tmp_path):
    tables = {
        "actuator": {"eyes": [[0, -200], [150, 0]]},
        "load": {"force": [0, -100], "gravity": False},
    }
    papers(task("linkage", tables, **HINGE), tmp_path)
    row = line_for("actuator", tmp_path)
    designation = row["stock size or designation"]
    assert row["quantity"] == "1"
    assert "250 mm between eyes when closed" in designation
    longest = hypot(150 * np.cos(np.pi / 3), 200 + 150 * np.sin(np.pi / 3))
    # The load's arm is 300 cos θ, and the actuator's is 150 * 200 cos θ over its length.
    push = float(re.search(r"must push ([\d.]+) N", designation)[1])
    assert push == pytest.approx(100 * 300 * longest / (150 * 200), rel=1e-3)
    assert f"250 mm to {longest:.5g} mm" in words(tmp_path / "drawings/assembly.dxf")
    assert "actuator" in lines_of(tmp_path / "sketch.dxf")


def test_a_slot_in_a_link_and_its_block_are_cut_with_the_stock_that_their_sheets_say(tmp_path):
    machine = papers(task("linkage", **SLOTTED_LEVER), tmp_path)
    (slide,) = machine.assembly.slides
    (slot,) = slide.guide.item.shape.slots

    def cut_widths(name):
        space = ezdxf.readfile(tmp_path / f"cut/{name}_mm.dxf").modelspace()
        return [np.ptp([y for _, y in line.vertices()]) for line in space.query("LWPOLYLINE")]

    assert "Cut 0.25 under on each side" in words(tmp_path / "drawings/lever.dxf")
    assert cut_widths("lever")[1] == pytest.approx(slot.width - 0.5)
    assert "leaves 0.25 all round" in words(tmp_path / "drawings/shoe.dxf")
    assert cut_widths("shoe")[0] == pytest.approx(machine.plan.sizes.width + 0.5)
    assert "into its slot in lever" in words(tmp_path / "drawings/assembly.dxf")


def test_a_pair_on_the_users_frame_gets_a_full_size_template_and_two_of_everything(tmp_path):
    machine = papers(kinds.PAIRED_LID, tmp_path)
    rows = bom(tmp_path)
    assert not {"frame", "lid"} & {row["name"] for row in rows}
    assert line_for("coupler", tmp_path)["quantity"] == "2"
    assert not [*tmp_path.glob("*/frame*"), *tmp_path.glob("*/lid*")]
    assert "your lid" in lines_of(tmp_path / "drawings/assembly.dxf")
    assert "lid" in lines_of(tmp_path / "sketch.dxf")
    assert "500.00 between the frames" in words(tmp_path / "drawings/assembly.pair.dxf")

    mechanism = machine.plan.mechanism
    ground = mechanism.distance(*mechanism.fixed_pivots)
    assert f"{ground:.3f} ±" in words(tmp_path / "drawings/assembly.template-1.dxf")
    template = words(tmp_path / "drawings/assembly.template-1.dxf")
    datum = mechanism.joints[re.search(r"centre of hole (\w+)", template)[1]]
    assert f"at ({datum.real:.2f}, {datum.imag:.2f}), with the same axes" in template
    pages = PdfReader(tmp_path / "drawings.pdf").pages
    (page,) = (page for page in pages if "Drilling template" in page.extract_text())
    number = r"([\d.]+) ([\d.]+)"
    strokes = re.findall(rf"{number} m {number} l S", page.get_contents().get_data().decode())
    lengths = [hypot(x2 - x1, y2 - y1) for x1, y1, x2, y2 in np.array(strokes, float)]
    assert pytest.approx(ground, abs=0.002) in lengths  # in mm of paper


def test_scales_are_engraved_from_a_file_that_lies_on_the_cut_file(tmp_path):
    tables = config("log-scale")
    tables["build"] = tables.get("build", {}) | {"scales": True}
    papers(tables, tmp_path)
    cut = ezdxf.readfile(tmp_path / "cut/base_mm.dxf").modelspace()
    marks = ezdxf.readfile(tmp_path / "engraving/base_mm.dxf").modelspace()
    assert {entity.dxftype() for entity in cut} == {"LWPOLYLINE", "CIRCLE"}
    assert {entity.dxftype() for entity in marks} == {"LINE", "TEXT"}
    holes = [complex(*circle.dxf.center.vec2) for circle in cut.query("CIRCLE")]
    for tick in marks.query("LINE"):
        start = complex(*tick.dxf.start.vec2)
        way = complex(*tick.dxf.end.vec2) - start
        assert min(abs(((hole - start) / way).imag) for hole in holes) < 1e-6  # it aims at a pivot


def test_a_bent_link_lists_its_corners_and_a_motor_is_one_line(tmp_path):
    tables = config("jansen-leg", build={"bent": True}, drive={"motor": "nema17", "rpm": 30})
    machine = papers(tables, tmp_path)
    (motor,) = (row for row in bom(tmp_path) if row["name"] == "motor")
    assert "at 30 rpm" in motor["stock size or designation"]
    assert "motor flange" not in {row["name"] for row in bom(tmp_path)}
    links = [item for item in machine.assembly.items if item.role is Role.LINK]
    bent = next(item for item in links if len(item.shape.outline.pieces) > 1)
    cells = lines_of(tmp_path / f"drawings/{bent.name}.dxf")
    row = cells.index("E1")
    corner = complex(float(cells[row + 1]), float(cells[row + 2]))
    inside_both = [abs(piece.distance(corner)) < 0.01 for piece in bent.shape.outline.pieces]
    assert sum(inside_both) == 2


def test_the_sketch_measures_a_paths_stray(tmp_path):
    tables = task("path", points=[[0, 0], [40, 25], [80, 30], [120, 10]])
    design = outcome(tables, "synthesis")
    write_sketch(design, tmp_path)
    space = ezdxf.readfile(tmp_path / "sketch.dxf").modelspace()
    (stray,) = (found for found in space.query("DIMENSION") if "stray" in found.dxf.text)
    assert stray.get_measurement() == pytest.approx(design.motion_check.accuracy.stray.distance)
