"""Actuators and springs at stated eyes, on given and on synthesised linkages."""

import numpy as np
import pytest
from machines import codes, config, data, finding, four_bar, four_bar_of_lengths, outcome, task

from pipeline.kinematics.solver import displacement, solve, strut_length
from pipeline.kinematics.travel import length_range

EYES = [[0, -400], [300, 0]]
OPEN = abs(300 * np.exp(1j * np.radians(80)) + 400j)


def hatch(sweep=(0, 80), **tables):
    links = {"ground": ["H"], "lid": ["H", "G"]}
    places = {"H": [0, 0], "G": [375, 0]}
    return task("linkage", tables, input="lid", sweep=list(sweep), joints=places, links=links)


def checked(tables):
    return outcome(tables, "synthesis").motion_check


def test_an_actuators_extension_becomes_the_input():
    check = checked(hatch(actuator={"eyes": EYES}))
    mechanism = check.candidate.mechanism
    assert check.sound
    assert (mechanism.input, mechanism.task_input) == (mechanism.actuator.rod, "lid")
    assert mechanism.sweep == pytest.approx((0, OPEN - 500))
    assert check.figures["swing"] == pytest.approx(80)


@pytest.mark.parametrize(
    ("links", "eyes"),
    [
        (["ground", "coupler"], [[-200, 20], [50, 90]]),
        (["input", "output"], [[-30, -30], [130, 60]]),
        (["coupler", "ground"], [[50, 90], [-200, 20]]),
    ],
)
def test_an_actuator_between_any_two_links_gives_the_tasks_own_motion(links, eyes):
    tables = {"actuator": {"links": links, "eyes": eyes}}
    check = checked(four_bar_of_lengths(100, 40, 90, 70, 80, tables, sweep=[-10, 25]))
    mechanism = check.candidate.mechanism
    assert check.sound
    at = np.linspace(*mechanism.sweep, 9)
    turns = displacement(mechanism, "input", at)
    assert np.degrees(turns[[0, -1]]) == pytest.approx([-10, 25])
    driven = solve(mechanism, at)
    assert driven.joints["B"] == pytest.approx(solve(mechanism.task_linkage, turns).joints["B"])
    drawn = abs(complex(*eyes[0]) - complex(*eyes[1]))
    assert strut_length(driven, mechanism.actuator) == pytest.approx(drawn + at)


def test_a_synthesised_task_keeps_its_positions_and_its_error_under_an_actuator():
    plain = checked(config("function-generator"))
    bare = plain.candidate.mechanism
    pin = bare.joints["A"]
    halfway = solve(bare, np.mean(bare.sweep)).joints["A"][0]
    mount = halfway + 6j * (halfway - bare.joints["O2"])
    eyes = [[mount.real, mount.imag], [pin.real, pin.imag]]
    driven = checked(config("function-generator", actuator={"eyes": eyes}))
    mechanism = driven.candidate.mechanism
    assert driven.sound
    assert mechanism.actuator.eyes[1] == "A"
    assert driven.accuracy.error == pytest.approx(plain.accuracy.error, abs=1e-9)
    assert mechanism.link_ratio == bare.link_ratio
    for position in driven.candidate.positions:
        reached = solve(mechanism, position.at).joints
        assert {joint: z[0] for joint, z in reached.items()} == pytest.approx(position.joints)


@pytest.mark.parametrize(
    ("sweep", "eyes", "words"),
    [
        ((0, 120), EYES, "dead point with the lid at 90 degrees"),
        ((0, 360), EYES, "dead point with the lid at 90 degrees"),
        ((0, 89.9), EYES, "reach a dead point"),
        ((0, 80), [[0, 0], [300, 0]], "does not change"),
        ((0, 80), [[0, -400], [0, 0]], "does not change"),
        ((0, 120), [[0, 300], [300, 0]], "eyes meet"),
    ],
)
def test_an_actuator_that_cannot_drive_the_whole_sweep_is_rejected(sweep, eyes, words):
    document = data(hatch(sweep, actuator={"eyes": eyes}))
    assert document["status"] == "rejected"
    assert words in finding(document, "dead-point")["message"].replace("89.917", "90")


@pytest.mark.parametrize(
    ("stated", "key"),
    [
        ({"closed": 500, "stroke": 198}, None),
        ({"closed": 501}, "closed"),
        ({"stroke": 197}, "stroke"),
        ({"closed": 450, "stroke": 200}, "stroke"),
    ],
)
@pytest.mark.parametrize("table", ["actuator", "spring"])
def test_stated_lengths_are_limits(table, stated, key):
    keys = {"eyes": EYES, **stated}
    strut = keys if table == "actuator" else [{"kind": "gas", "force": 400, **keys}]
    broken = [found.limit for found in checked(hatch(**{table: strut})).findings if found.limit]
    assert broken == ([f"{table}.{key}"] if key else [])


def test_a_spring_may_pass_over_centre_and_counts_in_no_transmission_angle():
    tables = hatch((0, 120), spring=[{"kind": "gas", "force": 400, "eyes": EYES}])
    assert not codes(data(tables))
    mechanism = checked(tables).candidate.mechanism
    assert length_range(mechanism, mechanism.springs[0]) == pytest.approx((500, 700), abs=1e-5)


def test_a_spring_from_the_hinge_itself_is_rejected():
    design = data(hatch(spring=[{"kind": "gas", "eyes": [[0, 0], [300, 0]], "force": 100}]))
    assert "does not change" in finding(design, "dead-point")["message"]


def test_no_force_is_sought_for_a_linkage_that_is_drawn_at_a_dead_point():
    tables = {"spring": [{"kind": "gas", "eyes": [[0, -200], [50, 0]], "force": [10, 100]}]}
    folded = four_bar(0, 100, 400, 300, tables, sweep=[0, 40])
    assert codes(data(folded), "error") == {"dead-point"}
