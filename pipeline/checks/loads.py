"""The forces in a machine: the rigid-body model of `statics`, with the parts' masses and sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pipeline.kinematics.influence import Bore
from pipeline.kinematics.solver import slide_direction
from pipeline.machine.building import Machine
from pipeline.machine.parts import Grip, Part, Role, Stack
from pipeline.statics.duty import Duty
from pipeline.statics.friction import Friction, Guideway, Journal
from pipeline.statics.gas_force import with_best_force
from pipeline.statics.loads import Action, Loads, Support
from pipeline.statics.strokes import Mass, rigid_loads
from pipeline.synthesis.candidate import Candidate

TONNES = 1e-6  # in a gram
ROLLING = 0.002  # a ball bearing's coefficient of friction, at the radius of its bore
FREE_GRIPS = (Grip.RUNNING, Grip.SWIVEL)


def find_loads(
    machine: Machine,
    duty: Duty,
    at: ArrayLike | None = None,
    extra: Sequence[Action] = (),
    support: Support | None = None,
) -> Loads:
    """The forces at the inputs `at`, by default over the sweep. See `rigid_loads`."""
    mechanism = machine.plan.mechanism
    friction = _stated_friction(machine, duty)
    return rigid_loads(mechanism, duty, link_masses(machine), friction, at, extra, support)


def regassed(machine: Machine, duty: Duty) -> Candidate | None:
    """The candidate with each gas force that is free chosen again, for the parts as they are built.

    None if that changes nothing.
    """
    candidate = machine.plan.candidate
    free = [spring for spring in candidate.mechanism.springs if spring.force_range]
    if not free:
        return None
    parts = link_masses(machine)
    friction = _stated_friction(machine, duty)
    mechanism = candidate.mechanism
    for spring in free:
        mechanism = with_best_force(mechanism, spring, duty, parts, friction)
    if mechanism.struts == candidate.mechanism.struts:
        return None
    return replace(candidate, mechanism=mechanism)


def _stated_friction(machine: Machine, duty: Duty) -> Friction:
    if duty.load and duty.load.friction:
        return friction_in(machine, duty.load.friction)
    return Friction()


def link_masses(machine: Machine) -> list[Mass]:
    """Each moving link's own parts as one mass, for one side and without the user's bodies."""
    own = [
        part
        for part in machine.assembly.parts
        if part.side == 0 and part.item.role is not Role.REFERENCE
    ]
    by_link = {
        link: [part for part in own if part.link == link] for link in machine.plan.mechanism.moving
    }
    return [_lumped(link, parts) for link, parts in by_link.items() if parts]


def _lumped(link: str, parts: Sequence[Part]) -> Mass:
    shapes = [part.item.shape.moments for part in parts]
    masses = np.array([part.item.mass * TONNES for part in parts])
    centres = np.array([p.place(s.centroid) for p, s in zip(parts, shapes, strict=True)])
    gyration_squared = np.array([shape.polar / shape.volume for shape in shapes])
    centre = complex(masses @ centres / masses.sum())
    moment = masses @ (gyration_squared + np.abs(centres - centre) ** 2)
    return Mass(link, float(masses.sum()), centre, float(moment))


def friction_in(machine: Machine, coefficient: float) -> Friction:
    """Where a machine rubs. A strut's rod runs freely: its force is rated at its eyes."""
    mechanism = machine.plan.mechanism
    journals: dict[Bore, Journal] = {}
    for stack in machine.assembly.stacks:
        if stack.joint in mechanism.pins:
            journals.update(_journals(stack, coefficient))
    guideways = {
        slider: Guideway(_block_ends(machine, slider), coefficient)
        for slider in mechanism.made_sliders
    }
    return Friction(journals, guideways)


def _journals(stack: Stack, coefficient: float) -> Iterator[tuple[Bore, Journal]]:
    assert stack.joint
    holders = (seat.member.link for seat in stack.seats if seat.grip not in FREE_GRIPS)
    host = next(holders, stack.pin.link)
    for seat in stack.seats:
        if seat.member.link != host:
            rubbing = coefficient if seat.rating is None else min(ROLLING, coefficient)
            yield (seat.member.link, stack.joint), Journal(host, seat.diameter / 2, rubbing)


def _block_ends(machine: Machine, slider: str) -> tuple[complex, complex]:
    """The two ends of a slider's block on its centre line, in the drawn pose."""
    along = slide_direction(machine.plan.mechanism, slider)
    ends = []
    for part in machine.assembly.parts:
        if part.link == slider and part.item.role is Role.BLOCK and part.side == 0:
            for level in part.item.shape.levels:
                low, high = level.outline.bounds
                middle = (low.imag + high.imag) / 2
                ends += [part.place(complex(x, middle)) for x in (low.real, high.real)]
    ends.sort(key=lambda end: (end / along).real)
    return ends[0], ends[-1]
