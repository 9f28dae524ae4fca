"""The construction shown for any guided body: each dyad's two vectors, and the poles.

A body whose point goes from P1 to P2 while it turns by α has turned about the pole

    P12 = (P2 - P1 exp(i α)) / (1 - exp(i α))
"""

from collections.abc import Iterator, Mapping
from itertools import combinations

from pipeline.spec.model import MotionTask
from pipeline.synthesis.candidate import Candidate, Mark
from pipeline.synthesis.plane import ROUNDING, cis

MOST_POSES = 5  # beyond it the poles are too many to read
FARTHEST_POLE = 3  # in sizes of the linkage, from its tracer
SINGLE_LOOP_LINKS = 4


def pole(task: MotionTask, first: int, second: int) -> complex | None:
    """The point that the body turns about between two poses; None where they are parallel."""
    turn = complex(cis(task.angles[second] - task.angles[first]))
    if abs(turn - 1) < ROUNDING:
        return None
    return (task.points[second] - turn * task.points[first]) / (1 - turn)


def body_construction(task: MotionTask, candidate: Candidate) -> tuple[Mark, ...]:
    """The marks for the sketch of a linkage whose tracer P is the body's point."""
    mechanism = candidate.mechanism
    marks: list[Mark] = []
    if len(mechanism.links) == SINGLE_LOOP_LINKS:
        marks += _dyad_vectors(mechanism.joints)
    shown = min(len(task.points), MOST_POSES)
    reach = FARTHEST_POLE * mechanism.size
    for first, second in combinations(range(shown), 2):
        point = pole(task, first, second)
        if point is not None and abs(point - mechanism.joints["P"]) < reach:
            marks.append(Mark("point", (point,), f"P{first + 1}{second + 1}"))
    return tuple(marks)


def _dyad_vectors(joints: Mapping[str, complex]) -> Iterator[Mark]:
    """W and Z on the input's side, and U and S on the output's. A slider has no W or U."""
    for tail, head, name in (("O2", "A", "W"), ("A", "P", "Z"), ("O4", "B", "U"), ("B", "P", "S")):
        if tail in joints:
            yield Mark("vector", (joints[tail], joints[head]), name)
