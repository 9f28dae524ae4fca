"""Function generation with choices free: exact points, the least largest miss, or the "best" fit.

For given start angles Freudenstein's equation is linear in the lengths, so a dense grid of starts is solved
at once. Two loops in series take a random first loop, and solve the second that way.

After the layout's parameters come the input's start, the output's start, and a factor on each one's travel.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import copysign, pi, tau
from typing import Self

import numpy as np

from pipeline.arrays import Reals
from pipeline.findings import Code, Severity
from pipeline.spec.model import FunctionTask, LinkageType, Spec
from pipeline.synthesis.candidate import EXACT_ANGLE, EXACT_LENGTH, Candidate, Synthesis, impossible
from pipeline.synthesis.function_table import DENSE, FunctionTable, function_table, with_goal
from pipeline.synthesis.plane import wrap
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.dual import Value, angle, cis, stack
from pipeline.synthesis.search.engine import Effort, search
from pipeline.synthesis.search.layouts import Loop, Series
from pipeline.synthesis.search.outcome import outcome
from pipeline.synthesis.search.problem import Designs, Figures, Problem, columns
from pipeline.synthesis.search.seeding import coin, fit_loop, random_loops, scaled
from pipeline.synthesis.sizing import DEFAULT_LENGTH, allow_sizes, scale

SEEN = 25  # positions that the descent works on; the polish adds the worst of the rest
ONE_LOOP = Effort(((160, 15), (40, 25), (14, 30)), rounds=2, polished=6, penalty=0.3, finish=True)
TWO_LOOPS = Effort(((400, 25), (120, 60), (40, 120), (14, 200)), rounds=2, polished=6, penalty=0.03)


@dataclass(frozen=True, eq=False)
class FunctionProblem(Problem):
    """`seen` indexes the positions of `table` that count so far. `between` samples a formula elsewhere."""

    table: FunctionTable
    seen: np.ndarray
    between: FunctionTable | None

    @property
    def units(self) -> tuple[float, float]:
        return (self.unit if self.spec.input_slides else 1.0), (self.unit if self.spec.output_slides else 1.0)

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
            inputs, outputs = np.r_[inputs, self.between.inputs], np.r_[outputs, self.between.outputs]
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
            misses, stack([misses, -misses]), cosines, self.layout.shape(x), pivots, joints, order, between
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
            np.linspace(0, tau, 36, endpoint=False), np.linspace(-1, 1, 9) * (not self.spec.output_slides)
        )
        moved = design[np.zeros(turns.size, int)]
        moved.x[7] += turns.ravel()
        moved.x[9:13] += sizes.ravel()
        before, after = (
            self.layout.pose(list(d.x[:, None]), d.signs, d.x[-4:-3]).output[0] for d in (design, moved)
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
        error, x = everything.figures(list(design.x[:, None]), design.signs).misses[:, 0], self.table.x
        assert x is not None
        k = np.flatnonzero(error[:-1] * error[1:] < 0)
        if not 2 <= len(k) <= SEEN:
            return x[[0, -1]]
        return np.asarray(x[k] + (x[k + 1] - x[k]) * error[k] / (error[k] - error[k + 1]))

    def seeds(self, random: np.random.Generator, demands: Demands) -> Designs:
        table, task, first = self.table, self.table.task, self.layout.first
        count = 12_000 if isinstance(self.layout, Loop) else 60_000
        if table.input_start is not None and table.output_start is not None and isinstance(self.layout, Loop):
            count = 2_000
        seen = self.seen[np.unique(np.linspace(0, len(self.seen) - 1, 9).round().astype(int))]
        stretch, gain = (
            random.uniform(*(np.array(swing) * 2 / sum(swing))[:: 1 if swing[0] > 0 else -1], count)
            if swing
            else np.ones(count)
            for swing in (task.input_swing, task.output_swing)
        )
        inputs = table.inputs[seen, None] / self.units[0] * stretch
        outputs = table.outputs[seen, None] / self.units[1] * gain
        travel = table.input_travel / self.units[0] * stretch
        full = np.copysign(tau, travel) if self.spec.must_turn else travel
        zero, cell = _starts(random, count, self.spec.output_slides, table.output_start, self.units[1])

        if isinstance(self.layout, Loop):
            start, row = _starts(random, count, first.input_slides, table.input_start, self.units[0])
            lengths, flip, flop, side = fit_loop(first, start + inputs, zero + outputs)
            # Where the fit is not unique or cannot run, loops that merely run are a better start.
            loops, _, kept = random_loops(first, random, full[: count // 4], demands)
            lengths[:, kept], flip[kept], side[kept] = (
                loops[3:],
                pi * (coin(random, len(kept)) > 0) * (not first.input_slides),
                coin(random, len(kept)),
            )
            x = columns(0, 0, 0, self._sized(lengths), start + flip, zero + flop, stretch, gain)
            if table.output_start is None:
                reached = first.pose(list(x[:, None, kept]), side[None, kept], x[-4:-3, kept]).output[0]
                x[-3, kept] = reached if self.spec.output_slides else np.angle(reached)
            return Designs(x, columns(side, 1, 1), 12 * row + cell)

        loops, start, kept = random_loops(first, random, full, demands)
        if table.input_start is not None:
            start = table.input_start / self.units[0] + pi * (coin(random, len(kept)) > 0) * (
                not first.input_slides
            )
        side, phase = coin(random, len(kept)), random.uniform(0, pi, len(kept))
        middle = np.angle(first.pose(list(loops[:, None]), side[None], start + inputs[:, kept]).output)
        zero, _ = _starts(random, len(kept), self.spec.output_slides, None, 1.0)
        second = Loop(False, self.spec.output_slides)
        lengths, flip, flop, last = fit_loop(second, middle + phase, zero + outputs[:, kept])
        phase, zero = phase + flip, zero + flop
        turn = coin(random, len(kept)) * random.uniform(0.8, 2.0, len(kept)) - phase
        if table.output_start is not None:
            turn = table.output_start - zero
        loops[3:] = self._sized(loops[3:])
        if self.spec.output_slides:
            zero = zero + (0 if first.input_slides else np.exp(loops[3]) * np.cos(turn))
        else:
            zero, lengths = zero + turn, lengths - lengths.mean(axis=0) + self._typical(demands)
        x = columns(loops, turn, phase, lengths, start, zero, stretch[kept], gain[kept])
        return Designs(
            x,
            columns(side, last, 1),
            (wrap(phase) // (pi / 4) * 8 + wrap(zero - turn) // (pi / 4)).astype(int),
        )

    def _typical(self, demands: Demands) -> float:
        """The logarithm of a middling length."""
        middle = (demands.shortest * demands.longest) ** 0.5 if self.spec.limits.length else 0.7 * self.unit
        return float(np.log((middle or demands.longest / 3) / self.unit))

    def _sized(self, lengths: Reals) -> Reals:
        if self.layout.first.unused or not self.free[3]:
            return lengths
        sizes = dict(zip(("ground", "input", "coupler", "output"), np.exp(lengths) * self.unit, strict=True))
        return scaled(self.layout.first, lengths, scale(self.spec, sizes))


def _starts(
    random: np.random.Generator, count: int, slides: bool, stated: float | None, unit: float
) -> tuple[Reals, np.ndarray]:
    """Start values, and the twelfth of their range that each lies in. A negative length covers the rest."""
    share = random.uniform(0, 1, count)
    if stated is not None:
        return np.full(count, stated / unit), np.zeros(count, int)
    return (np.tan((share - 0.5) * 2.8) - 0.3 if slides else share * pi), (share * 12).astype(int)


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, FunctionTask):
        return None
    table, six = function_table(spec), spec.mechanism is LinkageType.SIX_BAR
    if six and spec.output_slides:
        table = replace(table, output_start=None)  # the last slide lies wherever it suits
    if refusal := _contradiction(table, spec.output_slides):
        return refusal
    best, between = task.precision_points == "best", None
    if task.x and best:
        table = table.along(np.linspace(*task.x, DENSE))
    elif task.x:
        between = table.along(np.linspace(*task.x, 17))
    count = len(table.inputs)
    spacing = (1 - np.cos(np.linspace(0, pi, SEEN))) / 2 if count > 4 * SEEN else np.linspace(0, 1, SEEN)
    seen = np.unique((spacing * (count - 1)).round().astype(int))

    layout = (Series if six else Loop)(spec.input_slides, spec.output_slides)
    starts = [
        table.input_start is None,
        table.output_start is None,
        bool(task.input_swing),
        bool(task.output_swing),
    ]
    free = np.array([False] * 3 + [True] * (layout.count - 3) + starts)
    free[layout.unused] = False
    slides = spec.input_slides or spec.output_slides
    positions = len(np.unique(table.inputs.round(9)))
    if positions <= 3 and not six:
        allow_sizes(spec, int(free.sum()) - positions, f"{positions} positions")
    limits = spec.limits
    if not (six or slides or limits.length or limits.keep_out or limits.pivots_within or spec.size.stated):
        free[3] = False  # nothing depends on the scale, so it is chosen at the end
    travels = [
        abs(t)
        for t, s in ((table.input_travel, spec.input_slides), (table.output_travel, spec.output_slides))
        if s
    ]
    unit = max(*travels, np.ptp(table.outputs) * spec.output_slides, 1e-3) if slides else DEFAULT_LENGTH
    exact = EXACT_LENGTH / unit if spec.output_slides else EXACT_ANGLE
    problem = FunctionProblem(
        spec, layout, unit, free, 1e-9 if best else exact, not best, True, table, seen, between
    )
    effort = TWO_LOOPS if six else ONE_LOOP
    found = search(problem, problem.seeds, replace(effort, taste=1.0 if task.function else 0.1))
    return outcome(found, "positions", None if best else Severity.WARNING)


def _contradiction(table: FunctionTable, slides: bool) -> Synthesis | None:
    steps, rises = np.diff(table.inputs), np.diff(table.outputs)
    clash = np.flatnonzero((np.abs(steps) < 1e-12) & (np.abs(rises if slides else wrap(rises)) > 1e-9))
    if len(clash):
        message = f"The task is singular: positions {clash[0] + 1} and {clash[0] + 2} have one input and two outputs."
        return impossible(Code.SINGULAR_TASK, message, "Give each position an input of its own.")
    if np.ptp(table.inputs) < 1e-12 or np.ptp(table.outputs) < 1e-12:
        message = "The task is singular: the output never moves."
        return impossible(Code.SINGULAR_TASK, message, "Give at least two different positions.")
    if (steps > 1e-12).any() and (steps < -1e-12).any():
        message = "The input would have to turn back between the positions."
        return impossible(
            Code.ORDER_DEFECT, message, "List the positions in the order that the input reaches them."
        )
    return None
