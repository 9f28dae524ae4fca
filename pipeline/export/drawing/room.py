"""Keeps a record of what is on the paper, so that each new text can take a free place."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from math import inf, sqrt

import numpy as np
import shapely

from pipeline.export.drawing.shapes import Arc, Line, Shape, Text
from pipeline.kinematics.gaps import as_xy

# The harm that a text does by lying over each thing, and that its leader does by crossing a text.
OVER_LINE = 1
OVER_DIMENSION = 10
LEADER_OVER_TEXT = 20
OFF_SHEET = 500
OVER_TEXT = 1000


@dataclass(frozen=True)
class Spot:
    """A place for a text, and the leader that it would need there."""

    text: Text
    leader: tuple[complex, ...] = ()


class Room:
    """`bounds` are the two corners within which texts must stay, if there are any."""

    def __init__(self, bounds: tuple[complex, complex] | None) -> None:
        self._bounds = bounds
        self._strokes = np.empty(0, object)
        self._new_strokes: list[tuple[complex, complex]] = []
        self._stroke_harms: list[int] = []
        self._texts = np.empty(0, object)
        self._new_texts: list[list[complex]] = []

    def occupy(self, shapes: Iterable[Shape]) -> None:
        for shape in shapes:
            if isinstance(shape, Text):
                self.reserve(shape.corners)
                continue
            strokes = list(pairwise(_points(shape)))
            harm = OVER_DIMENSION if shape.layer == "DIMENSIONS" else OVER_LINE
            self._new_strokes += strokes
            self._stroke_harms += [harm] * len(strokes)

    def reserve(self, corners: list[complex]) -> None:
        """Keep texts out of the area within four corners."""
        self._new_texts.append(corners)

    def freest(self, spots: Iterable[Spot]) -> Spot:
        """The first spot that lies over nothing, or else the one that does least harm."""
        self._catch_up()
        strokes = shapely.STRtree(self._strokes)
        texts = shapely.STRtree(self._texts)
        best = None
        least_harm = inf
        for spot in spots:
            harm = self._harm(spot, strokes, texts)
            if harm == 0:
                return spot
            if harm < least_harm:
                best = spot
                least_harm = harm
        assert best
        return best

    def _catch_up(self) -> None:
        """Geometries are made in batches, which is many times quicker than one by one."""
        if self._new_strokes:
            strokes = shapely.linestrings(as_xy(self._new_strokes))
            self._strokes = np.concatenate([self._strokes, strokes])
            self._new_strokes.clear()
        if self._new_texts:
            texts = shapely.polygons(as_xy(self._new_texts))
            self._texts = np.concatenate([self._texts, texts])
            self._new_texts.clear()

    def _harm(self, spot: Spot, strokes: shapely.STRtree, texts: shapely.STRtree) -> int:
        corners = spot.text.corners
        box = shapely.polygons(as_xy(corners))
        crossed = strokes.query(box, "intersects")
        harm = max((self._stroke_harms[stroke] for stroke in crossed), default=0)
        harm += OVER_TEXT * len(texts.query(box, "intersects"))
        if spot.leader:
            leader = shapely.linestrings(as_xy(spot.leader))
            harm += LEADER_OVER_TEXT * len(texts.query(leader, "intersects"))
        if not all(map(self._is_on_sheet, corners)):
            harm += OFF_SHEET
        return harm

    def _is_on_sheet(self, point: complex) -> bool:
        if self._bounds is None:
            return True
        low, high = self._bounds
        return low.real < point.real < high.real and low.imag < point.imag < high.imag


def _points(shape: Line | Arc) -> Iterable[complex]:
    if isinstance(shape, Line):
        return shape.points
    return shape.points(int(shape.turn * (2 + sqrt(shape.radius))) + 2)
