"""How far a linkage may wander between a task's positions.

A task states only some positions, but means a sensible way between them. That way is a corridor
about the straight steps from each position to the next, wide enough for any natural curve. The
searches keep within it, and the checks measure against it. Whatever a linkage misses the positions
themselves by is allowed on top.
"""

from dataclasses import dataclass
from math import pi, radians

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.synthesis.plane import wrap

FREE = 1e6  # the width of a step that the task does not care about
FEW = 10  # so few points only say "pass through these"

# Widths, as shares of the steps thereabouts.
STRAIGHT_WIDTH = 0.05
BENT_WIDTH = 0.4  # for each half turn that the line makes at a step's ends: about a circular arc's
SPARSE_WIDTH = 0.4
POSE_WIDTH = 0.75
OUTPUT_WIDTH = 0.5

LEAST_PATH_WIDTH = 0.005  # of the path's extent
MOST_OVERSHOOT = 0.25  # of its travel, for an output that the task moves only one way
LEAST_POSE_WIDTH = 10.0  # mm
LEAST_TURN_WIDTH = radians(20)


@dataclass(frozen=True, eq=False)
class Corridor:
    """Each of `steps` leads on from one of `stations`; the last leads back to the first.

    They are places in the plane or along a slide (mm), or with `turning`, angles (radians).
    """

    stations: np.ndarray
    steps: np.ndarray
    widths: Reals
    turning: bool = False

    def offset(self, step: np.ndarray, reached: np.ndarray) -> np.ndarray:
        """To what was reached, from the nearest point of each numbered step."""
        along = self.steps[step]
        from_middle = reached - self.stations[step] - along / 2
        if self.turning:
            from_middle = wrap(from_middle)
        share = (from_middle * along.conj()).real / (np.abs(along) ** 2 + 1e-300)
        return np.asarray(from_middle - along * share.clip(-0.5, 0.5))

    def thinned(self, kept: np.ndarray) -> "Corridor":
        """Through only some stations, the first and last among them, and wide enough for all."""
        if len(kept) == len(self.stations):
            return self
        step = np.searchsorted(kept, np.arange(len(self.stations)), side="right") - 1
        steps = np.add.reduceat(self.steps, kept)
        coarse = Corridor(self.stations[kept], steps, self.widths[kept], self.turning)
        needed = np.abs(coarse.offset(step, self.stations)) + self.widths
        return Corridor(coarse.stations, steps, np.maximum.reduceat(needed, kept), self.turning)


def extent(points: Points) -> float:
    """The greatest distance between two of the points, to a part in a thousand."""
    directions = np.exp(1j * np.linspace(0, pi, 36, endpoint=False))
    return float(np.ptp((points[:, None] * directions).real, axis=0).max())


def path_corridor(points: Points, closed: bool) -> Corridor:
    """An open path's return stroke is free."""
    steps = np.diff(points, append=points[0])
    counted = steps if closed else steps[:-1]
    turns = np.abs(np.angle(counted * np.roll(counted, 1).conj()))
    next_turns = np.roll(turns, -1)
    if not closed:  # an end is taken to bend as its neighbour does
        turns[0] = next_turns[0]
        next_turns[-1] = turns[-1]
    bend = (turns + next_turns) / 2 / pi
    widths = _local(counted) * (STRAIGHT_WIDTH + BENT_WIDTH * bend)
    widths = np.maximum(widths, LEAST_PATH_WIDTH * extent(points))
    if len(points) <= FEW:
        widths = np.maximum(widths, SPARSE_WIDTH * np.abs(counted).max())
    return Corridor(points, steps, widths if closed else np.append(widths, FREE))


def pose_corridor(points: Points) -> Corridor:
    """For the point of a guided body. It swings wider than a path's, as the body turns."""
    steps = np.diff(points, append=points[0])
    widths = np.maximum(POSE_WIDTH * _local(steps[:-1]), LEAST_POSE_WIDTH)
    return Corridor(points, steps, np.append(widths, FREE))


def turn_corridor(angles: Reals) -> Corridor:
    """For a guided body's angle, which takes the shorter way round."""
    steps = wrap(np.diff(angles, append=angles[0]))
    widths = np.maximum(POSE_WIDTH * _local(steps[:-1]), LEAST_TURN_WIDTH)
    return Corridor(angles, steps, np.append(widths, FREE), turning=True)


def output_corridor(outputs: Reals, turning: bool) -> Corridor:
    """For a function's pairs. A turn of more than a half may be meant either way, and is free."""
    stated = np.diff(outputs, append=outputs[0])
    steps = wrap(stated) if turning else stated
    counted = steps[:-1]
    widths = OUTPUT_WIDTH * _local(counted)
    if (counted > 0).all() or (counted < 0).all():
        widths = np.minimum(widths, MOST_OVERSHOOT * abs(counted.sum()))
    if turning:
        widths[np.abs(stated[:-1]) >= pi - 1e-9] = FREE
    return Corridor(outputs, steps, np.append(widths, FREE), turning)


def _local(steps: np.ndarray) -> Reals:
    """The longest of each step, its two neighbours, and the mean of all."""
    lengths = np.pad(np.abs(steps), 1)
    nearby = np.maximum.reduce([lengths[:-2], lengths[1:-1], lengths[2:]])
    return np.asarray(np.maximum(nearby, np.abs(steps).mean()))
