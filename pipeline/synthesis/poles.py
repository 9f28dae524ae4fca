"""The construction shown for any guided body: each dyad's two vectors, and the poles."""

from itertools import combinations

from pipeline.spec.model import MotionTask
from pipeline.synthesis.candidate import Candidate, Mark
from pipeline.synthesis.plane import cis

MOST_POSES = 5  # beyond it the poles are too many to read


def pole(task: MotionTask, first: int, second: int) -> complex | None:
    """The point that the body turns about between two poses; None where they are parallel."""
    turn = complex(cis(task.angles[second] - task.angles[first]))
    return (
        None
        if abs(turn - 1) < 1e-9
        else (task.points[second] - turn * task.points[first]) / (1 - turn)
    )


def body_construction(task: MotionTask, candidate: Candidate) -> tuple[Mark, ...]:
    joints, marks = candidate.mechanism.joints, []
    if len(candidate.mechanism.dyads) == 1:
        for pivot, pin, names in (("O2", "A", "WZ"), ("O4", "B", "US")):
            if pivot in joints:
                marks.append(Mark("vector", (joints[pivot], joints[pin]), names[0]))
            marks.append(Mark("vector", (joints[pin], joints["P"]), names[1]))
    for first, second in combinations(range(min(len(task.points), MOST_POSES)), 2):
        point = pole(task, first, second)
        if point is not None and abs(point - joints["P"]) < 3 * candidate.mechanism.size:
            marks.append(Mark("point", (point,), f"P{first + 1}{second + 1}"))
    return tuple(marks)
