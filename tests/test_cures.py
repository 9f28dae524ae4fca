"""What the checks find is cured where the spec leaves room, and a stated size never changes."""

from dataclasses import replace

import pytest
from machines import codes, config, data, outcome, task

from pipeline.cures import best_machine
from pipeline.machine.parts import Role

STATED = {"pin": 8, "width": 25, "thickness": 5}


def wiper(torque, **build):
    return config("windscreen-wiper", load={"torque": torque, "resisting": True}, build=build)


def roles(machine):
    return {item.role for item in machine.assembly.items}


def test_default_sizes_grow_with_the_linkage():
    def pin(ground):
        tables = config("straight-line-hoeken")
        joints = tables["task"]["joints"]
        tables["task"]["joints"] = {j: [x * ground / 60 for x in xy] for j, xy in joints.items()}
        return data(tables, "checks")["build"]["pin"]

    assert [pin(ground) for ground in (30, 120, 240)] == [3, 8, 12]


def test_free_pins_grow_for_a_load_and_no_further_than_it_needs():
    grown = outcome(wiper(5))
    sizes = grown.machine.plan.sizes
    assert sizes.pin.diameter > outcome(wiper(0.1)).machine.plan.sizes.pin.diameter
    assert 1.5 <= grown.machine_check.factors[0].factor < 4


def test_with_the_pin_stated_the_plate_grows():
    sizes = outcome(wiper(2.6, pin=6)).machine.plan.sizes
    assert (sizes.pin.diameter, sizes.thickness > 4) == (6, True)


def test_stated_sizes_are_kept_and_rejected():
    refused = data(wiper(30, **STATED), "checks")
    assert "overload" in codes(refused, "error")
    assert {size: refused["build"][size] for size in STATED} == STATED


def test_a_load_beyond_the_largest_pin_is_rejected():
    refused = data(config("function-generator", load={"torque": 50_000}), "checks")
    assert "overload" in codes(refused, "error")


def test_loose_bores_get_long_bearings_at_the_pivots():
    loose = outcome(config("function-generator", build=STATED | {"fit": "as-cut"}))
    close = outcome(config("function-generator", build=STATED))
    assert loose.ok
    assert Role.SLEEVE in roles(loose.machine) - roles(close.machine)


def test_where_there_can_be_no_sleeve_the_gaps_widen():
    """B is 222 mm out on a bore 5 mm long, so it can drop 222 / 5 times that bore's play."""
    frame = {"outline": [[-300, -300], [400, -300], [400, 100], [-300, 100]]}
    build = STATED | {"joints": "screws"}
    machine = outcome(config("function-generator", build=build, frame=frame)).machine
    stacks = {stack.axis: stack for stack in machine.assembly.stacks}
    (seat,) = (seat for seat in stacks["O4"].seats if seat.member.link == "output")
    assert Role.SLEEVE not in roles(machine)
    assert min(part.z for part in stacks["B"].parts) > 222 * seat.play / 5 > 2.5


@pytest.mark.parametrize("tables", [wiper(5), config("motorised-damper")])
def test_stating_the_sizes_that_were_found_gives_the_same_machine(tables):
    first = outcome(tables)
    stated = replace(first.spec, build=first.machine.plan.sizes.stated)
    again = best_machine(stated, first.motion_check.candidate).machine
    assert again.assembly.parts == first.machine.assembly.parts


def test_a_link_that_sags_gets_thicker_plate_before_larger_pins():
    tables = config("straight-line-hoeken", build={"material": "acrylic"})
    joints = tables["task"]["joints"]
    tables["task"]["joints"] = {name: [3 * x for x in xy] for name, xy in joints.items()}
    sizes = outcome(tables).machine.plan.sizes
    assert (sizes.pin.diameter, sizes.thickness > 6) == (10, True)


def test_an_alternative_is_built_when_the_best_cannot_be():
    """The region clears the best design's centre lines, but not the narrowest of its links."""
    limits = {"keep_out": [[[70, 99], [80, 99], [80, 120], [70, 120]]]}
    tables = task("quick-return", {"limits": limits}, swing=45, time_ratio=1.25)
    best = data(tables)
    built = data(tables, "checks")
    assert (best["status"], built["status"]) == ("ok", "ok")
    assert "alternative-built" in codes(built, "warning")
    assert built["lengths"] in [other["lengths"] for other in best["alternatives"]]
