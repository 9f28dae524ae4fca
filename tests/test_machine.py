"""The stack as parts: nothing floats or slides off, and every part can be had."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from kinds import SCOTCH_YOKE, SPRUNG_LID
from machines import DRAG_LINK, codes, config, data, finding, four_bar, outcome, task

from pipeline import stock
from pipeline.checks.clearance import check_clearance
from pipeline.checks.machine_check import load_machine
from pipeline.kinematics.gaps import Body, distances
from pipeline.kinematics.solver import solve
from pipeline.machine.building import Title, build
from pipeline.machine.heights import Layout
from pipeline.machine.layers import BASE, Layering
from pipeline.machine.occupants import Holder, occupants_of
from pipeline.machine.parts import Grip, Role
from pipeline.machine.shapes import Plate, Turned
from pipeline.statics.duty import duty_of

SPECS = {
    "stops": config("function-generator"),
    "lid": DRAG_LINK,
    "inch slider with bushings": config("piston-pump"),
    "shared joints": config("jansen-leg"),
    "as cut": config("motorised-damper"),
    "carriage": SCOTCH_YOKE,
    "strut": SPRUNG_LID,
    "double shear": config("function-generator", build={"shear": "double", "bushings": True}),
    "screws": config("function-generator", build={"joints": "screws", "output_shaft": True}),
    "bearings": config("landing-gear", build={"joints": "bearings"}),
}
LININGS = (Role.BUSHING, Role.SLEEVE, Role.BEARING)


@pytest.fixture(scope="module", params=SPECS)
def machine(request):
    result = outcome(SPECS[request.param])
    assert result.ok, result.findings
    return result.machine


def joint_stacks(machine):
    return [stack for stack in machine.assembly.stacks if stack.pin.item.role is not Role.STOP]


def steps_of(part):
    """Each step with its level, from the first."""
    levels = part.envelope[::-1] if part.flipped else part.envelope
    return list(zip(part.item.shape.steps, levels, strict=True))


def faces(stack):
    """The bottom and the top of all that takes up length on the pin, its head included."""
    lined = {seat.member.name for seat in stack.seats if seat.bearing is not seat.member}
    found = [(level.bottom, level.top) for step, level in steps_of(stack.pin) if step.use == "head"]
    for part in stack.parts:
        own = [seat for seat in stack.seats if seat.member is part]
        if own:
            found.append((own[0].bottom, own[-1].top))
        elif part is not stack.pin and part.item.role not in LININGS and part.name not in lined:
            found.append((part.z, part.top))
    return sorted(found)


def test_every_stack_is_filled_but_for_its_end_float(machine):
    assert {stack.joint for stack in machine.assembly.stacks} >= set(machine.plan.mechanism.pins)
    for stack in joint_stacks(machine):
        gaps = sorted(above[0] - below[1] for below, above in pairwise(faces(stack)))
        assert gaps == pytest.approx([0] * (len(gaps) - 1) + [stack.end_float], abs=1e-9)
        assert 0 < stack.end_float - stack.tolerance < stack.end_float + stack.tolerance < 0.25


def test_each_pin_is_fixed_in_one_link_and_kept_at_its_far_end(machine):
    for stack in joint_stacks(machine):
        fixed = [seat for seat in stack.seats if seat.grip not in (Grip.RUNNING, Grip.SWIVEL)]
        assert len({seat.member.link for seat in fixed}) == 1
        grooves = [level for step, level in steps_of(stack.pin) if step.use == "groove"]
        rings = [part for part in stack.parts if part.item.role is Role.CIRCLIP]
        for groove, ring in zip(grooves, rings, strict=True):
            assert groove.bottom - 1e-9 <= ring.z < ring.top <= groove.top + 1e-9
        collars = [part for part in stack.parts if part.item.role is Role.COLLAR]
        assert rings or len(collars) == 2 or fixed[0].grip is Grip.CLAMPED


def test_shims_outlast_the_thickest_plate_that_a_mill_may_send(machine):
    sizes = machine.plan.sizes
    packs = [part for part in machine.assembly.parts if part.item.role is Role.SHIMS]
    thinnest = min(part.top - part.z for part in packs)
    assert thinnest > stock.plate_tolerance(sizes.material, sizes.thickness) + 0.1


def test_the_circlip_still_fits_with_both_outer_plates_at_their_thickest(machine):
    for stack in joint_stacks(machine):
        if not any(part.item.role is Role.CIRCLIP for part in stack.parts):
            continue
        packs = [part for part in stack.parts if part.item.role is Role.SHIMS]
        last = packs[0] if stack.head_up else packs[-1]
        outer = (stack.seats[0].member, stack.seats[-1].member)
        plates = [part for part in outer if isinstance(part.item.shape, Plate)]
        growth = sum(
            stock.plate_tolerance(machine.plan.sizes.material, p.top - p.z) for p in plates
        )
        assert last.top - last.z > growth + machine.plan.sizes.washer.tolerance


def test_no_bushed_link_can_slide_off_over_what_bears_on_it():
    for name in ("inch slider with bushings", "double shear"):
        stacks = joint_stacks(outcome(SPECS[name]).machine)
        bushed = [(s, seat) for s in stacks for seat in s.seats if seat.bearing is not seat.member]
        assert bushed
        for stack, seat in bushed:
            loose = [part for part in stack.parts if isinstance(part.item.shape, Turned)]
            levels = [level for part in loose for level in part.envelope]
            under = [lv.outline.radius for lv in levels if abs(lv.top - seat.bottom) < 1e-6]
            over = [lv.outline.radius for lv in levels if abs(lv.bottom - seat.top) < 1e-6]
            assert min(max(under), max(over)) > seat.bearing.envelope[0].outline.radius + 0.4


def test_no_flat_runs_through_a_bearing_or_a_groove(machine):
    for stack in machine.assembly.stacks:
        flats = [(step, level) for step, level in steps_of(stack.pin) if step.flat]
        assert bool(flats) == (stack.pin.item.role is Role.SHAFT)
        for step, level in flats:
            assert step.use != "groove"
            for seat in stack.seats:
                overlap = min(seat.top, level.top) - max(seat.bottom, level.bottom)
                assert overlap < 1e-9 or seat.grip is Grip.KEYED


def test_a_link_can_be_slid_over_the_journal_to_its_seat():
    assembly = outcome(SPECS["stops"]).machine.assembly
    (stack,) = (stack for stack in assembly.stacks if stack.pin.item.role is Role.SHAFT)
    (seat,) = (seat for seat in stack.seats if seat.grip is Grip.KEYED)
    (hole,) = (hole for hole in seat.member.item.shape.holes if hole.flat)
    _, keyed, *beyond = stack.pin.item.shape.steps
    assert (keyed.flat, keyed.diameter) == (hole.flat, hole.diameter)
    assert max(step.diameter for step in beyond) / 2 < hole.flat


def test_holes_to_bolt_to_are_tapped():
    for name in ("landing-gear", "piston-pump"):
        items = outcome(config(name)).machine.assembly.items
        plates = [item.shape for item in items if isinstance(item.shape, Plate)]
        bolted = [hole for plate in plates for hole in plate.holes if hole.use == "bolt"]
        assert len(bolted) == 2
        assert all(hole.thread and hole.pilot < hole.diameter for hole in bolted)


def test_bolt_holes_keep_out_of_a_region():
    """The body stands upright on the coupler, and so do its holes, unless that is in the way."""

    def bolt_holes(**limits):
        tables = four_bar(0, 80j, 200 + 80j, 200, {"limits": limits}, sweep=[-10, 10], tracer="P")
        tables["task"]["joints"]["P"] = [100, 80]
        tables["task"]["links"]["coupler"].append("P")
        tables["task"] |= {"output": "coupler", "body_angle": 90}
        result = outcome(tables)
        assert result.ok
        return [hole.centre for hole in result.machine.plan.blanks["coupler"].points if hole.thread]

    assert [place.real for place in bolt_holes()] == pytest.approx([100, 100])
    ceiling = [[50, 96], [150, 96], [150, 120], [50, 120]]
    assert [place.imag for place in bolt_holes(keep_out=[ceiling])] == pytest.approx([80, 80])


def test_pins_share_lengths_and_little_is_turned():
    assembly = outcome(SPECS["shared joints"]).machine.assembly
    turned = [item for item in assembly.items if item.made and isinstance(item.shape, Turned)]
    assert len([part for part in assembly.parts if part.item.role is Role.PIN]) == 6
    assert {item.role for item in turned} <= {Role.PIN, Role.SHAFT, Role.SLEEVE}
    assert len([item for item in turned if item.role is Role.PIN]) <= 3


@pytest.mark.parametrize("joints", ["screws", "bearings"])
@pytest.mark.parametrize("units", ["mm", "in"])
def test_bought_joints_on_ones_own_frame_need_no_lathe(joints, units):
    scale = 25.4 if units == "in" else 1
    lengths = {"ground": 150, "input": 50, "coupler": 150, "output": 100}
    size = {link: length / scale for link, length in lengths.items()}
    tables = {"units": units, "size": size, "build": {"joints": joints}, "frame": {"kind": "own"}}
    result = outcome(task("linkage", tables))
    items = result.machine.assembly.items
    assert result.ok
    assert [item.title for item in items if item.made and isinstance(item.shape, Turned)] == []
    assert (Role.BEARING in {item.role for item in items}) == (joints == "bearings")


def test_a_pin_that_is_not_sold_as_a_screw_is_refused():
    refused = data(config("function-generator", build={"joints": "screws", "pin": 3}), "checks")
    assert "4, 5, 6" in finding(refused, "cannot-make")["remedy"]


def test_an_output_shaft_is_keyed_to_the_output():
    assembly = outcome(SPECS["screws"]).machine.assembly
    keyed = {
        stack.axis: seat.member.link
        for stack in assembly.stacks
        for seat in stack.seats
        if seat.grip is Grip.KEYED
    }
    assert keyed == {"O2": "input", "O4": "output"}


def test_a_strut_has_room_in_its_barrel_and_no_shaft_beside_it():
    machine = outcome(SPRUNG_LID).machine
    (envelope,) = machine.plan.envelopes.values()
    shortest, longest = envelope.lengths
    assert 497 < shortest < 500 < 697.39 < longest < 700  # the stops lie just beyond the sweep
    assert envelope.barrel.floor + envelope.rod.reach < shortest
    assert envelope.barrel.reach + envelope.rod.reach > longest
    assert Role.SHAFT not in {item.role for item in machine.assembly.items}


def test_a_stroke_longer_than_its_barrel_is_refused():
    spring = {"kind": "gas", "eyes": [[250, -60], [300, 0]], "force": 100}
    refusal = finding(data(SPRUNG_LID | {"spring": [spring]}, "checks"), "cannot-make")
    assert "too long a stroke" in refusal["message"]


def test_two_cranks_are_carried_from_opposite_sides():
    stacks = outcome(DRAG_LINK).machine.assembly.stacks
    frames = {
        stack.axis: seat.member.item.role
        for stack in stacks
        for seat in stack.seats
        if seat.member.link == "ground"
    }
    assert frames == {"O2": Role.BASE, "O4": Role.LID}


def test_a_crank_rocker_takes_two_layers_and_no_stops():
    built = data(config("straight-line-hoeken"), "checks")["build"]
    assert built["layers"] == {"crank": 0, "coupler": 1, "rocker": 0}
    assert built["stops"] is None


def test_the_clearance_check_fails_a_bad_stack():
    """With the coupler under the crank, the crank's shaft stands in its way."""
    result = outcome(config("straight-line-hoeken"))
    plan = result.machine.plan
    levels = {
        Holder("link", "crank"): (1,),
        Holder("link", "coupler"): (0,),
        Holder("link", "rocker"): (1,),
        Holder("mount", "pivot O2"): (BASE,),
        Holder("mount", "pivot O4"): (BASE,),
    }
    layout = Layout(plan, occupants_of(plan), [], Layering(levels, 2))
    trial = load_machine(build(layout, plan.sizes, {}, Title()), duty_of(result.spec))
    clearance, findings = check_clearance(trial.machine, trial.structure)
    assert any("coupler" in found.parts and "O2" in "".join(found.parts) for found in findings)
    assert clearance.least < 0


def test_the_least_clearance_is_that_of_a_dense_sampling():
    result = outcome(config("straight-line-hoeken", frame={"kind": "own"}))
    plan = result.machine.plan
    motion = solve(plan.mechanism, np.linspace(0, 2 * np.pi, 20_001))
    (rocker,) = plan.blanks["rocker"].profile.pieces
    sampled = min(
        distances(motion, Body(("crank",), piece.core), Body(("rocker",), rocker.core)).min()
        - piece.radius
        - rocker.radius
        for piece in plan.blanks["crank"].profile.pieces
    )
    found = result.machine_check.clearance
    assert set(found.parts) == {"crank", "rocker"}
    assert sampled - 0.011 <= found.least <= sampled


def test_pins_too_close_for_their_hardware_are_a_collision():
    refusal = finding(data(four_bar(0, 5j, 80 + 60j, 100), "checks"), "collision")
    assert set(refusal["parts"]) == {"pin O2", "pin A"}
    assert refusal["measured"] < 0
    assert "larger" in refusal["remedy"]


def test_holes_are_checked_against_the_edge():
    narrow = data(config("function-generator", build={"pin": 8, "width": 12}), "checks")
    thin = data(config("function-generator", build={"pin": 8, "width": 20}), "checks")
    assert codes(narrow, "error") == {"thin-web"}
    assert (thin["status"], codes(thin, "warning")) == ("ok", {"thin-web"})


def test_a_hole_too_small_for_the_laser_is_drilled():
    result = outcome(config("function-generator", build={"pin": 6, "width": 30, "thickness": 12}))
    links = [item for item in result.machine.assembly.items if item.role is Role.LINK]
    assert all("Drill the holes under 8.4 mm" in item.notes[-1] for item in links)
    assert any("too small to laser-cut" in found.message for found in result.findings)


def test_keep_out_holds_the_centre_line_and_then_the_outline():
    def verdicts(edge):
        limits = {"keep_out": [[[edge, -10], [-90, -10], [-90, 10], [edge, 10]]]}
        tables = four_bar(0, 30j, 80 + 70j, 100, {"limits": limits})
        return [data(tables, until)["status"] for until in ("synthesis", "checks")]

    assert verdicts(-29) == ["rejected", "rejected"]
    assert verdicts(-33) == ["ok", "rejected"]
    assert verdicts(-45) == ["ok", "ok"]


def test_a_flipped_part_mirrors_its_envelope():
    part = next(p for p in outcome(DRAG_LINK).machine.assembly.parts if p.item.role is Role.PIN)
    upright = replace(part, flipped=False).envelope
    flipped = replace(part, flipped=True).envelope
    assert [level.outline for level in flipped] == [level.outline for level in upright[::-1]]
    assert flipped[-1].top - flipped[-1].bottom == pytest.approx(upright[0].top - upright[0].bottom)


def test_no_bond_is_counted_on_in_acetal():
    def tilts(material):
        build = {"material": material, "pin": 8, "thickness": 8}
        stacks = outcome(config("straight-line-hoeken", build=build)).machine.assembly.stacks
        return [seat.tilt for stack in stacks for seat in stack.seats if seat.grip is Grip.BONDED]

    assert max(tilts("aluminium")) == 0.001
    assert min(tilts("acetal")) == pytest.approx((0.015 + 0.014) / 8)
