"""Adds an actuator or a spring, at known eyes, to any linkage.

Either is two links, a barrel and a rod that slides on it. A spring only follows the linkage. An
actuator's rod becomes the input, so every input value is expressed anew as its extension.
"""

import cmath
from collections.abc import Container
from dataclasses import replace
from itertools import count

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import Mechanism, Strut
from pipeline.kinematics.solver import solve
from pipeline.spec.model import Actuator, Spec, Spring, SpringKind
from pipeline.synthesis.candidate import Candidate, OutputGoal

ON_A_JOINT = 0.05  # mm: an eye this near a joint of its link shares that joint's pin


def table_of(wanted: Actuator | Spring) -> str:
    """The spec's table that describes it."""
    return "actuator" if isinstance(wanted, Actuator) else "spring"


def refuse_unknown_links(spec: Spec, wanted: Actuator | Spring, mechanism: Mechanism) -> None:
    """Raise SpecError where a strut is on a link that the linkage does not have."""
    for link in wanted.links:
        if link not in mechanism.links:
            cause = f"this linkage has no link {link!r}"
            remedy = f"use two of {', '.join(mechanism.links)}"
            raise spec.error(f"{table_of(wanted)}.links", cause, remedy)


def add_strut(
    candidate: Candidate,
    wanted: Actuator | Spring,
    eyes: tuple[complex, complex],
    force: float | None = None,
) -> Candidate:
    """The candidate with a strut between `wanted.links`, at eyes in the drawn pose (mm).

    `force` is the one chosen for a gas spring, in N. The motion check says if the strut serves.
    """
    mechanism = _with_strut(candidate.mechanism, wanted, eyes, force)
    strut = mechanism.struts[-1]
    motion = solve(candidate.mechanism, [position.at for position in candidate.positions])
    eye_paths = {
        eye: motion.place(link, mechanism.joints[eye])
        for eye, link in zip(strut.eyes, strut.links, strict=True)
        if eye not in candidate.mechanism.joints
    }
    positions = []
    for index, position in enumerate(candidate.positions):
        placed = {eye: complex(path[index]) for eye, path in eye_paths.items()}
        positions.append(replace(position, joints={**position.joints, **placed}))
    equipped = replace(
        candidate,
        mechanism=mechanism,
        positions=tuple(positions),
        before_struts=candidate.task_candidate,
    )
    return _driven_by(equipped, strut) if isinstance(wanted, Actuator) else equipped


def extension(mechanism: Mechanism, strut: Strut, task_at: ArrayLike) -> Reals:
    """How much longer than drawn a strut is, in mm, at values of the task's own input."""
    motion = solve(mechanism.task_linkage, task_at)
    barrel_eye, rod_eye = (
        motion.place(link, mechanism.joints[eye])
        for eye, link in zip(strut.eyes, strut.links, strict=True)
    )
    return np.abs(rod_eye - barrel_eye) - mechanism.distance(*strut.eyes)


def _with_strut(
    mechanism: Mechanism,
    wanted: Actuator | Spring,
    eyes: tuple[complex, complex],
    force: float | None,
) -> Mechanism:
    names = {strut.name for strut in mechanism.struts}
    name = _unused(table_of(wanted), names)
    stem = "K" if isinstance(wanted, Actuator) else "S"
    joints = dict(mechanism.joints)
    links = dict(mechanism.links)

    def eye_joint(link: str, place: complex) -> str:
        for joint in links[link]:
            if abs(joints[joint] - place) <= ON_A_JOINT:
                return joint
        numbered = (f"{stem}{number}" for number in count(1))
        joint = next(joint for joint in numbered if joint not in joints)
        joints[joint] = complex(place)
        links[link] = (*links[link], joint)
        return joint

    barrel_eye, rod_eye = map(eye_joint, wanted.links, eyes)
    barrel = _unused(f"{name}-barrel", links)
    rod = _unused(f"{name}-rod", links)
    strut = Strut(
        name=name,
        kind="actuator",
        barrel=barrel,
        rod=rod,
        eyes=(barrel_eye, rod_eye),
        links=wanted.links,
        closed=wanted.closed,
        stroke=wanted.stroke,
        force=wanted.force if force is None else force,
    )
    if isinstance(wanted, Spring):
        strut = replace(
            strut,
            kind=wanted.kind.value,
            progression=wanted.progression if wanted.kind is SpringKind.GAS else None,
            force_range=wanted.force_range,
            rate=wanted.rate,
            free=wanted.free,
        )
    return replace(
        mechanism,
        joints=joints,
        links={**links, barrel: (barrel_eye,), rod: (rod_eye,)},
        sliders={**mechanism.sliders, rod: cmath.phase(joints[rod_eye] - joints[barrel_eye])},
        guides={**mechanism.guides, rod: barrel},
        struts=(*mechanism.struts, strut),
        before_struts=mechanism.task_linkage,
    )


def _unused(name: str, taken: Container[str]) -> str:
    if name not in taken:
        return name
    return next(f"{name}-{number}" for number in count(2) if f"{name}-{number}" not in taken)


def _driven_by(candidate: Candidate, actuator: Strut) -> Candidate:
    mechanism = candidate.mechanism
    start, end = extension(mechanism, actuator, mechanism.sweep).round(10) + 0.0
    stops = extension(mechanism, actuator, [position.at for position in candidate.positions])
    positions = (
        replace(position, at=float(stop))
        for position, stop in zip(candidate.positions, stops.round(10) + 0.0, strict=True)
    )
    goal = candidate.goal
    if goal is not None:
        goal = replace(goal, at=extension(mechanism, actuator, goal.at))
    if isinstance(goal, OutputGoal):
        goal = replace(goal, input_zero=0.0)
    return replace(
        candidate,
        mechanism=replace(mechanism, input=actuator.rod, sweep=(float(start), float(end))),
        positions=tuple(positions),
        goal=goal,
    )
