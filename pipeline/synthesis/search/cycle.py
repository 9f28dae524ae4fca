"""A fully turning crank whose output follows a cycle of cycles.py, by search.

Seeds are random linkages that turn fully, each started where its motion looks most like the cycle. After the
layout's parameters come the crank's start and the cycle's `peak`. The direction of travel is the output's.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import degrees, tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.solver import displacement
from pipeline.spec.model import ConstantSpeedTask, DwellTask, LinkageType, QuickReturnTask, Spec
from pipeline.synthesis.candidate import Candidate, OutputGoal, Synthesis
from pipeline.synthesis.search.cycles import ConstantSpeed, Cycle, Dwell, QuickReturn, Verdict
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.dual import Value, angle, plain, stack
from pipeline.synthesis.search.engine import KEPT, Effort, search
from pipeline.synthesis.search.layouts import CouplerDriven, Layout, Loop, Series
from pipeline.synthesis.search.outcome import binding, outcome
from pipeline.synthesis.search.problem import Designs, Figures, Problem, columns
from pipeline.synthesis.search.seeding import coin, fit_circle, random_loops, scaled, scatter, spanning_dyad
from pipeline.synthesis.search.standing import Standing, best_distinct
from pipeline.synthesis.sizing import DEFAULT_LENGTH

EFFORT = Effort(((120, 15), (40, 25), (12, 40)), rounds=2, polished=2)
TRIES = 40_000
TURN = np.linspace(0, tau, 36, endpoint=False)[:, None]


@dataclass(frozen=True, eq=False)
class CycleProblem(Problem):
    cycle: Cycle

    @property
    def travel_units(self) -> float:
        return self.cycle.task.travel / (self.unit if self.spec.output_slides else 1.0)

    def figures(self, x: Sequence[Value], signs: Reals) -> Figures:
        start, peak = x[-2:]
        at = start + self.cycle.angles(peak)
        pose, cosines, pivots, swept = self.travel(x, signs, at, start, start + tau)
        output = pose.output[: len(at)]
        if not self.spec.output_slides:
            output = angle(output)
            turned = plain(output).copy()
            order = np.argsort(plain(at), axis=0, kind="stable")
            np.put_along_axis(turned, order, np.unwrap(np.take_along_axis(turned, order, 0), axis=0), 0)
            output = output + (turned - plain(output))
        misses, order_rows = self.cycle.judge((output - output[:1]) * (signs[2:3] / self.travel_units))
        order_rows += [0.25 - abs(peak - 0.5), *self.stackable(x)]
        joints = swept.joints if swept else {}
        return Figures(
            misses, stack([misses, -misses]), cosines, self.layout.shape(x), pivots, joints, order_rows
        )

    def candidate(self, design: Designs) -> Candidate:
        (start, peak), window = design.x[-2:, 0], self.cycle.window
        at = np.array([0, window, *[window + peak * (tau - window)] * isinstance(self.cycle, Dwell)])
        linkage = self.linkage("cycle-search", design, start + at, start + np.array([0, tau]))
        stops = at if isinstance(self.cycle, QuickReturn) else np.linspace(0, window, 361)
        wanted = design.signs[2, 0] * self.cycle.task.travel * stops / window
        if isinstance(self.cycle, Dwell):
            rest = displacement(linkage.mechanism, "output", stops)
            wanted = np.full(len(stops), (rest.max() + rest.min()) / 2)
        return replace(linkage, goal=OutputGoal(stops, wanted, len(stops) > 2))

    def seeds(self, random: np.random.Generator, demands: Demands) -> Designs:
        layout, slides = self.layout, self.spec.output_slides
        x, _, _ = random_loops(layout.first, random, np.full(TRIES, tau), demands)
        x = x[:, (x[4] < x[3]) | isinstance(layout, Loop)][:, :3000]
        count = x.shape[1]
        x[3:] = scaled(layout.first, x[3:], np.exp(-x[5]))
        sides = columns(coin(random, count), coin(random, count))
        if not isinstance(layout, Loop):
            x = columns(x, self._second_dyads(random, demands, x, sides))
        output = layout.pose(list(x[:, None]), sides, TURN).output
        moved = output if slides else np.unwrap(np.angle(output), axis=0)

        width = max(round(self.cycle.window / tau * len(TURN)), 2) + 1
        windows = np.nan_to_num(moved)[(np.arange(width)[:, None] + np.arange(len(TURN))) % len(TURN)]
        promise = np.vstack([self.cycle.promise(way * (windows - moved.mean(axis=0))) for way in (1, -1)])
        best = np.nan_to_num(promise, nan=np.inf).argmin(axis=0)
        if slides:
            x = self._resized(x, self.travel_units / np.ptp(moved, axis=0))
        x = columns(x, TURN[best % len(TURN), 0], 0.5)
        return Designs(
            x,
            columns(sides, np.where(best < len(TURN), 1, -1)),
            (sides[0] * sides[1] + (x[4] > x[3])).astype(int),
        )

    def _second_dyads(self, random: np.random.Generator, demands: Demands, x: Reals, sides: Reals) -> Reals:
        count, slides = x.shape[1], self.spec.output_slides
        pose = self.layout.first.pose(list(x[:, None]), sides, TURN)
        if isinstance(self.layout, Series):
            phase, crank = random.uniform(0, tau, count), random.normal(-0.5, 0.5, count)
            c = pose.output * np.exp(crank + 1j * phase)
            turn = coin(random, count) * random.uniform(0.8, 2.0, count) - phase
            if slides:
                offset = c.imag.mean(axis=0) + random.normal(0, 0.3, count)
                link = np.log(np.abs(c.imag - offset).max(axis=0) / random.uniform(0.3, 0.85, count))
                return columns(turn, phase, offset, crank, link, 0)
            return columns(turn, phase, 0, crank, *spanning_dyad(random, np.abs(c - 1), demands))
        point = 0.5 + scatter(random, count, 0.3, 1.5)
        c = pose.body[0] + pose.body[1] * point
        fixed, along = c.mean(axis=0) + scatter(random, count, 0.5, 3), random.uniform(0, tau, count)
        if slides:
            across = (c * np.exp(-1j * along)).imag
            offset = across.mean(axis=0) + random.normal(0, 0.3, count)
            link = np.log(np.abs(across - offset).max(axis=0) / random.uniform(0.3, 0.85, count))
            found = columns(along, offset, link, 0)
        else:
            found = columns(fixed.real, fixed.imag, *spanning_dyad(random, np.abs(c - fixed), demands))
        if isinstance(self.cycle, Dwell):  # the link is the radius of a nearly circular arc of C's path
            arc = np.arange(round(self.cycle.window / tau * len(TURN)) + 2)[:, None] + random.integers(
                0, len(TURN), count
            )
            centre, radius = fit_circle(np.take_along_axis(c, arc % len(TURN), 0))
            away = np.angle(c.mean(axis=0) - centre) + random.normal(0, 0.4, count)
            stray = np.abs(np.abs(c - centre) - radius).max(axis=0) / self.travel_units
            pivot = centre + 1j * coin(random, count) * stray * np.exp(1j * away)
            fitted = (away, (centre * np.exp(-1j * away)).imag) if slides else (pivot.real, pivot.imag)
            found = np.where(np.arange(count) % 3 > 0, columns(*fitted, np.log(radius), np.log(stray)), found)
        return columns(point.real, point.imag, found)

    def _resized(self, x: Reals, factor: Reals) -> Reals:
        """Scale linkages with a sliding output as a whole."""
        linear = {Loop: [3], Series: [9], CouplerDriven: [7, 8, 10]}[type(self.layout)]
        angles = {Loop: [], Series: [7, 8], CouplerDriven: [9]}[type(self.layout)]
        grown = x + np.log(factor)
        grown[linear], grown[[0, 1, 2, *angles]] = x[linear] * factor, x[[0, 1, 2, *angles]]
        return grown


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    cycle: Cycle
    if isinstance(task, QuickReturnTask):
        cycle = QuickReturn(task)
    elif isinstance(task, DwellTask):
        cycle = Dwell(task)
    elif isinstance(task, ConstantSpeedTask):
        cycle = ConstantSpeed(task)
    else:
        return None
    kinds: list[type[Layout]] = [Loop]
    if spec.mechanism is LinkageType.SIX_BAR:
        kinds = [CouplerDriven] if isinstance(cycle, Dwell) else [Series, CouplerDriven]
    found: list[Standing] = []
    for kind in kinds:
        layout = kind(False, spec.output_slides)
        free = np.array([False] * 3 + [True] * (layout.count - 2) + [isinstance(cycle, Dwell)])
        free[layout.unused] = False
        unit = 1.5 * task.travel if spec.output_slides else DEFAULT_LENGTH
        problem = CycleProblem(spec, layout, unit, free, cycle.exact, True, False, cycle)
        found = best_distinct(found + search(problem, problem.seeds, EFFORT), KEPT)
        if found and found[0].exact and not found[0].aim_breach:
            break
    synthesis = outcome(found, "task's figures", None)
    judged = (_judged(spec, cycle, *pair) for pair in zip(synthesis.candidates, found, strict=True))
    return replace(synthesis, candidates=tuple(judged))


def _judged(spec: Spec, cycle: Cycle, linkage: Candidate, standing: Standing) -> Candidate:
    """Measure the simulated motion, and reject it where it falls short of the task."""
    at = np.r_[np.linspace(0, cycle.window, 3600, endpoint=False), np.linspace(cycle.window, tau, 3601)]
    moved = displacement(linkage.mechanism, "output", at)
    if not np.isfinite(moved).all():
        return linkage  # the motion checks say where it jams
    verdict, scale = cycle.verdict(at, moved), 1.0 if spec.output_slides else degrees(1)
    names = {"travel": "stroke" if spec.output_slides else "swing", "band": "band"}
    figures = {names.get(k, k): float(v * scale if k in names else v) for k, v in verdict.figures.items()}
    return replace(
        linkage, figures=figures, findings=(*linkage.findings, *_shortfalls(spec, verdict, standing))
    )


def _shortfalls(spec: Spec, verdict: Verdict, standing: Standing) -> Iterator[Finding]:
    slides = spec.output_slides
    for name, reached, wanted in verdict.shortfalls:
        key = "task." + {"travel": "stroke" if slides else "swing", "percent": "tolerance"}.get(name, name)
        sized = name in ("travel", "tolerance")
        shown = [spec.show(value, slides) if sized else f"{value:.4g}" for value in (wanted, reached)]
        message = f"{key} = {shown[0]} is out of reach; the nearest is {shown[1]}.{binding(standing)}"
        scale, unit = (1.0, "") if not sized else (1.0, "mm") if slides else (degrees(1), "deg")
        remedy = f"Ease {key} or the limits" + (
            "." if spec.mechanism is LinkageType.SIX_BAR else ", or use a six-bar."
        )
        figures = float(reached * scale), wanted * scale, unit, key
        yield Finding(Code.LIMIT_EXCEEDED, Severity.ERROR, message, remedy, ("output",), None, *figures)
