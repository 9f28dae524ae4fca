"""Structural error: what the simulated linkage does, against what was asked of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import copysign, tau

import numpy as np
import shapely

from pipeline.arrays import Points, Reals
from pipeline.kinematics.gaps import as_xy
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import displacement, solve
from pipeline.synthesis.candidate import Candidate, OutputGoal, TracerGoal
from pipeline.synthesis.corridor import (
    Corridor,
    output_corridor,
    path_corridor,
    pose_corridor,
    turn_corridor,
)
from pipeline.synthesis.plane import cis, wrap

SAMPLES = 721  # of the way from the first position to the last
CLOSER_SAMPLES = 41  # about the worst of those


@dataclass(frozen=True, eq=False)
class Stray:
    """The farthest that a path's trace goes from the line through its points, in mm.

    That is at the input `at`, from `nearest` on the `line` to `place` on the `trace`. The trace of
    an open path runs from its first point to its last: the return stroke does not count.
    """

    distance: float
    at: float
    place: complex
    nearest: complex
    trace: Points
    line: Points


@dataclass(frozen=True)
class Detour:
    """Where a linkage comes nearest to leaving its corridor, or leaves it farthest.

    It is then `distance` from the straight way on from the position numbered `after` (from 0),
    where a natural curve explains `natural`. Both are in mm, or in radians.
    """

    at: float
    after: int
    distance: float
    natural: float
    is_length: bool

    @property
    def excess(self) -> float:
        return self.distance - self.natural


@dataclass(frozen=True, eq=False)
class Accuracy:
    """At each input `at`, in mm or radians. `error` is an output's, signed, or a distance.

    Poses add `angle_error`, and a path adds `stray`. A task that states only some positions has
    `detours` between them: one, or for poses one in place and one in angle.
    """

    at: Reals
    error: Reals
    is_length: bool
    angle_error: Reals | None = None
    reached: Points | None = None
    stray: Stray | None = None
    detours: tuple[Detour, ...] = ()

    @property
    def largest(self) -> float:
        return float(np.abs(self.error).max())

    @property
    def largest_anywhere(self) -> float:
        """A path's error counts between its points too, beyond what a natural curve explains."""
        between = [detour.excess for detour in self.detours] if self.stray else []
        return max([self.largest, *between])

    @property
    def largest_at(self) -> float:
        return float(self.at[np.abs(self.error).argmax()])

    @property
    def largest_angle(self) -> float | None:
        return None if self.angle_error is None else float(np.abs(self.angle_error).max())


def accuracy(candidate: Candidate) -> Accuracy | None:
    """None where there is no goal, or the linkage cannot be assembled at each of its inputs."""
    mechanism = candidate.mechanism
    goal = candidate.goal
    if goal is None or mechanism.output is None:
        return None
    if isinstance(goal, OutputGoal):
        found = _output_accuracy(mechanism, mechanism.output, goal)
    else:
        found = _tracer_accuracy(mechanism, mechanism.output, goal)
    return found if np.isfinite(found.error).all() else None


def _output_accuracy(mechanism: Mechanism, output: str, goal: OutputGoal) -> Accuracy:
    slides = output in mechanism.sliders
    error = displacement(mechanism, output, goal.at) - goal.wanted
    found = Accuracy(goal.at, error if slides or goal.continuous else wrap(error), slides)
    if goal.continuous or len(goal.at) < 2:
        return found
    at = np.linspace(goal.at[0], goal.at[-1], SAMPLES)
    moved = displacement(mechanism, output, at)
    if not np.isfinite(moved).all():
        return found  # the motion checks say where it jams
    corridor = output_corridor(goal.wanted, turning=not slides)
    return replace(found, detours=(_detour(corridor, goal.at, at, moved),))


def _tracer_accuracy(mechanism: Mechanism, body: str, goal: TracerGoal) -> Accuracy:
    tracer = mechanism.tracer
    assert tracer
    motion = solve(mechanism, goal.at)
    reached = motion.joints[tracer]
    angle_error = None if goal.turns is None else np.angle(motion.spin[body] * cis(-goal.turns))
    found = Accuracy(goal.at, np.abs(reached - goal.points), True, angle_error, reached)

    start = goal.at[0]
    end = goal.at[-1]
    if goal.closed:
        end = start + copysign(max(tau, abs(end - start)), end - start)
    at = np.linspace(start, end, SAMPLES)
    way = solve(mechanism, at)
    trace = way.joints[tracer]
    if not np.isfinite(trace).all():
        return found
    if goal.turns is not None:
        in_place = _detour(pose_corridor(goal.points), goal.at, at, trace)
        in_angle = _detour(turn_corridor(goal.turns), goal.at, at, np.angle(way.spin[body]))
        return replace(found, detours=(in_place, in_angle))
    line = np.append(goal.points, goal.points[0]) if goal.closed else goal.points
    return replace(
        found,
        stray=_stray(line, at, lambda inputs: solve(mechanism, inputs).joints[tracer]),
        detours=(_detour(path_corridor(goal.points, goal.closed), goal.at, at, trace),),
    )


def _detour(corridor: Corridor, stations: Reals, at: Reals, reached: np.ndarray) -> Detour:
    """`stations` are the inputs at the corridor's own, and `reached` is sampled at `at`."""
    way = copysign(1, at[-1] - at[0])
    passed = np.maximum.accumulate(stations * way)
    step = np.searchsorted(passed, at * way, side="right").clip(1) - 1
    distances = np.abs(corridor.offset(step, reached))
    worst = (distances - corridor.widths[step]).argmax()
    return Detour(
        at=float(at[worst]),
        after=int(step[worst]),
        distance=float(distances[worst]),
        natural=float(corridor.widths[step[worst]]),
        is_length=not corridor.turning,
    )


def _stray(line: Points, at: Reals, trace_at: Callable[[Reals], Points]) -> Stray:
    segments = shapely.STRtree(shapely.linestrings(as_xy(np.column_stack([line[:-1], line[1:]]))))

    def nearest_to(places: Points) -> Points:
        points = shapely.points(as_xy(places))
        closest = segments.geometries[segments.nearest(points)]
        ends = shapely.get_coordinates(shapely.shortest_line(closest, points))[::2]
        return np.asarray(ends @ np.array([1, 1j]))

    trace = trace_at(at)
    worst = int(np.abs(trace - nearest_to(trace)).argmax())
    around = np.linspace(at[max(worst - 1, 0)], at[min(worst + 1, len(at) - 1)], CLOSER_SAMPLES)
    places = trace_at(around)
    nearest = nearest_to(places)
    distances = np.abs(places - nearest)
    worst = int(distances.argmax())
    return Stray(
        distance=float(distances[worst]),
        at=float(around[worst]),
        place=complex(places[worst]),
        nearest=complex(nearest[worst]),
        trace=trace,
        line=line,
    )
