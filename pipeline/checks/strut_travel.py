"""Whether an actuator can drive the task's motion, and whether each strut's lengths serve it."""

from collections.abc import Iterator

import numpy as np

from pipeline.checks.defects import describe_input
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import Mechanism, Strut
from pipeline.kinematics.solver import solve
from pipeline.kinematics.travel import SAME_PLACE, length_range
from pipeline.spec.model import Spec, Units
from pipeline.synthesis.candidate import Candidate
from pipeline.synthesis.struts import extension

SAMPLES = 1441
EYES_MEET = 1.0  # mm
SLACK = 1e-6  # mm: rounding is no breach


def mount_defects(spec: Spec, candidate: Candidate) -> Iterator[Finding]:
    """Eyes that meet or never move, and an actuator that would have to turn back on the way.

    These are sampled along the task's own input, to say where. A reversal too slight to be seen
    here is still a dead point of the driven linkage, and is proved as such.
    """
    mechanism = candidate.mechanism
    low, high = mechanism.task_linkage.span
    if high - low < SLACK:
        return  # a default sweep from a dead point, which is reported as that
    at = np.linspace(low, high, SAMPLES)
    for strut in mechanism.struts:
        lengths = mechanism.distance(*strut.eyes) + extension(mechanism, strut, at)
        steps = np.diff(lengths)
        turning_back = np.flatnonzero(steps * steps[0] < 0)
        if lengths.min() < EYES_MEET:
            place = describe_input(spec, candidate.task_candidate, at[lengths.argmin()])
            yield _dead_strut(strut, f"The {strut.name}'s eyes meet at {place}.")
        elif np.ptp(lengths) < SAME_PLACE:
            message = f"The {strut.name}'s length does not change as the linkage moves."
            yield _dead_strut(strut, message)
        elif strut is mechanism.actuator and len(turning_back):
            place = describe_input(spec, candidate.task_candidate, at[turning_back[0]])
            message = (
                f"The actuator passes a dead point with the {mechanism.task_input} at {place}:"
                f" it is {spec.units.show(lengths[turning_back[0]])} long there, and would have"
                " to turn back."
            )
            yield _dead_strut(strut, message)


def missed_ends(mechanism: Mechanism) -> Iterator[Finding]:
    """An actuator must bring the linkage to the same two ends as the task's own input does."""
    if mechanism.actuator is None:
        return
    task = mechanism.task_linkage
    wanted = solve(task, task.sweep).joints
    reached = solve(mechanism, mechanism.sweep).joints
    for joint in wanted:
        if not np.abs(reached[joint] - wanted[joint]).max() <= SAME_PLACE:
            message = (
                f"The actuator cannot take {joint} to the end of the sweep, past a dead point."
            )
            yield _dead_strut(mechanism.actuator, message)
            return


def _dead_strut(strut: Strut, message: str) -> Finding:
    remedy = f"Move {_table(strut)}.eyes, have them found with `within`, or shorten the sweep."
    return Finding(Code.DEAD_POINT, Severity.ERROR, message, remedy, (strut.barrel, strut.rod))


def length_findings(mechanism: Mechanism, units: Units) -> Iterator[Finding]:
    """Each strut's travel against its stated `closed` and `stroke`."""
    for strut in mechanism.struts:
        least, most = length_range(mechanism, strut, mechanism.span)
        need = f"The {strut.name}'s eyes are {units.show(least)} to {units.show(most)} apart"
        if mechanism.span != tuple(sorted(mechanism.sweep)):
            need += " over the sweep and the drawn pose"
        closed = least if strut.closed is None else strut.closed
        if least < EYES_MEET:
            yield _dead_strut(strut, f"{need}, so they meet.")
        elif least < closed - SLACK:
            message = f"{need}, but it closes only to {units.show(closed)}."
            yield _exceeded(strut, "closed", message, least, closed)
        if strut.stroke is not None and most > closed + strut.stroke + SLACK:
            message = (
                f"{need}, which from {units.show(closed)} needs a stroke of"
                f" {units.show(most - closed)}; it has {units.show(strut.stroke)}."
            )
            yield _exceeded(strut, "stroke", message, most - closed, strut.stroke)


def _exceeded(strut: Strut, key: str, message: str, measured: float, required: float) -> Finding:
    return Finding(
        Code.LIMIT_EXCEEDED,
        Severity.ERROR,
        message,
        f"Choose another {_table(strut)}, move its eyes, have them found with `within`, or shorten"
        " the sweep.",
        parts=(strut.barrel, strut.rod),
        measured=measured,
        required=required,
        unit="mm",
        limit=f"{_table(strut)}.{key}",
    )


def _table(strut: Strut) -> str:
    """The spec's table that describes it."""
    return "actuator" if strut.kind == "actuator" else "spring"
