"""Each figure is measured from the simulated motion, and not taken from the search."""

import numpy as np
import planted_six_bars
import pytest
from machines import codes, config, data, finding, joints, outcome, task

from pipeline.kinematics.solver import displacement, solve

TURN = np.radians(np.linspace(0, 360, 7201))


def motion_of(name):
    result = outcome(config(name))
    mechanism = result.motion_check.candidate.mechanism
    assert (result.ok, len(mechanism.links), mechanism.turns_fully) == (True, 6, True)
    assert np.degrees(solve(mechanism, TURN).transmission.min()) >= 30
    return displacement(mechanism, "output", TURN)


def test_two_loops_beat_one_a_hundredfold():
    tables = config("weir-flow-meter")
    result = outcome(tables, "synthesis")
    mechanism, x = result.motion_check.candidate.mechanism, np.linspace(10, 110, 2001)
    moved = np.degrees(displacement(mechanism, "output", np.linspace(*mechanism.sweep, 2001)))
    error = np.ptp(moved - 120 * x**1.5 / (110**1.5 - 10**1.5)) / 2
    one_loop = tables | {"task": tables["task"] | {"mechanism": "slider-crank"}}
    single = data(one_loop)["error"]["largest"]
    assert result.ok
    assert 100 * error < single < 0.5
    assert all(25 <= length <= 300 for length in result.motion_check.candidate.lengths.values())


def test_a_wide_swing():
    assert np.degrees(np.ptp(motion_of("washer-agitator"))) == pytest.approx(160, abs=0.01)


def test_a_strong_quick_return():
    moved = motion_of("shaper-ram")
    assert (np.ptp(moved), planted_six_bars.time_ratio(moved)) == pytest.approx((120, 2), rel=2e-3)


def test_a_dwell():
    moved = motion_of("sealing-station")
    assert np.ptp(moved[np.radians(90) >= TURN]) <= 0.3
    assert np.ptp(moved) == pytest.approx(40, abs=0.05)


def test_a_constant_speed():
    speeds = np.abs(np.diff(motion_of("capping-head")[:2401])) * 2400 / 80
    assert speeds == pytest.approx(1, abs=0.02)


def test_five_exact_poses_on_given_pivots():
    tables = config("hatch-hinge")
    document = data(tables)
    assert [joints(document)[pivot] for pivot in ("O2", "O4")] == pytest.approx([-90j, 90 - 90j])
    assert planted_six_bars.Planted("5 poses", tables["task"]).is_met_by(document)


def test_two_loops_between_absolute_angles_and_between_two_slides():
    angles = data(
        task("function", mechanism="six-bar", input=[20, 50, 80, 110], output=[100, 105, 140, 230])
    )
    for k, (given, wanted) in enumerate(zip([20, 50, 80, 110], [100, 105, 140, 230], strict=True)):
        place = joints(angles, k)
        found = np.degrees(np.angle([place["A"] - place["O2"], place["D"] - place["O6"]]))
        assert (found - [given, wanted] + 90) % 180 == pytest.approx(90, abs=1e-4)
    slides = data(
        task(
            "function",
            input_joint="slider",
            output_joint="slider",
            input_moves=[0, 20, 40, 60],
            output_moves=[0, 5, 20, 45],
        )
    )
    assert [abs(joints(slides, k)["D"] - joints(slides)["D"]) for k in range(4)] == pytest.approx(
        [0, 5, 20, 45], abs=1e-4
    )


def test_a_planted_task():
    planted = planted_six_bars.plant("quick return", 5000)
    assert planted.is_met_by(data(planted.spec))


def test_an_impossible_dwell_names_its_limit_and_the_nearest_value():
    document = data(
        task(
            "dwell",
            {"limits": {"transmission": 60, "link_ratio": 4}},
            swing=90,
            dwell=250,
            tolerance=0.01,
        )
    )
    refusal = next(f for f in document["findings"] if f["limit"] == "task.tolerance")
    assert (document["status"], refusal["required"]) == ("rejected", pytest.approx(0.01))
    assert refusal["measured"] > 0.01
    assert "limits.transmission" in finding(document, "limit-exceeded")["message"]


def test_auto_takes_the_simplest_type_that_serves():
    simple, wide = (
        data(task("quick-return", mechanism="auto", swing=swing)) for swing in (45, 160)
    )
    assert (simple["mechanism_type"], wide["mechanism_type"], codes(wide)) == (
        "four-bar",
        "six-bar",
        set(),
    )
    assert [entry["verdict"].split()[0] for entry in simple["types"]] == ["Chosen:", "Does", "Not"]
    assert "transmission angle" in wide["types"][0]["verdict"]


def test_a_size_that_the_search_missed_is_named():
    tables = {"size": {"ground": 15}, "limits": {"length": [40, 300]}}
    document = data(task("dwell", tables, swing=40, dwell=60, tolerance=1))
    refusal = next(f for f in document["findings"] if f["limit"] == "size.ground")
    assert (refusal["measured"], refusal["required"]) == pytest.approx(
        (document["lengths"]["ground O2-O4"], 15)
    )
