"""Where a strut's eyes can go: what its lengths and the room around it rule out.

Each rule gives a miss for each of many pairs of eyes: 0 where it is kept, and else in mm.
"""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from math import radians

import numpy as np
import shapely

from pipeline.arrays import Points, Reals
from pipeline.kinematics.gaps import as_xy
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion
from pipeline.spec.model import Actuator, Polygon, Strut
from pipeline.synthesis.struts import ON_A_JOINT

ROOM_IN_PINS = 3.5  # between two pins' axes, for their washers and an eye
DEAD_LENGTH_IN_PINS = 7.0  # of a closed strut, beyond its stroke
STOP_TURN = radians(1)  # that a stop may lie past the sweep
STOP_SLIDE = 1.0  # mm, the same for a slider
SPARE = 0.5  # mm of stroke left at each end
FIRST = 1e3  # the weight that puts the polygons before the other rules
EVERY = 6  # of the sampled inputs is tried against keep_out


class Rule(Enum):
    """What a pair of eyes must do, as the end of a sentence."""

    WITHIN = "lie within their polygons"
    ON_THE_FRAME = "lie on frame.outline"
    LENGTH = "stay within the stated closed length and stroke"
    TELESCOPE = "leave a closed length that has room for the stroke"
    ROOM = "leave room beside the other pins"
    KEEP_OUT = "keep it out of limits.keep_out"
    ONE_WAY = "move apart, or together, over the whole sweep"
    TRANSMISSION = "keep limits.transmission"


@dataclass(frozen=True, eq=False)
class Strokes:
    """Many struts over the travel. `eyes` is (struts, 2), as drawn; the rest is (struts, inputs).

    `direction` is a unit from the first eye towards the second, and `rate` is the change in
    `length` for a unit of the input.
    """

    eyes: Points
    paths: tuple[Points, Points]
    direction: Points
    length: Reals
    rate: Reals


@dataclass(frozen=True, eq=False)
class Site:
    """A strut that is `wanted` on a linkage, whose pins will be about `pin` mm thick."""

    mechanism: Mechanism
    motion: Motion
    wanted: Strut
    pin: float
    keep_out: tuple[Polygon, ...] = ()
    frame: Polygon | None = None

    def misses(self, strokes: Strokes) -> dict[Rule, Reals]:
        shortest, longest = self.extremes(strokes)
        return {
            Rule.WITHIN: FIRST * self._outside_polygons(strokes),
            Rule.ON_THE_FRAME: self._off_the_frame(strokes),
            Rule.LENGTH: self._past_lengths(shortest, longest),
            Rule.TELESCOPE: self._cannot_telescope(shortest, longest),
            Rule.ROOM: self.crowding(strokes, self.pin),
            Rule.KEEP_OUT: self._intrusion(strokes),
        }

    def extremes(self, strokes: Strokes) -> tuple[Reals, Reals]:
        """Each strut's least and greatest length up to the stops, with a little to spare."""
        overrun = STOP_SLIDE if self.mechanism.input_slides else STOP_TURN
        if isinstance(self.wanted, Actuator):
            overrun = 0.0  # it stops itself
        at_stops = strokes.length[:, [0, -1]] + strokes.rate[:, [0, -1]] * [-overrun, overrun]
        lengths = np.hstack([strokes.length, at_stops])
        return lengths.min(axis=1) - SPARE, lengths.max(axis=1) + SPARE

    def crowding(self, strokes: Strokes, pin: float) -> Reals:
        """For pins of this diameter. An eye shares a joint of its link, or keeps its distance."""
        mechanism = self.mechanism
        crowding = np.zeros(len(strokes.eyes))
        for link, path in zip(self.wanted.links, strokes.paths, strict=True):
            for joint in dict.fromkeys((*mechanism.pins, *mechanism.links[link])):
                gap = np.abs(path - self.motion.joints[joint]).min(axis=1)
                shared = (gap <= ON_A_JOINT) & (joint in mechanism.links[link])
                crowding += np.where(shared, 0, np.maximum(ROOM_IN_PINS * pin - gap, 0))
        return crowding

    def _past_lengths(self, shortest: Reals, longest: Reals) -> Reals:
        closed = self.wanted.closed or shortest
        too_long = longest - closed - (self.wanted.stroke or np.inf)
        return np.maximum(closed - shortest, 0) + np.maximum(too_long, 0)

    def _cannot_telescope(self, shortest: Reals, longest: Reals) -> Reals:
        """A catalogue's own lengths are taken on trust."""
        if self.wanted.closed and self.wanted.stroke:
            return np.zeros(len(shortest))
        closed = self.wanted.closed or shortest
        stroke = self.wanted.stroke or longest - closed
        return np.maximum(stroke + DEAD_LENGTH_IN_PINS * self.pin - closed, 0)

    def _outside_polygons(self, strokes: Strokes) -> Reals:
        pairs = zip(self._regions, strokes.eyes.T, strict=True)
        return np.sum([_distance(region, eyes) for region, eyes in pairs], axis=0)

    def _off_the_frame(self, strokes: Strokes) -> Reals:
        if self.frame is None or GROUND not in self.wanted.links:
            return np.zeros(len(strokes.eyes))
        inside_rim = shapely.Polygon(as_xy(self.frame)).buffer(-self._room / 2)
        eyes = strokes.eyes[:, self.wanted.links.index(GROUND)]
        return np.nan_to_num(_distance(inside_rim, eyes), nan=self._room)

    def _intrusion(self, strokes: Strokes) -> Reals:
        """The room, for each pose in which the strut touches a region."""
        if not self.keep_out:
            return np.zeros(len(strokes.eyes))
        ends = np.stack([path[:, ::EVERY] for path in strokes.paths], axis=-1)
        lines = shapely.linestrings(np.stack([ends.real, ends.imag], axis=-1))
        return self._room * shapely.intersects(self._forbidden, lines).sum(axis=1)

    @property
    def _room(self) -> float:
        return ROOM_IN_PINS * self.pin

    @cached_property
    def _regions(self) -> list[shapely.Geometry]:
        return [shapely.Polygon(as_xy(polygon)) for polygon in self.wanted.within or ()]

    @cached_property
    def _forbidden(self) -> shapely.Geometry:
        regions = shapely.union_all([shapely.Polygon(as_xy(region)) for region in self.keep_out])
        grown = regions.buffer(self._room / 2)
        shapely.prepare(grown)
        return grown


def _distance(region: shapely.Geometry, places: Points) -> Reals:
    return shapely.distance(region, shapely.points(places.real, places.imag))
