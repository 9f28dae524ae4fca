"""A link that turns fully inside its crank's circle and drives a rod is made like a crankshaft."""

from math import sqrt

import pytest
from machines import config, data, outcome

from pipeline.machine.parts import Grip, Role


@pytest.fixture(scope="module")
def whitworth():
    result = outcome(config("whitworth"))
    assert result.ok, result.findings
    return result


def crank_pin(machine):
    return next(stack for stack in machine.assembly.stacks if stack.joint == "T")


def test_it_gives_whitworths_figures():
    """The lever's pivot is half a crank from the crank's, so the strokes take 240 and 120."""
    figures = data(config("whitworth"))["figures"]
    assert (figures["stroke"], figures["time_ratio"]) == pytest.approx((120, 2), abs=1e-3)


def test_the_rod_passes_between_two_plates_keyed_to_one_pin(whitworth):
    assembly = whitworth.machine.assembly
    seats = crank_pin(whitworth.machine).seats
    assert [(seat.member.link, seat.grip) for seat in seats] == [
        ("lever", Grip.KEYED),
        ("rod", Grip.RUNNING),
        ("lever", Grip.KEYED),
    ]
    (pivot,) = (stack for stack in assembly.stacks if stack.joint == "Q")
    assert [seat.member for seat in pivot.seats if seat.member.link == "lever"] == [assembly.web]
    assert Role.LID in {seat.member.item.role for seat in pivot.seats}


def test_the_keyed_flats_are_checked_for_the_moment_that_they_carry():
    """As drawn the rod pulls square to the lever's arm, of 60 mm, and the pivot holds the web.

    The block's force, 30 mm beyond the pivot, is then twice the rod's, and the pivot's three times.
    The web has only that force on it, so the flat that holds it carries 3 F times 60 mm.
    """
    build = {"pin": 8, "width": 24, "thickness": 6}
    load = {"force": 10, "gravity": False}
    result = outcome(config("whitworth", build=build, load=load))
    web = result.machine.assembly.web
    (hole,) = (hole for hole in web.item.shape.holes if hole.flat)
    chord = 2 * sqrt(hole.diameter**2 / 4 - hole.flat**2)
    pressure = 12 * (3 * 10 * 60) / (6 * chord**2)
    factors = [found.factor for found in result.machine_check.factors if "flat" in found.mode]
    assert 0.7 * 240 / pressure < min(factors) <= 240 / pressure * 1.01


def test_a_plain_slotted_lever_is_not_cranked():
    assert outcome(config("crank-shaper")).machine.assembly.web is None
