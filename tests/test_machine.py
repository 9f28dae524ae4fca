"""The stack as parts: nothing floats or slides off, and the clearance check can fail."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from machines import (
    DRAG_LINK,
    codes,
    config,
    data,
    finding,
    four_bar,
    four_bar_of_lengths,
    outcome,
    task,
)

from pipeline.checks.clearance import check_clearance
from pipeline.kinematics.gaps import Body, distances
from pipeline.kinematics.solver import solve
from pipeline.kinematics.travel import least_transmission
from pipeline.machine.building import Machine
from pipeline.machine.erection import erect
from pipeline.machine.layers import BASE, Layering
from pipeline.machine.parts import Plate, Role

TWO_PIN_SLIDER = task(
    "linkage",
    joints={
        "O": [0, 0],
        "A": [0, 30],
        "B": [130, 0],
        "C": [165, 10],
        "D": [250, 70],
        "Q": [270, -30],
    },
    links={
        "ground": ["O", "Q"],
        "crank": ["O", "A"],
        "rod": ["A", "B"],
        "ram": ["B", "C"],
        "tie": ["C", "D"],
        "arm": ["Q", "D"],
    },
    sliders={"ram": 0},
    input="crank",
)
SPECS = {
    "stops": config("function-generator"),
    "lid": DRAG_LINK,
    "inch slider with bushings": config("piston-pump"),
    "shared joints": config("jansen-leg"),
    "as cut": config("motorised-damper"),
    "slider with two pins": TWO_PIN_SLIDER,
    "sliding input": task(
        "function", input_joint="slider", input=[150, 130, 100], output=[50, 80, 120]
    ),
}


@pytest.fixture(scope="module", params=SPECS)
def machine(request):
    result = outcome(SPECS[request.param])
    assert result.ok, result.findings
    return result.machine


def test_every_stack_is_filled_from_head_to_circlip(machine):
    assert {stack.joint for stack in machine.assembly.stacks} - {None} == set(
        machine.plan.mechanism.pins
    )
    for stack in machine.assembly.stacks:
        (pin,) = (part for part in stack.parts if part.item.role in (Role.PIN, Role.SHAFT))
        (ring,) = (part for part in stack.parts if part.item.role is Role.CIRCLIP)
        levels = pin.levels[::-1] if pin.flipped else pin.levels
        members = [
            (p.z, p.top) for p in stack.parts if p is not pin and p.item.role is not Role.BUSHING
        ]
        gaps = [above[0] - below[1] for below, above in pairwise(sorted([levels[0][1:], *members]))]
        assert sorted(gaps) == pytest.approx([0] * (len(gaps) - 1) + [stack.end_float], abs=1e-9)
        assert levels[2][1] - 1e-9 <= ring.z < ring.top <= levels[2][2] + 1e-9  # in its groove
        assert ring.item.shape.bore < machine.plan.sizes.pin.diameter


def test_end_float_stays_positive_with_every_part_at_its_thickest(machine):
    sizes = machine.plan.sizes
    for stack in machine.assembly.stacks:
        thicker = {Role.WASHER: sizes.washer.tolerance, Role.BUSHING: 0}
        growth = sum(
            p.item.material.thickness_tolerance
            if isinstance(p.item.shape, Plate)
            else thicker.get(p.item.role, 0.05)
            for p in stack.parts
        )
        assert stack.end_float - growth > 0.04


def test_the_feet_stand_below_everything(machine):
    feet = [part for part in machine.assembly.parts if part.item.role is Role.FOOT]
    assert len(feet) == 4
    assert feet[0].z < min(part.z for part in machine.assembly.parts if part not in feet) - 1


def test_a_slider_cannot_lift_out(machine):
    slots = [
        slot
        for part in machine.assembly.parts
        if isinstance(part.item.shape, Plate)
        for slot in part.item.shape.slots
    ]
    assert len(slots) == len(machine.plan.mechanism.sliders)
    for slot in slots:
        block, under, over = (
            p
            for p in machine.assembly.parts
            if p.link == slot.label and isinstance(p.item.shape, Plate)
        )
        assert (under.top, over.z) == pytest.approx((block.z, block.top))
        heights = [
            (high - low).imag for low, high in (p.item.shape.outline.bounds for p in (block, over))
        ]
        assert heights[0] < slot.width < heights[0] + 0.3 < heights[1] - 4


def test_two_cranks_are_carried_from_opposite_sides():
    result = outcome(DRAG_LINK)
    frames = {
        s.axis: p.item.role
        for s in result.machine.assembly.stacks
        for p in s.parts
        if p.item.role in (Role.BASE, Role.LID)
    }
    assert frames == {"O2": Role.BASE, "O4": Role.LID}
    assert np.degrees(result.motion_check.transmission) == pytest.approx(28.88, abs=0.005)


def test_a_crank_rocker_takes_two_layers_and_no_stops():
    build = data(config("straight-line-hoeken"), "checks")["build"]
    assert (build["layers"], build["stops"]) == ({"crank": 0, "coupler": 1, "rocker": 0}, None)


def test_the_clearance_check_fails_a_bad_stack():
    """With the coupler under the crank, the crank's shaft stands in its way."""
    plan = outcome(config("straight-line-hoeken")).machine.plan
    levels = {
        ("link", "crank"): 1,
        ("link", "coupler"): 0,
        ("link", "rocker"): 1,
        ("mount", "pivot O2"): BASE,
        ("mount", "pivot O4"): BASE,
    }
    clearance, findings = check_clearance(Machine(plan, erect(plan, Layering(levels, 2), [])))
    assert {"coupler", "spacer-O2"} in [set(found.parts) for found in findings]
    assert clearance.least < 0


def test_it_sees_a_head_that_only_end_float_brings_into_the_way():
    machine = outcome(config("straight-line-hoeken")).machine
    parts = {part.name: part for part in machine.assembly.parts}
    lowered = replace(parts["coupler"], z=parts["shaft-O2"].top + 0.2)
    changed = replace(machine.assembly, parts=(parts["shaft-O2"], lowered))
    assert check_clearance(machine)[1] == []
    assert [set(f.parts) for f in check_clearance(replace(machine, assembly=changed))[1]] == [
        {"coupler", "shaft-O2"}
    ]


def test_the_least_clearance_is_that_of_a_dense_sampling():
    result = outcome(config("straight-line-hoeken"))
    mechanism, found = result.machine.plan.mechanism, result.machine_check.clearance
    crank, rocker = (
        Body((link,), tuple(mechanism.joints[j] for j in mechanism.links[link]))
        for link in ("crank", "rocker")
    )
    sampled = (
        distances(solve(mechanism, np.linspace(0, 2 * np.pi, 20_001)), crank, rocker).min()
        - result.machine.plan.sizes.width
    )
    assert set(found.parts) == {"crank", "rocker"}
    assert sampled - 0.011 <= found.least <= sampled


def test_stops_meet_the_lever_beyond_the_sweep_and_short_of_a_dead_point():
    machine = outcome(four_bar_of_lengths(100, 60, 70, 65, 55)).machine
    mechanism, assembly, sizes = machine.plan.mechanism, machine.assembly, machine.plan.sizes
    lever = next(part for part in assembly.parts if part.item.role is Role.LEVER)
    pegs = [part for part in assembly.parts if part.item.role is Role.STOP]
    assert assembly.stops[0] < min(mechanism.sweep) < max(mechanism.sweep) < assembly.stops[1]
    assert np.degrees(least_transmission(mechanism, assembly.travel)) > 15
    for at, peg in zip(assembly.stops, pegs, strict=True):
        gap = distances(
            solve(mechanism, at),
            Body(("input",), lever.levels[0][0].core),
            Body(("ground",), (peg.origin,)),
        )
        assert gap == pytest.approx((sizes.width + sizes.washer.outside) / 2)
        assert peg.z < lever.z < lever.top < peg.top


def test_pins_too_close_for_their_hardware_are_a_collision():
    refusal = finding(data(four_bar(0, 5j, 80 + 60j, 100), "checks"), "collision")
    assert (set(refusal["parts"]), refusal["measured"]) == ({"pin O2", "pin A"}, pytest.approx(-2))
    assert "larger" in refusal["remedy"]


def test_holes_are_checked_against_the_edge():
    narrow, thin = (
        data(config("function-generator", build={"pin": 8, "width": width}), "checks")
        for width in (12, 20)
    )
    assert (codes(narrow, "error"), thin["status"], codes(thin, "warning")) == (
        {"thin-web"},
        "ok",
        {"thin-web"},
    )


def test_keep_out_holds_the_centre_line_and_then_the_outline():
    def verdicts(edge):
        limits = {"keep_out": [[[edge, -10], [-90, -10], [-90, 10], [edge, 10]]]}
        return [
            data(four_bar(0, 30j, 80 + 70j, 100, {"limits": limits}), until)["status"]
            for until in ("synthesis", "checks")
        ]

    assert [verdicts(edge) for edge in (-29, -33, -45)] == [
        ["rejected"] * 2,
        ["ok", "rejected"],
        ["ok"] * 2,
    ]


def test_a_link_too_slender_for_its_own_weight():
    sagging = data(config("function-generator", build={"thickness": 0.5, "pin": 8}), "checks")
    load, second_moment = 2.7e-9 * 9806.65 * 24 * 0.5, 24 * 0.5**3 / 12
    assert sagging["status"] == "ok"
    beam = 5 * load * 281.023**4 / (384 * 69_000 * second_moment)
    assert finding(sagging, "slender-link")["measured"] == pytest.approx(beam, rel=1e-4)
    assert codes(data(config("function-generator", size={"ground": 9000}), "checks"), "error") == {
        "slender-link"
    }


def test_default_sizes_grow_with_the_linkage():
    pins = [
        data(config("function-generator", size={"ground": ground}), "checks")["build"]["pin"]
        for ground in (15, 100, 600)
    ]
    assert pins == [3, 8, 20]


def test_an_alternative_is_built_when_the_best_cannot_be():
    tables = task(
        "quick-return",
        {"limits": {"keep_out": [[[70, 99], [80, 99], [80, 120], [70, 120]]]}},
        swing=45,
        time_ratio=1.25,
    )
    best, built = data(tables), data(tables, "checks")
    assert (best["status"], built["status"]) == ("ok", "ok")
    assert "alternative-built" in codes(built, "warning")
    assert built["lengths"] == best["alternatives"][0]["lengths"]
