"""The sweep of a given linkage that has an actuator and states none."""

import numpy as np
import pytest
from machines import codes, data, finding, task

from pipeline import SpecError

EYES = [[0, -400], [300, 0]]  # 500 apart


def hatch(actuator, mirror=1):
    links = {"ground": ["H"], "lid": ["H", "G"]}
    places = {"H": [0, 0], "G": [375 * mirror, 0]}
    return task("linkage", {"actuator": actuator}, input="lid", joints=places, links=links)


def lid_angle(length):
    """By the cosine rule, in degrees from the drawn pose."""
    return np.degrees(np.arcsin((length**2 - 500**2) / (2 * 400 * 300)))


@pytest.mark.parametrize("mirror", [1, -1])
def test_a_catalogue_actuator_is_used_from_closed_to_open(mirror):
    eyes = [[x * mirror, y] for x, y in EYES]
    design = data(hatch({"eyes": eyes, "closed": 450, "stroke": 150}, mirror))
    assert design["actuator"]["length"] == pytest.approx([450, 600], abs=0.02)
    assert design["figures"]["swing"] == pytest.approx(lid_angle(600) - lid_angle(450), abs=0.02)
    assert "as far as the actuator" in finding(design, "short-sweep")["message"]


def test_without_lengths_it_opens_as_far_as_the_aim_holds_and_can_be_built():
    design = data(hatch({"eyes": EYES}), "checks")
    assert not codes(design, "error") | codes(design, "warning")
    shortest, longest = design["actuator"]["length"]
    # 400² = 300² + L² - 2 x 300 L cos 30
    assert longest == pytest.approx(300 * np.cos(np.pi / 6) + np.sqrt(400**2 - 150**2), abs=0.02)
    assert longest / shortest == pytest.approx(1.5, abs=1e-3)


def test_a_stroke_alone_is_kept():
    design = data(hatch({"eyes": EYES, "stroke": 100}))
    assert design["actuator"]["length"] == pytest.approx([500, 600], abs=0.02)


def test_mounts_are_not_sought_for_a_full_turn():
    within = [[[0, -450], [700, -450], [0, -50]], [[100, -40], [700, -40], [100, -20]]]
    with pytest.raises(SpecError, match=r"task\.sweep"):
        data(hatch({"within": within}))


def test_a_drawn_pose_that_the_actuator_cannot_reach_is_blamed_on_its_length():
    design = data(hatch({"eyes": EYES, "closed": 550, "stroke": 100}))
    assert "closes only to 550" in finding(design, "limit-exceeded")["message"]


def test_an_actuator_in_line_with_its_arm_is_dead_in_the_drawn_pose():
    dead = finding(data(hatch({"eyes": [[-200, 0], [300, 0]]})), "dead-point")
    assert dead["at"] == 0
    assert "actuator.eyes" in dead["remedy"]
