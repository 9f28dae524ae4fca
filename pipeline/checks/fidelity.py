"""Whether a linkage does its task at all, whatever the limits: no gross error, and no wild way."""

import re
from collections.abc import Iterator
from math import degrees, radians, tau

import numpy as np

from pipeline.findings import Code, Finding, Severity
from pipeline.spec.model import FunctionTask, MotionTask, PathTask, Task, Units
from pipeline.synthesis.accuracy import Accuracy, Detour
from pipeline.synthesis.candidate import EXACT_LENGTH, OutputGoal, TracerGoal
from pipeline.synthesis.corridor import LEAST_POSE_WIDTH, extent

GROSS = 0.5  # of the travel
LEAST_BODY_TURN = radians(
    30
)  # a body that the task hardly turns is judged as if it turned this far
TRIGONOMETRY = re.compile(r"(?<![a-z])(sin|cos|tan)\b", re.IGNORECASE)


def fidelity_findings(
    task: Task, units: Units, goal: OutputGoal | TracerGoal, found: Accuracy
) -> Iterator[Finding]:
    """An error of over half the output's travel rejects a design, and a wild way is a warning."""
    gross = [
        _gross(task, units, miss, _travel(goal, is_length), is_length)
        for miss, is_length in _misses(found)
        if miss > GROSS * _travel(goal, is_length) > 0
    ]
    if gross:
        yield gross[0]
        return
    for detour, (miss, is_length) in zip(found.detours, _misses(found), strict=False):
        if detour.excess <= miss + 1e-9:
            continue
        # Between its points a path is still the task; poses and pairs only imply their way.
        ruinous = isinstance(task, PathTask) and detour.excess > GROSS * _travel(goal, is_length)
        yield _wild(task, units, detour, miss, Severity.ERROR if ruinous else Severity.WARNING)


def _misses(found: Accuracy) -> list[tuple[float, bool]]:
    """The largest error, and for poses that in angle, each with whether it is a length."""
    misses = [(found.largest, found.is_length)]
    if found.largest_angle is not None:
        misses.append((found.largest_angle, False))
    return misses


def _travel(goal: OutputGoal | TracerGoal, is_length: bool) -> float:
    """How far the task moves the output, in mm or radians. It is 0 for a dwell."""
    if isinstance(goal, OutputGoal):
        wanted = goal.wanted if is_length or goal.continuous else np.unwrap(goal.wanted)
        return float(np.ptp(wanted))
    if goal.turns is None:
        return max(extent(goal.points), EXACT_LENGTH / GROSS)
    if is_length:
        return max(extent(goal.points), LEAST_POSE_WIDTH)
    return max(float(np.ptp(np.unwrap(goal.turns))), LEAST_BODY_TURN)


def _gross(task: Task, units: Units, miss: float, travel: float, is_length: bool) -> Finding:
    remedy = (
        'Check the task\'s figures and their order, ask for less, or try mechanism = "six-bar".'
    )
    if _seems_in_degrees(task):
        remedy = "The formula's angles are radians. If x is in degrees, write radians(x) for x."
    scale = 1.0 if is_length else degrees(1)
    return Finding(
        Code.GROSS_ERROR,
        Severity.ERROR,
        f"The largest error is {units.show_amount(miss, is_length)}, on a travel of"
        f" {units.show_amount(travel, is_length)}: this linkage does not do the task.",
        remedy,
        measured=miss * scale,
        required=GROSS * travel * scale,
        unit="mm" if is_length else "deg",
    )


def _seems_in_degrees(task: Task) -> bool:
    if not isinstance(task, FunctionTask) or task.function is None or task.x is None:
        return False
    formula = task.function.text
    beyond_a_turn = max(abs(end) for end in task.x) > tau
    return beyond_a_turn and bool(TRIGONOMETRY.search(formula)) and "radians" not in formula


def _wild(task: Task, units: Units, detour: Detour, miss: float, severity: Severity) -> Finding:
    mover = "output"
    position = "position"
    if isinstance(task, PathTask):
        mover = "tracer"
        position = "point"
    elif isinstance(task, MotionTask):
        mover = "body"
        position = "pose"
    verb = "goes" if detour.is_length else "turns"
    distance = units.show_amount(detour.distance, detour.is_length)
    scale = 1.0 if detour.is_length else degrees(1)
    return Finding(
        Code.STRAY,
        severity,
        f"After {position} {detour.after + 1} the {mover} {verb} {distance} out of its way to the"
        " next.",
        f"See that there is room for that, or add a {position} between them, or leave more of the"
        " task free.",
        at=detour.at,
        measured=detour.distance * scale,
        required=(detour.natural + miss) * scale,
        unit="mm" if detour.is_length else "deg",
    )
