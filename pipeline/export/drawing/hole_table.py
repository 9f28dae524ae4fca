"""The table on a flat part's sheet: each hole, each slot, and the points that fix its outline."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from math import degrees

from pipeline import stock
from pipeline.export.drawing.columns import SAME_PLACE
from pipeline.export.drawing.figures import Figures, Legend
from pipeline.machine.contours import Edge
from pipeline.machine.shapes import Hole, Plate, Slot

WIDTHS = (13.0, 20.0, 20.0, 22.0, 75.0)
HEADINGS = ("Hole", "X", "Y", "Position", "Size and finish")
MOST_OUTLINE_POINTS = 24  # an outline with more is checked against its cut file

USES = {
    "bushing": "for a pressed bushing",
    "sleeve": "for a pressed sleeve",
    "bearing": "for a pressed bearing",
    "point": "the tracing point",
    "bolt": "to bolt to",
    "foot": "for a foot's screw",
    "mounting": "for mounting",
    "stop": "for a stop's pin",
}

Row = tuple[str, str, str, str, str]


@dataclass(frozen=True)
class OutlinePoint:
    """The centre of one of the outline's arcs; or, with no `radius`, a sharp corner."""

    label: str
    place: complex
    radius: float


def outline_points(plate: Plate) -> list[OutlinePoint]:
    """What a checker needs beyond the holes. A rectangle has its overall sizes instead."""
    contour = plate.outline.contour
    if is_rectangle(plate):
        return []
    found: list[tuple[complex, float]] = []
    for edge, following in zip(contour, (*contour[1:], contour[0]), strict=True):
        known = [*(hole.centre for hole in plate.holes), *(place for place, _ in found)]
        if edge.turn and all(abs(edge.centre - place) > SAME_PLACE for place in known):
            found.append((edge.centre, edge.radius))
        if _is_corner(edge, following):
            found.append((edge.end, 0.0))
    taken = {hole.label for hole in plate.holes}
    labels = (f"E{number}" for number in count(1) if f"E{number}" not in taken)
    return [OutlinePoint(next(labels), place, radius) for place, radius in found]


def is_rectangle(plate: Plate) -> bool:
    """Square to its own axes, with sharp or rounded corners."""
    sides = [edge.end - edge.start for edge in plate.outline.contour if not edge.turn]
    square = all(min(abs(side.real), abs(side.imag)) < SAME_PLACE for side in sides)
    return len(sides) == 4 and square


def is_skew(plate: Plate) -> bool:
    """Its holes' tolerances run along an axis that is not its own X."""
    return abs(plate.axis.imag) > 1e-9


def _is_corner(edge: Edge, following: Edge) -> bool:
    bend = cmath.phase(_heading(following, following.start) / _heading(edge, edge.end))
    return abs(bend) > 1e-3


def _heading(edge: Edge, point: complex) -> complex:
    return 1j * (point - edge.centre) if edge.turn else edge.end - edge.start


def slot_ends(slot: Slot) -> tuple[complex, complex]:
    """The two ends of its centre line."""
    middle = sum(slot.outline.core) / len(slot.outline.core)
    half = slot.direction * slot.length / 2
    return middle - half, middle + half


def opening_rows(plate: Plate, figures: Figures, cut: bool = True) -> Iterator[Row]:
    """The heading, the holes and the slots. What is not `cut` by laser is drilled or milled."""
    yield HEADINGS
    for hole in plate.holes:
        fine = hole.tolerance is not None
        x = figures.number(hole.centre.real, fine)
        y = figures.number(hole.centre.imag, fine)
        yield hole.label, x, y, _position(hole, plate, figures), _size(hole, figures, cut)
    for slot in plate.slots:
        yield _slot_row(slot, figures, cut)


def outline_row(point: OutlinePoint, figures: Figures) -> Row:
    if point.radius:
        what = f"No hole: centre of the outline's R{figures.number(point.radius)}"
    else:
        what = "No hole: corner of the outline"
    x = figures.number(point.place.real)
    y = figures.number(point.place.imag)
    return point.label, x, y, "as cut", what


def _position(hole: Hole, plate: Plate, figures: Figures) -> str:
    if abs(hole.centre) < SAME_PLACE:
        return "datum"
    if not hole.tolerance or not any(hole.tolerance):
        return "general"
    if is_skew(plate) and hole.use != "stop":
        return "see the view"
    along_x, along_y = hole.tolerance
    if along_x and along_y and along_x != along_y:
        return f"X {figures.plus_minus(along_x)} Y {figures.plus_minus(along_y)}"
    return figures.plus_minus(max(hole.tolerance))


def _size(hole: Hole, figures: Figures, cut: bool) -> str:
    if not hole.diameter:
        return "No hole: centre-punch this point"
    use = USES.get(hole.use, f"for a {hole.use}")
    pilot = f"{'Cut' if cut else 'Drill'} {figures.diameter(hole.pilot)}" if hole.pilot else ""
    size = figures.diameter(hole.diameter, hole.fit)
    if hole.thread:
        drill = figures.diameter(_tap_drill(hole.thread))
        drilling = f"{pilot}, then drill {drill}" if pilot and cut else f"Drill {drill}"
        return f"Tap {hole.thread} through, {use}. {drilling}"
    if hole.flat is not None:
        across = figures.number(hole.flat + hole.diameter / 2)
        finish = f"{pilot}, then file or broach" if pilot else "File"
        return f"{size}, D-shaped, {across} across the flat. {finish} to a push fit on its shaft"
    if pilot:
        return f"{size} through, {use}. {pilot}, then ream"
    return f"{size} through, {use}"


def _tap_drill(thread: str) -> float:
    screws = (*stock.screws(inch=False), *stock.screws(inch=True))
    return next(screw.tap_drill for screw in screws if screw.size == thread)


def _slot_row(slot: Slot, figures: Figures, cut: bool) -> Row:
    middle = sum(slot_ends(slot)) / 2
    angle = round(degrees(cmath.phase(slot.direction)), 3) % 180
    size = (
        f"Slot for {slot.label}, centred here: {figures.number(slot.length)} long at {angle:g}°"
        f" to X, {figures.size(slot.width, Legend(fit=slot.fit))} wide,"
        f" corners R{figures.number(slot.outline.radius)}"
    )
    if slot.stock and cut:
        size += f". Cut {figures.number(slot.stock)} under on each side, then mill"
    x = figures.number(middle.real, fine=True)
    y = figures.number(middle.imag, fine=True)
    position = f"{figures.plus_minus(slot.tolerance)} across" if slot.tolerance else "on datum"
    return "Slot", x, y, position, size
