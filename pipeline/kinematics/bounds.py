"""Bounds on a mechanism's motion between samples, which turn a sampled check into a proof.

The solver is run on jets, so that every quantity comes with the most that it can change within an
interval of the input. A bound that cannot be given, because the interval may hold a dead point, is
infinite. Callers split such intervals and ask again.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.dyads import Value
from pipeline.kinematics.jets import as_jet, quietly, variable
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.pose import Pose
from pipeline.kinematics.solver import pose_at, smooth_cosines, worst_cosines

SPLIT = 8


@dataclass(frozen=True, eq=False)
class Intervals:
    """Intervals of the input, each with its middle and its half-width."""

    middles: Reals
    halves: Reals

    @classmethod
    def across(cls, start: float, end: float, count: int) -> "Intervals":
        middles = start + (end - start) * (np.arange(count) + 0.5) / count
        return cls(middles, np.full(count, abs(end - start) / (2 * count)))

    def __len__(self) -> int:
        return len(self.middles)

    def __getitem__(self, chosen: np.ndarray) -> "Intervals":
        return Intervals(self.middles[chosen], self.halves[chosen])

    def __add__(self, more: "Intervals") -> "Intervals":
        middles = np.concatenate([self.middles, more.middles])
        return Intervals(middles, np.concatenate([self.halves, more.halves]))

    def split(self, parts: int = SPLIT) -> "Intervals":
        """Each interval in equal parts, which stay together."""
        offsets = (2 * np.arange(parts) + 1) / parts - 1
        middles = self.middles[:, None] + self.halves[:, None] * offsets
        return Intervals(middles.ravel(), np.repeat(self.halves / parts, parts))


@dataclass(frozen=True, eq=False)
class Bounds:
    """A pose in jets, over some intervals."""

    pose: Pose

    def ceiling(self, quantity: Value) -> Reals:
        """The most that a real quantity of the pose can be, anywhere in each interval."""
        jet = as_jet(quantity, self.pose.at)
        with quietly():
            return _or_infinite(jet.value + jet.spread)

    def speed(self, point: Value) -> Reals:
        """The most that a point of the pose can move for each unit of input, in each interval."""
        with quietly():
            return _or_infinite(as_jet(point, self.pose.at).most.first)

    @cached_property
    def middle_cosines(self) -> Reals:
        """cos μ at the middles, as (groups, intervals)."""
        return worst_cosines(self.pose)

    @cached_property
    def cosines(self) -> Reals:
        """The most that cos μ can be, as (groups, intervals)."""
        rows = np.zeros(self.middle_cosines.shape)
        for row, cosines in zip(rows, smooth_cosines(self.pose), strict=True):
            row[:] = np.max([self.ceiling(cosine) for cosine in cosines], axis=0)
        return rows


def bound(mechanism: Mechanism, intervals: Intervals) -> Bounds:
    return Bounds(pose_at(mechanism, variable(intervals.middles, intervals.halves)))


def _or_infinite(bounds: Reals) -> Reals:
    return np.where(np.isnan(bounds), np.inf, bounds)
