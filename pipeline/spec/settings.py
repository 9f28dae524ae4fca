"""The tables beside `[task]`, to mm, radians and newtons, checked against the task."""

import cmath
from collections.abc import Mapping
from dataclasses import replace
from math import pi, radians
from typing import Any

import shapely

from pipeline import stock
from pipeline.spec import model, schema
from pipeline.spec.model import GRAVITY, LinkageTask, MotionTask, PathTask, Spec
from pipeline.spec.validation import nearest


def with_settings(spec: Spec, name: str, revision: str, tables: Mapping[str, Any]) -> Spec:
    readers: dict[str, Any] = {
        "size": _size,
        "limits": _limits,
        "drive": _drive,
        "build": _build,
        "load": _load,
    }
    readers["search"] = lambda _, search: model.Search(search.alternative, search.seed)
    return replace(
        spec, name=name, revision=revision, **{k: readers[k](spec, t) for k, t in tables.items()}
    )


def _mm(spec: Spec, length: float | None) -> float | None:
    return None if length is None else length * spec.units.mm


def _size(spec: Spec, table: schema.Size) -> model.Size:
    size = model.Size(**{key: _mm(spec, value) for key, value in table})
    for key in size.stated:
        if isinstance(spec.task, LinkageTask):
            raise spec.error(
                f"size.{key}", "task.joints already set every length", "remove the [size] table"
            )
        if key in spec.absent_sizes:
            raise spec.error(
                f"size.{key}", f"this {spec.mechanism} has no such length", "size another link"
            )
    if size.shortest and size.longest and size.shortest > size.longest:
        raise spec.error(
            "size.shortest and size.longest", "the shortest is the longer", "swap them"
        )
    return size


def _limits(spec: Spec, table: schema.Limits) -> model.Limits:
    task, mm = spec.task, spec.units.mm
    if table.length and not 0 <= table.length[0] < table.length[1]:
        raise spec.error(
            "limits.length",
            f"{table.length} is no range of lengths",
            "give [least, most], from 0 up",
        )
    if table.full_turn and spec.input_slides:
        raise spec.error(
            "limits.full_turn", "a sliding input cannot turn", "remove it, or let the input pivot"
        )
    error = angle_error = None
    if table.error is not None:
        if isinstance(table.error, list) != isinstance(task, MotionTask):
            wanted = "[length, angle]" if isinstance(task, MotionTask) else "one number"
            raise spec.error(
                "limits.error", "it has the wrong form for this task", f"give {wanted}"
            )
        if isinstance(task, LinkageTask) and task.output is None:
            raise spec.error(
                "limits.error", "the linkage has no output", "name task.output or task.tracer"
            )
        if isinstance(table.error, list):
            error, angle_error = table.error[0] * mm, radians(table.error[1])
        else:
            error = table.error * (mm if spec.output_slides or _has_tracer(spec) else pi / 180)
    return model.Limits(
        None if table.transmission is None else radians(table.transmission),
        table.link_ratio,
        (table.length[0] * mm, table.length[1] * mm) if table.length else None,
        table.full_turn,
        error,
        angle_error,
        _polygon(spec, "pivots_within", table.pivots_within) if table.pivots_within else None,
        tuple(
            _polygon(spec, f"keep_out[{k}]", corners) for k, corners in enumerate(table.keep_out, 1)
        ),
    )


def _has_tracer(spec: Spec) -> bool:
    task = spec.task
    return isinstance(task, MotionTask | PathTask) or (
        isinstance(task, LinkageTask) and task.tracer is not None
    )


def _polygon(spec: Spec, key: str, corners: list[list[float]]) -> model.Polygon:
    if not shapely.Polygon(corners).is_valid:
        raise spec.error(
            f"limits.{key}", "the polygon crosses itself or is flat", "list its corners in order"
        )
    return tuple(complex(x, y) * spec.units.mm for x, y in corners)


def _drive(spec: Spec, table: schema.Drive) -> model.Drive:
    for key in ("time_ratio", "radius", "chords", "side"):
        if getattr(table, key) is not None and not table.dyad:
            raise spec.error(
                f"drive.{key}", "it belongs to a driver dyad", "add dyad = true, or remove it"
            )
    if table.dyad and isinstance(
        spec.task, model.QuickReturnTask | model.DwellTask | model.ConstantSpeedTask
    ):
        raise spec.error("drive.dyad", "this task's input already turns fully", "remove it")
    if table.radius and spec.input_slides:
        raise spec.error("drive.radius", "a sliding input has no radius", "remove it")
    slides = spec.input_slides and not table.dyad
    wrong, right = ("rpm", "speed") if slides else ("speed", "rpm")
    if getattr(table, wrong):
        raise spec.error(
            f"drive.{wrong}", f"the input {'slides' if slides else 'turns'}", f"give drive.{right}"
        )
    speed = table.rpm * pi / 30 if table.rpm else _mm(spec, table.speed)
    return model.Drive(
        table.dyad,
        table.time_ratio or 1.0,
        _mm(spec, table.radius),
        table.chords,
        table.side,
        speed,
    )


def _build(spec: Spec, table: schema.Build) -> model.Build:
    for key, known in (("material", stock.materials()), ("fit", stock.FITS)):
        if (value := getattr(table, key)) not in known:
            raise spec.error(f"build.{key}", f"{value!r:.40} is unknown", nearest(value, known))
    if table.bushings and table.fit == stock.AS_CUT:
        raise spec.error(
            "build.bushings and build.fit", "a bushing needs a reamed bore", "remove one of them"
        )
    pin = _mm(spec, table.pin)
    if pin is not None:
        sizes = [size.diameter for size in stock.pins(spec.inch)]
        _, near = min((abs(size - pin), size) for size in sizes)
        if abs(near - pin) > 0.02:
            listed = ", ".join(f"{size / spec.units.mm:g}" for size in sizes)
            cause = f"{spec.units.show(pin)} has no stock circlip here"
            raise spec.error("build.pin", cause, f"use one of {listed}")
        pin = near
    lengths = {
        key: _mm(spec, getattr(table, key))
        for key in ("thickness", "width", "clearance", "tolerance")
    }
    return model.Build(
        pin=pin, material=table.material, fit=table.fit, bushings=table.bushings, **lengths
    )


def _load(spec: Spec, table: schema.Load) -> model.Load:
    newtons = spec.units.newtons
    slides = spec.output_slides and not isinstance(spec.task, MotionTask | PathTask)
    if (
        isinstance(spec.task, LinkageTask)
        and spec.task.output is None
        and (table.torque or table.force)
    ):
        raise spec.error(
            "load", "the linkage has no output to load", "name task.output or task.tracer"
        )
    if table.torque is not None and slides:
        raise spec.error("load.torque", "the output slides", "give a force instead")
    if table.force is not None and not (slides or _has_tracer(spec)):
        raise spec.error(
            "load.force", "there is no tracer or slider for it to act on", "give a torque instead"
        )
    if isinstance(table.force, float) and not slides:
        raise spec.error(
            "load.force", "a force at the tracer needs a direction", "give it as [x, y]"
        )
    if table.resisting and isinstance(table.force, list):
        raise spec.error(
            "load.resisting and load.force", "a force [x, y] has its direction", "remove resisting"
        )
    direction = -pi / 2 if isinstance(table.gravity, bool) else radians(table.gravity)
    return model.Load(
        (table.torque or 0.0) * spec.units.newton_mm,
        complex(*table.force) * newtons if isinstance(table.force, list) else 0j,
        table.force * newtons if isinstance(table.force, float) else 0.0,
        table.resisting,
        0j if table.gravity is False else cmath.rect(GRAVITY, direction),
    )
