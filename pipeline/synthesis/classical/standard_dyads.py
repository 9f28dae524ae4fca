"""Standard-form dyads: a body through three poses.

    W (exp(i β_j) - 1) + Z (exp(i α_j) - 1) = δ_j

W runs from a fixed pivot to its moving pivot, and Z from there to the body's point, in pose 1. The
body moves by δ and turns by α, and W turns by β. With β prescribed the equation is linear in W and
Z. With one of the pivots given, the other is the centre of the circle that it describes, as the
other's link sees it.

Two poses, or a dyad with none of these, leave choices free, and those are made by the search.
"""

from dataclasses import dataclass, replace
from enum import Enum
from math import degrees

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Points, Reals
from pipeline.spec.model import LinkageType, MotionTask, Spec, Units
from pipeline.synthesis.candidate import Candidate, Synthesis, TracerGoal, singular
from pipeline.synthesis.classical.linear import degenerate, solve_linear
from pipeline.synthesis.plane import ROUNDING, circumcentre, cis, one_way
from pipeline.synthesis.poles import body_construction, pole
from pipeline.synthesis.single_loop import single_loop
from pipeline.synthesis.sizing import allow_sizes

DYAD_KEYS = ("input_moves", "output_moves", "pivots", "moving_pivots")
MOST_COMPARED = 50  # poses, in counting how many differ
ON_ONE_PIVOT = 1e-6  # mm: the miss within which every pose is a turn about one point


@dataclass(frozen=True, eq=False)
class _Poses:
    """The body's point in each pose, and its turns α from the first."""

    points: Points
    turns: Reals

    def carry(self, place: complex) -> Points:
        """Where a point of the body in pose 1 lies in each pose."""
        return self.points + (place - self.points[0]) * cis(self.turns)

    def see(self, place: complex) -> Points:
        """Where a fixed point lies in each pose, as seen from the body held in pose 1."""
        return self.points[0] + (place - self.points) * cis(-self.turns)

    @property
    def distinct(self) -> int:
        points = self.points[:MOST_COMPARED].round(9)
        directions = cis(self.turns[:MOST_COMPARED]).round(9)
        return len(set(zip(points, directions, strict=True)))


@dataclass(frozen=True)
class _Dyad:
    """The fixed pivot, and the moving one in pose 1."""

    pivot: complex
    pin: complex


class _NoDyad(Enum):
    """Why a side has no one dyad."""

    MANY = "a choice is left, which the search makes"
    IN_STEP = "the link's moves repeat, or are in step with the body's"
    STRAIGHT = "a given pivot moves along a straight line, which needs a slider"


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, MotionTask):
        return None
    poses = _Poses(np.array(task.points), np.array(task.angles) - task.angles[0])
    refusal = _needs_no_linkage(task, poses, spec.units)
    if refusal:
        return refusal
    three_poses = len(task.points) == poses.distinct == 3
    if spec.mechanism is not LinkageType.FOUR_BAR or not three_poses:
        return None
    if not _settles_both_dyads(spec, task):
        return None

    dyads = []
    for side in (0, 1):
        dyad = _dyad(task, poses, side)
        if isinstance(dyad, _NoDyad):
            return None if dyad is _NoDyad.MANY else singular(dyad.value)
        dyads.append(dyad)
    left, right = dyads
    sides = (
        right.pivot - left.pivot,
        left.pin - left.pivot,
        right.pin - left.pin,
        right.pin - right.pivot,
    )
    if degenerate(*map(abs, sides)):
        return singular("the two dyads coincide, or one has a link of no length")
    return Synthesis((_linkage(task, poses, left, right),))


def _settles_both_dyads(spec: Spec, task: MotionTask) -> bool:
    """Both sets of moves do, or one set of pivots. More than that is a SpecError."""
    stated = [f"task.{key}" for key in DYAD_KEYS if getattr(task, key)]
    named = " and ".join(stated)
    has_pivots = bool(task.pivots or task.moving_pivots)
    if has_pivots and len(stated) > 1:
        cause = "with three poses each of them settles a dyad"
        raise spec.error(named, cause, "keep the moves or one set of pivots")
    if not has_pivots and len(stated) < 2:
        return False
    allow_sizes(spec, 0, f"three poses and {named}")
    return True


def _dyad(task: MotionTask, poses: _Poses, side: int) -> _Dyad | _NoDyad:
    """The input's dyad for `side` 0, and the output's for 1."""
    moves = (task.input_moves, task.output_moves)[side]
    if moves:
        return _from_moves(poses, np.array(moves))
    if task.pivots:
        return _from_pivot(poses, task.pivots[side])
    assert task.moving_pivots
    pin = task.moving_pivots[side]
    pivot = circumcentre(*poses.carry(pin))
    return _NoDyad.STRAIGHT if pivot is None else _Dyad(pivot, pin)


def _from_moves(poses: _Poses, beta: Reals) -> _Dyad | _NoDyad:
    point = poses.points[0]
    matrix = np.column_stack([cis(beta[1:]) - 1, cis(poses.turns[1:]) - 1])
    solution = solve_linear(matrix, poses.points[1:] - point)
    if solution.unknowns is None:
        return _NoDyad.MANY if solution.consistent else _NoDyad.IN_STEP
    w, z = solution.unknowns
    return _Dyad(pivot=point - z - w, pin=point - z)


def _from_pivot(poses: _Poses, pivot: complex) -> _Dyad | _NoDyad:
    seen = poses.see(pivot)
    is_a_pole = np.abs(seen - np.roll(seen, 1)).min() < ROUNDING
    if is_a_pole:
        return _NoDyad.MANY
    pin = circumcentre(*seen)
    return _NoDyad.STRAIGHT if pin is None else _Dyad(pivot, pin)


def _linkage(task: MotionTask, poses: _Poses, left: _Dyad, right: _Dyad) -> Candidate:
    pin_a = poses.carry(left.pin)
    pin_b = poses.carry(right.pin)
    at = np.array(task.input_moves) if task.input_moves else one_way(np.angle(pin_a - left.pivot))
    joints: dict[str, ArrayLike] = {
        "O2": left.pivot,
        "A": pin_a,
        "B": pin_b,
        "O4": right.pivot,
        "P": poses.points,
    }
    linkage = single_loop("standard-dyads", at, joints, (0, at[-1]))
    return replace(
        linkage,
        goal=TracerGoal(at, poses.points, poses.turns),
        figures={"body_angle": degrees(task.angles[0]) % 360},
        construction=body_construction(task, linkage),
    )


def _needs_no_linkage(task: MotionTask, poses: _Poses, units: Units) -> Synthesis | None:
    """Poses that one pin or one slide would give have no exact linkage."""
    if poses.distinct == 1 and len(task.points) <= MOST_COMPARED:
        return singular("the poses are all the same", "Give at least two different poses.")
    if poses.distinct < 3:
        return None
    most_turned = int(np.abs(cis(poses.turns) - 1).argmax())
    centre = pole(task, 0, most_turned)
    if centre is None:
        if len(task.points) == 3 and circumcentre(*task.points) is None:
            cause = "the body only translates along a line"
            return singular(cause, "Put it on a slide, or bend the line.")
        return None
    if np.abs(poses.carry(centre) - centre).max() < ON_ONE_PIVOT:
        x = units.show(round(centre.real, 6))
        y = units.show(round(centre.imag, 6))
        return singular(f"the body only turns about ({x}, {y})", "Mount it on one pivot there.")
    return None
