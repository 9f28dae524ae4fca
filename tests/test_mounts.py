"""Found mounts, judged by a hatch's own trigonometry and by an exhaustive grid."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from machines import codes, config, data, finding, outcome, task

from pipeline.kinematics.solver import solve
from pipeline.synthesis.mounts.effort import Work
from pipeline.synthesis.mounts.transmission import Transmission

WALL = [[0, -450], [700, -450], [700, -50], [0, -50]]
UNDERSIDE = [[100, -40], [700, -40], [700, -20], [100, -20]]
CATALOGUE = {"closed": 400, "stroke": 250, "within": [WALL, UNDERSIDE]}
GAS = {"kind": "gas", "force": [100, 800]}
ANGLES = np.radians(np.linspace(0, 80, 41))
MOMENT = 30 * 9.80665 * 375 * np.cos(ANGLES)


def hatch(**tables):
    return task(
        "linkage",
        {"body": [{"name": "hatch", "link": "lid", "mass": 30, "centre": [375, 0]}]} | tables,
        input="lid",
        sweep=[0, 80],
        joints={"H": [0, 0], "T": [750, 0]},
        links={"ground": ["H"], "lid": ["H", "T"]},
    )


def offered(tables):
    """The best design's mechanism, and then each alternative's."""
    result = outcome(tables, "synthesis")
    assert result.ok
    checks = (result.motion_check, *result.alternatives.values())
    return [check.candidate.mechanism for check in checks]


def eyes_of(mechanism):
    return [mechanism.joints[eye] for eye in mechanism.struts[-1].eyes]


def judge(fixed, moving):
    """The lengths, the arm about the hinge and the sine of the transmission angle."""
    eye = np.multiply.outer(moving, np.exp(1j * ANGLES))
    strut = eye - np.expand_dims(fixed, -1)
    arm = (eye.conj() * strut).imag / abs(strut)
    return abs(strut), arm, abs(arm) / abs(eye)


def test_an_actuators_mounts_beat_a_grid_of_them():
    wall = np.add.outer(np.linspace(0, 700, 36), 1j * np.linspace(-450, -50, 21)).ravel()
    fixed, moving = np.meshgrid(wall, np.linspace(100, 700, 31) - 30j)
    length, arm, sine = judge(fixed.ravel(), moving.ravel())
    serve = (length.min(1) >= 400) & (length.max(1) <= 650) & (sine.min(1) >= 0.5)
    on_the_grid = abs(MOMENT / arm[serve]).max(axis=1).min()

    mechanisms = offered(hatch(actuator=CATALOGUE))
    peaks = []
    for mechanism in mechanisms:
        length, arm, sine = judge(*eyes_of(mechanism))
        assert length.min() >= 400
        assert length.max() <= 650
        assert sine.min() >= 0.5
        peaks.append(abs(MOMENT / arm).max())
    assert peaks[0] <= 1.01 * on_the_grid
    assert len({tuple(np.round(eyes_of(mechanism), -1)) for mechanism in mechanisms}) == 6


def test_a_gas_struts_mounts_and_force_leave_the_hand_under_ten_newtons():
    result = outcome(hatch(drive={"hand": "T"}, spring=[GAS | CATALOGUE]))
    loads = result.machine_check.loads
    assert result.ok
    assert loads.peak_hand_force <= 10
    assert 400 <= loads.spring_lengths[0].min() < loads.spring_lengths[0].max() <= 650


@pytest.mark.parametrize("material", ["aluminium", "steel"])
def test_a_gas_force_is_chosen_for_the_parts_as_they_are_built(material):
    def built(force):
        spring = GAS | {"eyes": [[0, -400], [300, 0]], "force": force}
        return outcome(hatch(drive={"hand": "T"}, spring=[spring], build={"material": material}))

    chosen = built([100, 800])
    force = chosen.machine.plan.mechanism.springs[0].force
    assert chosen.motion_check.candidate.mechanism.springs[0].force == force
    peak = chosen.machine_check.loads.peak_hand_force
    assert all(peak < built(force + step).machine_check.loads.peak_hand_force for step in (-2, 2))


def test_the_search_is_seeded():
    first, again = (eyes_of(offered(hatch(actuator=CATALOGUE))[0]) for _ in range(2))
    assert first == again


def test_an_eye_leaves_room_beside_a_pin_or_shares_it():
    around_the_tip = [[720, -10], [760, -10], [760, 10], [720, 10]]
    for mechanism in offered(hatch(actuator={"within": [[[0, -1500], *WALL[2:]], around_the_tip]})):
        assert eyes_of(mechanism)[1] == 750
    beside_the_hinge = [[5, -5], [15, -5], [15, 5], [5, 5]]
    document = data(hatch(actuator={"within": [WALL, beside_the_hinge]}))
    assert "leave room" in finding(document, "no-solution")["message"]


def test_the_strut_keeps_out():
    fixed, moving = eyes_of(offered(hatch(actuator=CATALOGUE))[0])
    shelf = shapely.Point(fixed.real, fixed.imag).buffer(30, quad_segs=1)
    limits = {"keep_out": [[list(corner) for corner in shelf.exterior.coords[:-1]]]}
    fixed, moving = eyes_of(offered(hatch(actuator=CATALOGUE, limits=limits))[0])
    for eye in moving * np.exp(1j * ANGLES):
        assert not shelf.intersects(shapely.LineString([(z.real, z.imag) for z in (fixed, eye)]))


def test_a_strut_that_cannot_reach_is_rejected_with_the_reason():
    document = data(hatch(actuator=CATALOGUE | {"closed": 1500}))
    assert document["status"] == "rejected"
    assert "closed length and stroke" in finding(document, "no-solution")["message"]


def test_a_coil_is_mounted_so_that_it_never_goes_slack():
    overhead = [[-200, 700], [200, 700], [200, 1100], [-200, 1100]]
    coil = {"kind": "extension", "rate": 0.6, "free": 400, "within": [overhead, UNDERSIDE]}
    result = outcome(hatch(drive={"hand": "T"}, spring=[coil]))
    assert result.machine_check.loads.spring_lengths[0].min() >= 400
    assert result.machine_check.loads.peak_hand_force < 147 / 3


def test_mounts_on_a_synthesised_linkages_output():
    everywhere = [[-400, -400], [500, -400], [500, 400], [-400, 400]]
    near_the_rocker = [[60, 60], [160, 60], [160, 200], [60, 200]]
    actuator = {"links": ["ground", "output"], "within": [everywhere, near_the_rocker]}
    document = data(config("function-generator", actuator=actuator, load={"torque": 2}))
    assert (document["status"], codes(document, "error")) == ("ok", set())


def lifter(**tables):
    places = {"O": [0, 0], "A": [153, 128], "B": [420, 220], "Q": [350, 0]}
    links = {"ground": ["O", "Q"], "a": ["O", "A"], "c": ["A", "B"], "b": ["Q", "B"]}
    keys = {"input": "a", "output": "c", "sweep": [0, 50]}
    return task("linkage", tables, joints=places, links=links, **keys)


def shaper(**tables):
    places = {"O": [0, 100], "Q": [0, 0], "A": [40, 100], "T": [80, 200]}
    links = {"ground": ["O", "Q"], "a": ["O", "A"], "c": ["A"], "b": ["Q", "T"]}
    keys = {"input": "a", "sweep": [0, 50], "sliders": {"c": 68.2}, "guides": {"c": "b"}}
    return task("linkage", tables, joints=places, links=links, **keys)


@pytest.mark.parametrize("linkage", [lifter, shaper])
@pytest.mark.parametrize("links", [["ground", "c"], ["a", "b"], ["b", "ground"]])
def test_the_searchs_transmission_is_that_of_the_actuators_whole_group(linkage, links):
    eyes = [[200, -300], [330, 270]]
    result = outcome(linkage(actuator={"links": links, "eyes": eyes}), "synthesis")
    driven = result.motion_check.candidate.mechanism
    own = replace(driven.task_linkage, sweep=(0.0, 0.0))
    work = Work(result.spec, own)
    strokes = work.strokes(links, np.array([eyes]) @ [1, 1j])
    found = Transmission(own, work.motion, result.spec.actuator).least_sine(strokes)
    assert found == pytest.approx(np.sin(solve(driven, 0.0).transmission[0]))
