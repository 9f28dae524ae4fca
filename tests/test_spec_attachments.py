"""Guides, lengths, actuators, springs, bodies, frames and drives, as the reader takes them."""

import math

import pytest

from pipeline import SpecError, make_spec
from pipeline.spec import model
from pipeline.spec.reader import load_members

LID = {
    "kind": "linkage",
    "input": "lid",
    "sweep": [0, 80],
    "joints": {"H": [0, 0], "T": [750, 0]},
    "links": {"ground": ["H"], "lid": ["H", "T"]},
}
SHAPER = {
    "kind": "linkage",
    "input": "crank",
    "joints": {"O": [0, 100], "Q": [0, 0], "A": [0, 140], "T-1": [0, 220]},
    "links": {"Ground": ["O", "Q"], "crank": ["O", "A"], "block": ["A"], "lever": ["Q", "T-1"]},
    "sliders": {"block": 90},
    "guides": {"block": "lever"},
}
BY_SIZE = {"kind": "linkage"}
SIZES = {"ground": 80, "input": 50, "coupler": 80, "output": 90}
ROCKER = {"kind": "quick-return", "swing": 40}
PAIRS = {"kind": "function", "input": [45, 71, 97], "output": [0, 29, 51]}
POSES = {"kind": "motion", "poses": [[0, 0, 0], [9, 9, 9]]}
EYES = [[0, -400], [300, 0]]
BOX = [[0, 0], [60, 0], [60, 20], [0, 20]]
BOW_TIE = [[0, 0], [9, 9], [9, 0], [0, 9]]
GAS = {"kind": "gas", "eyes": EYES, "force": 400}
SCALE = {"label": "x", "marks": [[0, 1], [90, 4]]}


def read(task, **tables):
    return make_spec({"task": task, **tables})


def test_guides_and_lengths_keep_the_users_names():
    task = read(SHAPER | {"lengths": {"Q-T-1": "9 in", "A-O": 45}}).task
    assert task.guides == {"block": "lever"}
    assert task.lengths == pytest.approx({("Q", "T-1"): 228.6, ("A", "O"): 45})
    assert read(SHAPER | {"guides": {"block": "GROUND"}}).task.guides == {}


def test_the_tracer_need_not_be_on_the_output():
    assert read(SHAPER | {"tracer": "A", "output": "lever"}).task.output == "lever"
    assert read(SHAPER | {"tracer": "T-1"}).task.output == "lever"


def test_a_slider_crank_from_its_sizes():
    task = BY_SIZE | {"mechanism": "Slider crank", "crossed": True}
    spec = read(task, size={"input": 30, "coupler": 90})
    assert (spec.task.joints, spec.task.crossed, spec.output_slides) == ({}, True, True)


def test_an_inch_spec_has_pounds():
    coil = {"kind": "Extension", "eyes": EYES, "rate": 10, "free": 4}
    body = {"mass": 2, "outline": BOX}
    spec = read(LID, units="inches", spring=[coil], body=[body], frame={"pair": 10})
    assert spec.springs[0].rate == pytest.approx(1.751268)
    assert spec.springs[0].links == ("ground", "lid")
    assert spec.bodies[0].mass == pytest.approx(0.000907185)
    assert spec.bodies[0].centre == pytest.approx(762 + 254j)
    assert (spec.bodies[0].link, spec.frame.pair) == ("lid", 254)


@pytest.mark.parametrize(
    ("tables", "gravity"),
    [
        ({"body": [{"mass": 2, "centre": [9, 0]}]}, -1j),
        ({"body": [{"mass": 2, "centre": [9, 0]}], "load": {"friction": 0.1}}, -1j),
        ({"body": [{"mass": 2, "centre": [9, 0]}], "load": {"gravity": 180}}, -1),
        ({"body": [{"mass": 2, "centre": [9, 0]}], "load": {"gravity": False}}, 0),
        ({"spring": GAS}, 0),
    ],
)
def test_a_mass_brings_gravity(tables, gravity):
    assert read(LID, **tables).load.gravity == pytest.approx(gravity * model.GRAVITY)


def test_an_obstacle_brings_no_load():
    assert read(LID, body=[{"link": "ground", "outline": BOX}]).load is None


def test_a_springs_mounts_and_force_may_be_left_open():
    wanted = {"kind": "gas", "within": [BOX, BOX], "force": [100, "0.8 kN"]}
    (spring,) = read(LID, spring=[wanted]).springs
    assert (spring.eyes, spring.force, spring.force_range) == (None, None, (100, 800))
    assert spring.within[1][2] == 60 + 20j


def test_choices_become_the_models_own():
    spec = read(
        PAIRS,
        drive={"motor": "NEMA 23", "dyad": True},
        frame={"outline": BOX},
        build={"joints": "Screws", "shear": "DOUBLE"},
        search={"objective": "as built"},
    )
    assert spec.drive.motor is model.Motor.NEMA23
    assert spec.frame.kind is model.FrameKind.PLATE
    assert (spec.build.joints, spec.build.shear) == (model.Joints.SCREWS, model.Shear.DOUBLE)
    assert spec.search.objective is model.Objective.AS_BUILT


def test_a_given_linkage_may_state_its_scales_and_tolerances():
    spec = read(LID | {"scales": {"lid": SCALE}}, build={"tolerances": {"lid H-T": "2 thou"}})
    assert spec.task.scales == (model.Scale("lid", "x", ((0, 1), (math.pi / 2, 4))),)
    assert spec.build.scales
    assert spec.build.tolerances == pytest.approx({"lid H-T": 0.0508})


def test_a_family_may_vary_a_spring(tmp_path):
    (tmp_path / "lid.toml").write_text(
        f'[task]\nkind = "quick-return"\nswing = 40\n[[spring]]\nkind = "gas"\neyes = {EYES}\n'
        "[family]\nspring.force = [100, 200]\n"
    )
    members = load_members(tmp_path / "lid.toml")
    assert [member.spec.springs[0].force for member in members] == [100, 200]


RING = {"sliders": {"block": 90, "lever": 0}, "guides": {"block": "lever", "lever": "block"}}


@pytest.mark.parametrize(
    ("task", "message"),
    [
        (SHAPER | {"guides": {"block": "levr"}}, "guides.block: 'levr' is not a link; use lever"),
        (SHAPER | {"guides": {"crank": "lever"}}, "crank is not a slider"),
        (SHAPER | {"guides": {"block": "block"}}, "cannot slide on itself"),
        (SHAPER | {"guides": {"block": "crank"}}, "pinned to crank at A"),
        (SHAPER | RING, "ring: block on lever on block"),
        (SHAPER | {"lengths": {"A-Q": 9}}, "lengths.A-Q: A and Q are on different links"),
        (SHAPER | {"lengths": {"O-Z": 9}}, "'Z' is not a joint"),
        (SHAPER | {"lengths": {"OA": 9}}, "as in O-A = 45"),
        (SHAPER | {"lengths": {"O-O": 9}}, "to itself"),
        (SHAPER | {"lengths": {"O-A": 9, "A-O": 8}}, "given twice"),
        (SHAPER | {"lengths": {"O-A": 0}}, "lengths.O-A: 0 is out of range"),
        (SHAPER | {"tracer": "Q"}, "'Q' is not a moving joint"),
        (SHAPER | {"crossed": True}, r"task.crossed: .*given by \[size\]"),
        (SHAPER | {"body_angle": 0}, "name task.tracer"),
        (SHAPER | {"scales": {"block": SCALE}}, "neither turns about a fixed pivot"),
        (BY_SIZE, r"task.joints: .*a \[size\] table"),
        (BY_SIZE | {"links": LID["links"]}, "task.joints: .*task.links needs it"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_linkage_is_refused(task, message):
    with pytest.raises(SpecError, match=message):
        read(task)


@pytest.mark.parametrize(
    ("task", "tables", "message"),
    [
        (BY_SIZE, {"size": {"ground": 80, "input": 50}}, "size.coupler: .*needs every length"),
        (BY_SIZE, {"size": SIZES | {"offset": 5}}, 'mechanism = "slider-crank"'),
        (BY_SIZE, {"size": SIZES | {"longest": 90}}, "size.longest"),
        (LID, {"size": {"input": 50}}, "task.lengths sets exact distances"),
        (LID, {"actuator": {}}, "nothing says where it is mounted"),
        (LID, {"actuator": [{"eyes": EYES}]}, r"write \[actuator\] once"),
        (LID, {"actuator": {"eyes": EYES, "within": [BOX, BOX]}}, "eyes and actuator.within"),
        (LID, {"actuator": {"eyes": [[1, 1], [1, 1]]}}, "same place"),
        (LID, {"actuator": {"within": [BOX, BOW_TIE]}}, r"within\[2\]: the polygon crosses"),
        (LID, {"actuator": {"eyes": EYES, "links": ["lid", "lid"]}}, "both ends are on lid"),
        (PAIRS, {"actuator": {"eyes": EYES, "links": ["ground", "lid"]}}, "'lid' is not a link"),
        (ROCKER, {"actuator": {"eyes": EYES}}, "full turn"),
        (LID, {"actuator": {"eyes": EYES}, "limits": {"full_turn": True}}, "full turn"),
        (LID, {"actuator": {"eyes": EYES}, "drive": {"rpm": 5}}, "give drive.speed"),
        (LID, {"actuator": {"eyes": EYES}, "drive": {"hand": "T"}}, "actuator and drive.hand"),
        (LID, {"actuator": {"eyes": EYES}, "drive": {"dyad": True}}, "only one drive"),
        (LID, {"drive": {"hand": "T", "motor": "nema17"}}, "drive.hand and drive.motor"),
        (LID, {"drive": {"hand": "H"}}, "'H' is not a moving joint"),
        (SHAPER, {"drive": {"hand": [9, 9]}}, "name task.output"),
        (LID, {"drive": {"motor": "nema42"}}, "nema17, nema23, nema34"),
        (PAIRS | {"input_joint": "slider"}, {"drive": {"motor": "nema17"}}, "the input slides"),
        (LID, {"spring": [{"eyes": EYES}]}, r"spring\[1\].kind: the key is missing"),
        (LID, {"spring": [GAS, {"kind": "gas", "eyes": EYES}]}, r"spring\[2\].force: .*missing"),
        (LID, {"spring": [{"kind": "extension", "eyes": EYES, "rate": 1}]}, "free: .*missing"),
        (LID, {"spring": [GAS | {"rate": 2}]}, "rate: it does not describe"),
        (LID, {"spring": [GAS | {"kind": "compression"}]}, "give rate and free instead"),
        (LID, {"spring": [GAS | {"force": [800, 100]}]}, "no range of forces"),
        (LID, {"spring": [GAS | {"progression": 0.5}]}, "at least 1"),
        (LID, {"spring": [GAS] * 9}, "keep to 8"),
        (LID, {"springs": [GAS]}, "use spring"),
        (LID, {"body": [{"outline": BOW_TIE}]}, r"body\[1\].outline: the polygon crosses"),
        (LID, {"body": [{"mass": 3}]}, "nothing says where the mass is"),
        (LID, {"body": [{"centre": [1, 1], "outline": BOX}]}, "no mass to put there"),
        (LID, {"body": [{"name": "lid"}]}, "changes nothing"),
        (LID, {"body": [{"name": "a", "outline": BOX}] * 2}, "two bodies are named 'a'"),
        (LID, {"body": [{"link": "lids", "outline": BOX}]}, "use lid"),
        (SHAPER, {"body": [{"outline": BOX}]}, "no output to carry the body"),
        (LID, {"frame": {"outline": BOW_TIE}}, "frame.outline: the polygon crosses"),
        (LID, {"frame": {"kind": "bench", "outline": BOX}}, "a bench shapes its own base"),
        (LID, {"frame": {"pair": 0}}, "frame.pair: 0 is out of range"),
        (ROCKER, {"build": {"scales": True}}, "this task is no function"),
        (POSES, {"build": {"output_shaft": True}}, "does not turn about a fixed pivot"),
        (SHAPER | {"output": "block"}, {"build": {"output_shaft": True}}, "does not turn about"),
        (ROCKER, {"build": {"joints": "bearings", "bushings": True}}, "not both"),
        (ROCKER, {"build": {"joints": "bearings", "fit": "as-cut"}}, "reamed bore"),
        (ROCKER, {"load": {"friction": -0.1}}, "load.friction"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_tables_that_do_not_suit_the_task_or_each_other_are_refused(task, tables, message):
    with pytest.raises(SpecError, match=message):
        read(task, **tables)
