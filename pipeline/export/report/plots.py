"""Lays a plot out for the template: its curves, its ticks and its frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import Literal

import numpy as np

from pipeline.arrays import Reals
from pipeline.export.colours import LINKS
from pipeline.export.report.pictures import polyline

# The frame, in the plot's own pixels
LEFT = 58
RIGHT = 388
TOP = 10
BOTTOM = 180

MOST_POINTS = 400
MOST_STEPS = 6  # between an axis's ticks
NO_RANGE = 1e-6  # values that differ by less are one value
COLOURS = (LINKS[1], LINKS[2], LINKS[0], *LINKS[3:])

Style = Literal["line", "dashed", "dots"]


@dataclass(frozen=True, eq=False)
class Series:
    """`at` is the input in the model's radians or mm, and `values` are in the plot's unit."""

    name: str
    at: Reals
    values: Reals
    style: Style = "line"


@dataclass(frozen=True)
class Band:
    """A named stretch of the input: in a Chart in the model's unit, and in a Plot in pixels."""

    name: str
    start: float
    end: float


@dataclass(frozen=True)
class Chart:
    """What a plot is to show."""

    title: str
    unit: str
    series: Sequence[Series]
    bands: Sequence[Band] = ()


@dataclass(frozen=True)
class Tick:
    pixel: float
    text: str


@dataclass(frozen=True)
class Trace:
    name: str
    path: str
    style: Style
    colour: str


@dataclass(frozen=True)
class Plot:
    """`inputs` are those at the frame's left and right, as the axis shows them."""

    title: str
    inputs: tuple[float, float]
    traces: list[Trace]
    bands: list[Band]
    x_ticks: list[Tick]
    y_ticks: list[Tick]


@dataclass(frozen=True)
class _Axis:
    """Carries the values from `low` to `high` onto the pixels from `start` to `end`."""

    low: float
    high: float
    start: int
    end: int

    def pixels(self, values: Reals) -> Reals:
        shares = (values - self.low) / (self.high - self.low)
        return (self.start + shares * (self.end - self.start)).round(1)

    def band(self, band: Band, scale: float) -> Band:
        left, right = sorted(self.pixels(np.array([band.start, band.end]) * scale).tolist())
        return Band(band.name, left, right)

    def ticks(self, values: Reals) -> list[Tick]:
        slack = 1e-9 * (self.high - self.low)
        values = values[(values >= self.low - slack) & (values <= self.high + slack)]
        pairs = zip(self.pixels(values).tolist(), values.tolist(), strict=True)
        return [Tick(pixel, f"{value:z.6g}") for pixel, value in pairs]


def laid_out(chart: Chart, input_scale: float) -> Plot | None:
    """`input_scale` turns the model's input into the axis's. None if there is nothing to show."""
    values = np.concatenate([series.values for series in chart.series])
    values = values[np.isfinite(values)]
    if not len(values):
        return None
    inputs = np.concatenate([series.at for series in chart.series]) * input_scale
    first = float(inputs.min())
    last = max(float(inputs.max()), first + 1e-3)
    levels = _round_values(values.min(), values.max())
    across = _Axis(first, last, LEFT, RIGHT)
    up = _Axis(levels[0], levels[-1], BOTTOM, TOP)
    traces = []
    for number, series in enumerate(chart.series):
        points = across.pixels(series.at * input_scale) - 1j * up.pixels(series.values)
        points = points[:: ceil(len(points) / MOST_POINTS)]
        if series.style == "dots":
            path = "".join(polyline([point, point]) for point in points)
        else:
            path = polyline(points)
        traces.append(Trace(series.name, path, series.style, COLOURS[number % len(COLOURS)]))
    return Plot(
        title=f"{chart.title} ({chart.unit})",
        inputs=(first, last),
        traces=traces,
        bands=[across.band(band, input_scale) for band in chart.bands],
        x_ticks=across.ticks(_round_values(first, last)),
        y_ticks=up.ticks(levels),
    )


def _round_values(low: float, high: float) -> Reals:
    """Even steps of 1, 2 or 5 times a power of ten, which span a range."""
    if high - low < NO_RANGE * max(abs(high), 1.0):
        room = max(abs(high) / 10, 1e-3)
        low -= room
        high += room
    power = 10.0 ** floor(log10((high - low) / MOST_STEPS))
    step = next(k * power for k in (1, 2, 5, 10, 20) if (high - low) / (k * power) <= MOST_STEPS)
    first = floor(low / step + 1e-9)
    last = ceil(high / step - 1e-9)
    return np.linspace(first, last, last - first + 1) * step
