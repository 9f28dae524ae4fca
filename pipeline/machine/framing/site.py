"""What a frame is planned around, and which places it leaves free. All is in the drawn pose."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from pipeline.arrays import Points, Reals
from pipeline.kinematics.gaps import Body, as_xy, shapes
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.machine.dimensions import datum
from pipeline.machine.outline import Outline
from pipeline.machine.sizes import Sizes
from pipeline.machine.spacing import Sweep
from pipeline.machine.tolerancing import Tolerancing


@dataclass(frozen=True, eq=False)
class Site:
    """`held` is what the frame must carry, rims included. `lid` is the z of a lid's underside."""

    sizes: Sizes
    tolerancing: Tolerancing
    sweeps: Sequence[Sweep]
    held: Sequence[Outline]
    lid: float | None

    @property
    def mechanism(self) -> Mechanism:
        return self.tolerancing.sensitivity.influence.mechanism

    @property
    def datum(self) -> tuple[complex, complex]:
        """The frame's datum hole, and the direction along which its pivots are toleranced."""
        return datum(self.mechanism, GROUND)

    def _path(self, body: Body) -> Points:
        """A body's corners at each sampled input of the whole travel."""
        motion = self.tolerancing.sensitivity.influence.motion
        link = body.links[0]
        path = motion.shift[link][:, None] + motion.spin[link][:, None] * np.array(body.points)
        return path[:1] if link == GROUND else path

    @cached_property
    def _swept(self) -> list[tuple[Points, float]]:
        """Each sweep's path, and how near to it nothing may stand, between samples too."""
        found = []
        for sweep in self.sweeps:
            path = self._path(sweep.body)
            between = np.abs(np.diff(path, axis=0)).max(initial=0.0)
            wander = self.tolerancing.drift(sweep.body).max()
            found.append((path, float(sweep.radius + self.sizes.clearance + wander + between)))
        return found

    @property
    def swept_boxes(self) -> list[Outline]:
        """A box around all that each piece of the stack can reach."""
        boxes = []
        for path, margin in self._swept:
            xy = as_xy(path.ravel())
            boxes.append(Outline((complex(*xy.min(axis=0)), complex(*xy.max(axis=0))), margin))
        return boxes

    @cached_property
    def _tracks(self) -> list[tuple[shapely.Geometry, shapely.Geometry, float]]:
        """For each sweep: its shape at first, its edges in every pose, and its margin.

        A place that it ever covers is either covered at first, or crossed by an edge.
        """
        tracks = []
        for path, margin in self._swept:
            rings = as_xy(np.hstack([path, path[:, :1]]))
            if path.shape[1] == 1:
                edges = shapely.multipoints(rings[:, 0])
            else:
                edges = shapely.multilinestrings(rings)
            shapely.prepare(edges)
            tracks.append((shapes(path[0]), edges, margin))
        return tracks

    def is_swept(self, places: Points, radius: float) -> np.ndarray:
        """For each place, whether the stack could strike a post of this radius there."""
        points = shapely.points(as_xy(places))
        swept = np.zeros(places.shape, bool)
        for first, edges, margin in self._tracks:
            doubtful = points[~swept]
            passed = shapely.dwithin(edges, doubtful, margin + radius)
            swept[~swept] = passed | shapely.intersects(first, doubtful)
        return swept

    @cached_property
    def weight(self) -> tuple[float, Points]:
        """The moving plates' volume in mm³, roughly, and their centroid at each sampled input."""
        volume = 0.0
        moment: Points = np.zeros(1, complex)
        for sweep in self.sweeps:
            if len(sweep.body.links) == 1 and sweep.body.links[0] != GROUND:
                area = shapely.buffer(shapes(np.array(sweep.body.points)), sweep.radius).area
                volume += area * self.sizes.thickness
                moment = moment + area * self.sizes.thickness * self._path(sweep.body).mean(axis=1)
        return volume, np.asarray(moment / (volume or 1.0), complex)


def distance_to(outlines: Sequence[Outline], places: Points) -> Reals:
    """From each place to the nearest of the outlines."""
    distances = [outline.distance(places) for outline in outlines]
    return np.asarray(np.min(distances, axis=0)) if outlines else np.full(places.shape, np.inf)


def lies_within(outline: Outline, held: Outline) -> bool:
    """Whether a polygon of the user's holds the whole of `held`."""
    area = outline.core_shape
    depth = area.boundary.distance(held.core_shape)
    return bool(area.covers(held.core_shape) and depth >= held.radius)
