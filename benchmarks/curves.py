"""Paths with corners, cusps and lumps, and how far each design's trace lies from them, both ways.

The trace comes from this folder's own simulation of design.json's joints.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from measuring import table
from planted_six_bars import simulate

from pipeline import make_spec, run_spec


@dataclass(frozen=True)
class Curve:
    points: np.ndarray  # complex, in mm
    closed: bool = True

    def spec(self, mechanism: str) -> dict:
        rows = np.column_stack([self.points.real, self.points.imag]).round(6).tolist()
        task = {"kind": "path", "points": rows, "closed": self.closed, "mechanism": mechanism}
        return {"task": task}


def polygon(corners: list[complex], step: float, closed: bool = True) -> Curve:
    """The corners, and points about `step` apart between them."""
    ends = [*corners[1:], corners[0]] if closed else corners[1:]
    sides = [
        np.linspace(start, end, max(round(abs(end - start) / step), 1), endpoint=False)
        for start, end in zip(corners, ends, strict=False)
    ]
    if not closed:
        sides.append(np.array(corners[-1:]))
    return Curve(np.concatenate(sides).astype(complex), closed)


def around(count: int) -> np.ndarray:
    return np.exp(2j * np.pi * np.arange(count) / count)


def curves() -> dict[str, Curve]:
    few = around(16)
    some = around(24)
    many = around(60)
    half_circle = 50 * np.exp(1j * np.linspace(0, np.pi, 11))
    along = np.linspace(0, 1, 15)
    return {
        "square": polygon([0, 100, 100 + 100j, 100j], 25),
        "long slot": polygon([0, 160, 160 + 30j, 30j], 18),
        "right triangle": polygon([0, 120, 80j], 20),
        "trapezium": polygon([0, 140, 110 + 50j, 30 + 50j], 15),
        "ell": polygon([0, 100, 100 + 40j, 40 + 40j, 40 + 100j, 100j], 20),
        "dee": Curve(np.append(half_circle, [-30, -10, 10, 30])),
        "teardrop": Curve(50 * few.real + 18j * few.imag * (1 - few.real)),
        "cardioid": Curve(20 * (2 * some - some**2)),
        "deltoid": Curve(20 * (2 * some + some**-2)),
        "crescent": Curve(60 * some.real + 1j * (12 * some.imag + 35 * some.imag**2)),
        "bean": Curve(50 * many * (1 + 0.25 * (many**2).real + 0.15 * (many**3).imag)),
        "five lumps": Curve(50 * many * (1 + 0.12 * (many**5).real)),
        "figure of eight": Curve(60 * some.imag + 15j * (some**2).imag),
        "pick and place": polygon([0, 40j, 120 + 40j, 120], 14, closed=False),
        "tick": polygon([30j, 30, 110 + 80j], 14, closed=False),
        "wave": Curve(120 * along + 15j * np.sin(2 * np.pi * along), closed=False),
    }


@dataclass(frozen=True)
class Distances:
    """The greatest, in mm, each way between a trace and the line through a curve's points."""

    to_trace: float
    to_line: float


def distances(curve: Curve, mechanism: dict) -> Distances:
    paths, _ = simulate(mechanism, np.radians(np.linspace(*mechanism["sweep"], 1441)))
    trace = shapely.linestrings(paths["P"].real, paths["P"].imag)
    corners = np.append(curve.points, curve.points[0]) if curve.closed else curve.points
    line = shapely.linestrings(corners.real, corners.imag).segmentize(1.0)

    def farthest(source: shapely.Geometry, target: shapely.Geometry) -> float:
        points = shapely.points(shapely.get_coordinates(source))
        return float(shapely.distance(points, target).max())

    return Distances(to_trace=farthest(line, trace), to_line=farthest(trace, line))


def rows(mechanism: str) -> Iterator[list[object]]:
    for name, curve in curves().items():
        start = time.process_time()
        design = run_spec(make_spec(curve.spec(mechanism)), until="synthesis").data
        seconds = time.process_time() - start
        found = distances(curve, design["mechanism"])
        strays = any(finding["code"] == "stray" for finding in design["findings"])
        verdict = "strays" if strays else design["status"]
        longest = max(design["lengths"].values())
        errors = [design["error"]["largest"], found.to_trace, found.to_line]
        yield [name, len(curve.points), verdict, *errors, round(longest), seconds]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mechanism", default="four-bar", choices=("four-bar", "six-bar"))
    headings = (
        "curve",
        "points",
        "verdict",
        "largest miss",
        "line to trace",
        "trace to line",
        "longest link",
        "seconds",
    )
    table(headings, rows(parser.parse_args().mechanism))
