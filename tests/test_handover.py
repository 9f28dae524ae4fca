"""assembly.glb, joints.csv and motion.csv, read back; and that a rerun changes no byte."""

import csv
import io
import json
import os
import shutil
import struct
import subprocess
import sys
from collections import Counter
from itertools import pairwise

import ezdxf
import kinds
import numpy as np
import pytest
from ezdxf.tools.juliandate import calendardate
from machines import ROOT, config, export, outcome, stored, task
from pypdf import PdfReader
from scipy.spatial.transform import Rotation
from shared_builds import built, exported

from pipeline.errors import ExportError
from pipeline.export.cad.glb import glb_bytes
from pipeline.export.cad.meshes import mesh_of
from pipeline.export.cad.solids import solid
from pipeline.export.dates import file_date
from pipeline.export.joints_file import joints_csv
from pipeline.export.motion_file import motion_csv
from pipeline.export.sweep import sweep_of
from pipeline.kinematics.solver import solve
from pipeline.machine.shapes import StrutEnd

SPECS = {
    "pump": config("piston-pump"),
    "lever": kinds.SLOTTED_LEVER,
    "yoke": kinds.SCOTCH_YOKE,
    "hatch": kinds.ACTUATED_HATCH,
    "lid": kinds.SPRUNG_LID,
    "pair": kinds.PAIRED_LID,
}


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def columns_of(name):
    rows = rows_of(motion_csv(sweep_of(built(SPECS[name]))))
    return {key: np.array([float(row[key] or "nan") for row in rows]) for key in rows[0]}


class Glb:
    def __init__(self, content):
        magic, version, length, json_length = struct.unpack_from("<4sIII", content)
        assert (magic, version, length) == (b"glTF", 2, len(content))
        self.document = json.loads(content[20 : 20 + json_length])
        self.data = content[28 + json_length :]

    def values(self, index):
        accessor = self.document["accessors"][index]
        view = self.document["bufferViews"][accessor["bufferView"]]
        kind = {5126: "<f4", 5125: "<u4", 5123: "<u2"}[accessor["componentType"]]
        chunk = self.data[view["byteOffset"] : view["byteOffset"] + view["byteLength"]]
        return np.frombuffer(chunk, kind).reshape(accessor["count"], -1).astype(float)

    def corners(self, keyframe):
        """Each part's corners in mm, by its name."""
        nodes = [dict(node) for node in self.document["nodes"]]
        (animation,) = self.document["animations"]
        for channel in animation["channels"]:
            track = self.values(animation["samplers"][channel["sampler"]]["output"])
            nodes[channel["target"]["node"]][channel["target"]["path"]] = track[keyframe]
        found = {}
        for link in (nodes[index] for index in nodes[-1]["children"]):
            for part in (nodes[index] for index in link["children"]):
                (primitive,) = self.document["meshes"][part["mesh"]]["primitives"]
                points = self.values(primitive["attributes"]["POSITION"])
                for node in (part, link):
                    turn = Rotation.from_quat(node.get("rotation", [0, 0, 0, 1]))
                    points = turn.apply(points) + node["translation"]
                found[part["name"]] = 1000 * points
        return found


@pytest.mark.parametrize("name", ["pump", "hatch", "pair"])
def test_each_mesh_is_closed_and_fills_the_kernels_solid(name):
    for item in built(SPECS[name]).machine.assembly.items:
        mesh = mesh_of(item.shape)
        sides = Counter((t[k - 1], t[k]) for t in mesh.triangles.tolist() for k in range(3))
        assert all(sides[end, start] == count for (start, end), count in sides.items()), item.name
        volume = np.linalg.det(mesh.corners[mesh.triangles]).sum() / 6
        overlap = 0.05 if isinstance(item.shape, StrutEnd) else 0.0  # of its eye and its shank
        assert volume == pytest.approx(solid(item.shape).Volume(), rel=0.01 + overlap), item.name


@pytest.mark.parametrize("name", ["lever", "hatch", "pair"])
def test_the_glb_moves_each_part_as_its_link_moves(name):
    machine = built(SPECS[name]).machine
    mechanism = machine.plan.mechanism
    start, end = mechanism.sweep
    motion = solve(mechanism, start + (end - start) * 0.75)
    shown = Glb(glb_bytes(machine)).corners(keyframe=180)
    assert set(shown) == {part.name for part in machine.assembly.parts}
    for part in machine.assembly.parts:
        own = mesh_of(part.item.shape).corners
        wanted = [motion.place(part.link, part.place(complex(x, y)))[0] for x, y, _ in own[::25]]
        corners = shown[part.name]
        assert corners[::25, :2] @ [1, 1j] == pytest.approx(np.array(wanted), abs=0.01)
        heights = [corners[:, 2].min(), corners[:, 2].max()]
        assert heights == pytest.approx([part.z, part.top], abs=0.01)


VALIDATE = """
const content = new Uint8Array(require("fs").readFileSync(process.argv[1]));
require("gltf-validator").validateBytes(content).then((report) => {
  console.log(JSON.stringify(report.issues.messages));
});
"""


@pytest.mark.parametrize("name", ["pump", "hatch", "pair"])
def test_the_glb_passes_khronos_validator(name, tmp_path):
    path = tmp_path / "assembly.glb"
    path.write_bytes(glb_bytes(built(SPECS[name]).machine))
    if not shutil.which("node"):
        pytest.skip("no node on PATH")
    run = subprocess.run(["node", "-e", VALIDATE, path], capture_output=True, text=True)
    if "MODULE_NOT_FOUND" in run.stderr:
        pytest.skip("npm's gltf-validator is not on NODE_PATH")
    assert json.loads(run.stdout) == []


def test_the_joints_of_a_slotted_lever():
    """The lever swings by asin(40 / 100) each way, and the block runs from 140 to 60 along it."""
    rows = {row["joint"]: row for row in rows_of(joints_csv(built(SPECS["lever"]).machine))}
    assert list(rows) == ["O", "Q", "A", "block"]
    assert (rows["O"]["kind"], rows["O"]["least"], rows["O"]["y (mm)"]) == ("revolute", "", "100.0")
    assert float(rows["Q"]["most"]) == pytest.approx(np.degrees(np.arcsin(0.4)), abs=1e-3)
    slide = rows["block"]
    assert [slide[key] for key in ("kind", "first link", "first group", "unit")] == [
        "slider",
        "lever",
        "lever link",
        "mm",
    ]
    assert [float(slide[key]) for key in ("direction (deg)", "least", "most")] == [90, -80, 0]


def test_a_scotch_yoke_moves_harmonically():
    columns = columns_of("yoke")
    angle = np.radians(columns["input (deg)"])
    assert columns["yoke travel (mm)"] == pytest.approx(30 * np.cos(angle) - 30, abs=1e-6)
    assert columns["yoke velocity (mm/rad)"] == pytest.approx(-30 * np.sin(angle), abs=1e-6)
    assert columns["yoke acceleration (mm/rad²)"] == pytest.approx(-30 * np.cos(angle), abs=1e-6)
    assert columns["block travel (mm)"] == pytest.approx(30 * np.sin(angle), abs=1e-6)
    assert columns["input torque (N m)"] == pytest.approx(1.5 * abs(np.sin(angle)), abs=1e-6)
    assert columns["A pin force (N)"][90] == pytest.approx(50)
    assert columns["mechanical advantage (N per N m)"][90] == pytest.approx(50 / 1.5)
    assert np.isnan(columns["mechanical advantage (N per N m)"][0])


@pytest.mark.parametrize(
    ("name", "chain"),
    [
        ("lever", ["block travel (mm)", "block velocity (mm/s)", "block acceleration (mm/s²)"]),
        ("lever", ["T x (mm)", "T x velocity (mm/s)", "T x acceleration (mm/s²)"]),
        ("lever", ["lever angular velocity (rad/s)", "lever angular acceleration (rad/s²)"]),
        ("pump", ["B x (in)", "B x velocity (in/s)", "B x acceleration (in/s²)"]),
    ],
)
def test_each_rate_is_the_slope_of_the_column_before_it(name, chain):
    columns = columns_of(name)
    for value, rate in pairwise(chain):
        slope = np.gradient(columns[value], columns["time (s)"])
        assert slope[1:-1] == pytest.approx(columns[rate][1:-1], abs=2e-3 * abs(slope).max())


def test_the_forces_of_an_actuator_and_of_a_hand():
    hatch = columns_of("hatch")
    assert hatch["actuator length (mm)"][[0, -1]] == pytest.approx([500, 697.39], abs=0.01)
    assert hatch["actuator force (N)"][[0, -1]] == pytest.approx([468.75, 653.80], abs=0.01)
    assert abs(columns_of("lid")["hand force (N)"][[0, -1]]) == pytest.approx([9.2, 8.52], abs=0.01)


def test_the_bytes_do_not_depend_on_the_process_and_carry_the_stated_date(tmp_path, monkeypatch):
    """This process has exported before. The other is new, with another zone and hash seed."""
    exported(SPECS["pump"])
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    tables = kinds.ACTUATED_HATCH | {"name": "Шатун"}
    here = export(tables, tmp_path / "here")
    script = f"from machines import export; export({tables!a}, {str(tmp_path)!r})"
    paths = os.pathsep.join([str(ROOT), str(ROOT / "tests")])
    fresh = os.environ | {"PYTHONPATH": paths, "PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"}
    subprocess.run([sys.executable, "-c", script], env=fresh, check=True)
    names = stored(here)["files"]
    there = tmp_path / here.name
    assert {"assembly.step", "assembly.glb", "joints.csv", "motion.csv", "bom.csv"} < set(names)
    assert [n for n in names if (here / n).read_bytes() != (there / n).read_bytes()] == []
    stamp = "2023-11-14 22:13:20"
    assert f"'{stamp.replace(' ', 'T')}'" in (there / "assembly.step").read_text()
    assert str(PdfReader(there / "drawings.pdf").metadata.creation_date) == f"{stamp}+00:00"
    assert str(calendardate(ezdxf.readfile(there / "sketch.dxf").header["$TDUPDATE"])) == stamp


def test_a_date_that_is_none_is_refused(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    with pytest.raises(ExportError, match="whole seconds"):
        file_date()


def test_a_slider_on_a_fixed_pivot_turns():
    """The second hub of an Oldham coupling follows the first, with their axes 20 apart."""
    oldham = task(
        "linkage",
        {"load": {"torque": 0.1}},
        input="a",
        output="b",
        joints={"O": [0, 0], "Q": [20, 0], "M": [10, 10]},
        links={"ground": ["O", "Q"], "a": ["O"], "disc": ["M"], "b": ["Q"]},
        sliders={"disc": 45, "b": 135},
        guides={"disc": "a", "b": "disc"},
    )
    sweep = sweep_of(outcome(oldham, "synthesis"))
    assert sweep.link("b").position.values == pytest.approx(sweep.input.values, abs=1e-6)
    assert sweep.advantage.values == pytest.approx(1)
