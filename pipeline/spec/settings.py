"""`[size]`, `[limits]`, `[build]` and `[load]` to their frozen values, checked against the task."""

import cmath
import math
from dataclasses import replace

from pipeline import stock
from pipeline.spec import model, schema
from pipeline.spec.linkage import loaded_link
from pipeline.spec.model import GRAVITY, GROUND, LinkageTask, MotionTask, PathTask, Spec, Units
from pipeline.spec.regions import polygon
from pipeline.spec.source import Source
from pipeline.spec.spelling import nearest_material

SAME_PIN = 0.02  # mm, so that 0.187 in is taken for 3/16
DOWN = -math.pi / 2


def size(table: schema.Size, spec: Spec, source: Source) -> model.Size:
    found = model.Size(**dict(table))
    if isinstance(spec.task, LinkageTask):
        _check_given_sizes(found, spec.task, source)
    for key in found.stated:
        if key in spec.absent_sizes:
            cause = f"this {spec.mechanism} has no such length"
            raise source.error(f"size.{key}", cause, "size another link")
    if found.shortest and found.longest and found.shortest > found.longest:
        keys = "size.shortest and size.longest"
        raise source.error(keys, "the shortest is the longer", "swap them")
    return found


def _check_given_sizes(found: model.Size, task: LinkageTask, source: Source) -> None:
    """A given linkage has its joints, or else every one of its lengths."""
    stated = list(found.stated)
    if task.joints:
        if stated:
            remedy = "remove the [size] table; task.lengths sets exact distances between joints"
            raise source.error(f"size.{stated[0]}", "task.joints already set every length", remedy)
        return
    needed = ["input", "coupler"] if task.sliders else ["ground", "input", "coupler", "output"]
    listed = ", ".join(needed)
    if not stated:
        remedy = f"give task.joints and task.links, or a [size] table with {listed}"
        raise source.error("task.joints", "the key is missing", remedy)
    if "offset" in stated and not task.sliders:
        remedy = 'add mechanism = "slider-crank" to [task], or remove it'
        raise source.error("size.offset", "a four-bar has no such length", remedy)
    for key in stated:
        if key not in (*needed, "offset"):
            raise source.error(f"size.{key}", f"this linkage is set by {listed}", "remove it")
    for key in needed:
        if key not in stated:
            cause = "a linkage without task.joints needs every length"
            raise source.error(f"size.{key}", cause, f"give all of {listed}")


def limits(table: schema.Limits, spec: Spec, source: Source) -> model.Limits:
    if table.full_turn and spec.input_slides:
        remedy = "remove it, or let the input pivot"
        raise source.error("limits.full_turn", "a sliding input cannot turn", remedy)
    found = model.Limits(
        transmission=table.transmission,
        link_ratio=table.link_ratio,
        full_turn=table.full_turn,
        keep_out=tuple(
            polygon(f"limits.keep_out[{number}]", outline, source)
            for number, outline in enumerate(table.keep_out, 1)
        ),
    )
    if table.length:
        least, most = table.length
        if least >= most:
            raise source.error("limits.length", "this is no range of lengths", "give [least, most]")
        found = replace(found, length=(least, most))
    if table.pivots_within:
        region = polygon("limits.pivots_within", table.pivots_within, source)
        found = replace(found, pivots_within=region)
    return _with_error(found, table, spec, source)


def _with_error(
    found: model.Limits, table: schema.Limits, spec: Spec, source: Source
) -> model.Limits:
    key = "limits.error"
    if table.error is None:
        return found
    is_motion = isinstance(spec.task, MotionTask)
    if isinstance(table.error, list) != is_motion:
        wanted = "[length, angle]" if is_motion else "one number"
        raise source.error(key, "it has the wrong form for this task", f"give {wanted}")
    if _has_no_output(spec):
        raise source.error(key, "the linkage has no output", "name task.output or task.tracer")
    if isinstance(table.error, list):
        length, angle = table.error
        return replace(
            found,
            error=source.travel(f"{key}[1]", length, slides=True, gt=0),
            angle_error=source.travel(f"{key}[2]", angle, slides=False, gt=0),
        )
    is_length = spec.output_slides or _has_tracer(spec)
    return replace(found, error=source.travel(key, table.error, is_length, gt=0))


def _has_no_output(spec: Spec) -> bool:
    return isinstance(spec.task, LinkageTask) and spec.task.output is None


def _has_tracer(spec: Spec) -> bool:
    if isinstance(spec.task, LinkageTask):
        return spec.task.tracer is not None
    return isinstance(spec.task, MotionTask | PathTask)


def build(table: schema.Build, spec: Spec, source: Source) -> model.Build:
    if table.material not in stock.materials():
        cause = f"{table.material!r:.40} is unknown"
        raise source.error("build.material", cause, nearest_material(table.material))
    source.check_name("build.fit", table.fit, stock.FITS, "known fit")
    _check_bores(table, source)
    has_marks = isinstance(spec.task, LinkageTask) and bool(spec.task.scales)
    if table.scales and not (has_marks or isinstance(spec.task, model.FunctionTask)):
        cause = "scales are marked in a function's x and y, and this task is no function"
        raise source.error("build.scales", cause, "remove it")
    if table.output_shaft:
        _check_output_has_a_pivot(spec, source)
    return model.Build(
        thickness=table.thickness,
        width=table.width,
        pin=None if table.pin is None else _stock_pin(table.pin, spec.units, source),
        clearance=table.clearance,
        material=table.material,
        fit=table.fit,
        tolerance=table.tolerance,
        bushings=table.bushings,
        joints=model.Joints(table.joints),
        shear=model.Shear(table.shear),
        bent=table.bent,
        output_shaft=table.output_shaft,
        scales=table.scales or has_marks,
        tolerances=table.tolerances,
    )


def _check_bores(table: schema.Build, source: Source) -> None:
    remedy = "remove one of them"
    has_bearings = table.joints == model.Joints.BEARINGS
    if table.bushings and has_bearings:
        cause = "a bore holds a bushing or a ball bearing, not both"
        raise source.error("build.bushings and build.joints", cause, remedy)
    if table.bushings and table.fit == stock.AS_CUT:
        raise source.error("build.bushings and build.fit", "a bushing needs a reamed bore", remedy)
    if has_bearings and table.fit == stock.AS_CUT:
        raise source.error("build.joints and build.fit", "a bearing needs a reamed bore", remedy)


def _check_output_has_a_pivot(spec: Spec, source: Source) -> None:
    key = "build.output_shaft"
    task = spec.task
    if _has_no_output(spec):
        raise source.error(key, "the linkage has no output", "name task.output")
    if isinstance(task, LinkageTask) and task.output is not None:
        is_pivoted = not set(task.links[task.output]).isdisjoint(task.links[GROUND])
    else:
        is_pivoted = not _has_tracer(spec)
    if spec.output_slides or not is_pivoted:
        raise source.error(key, "the output does not turn about a fixed pivot", "remove it")


def _stock_pin(diameter: float, units: Units, source: Source) -> float:
    diameters = [pin.diameter for pin in stock.pins(units is Units.INCH)]
    closest = min(diameters, key=lambda stocked: abs(stocked - diameter))
    if abs(closest - diameter) > SAME_PIN:
        listed = ", ".join(f"{stocked / units.mm:g}" for stocked in diameters)
        cause = f"{units.show(diameter)} has no stock circlip here"
        raise source.error("build.pin", cause, f"use one of {listed} {units}")
    return closest


def load(table: schema.Load, spec: Spec, source: Source) -> model.Load:
    _check_load(table, spec, source)
    found = model.Load(
        torque=table.torque or 0.0,
        resisting=table.resisting,
        gravity=_gravity(table.gravity),
        friction=table.friction,
    )
    if isinstance(table.force, list):
        return replace(found, force=complex(*table.force))
    return replace(found, thrust=table.force or 0.0)


def implied_load(spec: Spec) -> model.Load | None:
    """The load of a spec with no [load] table: a mass brings gravity, and a spring its force."""
    if any(body.mass for body in spec.bodies):
        return model.Load(gravity=_gravity(True))
    return model.Load() if spec.springs else None


def _gravity(written: bool | float) -> complex:
    if written is False:
        return 0j
    return cmath.rect(GRAVITY, DOWN if written is True else written)


def _check_load(table: schema.Load, spec: Spec, source: Source) -> None:
    slides = spec.output_slides and not isinstance(spec.task, MotionTask | PathTask)
    has_nothing_to_load = isinstance(spec.task, LinkageTask) and loaded_link(spec.task) is None
    if has_nothing_to_load and (table.torque or table.force):
        remedy = "name task.output or task.tracer"
        raise source.error("load", "the linkage has no output to load", remedy)
    if table.torque is not None and slides:
        raise source.error("load.torque", "the output slides", "give a force instead")
    if table.force is not None and not (slides or _has_tracer(spec)):
        cause = "there is no tracer or slider for it to act on"
        raise source.error("load.force", cause, "give a torque instead")
    if isinstance(table.force, float) and not slides:
        cause = "a force at the tracer needs a direction"
        raise source.error("load.force", cause, "give it as [x, y]")
    if table.resisting and isinstance(table.force, list):
        keys = "load.resisting and load.force"
        raise source.error(keys, "a force [x, y] has its direction", "remove resisting")
