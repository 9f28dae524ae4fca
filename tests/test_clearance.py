"""The checks of parts that pass side by side, and one over the other, on machines made faulty."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from machines import config, outcome, task

from pipeline.checks.clearance import check_clearance, keep_out_findings
from pipeline.checks.headroom import find_strikes, strike_findings
from pipeline.checks.overlaps import Footprint, overlap_of
from pipeline.checks.prisms import placed, prisms
from pipeline.kinematics.gaps import shapes
from pipeline.kinematics.solver import solve
from pipeline.machine.parts import Role
from pipeline.machine.shapes import Step, Turned
from pipeline.spec.model import Units
from pipeline.statics.duty import Duty
from pipeline.structure.analysis import analyse

SHAPER = task(
    "linkage",
    input="crank",
    output="lever",
    joints={"O": [0, 0], "A": [50, 0], "Q": [0, -150], "T": [90, 120]},
    links={"ground": ["O", "Q"], "crank": ["O", "A"], "block": ["A"], "lever": ["Q", "T"]},
    sliders={"block": np.degrees(np.arctan2(150, 50))},
    guides={"block": "lever"},
)


@cache
def built(name):
    return outcome(config(name)).machine


def structure_of(machine):
    return analyse(machine, Duty(), None)


def named(machine, name):
    return next(part for part in machine.assembly.parts if part.name == name)


def with_assembly(machine, **changes):
    return replace(machine, assembly=replace(machine.assembly, **changes))


def with_stud(machine, place, top):
    """A stud of 4 mm that stands on the base."""
    base = named(machine, "base")
    item = replace(base.item, role=Role.SCREW, shape=Turned((Step(top, 4.0),)))
    stud = replace(base, name="stud", title="stud", item=item, origin=place, z=0.0)
    return with_assembly(machine, parts=(*machine.assembly.parts, stud))


def under_the_output(machine, share):
    joints = machine.plan.mechanism.joints
    return joints["O4"] + share * (joints["B"] - joints["O4"])


def test_a_part_in_a_links_way_is_a_collision():
    machine = built("function-generator")
    assert check_clearance(machine, structure_of(machine))[1] == []
    faulty = with_stud(machine, under_the_output(machine, 0.7), named(machine, "output").top)
    clearance, findings = check_clearance(faulty, structure_of(faulty))
    assert {"stud", "output"} in [set(found.parts) for found in findings]
    assert clearance.least < 0


def test_a_link_strikes_what_it_clears_as_drawn_but_can_tip_on_to():
    machine = built("function-generator")
    assert find_strikes(machine, structure_of(machine)) == []
    top = named(machine, "output").z - 1.0

    def strikes(share):
        faulty = with_stud(machine, under_the_output(machine, share), top)
        structure = structure_of(faulty)
        assert check_clearance(faulty, structure)[1] == []
        return [s for s in find_strikes(faulty, structure) if s.upper.name == "output"]

    assert strikes(0.1) == []
    (strike,) = strikes(0.8)
    pivot = next(stack for stack in machine.assembly.stacks if stack.axis == "O4")
    alone = 0.8 * machine.plan.mechanism.distance("O4", "B") * sum(s.tilt for s in pivot.seats)
    assert (strike.lower.name, strike.gap) == ("stud", pytest.approx(1.0))
    assert 0.7 * alone < strike.tilt < 2 * alone
    assert strike.shortfall == pytest.approx(strike.tilt + strike.axial + strike.elastic - 1.0)
    (collision,) = strike_findings([strike], Units.MM)
    assert (collision.code, collision.parts) == ("collision", ("output", "stud"))


def test_a_part_that_a_link_passes_beside_is_not_struck():
    machine = built("function-generator")
    joints = machine.plan.mechanism.joints
    beyond = 1 + (machine.plan.sizes.width / 2 + 2 + 3) / abs(joints["B"] - joints["O4"])
    faulty = with_stud(machine, under_the_output(machine, beyond), named(machine, "output").z - 0.1)
    strikes = find_strikes(faulty, structure_of(faulty))
    assert [strike for strike in strikes if strike.upper.name == "output"] == []


def test_a_pin_that_leans_can_close_a_gap_in_the_plane():
    machine = built("function-generator")
    joints = machine.plan.mechanism.joints
    beyond = 1 + (machine.plan.sizes.width / 2 + 2 + 1.5) / abs(joints["B"] - joints["O4"])
    beside = with_stud(machine, under_the_output(machine, beyond), named(machine, "output").top)
    loose = tuple(
        replace(stack, seats=tuple(replace(seat, tilt=30 * seat.tilt) for seat in stack.seats))
        for stack in machine.assembly.stacks
    )

    def messages(faulty):
        _, findings = check_clearance(faulty, structure_of(faulty))
        return [found.message for found in findings if set(found.parts) == {"stud", "output"}]

    assert messages(beside) == []
    (message,) = messages(with_assembly(beside, stacks=loose))
    assert "as they lean and bend" in message


@pytest.mark.parametrize("name", ["straight-line-hoeken", "jansen-leg"])
def test_the_overlaps_hold_those_of_a_dense_sampling(name):
    plan = built(name).plan
    links = [
        p for p in prisms(plan.mechanism, built(name).assembly) if p.part.item.role is Role.LINK
    ]
    motion = solve(plan.mechanism, np.random.default_rng(0).uniform(*plan.travel, 40))
    step = (plan.travel[1] - plan.travel[0]) / 72
    overlapping = 0
    for first, second in zip(links, links[1:] + links[:1], strict=True):
        outlines = (
            shapely.buffer(shapes(placed(motion, p.body)), p.radius) for p in (first, second)
        )
        shared = shapely.intersection(*outlines)
        found = overlap_of(plan, *(Footprint(p.body, p.radius) for p in (first, second)))
        for k in np.flatnonzero(~shapely.is_empty(shared)):
            overlapping += 1
            # Seen from the first link, the points near this input reach as far as the overlap.
            link = first.part.link
            near = np.abs(found.motion.at - motion.at[k]) <= step
            seen = ((found.places - found.motion.shift[link]) / found.motion.spin[link])[near]
            true = shapely.get_coordinates(shared[k]) @ [1, 1j]
            true = (true - motion.shift[link][k]) / motion.spin[link][k]
            for way in (1, 1j, -1, -1j):
                assert (seen / way).real.max() > (true / way).real.max() - first.radius / 2
    assert overlapping > 40


def test_a_block_must_stay_in_the_slot_of_a_moving_guide():
    machine = outcome(SHAPER).machine
    structure = structure_of(machine)
    assert check_clearance(machine, structure)[1] == []
    (slide,) = machine.assembly.slides
    plate = slide.guide.item.shape
    (slot,) = plate.slots
    moved = replace(slot, outline=slot.outline.moved(5 * slot.direction, 1))
    item = replace(slide.guide.item, shape=replace(plate, slots=(moved,)))
    shifted = replace(slide, guide=replace(slide.guide, item=item))
    (overrun,) = check_clearance(with_assembly(machine, slides=(shifted,)), structure)[1]
    assert "into the end of its slot" in overrun.message
    assert -5 < overrun.measured < -2


def test_a_struts_barrel_must_keep_out_too():
    hatch = task(
        "linkage",
        {"actuator": {"eyes": [[60, -200], [180, 0]]}},
        input="lid",
        sweep=[0, 40],
        joints={"H": [0, 0], "T": [400, 0]},
        links={"ground": ["H"], "lid": ["H", "T"]},
    )
    machine = outcome(hatch).machine
    region = (100 - 140j, 110 - 140j, 110 - 130j, 100 - 130j)
    plan = machine.plan
    limits = replace(plan.limits, keep_out=(region,))
    plan = replace(plan, setting=replace(plan.setting, limits=limits))
    entered = {found.parts[0] for found in keep_out_findings(replace(machine, plan=plan))}
    assert {named(machine, name).item.role for name in entered} == {Role.ACTUATOR}


def test_the_users_own_frame_lies_behind_the_whole_sweep():
    machine = outcome(config("function-generator", frame={"kind": "own"})).machine
    (wall,) = (part for part in machine.assembly.parts if part.item.role is Role.REFERENCE)
    pin = named(machine, "pin-B")
    assert wall.item.shape.outline.moved(wall.origin, wall.turn).distance(pin.origin) > 100
    raised = replace(wall, z=wall.z + pin.z - wall.top - 0.5)
    parts = tuple(raised if part is wall else part for part in machine.assembly.parts)
    strikes = find_strikes(with_assembly(machine, parts=parts), structure_of(machine))
    assert (wall.name, "pin-B") in [(strike.lower.name, strike.upper.name) for strike in strikes]
