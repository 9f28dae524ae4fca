"""Carries out the order of assembly on the parts' envelopes, to show that it can be followed."""

import numpy as np
import pytest
import shapely
from machines import config
from shared_builds import built

from pipeline.export.drawing.assembly_order import assembly_order
from pipeline.kinematics.gaps import shapes
from pipeline.machine.parts import Role

MACHINES = {
    "stops": config("function-generator"),
    "bushed slider": config("piston-pump"),
    "eight-bar": config("jansen-leg"),
    "eight-bar on screws": config("jansen-leg", build={"joints": "screws"}),
    "forks": config("function-generator", build={"shear": "double"}),
    "motor and bearings": config(
        "washer-agitator", build={"joints": "bearings"}, drive={"motor": "nema17"}
    ),
}
LAID = (Role.LINK, Role.LID, Role.ACTUATOR, Role.SPRING)
ENDS = (Role.CIRCLIP, Role.COLLAR)


@pytest.fixture(scope="module", params=MACHINES)
def machine(request):
    design = built(MACHINES[request.param])
    assert design.ok, design.findings
    return design.machine


def turns(machine):
    """For each part's name, when it reaches the machine. A lining comes with its plate."""
    parts = [part for step in assembly_order(machine) for part in step.parts]
    turn = {part.name: number for number, part in enumerate(parts)}
    for stack in machine.assembly.stacks:
        turn |= {seat.bearing.name: turn[seat.member.name] for seat in stack.seats}
        first_plate = min(turn[seat.member.name] for seat in stack.seats)
        turn[stack.pin.name] = max(turn[stack.pin.name], first_plate)
    return turn


def lies_over(upper, lower):
    for high in upper.envelope:
        for low in lower.envelope:
            cores = (shapes(np.array(level.outline.core)) for level in (high, low))
            gap = shapely.distance(*cores) - high.outline.radius - low.outline.radius
            if gap < 0 and high.bottom > low.top - 1e-6:
                return True
    return False


def test_every_part_goes_on_once(machine):
    named = [part.name for step in assembly_order(machine) for part in step.parts]
    first_side = [part for part in machine.assembly.parts if part.side == 0]
    own = [part.name for part in first_side if part.item.role is not Role.REFERENCE]
    assert len(set(named)) == len(named)
    assert set(own) <= set(named)


def test_no_plate_is_laid_under_one_that_is_already_there(machine):
    turn = turns(machine)
    plates = [part for part in machine.assembly.parts if part.item.role in LAID and not part.side]
    for plate in plates:
        earlier = [other for other in plates if turn[other.name] < turn[plate.name]]
        assert [other.name for other in earlier if lies_over(other, plate)] == []


def test_nothing_is_left_to_be_threaded_between_two_parts_that_are_on(machine):
    turn = turns(machine)
    for stack in machine.assembly.stacks:
        linings = {seat.bearing.name for seat in stack.seats if seat.bearing is not seat.member}
        threaded = [p for p in stack.parts if p is not stack.pin and p.name not in linings]
        threaded.sort(key=lambda part: part.z + part.top)
        for k, part in enumerate(threaded):
            below = any(turn[other.name] < turn[part.name] for other in threaded[:k])
            above = any(turn[other.name] < turn[part.name] for other in threaded[k + 1 :])
            assert not (below and above), part.name


def test_each_circlip_and_each_screws_head_can_be_reached_in_its_turn(machine):
    turn = turns(machine)
    for stack in machine.assembly.stacks:
        own = {part.name for part in stack.parts}
        is_screw = stack.pin.item.role is Role.SCREW
        for end in [stack.pin] if is_screw else [p for p in stack.parts if p.item.role in ENDS]:
            from_above = stack.head_up if is_screw else end.z > stack.seats[0].member.z
            for other in machine.assembly.parts:
                if other.name not in own and turn.get(other.name, np.inf) < turn[end.name]:
                    covered = lies_over(other, end) if from_above else lies_over(end, other)
                    assert not covered, (end.name, other.name)


def test_a_pin_through_base_and_lid_is_propped_and_then_bonded_in_its_link():
    steps = [step.words for step in assembly_order(built(config("loader-bucket")).machine)]
    wanted = (
        "Start with base",
        "At Q pass pin",
        "coat the bore of bucket",
        "Lay bucket",
        "At Q wipe",
    )
    found = [next(k for k, words in enumerate(steps) if phrase in words) for phrase in wanted]
    assert found == sorted(set(found))
    coating = steps[found[2]]
    assert coating.index("At Q put on") < coating.index("At Q coat")
