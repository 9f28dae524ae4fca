"""Whether a linkage can do its job at all: mobility, dead points, and the defects of positions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import copysign, degrees, sin, tau

import numpy as np

from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.groups import Group
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.pose import branch
from pipeline.kinematics.travel import (
    DEAD_ANGLE,
    Pinch,
    comes_round,
    first_pinch,
    motion_limits,
    pinches,
    transmission_at,
)
from pipeline.spec.model import LinkageTask, Spec
from pipeline.synthesis.candidate import Candidate, OutputGoal, Position

SAME_INPUT = 1e-9  # radians or mm
ON_BOTH_BRANCHES = 1e-3 * sin(DEAD_ANGLE)  # sin μ of a dyad that is as good as straight
FREE_THE_TASK = "Choose other start angles or pivots, or leave them free for the search."


def structure_findings(mechanism: Mechanism) -> Iterator[Finding]:
    """Why the linkage cannot be solved, if it cannot."""
    if mechanism.mobility != 1:
        loose = mechanism.mobility > 1
        state = "it would flop about under one input" if loose else "it is a rigid frame"
        remedy = "Add a link with two pins, or check which links share each joint."
        if not loose:
            remedy = (
                "Remove a link with two pins, or check which links share each joint. Leave out a"
                " link that only repeats another's work, such as a third parallel crank: it would"
                " bind unless every length were exact."
            )
        yield Finding(
            Code.MOBILITY,
            Severity.ERROR,
            f"The linkage has a mobility of {mechanism.mobility}, not 1: {state}.",
            remedy,
            measured=mechanism.mobility,
            required=1,
        )
    elif not mechanism.solvable:
        yield _unsolved(mechanism)


def _unsolved(mechanism: Mechanism) -> Finding:
    if not mechanism.input_slides and mechanism.input_pivot is None:
        message = f"The input {mechanism.input} is not pivoted on the ground, and does not slide."
        on_ground = [link for link in mechanism.moving if _runs_on_ground(mechanism, link)]
        remedy = (
            f"Set task.input to {' or '.join(on_ground) or 'a link that does'}, and give the sweep"
            f" as that link's. A hand or an actuator can still push on {mechanism.input}."
        )
    else:
        links = ", ".join(mechanism.unsolved or mechanism.moving)
        message = (
            f"The input {mechanism.input} does not place these links: {links}."
            " Some are held more than once over, and others are left loose."
        )
        remedy = "Check which links share each joint, and which guide each slider has."
    return Finding(Code.NOT_DYADIC, Severity.ERROR, message, remedy, mechanism.unsolved)


def _runs_on_ground(mechanism: Mechanism, link: str) -> bool:
    return link in replace(mechanism, input=link).driven


def describe_input(spec: Spec, candidate: Candidate, at: float) -> str:
    """An input position as its user knows it: on the task's scale, or else from the drawn pose."""
    mechanism = candidate.mechanism
    moved = spec.show(round(at, 6) + 0.0, mechanism.input_slides)
    if mechanism.actuator:
        return f"an extension of {moved} from the drawn pose"
    if not isinstance(candidate.goal, OutputGoal) or spec.drive.dyad:
        return f"{moved} from the drawn pose"
    reading = round(at + candidate.goal.input_zero, 8)
    if mechanism.turns_fully:
        reading %= tau
    return f"an input of {spec.show(reading, mechanism.input_slides)}"


def dead_points(spec: Spec, candidate: Candidate, found: Sequence[Pinch]) -> Iterator[Finding]:
    """The worst of the pinches, if it is a dead point."""
    dead = [pinch for pinch in found if pinch.dead]
    if not dead:
        return
    pinch = max(dead, key=lambda pinch: (pinch.apart, -pinch.angle))
    group = pinch.group
    at = pinch.at
    sequel = f": the transmission angle is {degrees(pinch.angle):.2f} degrees"
    if pinch.apart:
        at = first_pinch(candidate.mechanism, 0.0, pinch.at) or 0.0
        sequel = f", and cannot be {'assembled' if group.is_dyad else 'driven'} beyond it"
    *others, last = (f"the {link}" for link in group.links)
    yield Finding(
        Code.DEAD_POINT,
        Severity.ERROR,
        f"At joint {group.joint}, {', '.join(others)} and {last} reach a dead point at"
        f" {describe_input(spec, candidate, at)}{sequel}.",
        _dead_point_remedy(spec, candidate.mechanism),
        parts=group.links,
        at=at,
        measured=degrees(pinch.angle),
        required=degrees(DEAD_ANGLE),
        unit="deg",
    )


def _dead_point_remedy(spec: Spec, mechanism: Mechanism) -> str:
    if not isinstance(spec.task, LinkageTask):
        return (
            "Shorten the input's travel, or change the start angles or lengths; free ones are"
            " searched for."
        )
    if transmission_at(mechanism, 0.0) < DEAD_ANGLE:
        remedy = "Draw the linkage in another position: from a dead point it could go either way."
        return f"{remedy} Or move actuator.eyes." if mechanism.actuator else remedy
    return "End task.sweep before it, leave the sweep out, or change a length."


def unrepeated_turn(mechanism: Mechanism) -> Iterator[Finding]:
    """An input that turns fully must end each turn as it began it."""
    if mechanism.turns_fully and not comes_round(mechanism):
        yield Finding(
            Code.CIRCUIT_DEFECT,
            Severity.ERROR,
            "A full turn of the input leaves the linkage in another assembly, so the next turn"
            " would be another motion.",
            "Change the lengths, or state a sweep of less than a full turn.",
            parts=(mechanism.input,),
            at=mechanism.sweep[1],
        )


def position_defects(candidate: Candidate, found: Sequence[Pinch]) -> Iterator[Finding]:
    """Order, branch and circuit defects. `found` are the pinches over the sweep."""
    mechanism = candidate.mechanism
    positions = candidate.positions
    yield from _order_defect(mechanism, positions)
    for group in mechanism.groups:
        defects = list(_branch_defect(mechanism, group, positions))
        if defects:
            yield from defects
            return
    if any(pinch.apart for pinch in found):
        yield from _unreachable(mechanism, positions)


def _order_defect(mechanism: Mechanism, positions: Sequence[Position]) -> Iterator[Finding]:
    steps = np.diff([position.at for position in positions])
    onward = steps[np.abs(steps) > SAME_INPUT]
    if not len(onward):
        return
    backward = np.flatnonzero(steps * np.sign(onward[0]) < -SAME_INPUT)
    if len(backward):
        number = int(backward[0]) + 1
        yield Finding(
            Code.ORDER_DEFECT,
            Severity.ERROR,
            f"The input must turn back to reach position {number + 1} after position {number}.",
            "List the positions in the order that the input reaches them.",
            parts=(mechanism.input,),
            at=positions[number].at,
        )


def _branch_defect(
    mechanism: Mechanism, dyad: Group, positions: Sequence[Position]
) -> Iterator[Finding]:
    sides = {
        number: branch(mechanism, dyad, position.joints) or 0.0
        for number, position in enumerate(positions, 1)
    }
    clear = [number for number, side in sides.items() if abs(side) > ON_BOTH_BRANCHES]
    for before, after in pairwise(clear):
        if sides[before] * sides[after] < 0:
            at = positions[after - 1].at
            message = f"Positions {before} and {after} lie on different branches of {dyad.title}."
            yield Finding(
                Code.BRANCH_DEFECT, Severity.ERROR, message, FREE_THE_TASK, dyad.links, at
            )
            if motion_limits(mechanism) is None:  # no dead point joins the two branches
                yield _other_circuit(before, after, at, dyad.links)
            return


def _unreachable(mechanism: Mechanism, positions: Sequence[Position]) -> Iterator[Finding]:
    """The first position that the input cannot reach by turning either way."""
    for number, position in enumerate(positions[1:], 2):
        ways = [position.at]
        if not mechanism.input_slides:
            ways.append(position.at - copysign(tau, position.at))
        if all(any(pinch.apart for pinch in pinches(mechanism, (0.0, way))) for way in ways):
            yield _other_circuit(1, number, position.at, (mechanism.input,))
            return


def _other_circuit(first: int, second: int, at: float, links: tuple[str, ...]) -> Finding:
    message = (
        f"Positions {first} and {second} lie on different circuits: the linkage must be taken"
        " apart between them."
    )
    return Finding(Code.CIRCUIT_DEFECT, Severity.ERROR, message, FREE_THE_TASK, links, at)
