"""The one view of a flat part, dimensioned from its datum."""

import cmath
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import pi, tau

from pipeline.export.drawing.canvas import Canvas, bounds_of, box_corners
from pipeline.export.drawing.columns import SAME_PLACE
from pipeline.export.drawing.dimensioning import PITCH, Dimensioner
from pipeline.export.drawing.figures import PLAIN, REFERENCE, Legend
from pipeline.export.drawing.hole_table import OutlinePoint, is_rectangle, is_skew, slot_ends
from pipeline.export.drawing.shapes import Arc
from pipeline.export.drawing.sheet import Area
from pipeline.machine.contours import Edge, circle
from pipeline.machine.shapes import Hole, Plate, Slot
from pipeline.machine.sizes import LASER

FIRST_ROW = 9.0  # mm of paper from the part to its nearest dimension
OVERALL_ROW = 14.0
MOST_CROSS_CHECKS = 4  # with more bores, only distances from the datum are given
MOST_RADII = 3
X = 1 + 0j
Y = 1j


@dataclass(frozen=True)
class Station:
    """A point that is dimensioned from the datum along one axis."""

    place: complex
    legend: Legend


def stations(plate: Plate, axis: complex, with_edges: bool = True) -> list[Station]:
    """Along X or Y, nearest first. `with_edges`, a rectangle's own edge is among them."""
    found = []
    if with_edges and is_rectangle(plate):
        found.append(_edge_station(plate, axis))
    for slot in plate.slots:
        if abs(slot.direction.imag) < 1e-9:
            legend = Legend(tolerance=slot.tolerance, fine=True) if axis == Y else PLAIN
            found.append(Station(slot_ends(slot)[0], legend))
    for hole in [] if is_skew(plate) else _bores(plate):
        along_x, along_y = hole.tolerance or (0.0, 0.0)
        tolerance = along_x if axis == X else along_y
        if tolerance:
            found.append(Station(hole.centre, Legend(tolerance=tolerance, fine=True)))
    by_reach = {round((station.place / axis).real, 3): station for station in found}
    return [by_reach[reach] for reach in sorted(by_reach, key=abs) if reach]


def _edge_station(plate: Plate, axis: complex) -> Station:
    """A block's side lies as closely to its bore as its width is held."""
    place = _extreme(plate, -axis, -Y if axis == X else -X)
    if plate.fit and axis == Y:
        return Station(place, Legend(tolerance=plate.fit.upper))
    return Station(place, PLAIN)


def _bores(plate: Plate) -> list[Hole]:
    """The holes that the motion depends on."""
    return [hole for hole in plate.holes if hole.tolerance and hole.use != "stop"]


def view_extent(plate: Plate, shown: Sequence[complex]) -> Area:
    """Around the points `shown` and the datum, and the corners that skew dimensions go round."""
    corners = [0j, *shown]
    if is_skew(plate):
        local = Area(*bounds_of([0j, *(hole.centre / plate.axis for hole in _bores(plate))]))
        corners += [plate.axis * corner for corner in box_corners(local.low, local.high)]
    return Area(*bounds_of(corners))


def margins(plate: Plate) -> tuple[complex, complex]:
    """The paper that the dimensions need at the left and bottom, and at the right and top."""
    rows = complex(len(stations(plate, Y)), len(stations(plate, X)))
    low = (FIRST_ROW + 5) * (1 + 1j) + PITCH * rows
    high = (OVERALL_ROW + 10) * (1 + 1j)
    if not is_skew(plate):
        return low, high
    all_round = PITCH * (len(_bores(plate)) - 1) * (1 + 1j)
    return low + all_round, high + all_round


def rooms(plate: Plate, free: Area, table: Area) -> list[Area]:
    """Where the view could go, with its dimensions around it."""
    return [room.inset(*margins(plate)) for room in free.around(table)]


def draw_openings(canvas: Canvas, plate: Plate) -> None:
    for hole in plate.holes:
        centre = canvas.paper(hole.centre)
        radius = hole.diameter / 2 * canvas.scale
        if hole.thread:
            canvas.contour("OUTLINE", circle(hole.centre, (hole.pilot or 0.8 * hole.diameter) / 2))
            canvas.add(Arc(centre, radius, "THIN", 0.55 * pi, 0.75 * tau))
        elif hole.diameter:
            canvas.contour("OUTLINE", hole.contour())
        canvas.cross(centre, radius + 1.5)
    for slot in plate.slots:
        canvas.contour("OUTLINE", slot.contour())
        canvas.line("CENTRE", *map(canvas.paper, slot_ends(slot)))


def dimension_openings(dims: Dimensioner, plate: Plate, low: complex, with_edges: bool) -> None:
    """The rows of dimensions start from `low`, the view's lower left corner in the model."""
    for axis, outward in ((X, -Y), (Y, -X)):
        for row, station in enumerate(stations(plate, axis, with_edges)):
            through = dims.canvas.paper(low) + outward * (FIRST_ROW + PITCH * row)
            dims.linear(0j, station.place, axis, through, station.legend)
    if is_skew(plate):
        _skew_places(dims, plate)
    _centre_distances(dims, plate)
    for slot in plate.slots:
        _slot_sizes(dims, slot)
    _hole_sizes(dims, plate.holes)


def dimension_outline(dims: Dimensioner, plate: Plate) -> None:
    """Its overall sizes, and its radii."""
    contour = plate.outline.contour
    if len(contour) == 1:
        dims.diameter(contour[0].centre, 2 * contour[0].radius)
        return
    high = dims.canvas.paper(plate.outline.bounds[1])
    for axis, outward in ((X, Y), (Y, X)):
        legend = PLAIN if is_rectangle(plate) else REFERENCE
        if plate.fit and axis == Y:
            legend = Legend(fit=plate.fit)
        first = _extreme(plate, -axis, outward)
        last = _extreme(plate, axis, outward)
        dims.linear(first, last, axis, high + outward * OVERALL_ROW, legend)
    by_radius = defaultdict(list)
    for edge in contour:
        if edge.turn:
            by_radius[round(edge.radius, 3)].append(edge)
    for arcs in list(by_radius.values())[:MOST_RADII]:
        arc = max(arcs, key=lambda edge: edge.turn + 1e-4 * (edge.middle.real + edge.middle.imag))
        facing = cmath.phase(arc.middle - arc.centre)
        dims.radius(arc.centre, arc.radius, Legend(_times(len(arcs))), facing, arc.turn)


def label_points(canvas: Canvas, plate: Plate, outline: Sequence[OutlinePoint] = ()) -> None:
    """Name all that the table lists, and the datum if no hole is there."""
    for hole in plate.holes:
        away = hole.diameter / 2 * canvas.scale + 0.5
        canvas.label(hole.label, canvas.paper(hole.centre), away)
    for point in outline:
        canvas.cross(canvas.paper(point.place), 1.2)
        canvas.label(point.label, canvas.paper(point.place))
    if _datum_hole(plate) is None:
        canvas.cross(canvas.origin, 3)
        canvas.label("datum", canvas.origin)


def _datum_hole(plate: Plate) -> Hole | None:
    return next((hole for hole in plate.holes if abs(hole.centre) < SAME_PLACE), None)


def datum_note(plate: Plate) -> str:
    hole = _datum_hole(plate)
    datum = f"the centre of hole {hole.label}" if hole else "the cross marked datum"
    return f"The datum is {datum}; X runs to the right and Y up."


def _times(count: int) -> str:
    return f"{count}× " if count > 1 else ""


def _extreme(plate: Plate, way: complex, towards: complex) -> complex:
    """The outline's furthest point in one direction; of several, the furthest `towards` another."""
    points = [point for edge in plate.outline.contour for point in _outermost(edge, way)]
    return max(points, key=lambda z: (round((z / way).real, 6), (z / towards).real))


def _outermost(edge: Edge, way: complex) -> list[complex]:
    crown = edge.centre + way * edge.radius
    return [edge.start, crown] if edge.turn and edge.share(crown) <= 1 else [edge.start]


def _skew_places(dims: Dimensioner, plate: Plate) -> None:
    """Each bore's place along and across the plate's axis, on which its tolerances were checked."""
    canvas = dims.canvas
    axis = plate.axis
    bores = sorted(_bores(plate), key=lambda hole: abs((hole.centre / axis).real))
    reaches = [0.0, *((hole.centre / axis).real for hole in bores)]
    canvas.line("CENTRE", canvas.paper(min(reaches) * axis), canvas.paper(max(reaches) * axis))
    lowest = min([0.0, *((hole.centre / axis).imag for hole in bores)])
    for row, hole in enumerate(bores):
        along, across = hole.tolerance or (0.0, 0.0)
        local = hole.centre / axis
        if along and abs(local.real) > SAME_PLACE:
            through = canvas.paper(1j * axis * lowest) - 1j * axis * (FIRST_ROW + PITCH * row)
            dims.linear(0j, hole.centre, axis, through, Legend(tolerance=along, fine=True))
        if across and abs(local.imag) > SAME_PLACE:
            through = canvas.paper(hole.centre) + axis * OVERALL_ROW
            legend = Legend(tolerance=across, fine=True)
            dims.linear(axis * local.real, hole.centre, 1j * axis, through, legend)


def _centre_distances(dims: Dimensioner, plate: Plate) -> None:
    """Those that the coordinates leave unsaid, for reference, with the tolerance that follows."""
    bores = _bores(plate)
    middle = sum(hole.centre for hole in bores) / max(len(bores), 1)
    rim = min(plate.outline.pieces[0].radius * dims.canvas.scale, OVERALL_ROW)
    for k, (first, second) in enumerate(combinations(bores, 2)):
        reach = (second.centre - first.centre) / plate.axis
        from_datum = abs(first.centre) < SAME_PLACE
        on_an_axis = min(abs(reach.real), abs(reach.imag)) < SAME_PLACE
        if abs(reach) < SAME_PLACE or (from_datum and on_an_axis):
            continue
        if len(bores) > MOST_CROSS_CHECKS and not from_datum:
            continue
        slack = complex(*first.tolerance or ()) + complex(*second.tolerance or ())
        tolerance = (abs(reach.real) * slack.real + abs(reach.imag) * slack.imag) / abs(reach)
        side = 1 if ((middle - first.centre) / (reach * plate.axis)).imag <= 1e-9 else -1
        offset = side * (rim + 6 + 2.5 * (k % 2))
        legend = Legend(tolerance=tolerance, fine=True, reference=True)
        dims.aligned(first.centre, second.centre, offset, legend)


def _slot_sizes(dims: Dimensioner, slot: Slot) -> None:
    back, forth = slot_ends(slot)
    dims.aligned(back, forth, slot.width / 2 * dims.canvas.scale + 6, Legend(tolerance=LASER))
    quarter = (3 * back + forth) / 4
    side = 0.5j * slot.direction * slot.width
    dims.aligned(quarter - side, quarter + side, 0, Legend(fit=slot.fit))


def _hole_sizes(dims: Dimensioner, holes: Sequence[Hole]) -> None:
    """One leader for each kind of hole. The table has their limits."""
    kinds = defaultdict(list)
    for hole in holes:
        if hole.diameter:
            kinds[round(hole.diameter, 6), hole.fit, hole.thread, hole.flat].append(hole)
    for alike in kinds.values():
        hole = alike[-1]
        legend = dims.canvas.figures.hole_legend(hole, _times(len(alike)))
        if hole.flat is None:
            dims.diameter(hole.centre, hole.diameter, legend)
        else:
            dims.diameter(hole.centre, hole.diameter, legend, facing=pi, spread=pi)
