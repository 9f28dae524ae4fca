"""Mechanical error against a Monte Carlo of four-bars that shares no code with it."""

import numpy as np
import pytest
from machines import codes, config, data, finding, four_bar, four_bar_of_lengths, outcome

COUNT = 40_000
GROUND, CRANK, COUPLER, ROCKER = 100, 30, 90, 70
LINKAGE = four_bar_of_lengths(GROUND, CRANK, COUPLER, ROCKER, 40)


def rocker_angle(angle, errors, gaps):
    """`errors` add to the four lengths. `gaps` are the offsets between the two bores at O2, A, B and O4."""
    ground, crank, coupler, rocker = np.array([[GROUND], [CRANK], [COUPLER], [ROCKER]]) + errors
    reach = gaps[0] + crank * np.exp(1j * angle) + gaps[1] + gaps[2] - ground - gaps[3]
    return np.angle(
        reach
        * np.exp(
            -1j * np.arccos((rocker**2 + abs(reach) ** 2 - coupler**2) / (2 * rocker * abs(reach)))
        )
    )


@pytest.mark.parametrize("build", [{}, {"fit": "as-cut", "tolerance": 0.2}])
@pytest.mark.parametrize("sample", [0, 50, 130])
def test_three_sigma_and_the_worst_case(build, sample):
    result = outcome(LINKAGE | {"build": build})
    error, sizes, random = (
        result.machine_check.mechanical,
        result.machine.plan.sizes,
        np.random.default_rng(0),
    )
    angle, tolerance = np.radians(40) + error.at[sample], build.get("tolerance", 0.05)
    plays = np.full((2, 4, 1), sizes.play)
    plays[0, 0] *= sizes.pin.diameter / 2 / sizes.flat  # the drive shaft's journal
    nominal = rocker_angle(angle, 0, np.zeros(4))

    gaps = (
        plays
        * np.sqrt(random.uniform(size=(2, 4, COUNT)))
        * np.exp(2j * np.pi * random.uniform(size=(2, 4, COUNT)))
    )
    spread = (
        rocker_angle(angle, random.normal(0, tolerance / 3, (4, COUNT)), gaps.sum(axis=0)) - nominal
    )
    assert 3 * spread.std() == pytest.approx(error.statistical[sample], rel=0.02)

    gaps = (
        plays.sum(axis=0)
        * random.choice([-1, 1], (4, COUNT))
        * np.exp(2j * np.pi * random.uniform(size=COUNT))
    )
    extremes = (
        rocker_angle(angle, random.choice([-tolerance, tolerance], (4, COUNT)), gaps) - nominal
    )
    assert np.abs(extremes).max() == pytest.approx(error.worst[sample], rel=0.04)
    assert sum(error.shares.values()) == pytest.approx(1)


def test_a_tracers_error_counts_its_own_hole():
    tables = config("straight-line-hoeken")
    shares = data(tables, "checks")["mechanical_error"]["shares"]
    assert shares["coupler P x"] ** 2 + shares["coupler P y"] ** 2 == pytest.approx(
        (0.05 / data(tables, "checks")["mechanical_error"]["worst_case"]) ** 2
    )


@pytest.mark.parametrize("limit", [0.9, 0.95, 1.05])
def test_allocated_tolerances_just_fill_the_error_allowed(limit):
    result = outcome(config("function-generator", limits={"error": limit}))
    structural, mechanical = result.motion_check.accuracy, result.machine_check.mechanical
    total = np.degrees(
        np.abs(structural.error) + np.interp(structural.at, mechanical.at, mechanical.worst)
    ).max()
    assert result.ok
    assert limit - 0.012 < total <= limit


def test_what_no_shop_holds_is_a_warning_and_a_stated_tolerance_is_hard():
    tight = data(config("function-generator", limits={"error": 0.84}), "checks")
    assert (tight["status"], codes(tight, "warning")) == ("ok", {"tight-tolerance"})
    stated = data(
        config("function-generator", limits={"error": 0.9}, build={"tolerance": 0.2}), "checks"
    )
    assert finding(stated, "limit-exceeded")["measured"] > 0.9


def test_a_linkage_that_its_tolerances_could_jam_is_not_ok():
    loose = four_bar_of_lengths(100, 30, 70, 60.3, 40, {"build": {"tolerance": 0.2}})
    assert data(loose)["status"] == "ok"
    assert "tolerances" in finding(data(loose, "checks"), "dead-point")["message"]
    assert data(loose | {"build": {}}, "checks")["status"] == "ok"


def test_parts_that_their_tolerances_could_bring_together_get_separate_layers():
    def layers(tolerance):
        return data(
            four_bar(0, 30j, 37 + 75j, 62, {"build": {"tolerance": tolerance, "pin": 6}}), "checks"
        )["build"]["layers"]

    assert [layers(t)["input"] == layers(t)["output"] for t in (0.02, 0.6)] == [True, False]
