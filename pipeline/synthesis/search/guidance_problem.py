"""A point along a path, or a body through poses, as numbers for the search.

After the layout's parameters come the tracer in its body's frame, the poses' angle from that body, the
follower's start, the input at the first point and, where the timing is free, the input at each other point.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import degrees, tau
from typing import Self

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.spec.model import MotionTask, PathTask
from pipeline.synthesis.candidate import Candidate, TracerGoal
from pipeline.synthesis.poles import body_construction
from pipeline.synthesis.search.dual import Value, angle, cis, plain, stack
from pipeline.synthesis.search.layouts import Pose
from pipeline.synthesis.search.problem import Designs, Figures, Problem


@dataclass(frozen=True, eq=False)
class GuidanceProblem(Problem):
    """`seen` indexes the points that count so far, and `moves` times every point, if anything does.

    `lever` is the length, in the problem's unit, that makes a radian of miss as bad as a unit of distance.
    With `tangents`, a miss along the motion is forgiven, since another timing would remove it.
    """

    task: MotionTask | PathTask
    points: Points
    seen: np.ndarray
    moves: Reals | None
    lever: float
    tangents: Reals | None = None

    @property
    def links(self) -> Mapping[str, tuple[str, ...]]:
        links = self.layout.links
        return links | {self.layout.body: (*links[self.layout.body], "P")}

    @property
    def allowed(self) -> float | None:
        return self.spec.limits.error and self.spec.limits.error / self.unit

    @property
    def turns_fully(self) -> bool:
        return self.spec.must_turn or (isinstance(self.task, PathTask) and self.task.closed)

    @property
    def widest(self) -> float:
        """The most that the input may turn: less if a driver dyad has to rock it with fair transmission."""
        drive, aim = self.spec.drive, self.spec.limits.transmission_aim
        return max(tau / 2 / drive.time_ratio**1.5 - 2 * aim - 0.2, 0.4) if drive.dyad else tau

    @property
    def angles(self) -> Reals | None:
        return np.array(self.task.angles)[self.seen] if isinstance(self.task, MotionTask) else None

    def _inputs(self, x: Sequence[Value]) -> Value:
        first = self.layout.count + 4
        return stack(x[first:]) if self.moves is None else x[first] + self.moves[self.seen, None]

    def _misses(self, x: Sequence[Value], pose: Pose) -> tuple[Value, list[Value]]:
        """The tracer's miss, and the weighted misses in angle."""
        tx, ty, offset, follower = x[self.layout.count : self.layout.count + 4]
        count, angles = len(self.seen), self.angles
        spin = pose.body[1][:count]
        miss = pose.body[0][:count] + spin * (tx + ty * 1j) - self.points[self.seen, None]
        turns = (
            []
            if angles is None
            else [angle(spin * cis(offset) * np.exp(-1j * angles)[:, None]) * self.lever]
        )
        if isinstance(self.task, MotionTask) and self.task.output_moves:
            moves, output = np.array(self.task.output_moves)[self.seen, None], pose.output[:count]
            slides = self.spec.output_slides
            turns.append(
                output - follower - moves / self.unit
                if slides
                else angle(output * cis(-follower - moves))
            )
        return miss, turns

    def figures(self, x: Sequence[Value], signs: Reals) -> Figures:
        at, way, arm = (
            self._inputs(x),
            signs[2:3],
            x[self.layout.count] + x[self.layout.count + 1] * 1j,
        )
        start = at[:1]
        pose, cosines, pivots, swept = self.travel(
            x, signs, at, start, start + tau * way if self.turns_fully else at[-1:]
        )
        miss, turns = self._misses(x, pose)
        parts = [miss.real, miss.imag, *turns]
        if self.tangents is not None:
            along = sum(part * tangent for part, tangent in zip(parts, self.tangents, strict=True))
            parts = [
                part - along * tangent for part, tangent in zip(parts, self.tangents, strict=True)
            ]
            miss, turns = parts[0] + parts[1] * 1j, parts[2:]
        order = self.stackable(x) if self.turns_fully else []
        if self.moves is None:
            order += [(at[1:] - at[:-1]) * way] + [self.widest - (at[-1:] - start) * way] * (
                not self.layout.input_slides
            )
        joints = swept.joints | {"P": swept.body[0] + swept.body[1] * arm} if swept else {}
        peaks = stack([abs(miss), *turns, *(-turn for turn in turns)])
        return Figures(
            stack(parts), peaks, cosines, self.layout.shape(x), pivots, joints, order, arm=arm
        )

    def _timed(self, design: Designs) -> tuple[Reals, Reals]:
        """The input at every point, each as near as the order allows, and the direction of motion there."""
        x, way = list(design.x[:, None]), design.signs[2, 0]
        whole = replace(self, seen=np.arange(len(self.points)))
        along = np.r_[0, np.cumsum(np.abs(np.diff(self.points)) + 1e-9)]
        at = np.interp(along, along[self.seen], plain(self._inputs(x))[:, 0])

        def misses(inputs: Reals) -> Reals:
            miss, turns = whole._misses(x, self.layout.pose(x, design.signs, inputs[:, None]))
            return np.array([miss.real, miss.imag, *turns])[..., 0]

        for _ in range(0 if len(self.seen) == len(along) and self.moves is None else 8):
            slope = (misses(at + 1e-6) - misses(at - 1e-6)) / 2e-6
            step = -(slope * misses(at)).sum(axis=0) / ((slope**2).sum(axis=0) + 1e-6)
            step[[0, -1]] = 0  # the ends bound the travel that the search has checked
            at = at + step.clip(-0.1, 0.1)
        low, high = sorted((at[0], at[-1]))
        at = way * np.maximum.accumulate(way * at.clip(low, high))
        if not self.layout.input_slides:
            at = at.clip(at[0] - tau, at[0] + tau)
        slope = misses(at + 1e-6) - misses(at - 1e-6)
        slope[:, [0, -1]] = 0
        return at, (slope / (np.linalg.norm(slope, axis=0) + 1e-300))[..., None]

    def refined(self, design: Designs) -> tuple[Self, Designs] | None:
        everything, count = np.arange(len(self.points)), self.layout.count + 5
        if len(self.seen) == len(everything) and self.tangents is None:
            return None
        if self.task.input_moves:
            return replace(self, seen=everything), design
        at, tangents = self._timed(design)
        timed = replace(
            self, seen=everything, moves=at - at[0], tangents=tangents, free=self.free[:count]
        )
        return timed, design.moved(design.x[:count])

    def candidate(self, design: Designs) -> Candidate:
        first, way = self.layout.count, design.signs[2, 0]
        timed = self.task.input_moves and self.moves is not None
        at = design.x[first + 4, 0] + self.moves if timed else self._timed(design)[0]
        sweep = np.array(
            [at[0], at[0] + tau * way if self.turns_fully and abs(at[-1] - at[0]) < tau else at[-1]]
        )
        method = "guidance-search" if isinstance(self.task, MotionTask) else "path-search"
        linkage = self.linkage(method, design, at, sweep, complex(*design.x[first : first + 2, 0]))
        stops, points = (
            np.array([position.at for position in linkage.positions]),
            np.array(self.task.points),
        )
        if not isinstance(self.task, MotionTask):
            return replace(linkage, goal=TracerGoal(stops, points))
        drawn = self.layout.pose(list(design.x[:, None]), design.signs, at[:1, None]).body[1][0, 0]
        body = float(np.angle(drawn)) + design.x[first + 2, 0]
        goal = TracerGoal(stops, points, np.array(self.task.angles) - body)
        marks = body_construction(self.task, linkage)
        return replace(
            linkage, goal=goal, construction=marks, figures={"body_angle": degrees(body) % 360}
        )
