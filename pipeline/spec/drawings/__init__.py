"""A path or an outline drawn in DXF or SVG, as points in mm with y upwards."""

import math
from dataclasses import replace
from itertools import pairwise

import shapely

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.drawings.curves import Curve, Drawing, choose_curve
from pipeline.spec.model import Polygon, Reading
from pipeline.spec.quantities import UnitSystem
from pipeline.spec.source import NamedFile, Source

SUFFIXES = (".dxf", ".svg", ".dwg")
PATH_STEPS = 48  # a drawn path has a point at least this often along its length
PATH_DEVIATION = 2e-4  # of a curved path's size
OUTLINE_DEVIATION = 0.02  # mm


def is_drawing(name: str) -> bool:
    """By the file's suffix, which a layer's or an element's name may follow."""
    names = (name.lower(), name.lower().rpartition("#")[0])
    return any(each.endswith(SUFFIXES) for each in names)


def read_path(key: str, name: str, source: Source, fill_in: bool) -> Curve:
    """The drawing's curve. With `fill_in`, long straight stretches get points along them."""
    with source.opening(key, name) as file:
        drawing = source.once(_read, file, source.system)
        curve = source.once(choose_curve, drawing, file.part)
        if not curve.is_straight:
            curve = _thinned(curve, PATH_DEVIATION * curve.size)
        _check_count(curve, caps.POINTS)
    if fill_in and len(curve.points) + PATH_STEPS <= caps.POINTS:
        curve = _filled_in(curve)
    source.readings.append(_reading(key, name, drawing, curve))
    return curve


def read_outline(key: str, name: str, source: Source) -> Polygon:
    """The corners of the drawing's closed curve."""
    with source.opening(key, name) as file:
        drawing = source.once(_read, file, source.system)
        curve = source.once(choose_curve, drawing, file.part)
        if not curve.closed:
            start, end = (f"({z.real:g}, {z.imag:g})" for z in (curve.points[0], curve.points[-1]))
            cause = f"the outline is open between {start} and {end} mm"
            raise BadValueError(cause, "join its ends")
        curve = _thinned(curve, OUTLINE_DEVIATION)
        _check_count(curve, caps.POLYGON_CORNERS)
    source.readings.append(_reading(key, name, drawing, curve))
    return curve.points[:-1]


def _read(file: NamedFile, system: UnitSystem) -> Drawing:
    """Each library is loaded only for its own kind of file."""
    suffix = file.path.suffix.lower()
    if suffix == ".dxf":
        from pipeline.spec.drawings.dxf import read_dxf

        return read_dxf(file.path, file.part, system)
    if suffix == ".svg":
        from pipeline.spec.drawings.svg import read_svg

        return read_svg(file.path, file.part)
    remedy = "save it as DXF or SVG, or list the corners as [[x, y], ...]"
    raise BadValueError("this is no DXF or SVG drawing", remedy)


def _check_count(curve: Curve, most: int) -> None:
    if curve.count > most:
        raise BadValueError(f"the curve has more than {most:,} points", "simplify it")


def _thinned(curve: Curve, deviation: float) -> Curve:
    """Only the points that keep the line within `deviation` of what it was."""
    line = shapely.LineString([(point.real, point.imag) for point in curve.points])
    kept = line.simplify(deviation, preserve_topology=False).coords
    return replace(curve, points=tuple(complex(x, y) for x, y in kept))


def _filled_in(curve: Curve) -> Curve:
    sides = list(pairwise(curve.points))
    longest_step = sum(abs(end - start) for start, end in sides) / PATH_STEPS
    points = []
    for start, end in sides:
        steps = max(1, math.ceil(abs(end - start) / longest_step - 1e-9))
        points += [start + (end - start) * step / steps for step in range(steps)]
    return replace(curve, points=(*points, curve.points[-1]))


def _reading(key: str, name: str, drawing: Drawing, curve: Curve) -> Reading:
    units = (drawing.unit, drawing.unit)
    return Reading(key, name, curve.count, ("x", "y"), units, (str(curve), *drawing.remarks))
