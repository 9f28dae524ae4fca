"""A function generator as numbers for the search. Besides the layout's, its parameters are

input_start, output_start      where the two scales begin
input_factor, output_factor    on each one's travel: 1, unless the task gives its swing a range
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import copysign, tau
from typing import Self

import numpy as np

from pipeline.arrays import Reals
from pipeline.spec.model import Range
from pipeline.synthesis.corridor import Corridor, output_corridor
from pipeline.synthesis.function_table import FunctionTable
from pipeline.synthesis.search.designs import Designs, Parameters, scaled
from pipeline.synthesis.search.dual import Value, angle, cis, most, stack
from pipeline.synthesis.search.layouts import Pose
from pipeline.synthesis.search.problem import AsBuilt, Figures, Problem
from pipeline.synthesis.search.six_bars import Series

SEEN = 25  # positions that the descent works on; the polish adds the worst of the rest
NO_WORSE = 1.0005  # the largest error of all over the largest seen, at which no more are needed
SECOND_LOOP = ("log_second_ground", "log_second_input", "log_link", "log_rocker")


@dataclass(frozen=True, eq=False, kw_only=True)
class FunctionProblem(Problem):
    table: FunctionTable
    seen: np.ndarray  # the positions of `table` that count so far
    between: FunctionTable | None  # samples of a formula between its precision points
    handy_scale: Callable[[Mapping[str, Reals]], Reals]  # for lengths in mm, as `[size]` names them

    @property
    def input_unit(self) -> float:
        return self.unit if self.layout.input_slides else 1.0

    @property
    def output_unit(self) -> float:
        return self.unit if self.layout.output_slides else 1.0

    @property
    def allowed(self) -> float | None:
        error = self.brief.limits.error
        return None if error is None else error / self.output_unit

    def figures(self, x: Parameters) -> Figures:
        table = self.table
        inputs = table.inputs[self.seen]
        outputs = table.outputs[self.seen]
        if self.between:
            inputs = np.concatenate([inputs, self.between.inputs])
            outputs = np.concatenate([outputs, self.between.outputs])
        start = x["input_start"]
        at = start + x["input_factor"] * (inputs[:, None] / self.input_unit)
        if self.brief.must_turn:
            end = start + copysign(tau, table.input_travel)
        else:
            end = start + x["input_factor"] * (table.input_travel / self.input_unit)
        travel = self.travel(x, at, start, end)

        errors = self._errors(x, travel.pose.output[: len(at)], outputs)
        misses = errors[: len(self.seen)]
        between = None
        if self.between:
            between = errors[len(self.seen) :]

        loose = self.loose(travel, len(at))
        order = self.stackable(x) if self.brief.must_turn else []
        if table.task.input_swing:
            order.append(_within(x["input_factor"], table.task.input_swing))
        if table.task.output_swing:
            order.append(_within(x["output_factor"], table.task.output_swing))
        return Figures(
            misses=misses,
            peaks=stack([misses, -misses]),
            travel=travel,
            shape=self.layout.shape(x),
            order=order,
            between=between,
            as_built=AsBuilt.of(errors, loose.travel_error("output")) if loose else None,
        )

    @cached_property
    def _corridor(self) -> Corridor:
        turning = not self.layout.output_slides
        return output_corridor(self.table.outputs / self.output_unit, turning).thinned(self.seen)

    def strays(self, figures: Figures) -> list[Value]:
        """A formula has its own errors between the positions."""
        if self.table.task.function:
            return []

        def moved(x: Parameters, pose: Pose) -> Value:
            start = x["output_start"]
            if self.layout.output_slides:
                return pose.output - start
            return angle(pose.output * cis(-start))

        return [figures.travel.outside(self._corridor, moved) - most(figures.peaks)]

    def _errors(self, x: Parameters, reached: Value, outputs: Reals) -> Value:
        wanted = x["output_start"] + x["output_factor"] * (outputs[:, None] / self.output_unit)
        if self.layout.output_slides:
            return reached - wanted
        return angle(reached * cis(-wanted))

    @property
    def _everything(self) -> Self:
        return replace(self, seen=np.arange(len(self.table.inputs)), between=None)

    def every_error(self, design: Designs) -> Reals:
        """One design's signed error at each position of the table, seen or not."""
        return np.asarray(self._everything.figures(design.x).misses[:, 0])

    def refined(self, design: Designs) -> Self | None:
        if len(self.seen) == len(self.table.inputs):
            return None
        above, below = np.split(self._everything.figures(design.x).errors[:, 0], 2)
        error = np.maximum(above, below)
        if error.max() <= error[self.seen].max() * NO_WORSE:
            return None
        padded = np.pad(error, 1)
        peaks = np.flatnonzero((error >= padded[:-2]) & (error >= padded[2:]))
        worst = peaks[np.argsort(-error[peaks], kind="stable")[:SEEN]]
        return replace(self, seen=np.union1d(self.seen, worst))

    def rearranged(self, design: Designs) -> Designs | None:
        """A second loop keeps its function when it is turned about the middle pivot, or scaled."""
        if not isinstance(self.layout, Series) or "output_start" not in self.free:
            return None
        x = design.x
        turns = np.linspace(0, tau, 36, endpoint=False)
        if self.layout.output_slides:
            turned = design.changed({"second_direction": x["second_direction"] + turns})
            before = self.layout.pose(x, x["input_start"]).output
            after = self.layout.pose(turned.x, x["input_start"]).output
            return turned.changed({"output_start": x["output_start"] + (after - before)})
        turns, growth = (grid.ravel() for grid in np.meshgrid(turns, np.linspace(-1, 1, 9)))
        turned_parts = {name: x[name] + turns for name in ("second_direction", "output_start")}
        return design.changed(turned_parts | {name: x[name] + growth for name in SECOND_LOOP})

    def at_handy_size(self, lengths: Parameters) -> dict[str, Reals]:
        """A four-bar's lengths, scaled to a stated size or else a handy one."""
        sizes = self.layout.first.shape(lengths).sizes
        in_mm = {name: size * self.unit for name, size in sizes.items()}
        return scaled(lengths, self.handy_scale(in_mm))


def _within(factor: Value, swing: Range) -> Value:
    """Not negative while the middle of a swing's range, times `factor`, stays within that range."""
    room = abs((swing[1] - swing[0]) / (swing[1] + swing[0]))
    return (room * (1 - 1e-3) - abs(factor - 1)) * (1 / max(room, 1e-3))
