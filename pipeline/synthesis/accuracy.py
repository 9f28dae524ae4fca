"""Structural error: what the simulated linkage does, against what was asked of it."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.solver import displacement, solve
from pipeline.synthesis.candidate import Candidate, OutputGoal
from pipeline.synthesis.plane import cis, wrap


@dataclass(frozen=True, eq=False)
class Accuracy:
    """`error` is signed for an output and a distance for a tracer. Poses add `angle_error`."""

    at: Reals
    error: Reals
    is_length: bool
    angle_error: Reals | None = None
    reached: Points | None = None

    @property
    def largest(self) -> float:
        return float(np.abs(self.error).max())

    @property
    def largest_at(self) -> float:
        return float(self.at[np.abs(self.error).argmax()])

    @property
    def largest_angle(self) -> float | None:
        return None if self.angle_error is None else float(np.abs(self.angle_error).max())


def accuracy(candidate: Candidate) -> Accuracy | None:
    """None where there is no goal, or the linkage cannot be assembled all along it."""
    mechanism, goal = candidate.mechanism, candidate.goal
    if goal is None or mechanism.output is None:
        return None
    if isinstance(goal, OutputGoal):
        slides = mechanism.output in mechanism.sliders
        error = displacement(mechanism, mechanism.output, goal.at) - goal.wanted
        found = Accuracy(goal.at, error if slides or goal.continuous else wrap(error), slides)
    else:
        assert mechanism.tracer
        motion = solve(mechanism, goal.at)
        reached = motion.joints[mechanism.tracer]
        turned = (
            None
            if goal.turns is None
            else np.angle(motion.spin[mechanism.output] * cis(-goal.turns))
        )
        found = Accuracy(goal.at, np.abs(reached - goal.points), True, turned, reached)
    return found if np.isfinite(found.error).all() else None
