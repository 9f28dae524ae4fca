"""A motion's or a path's `[task]` to its Task: the rows, their timing and the stated pivots."""

import math

from pipeline.spec import schema
from pipeline.spec.model import LinkageType, MotionTask, PathTask
from pipeline.spec.positions import Ends, series
from pipeline.spec.source import Source
from pipeline.spec.table import read_table
from pipeline.spec.text import read_text


def _rows(key: str, written, columns, source: Source):
    if not isinstance(written, str):
        return written
    with source.opening(key, written) as file:
        rows = read_table(read_text(file.path), source.name, columns, source.system.shop)
    mm = source.system.shop.mm
    return [[row[0] * mm, row[1] * mm, *map(math.radians, row[2:])] for row in rows]


def motion_task(table: schema.Motion, ends: Ends, source: Source) -> MotionTask:
    rows = _rows("task.poses", table.poses, ("x", "y", "angle"), source)
    return MotionTask(
        tuple(complex(*row[:2]) for row in rows),
        tuple(row[2] for row in rows),
        series("input_moves", table.input_moves, ends.input_slides, len(rows), source),
        series("output_moves", table.output_moves, ends.output_slides, len(rows), source),
        _pivots(table, ends, source),
        _places(table.moving_pivots) if table.moving_pivots else None,
    )


def path_task(table: schema.Path, ends: Ends, source: Source) -> PathTask:
    points = _places(_rows("task.points", table.points, ("x", "y"), source))
    moves = series("input_moves", table.input_moves, ends.input_slides, len(points), source)
    repeats = len(points) > 3 and points[0] == points[-1] and not ends.input_slides
    closed = bool(table.closed) or (repeats and moves is None)
    return PathTask(points, moves, _pivots(table, ends, source), closed)


def _places(rows: list[list[float]]) -> tuple[complex, ...]:
    return tuple(complex(*row) for row in rows)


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
