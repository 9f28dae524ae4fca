"""Machines that would break or strike, each with a hand calculation and a sound twin."""

import numpy as np
import pytest
from machines import codes, config, data, finding, outcome, task
from pytest import approx

from pipeline import make_spec
from pipeline.kinematics.solver import solve
from pipeline.statics.duty import duty_of
from pipeline.structure.loading import choose_inputs, loadings
from pipeline.structure.model import build_model
from pipeline.structure.solution import Solution


def sizes(pin, width, thickness, material="aluminium", **more):
    return {"pin": pin, "width": width, "thickness": thickness, "material": material, **more}


def ram_and_lever(joints, angle, sweep, tracer, build, **load):
    lever = [name for name in joints if name != "S"]
    return task(
        "linkage",
        {"build": build, "load": load | {"gravity": False}},
        input="ram",
        output="lever",
        tracer=tracer,
        sweep=[-sweep, sweep],
        joints=joints,
        links={"ground": ["O"], "ram": ["S"], "rod": ["S", "B"], "lever": lever},
        sliders={"ram": angle},
    )


def crank_and_rocker(a, b, o4, sweep, tables, on=None, point=None):
    joints = {"O2": [0, 0], "A": a, "B": b, "O4": o4}
    links = {
        "ground": ["O2", "O4"],
        "crank": ["O2", "A"],
        "coupler": ["A", "B"],
        "rocker": ["O4", "B"],
    }
    ends = {"output": "rocker"}
    if on:
        joints["P"] = point
        links[on].append("P")
        ends = {"tracer": "P"}
    return task("linkage", tables, input="crank", sweep=sweep, joints=joints, links=links, **ends)


def least(document, part, mode):
    factors = document["loads"]["safety_factors"]
    return min(f["factor"] for f in factors if f["part"] == part and f["mode"].startswith(mode))


def judge(weak, sound):
    """The weak one's design.json, once it is rejected and its twin is not."""
    assert data(sound, "checks")["status"] == "ok"
    document = data(weak, "checks")
    assert document["status"] == "rejected"
    return document


def test_single_shear_tips_a_pin_in_thin_plate():
    def spec(thickness, force):
        joints = {"S": [0, 0], "B": [90, 0], "O": [90, 90]}
        build = sizes(12, 36, thickness, "acrylic")
        return ram_and_lever(joints, 0, 5, "B", build, force=[force, -force])

    # With half of 570 N times 4 mm in each bore, its edge takes 285 MPa.
    weak = judge(spec(1.5, 540), spec(12, 50))
    assert least(weak, "rod", "bearing pressure at B") == approx(50 / 285, rel=0.25)
    assert least(weak, "rod", "link bending out of its plane") < 1


def test_a_triangular_lever_bends_at_its_hub():
    joints = {"S": [300, -100], "B": [300, 0], "O": [0, 0], "P": [300, 90]}
    weak = judge(
        ram_and_lever(joints, 90, 10, "P", sizes(6, 18, 5, "plywood"), torque=60),
        ram_and_lever(joints, 90, 10, "P", sizes(10, 30, 8, "plywood"), torque=5),
    )
    across_the_hole = 5 * (18**3 - 6**3) / (6 * 18)
    assert least(weak, "lever", "link bending") == approx(30 * across_the_hole / 60e3, rel=0.1)


def test_a_lever_that_lies_askew_bends_at_its_real_section():
    joints = {"S": [75, -80], "B": [75, 0], "O": [0, 0], "P": [600, 120]}
    weak = judge(
        ram_and_lever(joints, 90, 2, "P", sizes(5, 10, 2, "plywood"), force=[58, 46]),
        ram_and_lever(joints, 90, 2, "P", sizes(12, 36, 12, "plywood"), force=[2.5, 2]),
    )
    factors = {(f["part"], f["mode"]): f["factor"] for f in weak["loads"]["safety_factors"]}
    assert 0.1 < factors["lever", "link bending"] < 0.34  # 90 MPa, 404 mm from P


@pytest.mark.parametrize("sweep", [[-7, 0], [0, -7]])
def test_the_return_stroke_buckles_a_coupler(sweep):
    def spec(thickness, torque):
        load = {"torque": torque, "resisting": True, "gravity": False}
        tables = {"build": sizes(20, 60, thickness, "acetal"), "load": load}
        return crank_and_rocker([50, 10], [310, 10], [310, -70], sweep, tables)

    weak = judge(spec(2, 12), spec(10, 9))
    euler = np.pi**2 * 2800 * 40 / 260**2
    assert least(weak, "coupler", "link buckling") == approx(euler / 150, rel=0.03)


def test_an_overhanging_arm_buckles_as_a_cantilever():
    def spec(thickness):
        tables = {"build": sizes(8, 24, thickness), "load": {"force": [-28, 0], "gravity": False}}
        return crank_and_rocker([0, 30], [30, 30], [30, 0], [-20, 20], tables, "coupler", [330, 30])

    built_in = np.pi**2 * 69000 * 6.75 / 600**2
    assert 0.7 * built_in < 28 * least(judge(spec(1.5), spec(8)), "coupler", "link buck") < built_in


def arm_over_gate(support, thickness, **tables):
    joints = {"O2": [0, 0], "A": [0, 55], "B": [support, 55], "O4": [support, 0], "P": [457, 55]}
    joints |= {"C": [0, -55], "D": [460, -55], "O6": [510, 135]}
    links = {"ground": ["O2", "O4", "O6"], "crank": ["O2", "A", "C"], "arm": ["A", "B", "P"]}
    links |= {"rocker": ["O4", "B"], "rod": ["C", "D"], "gate": ["O6", "D"]}
    tables["build"] = sizes(12, 36, thickness)
    return task(
        "linkage", tables, input="crank", tracer="P", sweep=[10, -20], joints=joints, links=links
    )


def test_an_overhanging_arm_sags_as_a_cantilever():
    sag = finding(judge(arm_over_gate(42, 1.5), arm_over_gate(340, 15)), "slender-link")
    assert (sag["severity"], sag["parts"]) == ("error", ["arm"])
    assert 7.6 < sag["measured"] < 2 * 7.6  # which is the sag if it were built in at B


def test_an_upright_machine_is_not_rejected_for_lying_flat():
    assert "slender-link" not in codes(
        data(arm_over_gate(42, 1.5, load={"gravity": True}), "checks")
    )


def test_a_link_on_loose_bores_gets_room_to_tip():
    result = outcome(config("function-generator", build=sizes(8, 25, 5, fit="as-cut")))
    assert result.ok
    stacks = {stack.axis: stack for stack in result.machine.assembly.stacks}
    tilt = sum(seat.tilt for seat in stacks["O4"].seats)
    assert stacks["B"].pin.z > tilt * result.machine.plan.mechanism.distance("O4", "B")


def test_keep_out_holds_on_the_way_to_the_stop():
    def spec(x):
        region = [[x, 200], [260, 200], [260, 300], [x, 300]]
        tables = {"build": sizes(10, 30, 10), "limits": {"keep_out": [region]}}
        return crank_and_rocker(
            [0, 50], [120, 50], [120, 0], [10, -10], tables, "rocker", [120, 250]
        )

    entered = finding(judge(spec(179), spec(205)), "limit-exceeded")
    assert entered["limit"] == "limits.keep_out"
    assert "between the end of the sweep and its stop" in entered["message"]


def test_a_weak_stop_says_what_it_can_take():
    def checked(build):
        spec = crank_and_rocker([0, 200], [200, 200], [200, 0], [-30, 30], {"build": build})
        return data(spec, "checks")

    assert "weak-stop" not in codes(checked(sizes(20, 60, 10)))
    weak = finding(checked(sizes(4, 12, 3)), "weak-stop")
    assert (weak["severity"], weak["required"], weak["unit"]) == ("warning", 50, "N")
    assert f"{weak['measured']:.3g} N" in weak["message"]
    # The whole round shaft is fully plastic at 3.3 N m, and a knob's radius is 30 mm.
    assert weak["measured"] < 3300 / 30


def test_a_hand_bends_a_thin_crank_over_its_peg():
    tables = {"build": sizes(8, 24, 5, "plywood"), "drive": {"hand": "A"}}
    result = outcome(crank_and_rocker([0, 400], [400, 400], [400, 0], [-30, 30], tables))
    (weak,) = (found for found in result.findings if found.code == "weak-stop")
    contact = max(abs(peg.contact) for peg in result.machine.assembly.pegs)
    in_bending_alone = 30 * (5 * 24**2 / 6) / (400 - contact)
    assert 0.3 * in_bending_alone < weak.measured <= 1.02 * in_bending_alone


@pytest.mark.parametrize("kind", ["bench", "plate"])
def test_the_base_bends_between_its_supports(kind):
    document = data(config("windscreen-wiper", frame={"kind": kind}), "checks")
    assert least(document, "base", "bearing pressure") < least(document, "base", "frame") < 1000


LOADED = {"force": [8, -15], "friction": 0.1, "gravity": True}
HATCH = task(
    "linkage",
    {"body": [{"name": "lid", "link": "lid", "mass": 4, "centre": [250, 30]}]},
    input="lid",
    sweep=[0, 60],
    joints={"H": [0, 0], "T": [500, 0]},
    links={"ground": ["H"], "lid": ["H", "T"]},
)
YOKE = task(
    "linkage",
    {"load": {"force": 60, "resisting": True, "friction": 0.1}, "drive": {"rpm": 100}},
    input="crank",
    output="yoke",
    joints={"O": [0, 0], "A": [40, 0], "Y": [120, 0]},
    links={"ground": ["O"], "crank": ["O", "A"], "block": ["A"], "yoke": ["Y"]},
    sliders={"block": 90, "yoke": 0},
    guides={"block": "yoke"},
)
STRUT = {"eyes": [[60, -160], [180, 0]]}


@pytest.mark.parametrize(
    "tables",
    [
        config("piston-pump"),
        config("windscreen-wiper", build={"output_shaft": True, "joints": "screws"}),
        config("landing-gear", load=LOADED, build={"shear": "double", "joints": "bearings"}),
        YOKE,
        HATCH | {"actuator": STRUT},
        HATCH | {"spring": [STRUT | {"kind": "gas", "force": 80}], "drive": {"hand": "T"}},
    ],
    ids=["slide", "shafts", "double-shear", "moving-guide", "actuator", "spring"],
)
def test_the_frame_carries_the_forces_that_statics_found(tables):
    """Its drive has nothing left to hold, and its bores share out each pin's force."""
    result = outcome(tables)
    loads = result.machine_check.loads
    mechanism = result.machine.plan.mechanism
    model = build_model(mechanism, result.machine.assembly)
    motion = solve(mechanism, choose_inputs(mechanism, mechanism.sweep, loads))
    cases = loadings(model, motion, duty_of(make_spec(tables)), loads)
    solution = Solution(model, motion, [*model.couplings, model.drive], cases[1:2])
    forces = solution.coupling_forces(solution.tight)
    assert np.abs(forces[model.drive]).max() < 0.01 * loads.peak_effort

    for (link, pin), expected in loads.out.pin_forces.items():
        couplings = [
            s.coupling for s in model.seatings if (s.coupling.link, s.stack.joint) == (link, pin)
        ]
        if couplings:
            found = np.abs(sum(forces[coupling][:, 0, :2] for coupling in couplings) @ [1, 1j])
            # Statics counts a pin's own weight with one of its links.
            assert found.max() == approx(np.abs(expected).max(), rel=0.02, abs=1.5)
