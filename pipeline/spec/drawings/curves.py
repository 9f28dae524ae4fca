"""A drawing's separate lines and arcs, joined end to end into curves."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, product

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.spelling import nearest

GAP = 0.01  # mm; ends this close are joined
NO_LENGTH = 1e-9  # mm
MOST_LISTED = 12


@dataclass(frozen=True)
class Curve:
    """Points in mm. A closed curve repeats its first point; a straight one has only corners."""

    points: tuple[complex, ...]
    is_straight: bool = True

    @property
    def closed(self) -> bool:
        return len(self.points) > 3 and self.points[0] == self.points[-1]

    @property
    def count(self) -> int:
        """Of distinct points."""
        return len(self.points) - 1 if self.closed else len(self.points)

    @property
    def extent(self) -> complex:
        """Width and height."""
        xs = [point.real for point in self.points]
        ys = [point.imag for point in self.points]
        return complex(max(xs) - min(xs), max(ys) - min(ys))

    @cached_property
    def size(self) -> float:
        """The farthest that it goes from its start."""
        return max(abs(point - self.points[0]) for point in self.points)

    def __str__(self) -> str:
        kind = "a closed" if self.closed else "an open"
        return f"{kind} curve {self.extent.real:.5g} by {self.extent.imag:.5g} mm"


@dataclass(frozen=True, eq=False)
class Drawing:
    """The `pieces` that were asked for, and the `names` of all its layers or elements."""

    pieces: list[Curve]
    names: list[str]
    unit: str
    remarks: tuple[str, ...] = ()


def is_selected(part: str | None, names: Iterable[str]) -> bool:
    """Whether the name after a file's # picks out something that goes by `names`."""
    return part is not None and part.casefold() in (name.casefold() for name in names)


def within_limits(pieces: Iterable[Curve]) -> list[Curve]:
    """Takes no more of them than a drawing may hold, and drops those of no length."""
    taken = []
    total = 0
    for piece in pieces:
        total += len(piece.points)
        if total > caps.DRAWING_POINTS:
            raise too_many_points()
        if not all(abs(point) <= caps.MAGNITUDE for point in piece.points):
            cause = f"the drawing reaches farther than {caps.MAGNITUDE:,.0f} mm from its origin"
            raise BadValueError(cause, "check its units, and move it to the origin")
        if piece.points and piece.size > NO_LENGTH:
            distinct = tuple(point for point, _ in groupby(piece.points))
            taken.append(piece if distinct == piece.points else Curve(distinct, piece.is_straight))
    return taken


def too_many_points() -> BadValueError:
    cause = f"the drawing has more than {caps.DRAWING_POINTS:,} points"
    return BadValueError(cause, "copy the one curve to a file of its own, and simplify it")


def too_many_pieces() -> BadValueError:
    cause = f"the drawing has more than {caps.DRAWING_PIECES:,} pieces"
    return BadValueError(cause, "copy the one curve to a file of its own")


def choose_curve(drawing: Drawing, part: str | None) -> Curve:
    """The only curve, or the one whose number `part` is. Raises BadValueError, with a list."""
    curves = join(drawing.pieces)
    if part is not None and not is_selected(part, drawing.names):
        numbers = [str(number) for number in range(1, len(curves) + 1)]
        if part in numbers:
            return curves[int(part) - 1]
        known = [*drawing.names[:MOST_LISTED], *numbers[:MOST_LISTED]]
        raise BadValueError(
            f"no curve, layer or element is named {part!r:.80}", nearest(part, known)
        )
    if not curves:
        raise BadValueError("the drawing shows no curve", "draw it with lines, arcs or splines")
    if len(curves) == 1:
        return curves[0]
    listed = "; ".join(f"{k} is {curve}" for k, curve in enumerate(curves[:MOST_LISTED], 1))
    cause = f"there are {len(curves):,} curves ({listed})"
    if part is not None:
        raise BadValueError(cause, "join their ends, or give the one that is meant its own name")
    names = ", ".join(f"#{name:.40}" for name in [*drawing.names[:MOST_LISTED], "1"])
    remedy = (
        f"join their ends, or add a layer's or element's name or a number to the file's: {names}"
    )
    raise BadValueError(cause, remedy)


class _Junctions:
    """The places where pieces end, taking ends within `gap` for one."""

    def __init__(self, gap: float) -> None:
        self.gap = gap
        self.seen: dict[complex, complex] = {}
        self.squares: dict[tuple[int, int], complex] = {}

    def snapped(self, piece: Curve) -> Curve:
        """The piece, with each end moved to its junction."""
        start, *between, end = piece.points
        points = (self._at(start), *between, self._at(end))
        return piece if points == piece.points else Curve(points, piece.is_straight)

    def _at(self, point: complex) -> complex:
        """The first end that was seen at this place."""
        if point not in self.seen:
            self.seen[point] = self._near(point)
        return self.seen[point]

    def _near(self, point: complex) -> complex:
        column = round(point.real / self.gap)
        row = round(point.imag / self.gap)
        for square in product((column, column - 1, column + 1), (row, row - 1, row + 1)):
            known = self.squares.get(square)
            if known is not None and abs(known - point) <= 1.5 * self.gap:
                return known
        self.squares[column, row] = point
        return point


def join(pieces: list[Curve]) -> list[Curve]:
    """Each curve runs the way of its first piece, and stops where three or more pieces meet."""
    if not pieces:
        return []
    junctions = _Junctions(min(GAP, *(piece.size / 4 for piece in pieces)))
    snapped = [junctions.snapped(piece) for piece in pieces]
    unused = dict(enumerate(_without_twins(snapped)))
    meeting: dict[complex, list[int]] = defaultdict(list)
    for number, piece in unused.items():
        if not piece.closed:
            meeting[piece.points[0]].append(number)
            meeting[piece.points[-1]].append(number)

    curves = []
    for number in list(unused):
        if number in unused:
            curves.append(_grown(unused.pop(number), unused, meeting))
    return curves


def _without_twins(pieces: list[Curve]) -> list[Curve]:
    """CAD files often hold a line twice, one on top of the other."""
    distinct: dict[tuple[complex, ...], Curve] = {}
    for piece in pieces:
        if piece.points[::-1] not in distinct:
            distinct.setdefault(piece.points, piece)
    return list(distinct.values())


def _grown(first: Curve, unused: dict[int, Curve], meeting: dict[complex, list[int]]) -> Curve:
    """`first` with every piece that continues it, which are taken out of `unused`."""
    points = list(first.points)
    is_straight = first.is_straight
    for _ in ("forwards", "backwards"):
        while points[0] != points[-1] and len(meeting[points[-1]]) == 2:
            following = [number for number in meeting[points[-1]] if number in unused]
            if not following:
                break
            piece = unused.pop(following[0])
            onward = piece.points if piece.points[0] == points[-1] else piece.points[::-1]
            points += onward[1:]
            is_straight = is_straight and piece.is_straight
        points.reverse()
    return Curve(tuple(points), is_straight)
