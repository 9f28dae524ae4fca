"""The columns that a table may have, and the headings that name them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from string import digits

from pipeline.spec.quantities import Dimension


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


@dataclass(frozen=True)
class Column:
    """A heading names the column if it has one of `headings`. `fillers` add nothing to that."""

    name: str
    dimension: Dimension
    headings: frozenset[str]
    fillers: frozenset[str] = _words("coordinate coord pos position point pose body value axis")
    optional: bool = False

    def if_present(self) -> "Column":
        return replace(self, optional=True)


MOVES = _words("move moves displacement")
END_FILLERS = MOVES | _words("angle rotation position value link travel")
TIME_HEADINGS = _words("t time timestamp")

X = Column("x", Dimension.LENGTH, _words("x px xp"))
Y = Column("y", Dimension.LENGTH, _words("y py yp"))
Z = Column("z", Dimension.LENGTH, _words("z pz zp"))
ANGLE = Column("angle", Dimension.ANGLE, _words("angle theta phi alpha rotation orientation θ φ"))
TIME = Column("time", Dimension.TIME, TIME_HEADINGS)

# Columns that only tell the rows apart, whose numbers are not needed.
LABELS = TIME_HEADINGS | _words(
    "n no nr num i id idx index number point pt pose pos position step frame row sample vertex "
    "node name label unnamed slice count"
)
UNIT_HEADINGS = _words("unit units")
POLAR_HEADINGS = _words("r radius rho")


def input_column(slides: bool) -> Column:
    headings = _words("input crank timing theta2 θ2")
    return Column("input", Dimension.of_travel(slides), headings, END_FILLERS | headings)


def output_column(slides: bool) -> Column:
    headings = _words("output rocker follower theta4 θ4")
    return Column("output", Dimension.of_travel(slides), headings, END_FILLERS | headings)


def heading_words(cell: str) -> list[str]:
    """As in PosX, x_mm, x1 (") and theta_2. A number that stands apart is a word of its own."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=^[XYZ])(?=[A-Z][a-z])", " ", cell)
    joined = re.sub(r"(?<=\w)_(?=\d+\b)", "", spaced.lower().replace("''", '"'))
    return re.findall(r"[^\W\d_]+\d*|\d+|[°\"'%]|^-", joined)


@dataclass(frozen=True)
class Heading:
    """`unit` is whatever the heading has beside its column's name."""

    column: Column
    unit: str
    says_moves: bool


def read_heading(cell: str, columns: Sequence[Column]) -> Heading | None:
    """The column that a cell names, if any. "Crank angle" is the input, not the angle."""
    words = heading_words(cell)
    unbracketed = heading_words(re.sub(r"(?<=\w)\s*[(\[].*", "", cell))
    for column in sorted(columns, key=lambda column: column is ANGLE):
        naming = [word for word in unbracketed if column.headings & {word, word.rstrip(digits)}]
        if not naming:
            continue
        rest = [word for word in words if word != naming[0] and word not in column.fillers]
        if column is ANGLE:
            rest = [word for word in rest if word not in column.headings]
        if rest[:1] == ["in"] and rest[1:]:
            del rest[0]  # "x in mm"
        return Heading(column, " ".join(rest), says_moves=not MOVES.isdisjoint(words))
    return None


def is_label(cell: str) -> bool:
    words = heading_words(cell)
    if cell == "#" or not TIME_HEADINGS.isdisjoint(words[:1]):
        return True
    return bool(words) and all(word in LABELS or word.isdigit() for word in words)
