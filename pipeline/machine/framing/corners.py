"""Where a frame's corner holes go: on the smallest rectangle, or within the user's own outline."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from pipeline.arrays import Points, Reals
from pipeline.kinematics.gaps import as_xy

TRIES = 12  # places for each side of a rectangle, in each pass
GRID = 48  # places along each side of an outline's box
DIAGONALS = (-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j)  # counter-clockwise from the lower left

Blocked = Callable[[Points], np.ndarray]  # for each place, whether no hole can be there
Box = tuple[complex, complex]  # the lower left and the upper right corner


@dataclass(frozen=True)
class Balance:
    """What a frame on feet must not tip under: a `volume` whose centroid follows a `path`.

    The frame's own plates weigh as much as the same area would if it were `thickness` thick.
    """

    volume: float
    path: Points
    thickness: float

    def holds(self, lefts: Reals, rights: Reals, bottoms: Reals, tops: Reals) -> np.ndarray:
        """Whether the centre of mass always lies between the feet."""
        own = (rights - lefts) * (tops - bottoms) * self.thickness
        share = self.volume / (self.volume + own + 1e-9)
        stands = np.ones(own.shape, bool)
        for low, high, path in ((lefts, rights, self.path.real), (bottoms, tops, self.path.imag)):
            middle = (low + high) / 2
            farthest = np.maximum(path.max() - middle, middle - path.min())
            stands &= share * farthest <= (high - low) / 2
        return stands


@dataclass(frozen=True)
class RectangleSearch:
    """The least rectangle, square to the axes, with a free place at each corner.

    It holds the box `least`, and the corners of the box `most` are known to be free. Its sides
    are at least `pitch` long, and lie on multiples of `step` from `origin`.
    """

    least: Box
    most: Box
    blocked: Blocked
    pitch: float
    origin: complex
    step: float
    balance: Balance | None = None

    def corners(self) -> tuple[complex, ...]:
        """Counter-clockwise from the lower left."""
        inner = self._outwards(self.least)
        outer = np.maximum(self._outwards(self.most), inner + np.ceil(self.pitch / self.step))
        spread = np.linspace(0, 1, TRIES) ** 2
        coarse = np.ceil(inner[:, None] + (outer - inner)[:, None] * spread)
        best = self._best(coarse)
        tried_before = np.where(coarse < best[:, None], coarse, inner[:, None]).max(axis=1)
        fine = np.ceil(np.linspace(tried_before, best, TRIES, axis=1))
        left, right, bottom, top = self._sides(self._best(fine)[:, None])[:, 0]
        return (
            complex(left, bottom),
            complex(right, bottom),
            complex(right, top),
            complex(left, top),
        )

    def _outwards(self, box: Box) -> Reals:
        """How many steps the left, right, bottom and top of a box lie outwards of the origin."""
        low, high = (corner - self.origin for corner in box)
        return np.ceil(np.array([-low.real, high.real, -low.imag, high.imag]) / self.step - 1e-6)

    def _sides(self, outwards: Reals) -> Reals:
        """From rows of steps outwards to rows of coordinates."""
        origins = np.repeat([self.origin.real, self.origin.imag], 2)
        ways = np.array([-1, 1, -1, 1])
        return origins[:, None] + ways[:, None] * outwards * self.step

    def _best(self, outwards: Reals) -> Reals:
        """One entry from each side's row. The last entries must serve."""
        sides = self._sides(outwards)
        lefts, rights, bottoms, tops = np.meshgrid(*sides, indexing="ij", sparse=True)
        xs = sides[:2].ravel()
        ys = sides[2:].ravel()
        free = ~self.blocked(xs[:, None] + 1j * ys).reshape(2, TRIES, 2, TRIES)
        free_side = free[:, :, 0, :, None] & free[:, :, 1, None, :]  # side, its x, bottom, top
        possible = free_side[0][:, None] & free_side[1][None, :]
        possible &= (rights - lefts >= self.pitch) & (tops - bottoms >= self.pitch)
        if self.balance:
            possible &= self.balance.holds(lefts, rights, bottoms, tops)
        possible[-1, -1, -1, -1] = True
        areas = (rights - lefts + self.pitch) * (tops - bottoms + self.pitch)
        choice = np.unravel_index(np.where(possible, areas, np.inf).argmin(), areas.shape)
        return outwards[np.arange(4), choice]


def free_places(area: shapely.Geometry, blocked: Blocked, origin: complex, step: float) -> Points:
    """Places all over an area that are not blocked, at multiples of `step` from `origin`."""
    if area.is_empty:
        return np.zeros(0, complex)
    left, bottom, right, top = area.bounds
    xs = origin.real + _multiples(left - origin.real, right - origin.real, step)
    ys = origin.imag + _multiples(bottom - origin.imag, top - origin.imag, step)
    grid = (xs[:, None] + 1j * ys).ravel()
    places = grid[shapely.intersects_xy(area, grid.real, grid.imag)]
    return places[~blocked(places)]


def _multiples(low: float, high: float, step: float) -> Reals:
    counts = np.linspace(np.ceil(low / step), np.floor(high / step), GRID)
    return np.unique(counts.round()) * step


def surround(places: Sequence[complex], box: Box, pitch: float) -> bool:
    """Whether supports at these places stand around a box's middle, and well out of line."""
    stance = shapely.convex_hull(shapely.multipoints(as_xy(places).reshape(-1, 2)))
    middle = sum(box) / 2
    is_broad = not stance.buffer(-pitch / 4).is_empty
    return is_broad and stance.distance(shapely.Point(middle.real, middle.imag)) < pitch


def farthest_apart(places: Points, pitch: float) -> tuple[complex, ...]:
    """Up to four of the places, one towards each corner, and no two within `pitch`."""
    chosen: list[complex] = []
    for diagonal in DIAGONALS:
        left = _beyond(places, chosen, pitch)
        if left.size:
            chosen.append(complex(left[(left / diagonal).real.argmax()]))
    return tuple(chosen)


def nearest_around(places: Points, box: Box, pitch: float) -> tuple[complex, ...]:
    """Up to four of the places, the nearest to a box's corner in each quadrant around it."""
    low, high = box
    middle = (low + high) / 2
    half = (high - low) / 2
    chosen: list[complex] = []
    for diagonal in DIAGONALS:
        left = _beyond(places, chosen, pitch)
        quadrant = left[np.abs(np.angle((left - middle) / diagonal)) <= np.pi / 4]
        corner = middle + complex(diagonal.real * half.real, diagonal.imag * half.imag)
        if quadrant.size:
            chosen.append(complex(quadrant[np.abs(quadrant - corner).argmin()]))
    return tuple(chosen)


def _beyond(places: Points, chosen: Sequence[complex], pitch: float) -> Points:
    return places[(np.abs(places[:, None] - np.array(chosen)) >= pitch).all(axis=1)]
