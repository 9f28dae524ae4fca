"""Linkages given outright: by lengths, from a sketch, with guides and triads; and their figures."""

import numpy as np
import pytest
from kinds import SCOTCH_YOKE, TRIAD
from machines import codes, data, finding, four_bar_of_lengths, joints, task

from pipeline import SpecError

SHAPER = task(
    "linkage",
    input="crank",
    output="ram",
    joints={"O": [0, 100], "Q": [0, 0], "A": [0, 140], "T": [0, 220], "R": [120, 211]},
    links={
        "ground": ["O", "Q"],
        "crank": ["O", "A"],
        "block": ["A"],
        "lever": ["Q", "T"],
        "rod": ["T", "R"],
        "ram": ["R"],
    },
    sliders={"block": 90, "ram": 0},
    guides={"block": "lever"},
)
LEG_LENGTHS = {
    **{"O-A": 45, "A-B": 150, "A-C": 185.7, "F-B": 124.5, "F-D": 120.3, "B-D": 167.4},
    **{"F-C": 117.9, "D-E": 118.2, "C-E": 110.1, "C-P": 147, "E-P": 197.1},
}
LEG = task(
    "linkage",
    input="crank",
    tracer="P",
    joints={
        **{"O": [0, 0], "F": [-114, -23.4], "A": [0, 40], "B": [-135, 105]},
        **{"C": [-70, -125], "D": [-225, -45], "E": [-180, -140], "P": [-30, -280]},
    },
    links={
        **{"ground": ["O", "F"], "crank": ["O", "A"], "upper": ["A", "B"], "lower": ["A", "C"]},
        **{"hip": ["F", "B", "D"], "thigh": ["F", "C"], "tendon": ["D", "E"]},
        "foot": ["C", "E", "P"],
    },
    lengths=LEG_LENGTHS,
)


def changed(tables, **keys):
    return tables | {"task": tables["task"] | keys}


def by_size(ground, crank, coupler, rocker, **keys):
    size = {"ground": ground, "input": crank, "coupler": coupler, "output": rocker}
    return task("linkage", {"size": size}, **keys)


def assert_lengths(document, lengths):
    places = joints(document)
    for side, length in lengths.items():
        first, second = side.split("-")
        assert abs(places[first] - places[second]) == pytest.approx(length, abs=1e-8)


def corner(adjacent, other, opposite):
    """A triangle's angle in degrees, by the law of cosines."""
    return np.degrees(np.arccos((adjacent**2 + other**2 - opposite**2) / (2 * adjacent * other)))


@pytest.mark.parametrize("crossed", [False, True])
def test_a_four_bar_by_its_lengths_has_the_figures_of_its_limit_positions(crossed):
    document = data(by_size(80, 50, 80, 90, crossed=crossed))
    lead = corner(80, 30, 90) - corner(80, 130, 90)
    figures = document["figures"]
    assert figures["swing"] == pytest.approx(corner(80, 90, 130) - corner(80, 90, 30))
    assert figures["time_ratio"] == pytest.approx((180 + lead) / (180 - lead), rel=1e-5)
    assert (joints(document)["B"].imag < 0) == crossed
    assert "short-sweep" not in codes(document)


def test_a_slider_crank_by_its_lengths():
    size = {"input": 40, "coupler": 120, "offset": 25}
    figures = data(task("linkage", {"size": size}, mechanism="slider-crank"))["figures"]
    assert figures["stroke"] == pytest.approx((160**2 - 25**2) ** 0.5 - (80**2 - 25**2) ** 0.5)


def test_a_stated_sweep_is_the_inputs_angle_from_the_ground_line():
    document = data(by_size(100, 90, 30, 70, sweep=[35, 55]))
    assert np.degrees(np.angle(joints(document)["A"])) == pytest.approx(35)
    assert document["mechanism"]["sweep"] == pytest.approx([0, 20])
    refusal = finding(data(by_size(100, 90, 30, 70, sweep=[0, 20])), "cannot-close")["message"]
    assert (
        f"{corner(100, 90, 100):.1f}" in refusal or f"{corner(100, 90, 100) - 0.1:.1f}" in refusal
    )


def test_lengths_that_cannot_close_get_the_range_that_would_do():
    document = data(by_size(300, 20, 150, 50))
    assert document["status"] == "rejected"
    assert "between 80 mm and 220 mm" in finding(document, "cannot-close")["message"]


def test_a_leg_from_its_sketch():
    document = data(LEG)
    assert_lengths(document, LEG_LENGTHS)
    places = joints(document)
    assert (places["F"], places["A"]) == pytest.approx((-114 - 23.4j, 45j))
    assert document["figures"]["tracer_extent"] == pytest.approx([203.7, 67.4], abs=0.05)


@pytest.mark.parametrize(
    ("tables", "lengths"),
    [
        (TRIAD, {"A-B": 150, "E-C": 75, "F-D": 85, "B-D": 170, "E-F": 125}),
        (SHAPER, {"O-A": 45, "Q-T": 240, "T-R": 110, "O-Q": 110}),
        (SCOTCH_YOKE, {"O-A": 42}),
    ],
)
def test_any_linkage_is_redrawn_to_its_lengths(tables, lengths):
    document = data(changed(tables, lengths=lengths))
    assert document["status"] == "ok"
    assert_lengths(document, lengths)
    for name, place in joints(document).items():
        assert abs(place - complex(*tables["task"]["joints"][name])) < 30


def test_a_sketchs_range_is_where_its_dyad_lies_straight():
    sketch = four_bar_of_lengths(100, 30, 90, 70, 90, lengths={"A-B": 200})
    reach = np.hypot(100, 30)
    message = finding(data(sketch), "cannot-close")["message"]
    assert f"A-B from {reach - 70:.5g} mm to {reach + 70:.5g} mm" in message


def test_a_link_that_is_no_triangle_is_rejected():
    document = data(changed(LEG, lengths=LEG_LENGTHS | {"E-P": 300}))
    assert "to 257.1 mm" in finding(document, "cannot-close")["message"]


def test_a_length_between_two_links_is_bad_input():
    with pytest.raises(SpecError, match="lengths"):
        data(changed(LEG, lengths={"O-B": 100}))


def test_a_crank_shapers_figures():
    half_swing = np.arcsin(40 / 100)
    figures = data(SHAPER)["figures"]
    assert figures["stroke"] == pytest.approx(2 * 220 * np.sin(half_swing))
    ratio = (np.pi + 2 * half_swing) / (np.pi - 2 * half_swing)
    assert figures["time_ratio"] == pytest.approx(ratio, rel=1e-5)
    lever = data(changed(SHAPER, output="lever", tracer="R"))["figures"]
    assert lever["swing"] == pytest.approx(np.degrees(2 * half_swing))
    assert lever["velocity_ratio"] == pytest.approx([-40 / 60, 40 / 140])
    assert lever["tracer_extent"] == pytest.approx([figures["stroke"], 0])


def test_whitworths_lever_turns_fully_and_has_no_time_ratio():
    places = SHAPER["task"]["joints"] | {"O": [0, 20], "A": [0, 70], "T": [0, -40], "R": [150, 0]}
    figures = data(changed(SHAPER, joints=places, output="lever"))["figures"]
    assert figures["swing"] == pytest.approx(360)
    assert "time_ratio" not in figures


def test_a_block_that_passes_over_its_levers_pivot_is_a_dead_point():
    places = SHAPER["task"]["joints"] | {"A": [0, 200], "R": [400, 211]}
    document = data(changed(SHAPER, joints=places, sweep=[0, 359.123]))
    assert finding(document, "dead-point")["at"] == pytest.approx(180, abs=0.05)


def test_a_scotch_yokes_figures():
    figures = data(SCOTCH_YOKE)["figures"]
    assert (figures["stroke"], figures["time_ratio"]) == pytest.approx((60, 1), rel=1e-5)
    assert figures["velocity_ratio"] == pytest.approx(np.radians([-30, 30]))


def test_a_triad_on_a_parallelogram_moves_as_the_four_bar_that_it_hides():
    four_bar = changed(
        TRIAD,
        joints={"O": [-190, 50], "A": [-190, 80], "B": [-50, 100], "Q": [-40, 20]},
        links={"ground": ["O", "Q"], "crank": ["O", "A"], "rod": ["A", "B"], "arm": ["Q", "B"]},
    )
    figures = data(TRIAD)["figures"]
    assert figures["swing"] == 0
    assert figures["tracer_extent"] == pytest.approx(data(four_bar)["figures"]["tracer_extent"])


@pytest.mark.parametrize("overshoot", [1e-4, 5.0])
def test_a_triad_never_steps_over_a_gap_in_its_assembly(overshoot):
    """The crank is longer than the hidden four-bar can fold to, by `overshoot` mm."""
    pivot = -190 + 50j
    hidden = -40 + 20j
    leg = abs(-10 + 80j)
    rod = 140.0
    crank = rod + leg - abs(hidden - pivot) + overshoot
    lengths = {"O-A": crank, "A-B": rod}
    document = data(changed(TRIAD, lengths=lengths, sweep=[0, 360]))
    straight = 180 - corner(abs(hidden - pivot), crank, rod + leg)
    expected = np.degrees(np.angle(pivot - hidden)) - straight - 90
    assert finding(document, "dead-point")["at"] == pytest.approx(expected, abs=0.5)


def test_a_triad_that_a_full_turn_leaves_in_another_assembly_is_rejected():
    places = [[-37, 25], [61, 49], [6, 97], [99, 23], [63, -62], [40, -77], [-84, -39]]
    twisted = changed(TRIAD, joints=dict(zip("OABCDEF", places, strict=True)))
    assert codes(data(changed(twisted, sweep=[0, 360])), "error") == {"circuit-defect"}
    short = data(changed(twisted, sweep=[0, 350]))
    assert short["status"] == "ok"
    assert short["motion_limits"] is not None  # so that it is never built without stops


def test_a_default_sweep_that_is_cut_short_says_where_and_why():
    message = finding(data(four_bar_of_lengths(100, 40, 100, 40, 90)), "short-sweep")["message"]
    assert "-60 degrees to 60 degrees" in message
    assert "at B falls to 30 degrees" in message
    assert "dead point at -90 degrees and at 90 degrees" in message


def test_a_poor_drawn_pose_is_noted():
    document = data(four_bar_of_lengths(100, 40, 100, 40, 20))
    assert finding(document, "short-sweep")["measured"] == pytest.approx(20)


def test_the_note_on_a_linkage_by_its_lengths_gives_a_sweep_that_can_be_stated():
    message = finding(data(by_size(100, 40, 100, 40)), "short-sweep")["message"]
    assert "from 30 degrees to 150 degrees" in message
    assert data(by_size(100, 40, 100, 40, sweep=[30, 150]))["status"] == "ok"


def test_a_swivel_block_as_the_output_has_a_swing():
    cylinder = task(
        "linkage",
        input="crank",
        output="swivel",
        joints={"O": [0, 0], "A": [30, 0], "Q": [120, 0], "E": [220, 0]},
        links={"ground": ["O", "Q"], "crank": ["O", "A"], "rod": ["A", "E"], "swivel": ["Q"]},
        sliders={"swivel": 0},
        guides={"swivel": "rod"},
    )
    figures = data(cylinder)["figures"]
    assert figures["swing"] == pytest.approx(2 * np.degrees(np.arcsin(30 / 120)))
    assert figures["velocity_ratio"] == pytest.approx([-30 / 90, 30 / 150])


def test_a_driver_dyad_leaves_the_body_on_the_link_that_was_the_input():
    def lid(mass):
        tables = {"drive": {"dyad": True}, "body": [{"mass": mass, "centre": [0, 1000]}]}
        tables["build"] = {"pin": 12}
        links = {"ground": ["H"], "arm": ["H", "T"]}
        places = {"H": [0, 0], "T": [100, 0]}
        return task("linkage", tables, input="arm", sweep=[-20, 20], joints=places, links=links)

    design = data(lid(10), "checks")
    assert design["figures"]["swing"] == pytest.approx(40)
    # The arm's angle is near A sin t, so the crank's torque peaks near m g r A² / 2.
    assert design["loads"]["peak_torque"] == pytest.approx(98.1 * np.radians(20) ** 2 / 2, rel=0.25)


def test_a_driver_dyad_holds_a_slotted_lever_that_has_only_its_pivot():
    tangent = task(
        "linkage",
        {"drive": {"dyad": True}},
        input="arm",
        output="slide",
        sweep=[-30, 30],
        joints={"O": [0, 0], "A": [100, 0]},
        links={"ground": ["O"], "arm": ["O"], "block": ["A"], "slide": ["A"]},
        sliders={"block": 0, "slide": 90},
        guides={"block": "arm"},
    )
    assert data(tangent)["figures"]["stroke"] == pytest.approx(200 * np.tan(np.pi / 6))
