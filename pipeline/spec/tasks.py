"""The `[task]` table to a Spec that holds nothing else yet: the task, its type and its ends."""

from dataclasses import dataclass

from pipeline.spec import model, schema
from pipeline.spec.function_task import function_task
from pipeline.spec.guidance import motion_task, path_task
from pipeline.spec.linkage import linkage_task, loaded_link, travels
from pipeline.spec.model import LinkageType, Spec
from pipeline.spec.positions import Ends
from pipeline.spec.source import Source

SLIDING_ENDS = {LinkageType.FOUR_BAR: 0, LinkageType.SLIDER_CRANK: 1}


def task_spec(table: schema.Table, source: Source) -> Spec:
    task: model.Task
    if isinstance(table, schema.Linkage):
        task = linkage_task(table, source)
        ends = Ends(
            mechanism=LinkageType(table.mechanism or "four-bar"),
            input_slides=task.input in task.sliders,
            output_slides=travels(task, loaded_link(task)),
        )
    else:
        assert isinstance(table, schema.Synthesised)
        ends = _ends(table, source)
        task = _synthesised(table, ends, source)
    return Spec(
        task,
        source.name,
        units=source.system.shop,
        mechanism=ends.mechanism,
        input_slides=ends.input_slides,
        output_slides=ends.output_slides,
    )


@dataclass(frozen=True)
class _StatedOutput:
    """Whether the output slides, and the key that says so."""

    key: str
    slides: bool


def _stated_output(table: schema.Synthesised, source: Source) -> _StatedOutput | None:
    if isinstance(table, schema.Function) and table.output_joint:
        return _StatedOutput("task.output_joint", table.output_joint == "slider")
    if not isinstance(table, schema.Cranked):
        return None
    if (table.swing is None) == (table.stroke is None):
        raise source.error(
            "task.swing and task.stroke",
            "the task needs exactly one of them",
            "give swing to turn, or stroke to slide",
        )
    if table.stroke is None:
        return _StatedOutput("task.swing", slides=False)
    return _StatedOutput("task.stroke", slides=True)


def _simplest_type(table: schema.Synthesised, sliders: int) -> LinkageType:
    if isinstance(table, schema.Dwell | schema.ConstantSpeed) or sliders == 2:
        return LinkageType.SIX_BAR
    return LinkageType.SLIDER_CRANK if sliders else LinkageType.FOUR_BAR


def _ends(table: schema.Synthesised, source: Source) -> Ends:
    output = _stated_output(table, source)
    input_slides = table.input_joint == "slider"
    if input_slides and isinstance(table, schema.Cranked | schema.Derivatives):
        cause = "this kind of task is driven by a crank"
        raise source.error("task.input_joint", cause, "remove the key")
    if isinstance(table, schema.Derivatives) and table.mechanism not in (None, "four-bar", "auto"):
        raise source.error("task.mechanism", "Bloch's method gives a four-bar", "remove the key")

    stated_sliders = sum([input_slides, output is not None and output.slides])
    mechanism = LinkageType(table.mechanism or _simplest_type(table, stated_sliders))
    if output is None:
        output_slides = mechanism is LinkageType.SLIDER_CRANK and not input_slides
    else:
        output_slides = output.slides
    sliders = sum([input_slides, output_slides])
    if sliders != SLIDING_ENDS.get(mechanism, sliders):
        needed = "one" if SLIDING_ENDS[mechanism] else "no"
        raise source.error(
            f"task.mechanism and {output.key if output else 'task.input_joint'}",
            f"a {mechanism} has {needed} sliding end, and this task has {sliders}",
            "change one of them, or remove mechanism",
        )
    return Ends(mechanism, input_slides, output_slides)


def _synthesised(table: schema.Synthesised, ends: Ends, source: Source) -> model.Task:
    if isinstance(table, schema.Function):
        return function_task(table, ends, source)
    if isinstance(table, schema.Motion):
        return motion_task(table, ends, source)
    if isinstance(table, schema.Path):
        return path_task(table, ends, source)
    if isinstance(table, schema.Derivatives):
        w2, w3, w4 = table.velocities
        a2, a3, a4 = table.accelerations
        return model.DerivativesTask((w2, w3, w4), (a2, a3, a4))
    assert isinstance(table, schema.Cranked)
    return _cranked(table, ends, source)


def _cranked(table: schema.Cranked, ends: Ends, source: Source) -> model.Task:
    travel = table.swing or table.stroke or 0.0
    if isinstance(table, schema.Dwell):
        band = source.travel("task.tolerance", table.tolerance, ends.output_slides, gt=0)
        if band >= travel:
            cause = "the band is as wide as the whole travel"
            raise source.error("task.tolerance", cause, "give a narrower one")
        return model.DwellTask(travel, table.dwell, band)
    if isinstance(table, schema.ConstantSpeed):
        return model.ConstantSpeedTask(travel, table.span, table.tolerance)
    assert isinstance(table, schema.QuickReturn)
    return model.QuickReturnTask(
        travel, table.time_ratio or 1.0, time_ratio_stated=table.time_ratio is not None
    )
