"""A motion's or a path's `[task]` to its Task: the rows, their timing and the stated pivots."""

from collections.abc import Sequence
from itertools import pairwise

from pipeline.spec import drawings, schema
from pipeline.spec.model import LinkageType, MotionTask, PathTask
from pipeline.spec.positions import Ends, Series, from_first, series
from pipeline.spec.source import Source
from pipeline.spec.tables import read_table
from pipeline.spec.tables.columns import ANGLE, TIME, Column, X, Y, input_column, output_column

Columns = dict[str, Series]


def motion_task(table: schema.Motion, ends: Ends, source: Source) -> MotionTask:
    if isinstance(table.poses, str):
        wanted = [X, Y, ANGLE, output_column(ends.output_slides).if_present()]
        columns = _read("task.poses", table.poses, wanted, table, ends, source)
    else:
        columns = _columns(table.poses, (X, Y, ANGLE))
    points = _points(columns)
    output_moves = series(
        "output_moves", table.output_moves, ends.output_slides, len(points), source
    )
    if "output" in columns:
        if output_moves is not None:
            cause = "the table's output column gives them too"
            raise source.error("task.output_moves", cause, "keep one")
        output_moves = from_first(columns["output"])
    return MotionTask(
        points=points,
        angles=columns["angle"],
        input_moves=_timing(table, table.poses, columns, ends, source),
        output_moves=output_moves,
        pivots=_pivots(table, ends, source),
        moving_pivots=_places(table.moving_pivots) if table.moving_pivots else None,
    )


def path_task(table: schema.Path, ends: Ends, source: Source) -> PathTask:
    closed = bool(table.closed)
    if not isinstance(table.points, str):
        columns = _columns(table.points, (X, Y))
    elif drawings.is_drawing(table.points):
        is_timed = table.input_moves is not None
        curve = drawings.read_path("task.points", table.points, source, fill_in=not is_timed)
        may_close = table.closed is not False and not ends.input_slides
        closed = closed or (curve.closed and may_close)
        drawn = curve.points[:-1] if curve.closed and closed else curve.points
        columns = _columns([(point.real, point.imag) for point in drawn], (X, Y))
    else:
        columns = _read("task.points", table.points, [X, Y], table, ends, source)
    points = _points(columns)
    moves = _timing(table, table.points, columns, ends, source)
    returns = len(points) > 3 and points[0] == points[-1] and not ends.input_slides
    return PathTask(points, moves, _pivots(table, ends, source), closed or (returns and not moves))


def _columns(rows: Sequence[Sequence[float]], columns: Sequence[Column]) -> Columns:
    return {column.name: tuple(row[k] for row in rows) for k, column in enumerate(columns)}


def _points(columns: Columns) -> tuple[complex, ...]:
    return tuple(complex(x, y) for x, y in zip(columns["x"], columns["y"], strict=True))


def _places(rows: list[list[float]]) -> tuple[complex, ...]:
    return tuple(complex(*row) for row in rows)


def _read(
    key: str, name: str, wanted: list[Column], table: schema.Guidance, ends: Ends, source: Source
) -> Columns:
    """The `wanted` columns of a file, and those that can time its rows."""
    timing = [input_column(ends.input_slides).if_present()]
    if table.span is not None:
        timing.append(TIME.if_present())
    return read_table(key, name, [*wanted, *timing], source).values


def _timing(
    table: schema.Guidance, rows: object, columns: Columns, ends: Ends, source: Source
) -> Series | None:
    """The input's displacement at each row: from the rows' own table, or from one other key."""
    names_the_same_file = isinstance(rows, str) and table.input_moves == rows
    stated = {
        "task.input_moves": table.input_moves is not None and not names_the_same_file,
        "task.span": table.span is not None,
        "the table's input column": "input" in columns,
    }
    ways = [way for way, is_stated in stated.items() if is_stated]
    if len(ways) > 1:
        raise source.error(ways[0], f"{ways[1]} times the rows too", "keep one")
    count = len(columns["x"])
    if "input" in columns:
        return from_first(columns["input"])
    if table.span is not None:
        span = source.travel("task.span", table.span, ends.input_slides)
        return _share_out(span, columns.get("time"), source)
    if names_the_same_file:
        remedy = "head one input; or give span, to time the rows by a column of times"
        raise source.error("task.input_moves", "the table has no column for the input", remedy)
    if not isinstance(table.input_moves, str):
        return series("input_moves", table.input_moves, ends.input_slides, count, source)
    wanted = [input_column(ends.input_slides)]
    values = read_table("task.input_moves", table.input_moves, wanted, source).values["input"]
    if len(values) != count:
        cause = f"it has {len(values)} values where the task needs {count}"
        raise source.error("task.input_moves", cause, f"give {count}")
    return from_first(values)


def _share_out(span: float, times: Series | None, source: Source) -> Series:
    """The moves of an input that covers `span` at a steady speed."""
    if times is None:
        remedy = "give the rows in a table with a column headed time, or give input_moves instead"
        raise source.error("task.span", "there are no times to share it out by", remedy)
    if span == 0:
        raise source.error("task.span", "it is zero", "give the input's whole travel")
    for earlier, later in pairwise(times):
        if later <= earlier:
            cause = f"the table's times do not rise: {later:g} s follows {earlier:g} s"
            raise source.error("task.span", cause, "put the rows in order")
    duration = times[-1] - times[0]
    return tuple(span * elapsed / duration for elapsed in from_first(times))


def _pivots(table: schema.Guidance, ends: Ends, source: Source) -> tuple[complex, ...] | None:
    if table.pivots is None:
        return None
    pivots = _places(table.pivots)
    has_slider = ends.mechanism is LinkageType.SLIDER_CRANK or ends.input_slides
    wanted = 1 if has_slider else 2
    if ends.mechanism is LinkageType.AUTO:
        wanted = min(wanted, len(pivots))
    given = len(set(pivots))
    if given != wanted:
        cause = f"a {ends.mechanism} has {wanted} distinct fixed pivots, and {given} are given"
        raise source.error("task.pivots", cause, f"give {wanted}, the input's first")
    return pivots
