"""A function generator's `[task]`, as a formula or as pairs, to a FunctionTask."""

from dataclasses import replace

from pipeline.spec import formula, schema
from pipeline.spec.formula_range import check_range
from pipeline.spec.model import FunctionTask, PrecisionPoints, Range
from pipeline.spec.positions import Ends, Series, from_first, series
from pipeline.spec.source import Source
from pipeline.spec.tables import read_table
from pipeline.spec.tables.columns import input_column, output_column

DEFAULT_PRECISION_POINTS = 3
NO_MOVE = 1e-9


def function_task(table: schema.Function, ends: Ends, source: Source) -> FunctionTask:
    _check_each_end_is_set_once(table, source)
    if table.function is None:
        task = _from_pairs(table, ends, source)
    else:
        task = _from_formula(table, ends, source)
    if table.coupler_moves is None:
        return task
    count = _position_count(task)
    if count not in (2, 3):
        cause = "they can be chosen for two or three positions only"
        raise source.error("task.coupler_moves", cause, "remove them")
    moves = series("coupler_moves", table.coupler_moves, False, count, source)
    return replace(task, coupler_moves=moves)


def _check_each_end_is_set_once(table: schema.Function, source: Source) -> None:
    for end in ("input", "output"):
        ways = ("pairs", end, f"{end}_moves", f"{end}_swing")
        keys = [f"task.{key}" for key in ways if getattr(table, key) is not None]
        if not keys:
            cause = f"the {end}'s values are missing"
            raise source.error(f"task.{end}", cause, f"give {end} or {end}_moves")
        if len(keys) > 1:
            cause = f"each of them sets the {end}'s values"
            raise source.error(" and ".join(keys), cause, "keep one")


def _position_count(task: FunctionTask) -> int:
    """How many positions are met exactly: none, for the best fit."""
    if task.function is None:
        return len(task.input or task.input_moves or ())
    if isinstance(task.precision_points, tuple):
        return len(task.precision_points)
    return 0 if task.precision_points == "best" else task.precision_points


def _listed(table: schema.Function, count: int, ends: Ends, source: Source) -> FunctionTask:
    return FunctionTask(
        input=series("input", table.input, ends.input_slides, count, source),
        output=series("output", table.output, ends.output_slides, count, source),
        input_moves=series("input_moves", table.input_moves, ends.input_slides, count, source),
        output_moves=series("output_moves", table.output_moves, ends.output_slides, count, source),
    )


def _from_pairs(table: schema.Function, ends: Ends, source: Source) -> FunctionTask:
    for key in ("x", "input_swing", "output_swing", "precision_points"):
        if getattr(table, key) not in (None, "best"):
            cause = "it belongs to a formula, and there is none"
            raise source.error(f"task.{key}", cause, "add function, or remove it")
    if table.pairs is None:
        return _listed(table, len(table.input or table.input_moves or ()), ends, source)
    if isinstance(table.pairs, str):
        return _from_table(table.pairs, ends, source)
    inputs, outputs = zip(*table.pairs, strict=True)
    return FunctionTask(
        input=series("pairs", inputs, ends.input_slides, len(inputs), source),
        output=series("pairs", outputs, ends.output_slides, len(outputs), source),
    )


def _from_table(name: str, ends: Ends, source: Source) -> FunctionTask:
    """Each end's column holds absolute values, unless its heading says that they are moves."""
    columns = [input_column(ends.input_slides), output_column(ends.output_slides)]
    table = read_table("task.pairs", name, columns, source)
    task = FunctionTask()
    if "input" in table.moves:
        task = replace(task, input_moves=from_first(table.values["input"]))
    else:
        task = replace(task, input=table.values["input"])
    if "output" in table.moves:
        return replace(task, output_moves=from_first(table.values["output"]))
    return replace(task, output=table.values["output"])


def _from_formula(table: schema.Function, ends: Ends, source: Source) -> FunctionTask:
    if table.pairs is not None:
        cause = "each of them says what the output does"
        raise source.error("task.function and task.pairs", cause, "keep one")
    if table.x is None or abs(table.x[0] - table.x[1]) < NO_MOVE:
        remedy = "give its two ends, as in x = [1, 4]"
        raise source.error("task.x", "a formula needs a range of x", remedy)
    start, end = table.x
    with source.blaming("task.function"):
        function = formula.parse(table.function or "")
        check_range(function, start, end)

    task = _listed(table, 2, ends, source)
    for key in ("input", "output", "input_moves", "output_moves"):
        values: Series | None = getattr(task, key)
        if values and abs(values[0] - values[1]) < NO_MOVE:
            cause = "its two ends are equal, so it does not move"
            raise source.error(f"task.{key}", cause, "give two different values")
    return replace(
        task,
        function=function,
        x=(start, end),
        precision_points=_precision_points(table, (start, end), source),
        input_swing=_swing("input_swing", table, ends.input_slides, source),
        output_swing=_swing("output_swing", table, ends.output_slides, source),
    )


def _precision_points(table: schema.Function, x: Range, source: Source) -> PrecisionPoints:
    points = table.precision_points or DEFAULT_PRECISION_POINTS
    if not isinstance(points, list):
        return points
    for point in points:
        if not min(x) <= point <= max(x):
            cause = f"{point:g} lies outside x"
            raise source.error("task.precision_points", cause, "keep them within it")
    return tuple(points)


def _swing(key: str, table: schema.Function, slides: bool, source: Source) -> Range | None:
    bounds = series(key, getattr(table, key), slides, 2, source)
    if bounds is None:
        return None
    if bounds[0] * bounds[1] <= 0:
        cause = "the range includes a swing of zero"
        raise source.error(f"task.{key}", cause, "give two values of one sign")
    return min(bounds), max(bounds)
