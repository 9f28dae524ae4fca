"""Dimensions on a canvas. Every line is drawn first, and each figure then takes a place that is free."""

import cmath
from dataclasses import dataclass, replace
from itertools import product
from math import degrees, pi, tau

import numpy as np

from pipeline.export.drawing.canvas import (
    TEXT,
    Arc,
    Canvas,
    Dimension,
    Line,
    Shape,
    Text,
    text_width,
)

LAYER = "DIMENSIONS"
ARROW = 2.5


def arrow(tip: complex, way: complex, layer: str = LAYER) -> Line:
    """A head that points along `way`."""
    return Line(
        (tip, tip - way * ARROW * (1 + 0.17j), tip - way * ARROW * (1 - 0.17j), tip),
        layer,
        filled=True,
    )


Options = list[tuple[Text, tuple[complex, ...]]]  # places for a figure, each with its leader


@dataclass(frozen=True)
class _Pending:
    dimension: Dimension
    options: Options


class Dimensioner:
    """Points are in the model's frame, and offsets in mm of paper. `finish` places the figures."""

    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        self._pending: list[_Pending] = []

    def _figure(self, length: float, pattern: str, decimals: int) -> tuple[str, int]:
        decimals += self.canvas.units.mm > 1
        return pattern.replace("<>", f"{length / self.canvas.units.mm:.{decimals}f}"), decimals

    def linear(
        self,
        first: complex,
        second: complex,
        along: complex,
        through: complex,
        pattern: str = "<>",
        decimals: int = 2,
        level: float | None = None,
    ) -> None:
        """The distance in the direction `along`, on a line `through` a point of the paper.

        With `level`, the figure stands horizontally above that height of the paper, as for a diameter across a
        slender part. Each then points right, so one that is further left and placed later goes over the others.
        """
        canvas = self.canvas
        along = along if along.real > 1e-9 or (along.real > -1e-9 and along.imag > 0) else -along
        a, b = sorted((canvas.paper(first), canvas.paper(second)), key=lambda z: (z / along).real)
        start, end = (through + along * ((z - through) / along).real for z in (a, b))
        length = abs(end - start)
        inward = 1 if length > 2.5 * ARROW else -1
        lines: list[Shape] = [
            Line((start, end), LAYER),
            arrow(start, -along * inward),
            arrow(end, along * inward),
        ]
        for origin, foot in ((a, start), (b, end)):
            if abs(foot - origin) > 1.5:
                out = (foot - origin) / abs(foot - origin)
                lines.append(Line((origin + out, foot + 1.2 * out), LAYER))
        figure, decimals = self._figure(length / canvas.scale, pattern, decimals)
        half, lift = text_width(figure) / 2 + 0.8, 1j * along * 0.98 * TEXT
        options: Options = []
        if level is not None:
            for height in np.arange(level, level + 50, 6):
                tip = complex(end.real, height)
                options.append(
                    (Text(figure, tip + half + 1j * TEXT, centred=True), (end, tip, tip + 2 * half))
                )
        else:
            room = length / 2 - half - 0.2
            for side in (1, -1):
                shifts = (
                    [0.0, *(room * f for f in (0.2, -0.2, 0.4, -0.4, 0.6, -0.6, 0.8, -0.8, 1, -1))]
                    if room > 0
                    else []
                )
                options += [
                    (
                        Text(
                            figure, (start + end) / 2 + along * s + side * lift, TEXT, True, along
                        ),
                        (),
                    )
                    for s in shifts
                ]
            for reach in range(3, 120, 5):
                for foot, way in ((end, along), (start, -along)):
                    centre = foot + way * (reach + half)
                    leader = foot, centre + way * half
                    options += [
                        (Text(figure, centre + side * lift, TEXT, True, along), leader)
                        for side in (1, -1)
                    ]
            for reach, share, side in product(
                (4, 7, 11, 16), (0.5, 0.2, 0.8), (1, -1)
            ):  # off the line, on a leader
                foot = start + (end - start) * share
                options.append(
                    (
                        Text(figure, foot + side * reach * lift, TEXT, True, along),
                        (foot, foot + side * (reach - 1) * lift),
                    )
                )
        self._hold(
            Dimension(
                "linear", (a, b, start), along, pattern, decimals, tuple(lines), options[0][0]
            ),
            options,
        )

    def aligned(
        self, first: complex, second: complex, offset: float, pattern: str = "<>", decimals: int = 2
    ) -> None:
        """The direct distance, `offset` to the left of the line from first to second."""
        along = (second - first) / abs(second - first)
        self.linear(
            first, second, along, self.canvas.paper(first) + 1j * along * offset, pattern, decimals
        )

    def round(
        self,
        centre: complex,
        radius: float,
        pattern: str,
        facing: float = pi / 4,
        spread: float = tau,
        decimals: int = 2,
    ) -> None:
        """A leader to an arc, within `spread` about the direction `facing`. The pattern starts with R or holds Ø."""
        is_radius = "Ø" not in pattern
        figure, decimals = self._figure(radius * (1 if is_radius else 2), pattern, decimals)
        middle, half = self.canvas.paper(centre), text_width(figure) / 2 + 0.8
        options: Options = []
        for reach in (7, 12, 18, 26, 36, 50, 70):
            for step in (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5):
                way = cmath.exp(1j * (facing + step * spread / 12))
                tip = middle + way * radius * self.canvas.scale
                knee, side = tip + way * reach, 1 if way.real > -1e-9 else -1
                options.append(
                    (
                        Text(figure, knee + side * half + 1j * TEXT, centred=True),
                        (tip, knee, knee + side * 2 * half),
                    )
                )
        self._hold(
            Dimension(
                "radius" if is_radius else "diameter",
                (middle,),
                1,
                pattern,
                decimals,
                (),
                options[0][0],
            ),
            options,
        )

    def angle(self, vertex: complex, start: float, turn: float, radius: float) -> None:
        """From the direction `start` through `turn`, on an arc of this radius on the paper."""
        start, turn, centre = min(start, start + turn), abs(turn), self.canvas.paper(vertex)
        rays = cmath.exp(1j * start), cmath.exp(1j * (start + turn))
        lines: list[Shape] = [Arc(centre, radius, LAYER, start, turn)]
        for ray, way in zip(rays, (-1j, 1j), strict=True):
            lines += [
                Line((centre + ray * max(radius - 6, 2), centre + ray * (radius + 1.2)), LAYER),
                arrow(centre + ray * radius, ray * way),
            ]
        figure = f"{degrees(turn):.2f}°"
        options: Options = []
        for reach in (2.6, 7, 12, 20, 30, 45, 65, 90):
            for share in (0.5, 0.35, 0.65, 0.2, 0.8):
                ray = cmath.exp(1j * (start + share * turn))
                leader = (
                    (centre + ray * radius, centre + ray * (radius + reach - 2.4))
                    if reach > 3
                    else ()
                )
                options.append(
                    (
                        Text(
                            figure,
                            centre + ray * (radius + reach),
                            TEXT,
                            True,
                            ray * (-1j if ray.imag >= 0 else 1j),
                        ),
                        leader,
                    )
                )
        points = (
            centre,
            *(centre + radius * ray for ray in rays),
            centre + cmath.rect(radius, start + turn / 2),
        )
        self._hold(Dimension("angle", points, 1, "<>", 2, tuple(lines), options[0][0]), options)

    def _hold(self, dimension: Dimension, options: Options) -> None:
        self.canvas.occupy(dimension.lines)
        self._pending.append(_Pending(dimension, options))

    def finish(self) -> None:
        for pending in self._pending:
            dimension, (text, leader) = (
                pending.dimension,
                pending.options[self.canvas.freest(pending.options)],
            )
            extra: list[Shape] = [Line(leader, LAYER)] if leader else []
            if dimension.kind in ("radius", "diameter"):
                extra.append(arrow(leader[0], complex(np.sign(leader[0] - leader[1]))))
                dimension = replace(dimension, points=(*dimension.points, leader[0]))
            self.canvas.occupy([*extra, text])
            self.canvas.shapes.append(
                replace(
                    dimension, lines=(*dimension.lines, *extra), text=replace(text, layer=LAYER)
                )
            )
        self._pending.clear()
