"""Every kind of dyad, triads and larger groups, on seeded random linkages."""

from itertools import combinations

import numpy as np
import pytest
from random_linkages import GROUPS, follow, random_linkage

from pipeline.kinematics.bounds import Intervals, bound
from pipeline.kinematics.equations import Equations
from pipeline.kinematics.gaps import Body, distances, least_gap
from pipeline.kinematics.influence import influence
from pipeline.kinematics.solver import displacement, rates, slide_speed, solve
from pipeline.kinematics.travel import pinches

DYADS = ("RRR", "RRP", "RPR", "PRP", "RPP")
CASES = [
    *((kind, 0, "crank") for kind in GROUPS),
    *((kind, 1, "crank") for kind in (*DYADS, "triad")),
    *((kind, 2, "a") for kind in DYADS),
    *((kind, 3, "b") for kind in DYADS[:4]),
    ("RRR", 4, "cylinder"),
    ("RPR", 5, "cylinder"),
]


@pytest.fixture(params=CASES, ids=str)
def mechanism(request):
    return random_linkage(*request.param)


@pytest.mark.parametrize("kind", [*DYADS, "triad"])
def test_a_group_is_known_for_what_it_is(kind):
    assert [group.kind for group in random_linkage(kind, 0, "crank").groups] == ["RRR", kind]


def test_positions_agree_with_an_independent_solver(mechanism):
    motion = solve(mechanism, mechanism.sweep)
    for index, end in enumerate(mechanism.sweep):
        for joint, place in follow(mechanism, end, steps=12).items():
            assert motion.joints[joint][index] == pytest.approx(place, abs=1e-5)


def test_rates_agree_with_differences(mechanism):
    at = np.linspace(*mechanism.sweep, 9)
    step = 1e-4 * np.ptp(mechanism.sweep)
    before, here, after = (solve(mechanism, at + way * step) for way in (-1, 0, 1))
    found = rates(mechanism, here)
    for joint in mechanism.joints:
        a, b, c = (motion.joints[joint] for motion in (before, here, after))
        assert found.velocity[joint] == pytest.approx((c - a) / (2 * step), rel=1e-3, abs=1e-4)
        bend = (a - 2 * b + c) / step**2
        assert found.acceleration[joint] == pytest.approx(bend, rel=1e-2, abs=1e-9 / step**2)
    for link in mechanism.moving:
        moved = displacement(mechanism, link, after.at) - displacement(mechanism, link, before.at)
        slides = mechanism.travels(link)
        speed = slide_speed(mechanism, here, found, link) if slides else found.omega[link]
        assert speed == pytest.approx(moved / (2 * step), rel=1e-3, abs=1e-5)


def test_bounds_hold_everywhere_within_their_intervals(mechanism):
    intervals = Intervals.across(*mechanism.sweep, 200)
    bounds = bound(mechanism, intervals)
    speeds = {joint: bounds.speed(bounds.pose.joint(joint)) for joint in mechanism.joints}
    assert np.isfinite(bounds.cosines).all(axis=0).mean() > 0.1
    for share in (-1, -0.5, 0.3, 1):
        motion = solve(mechanism, intervals.middles + share * intervals.halves)
        assert (motion.cosines <= bounds.cosines + 1e-10).all()
        for joint, velocity in rates(mechanism, motion).velocity.items():
            assert (np.abs(velocity) <= speeds[joint] + 1e-8).all()


def test_the_least_transmission_and_gaps_bracket_a_dense_sampling(mechanism):
    motion = solve(mechanism, np.linspace(*mechanism.sweep, 2001))
    for pinch, sampled in zip(pinches(mechanism), motion.transmission.min(axis=1), strict=True):
        assert sampled - 1e-4 < pinch.angle <= sampled + 1e-7
    random = np.random.default_rng(1)
    for first, second in combinations(("ground", "a", "b"), 2):
        bar = Body((first,), tuple(random.normal(0, 80, (2, 2)) @ [1, 1j]))
        point = Body((second,), (complex(*random.normal(0, 80, 2)),))
        sampled = distances(motion, bar, point).min()
        assert (
            sampled - 0.2
            < least_gap(mechanism, bar, point, mechanism.sweep).least
            <= sampled + 1e-9
        )


def test_the_general_transmission_angle_is_the_usual_one_for_a_dyad(mechanism):
    motion = solve(mechanism, np.linspace(*mechanism.sweep, 9))
    for group, closed_form in zip(mechanism.groups, motion.cosines, strict=True):
        equations = Equations(mechanism, group)
        general = equations.cosines(motion.pose, equations.sites(motion.pose))
        assert np.abs(general).max(axis=0) == pytest.approx(closed_form, abs=1e-9)


def test_reactions_do_the_virtual_work_and_hold_each_link(mechanism):
    motion = solve(mechanism, np.linspace(*mechanism.sweep, 7))
    rate = rates(mechanism, motion)
    drawn = 30 - 50j
    force = np.full(7, 40 + 70j)
    torque = np.full(7, 900.0)
    linear = influence(mechanism, motion)
    reactions = linear.reactions([("b", motion.place("b", drawn), force, torque)])
    power = (rate.point_velocity("b", drawn) * force.conj()).real + torque * rate.omega["b"]
    assert reactions[:, -1] == pytest.approx(-power, abs=1e-6)

    forces = {link: [] for link in mechanism.links}  # as (place, force, moment)
    forces["b"].append((motion.place("b", drawn), force, torque))
    for (link, joint), row in linear.bores.items():
        forces[link].append((motion.joints[joint], reactions[:, row : row + 2] @ [1, 1j], 0))
    for slider, row in linear.slides.items():
        place = motion.joints[mechanism.links[slider][0]]
        across = 1j * np.exp(1j * mechanism.sliders[slider]) * motion.spin[slider]
        for link, sign in (slider, 1), (mechanism.guide_of(slider), -1):
            forces[link].append(
                (place, sign * across * reactions[:, row], sign * reactions[:, row + 1])
            )
    for link in {"a", "b"} - {mechanism.guides.get(mechanism.input)}:
        assert sum(force for _, force, _ in forces[link]) == pytest.approx(0, abs=1e-6)
        moments = (moment + (place.conj() * force).imag for place, force, moment in forces[link])
        assert sum(moments) == pytest.approx(0, abs=1e-4)
