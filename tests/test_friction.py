"""Friction in pins and slides, against hand calculations and the balance of power."""

import cmath

import numpy as np
import pytest
from machines import codes, config, data, finding, outcome, task

from pipeline.kinematics.mechanism import Mechanism
from pipeline.spec.model import Load
from pipeline.statics.duty import Duty
from pipeline.statics.friction import Friction, Guideway, Journal
from pipeline.statics.strokes import rigid_loads, statics_of

MU = 0.15


def slider_crank(crank=30, rod=50, tracer=None):
    """Drawn with its crank straight up, so that the rod slants most."""
    pin = complex(np.sqrt(rod**2 - crank**2))
    joints = {"O": 0j, "A": crank * 1j, "B": pin}
    links = {"ground": ("O",), "crank": ("O", "A"), "rod": ("A", "B"), "ram": ("B",)}
    if tracer:
        joints["T"] = pin + tracer
        links["ram"] = ("B", "T")
    return Mechanism(joints, links, "crank", (0, -0.1), {"ram": 0.0}, "ram", tracer and "T")


def block(mechanism, coefficient, half=20):
    pin = mechanism.joints["B"]
    return Friction(guideways={"ram": Guideway((pin - half, pin + half), coefficient)})


def test_a_lever_on_a_rough_pin():
    """100 N at 200 mm on a pin of radius 5: 20 N m, and 0.075 N m of friction either way."""
    links = {"ground": ("O",), "arm": ("O", "T")}
    lever = Mechanism({"O": 0j, "T": 200 + 0j}, links, "arm", (0, 1), output="arm", tracer="T")
    friction = Friction({("arm", "O"): Journal("ground", 5, MU)})
    loads = rigid_loads(lever, Duty(Load(force=-100j)), friction=friction, at=[0])
    assert (loads.out.effort[0], loads.back.effort[0]) == pytest.approx((20_075, 19_925))

    # A hand at 100 mm loads the pin too: 100 H = 20000 ± 0.75 (H - 100).
    loads = rigid_loads(lever, Duty(Load(force=-100j), hand=100 + 0j), friction=friction, at=[0])
    assert loads.out.hand_force[0] == pytest.approx((20_000 - 75) / 99.25)
    assert loads.back.hand_force[0] == pytest.approx((20_000 + 75) / 100.75)


def test_a_slider_pushed_at_an_angle():
    """The rod's thrust along the slide is P / (1 - μ tan φ) out, and P / (1 + μ tan φ) back."""
    mechanism = slider_crank()
    loads = rigid_loads(mechanism, Duty(Load(thrust=-100)), friction=block(mechanism, MU), at=[0])
    for stroke, thrust in ((loads.out, 100 / (1 - MU * 0.75)), (loads.back, 100 / (1 + MU * 0.75))):
        assert stroke.effort[0] == pytest.approx(-30 * thrust)
        assert stroke.slides["ram"].side[0] == pytest.approx(0.75 * thrust)
        assert abs(stroke.pin_forces["ram", "B"][0]) == pytest.approx(1.25 * thrust)


def test_a_cocked_block_drags_at_both_ends():
    """A load 60 mm off the slide of a 40 mm block presses each end with 1.5 times itself."""
    mechanism = slider_crank(tracer=60j)
    friction = block(mechanism, MU)
    loads = rigid_loads(mechanism, Duty(Load(force=-100 + 0j)), friction=friction, at=[0])
    assert loads.out.effort[0] == pytest.approx(-30 * (100 + 2 * MU * 150))
    assert loads.out.slides["ram"].moment[0] == pytest.approx(-6000)


def test_a_rods_thrust_is_tangent_to_its_friction_circles():
    """The circles, of radius μ r, tip the line of thrust by asin(2 μ r / L), or only shift it."""
    mechanism = slider_crank()
    journals = {("rod", "A"): Journal("crank", 10, MU), ("rod", "B"): Journal("ram", 10, MU)}
    loads = rigid_loads(mechanism, Duty(Load(thrust=-100)), friction=Friction(journals), at=[-0.3])
    joints = loads.motion.joints
    thrust = loads.out.pin_forces["ram", "B"][0]
    tipped = cmath.phase(thrust / (joints["B"][0] - joints["A"][0]))
    assert abs(tipped) == pytest.approx(np.arcsin(2 * MU * 10 / 50))
    assert thrust.real == pytest.approx(100)


def test_a_slider_locks_where_its_rod_leaves_the_friction_cone():
    mechanism = slider_crank()
    gains, culprits = statics_of(mechanism, Duty(), block(mechanism, MU), at=[0]).locking()
    assert (gains[0], culprits[0]) == (pytest.approx(MU * 0.75), "ram")


def test_a_locked_linkage_has_great_but_finite_forces():
    mechanism = slider_crank()
    loads = rigid_loads(mechanism, Duty(Load(thrust=-100)), friction=block(mechanism, 2), at=[0])
    assert 30 * 3000 < loads.peak_effort < np.inf


def steep(tables=None):
    """Its rod comes within 9.2 degrees of square to the slide: tan φ = 6.2."""
    return task("quick-return", {"size": {"coupler": 152}} | (tables or {}), stroke=300)


@pytest.mark.parametrize(
    ("friction", "locks"), [(None, True), (0.05, False), (0, False), (0.3, True)]
)
def test_self_locking_is_warned_of_with_or_without_a_load(friction, locks):
    tables = {} if friction is None else {"load": {"friction": friction, "gravity": False}}
    document = data(steep(tables), "checks")
    assert ("self-locking" in codes(document, "warning")) == locks
    if locks:
        assert 0.1 < finding(document, "self-locking")["measured"] < 1 / 6.18


def test_friction_takes_power_and_ball_bearings_next_to_none():
    def loss(**build):
        load = {"torque": 0.8, "resisting": True, "gravity": False}
        powers = [
            data(config("windscreen-wiper", load=load | {"friction": mu}, build=build), "checks")
            for mu in (0, 0.2)
        ]
        smooth, rough = (document["loads"]["mean_power"] for document in powers)
        return rough / smooth - 1

    assert 0.03 < loss() < 0.5
    assert 0 < loss(joints="bearings") < loss() / 20


def test_the_machines_own_pins_set_the_friction():
    result = outcome(config("function-generator", load={"torque": 1, "friction": MU}))
    stroke = result.machine_check.loads.out
    radius = result.machine.plan.sizes.pin.diameter / 2
    rubbing = next(a for a in stroke.actions if (a.source, a.name) == ("friction", "B"))
    force = np.abs(stroke.pin_forces[rubbing.link, "B"])
    assert np.abs(rubbing.torque) == pytest.approx(MU * radius * force)
