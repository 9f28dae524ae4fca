"""Dimensions on a canvas. Every line is drawn first, and each figure then takes a free place."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, product
from math import degrees, pi, tau

from pipeline.export.drawing.canvas import Canvas
from pipeline.export.drawing.figures import PLAIN, Legend
from pipeline.export.drawing.lettering import TEXT, text_width
from pipeline.export.drawing.room import Spot
from pipeline.export.drawing.shapes import (
    ARROW,
    Arc,
    Dimension,
    Line,
    Measure,
    Shape,
    Text,
    arrow,
    readable,
)

LAYER = "DIMENSIONS"
PITCH = 7.5  # between stacked dimensions
STAND_OFF = 1.0  # from a part to its extension line
OVERSHOOT = 1.2  # of an extension line beyond the dimension's
LIFT = 0.98 * TEXT  # from a line to the middle of its figure


@dataclass(frozen=True)
class _Unplaced:
    dimension: Dimension
    spots: Iterator[Spot]


class Dimensioner:
    """Points are in the model's frame, and offsets in mm of paper. `finish` places the figures."""

    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        self._unplaced: list[_Unplaced] = []

    def linear(
        self,
        first: complex,
        second: complex,
        along: complex,
        through: complex,
        legend: Legend = PLAIN,
        level: float | None = None,
    ) -> None:
        """The distance in the direction `along`, on a line `through` a point of the paper.

        With `level`, the figure lies flat above that height of the paper, as suits a diameter of
        a slender part. It points right, so one that is further left goes over the earlier ones.
        """
        canvas = self.canvas
        along = readable(along)
        ends = sorted(map(canvas.paper, (first, second)), key=lambda end: (end / along).real)
        start, end = (through + along * ((end - through) / along).real for end in ends)
        length = abs(end - start)
        outward = along if length > 2.5 * ARROW else -along
        lines: list[Shape] = [
            Line((start, end), LAYER),
            arrow(start, -outward, LAYER),
            arrow(end, outward, LAYER),
            *_extension_line(ends[0], start),
            *_extension_line(ends[1], end),
        ]
        figure = _figure(canvas.figures.size(length / canvas.scale, legend), along)
        spots: Iterator[Spot]
        if level is None:
            spots = chain(
                _spots_on_line(figure, start, end),
                _spots_beyond_line(figure, start, end),
                _spots_beside_line(figure, start, end),
            )
        else:
            spots = _spots_above(figure, end, level)
        dimension = Dimension(Measure.LINEAR, ends[0], ends[1], tuple(lines), figure, start, along)
        self._hold(dimension, spots)

    def aligned(
        self, first: complex, second: complex, offset: float, legend: Legend = PLAIN
    ) -> None:
        """The direct distance, `offset` to the left of the line from first to second."""
        along = (second - first) / abs(second - first)
        through = self.canvas.paper(first) + 1j * along * offset
        self.linear(first, second, along, through, legend)

    def diameter(
        self,
        centre: complex,
        diameter: float,
        legend: Legend = PLAIN,
        facing: float = pi / 6,
        spread: float = tau,
    ) -> None:
        """A leader to a circle, within `spread` about the direction `facing`."""
        text = self.canvas.figures.size(diameter, replace(legend, prefix=f"{legend.prefix}Ø"))
        self._leader(Measure.DIAMETER, text, centre, diameter / 2, facing, spread)

    def radius(
        self, centre: complex, radius: float, legend: Legend, facing: float, spread: float
    ) -> None:
        """A leader to an arc, within `spread` about the direction `facing`."""
        text = self.canvas.figures.size(radius, replace(legend, prefix=f"{legend.prefix}R"))
        self._leader(Measure.RADIUS, text, centre, radius, facing, spread)

    def _leader(
        self,
        measure: Measure,
        text: str,
        centre: complex,
        radius: float,
        facing: float,
        spread: float,
    ) -> None:
        middle = self.canvas.paper(centre)
        ways = [cmath.rect(1, facing + step * spread / 24) for step in range(-11, 12)]
        ways.sort(key=_awkwardness)
        spots = _spots_on_rays(text, middle, radius * self.canvas.scale, ways)
        self._hold(Dimension(measure, middle, middle, (), _figure(text, 1)), spots)

    def angle(self, vertex: complex, start: float, turn: float, radius: float) -> None:
        """From the direction `start` through `turn`, on an arc of this radius on the paper."""
        centre = self.canvas.paper(vertex)
        arc = Arc(centre, radius, LAYER, min(start, start + turn), abs(turn))
        first, middle, second = arc.points(3)
        lines: list[Shape] = [arc]
        for end, onward in ((first, -1j), (second, 1j)):
            ray = (end - centre) / radius
            inner = centre + ray * max(radius - 6, 2)
            lines.append(Line((inner, end + ray * OVERSHOOT), LAYER))
            lines.append(arrow(end, ray * onward, LAYER))
        text = f"{degrees(arc.turn):.2f}°"
        dimension = Dimension(
            Measure.ANGLE, first, second, tuple(lines), _figure(text, 1), middle, vertex=centre
        )
        self._hold(dimension, _spots_around_arc(text, arc))

    def _hold(self, dimension: Dimension, spots: Iterator[Spot]) -> None:
        self.canvas.room.occupy(dimension.lines)
        self._unplaced.append(_Unplaced(dimension, spots))

    def finish(self) -> None:
        for unplaced in self._unplaced:
            dimension = unplaced.dimension
            spot = self.canvas.room.freest(unplaced.spots)
            leader: list[Shape] = [Line(spot.leader, LAYER)] if spot.leader else []
            if dimension.measure in (Measure.RADIUS, Measure.DIAMETER):
                tip, tail = spot.leader
                leader.append(arrow(tip, (tip - tail) / abs(tip - tail), LAYER))
                dimension = replace(dimension, second=tip)
            self.canvas.room.occupy([*leader, spot.text])
            lines = (*dimension.lines, *leader)
            self.canvas.shapes.append(replace(dimension, lines=lines, text=spot.text))
        self._unplaced.clear()


def _figure(text: str, along: complex, place: complex = 0j) -> Text:
    return Text(text, place, centred=True, along=along, layer=LAYER)


def _half_width(text: str) -> float:
    return text_width(text) / 2 + 0.8


def _awkwardness(way: complex) -> float:
    """Of a leader's direction: it reads best at about 30 degrees from level, and to the right."""
    slope = abs(cmath.phase(readable(way)))
    return round(abs(slope - pi / 6) + 0.1 * (way.real < 0) + 0.05 * (way.imag < 0), 6)


def _extension_line(origin: complex, foot: complex) -> list[Line]:
    if abs(foot - origin) < STAND_OFF + 0.5:
        return []
    out = (foot - origin) / abs(foot - origin)
    return [Line((origin + STAND_OFF * out, foot + OVERSHOOT * out), LAYER)]


def _spots_on_line(figure: Text, start: complex, end: complex) -> Iterator[Spot]:
    """Between the arrows, if it fits there: above the line, or else below."""
    spare = abs(end - start) / 2 - _half_width(figure.text) - 0.2
    if spare <= 0:
        return
    for side, share in product((1, -1), (0, 0.2, -0.2, 0.4, -0.4, 0.6, -0.6, 0.8, -0.8, 1, -1)):
        shift = figure.along * complex(share * spare, side * LIFT)
        yield Spot(replace(figure, place=(start + end) / 2 + shift))


def _spots_beyond_line(figure: Text, start: complex, end: complex) -> Iterator[Spot]:
    half = _half_width(figure.text)
    for reach in range(3, 120, 5):
        for foot, way in ((end, figure.along), (start, -figure.along)):
            centre = foot + way * (reach + half)
            for side in (1j, -1j):
                place = centre + side * figure.along * LIFT
                yield Spot(replace(figure, place=place), (foot, centre + way * half))


def _spots_beside_line(figure: Text, start: complex, end: complex) -> Iterator[Spot]:
    for lifts, share, side in product((4, 7, 11, 16), (0.5, 0.2, 0.8), (1j, -1j)):
        foot = start + (end - start) * share
        step = side * figure.along * LIFT
        leader = (foot, foot + (lifts - 1) * step)
        yield Spot(replace(figure, place=foot + lifts * step), leader)


def _spots_above(figure: Text, end: complex, level: float) -> Iterator[Spot]:
    half = _half_width(figure.text)
    for rise in range(0, 50, 6):
        knee = complex(end.real, level + rise)
        yield Spot(_figure(figure.text, 1, knee + half + 1j * LIFT), (end, knee, knee + 2 * half))


def _spots_on_rays(
    text: str, centre: complex, radius: float, ways: list[complex]
) -> Iterator[Spot]:
    """The figure lies along its leader, as a CAD program that redraws it will lay it."""
    half = _half_width(text)
    for reach, way in product((4, 9, 15, 23, 34, 50, 70), ways):
        tip = centre + way * radius
        middle = tip + way * (reach + half)
        along = readable(way)
        yield Spot(_figure(text, along, middle + 1j * along * LIFT), (tip, middle + way * half))


def _spots_around_arc(text: str, arc: Arc) -> Iterator[Spot]:
    """Outside the arc, or just inside it; at last, on a long leader."""
    reaches = (2.6, -2.6, 7, 12, 16, 20, 25, 30, 37, 45, 55, 65, 77, 90)
    for reach, share in product(reaches, (0.5, 0.35, 0.65, 0.2, 0.8, 0.02, 0.98)):
        ray = cmath.rect(1, arc.start + share * arc.turn)
        foot = arc.centre + ray * arc.radius
        place = foot + ray * reach
        leader = (foot, place - ray * LIFT) if reach > 2 * LIFT else ()
        yield Spot(_figure(text, readable(1j * ray), place), leader)
