"""A function generator as numbers for the search.

After the layout's parameters come the input's start, the output's start, and a factor on each one's travel.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import copysign, tau
from typing import Self

import numpy as np

from pipeline.arrays import Reals
from pipeline.synthesis.candidate import Candidate
from pipeline.synthesis.function_table import DENSE, FunctionTable, with_goal
from pipeline.synthesis.plane import wrap
from pipeline.synthesis.search.dual import Value, angle, cis, stack
from pipeline.synthesis.search.layouts import Series
from pipeline.synthesis.search.problem import Designs, Figures, Problem
from pipeline.synthesis.sizing import scale

SEEN = 25  # positions that the descent works on; the polish adds the worst of the rest


@dataclass(frozen=True, eq=False)
class FunctionProblem(Problem):
    """`seen` indexes the positions of `table` that count so far. `between` samples a formula elsewhere."""

    table: FunctionTable
    seen: np.ndarray
    between: FunctionTable | None

    @property
    def units(self) -> tuple[float, float]:
        return (self.unit if self.spec.input_slides else 1.0), (
            self.unit if self.spec.output_slides else 1.0
        )

    @property
    def allowed(self) -> float | None:
        return self.spec.limits.error and self.spec.limits.error / self.units[1]

    def _errors(self, x: Sequence[Value], output: Value, outputs: Reals) -> Value:
        wanted = x[-3] + x[-1] * (outputs[:, None] / self.units[1])
        return output - wanted if self.spec.output_slides else angle(output * cis(-wanted))

    def figures(self, x: Sequence[Value], signs: Reals) -> Figures:
        table, task, count = self.table, self.table.task, len(self.seen)
        inputs, outputs = table.inputs[self.seen], table.outputs[self.seen]
        if self.between:
            inputs, outputs = (
                np.r_[inputs, self.between.inputs],
                np.r_[outputs, self.between.outputs],
            )
        start, travel = x[-4], table.input_travel / self.units[0]
        end = start + (copysign(tau, travel) if self.spec.must_turn else x[-2] * travel)
        at = start + x[-2] * (inputs[:, None] / self.units[0])
        pose, cosines, pivots, swept = self.travel(x, signs, at, start, end)
        errors = self._errors(x, pose.output[: len(inputs)], outputs)
        order = self.stackable(x) if self.spec.must_turn else []
        for factor, swing in ((x[-2], task.input_swing), (x[-1], task.output_swing)):
            if swing:
                room = abs((swing[1] - swing[0]) / (swing[1] + swing[0]))
                order.append((room * (1 - 1e-3) - abs(factor - 1)) * (1 / max(room, 1e-3)))
        misses = errors[:count]
        between = errors[count:] / (self.allowed or 1.0) if self.between else None
        joints = swept.joints if swept else {}
        return Figures(
            misses,
            stack([misses, -misses]),
            cosines,
            self.layout.shape(x),
            pivots,
            joints,
            order,
            between,
        )

    def refined(self, design: Designs) -> tuple[Self, Designs] | None:
        if len(self.seen) == len(self.table.inputs):
            return None
        everything = replace(self, seen=np.arange(len(self.table.inputs)), between=None)
        error = np.abs(everything.figures(list(design.x[:, None]), design.signs).misses[:, 0])
        peaks = np.flatnonzero((error >= np.r_[0, error[:-1]]) & (error >= np.r_[error[1:], 0]))
        worst = peaks[np.argsort(-error[peaks], kind="stable")[:SEEN]]
        if error.max() <= error[self.seen].max() * 1.0005:
            return None
        return replace(self, seen=np.union1d(self.seen, worst)), design

    def rearranged(self, design: Designs) -> Designs | None:
        """A second loop can be turned about the middle pivot, and scaled, with no effect on its function."""
        if not isinstance(self.layout, Series) or not self.free[-3]:
            return None
        turns, sizes = np.meshgrid(
            np.linspace(0, tau, 36, endpoint=False),
            np.linspace(-1, 1, 9) * (not self.spec.output_slides),
        )
        moved = design[np.zeros(turns.size, int)]
        moved.x[7] += turns.ravel()
        moved.x[9:13] += sizes.ravel()
        before, after = (
            self.layout.pose(list(d.x[:, None]), d.signs, d.x[-4:-3]).output[0]
            for d in (design, moved)
        )
        moved.x[-3] += after - before if self.spec.output_slides else turns.ravel()
        return moved

    def candidate(self, design: Designs) -> Candidate:
        spec, x = self.spec, design.x.copy()
        if not self.free[3]:
            sizes = self.layout.shape(list(x[:, None])).sizes
            x[3:7] += np.log(scale(spec, {name: size * self.unit for name, size in sizes.items()}))
        start, zero, stretch, gain = x[-4:, 0]
        table = self.table
        if table.x is not None and table.task.precision_points == "best":
            table = table.along(self._crossings(design))
        table = replace(
            table,
            inputs=table.inputs * stretch,
            outputs=table.outputs * gain,
            input_travel=table.input_travel * stretch,
            output_travel=table.output_travel * gain,
        )
        sweep = start + np.array([0, table.input_travel]) / self.units[0]
        linkage = self.linkage(
            "function-search", design.moved(x), start + table.inputs / self.units[0], sweep
        )
        if not spec.output_slides:  # the same direction, within a turn of where the link is drawn
            zero = float(wrap(zero))
        return with_goal(spec, linkage, table, (start * self.units[0], zero * self.units[1]))

    def _crossings(self, design: Designs) -> Reals:
        """The x at which a best fit happens to be exact: its precision points."""
        everything = replace(self, seen=np.arange(DENSE), between=None)
        error, x = (
            everything.figures(list(design.x[:, None]), design.signs).misses[:, 0],
            self.table.x,
        )
        assert x is not None
        k = np.flatnonzero(error[:-1] * error[1:] < 0)
        if not 2 <= len(k) <= SEEN:
            return x[[0, -1]]
        return np.asarray(x[k] + (x[k + 1] - x[k]) * error[k] / (error[k] - error[k + 1]))
