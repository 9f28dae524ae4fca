"""What the report plots against the input."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import degrees

import numpy as np

from pipeline.checks.machine_check import MachineCheck
from pipeline.checks.motion_check import MotionCheck
from pipeline.export.notation import Notation, amount_unit
from pipeline.export.report.plots import Band, Chart, Series, Style
from pipeline.export.sweep import Curve, Sweep
from pipeline.outcome import Outcome
from pipeline.spec.model import Limits
from pipeline.statics.balance import balance
from pipeline.statics.loads import Loads
from pipeline.synthesis.candidate import OutputGoal, TracerGoal

ADVANTAGE_SHOWN = 6  # times its median: it is infinite wherever the output reverses


def charts(outcome: Outcome, motion_check: MotionCheck, sweep: Sweep) -> Iterator[Chart]:
    """In the order of the page: the motion, the forces, and then the checks."""
    goal = motion_check.candidate.goal
    yield from _output(sweep, goal if isinstance(goal, OutputGoal) else None)
    yield from _tracer(sweep, goal if isinstance(goal, TracerGoal) else None)
    yield from _forces(sweep)
    yield from _errors(motion_check, outcome.machine_check, sweep.notation)
    yield from _transmission(sweep, outcome.spec.limits)
    if outcome.machine_check:
        yield from _clearance(outcome.machine_check, sweep.notation)


def _chart(title: str, sweep: Sweep, curves: Iterable[Curve], *more: Series) -> Chart:
    """Of curves that share a unit."""
    listed = list(curves)
    series = [Series(curve.name, sweep.at, curve.values) for curve in listed]
    return Chart(title, listed[0].unit, [*series, *more])


def _level(name: str, at: np.ndarray, value: float) -> Series:
    return Series(name, np.array([at.min(), at.max()]), np.full(2, value), "dashed")


def _output(sweep: Sweep, goal: OutputGoal | None) -> Iterator[Chart]:
    mechanism = sweep.mechanism
    if mechanism.output is None or mechanism.output == mechanism.input:
        return
    travel = sweep.link(mechanism.output)
    if goal is None:
        yield _chart("The output", sweep, [travel.position])
    else:
        scale = sweep.notation.amount_scale(mechanism.travels(mechanism.output))
        readings = travel.position.values + goal.output_zero * scale
        achieved = Curve("achieved", travel.position.unit, readings)
        style: Style = "dashed" if goal.continuous else "dots"
        wanted = Series("wanted", goal.at, (goal.wanted + goal.output_zero) * scale, style)
        yield _chart("The output, wanted and achieved", sweep, [achieved], wanted)
    yield _chart("The output's velocity", sweep, [travel.velocity])
    yield _chart("The output's acceleration", sweep, [travel.acceleration])


def _tracer(sweep: Sweep, goal: TracerGoal | None) -> Iterator[Chart]:
    if sweep.mechanism.tracer is None:
        return
    x, y = sweep.point(sweep.mechanism.tracer)
    places = [x.position, y.position]
    if goal is None:
        yield _chart("The tracer", sweep, places)
    else:
        coordinates = np.concatenate([goal.points.real, goal.points.imag])
        values = coordinates / sweep.notation.size("mm")
        wanted = Series("wanted", np.tile(goal.at, 2), values, "dots")
        yield _chart("The tracer, wanted and achieved", sweep, places, wanted)
    yield _chart("The tracer's velocity", sweep, _with_size(x.velocity, y.velocity))
    yield _chart("The tracer's acceleration", sweep, _with_size(x.acceleration, y.acceleration))


def _with_size(x: Curve, y: Curve) -> list[Curve]:
    return [
        Curve("x", x.unit, x.values),
        Curve("y", y.unit, y.values),
        Curve("size", x.unit, np.hypot(x.values, y.values)),
    ]


def _forces(sweep: Sweep) -> Iterator[Chart]:
    advantage = sweep.advantage
    if advantage and np.isfinite(advantage.values).any():
        ceiling = ADVANTAGE_SHOWN * np.nanmedian(advantage.values)
        values = np.where(advantage.values <= ceiling, advantage.values, np.nan)
        yield _chart("Mechanical advantage", sweep, [Curve("no friction", advantage.unit, values)])
    if sweep.loads:
        yield _effort(sweep, sweep.loads)
    titled = {
        "Spring force": sweep.spring_forces,
        "Length from eye to eye": sweep.strut_lengths,
        "Pin forces": sweep.pin_forces,
    }
    for title, curves in titled.items():
        if curves:
            yield _chart(title, sweep, curves)


def _effort(sweep: Sweep, loads: Loads) -> Chart:
    """The hand's force if there is a hand, over where the linkage stays put, falls or rises."""
    curves = sweep.hand_forces or sweep.efforts
    bands = [Band(each.tendency.value, each.start, each.end) for each in balance(loads)]
    return replace(_chart(curves[0].name.capitalize(), sweep, curves), bands=bands)


def _errors(
    motion_check: MotionCheck, machine_check: MachineCheck | None, notation: Notation
) -> Iterator[Chart]:
    candidate = motion_check.candidate
    is_length = candidate.mechanism.output_is_length
    scale = notation.amount_scale(is_length)
    series = []
    accuracy = motion_check.accuracy
    if accuracy:
        continuous = isinstance(candidate.goal, OutputGoal) and candidate.goal.continuous
        style: Style = "line" if continuous else "dots"
        series.append(Series("structural", accuracy.at, accuracy.error * scale, style))
    error = machine_check.mechanical if machine_check else None
    if error:
        series.append(Series("mechanical, worst case", error.at, error.worst * scale))
        series.append(Series("mechanical, 3σ", error.at, error.statistical * scale, "dashed"))
    if series:
        yield Chart("Error", notation.name(amount_unit(is_length)), series)


def _transmission(sweep: Sweep, limits: Limits) -> Iterator[Chart]:
    if sweep.transmission:
        name = "aim" if limits.transmission is None else "limit"
        aim = _level(name, sweep.at, degrees(limits.transmission_aim))
        yield _chart("Transmission angle", sweep, sweep.transmission, aim)


def _clearance(machine_check: MachineCheck, notation: Notation) -> Iterator[Chart]:
    clearance = machine_check.clearance
    if clearance and machine_check.machine:
        size = notation.size("mm")
        gaps = Series("least gap", clearance.at, clearance.gaps / size)
        required = _level(
            "required", clearance.at, machine_check.machine.plan.sizes.clearance / size
        )
        yield Chart("Clearance", notation.name("mm"), [gaps, required])
