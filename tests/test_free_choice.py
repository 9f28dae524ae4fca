"""How a classical method spends its free choice, and what it says when it has none."""

import numpy as np
import pytest
from machines import codes, data, finding, joints, outcome, task
from test_classical import simulated_stroke

from pipeline import SpecError

TWO_POSITIONS = {"input_moves": [0, 60], "output_moves": [0, 35], "coupler_moves": [0, 10.75]}


def longest(design):
    return max(design["lengths"].values())


def test_a_wiper_is_compact():
    document = data(task("quick-return", {"size": {"input": 40}}, swing=120))
    best = document["alternatives"][0]
    assert document["lengths"]["output"] == pytest.approx(46.188, abs=1e-3)
    assert document["lengths"]["ground"] <= 200
    assert document["transmission"] >= 28
    assert (best["lengths"]["ground"], best["transmission"]) == pytest.approx(
        (400, 29.83), abs=0.01
    )


@pytest.mark.parametrize(
    "tables",
    [
        task("quick-return", swing=45),
        task("quick-return", stroke=100),
        task("quick-return", stroke=100, time_ratio=1.02),
        task("function", mechanism="slider-crank", **TWO_POSITIONS),
    ],
)
def test_the_compact_design_is_nearly_as_good_as_the_best_and_as_exact(tables):
    document = data(tables)
    best = document["alternatives"][0]
    sines = np.sin(np.radians([document["transmission"], best["transmission"]]))
    assert 0.969 < sines[0] / sines[1] < 1
    assert longest(document) <= 0.6 * longest(best)
    assert document["error"]["largest"] < 1e-6


@pytest.mark.parametrize(
    ("swing", "limits", "least"), [(118, {}, 30), (80, {"transmission": 49}, 49)]
)
def test_compactness_gives_up_neither_an_aim_nor_a_limit(swing, limits, least):
    document = data(task("quick-return", {"limits": limits}, swing=swing))
    assert document["transmission"] >= least
    assert not codes(document)


@pytest.mark.parametrize("left_out", ["ground", "input", "coupler", "output", None])
def test_three_lengths_and_a_swing_leave_the_time_ratio_free(left_out):
    book = data(task("quick-return", swing=45, time_ratio=1.25))["lengths"]
    size = {key: length for key, length in book.items() if key != left_out}
    result = outcome(task("quick-return", {"size": size}, swing=45), "synthesis")
    found = [check.candidate for check in (result.motion_check, *result.alternatives.values())]
    assert any(candidate.lengths == pytest.approx(book, rel=1e-4) for candidate in found)
    for candidate in found:
        assert simulated_stroke(candidate.mechanism, "output") == pytest.approx(
            (np.radians(45), candidate.figures["time_ratio"]), rel=3e-4
        )


@pytest.mark.parametrize(
    "size",
    [
        {"input": 46.554, "coupler": 114.896},
        {"coupler": 114.896, "offset": 37.738},
        {"shortest": 46.554, "longest": 114.896},
    ],
)
def test_so_do_two_lengths_and_a_stroke(size):
    document = data(task("quick-return", {"size": size}, stroke=100))
    assert document["figures"]["time_ratio"] == pytest.approx(1.25, abs=1e-3)


def test_lengths_that_cannot_give_the_swing_say_what_they_can():
    size = {"input": 10, "output": 90, "ground": 100}
    found = finding(data(task("quick-return", {"size": size}, swing=80)), "no-solution")
    assert "travels 12.76 degrees to" in found["message"]  # 2 asin(10 / 90)
    assert "time_ratio" not in found["message"] + found["remedy"]


def test_no_message_blames_a_key_that_is_not_stated():
    with pytest.raises(SpecError) as refusal:
        data(task("quick-return", {"size": {"input": 30}}, stroke=80))
    assert "task.time_ratio" not in str(refusal.value)
    wide = task("function", {"drive": {"dyad": True}}, input=[0, 95, 190], output=[60, 90, 110])
    for tables in (task("quick-return", swing=190), wide):
        found = finding(data(tables), "no-solution")
        assert not {"time_ratio", "chords"} & set(found["remedy"].replace(".", " ").split())


def box(place, half):
    return [
        [place.real + x, place.imag + y]
        for x, y in half * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    ]


@pytest.mark.parametrize(
    ("tables", "joint"),
    [
        (task("quick-return", {"size": {"input": 40}}, swing=45, time_ratio=1.1), "O4"),
        (task("function", **TWO_POSITIONS), "B"),
    ],
)
def test_the_free_choice_avoids_keep_out(tables, joint):
    in_the_way = box(joints(data(tables))[joint], 3)
    document = data(tables | {"limits": {"keep_out": [in_the_way]}})
    assert document["status"] == "ok"
    assert document["transmission"] > 30


def test_a_driver_dyad_moves_its_pivot_out_of_the_way():
    drive = {"dyad": True, "side": "left", "radius": 100}
    tables = task("function", {"drive": drive}, input=[45, 71, 97], output=[0, 29.4, 51.4])
    usual = joints(data(tables))["OD"]
    document = data(tables | {"limits": {"keep_out": [box(usual, 2)]}})
    assert document["status"] == "ok"
    assert abs(joints(document)["OD"] - usual) > 20


def test_the_free_choice_keeps_a_body_off_an_obstacle():
    """The wall stands where the usual design's blade arrives at the end of its swing."""
    tables = task("quick-return", {"size": {"input": 40}}, swing=45, time_ratio=1.1)
    usual = data(tables)
    bodies = [
        {"name": "blade", "link": "output", "outline": box(joints(usual, 0)["B"], 3)},
        {"name": "wall", "link": "ground", "outline": box(joints(usual, 1)["B"], 2)},
    ]
    document = data(tables | {"body": bodies})
    assert document["status"] == "ok"
    assert document["lengths"] != usual["lengths"]
