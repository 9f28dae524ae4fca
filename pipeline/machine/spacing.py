"""How near the pieces of a machine come to each other, seen from above, over its travel."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from pipeline.arrays import Points
from pipeline.kinematics.gaps import Body, least_gap, shapes
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion, solve
from pipeline.machine.outline import Outline
from pipeline.machine.tolerancing import Tolerancing
from pipeline.spec.model import Polygon

SAMPLES = 91
MARGIN = 0.02  # mm, so that the final check's own precision cannot undo a decision
WANDER = 0.8  # mm allowed for the tolerances, where a place is chosen by samples


@dataclass(frozen=True)
class Sweep:
    """A body grown by a radius, which stands this far `below` and `above` its layer, in mm."""

    body: Body
    radius: float
    below: float = 0.0
    above: float = 0.0

    @classmethod
    def of(cls, link: str, outline: Outline, proud: float = 0.0) -> "Sweep":
        """An outline in the drawn pose, carried by a link."""
        return cls(Body((link,), outline.core), outline.radius, proud, proud)

    @classmethod
    def region(cls, polygon: Polygon) -> "Sweep":
        return cls(Body((GROUND,), polygon), 0.0)


@dataclass(frozen=True, eq=False)
class Spacing:
    """`too_near` is a proof, and decides the layers. The rest is sampled, to choose places."""

    mechanism: Mechanism
    travel: tuple[float, float]
    tolerancing: Tolerancing
    clearance: float
    _verdicts: dict[tuple[Body, Body, float], bool] = field(default_factory=dict)

    def too_near(self, first: Sweep, second: Sweep) -> bool:
        """Whether they cannot share a height, as drawn or within their tolerances."""
        key = first.body, second.body, first.radius + second.radius
        if key not in self._verdicts:
            self._verdicts[key] = self._too_near(*key)
        return self._verdicts[key]

    def _too_near(self, first: Body, second: Body, radii: float) -> bool:
        needed = self.clearance + MARGIN
        least = least_gap(self.mechanism, first, second, self.travel, radii + needed).least - radii
        return least < needed or bool(self.tolerancing.could_touch(first, second, radii, least))

    @cached_property
    def motion(self) -> Motion:
        return solve(self.mechanism, np.linspace(*self.travel, SAMPLES))

    def seen_from(self, link: str, body: Body) -> Points:
        """The body's corners, a row for each sample, as if that link stayed in its drawn pose."""
        motion = self.motion
        carrier = body.links[0]
        placed = motion.shift[carrier][:, None] + motion.spin[carrier][:, None] * body.points
        return np.asarray((placed - motion.shift[link][:, None]) / motion.spin[link][:, None])

    def passes(self, first: Sweep, second: Sweep) -> bool:
        """Whether they seem to keep their clearance, with some room for the tolerances."""
        fixed = shapes(np.array(first.body.points))
        moving = shapes(self.seen_from(first.body.links[0], second.body))
        least = shapely.distance(fixed, moving).min() - first.radius - second.radius
        return bool(least > self.clearance + WANDER)
