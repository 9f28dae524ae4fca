"""Forked links and through pins: only when asked for, and only where the parts can pass."""

import pytest
from machines import codes, config, data, finding, outcome

from pipeline.machine.parts import Role


def forked_joints(assembly):
    """Those whose two outer seats are of one link, with another link between them."""
    return {
        stack.joint
        for stack in assembly.stacks
        if len(stack.seats) > 2 and stack.seats[0].member.link == stack.seats[-1].member.link
    }


@pytest.fixture(scope="module")
def bucket():
    return outcome(config("loader-bucket"))


def test_a_loaders_joints_are_all_forked_about_one_plane(bucket):
    assembly = bucket.machine.assembly
    assert bucket.ok
    assert forked_joints(assembly) == set(bucket.machine.plan.mechanism.pins)
    assert "single-shear" not in {found.code for found in bucket.findings}
    assert Role.SHAFT not in {item.role for item in assembly.items}


def test_the_barrels_pin_agrees_with_a_beam_on_two_supports(bucket):
    """Between the base's and the lid's mid-planes, F a b / L is the most that it can bend."""
    strut = bucket.machine.plan.mechanism.actuator
    (stack,) = (stack for stack in bucket.machine.assembly.stacks if stack.joint == strut.eyes[0])
    base, eye, lid = ((seat.bottom + seat.top) / 2 for seat in stack.seats)
    moment = 23_074 * (eye - base) * (lid - eye) / (lid - base)
    modulus = 3.1416 * stack.seats[0].diameter ** 3 / 32
    by_hand = stack.pin.item.material.strength * modulus / moment
    factors = bucket.machine_check.factors
    found = min(f.factor for f in factors if (f.part, f.mode) == (stack.pin.name, "pin bending"))
    assert 0.9 * by_hand < found < 2 * by_hand


def test_a_crank_pin_whose_rod_crosses_the_shaft_stays_single():
    tables = config("windscreen-wiper", build={"shear": "double"})
    assert set(finding(data(tables, "checks"), "single-shear")["parts"]) == {"O2", "A"}
    assert forked_joints(outcome(tables).machine.assembly) == {"B", "O4"}


def test_nothing_is_forked_unless_asked_however_heavy_the_load():
    single = outcome(config("loader-bucket", build={"material": "steel", "pin": 40}))
    assert forked_joints(single.machine.assembly) == set()
    assert not single.ok


def test_forks_carry_what_the_same_plates_in_single_shear_cannot():
    sizes = {"pin": 10, "width": 30, "thickness": 4}
    single = data(config("hatch-actuator", build=sizes), "checks")
    double = data(config("hatch-actuator", build=sizes | {"shear": "double"}), "checks")
    assert "overload" in codes(single, "error")
    assert double["status"] == "ok"
