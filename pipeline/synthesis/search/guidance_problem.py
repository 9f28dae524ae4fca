"""A point along a path, or a body through poses, as numbers for the search.

Besides the layout's, its parameters are

    tracer_x, tracer_y    the tracer, in its carrier's frame
    body_angle            from the carrier's axis to the poses' own
    follower_start        the follower's angle or place in the first pose, where its moves are given
    input_start           the input at the first point
    later_inputs          a row for the input at each other point, where the timing is free
    way                   the input's direction of travel, ±1
"""

from dataclasses import dataclass, replace
from math import tau
from typing import Self

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.spec.model import MotionTask, PathTask
from pipeline.synthesis.search.designs import Designs, Parameters, point
from pipeline.synthesis.search.dual import Value, angle, cis, stack
from pipeline.synthesis.search.layouts import Links, Pose
from pipeline.synthesis.search.problem import Figures, Problem

NUDGE = 1e-6  # of the input, for central differences
TIMING_STEPS = 8
LONGEST_TIMING_STEP = 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class GuidanceProblem(Problem):
    """With `tangents`, a miss along the motion is forgiven: another timing would remove it."""

    task: MotionTask | PathTask
    points: Points
    seen: np.ndarray  # the points that count so far
    moves: Reals | None  # the input's, to every point, if anything times them
    lever: float  # the length that makes a radian of miss as bad as a unit of distance
    widest: float  # the most that a turning input may turn
    tangents: Reals | None = None

    @property
    def links(self) -> Links:
        links = self.layout.links
        links[self.layout.body] += ("P",)
        return links

    @property
    def pivots_given(self) -> bool:
        return bool(self.task.pivots)

    @property
    def allowed(self) -> float | None:
        error = self.brief.limits.error
        return None if error is None else error / self.unit

    @property
    def turns_fully(self) -> bool:
        return self.brief.must_turn or (isinstance(self.task, PathTask) and self.task.closed)

    @property
    def angles(self) -> Reals | None:
        """Of the poses that are seen."""
        return np.array(self.task.angles)[self.seen] if isinstance(self.task, MotionTask) else None

    @property
    def follower_moves(self) -> tuple[float, ...] | None:
        return self.task.output_moves if isinstance(self.task, MotionTask) else None

    def joints(self, x: Parameters, pose: Pose) -> dict[str, Value]:
        return pose.joints | {"P": pose.carrier.place(point(x, "tracer"))}

    def inputs(self, x: Parameters) -> Value:
        """At the points that are seen."""
        if self.moves is None:
            return stack([x["input_start"], x["later_inputs"]])
        return x["input_start"] + self.moves[self.seen, None]

    def figures(self, x: Parameters) -> Figures:
        at = self.inputs(x)
        start = at[:1]
        end = start + tau * x["way"] if self.turns_fully else at[-1:]
        travel = self.travel(x, at, start, end)
        misses = self._misses(x, travel.pose)
        if self.tangents is not None:
            pairs = list(zip(misses, self.tangents, strict=True))
            along = sum(miss * tangent for miss, tangent in pairs)
            misses = [miss - along * tangent for miss, tangent in pairs]
        miss_x, miss_y, *turns = misses

        order = self.stackable(x) if self.turns_fully else []
        if self.moves is None:
            order.append((at[1:] - at[:-1]) * x["way"])
            if not self.layout.input_slides:
                order.append(self.widest - (at[-1:] - start) * x["way"])
        return Figures(
            misses=stack(misses),
            peaks=stack([abs(miss_x + miss_y * 1j), *turns, *(-turn for turn in turns)]),
            travel=travel,
            shape=self.layout.shape(x),
            order=order,
            arm=point(x, "tracer"),
        )

    def _misses(self, x: Parameters, pose: Pose) -> list[Value]:
        """The tracer's in x and in y; then the body's and the follower's, where those are given."""
        count = len(self.seen)
        axis = pose.carrier.axis[:count]
        tracer = pose.carrier.origin[:count] + axis * point(x, "tracer")
        miss = tracer - self.points[self.seen, None]
        misses = [miss.real, miss.imag]
        if self.angles is not None:
            turned = axis * cis(x["body_angle"]) * np.exp(-1j * self.angles)[:, None]
            misses.append(angle(turned) * self.lever)
        if self.follower_moves:
            moves = np.array(self.follower_moves)[self.seen, None]
            follower = pose.output[:count]
            if self.layout.output_slides:
                misses.append(follower - x["follower_start"] - moves / self.unit)
            else:
                misses.append(angle(follower * cis(-x["follower_start"] - moves)))
        return misses

    def _every_miss(self, design: Designs, at: Reals) -> Reals:
        """One design's, as (kinds of miss, points), with an input for every point."""
        whole = replace(self, seen=np.arange(len(self.points)))
        pose = self.layout.pose(design.x, at[:, None])
        return np.array(whole._misses(design.x, pose))[..., 0]

    def _miss_slopes(self, design: Designs, at: Reals) -> Reals:
        change = self._every_miss(design, at + NUDGE) - self._every_miss(design, at - NUDGE)
        change[:, [0, -1]] = 0  # the ends bound the travel that the search has checked
        return change / (2 * NUDGE)

    def timing(self, design: Designs) -> Reals:
        """One design's input at every point: as stated, or as near to each as the order allows."""
        if self.task.input_moves and self.moves is not None:
            return design.number("input_start") + self.moves
        along = np.concatenate([[0], np.cumsum(np.abs(np.diff(self.points)) + 1e-9)])
        at = np.interp(along, along[self.seen], self.inputs(design.x)[:, 0])
        already_timed = len(self.seen) == len(self.points) and self.moves is None
        for _ in range(0 if already_timed else TIMING_STEPS):
            slopes = self._miss_slopes(design, at)
            gradient = (slopes * self._every_miss(design, at)).sum(axis=0)
            step = -gradient / ((slopes**2).sum(axis=0) + 1e-6)
            at = at + step.clip(-LONGEST_TIMING_STEP, LONGEST_TIMING_STEP)

        way = design.number("way")
        low, high = sorted((at[0], at[-1]))
        at = way * np.maximum.accumulate(way * at.clip(low, high))
        if not self.layout.input_slides:
            at = at.clip(at[0] - tau, at[0] + tau)
        return np.asarray(at)

    def refined(self, design: Designs) -> Self | None:
        everything = np.arange(len(self.points))
        if len(self.seen) == len(everything) and self.tangents is None:
            return None
        if self.task.input_moves:
            return replace(self, seen=everything)
        at = self.timing(design)
        slopes = self._miss_slopes(design, at)
        tangents = slopes / (np.linalg.norm(slopes, axis=0) + 1e-300)
        return replace(
            self,
            seen=everything,
            moves=at - at[0],
            tangents=tangents[..., None],
            free=tuple(name for name in self.free if name != "later_inputs"),
        )
