"""A function task as a table of input and output displacements, and back again as a Candidate's goal.

A formula is put on the two scales in proportion:

    input = Δinput (x - x0) / (x1 - x0)        output = Δoutput (y - y0) / (y1 - y0)

and n precision points take Chebyshev's spacing, x_j = (x0 + x1) / 2 - (x1 - x0) / 2 cos((2j - 1) π / 2n).
"""

import cmath
from dataclasses import dataclass, replace
from math import degrees, pi

import numpy as np

from pipeline.arrays import Reals
from pipeline.findings import Code, Finding, Severity
from pipeline.spec.model import FunctionTask, Spec
from pipeline.synthesis.candidate import Candidate, OutputGoal
from pipeline.synthesis.plane import wrap

DENSE = 1201  # samples of a formula for its structural error


@dataclass(frozen=True, eq=False)
class FunctionTable:
    """Displacements from the task's start, for each position. A start is None where it is free."""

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
        (x0, x1), (y0, y1) = self.task.x, self.task.function(np.array(self.task.x))
        inputs = self.input_travel * (x - x0) / (x1 - x0)
        return replace(
            self,
            x=x,
            inputs=inputs,
            outputs=self.output_travel * (self.task.function(x) - y0) / (y1 - y0),
        )

    @property
    def at(self) -> Reals:
        return self.inputs - self.inputs[0]

    @property
    def sweep(self) -> tuple[float, float]:
        return 0.0 - float(self.inputs[0]), float(self.input_travel - self.inputs[0])


def chebyshev(start: float, end: float, count: int) -> Reals:
    return (start + end) / 2 - (end - start) / 2 * np.cos(
        (2 * np.arange(count) + 1) * pi / (2 * count)
    )


def function_table(spec: Spec) -> FunctionTable:
    """The precision positions. For "best" they are the two ends, and a swing's range gives its middle."""
    task = spec.task
    assert isinstance(task, FunctionTask)
    inputs, outputs = (
        np.array(absolute or moves or (0.0, sum(swing or ()) / 2))
        for absolute, moves, swing in (
            (task.input, task.input_moves, task.input_swing),
            (task.output, task.output_moves, task.output_swing),
        )
    )
    steps = np.diff(inputs)
    if task.input and not spec.input_slides and steps.min() < 0 < steps.max():
        inputs = np.unwrap(inputs)  # 350, 10, 30 passes through zero
    table = FunctionTable(
        task,
        inputs - inputs[0],
        outputs - outputs[0],
        float(inputs[0]) if task.input else None,
        float(outputs[0]) if task.output else None,
        float(inputs[-1] - inputs[0]),
        float(outputs[-1] - outputs[0]),
    )
    if task.x is None:
        return table
    points = task.precision_points
    if isinstance(points, int):
        return table.along(chebyshev(*task.x, points))
    return table.along(
        np.array(task.x if points == "best" else sorted(points, reverse=task.x[0] > task.x[1]))
    )


def three_points(spec: Spec, mechanism: str) -> FunctionTable | None:
    """The table, if the task is three fixed positions of this type of linkage."""
    task = spec.task
    if (
        not isinstance(task, FunctionTask)
        or spec.mechanism != mechanism
        or task.input_swing
        or task.output_swing
    ):
        return None
    table = function_table(spec)
    return table if len(table.inputs) == 3 else None


def with_goal(
    spec: Spec, candidate: Candidate, table: FunctionTable, zeros: tuple[float, float]
) -> Candidate:
    """Add the task to a linkage drawn in position 1.

    `zeros` are the input's and the output's scale readings at the task's start, as the linkage is mounted.
    """
    task, mechanism = table.task, candidate.mechanism
    assert mechanism.output
    input_zero = (zeros[0] if table.input_start is None else table.input_start) + table.inputs[0]
    output_start = zeros[1] if table.output_start is None else table.output_start
    scales, findings = {}, []
    drawn = {}
    for link, stated, reading in (
        (mechanism.input, table.input_start, input_zero),
        (mechanism.output, table.output_start, output_start + table.outputs[0]),
    ):
        first, *others = (mechanism.joints[joint] for joint in mechanism.links[link])
        if link in mechanism.sliders:
            drawn[link] = (first * cmath.exp(-1j * mechanism.sliders[link])).real
            continue
        off = wrap(cmath.phase(others[0] - first) - reading)
        if stated is not None and abs(off) > pi / 2:
            off = wrap(off + pi)
            scales[link] = reading + off
            message = (
                f"The {link} has a negative length: it is mounted 180 degrees from its scale angle."
            )
            remedy = "Read its scale on the far side of its pivot, where the sketch marks it."
            findings.append(Finding(Code.REVERSED_LINK, Severity.NOTE, message, remedy, (link,)))
        drawn[link] = reading + off
    output_zero = float(drawn[mechanism.output])

    dense, y_per_unit = table, None
    if task.function and task.x:
        dense = table.along(np.linspace(*task.x, DENSE))
        y_per_unit = float(np.diff(task.function(np.array(task.x)))[0] / table.output_travel)
    goal = OutputGoal(
        dense.inputs - table.inputs[0],
        dense.outputs + output_start - output_zero,
        task.function is not None,
        float(input_zero),
        output_zero,
        dense.x,
        y_per_unit,
    )
    columns = (
        {} if table.x is None or not task.function else {"x": table.x, "y": task.function(table.x)}
    )
    columns["input"] = (input_zero + table.at) * (1 if spec.input_slides else degrees(1))
    columns["output"] = (output_start + table.outputs) * (1 if spec.output_slides else degrees(1))
    positions = tuple(
        replace(position, figures={name: float(column[k]) for name, column in columns.items()})
        for k, position in enumerate(candidate.positions)
    )
    return replace(
        candidate, goal=goal, positions=positions, scales=scales, findings=tuple(findings)
    )
