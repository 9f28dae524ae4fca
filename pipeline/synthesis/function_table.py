"""A function task as a table of input and output displacements, and back as a Candidate's goal.

A formula is put on the two scales in proportion:

    input = Δinput (x - x0) / (x1 - x0)        output = Δoutput (y - y0) / (y1 - y0)

and n precision points take Chebyshev's spacing:

    x_j = (x0 + x1) / 2 - (x1 - x0) / 2 cos((2j - 1) π / 2n)
"""

import cmath
from dataclasses import dataclass, replace
from math import degrees, pi

import numpy as np

from pipeline.arrays import Reals
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import Mechanism
from pipeline.spec.model import FunctionTask, LinkageType, Range, Spec
from pipeline.synthesis.candidate import Candidate, OutputGoal, Position
from pipeline.synthesis.plane import wrap

DENSE = 1201  # samples of a formula for its structural error


@dataclass(frozen=True, eq=False)
class FunctionTable:
    """Displacements from the task's start, for each position, in radians or mm.

    A start is the scale's reading there, or None where that is free.
    """

    task: FunctionTask
    inputs: Reals
    outputs: Reals
    input_start: float | None
    output_start: float | None
    input_travel: float
    output_travel: float
    x: Reals | None = None

    def along(self, x: Reals) -> "FunctionTable":
        """The same scales at other values of x."""
        assert self.task.function
        assert self.task.x
        x0, x1 = self.task.x
        y0, y1 = self.task.function(np.array(self.task.x))
        inputs = self.input_travel * (x - x0) / (x1 - x0)
        outputs = self.output_travel * (self.task.function(x) - y0) / (y1 - y0)
        return replace(self, x=x, inputs=inputs, outputs=outputs)

    @property
    def at(self) -> Reals:
        """The input's displacements from the first position, which is the drawn pose."""
        return self.inputs - self.inputs[0]

    @property
    def sweep(self) -> tuple[float, float]:
        """The task's start and end, from the drawn pose."""
        drawn = float(self.inputs[0])
        return 0.0 - drawn, self.input_travel - drawn


def chebyshev(start: float, end: float, count: int) -> Reals:
    angles = (2 * np.arange(count) + 1) * pi / (2 * count)
    return (start + end) / 2 - (end - start) / 2 * np.cos(angles)


def function_table(spec: Spec) -> FunctionTable:
    """The precision positions. For "best" they are the two ends."""
    task = spec.task
    assert isinstance(task, FunctionTask)
    inputs = _stated_values(task.input or task.input_moves, task.input_swing)
    outputs = _stated_values(task.output or task.output_moves, task.output_swing)
    steps = np.diff(inputs)
    if task.input and not spec.input_slides and steps.min() < 0 < steps.max():
        inputs = np.unwrap(inputs)  # 350, 10, 30 passes through zero
    table = FunctionTable(
        task=task,
        inputs=inputs - inputs[0],
        outputs=outputs - outputs[0],
        input_start=float(inputs[0]) if task.input else None,
        output_start=float(outputs[0]) if task.output else None,
        input_travel=float(inputs[-1] - inputs[0]),
        output_travel=float(outputs[-1] - outputs[0]),
    )
    return table if task.x is None else table.along(_precision_points(task, task.x))


def _stated_values(values: tuple[float, ...] | None, swing: Range | None) -> Reals:
    """An end's values; or, for a swing that may vary, zero and the middle of its range."""
    if values:
        return np.array(values)
    assert swing
    return np.array([0.0, sum(swing) / 2])


def _precision_points(task: FunctionTask, ends: Range) -> Reals:
    points = task.precision_points
    if isinstance(points, int):
        return chebyshev(*ends, points)
    if points == "best":
        return np.array(ends)
    return np.array(sorted(points, reverse=ends[0] > ends[1]))


def three_points(spec: Spec, kind: LinkageType) -> FunctionTable | None:
    """The table, if the task is three fixed positions of this type of linkage."""
    task = spec.task
    if not isinstance(task, FunctionTask) or spec.mechanism != kind:
        return None
    if task.input_swing or task.output_swing:
        return None
    table = function_table(spec)
    return table if len(table.inputs) == 3 else None


def with_goal(
    spec: Spec, candidate: Candidate, table: FunctionTable, zeros: tuple[float, float]
) -> Candidate:
    """Add the task to a linkage drawn in position 1.

    `zeros` are the input's and the output's scale readings at the task's start, as the linkage is
    mounted. They count where the task leaves that start free.
    """
    mechanism = candidate.mechanism
    assert mechanism.output
    input_start = zeros[0] if table.input_start is None else table.input_start
    output_start = zeros[1] if table.output_start is None else table.output_start
    inputs = input_start + table.inputs
    outputs = output_start + table.outputs

    input_end = _End(mechanism, mechanism.input, inputs[0], table.input_start is not None)
    output_end = _End(mechanism, mechanism.output, outputs[0], table.output_start is not None)
    reversed_ends = [end for end in (input_end, output_end) if end.is_reversed]

    columns = _formula_columns(table)
    columns["input"] = inputs if spec.input_slides else inputs * degrees(1)
    columns["output"] = outputs if spec.output_slides else outputs * degrees(1)
    return replace(
        candidate,
        goal=_goal(table, float(inputs[0]), output_start, output_end.drawn_reading),
        positions=_with_figures(candidate.positions, columns),
        scales={end.link: end.drawn_reading for end in reversed_ends},
        findings=tuple(_reversed_link(end.link) for end in reversed_ends),
    )


@dataclass(frozen=True, eq=False)
class _End:
    """The input or the output, and what its scale should read in the drawn pose."""

    mechanism: Mechanism
    link: str
    wanted: float
    start_is_stated: bool

    @property
    def is_reversed(self) -> bool:
        """It points away from its scale angle."""
        if self.link in self.mechanism.sliders or not self.start_is_stated:
            return False
        return abs(self._off_scale) > pi / 2

    @property
    def drawn_reading(self) -> float:
        """What its scale does read in the drawn pose."""
        if self.link in self.mechanism.sliders:
            direction = self.mechanism.sliders[self.link]
            return (self._joint(0) * cmath.exp(-1j * direction)).real
        off = wrap(self._off_scale + pi) if self.is_reversed else self._off_scale
        return float(self.wanted + off)

    @property
    def _off_scale(self) -> float:
        return wrap(cmath.phase(self._joint(1) - self._joint(0)) - self.wanted)

    def _joint(self, index: int) -> complex:
        return self.mechanism.joints[self.mechanism.links[self.link][index]]


def _reversed_link(link: str) -> Finding:
    message = f"The {link} has a negative length: it is mounted 180 degrees from its scale angle."
    remedy = "Read its scale on the far side of its pivot, where the sketch marks it."
    return Finding(Code.REVERSED_LINK, Severity.NOTE, message, remedy, parts=(link,))


def _goal(
    table: FunctionTable, input_zero: float, output_start: float, output_zero: float
) -> OutputGoal:
    """The zeros are the readings in the drawn pose. A formula is wanted over its whole range."""
    task = table.task
    wanted = table
    y_per_unit = None
    if task.function and task.x:
        wanted = table.along(np.linspace(*task.x, DENSE))
        y0, y1 = task.function(np.array(task.x))
        y_per_unit = float((y1 - y0) / table.output_travel)
    return OutputGoal(
        at=wanted.inputs - table.inputs[0],
        wanted=wanted.outputs + output_start - output_zero,
        continuous=task.function is not None,
        input_zero=input_zero,
        output_zero=output_zero,
        x=wanted.x,
        y_per_unit=y_per_unit,
    )


def _formula_columns(table: FunctionTable) -> dict[str, Reals]:
    if table.x is None or table.task.function is None:
        return {}
    return {"x": table.x, "y": table.task.function(table.x)}


def _with_figures(
    positions: tuple[Position, ...], columns: dict[str, Reals]
) -> tuple[Position, ...]:
    return tuple(
        replace(position, figures={name: float(column[row]) for name, column in columns.items()})
        for row, position in enumerate(positions)
    )
