"""Mechanical error against a Monte Carlo of four-bars that shares no code with it."""

from dataclasses import replace

import numpy as np
import pytest
from machines import DRAG_LINK, codes, config, data, finding, four_bar, four_bar_of_lengths, outcome
from random_linkages import random_linkage

from pipeline import SpecError
from pipeline.checks.tolerances import mechanical_error
from pipeline.kinematics.pose import add_dyad, driven_pose
from pipeline.kinematics.solver import worst_cosines
from pipeline.machine.play import Play, play_in
from pipeline.machine.sensitivity import sensitivity_at
from pipeline.machine.tolerancing import jam_rooms

COUNT = 40_000
PINS = ("O2", "A", "B", "O4")
GROUND, CRANK, COUPLER, ROCKER = 100, 30, 90, 70
LINKAGE = four_bar_of_lengths(GROUND, CRANK, COUPLER, ROCKER, 40)


def rocker_angle(angle, errors, gaps):
    """`errors` add to the four lengths. `gaps` part the two bores at O2, A, B and O4."""
    ground, crank, coupler, rocker = np.array([[GROUND], [CRANK], [COUPLER], [ROCKER]]) + errors
    reach = gaps[0] + crank * np.exp(1j * angle) + gaps[1] + gaps[2] - ground - gaps[3]
    corner = np.arccos((rocker**2 + abs(reach) ** 2 - coupler**2) / (2 * rocker * abs(reach)))
    return np.angle(reach * np.exp(-1j * corner))


def built(tables):
    """The machine, and its play."""
    machine = outcome(tables).machine
    return machine, play_in(machine.plan.mechanism, machine.plan.sizes, machine.assembly)


@pytest.mark.parametrize("build", [{}, {"fit": "as-cut", "tolerance": 0.2}])
def test_three_sigma_and_the_worst_case(build):
    machine, play = built(LINKAGE | {"build": build})
    error = mechanical_error(machine.plan, machine.assembly)
    mechanism = machine.plan.mechanism
    by_pin = [[play.bores[link, pin] for link in mechanism.owners(pin)] for pin in PINS]
    plays = np.array(by_pin).T[..., None]
    tolerance = build.get("tolerance", 0.05)
    random = np.random.default_rng(0)
    assert sum(error.shares.values()) == pytest.approx(1)
    for sample in (0, 50, 130):
        angle = np.radians(40) + error.at[sample]
        nominal = rocker_angle(angle, 0, np.zeros(4))

        radii = plays * np.sqrt(random.uniform(size=(2, 4, COUNT)))
        gaps = radii * np.exp(2j * np.pi * random.uniform(size=(2, 4, COUNT)))
        errors = random.normal(0, tolerance / 3, (4, COUNT))
        spread = rocker_angle(angle, errors, gaps.sum(axis=0)) - nominal
        assert 3 * spread.std() == pytest.approx(error.statistical[sample], rel=0.02)

        widest = plays.sum(axis=0) * random.choice([-1, 1], (4, COUNT))
        gaps = widest * np.exp(2j * np.pi * random.uniform(size=COUNT))
        errors = random.choice([-tolerance, tolerance], (4, COUNT))
        extremes = rocker_angle(angle, errors, gaps) - nominal
        assert np.abs(extremes).max() == pytest.approx(error.worst[sample], rel=0.06)


def test_a_pivots_tilt_carries_its_link_sideways():
    """The pin touches opposite edges of its bore in the base, and the link stands above that."""
    machine, play = built(LINKAGE)
    stack = next(stack for stack in machine.assembly.stacks if stack.joint == "O4")
    base, link = stack.seats
    slope = base.play / (base.top - base.bottom)
    height = (link.bottom + link.top) / 2 - base.top
    expected = base.play / 2 + slope * height + link.play / 2
    assert play.bores["ground", "O4"] + play.bores["output", "O4"] == pytest.approx(expected)


def test_a_pivot_in_the_lid_shifts_with_the_lid_on_its_posts():
    machine, play = built(DRAG_LINK)
    in_lid = [
        (stack.joint, seat)
        for stack in machine.assembly.stacks
        for seat in stack.seats
        if seat.member.item.role == "lid"
    ]
    assert in_lid
    for joint, seat in in_lid:
        assert play.bores["ground", joint] > seat.play / 2 + 0.02


@pytest.mark.parametrize("kind", ["RRP", "RPR", "PRP", "RPP"])
def test_each_dimensions_effect_agrees_with_a_linkage_made_that_way(kind):
    mechanism = random_linkage(kind, 0)
    tracer = mechanism.links["b"][-1]
    mechanism = replace(mechanism, tracer=tracer, output="b")
    at = np.linspace(*mechanism.sweep, 5)
    sensitivity = sensitivity_at(mechanism, Play({}, {}), at)
    along_x = sensitivity.output().dimensions[:, 0]
    cosines = [jam.effect.dimensions[:, 0] for jam in jam_rooms(sensitivity)]

    def made(dimension, error):
        """A slot that is off to one side is as a block with all that it carries off that way."""
        holes = [(dimension.link, dimension.joint)]
        if dimension.joint is None:
            riders = [link for link, guide in mechanism.guides.items() if guide == dimension.link]
            holes = [(link, j) for link in (dimension.link, *riders) for j in mechanism.links[link]]
        pose = driven_pose(mechanism, at)
        moved = error * dimension.direction
        pose.reshaped = {(link, joint): mechanism.joints[joint] + moved for link, joint in holes}
        for dyad in mechanism.groups:
            add_dyad(pose, dyad)
        return pose.joint(tracer).real, worst_cosines(pose)

    for column, dimension in enumerate(sensitivity.dimensions):
        (x_over, cos_over), (x_under, cos_under) = made(dimension, 1e-4), made(dimension, -1e-4)
        assert along_x[:, column] == pytest.approx((x_over - x_under) / 2e-4, abs=1e-5)
        sizes = np.abs([cosine[:, column] for cosine in cosines])
        assert sizes == pytest.approx(np.abs(cos_over - cos_under) / 2e-4, abs=1e-5)


def test_each_dimension_may_have_its_own_stated_tolerance():
    stated = LINKAGE | {"build": {"tolerances": {"coupler A-B": 0.02}}}
    tolerancing = outcome(stated).machine.plan.tolerancing
    assert tolerancing.of("coupler", "B") == (0.02, 0.0)
    assert tolerancing.of("output", "B") == pytest.approx((0.05, 0.0))
    with pytest.raises(SpecError, match="coupler A-B"):
        data(LINKAGE | {"build": {"tolerances": {"coupler A-C": 0.02}}})


def test_a_tracers_error_counts_its_own_hole():
    tables = config("straight-line-hoeken")
    shares = data(tables, "checks")["mechanical_error"]["shares"]
    assert shares["coupler P x"] ** 2 + shares["coupler P y"] ** 2 == pytest.approx(
        (0.05 / data(tables, "checks")["mechanical_error"]["worst_case"]) ** 2
    )


@pytest.mark.parametrize("limit", [1.0, 1.05, 1.15])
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
        config("function-generator", limits={"error": 1.0}, build={"tolerance": 0.2}), "checks"
    )
    assert finding(stated, "limit-exceeded")["measured"] > 1.0


def test_a_linkage_that_its_tolerances_could_jam_is_not_ok():
    loose = four_bar_of_lengths(100, 30, 70, 60.3, 40, {"build": {"tolerance": 0.2}})
    assert data(loose)["status"] == "ok"
    assert "tolerances" in finding(data(loose, "checks"), "dead-point")["message"]
    assert data(loose | {"build": {}}, "checks")["status"] == "ok"


def test_parts_that_their_tolerances_could_bring_together_get_separate_layers():
    def layers(tolerance):
        return data(
            four_bar(0, 30j, 39.8 + 75j, 64.8, {"build": {"tolerance": tolerance, "pin": 6}}),
            "checks",
        )["build"]["layers"]

    assert [layers(t)["input"] == layers(t)["output"] for t in (0.02, 0.6)] == [True, False]


def test_a_cranked_links_pivot_strays_as_its_plates_turn_on_their_pin():
    machine, play = built(config("whitworth"))
    as_one_plate = replace(machine.assembly, web=None)
    plain = play_in(machine.plan.mechanism, machine.plan.sizes, as_one_plate)
    # H7/g6 on 8 and on 6 mm, with flats at 3.1 and 2.1 mm. The pivot is 60 mm away.
    gaps = np.array([0.029, 0.024])
    turns = (gaps / 2) / np.sqrt([4**2 - 3.1**2, 3**2 - 2.1**2])
    added = play.bores["lever", "Q"] - plain.bores["lever", "Q"]
    assert added == pytest.approx(sum(60 * turns + gaps / 2 + np.hypot(0.05, 0.05)))
    assert play.bores["lever", "T"] == plain.bores["lever", "T"]


def test_three_sigma_never_passes_the_worst_case_where_one_play_dominates():
    machine, _ = built(config("whitworth"))
    error = mechanical_error(machine.plan, machine.assembly)
    assert (error.statistical <= error.worst).all()
    assert error.statistical.max() == pytest.approx(error.worst.max())
