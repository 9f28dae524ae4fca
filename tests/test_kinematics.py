from itertools import combinations

import numpy as np
import pytest
from machines import DRAG_LINK, codes, config, data, finding, four_bar_of_lengths, outcome, task

from pipeline.kinematics.gaps import Body, distances, least_gap
from pipeline.kinematics.solver import displacement, solve

TRAMMEL = task(
    "linkage",
    joints={"A": [60, 0], "B": [0, 80], "P": [90, -40]},
    links={"ground": [], "across": ["A"], "bar": ["A", "B", "P"], "up": ["B"]},
    sliders={"across": 0, "up": 90},
    input="across",
    tracer="P",
)
LINKAGES = {
    "eight links": config("jansen-leg"),
    "drag link": DRAG_LINK,
    "slider": config("power-hacksaw"),
    "trammel": TRAMMEL,
}


@pytest.fixture(params=LINKAGES)
def mechanism(request):
    return outcome(LINKAGES[request.param], "synthesis").motion_check.candidate.mechanism


def test_links_stay_rigid_and_sliders_on_their_lines(mechanism):
    motion = solve(mechanism, np.linspace(*mechanism.sweep, 200))
    for link, names in mechanism.links.items():
        for a, b in combinations(names, 2):
            assert np.abs(motion.joints[a] - motion.joints[b]) == pytest.approx(
                mechanism.distance(a, b)
            )
        if link in mechanism.sliders:
            moved = motion.joints[names[0]] - mechanism.joints[names[0]]
            assert (moved * np.exp(-1j * mechanism.sliders[link])).imag == pytest.approx(
                0, abs=1e-9
            )


def test_the_proved_gap_brackets_a_dense_sampling(mechanism):
    random = np.random.default_rng(1)
    motion = solve(mechanism, np.linspace(*mechanism.span, 20_001))
    for a, b in combinations(mechanism.links, 2):
        first, second = (
            Body((link,), tuple(random.normal(0, 80, (n, 2)) @ [1, 1j]))
            for link, n in ((a, 2), (b, 1))
        )
        gap = least_gap(mechanism, first, second, mechanism.span)
        sampled = distances(motion, first, second).min()
        assert gap.least <= sampled + 1e-9
        assert sampled - gap.least < 0.1


def test_a_cranks_follower_counts_whole_turns():
    mechanism = outcome(DRAG_LINK, "synthesis").motion_check.candidate.mechanism
    assert displacement(mechanism, "output", [2 * np.pi, -4 * np.pi]) == pytest.approx(
        [2 * np.pi, -4 * np.pi]
    )


@pytest.mark.parametrize(
    ("lengths", "name", "turns"),
    [
        ((100, 30, 90, 70), "crank-rocker", True),
        ((30, 100, 90, 70), "double-crank", True),
        ((100, 70, 90, 30), "rocker-crank", False),
        ((100, 90, 30, 70), "double-rocker", False),
        ((100, 60, 70, 65), "triple-rocker", False),
        ((100, 40, 100, 40), "change-point", False),
    ],
)
def test_grashof_class_and_default_sweep(lengths, name, turns):
    document = data(four_bar_of_lengths(*lengths, 55))
    assert (document["grashof"], document["status"], document["motion_limits"] is None) == (
        name,
        "ok",
        turns,
    )
    assert (np.ptp(document["mechanism"]["sweep"]) == pytest.approx(360)) == turns


def test_limits_of_motion_are_where_the_coupler_and_rocker_line_up():
    reach = np.degrees(np.arccos((100**2 + 60**2 - 135**2) / (2 * 100 * 60)))
    assert data(four_bar_of_lengths(100, 60, 70, 65, 55))["motion_limits"] == pytest.approx(
        [-reach - 55, reach - 55], abs=1e-5
    )


def test_a_jam_narrower_than_any_sampling_step_is_found():
    """A kite's crank pin passes over the rocker's pivot, and it is dead for only 0.004 degrees."""
    document = data(four_bar_of_lengths(1000, 1000.0005, 1.5, 1.5, 0.1234, sweep=[0, -0.2]))
    assert finding(document, "dead-point")["at"] == pytest.approx(-0.1234, abs=1e-3)


def test_a_gap_in_assembly_of_a_fifth_of_a_degree_is_found():
    document = data(four_bar_of_lengths(100, 30, 70, 60 - 4e-5, 37.3, sweep=[0, 360]))
    assert finding(document, "dead-point")["at"] == pytest.approx(180 - 37.3, abs=0.2)


def test_hoeken_draws_its_straight_line():
    result = outcome(config("straight-line-hoeken"), "synthesis").motion_check
    path = solve(result.candidate.mechanism, np.radians(np.linspace(-90, 90, 1001))).joints["P"]
    assert (np.ptp(path.real), np.ptp(path.imag)) == pytest.approx((120, 0.293), abs=1e-3)
    assert np.degrees(result.transmission) == pytest.approx(23.07, abs=0.005)


@pytest.mark.parametrize(
    ("links", "code"),
    [
        ({"a": ["O", "A"], "b": ["A", "B"], "c": ["B", "C"], "d": ["C", "Q"]}, "mobility"),
        ({"a": ["O", "A"], "b": ["A", "B", "C", "Q"]}, "mobility"),
        ({"b": ["O", "A"], "a": ["A", "B", "C"], "c": ["B", "Q"]}, "not-dyadic"),
    ],
)
def test_a_linkage_that_cannot_be_solved_is_rejected(links, code):
    places = {"O": [0, 0], "A": [0, 30], "B": [40, 60], "C": [90, 50], "Q": [100, 0]}
    document = data(
        task("linkage", joints=places, links={"ground": ["O", "Q"], **links}, input="a")
    )
    assert (document["status"], codes(document)) == ("rejected", {code})
