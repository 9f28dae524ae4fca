"""Paper to draw on, in mm, with a view of the model at some scale."""

import cmath
from collections.abc import Iterator, Mapping, Sequence
from math import tau

import numpy as np
import shapely

from pipeline.export.drawing.figures import Figures, figures_in
from pipeline.export.drawing.lettering import TEXT, text_width
from pipeline.export.drawing.room import Room, Spot
from pipeline.export.drawing.shapes import Arc, Dimension, Line, Shape, Text
from pipeline.kinematics.gaps import as_xy
from pipeline.machine.contours import Contour
from pipeline.machine.shapes import Engraving
from pipeline.spec.model import Units

BORDER = 10.0  # from a sheet's edge
BALLOON = 3.6  # its radius
HATCH_PITCH = 1.8
SHORTEST_STROKE = 0.1

# A label is tried at each of these distances, in twelve directions that jump about the circle.
LABEL_REACHES = (0, 3, 7, 12, 18, 26, 36, 50)
LABEL_WAYS = tuple(cmath.rect(1, tau * (5 * k % 12 + 1.5) / 12) for k in range(12))
LONGEST_WITHOUT_LEADER = 3


class Canvas:
    """`scale` is paper over model, and `origin` is where the model's origin lies on the paper.

    A sheet has a `size`, and a sketch has none. `stand_ins` replace names that cannot be printed.
    """

    def __init__(
        self,
        units: Units,
        size: complex | None = None,
        stand_ins: Mapping[str, str] | None = None,
    ) -> None:
        self.units = units
        self.figures: Figures = figures_in(units)
        self.size = size
        self.stand_ins = stand_ins or {}
        self.scale = 1.0
        self.origin = 0j
        self.shapes: list[Shape | Dimension] = []
        margin = (BORDER + 1) * (1 + 1j)
        self.room = Room((margin, size - margin) if size else None)

    def paper(self, point: complex) -> complex:
        """Where a point of the model lies."""
        return self.origin + self.scale * point

    def rectangle(self, low: complex, high: complex) -> shapely.Polygon:
        """The region of the paper between two corners in the model."""
        return shapely.Polygon(as_xy(box_corners(self.paper(low), self.paper(high))))

    def spell(self, text: str) -> str:
        """The text as it is to be printed."""
        for name in sorted(self.stand_ins, key=len, reverse=True):
            text = text.replace(name, self.stand_ins[name])
        return text

    def add(self, *shapes: Shape) -> None:
        self.shapes += shapes
        self.room.occupy(shapes)

    def line(self, layer: str, *points: complex) -> None:
        self.add(Line(tuple(map(complex, points)), layer))

    def polygon(self, layer: str, corners: Sequence[complex]) -> None:
        self.line(layer, *corners, corners[0])

    def box(self, layer: str, low: complex, high: complex) -> None:
        self.polygon(layer, box_corners(low, high))

    def cross(self, centre: complex, reach: float) -> None:
        """Two centre lines."""
        for way in (1, 1j):
            self.line("CENTRE", centre - way * reach, centre + way * reach)

    def strokes(self, layer: str, lines: shapely.Geometry) -> None:
        """Every line of a geometry of the paper."""
        for points in _polylines(lines):
            self.line(layer, *points)

    def hatch(self, corners: Sequence[complex], lean: int = 1) -> None:
        """Fill a polygon with section lines, which lean to the right, or with -1 to the left."""
        region = shapely.make_valid(shapely.polygons(as_xy(corners)))
        left, bottom, right, top = region.bounds
        height = top - bottom
        starts = np.arange(left - height, right + height, HATCH_PITCH) + 1j * bottom
        ends = starts + (lean + 1j) * height
        lines = shapely.multilinestrings(as_xy(np.column_stack([starts, ends])))
        # A text may lie over hatching, so it takes no room.
        self.shapes += [Line(points, "HATCH") for points in _polylines(lines & region)]

    def contour(self, layer: str, contour: Contour) -> None:
        """A contour of the model."""
        for edge in contour:
            if not edge.turn:
                self.line(layer, self.paper(edge.start), self.paper(edge.end))
                continue
            radius, start = cmath.polar(edge.start - edge.centre)
            self.add(Arc(self.paper(edge.centre), radius * self.scale, layer, start, edge.turn))

    def engrave(self, engravings: Sequence[Engraving]) -> None:
        """A plate's marks, at their true size."""
        for mark in engravings:
            points = tuple(map(self.paper, mark.points))
            if mark.text:
                height = mark.height * self.scale
                along = cmath.rect(1, mark.angle)
                self.add(Text(self.spell(mark.text), points[0], height, True, along, "ENGRAVE"))
            else:
                self.add(Line(points, "ENGRAVE"))

    def write(self, text: str, place: complex, width: float, height: float = TEXT) -> None:
        """A line of text from `place`, which shrinks to fit its width."""
        if text:
            text = self.spell(text)
            shrink = min(1.0, width / text_width(text, height))
            self.add(Text(text, place, shrink * height))

    def label(self, text: str, point: complex, away: float = 2.0, layer: str = "TEXT") -> None:
        """Name a point from the nearest free place that is at least `away` from it."""
        spot = self.room.freest(_label_spots(self.spell(text), point, away, layer))
        self.add(spot.text)
        if spot.leader:
            self.line("THIN" if layer == "TEXT" else layer, *spot.leader)

    def balloon(self, number: int, point: complex, centre: complex | None = None) -> None:
        """An item's number in a ring, with a leader to a point. By default it finds its place."""
        if centre is None:
            spot = self.room.freest(_balloon_spots(point))
            centre = spot.text.place
        towards = (point - centre) / abs(point - centre)
        corner = BALLOON * (1 + 1j)
        self.room.reserve(box_corners(centre - corner, centre + corner))
        self.add(Arc(centre, BALLOON, "THIN"), Text(str(number), centre, centred=True))
        self.add(Arc(point, 0.35, "THIN"))
        self.line("THIN", point, centre + towards * BALLOON)


def box_corners(low: complex, high: complex) -> list[complex]:
    return [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]


def bounds_of(points: Sequence[complex] | np.ndarray) -> tuple[complex, complex]:
    """The lower left and the upper right corner of the box around some points."""
    xy = as_xy(points)
    return complex(*xy.min(axis=0)), complex(*xy.max(axis=0))


def _polylines(lines: shapely.Geometry) -> Iterator[tuple[complex, ...]]:
    pieces = shapely.get_parts(lines)
    for piece in pieces[shapely.length(pieces) > SHORTEST_STROKE]:
        yield tuple(complex(x, y) for x, y in shapely.get_coordinates(piece).tolist())


def _label_spots(text: str, point: complex, away: float, layer: str) -> Iterator[Spot]:
    half_width = text_width(text) / 2 + 0.5
    for reach in LABEL_REACHES:
        for way in LABEL_WAYS:
            near = point + way * (away + reach)
            to_centre = min(half_width / abs(way.real), TEXT / abs(way.imag))
            label = Text(text, near + way * to_centre, centred=True, layer=layer)
            yield Spot(label, (point, near) if reach > LONGEST_WITHOUT_LEADER else ())


def _balloon_spots(point: complex) -> Iterator[Spot]:
    """Each is a text that takes as much room as the ring."""
    for reach in LABEL_REACHES:
        for way in LABEL_WAYS:
            near = point + way * (9 + reach)
            ring = Text("00", near + way * BALLOON, 1.15 * BALLOON, centred=True)
            yield Spot(ring, (point, near))
