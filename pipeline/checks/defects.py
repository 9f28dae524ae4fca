"""Whether a linkage can do its job at all: mobility, dead points, and branch, circuit and order defects."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import copysign, degrees, sin, tau

import numpy as np

from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import branch
from pipeline.kinematics.travel import DEAD_ANGLE, Pinch, first_pinch, motion_limits, pinches
from pipeline.spec.model import Spec
from pipeline.synthesis.candidate import Candidate, OutputGoal


def structure_findings(mechanism: Mechanism) -> tuple[Finding, ...]:
    if mechanism.mobility != 1:
        loose = mechanism.mobility > 1
        state = "it would flop about under one input" if loose else "it is a rigid frame"
        message = f"The linkage has a mobility of {mechanism.mobility}, not 1: {state}."
        remedy = f"{'Add' if loose else 'Remove'} a link with two pins, or check which links share each joint."
        return (
            Finding(
                Code.MOBILITY, Severity.ERROR, message, remedy, (), None, mechanism.mobility, 1
            ),
        )
    if mechanism.solvable:
        return ()
    message = f"From the input {mechanism.input}, these links do not solve dyad by dyad: {', '.join(mechanism.unsolved)}."
    remedy = "Drive another link, one that is pivoted on the ground or slides on it."
    return (Finding(Code.NOT_DYADIC, Severity.ERROR, message, remedy, mechanism.unsolved),)


def describe_input(spec: Spec, candidate: Candidate, at: float) -> str:
    """An input position as its user knows it: on the task's scale, or else from the drawn pose."""
    goal, slides = candidate.goal, candidate.mechanism.input_slides
    if isinstance(goal, OutputGoal) and not spec.drive.dyad:
        reading = round(at + goal.input_zero, 8)
        return f"an input of {spec.show(reading % tau if candidate.mechanism.turns_fully else reading, slides)}"
    return f"{spec.show(round(at, 6) + 0.0, slides)} from the drawn pose"


def dead_points(spec: Spec, candidate: Candidate, found: Sequence[Pinch]) -> Iterator[Finding]:
    mechanism = candidate.mechanism
    pinch = max((p for p in found if p.dead), key=lambda p: (p.apart, -p.angle), default=None)
    if pinch is None:
        return
    links, at = (pinch.dyad.first, pinch.dyad.second), pinch.at
    if pinch.apart:
        at = first_pinch(mechanism, 0.0, pinch.at) or 0.0
        cause = f"reach a dead point at {describe_input(spec, candidate, at)}, and cannot be assembled beyond it"
    else:
        place = describe_input(spec, candidate, at)
        cause = f"reach a dead point at {place}: the transmission angle is {degrees(pinch.angle):.2f} degrees"
    message = f"At joint {pinch.dyad.joint}, the {links[0]} and the {links[1]} {cause}."
    remedy = "Shorten the input's travel, or change the start angles or lengths; free ones are searched for."
    yield Finding(
        Code.DEAD_POINT,
        Severity.ERROR,
        message,
        remedy,
        links,
        at,
        degrees(pinch.angle),
        1.0,
        "deg",
    )


def position_defects(candidate: Candidate, found: Sequence[Pinch]) -> Iterator[Finding]:
    mechanism, positions = candidate.mechanism, candidate.positions
    steps = np.diff([position.at for position in positions])
    onward = steps[np.abs(steps) > 1e-9]
    if len(onward) and (back := np.flatnonzero(steps * np.sign(onward[0]) < -1e-9)).size:
        k = int(back[0]) + 1
        message = f"The input must turn back to reach position {k + 1} after position {k}."
        remedy = "List the positions in the order that the input reaches them."
        yield Finding(
            Code.ORDER_DEFECT, Severity.ERROR, message, remedy, (mechanism.input,), positions[k].at
        )

    remedy = "Choose other start angles or pivots, or leave them free for the search."
    for dyad in mechanism.dyads:
        sides = [
            (k, branch(mechanism, dyad, position.joints)) for k, position in enumerate(positions, 1)
        ]
        clear = [(k, side) for k, side in sides if abs(side) > 1e-3 * sin(DEAD_ANGLE)]
        for (j, before), (k, after) in pairwise(clear):
            if before * after < 0:
                links, at = (dyad.first, dyad.second), positions[k - 1].at
                message = (
                    f"Positions {j} and {k} lie on different branches of the dyad at {dyad.joint}."
                )
                yield Finding(Code.BRANCH_DEFECT, Severity.ERROR, message, remedy, links, at)
                if motion_limits(mechanism) is None:  # no dead point joins the two branches
                    yield _other_circuit(j, k, at, links, remedy)
                return
    if any(pinch.apart for pinch in found):
        for k, position in enumerate(positions[1:], 2):
            ways = [position.at] + [position.at - copysign(tau, position.at)] * (
                not mechanism.input_slides
            )
            if all(any(pinch.apart for pinch in pinches(mechanism, (0.0, way))) for way in ways):
                yield _other_circuit(1, k, position.at, (mechanism.input,), remedy)
                return


def _other_circuit(
    first: int, second: int, at: float, links: tuple[str, ...], remedy: str
) -> Finding:
    message = f"Positions {first} and {second} lie on different circuits: the linkage must be taken apart between them."
    return Finding(Code.CIRCUIT_DEFECT, Severity.ERROR, message, remedy, links, at)
