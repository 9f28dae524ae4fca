"""The report's plots, each against the input, laid out for the template."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, degrees, floor, log10
from typing import Any

import numpy as np

from pipeline.arrays import Reals
from pipeline.checks.motion_check import MotionCheck
from pipeline.export.colours import LINKS
from pipeline.export.design_file import DEGREES, input_scale
from pipeline.export.report.pictures import polyline
from pipeline.kinematics.solver import Motion, displacement
from pipeline.outcome import Outcome
from pipeline.synthesis.candidate import OutputGoal, TracerGoal

LEFT, RIGHT, TOP, BOTTOM = 58, 388, 10, 180
MOST_POINTS = 400


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    at: Reals
    values: Reals
    style: str = "line"  # or "dashed" or "dots"


def _ticks(low: float, high: float) -> Reals:
    if high - low < 1e-6:
        low, high = low - 1e-3, high + 1e-3
    power = 10 ** floor(log10((high - low) / 5))
    step = next(power * m for m in (1, 2, 5, 10, 20) if (high - low) / (power * m) <= 6)
    return np.arange(floor(low / step + 1e-9), ceil(high / step - 1e-9) + 1) * step + 0.0


def _plot(
    title: str, unit: str, series: Sequence[Series], scale: float, shown: float
) -> dict[str, Any] | None:
    """`scale` turns the input into design.json's unit, and `shown` turns that into the spec's."""
    values = np.concatenate([s.values for s in series])
    if not np.isfinite(values).any():
        return None
    at = np.concatenate([s.at for s in series]) * scale
    low, high, ys = (
        float(at.min()),
        float(max(at.max(), at.min() + 1e-3)),
        _ticks(np.nanmin(values), np.nanmax(values)),
    )

    def place(x: Any, y: Any) -> Any:
        return (
            LEFT
            + (x - low) / (high - low) * (RIGHT - LEFT)
            + 1j * ((y - ys[0]) / (ys[-1] - ys[0]) * (BOTTOM - TOP) - BOTTOM)
        )

    curves = []
    for k, s in enumerate(series):
        points = place(s.at * scale, s.values)[:: ceil(len(s.at) / MOST_POINTS)].round(1)
        path = "".join(polyline([z, z]) for z in points) if s.style == "dots" else polyline(points)
        curves.append(
            {
                "name": s.name,
                "path": path,
                "style": s.style,
                "colour": LINKS[(k + 1) % 3 if k < 3 else k % len(LINKS)],
            }
        )
    return {
        "title": f"{title} ({unit})",
        "range": [low, high],
        "curves": curves,
        "xs": [
            (round(place(x / shown, 0).real, 1), f"{x:.6g}")
            for x in _ticks(low * shown, high * shown)
            if low - 1e-9 <= x / shown <= high + 1e-9
        ],
        "ys": [(round(-place(0, y).imag, 1), f"{y:.6g}") for y in ys],
    }


def plots(outcome: Outcome, motion_check: MotionCheck, motion: Motion) -> list[dict[str, Any]]:
    mechanism = motion_check.candidate.mechanism
    shown = 1 / outcome.spec.units.mm if mechanism.input_slides else 1.0
    found = (
        _plot(*plot, input_scale(mechanism), shown)
        for plot in _contents(outcome, motion_check, motion)
    )
    return [plot for plot in found if plot]


def _contents(
    outcome: Outcome, motion_check: MotionCheck, motion: Motion
) -> Iterator[tuple[str, str, list[Series]]]:
    spec, mechanism, goal = (
        outcome.spec,
        motion_check.candidate.mechanism,
        motion_check.candidate.goal,
    )
    at, accuracy, machine_check, units = (
        motion.at,
        motion_check.accuracy,
        outcome.machine_check,
        spec.units,
    )
    factor, unit = (
        (1 / units.mm, units.value) if mechanism.output_is_length else (DEGREES, "degrees")
    )
    style = "line" if isinstance(goal, OutputGoal) and goal.continuous else "dots"
    if mechanism.tracer:
        track = motion.joints[mechanism.tracer] * factor
        series = [Series("x achieved", at, track.real), Series("y achieved", at, track.imag)]
        if isinstance(goal, TracerGoal):
            series.append(
                Series(
                    "wanted",
                    np.r_[goal.at, goal.at],
                    np.r_[goal.points.real, goal.points.imag] * factor,
                    "dots",
                )
            )
        yield "The tracer, wanted and achieved" if goal else "The tracer", unit, series
    elif mechanism.output:
        zero = goal.output_zero if isinstance(goal, OutputGoal) else 0.0
        series = [
            Series("achieved", at, (displacement(mechanism, mechanism.output, at) + zero) * factor)
        ]
        if isinstance(goal, OutputGoal):
            series.append(
                Series(
                    "wanted",
                    goal.at,
                    (goal.wanted + zero) * factor,
                    "dashed" if goal.continuous else "dots",
                )
            )
        yield "The output, wanted and achieved" if goal else "The output", unit, series

    errors = [Series("structural", accuracy.at, accuracy.error * factor, style)] if accuracy else []
    if machine_check and (mechanical := machine_check.mechanical):
        errors.append(Series("mechanical, worst case", mechanical.at, mechanical.worst * factor))
        errors.append(
            Series("mechanical, 3σ", mechanical.at, mechanical.statistical * factor, "dashed")
        )
    if errors:
        yield "Error", unit, errors
    if mechanism.dyads:
        angles = [
            Series(f"at {dyad.joint}", at, row * DEGREES)
            for dyad, row in zip(mechanism.dyads, motion.transmission, strict=True)
        ]
        aim = Series(
            "aim" if spec.limits.transmission is None else "limit",
            at,
            0 * at + degrees(spec.limits.transmission_aim),
            "dashed",
        )
        yield "Transmission angle", "degrees", [*angles, aim]
    if machine_check and machine_check.machine and (gap := machine_check.clearance):
        needed = Series(
            "required",
            gap.at,
            0 * gap.at + machine_check.machine.plan.sizes.clearance / units.mm,
            "dashed",
        )
        yield "Clearance", units.value, [Series("least gap", gap.at, gap.gaps / units.mm), needed]
    if machine_check and (loads := machine_check.loads):
        force, torque = ("lbf", "lbf in") if spec.inch else ("N", "N m")
        name, unit, size = (
            ("force", force, units.newtons)
            if mechanism.input_slides
            else ("torque", torque, units.newton_mm)
        )
        yield f"Input {name}", unit, [Series(name, loads.motion.at, loads.effort / size)]
