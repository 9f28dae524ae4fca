"""Lines, arcs, text and dimensions in millimetres of paper, with a record of the room that they take."""

import cmath
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import tau
from typing import Literal

import numpy as np
import shapely
from reportlab.pdfbase.pdfmetrics import stringWidth

from pipeline.kinematics.gaps import as_xy
from pipeline.machine.outline import Contour
from pipeline.spec.model import Units

TEXT = 2.5  # the height of capitals
CAPITAL = 0.718  # of Helvetica's size
WIDER = 1.2  # a CAD program may put a wider font in its place


@dataclass(frozen=True)
class Line:
    points: tuple[complex, ...]
    layer: str
    filled: bool = False


@dataclass(frozen=True)
class Arc:
    """Counter-clockwise from `start`, through `turn`."""

    centre: complex
    radius: float
    layer: str
    start: float = 0.0
    turn: float = tau


@dataclass(frozen=True)
class Text:
    """`place` is the middle of its left end, or its centre. `along` is its direction."""

    text: str
    place: complex
    height: float = TEXT
    centred: bool = False
    along: complex = 1
    layer: str = "TEXT"

    @property
    def corners(self) -> list[complex]:
        width, half = text_width(self.text, self.height), 0.85j * self.height
        left = -0.3 - width / 2 * self.centred
        return [
            self.place + self.along * z
            for z in (
                left - half,
                left + width + 0.6 - half,
                left + width + 0.6 + half,
                left + half,
            )
        ]


Shape = Line | Arc | Text


@dataclass(frozen=True)
class Dimension:
    """`points` define it: two ends and a point on its line; a centre and a point on the circle; or a vertex,
    two rays and a point on its arc. `pattern` is its text with <> for the figure.
    """

    kind: Literal["linear", "radius", "diameter", "angle"]
    points: tuple[complex, ...]
    along: complex
    pattern: str
    decimals: int
    lines: tuple[Shape, ...]
    text: Text


def text_width(text: str, height: float = TEXT) -> float:
    latin = text.encode("cp1252", "ignore").decode("cp1252")
    return (
        WIDER
        * height
        / CAPITAL
        * (float(stringWidth(latin, "Helvetica", 1)) + len(text) - len(latin))
    )


def wrap(text: str, width: float, height: float = TEXT) -> list[str]:
    lines = [""]
    for word in text.split():
        if lines[-1] and text_width(f"{lines[-1]} {word}", height) > width:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".lstrip()
    return lines


@dataclass
class Canvas:
    """`scale` is paper over model, and `origin` is where the model's own origin lies on the paper.

    A sheet has a `size`; a sketch has none.
    """

    units: Units
    scale: float = 1.0
    origin: complex = 0j
    size: complex | None = None
    shapes: list[Shape | Dimension] = field(default_factory=list)
    _strokes: list[tuple[complex, complex]] = field(default_factory=list)
    _stroke_harms: list[int] = field(default_factory=list)
    _stroke_shapes: np.ndarray = field(default_factory=lambda: np.empty(0, object))
    _texts: list[shapely.Polygon] = field(default_factory=list)

    def paper(self, point: complex) -> complex:
        return self.origin + self.scale * point

    def occupy(self, shapes: Iterable[Shape]) -> None:
        for shape in shapes:
            if isinstance(shape, Text):
                self._texts.append(shapely.polygons(as_xy(shape.corners)))
            elif isinstance(shape, Line):
                self._strokes += pairwise(shape.points)
            else:
                angles = shape.start + np.linspace(
                    0, shape.turn, int(shape.turn * (2 + shape.radius**0.5)) + 2
                )
                self._strokes += pairwise(shape.centre + shape.radius * np.exp(1j * angles))
            harm = (
                10 if shape.layer == "DIMENSIONS" else 1
            )  # a figure may cross an outline sooner than a dimension
            self._stroke_harms += [harm] * (len(self._strokes) - len(self._stroke_harms))

    def add(self, *shapes: Shape) -> None:
        self.shapes += shapes
        self.occupy(shapes)

    def line(self, layer: str, *points: complex) -> None:
        self.add(Line(tuple(map(complex, points)), layer))

    def box(self, layer: str, low: complex, high: complex) -> None:
        self.line(layer, low, complex(high.real, low.imag), high, complex(low.real, high.imag), low)

    def contour(self, layer: str, contour: Contour) -> None:
        """A contour in the model's frame."""
        for edge in contour:
            if edge.turn:
                radius, start = cmath.polar(edge.start - edge.centre)
                self.add(Arc(self.paper(edge.centre), radius * self.scale, layer, start, edge.turn))
            else:
                self.line(layer, self.paper(edge.start), self.paper(edge.end))

    def freest(self, options: Sequence[tuple[Text, Sequence[complex]]]) -> int:
        """The first text, with its leader, that lies over nothing; or else the one that does least harm."""
        if new := self._strokes[len(self._stroke_shapes) :]:
            self._stroke_shapes = np.concatenate(
                [self._stroke_shapes, shapely.linestrings(as_xy(new))]
            )
        strokes, texts = shapely.STRtree(self._stroke_shapes), shapely.STRtree(self._texts)
        harms: list[float] = []
        for text, leader in options:
            corners = text.corners
            box = shapely.polygons(as_xy(corners))
            harm = 1000 * len(texts.query(box, "intersects")) + max(
                (self._stroke_harms[k] for k in strokes.query(box, "intersects")), default=0
            )
            if leader:
                harm += 20 * len(texts.query(shapely.linestrings(as_xy(leader)), "intersects"))
            if self.size and not all(
                11 < z.real < self.size.real - 11 and 11 < z.imag < self.size.imag - 11
                for z in corners
            ):
                harm += 500
            if not harm:
                return len(harms)
            harms.append(harm)
        return int(np.argmin(harms))

    def label(
        self,
        text: str,
        point: complex,
        away: float = 2.0,
        layer: str = "TEXT",
        ringed: bool = False,
    ) -> None:
        """Name a point of the paper from the nearest free place, with a leader if that is some way off."""
        size, options = complex(text_width(text) / 2 + 0.5, TEXT), []
        for reach in (0, 3, 7, 12, 18, 26, 36, 50):
            for way in np.exp(1j * tau * (np.arange(12) * 5 % 12 + 1.5) / 12):
                near = point + way * (away + reach)
                centre = near + way * (
                    3.6 if ringed else min(size.real / abs(way.real), size.imag / abs(way.imag))
                )
                leader = (point, near) if reach > 3 or ringed else ()
                options.append(
                    (
                        Text(text, complex(centre), 3.9 if ringed else TEXT, True, layer=layer),
                        leader,
                    )
                )
        found, leader = options[self.freest(options)]
        if ringed:
            self.occupy([found])
            self.balloon(text, found.place)
            self.add(Arc(point, 0.4, "THIN"))
        else:
            self.add(found)
        if leader:
            self.line("THIN" if layer == "TEXT" else layer, *leader)

    def balloon(self, text: str, centre: complex) -> None:
        self.add(Arc(centre, 3.6, "THIN"), Text(text, centre, centred=True))
