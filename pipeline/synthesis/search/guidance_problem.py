"""A point along a path, or a body through poses, as numbers for the search.

Besides the layout's, its parameters are

    tracer_x, tracer_y    the tracer, in its carrier's frame
    body_angle            from the carrier's axis to the poses' own
    follower_start        the follower's angle or place in the first pose, where its moves are given
    input_start           the input at the first point
    input_end             the input at the last, where the timing is free
    inner_inputs          and then a row for that at each point between
    way                   the input's direction of travel, ±1
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import tau
from typing import Self

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.spec.model import MotionTask, PathTask
from pipeline.synthesis.corridor import Corridor, path_corridor, pose_corridor, turn_corridor
from pipeline.synthesis.search.designs import Designs, Parameters, point
from pipeline.synthesis.search.dual import Dual, Value, angle, cis, folded, most, stack, unfolded
from pipeline.synthesis.search.layouts import Links, Pose
from pipeline.synthesis.search.problem import AsBuilt, Figures, Problem
from pipeline.synthesis.search.travel import Travel

TIMING = ("input_end", "inner_inputs")
MOST_EVENED_POINTS = 2000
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
    def evens_out(self) -> bool:
        """Only for a shape. A timed path's points are the whole of its task."""
        is_shape = isinstance(self.task, PathTask) and not self.task.input_moves
        return is_shape and len(self.seen) <= MOST_EVENED_POINTS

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

    def pose(self, x: Parameters, at: Value) -> Pose:
        pose = self.layout.pose(x, at)
        pose.joints["P"] = pose.carrier.place(point(x, "tracer"))
        return pose

    def inputs(self, x: Parameters) -> Value:
        """At the points that are seen."""
        if self.moves is None:
            return stack([x["input_start"], x["inner_inputs"], x["input_end"]])
        return x["input_start"] + self.moves[self.seen, None]

    def figures(self, x: Parameters) -> Figures:
        order = self._in_order(x) if self.moves is None else []
        folds = self.moves is None and len(self.seen) > 3 and isinstance(x["inner_inputs"], Dual)
        if folds:
            x = folded(x, "inner_inputs")

        def by_point(rows: Value) -> Value:
            return unfolded(rows, range(1, len(self.seen) - 1)) if folds else rows

        at = self.inputs(x)
        start = at[:1]
        end = start + tau * x["way"] if self.turns_fully else at[-1:]
        travel = self.travel(x, at, start, end)
        misses = self._misses(x, travel.pose)
        if self.tangents is not None:
            pairs = list(zip(misses, self.tangents, strict=True))
            along = sum(miss * tangent for miss, tangent in pairs)
            misses = [miss - along * tangent for miss, tangent in pairs]
        misses = [by_point(miss) for miss in misses]
        miss_x, miss_y, *turns = misses
        distances = abs(miss_x + miss_y * 1j)

        if self.turns_fully:
            order += self.stackable(x)
        return Figures(
            misses=stack(misses),
            peaks=stack([distances, *turns, *(-turn for turn in turns)]),
            travel=travel,
            shape=self.layout.shape(x),
            order=order,
            arm=point(x, "tracer"),
            as_built=self._as_built(travel, distances, turns, by_point),
        )

    def _in_order(self, x: Parameters) -> list[Value]:
        """Rows that keep a free timing going one way, and not too far."""
        at = self.inputs(x)
        rows = [(at[1:] - at[:-1]) * x["way"]]
        if not self.layout.input_slides:
            rows.append(self.widest - (at[-1:] - at[:1]) * x["way"])
        return rows

    def _as_built(
        self,
        travel: Travel,
        distances: Value,
        turns: list[Value],
        by_point: Callable[[Value], Value],
    ) -> AsBuilt | None:
        loose = self.loose(travel, len(self.seen))
        if loose is None:
            return None
        mechanical = by_point(loose.tracer_error(self.layout.body))
        worst = [distances + mechanical]
        if turns:
            tilt = by_point(loose.travel_error(self.layout.body)) * self.lever
            worst += [AsBuilt.of(turn, tilt).worst for turn in turns]
        return AsBuilt(mechanical, stack(worst))

    @cached_property
    def _corridors(self) -> list[Corridor]:
        """In place, in mm, and for poses also in angle."""
        points = np.array(self.task.points)
        if isinstance(self.task, PathTask):
            whole = [path_corridor(points, self.task.closed)]
        else:
            whole = [pose_corridor(points), turn_corridor(np.array(self.task.angles))]
        return [corridor.thinned(self.seen) for corridor in whole]

    def strays(self, figures: Figures) -> list[Value]:
        travel = figures.travel
        count = len(self.seen)
        in_place, *in_angle = self._corridors
        wide = travel.outside(in_place, lambda x, pose: pose.joints["P"] * self.unit)
        rows = [wide / self.unit - most(figures.peaks[:count])]
        for corridor in in_angle:
            turned = travel.outside(corridor, _body_angle)
            rows.append(turned * self.lever - most(abs(figures.peaks[count : 2 * count])))
        return rows

    def _misses(self, x: Parameters, pose: Pose) -> list[Value]:
        """The tracer's in x and in y; then the body's and the follower's, where those are given."""
        count = len(self.seen)
        miss = pose.joints["P"][:count] - self.points[self.seen, None]
        misses = [miss.real, miss.imag]
        if self.angles is not None:
            turned = (
                pose.carrier.axis[:count]
                * cis(x["body_angle"])
                * np.exp(-1j * self.angles)[:, None]
            )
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
        pose = self.pose(design.x, at[:, None])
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
            free=tuple(name for name in self.free if name not in TIMING),
        )


def _body_angle(x: Parameters, pose: Pose) -> Value:
    return angle(pose.carrier.axis) + x["body_angle"]
