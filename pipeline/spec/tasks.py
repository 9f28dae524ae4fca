"""The `[task]` table to a Task in mm and radians, checked for keys that contradict each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import pi, radians
from pathlib import Path

from pipeline.errors import SpecError
from pipeline.spec import formula, model, schema
from pipeline.spec.formula_range import check_range
from pipeline.spec.linkage import linkage_task
from pipeline.spec.model import LinkageType, Spec, Units
from pipeline.spec.table import read_table
from pipeline.spec.text import read_text
from pipeline.spec.validation import validate

DEGREE = pi / 180


@dataclass(frozen=True)
class _Context:
    source: str
    units: Units
    folder: Path
    input_unit: float
    output_unit: float

    def error(self, key: str, cause: str, remedy: str) -> SpecError:
        return SpecError(self.source, " and ".join(f"task.{k}" for k in key.split()), cause, remedy)

    def points(self, rows: Sequence[Sequence[float]]) -> tuple[complex, ...]:
        return tuple(complex(row[0], row[1]) * self.units.mm for row in rows)

    def series(
        self, key: str, values: list[float] | None, unit: float, count: int
    ) -> tuple[float, ...] | None:
        if values is None:
            return None
        if len(values) != count:
            raise self.error(
                key, f"it has {len(values)} values where the task needs {count}", f"give {count}"
            )
        if key.endswith("_moves") and values[0] != 0:
            cause = f"moves count from position 1, but the first is {values[0]:g}"
            raise self.error(key, cause, "start the list with 0")
        return tuple(value * unit for value in values)

    def rows(self, task: schema.Table, key: str, columns: tuple[str, ...]) -> list[list[float]]:
        given: list[list[float]] | str = getattr(task, key)
        if not isinstance(given, str):
            return given
        source = f"{self.source}: task.{key}: {given!r:.100}"
        text = read_text(self.folder / given.replace("\\", "/"), source)
        table = task.model_dump() | {key: read_table(text, source, columns, self.units)}
        return list(getattr(validate(type(task), table, self.source, "task"), key))


def task_spec(task: schema.Table, source: str, units: Units, folder: Path) -> Spec:
    if isinstance(task, schema.Linkage):
        given = linkage_task(task, source, units)
        slides = given.input in given.sliders, given.output in given.sliders
        return Spec(given, source, units=units, input_slides=slides[0], output_slides=slides[1])
    assert isinstance(task, schema.Synthesised)
    mechanism, input_slides, output_slides = _ends(task, source)
    context = _Context(
        source, units, folder, *(units.mm if s else DEGREE for s in (input_slides, output_slides))
    )
    return Spec(
        _task(task, context, mechanism),
        source,
        units=units,
        mechanism=mechanism,
        input_slides=input_slides,
        output_slides=output_slides,
    )


def _ends(task: schema.Synthesised, source: str) -> tuple[LinkageType, bool, bool]:
    """The type of linkage, and whether its input and its output slide."""
    input_slides = task.input_joint == "slider"
    stated, output_slides = "task.input_joint", None
    if isinstance(task, schema.Cranked):
        if (task.swing is None) == (task.stroke is None):
            cause = "the task needs exactly one of them"
            raise SpecError(
                source,
                "task.swing and task.stroke",
                cause,
                "give swing to turn, or stroke to slide",
            )
        stated, output_slides = (
            ("task.swing", False) if task.stroke is None else ("task.stroke", True)
        )
    elif isinstance(task, schema.Function) and task.output_joint:
        stated, output_slides = "task.output_joint", task.output_joint == "slider"
    if input_slides and isinstance(task, schema.Cranked | schema.Derivatives):
        raise SpecError(
            source, "task.input_joint", "this kind of task is driven by a crank", "remove the key"
        )

    sliders = input_slides + bool(output_slides)
    six = isinstance(task, schema.Dwell | schema.ConstantSpeed) or sliders == 2
    mechanism = LinkageType(
        task.mechanism or ("six-bar" if six else "slider-crank" if sliders else "four-bar")
    )
    if output_slides is None:
        output_slides = mechanism is LinkageType.SLIDER_CRANK and not input_slides
    needed = {LinkageType.FOUR_BAR: 0, LinkageType.SLIDER_CRANK: 1}.get(mechanism)
    if needed is not None and needed != input_slides + output_slides:
        cause = (
            f"a {mechanism} has {('no', 'one')[needed]} sliding end, and this task has {sliders}"
        )
        raise SpecError(
            source, f"task.mechanism and {stated}", cause, "change one of them, or remove mechanism"
        )
    if isinstance(task, schema.Derivatives) and task.mechanism not in (None, "four-bar", "auto"):
        raise SpecError(
            source, "task.mechanism", "Bloch's method gives a four-bar", "remove the key"
        )
    return mechanism, input_slides, output_slides


def _task(task: schema.Synthesised, context: _Context, mechanism: LinkageType) -> model.Task:
    if isinstance(task, schema.Function):
        return _function(task, context)
    if isinstance(task, schema.Derivatives):
        (w2, w3, w4), (a2, a3, a4) = task.velocities, task.accelerations
        return model.DerivativesTask((w2, w3, w4), (a2, a3, a4))
    if isinstance(task, schema.Motion | schema.Path):
        return _guidance(task, context, mechanism)
    assert isinstance(task, schema.Cranked)
    travel = (task.swing or task.stroke or 0.0) * context.output_unit
    if isinstance(task, schema.Dwell):
        if task.tolerance * context.output_unit >= travel:
            raise context.error(
                "tolerance", "the band is as wide as the whole travel", "give a narrower one"
            )
        return model.DwellTask(travel, radians(task.dwell), task.tolerance * context.output_unit)
    if isinstance(task, schema.ConstantSpeed):
        return model.ConstantSpeedTask(travel, radians(task.span), task.tolerance / 100)
    assert isinstance(task, schema.QuickReturn)
    return model.QuickReturnTask(travel, task.time_ratio)


def _guidance(
    task: schema.Motion | schema.Path, context: _Context, mechanism: LinkageType
) -> model.Task:
    is_path = isinstance(task, schema.Path)
    rows = (
        context.rows(task, "points", ("x", "y"))
        if is_path
        else context.rows(task, "poses", ("x", "y", "angle"))
    )
    points = context.points(rows)
    moves = context.series("input_moves", task.input_moves, context.input_unit, len(rows))
    pivots = context.points(task.pivots) if task.pivots else None
    wanted = 1 if mechanism is LinkageType.SLIDER_CRANK or task.input_joint == "slider" else 2
    if pivots and mechanism is LinkageType.AUTO:
        wanted = min(wanted, len(pivots))
    if pivots and len(set(pivots)) != wanted:
        cause = (
            f"a {mechanism} has {wanted} distinct fixed pivots, and {len(set(pivots))} are given"
        )
        raise context.error("pivots", cause, f"give {wanted}, the input's first")
    if isinstance(task, schema.Path):
        repeats = len(points) > 3 and points[0] == points[-1] and task.input_joint == "pivot"
        return model.PathTask(points, moves, pivots, task.closed or (repeats and moves is None))
    return model.MotionTask(
        points,
        tuple(radians(row[2]) for row in rows),
        moves,
        context.series("output_moves", task.output_moves, context.output_unit, len(rows)),
        pivots,
        context.points(task.moving_pivots) if task.moving_pivots else None,
    )


def _function(task: schema.Function, context: _Context) -> model.FunctionTask:
    for end in ("input", "output"):
        keys = [
            key for key in (end, f"{end}_moves", f"{end}_swing") if getattr(task, key) is not None
        ]
        if not keys:
            raise context.error(
                end, f"the {end}'s values are missing", f"give {end} or {end}_moves"
            )
        if len(keys) > 1:
            raise context.error(" ".join(keys), f"each of them sets the {end}'s values", "keep one")
    if task.function is None:
        for key in ("x", "input_swing", "output_swing", "precision_points"):
            if getattr(task, key) not in (None, "best"):
                raise context.error(
                    key, "it belongs to a formula, and there is none", "add function, or remove it"
                )
    count = 2 if task.function is not None else len(task.input or task.input_moves or ())

    def values(key: str, unit: float) -> tuple[float, ...] | None:
        found = context.series(key, getattr(task, key), unit, count)
        if found and task.function is not None and abs(found[0] - found[1]) < 1e-9:
            raise context.error(
                key, "its two ends are equal, so it does not move", "give two different values"
            )
        return found

    def swing(key: str, unit: float) -> model.Range | None:
        if (ends := getattr(task, key)) is None:
            return None
        if ends[0] * ends[1] <= 0:
            raise context.error(
                key, "the range includes a swing of zero", "give two values of one sign"
            )
        return min(ends) * unit, max(ends) * unit

    function, x, points = _formula(task, context) if task.function is not None else (None, None, 3)
    positions = count if function is None else len(points) if isinstance(points, tuple) else points
    if task.coupler_moves and positions not in (2, 3):
        raise context.error(
            "coupler_moves", "they can be chosen for two or three positions only", "remove them"
        )
    return model.FunctionTask(
        function,
        x,
        points,
        values("input", context.input_unit),
        values("output", context.output_unit),
        values("input_moves", context.input_unit),
        values("output_moves", context.output_unit),
        context.series(
            "coupler_moves",
            task.coupler_moves,
            DEGREE,
            positions if isinstance(positions, int) else 0,
        ),
        swing("input_swing", context.input_unit),
        swing("output_swing", context.output_unit),
    )


def _formula(
    task: schema.Function, context: _Context
) -> tuple[formula.Formula, model.Range, model.PrecisionPoints]:
    if task.x is None or abs(task.x[0] - task.x[1]) < 1e-9:
        raise context.error(
            "x", "a formula needs a range of x", "give its two ends, as in x = [1, 4]"
        )
    try:
        function = formula.parse(task.function or "")
        check_range(function, *task.x)
    except formula.FormulaError as error:
        raise context.error("function", *error.args) from None
    points = task.precision_points or 3
    if isinstance(points, list):
        if outside := [x for x in points if not min(task.x) <= x <= max(task.x)]:
            raise context.error(
                "precision_points", f"{outside[0]:g} lies outside x", "keep them within it"
            )
        return function, (task.x[0], task.x[1]), tuple(points)
    return function, (task.x[0], task.x[1]), points
