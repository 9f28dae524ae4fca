"""The bound on how far play lets parts move, against a linear programme over rigid parts."""

from dataclasses import replace

import numpy as np
import pytest
from frames import Bars, assemble, bare_machine, four_bar, random_linkage, structure_of
from scipy.optimize import linprog

from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import solve
from pipeline.machine.parts import Grip
from pipeline.statics.duty import Duty
from pipeline.structure.analysis import analyse

FACETS = np.exp(2j * np.pi * np.arange(24) / 24)


def most_rise(assembly, motion, lower, upper, place):
    """Each part is a plane z = a + b x + c y. A seat limits the difference of two."""
    names = [part.name for part in assembly.parts if part.name != GROUND]

    def row(name, weights):
        found = np.zeros((len(names), 3))
        if name != GROUND:
            found[names.index(name)] = weights
        return found.ravel()

    def between(first, second, weights):
        return row(first, weights) - row(second, weights)

    rows, limits = [], []
    for stack in assembly.stacks:
        (at,) = motion.joints[stack.joint]
        for seat in stack.seats:
            pair = seat.member.name, stack.pin.name
            lift = between(*pair, [1, at.real, at.imag])
            rows += [lift, -lift]
            limits += [stack.end_float * (seat.grip is Grip.RUNNING), 0.0]
            rows += [between(*pair, [0, way.real, way.imag]) for way in FACETS]
            limits += len(FACETS) * [seat.tilt]
    rise = between(lower, upper, [1, place.real, place.imag])
    return -linprog(-rise, A_ub=rows, b_ub=limits, bounds=(None, None)).fun


def bound_and_truth(structure, at, lower, upper, link, drawn):
    model = structure.model
    parts = {part.name: part for part in model.assembly.parts}
    motion = solve(model.mechanism, [at])
    place = motion.place(link, drawn)
    rise = structure.movement.rise(parts[lower], parts[upper], motion, place)
    return (rise.tilt + rise.axial)[0], most_rise(model.assembly, motion, lower, upper, place[0])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("tilt", "end_float"), [(0.006, 0.2), (0.06, 0.2)])
def test_the_bound_is_safe_and_not_wild(seed, tilt, end_float):
    mechanism, heights = random_linkage(seed)
    mechanism = replace(mechanism, sweep=(0.0, -0.5))
    structure = structure_of(mechanism, Bars(heights, tilt=tilt, end_float=end_float))
    rng = np.random.default_rng(seed)
    ratios = []
    for link in mechanism.moving:
        joint = mechanism.links[link][-1]
        neighbour = next(
            other for other in mechanism.owners(mechanism.links[link][0]) if other != link
        )
        for lower, upper in ((GROUND, link), (link, neighbour)):
            at = rng.uniform(-0.5, 0)
            found = bound_and_truth(structure, at, lower, upper, link, mechanism.joints[joint])
            ratios.append(np.divide(*found))
    assert 1 <= min(ratios) <= max(ratios) < 1.9


def test_a_link_on_two_pins_is_held_better_than_an_arm_beyond_them():
    mechanism = four_bar(30j, 200 + 30j, 200 + 0j, tracer=400 + 30j)
    heights = {"input": [2.0], "coupler": [8.0], "output": [2.0]}
    structure = structure_of(mechanism, Bars(heights, tilt=0.02))
    between, _ = bound_and_truth(structure, 0.0, GROUND, "coupler", "coupler", 100 + 30j)
    beyond, truth = bound_and_truth(structure, 0.0, GROUND, "coupler", "coupler", 400 + 30j)
    assert between < 0.02 * 100  # which is what one pin alone would allow, on a rigid frame
    assert beyond >= truth > between / 2


def test_a_limp_link_does_not_hold_up_a_loose_one():
    """Were the parts rigid, the tight input and coupler would keep the output level."""
    mechanism = four_bar(900j, 700 + 300j, 700 + 0j)
    bars = Bars({"input": [2.0], "coupler": [8.0], "output": [2.0]}, thickness=1.0)
    assembly = assemble(mechanism, bars)
    stacks = [
        replace(stack, seats=tuple(replace(seat, tilt=0.02) for seat in stack.seats))
        if stack.axis == "O4"
        else stack
        for stack in assembly.stacks
    ]

    def drop(stacks):
        machine = bare_machine(mechanism, replace(assembly, stacks=tuple(stacks)))
        parts = {part.name: part for part in assembly.parts}
        movement = analyse(machine, Duty(), None).movement
        at_b = np.array([mechanism.joints["B"]])
        return movement.rise(parts[GROUND], parts["output"], solve(mechanism, [0.0]), at_b).total[0]

    assert drop(stacks) - drop(assembly.stacks) > 0.8 * 2 * 0.02 * 300


def test_a_pin_between_base_and_lid_leans_by_its_play():
    """The input is bonded on a pin that runs in two plates 30 mm apart, with 0.2 mm of play."""
    mechanism = Mechanism(
        {"O": 0j, "A": 200 + 0j}, {GROUND: ("O",), "arm": ("O", "A")}, "arm", (0, 1)
    )
    bars = Bars({"arm": [11.0], GROUND: [-4.0, 26.0]}, tilt=0.05, holder="arm")
    structure = structure_of(mechanism, bars)
    base, arm, *_ = structure.model.assembly.parts
    rise = structure.movement.rise(base, arm, solve(mechanism, [0.0]), np.array([200 + 0j]))
    assert 200 * 0.2 / 30 < rise.tilt[0] < 1.2 * 200 * 0.2 / 30
