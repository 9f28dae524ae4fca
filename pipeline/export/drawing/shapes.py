"""What a drawing is made of. Places and sizes are in mm of paper."""

import cmath
from dataclasses import dataclass
from enum import Enum, auto
from math import tau

from pipeline.export.drawing.lettering import TEXT, text_width

ARROW = 2.5  # a head's length
ARROW_SPREAD = 0.17  # half its width, as a share of that
TEXT_MARGIN = 0.3  # kept free before and after a text
TEXT_REACH = 0.85  # above and below a text's middle, as a share of its height


@dataclass(frozen=True)
class Line:
    points: tuple[complex, ...]
    layer: str
    filled: bool = False


@dataclass(frozen=True)
class Arc:
    """Counter-clockwise from the direction `start`, through `turn`."""

    centre: complex
    radius: float
    layer: str
    start: float = 0.0
    turn: float = tau

    def points(self, count: int) -> list[complex]:
        """Evenly spaced, with both ends."""
        step = self.turn / (count - 1)
        return [self.centre + cmath.rect(self.radius, self.start + k * step) for k in range(count)]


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
        """Of the room that it takes."""
        width = text_width(self.text, self.height)
        start = -width / 2 if self.centred else 0.0
        left = start - TEXT_MARGIN
        right = start + width + TEXT_MARGIN
        up = 1j * TEXT_REACH * self.height
        box = (left - up, right - up, right + up, left + up)
        return [self.place + self.along * corner for corner in box]


Shape = Line | Arc | Text


class Measure(Enum):
    LINEAR = auto()
    RADIUS = auto()
    DIAMETER = auto()
    ANGLE = auto()


@dataclass(frozen=True)
class Dimension:
    """A figure and its lines, with the points from which a CAD program can measure it again.

    | Measure | `first`, `second` | `through` |
    |---|---|---|
    | linear | The two ends, measured in the direction `along` | A point of its line |
    | radius, diameter | The centre, and a point of the circle | |
    | angle | A point of each ray from `vertex` | A point of its arc |
    """

    measure: Measure
    first: complex
    second: complex
    lines: tuple[Shape, ...]
    text: Text
    through: complex = 0j
    along: complex = 1
    vertex: complex = 0j

    @property
    def length(self) -> float:
        """Of a linear one, on the paper."""
        return abs(((self.second - self.first) / self.along).real)


def arrow(tip: complex, way: complex, layer: str) -> Line:
    """A head that points in the direction `way`."""
    back = tip - way * ARROW
    side = 1j * way * ARROW * ARROW_SPREAD
    return Line((tip, back - side, back + side, tip), layer, filled=True)


def readable(way: complex) -> complex:
    """The direction along a line in which text reads from the sheet's bottom or from its right."""
    upright = abs(way.real) < 1e-9
    forwards = way.imag > 0 if upright else way.real > 0
    return way if forwards else -way
