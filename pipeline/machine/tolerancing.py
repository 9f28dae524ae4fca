"""Gives each dimension its tolerance: the spec's, a default, or the loosest that `limits.error` allows.

Each input position bounds a weighted sum of the tolerances: the output's worst error there must fit in what
the structural error leaves, and no dyad may be able to reach a dead point. Each dimension first gets an equal
share of the tightest bound, and then takes up whatever slack is left.
"""

from dataclasses import dataclass
from math import cos

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.gaps import Body, distances
from pipeline.kinematics.influence import influence
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import solve
from pipeline.kinematics.travel import DEAD_ANGLE, pinches
from pipeline.machine.dimensions import Effect, Sensitivity
from pipeline.machine.sizes import LASER, Sizes
from pipeline.spec.model import Limits
from pipeline.synthesis.accuracy import accuracy
from pipeline.synthesis.candidate import Candidate

DEFAULT = 0.05  # ± mm on a reamed hole's place
FINEST = 0.01  # what a good shop holds
LOOSEST = 0.2
SAMPLES = 181


@dataclass(frozen=True, eq=False)
class Tolerancing:
    """`values` holds the ± of each of `sensitivity.dimensions`, which is sampled over the whole travel."""

    sensitivity: Sensitivity
    values: Reals

    def of(self, link: str, joint: str | None) -> tuple[float, float] | None:
        """The ± on a hole's x and y, or on a slot's."""
        pairs = zip(self.sensitivity.dimensions, self.values, strict=True)
        found = {d.axis: float(value) for d, value in pairs if (d.link, d.joint) == (link, joint)}
        return (found.get("x", 0.0), found.get("y", 0.0)) if found else None

    def wander(self, mover: Body, watcher: Body) -> Reals:
        """How much nearer than drawn two bodies' outlines can come, at each sampled input."""
        edges = self._edges
        if set(mover.links) & set(watcher.links):
            return np.full(
                len(self.sensitivity.influence.motion.at), edges + 2 * self.sensitivity.sizes.play
            )
        views = ((mover, watcher), (watcher, mover))
        return edges + np.minimum(
            *(
                self.sensitivity.wander(a.links[0], a.points, b.links[0], self.values)
                for a, b in views
            )
        )

    def drift(self, body: Body) -> Reals:
        """The same between a body and anything on the frame."""
        return self._edges + self.sensitivity.wander(
            body.links[0], body.points, GROUND, self.values
        )

    @property
    def _edges(self) -> float:
        """The two outlines' own error, and that of the holes within them."""
        return 2 * LASER + 2 * float(self.values.max(initial=0))

    def could_touch(
        self, first: Body, second: Body, radii: float, least: float
    ) -> tuple[float, float] | None:
        """An input at which the tolerances could close the gap, and by how much. `least` is the nominal least."""
        wander = self.wander(first, second)
        if least > wander.max():
            return None
        motion = self.sensitivity.influence.motion
        left = distances(motion, first, second) - radii - wander
        return None if left.min() > 0 else (float(motion.at[left.argmin()]), float(-left.min()))


def sensitivity_at(mechanism: Mechanism, sizes: Sizes, at: Reals) -> Sensitivity:
    return Sensitivity(influence(mechanism, solve(mechanism, at)), sizes)


def holdable(sizes: Sizes) -> float:
    return LASER if sizes.as_cut else FINEST


def jam_room(sensitivity: Sensitivity) -> list[tuple[Effect, Reals]]:
    """For each dyad, the errors' effect on cos μ, and how far that is from a dead point."""
    return list(
        zip(
            sensitivity.cosines(),
            cos(DEAD_ANGLE) - np.abs(sensitivity.influence.motion.cosines),
            strict=True,
        )
    )


def error_room(
    candidate: Candidate, sizes: Sizes, limits: Limits
) -> list[tuple[Effect, Reals, Reals, float]]:
    """For each stated error limit: the errors' effect, the inputs, the structural error there, and the limit."""
    if limits.error is None:
        return []
    structural = accuracy(candidate)
    at = structural.at if structural else np.linspace(*candidate.mechanism.sweep, SAMPLES)
    sensitivity = sensitivity_at(candidate.mechanism, sizes, at)
    rooms = [
        (sensitivity.output(), at, np.abs(structural.error) if structural else 0 * at, limits.error)
    ]
    if limits.angle_error and structural and structural.angle_error is not None:
        rooms.append(
            (sensitivity.output_turn(), at, np.abs(structural.angle_error), limits.angle_error)
        )
    return rooms


def allocate(
    candidate: Candidate, sizes: Sizes, limits: Limits, travel: tuple[float, float]
) -> Tolerancing:
    mechanism, stated = candidate.mechanism, sizes.build.tolerance
    at = np.sort(
        np.r_[np.linspace(*travel, SAMPLES), [pinch.at for pinch in pinches(mechanism, travel)]]
    )
    sensitivity = sensitivity_at(mechanism, sizes, at)
    count = len(sensitivity.dimensions)
    if stated or not count:
        return Tolerancing(sensitivity, np.full(count, stated or 0.0))
    finest = holdable(sizes)
    jams = [(effect, 0.8 * room) for effect, room in jam_room(sensitivity)]
    errors = [
        (effect, limit - structural)
        for effect, _, structural, limit in error_room(candidate, sizes, limits)
    ]
    ceiling = np.full(count, LOOSEST if errors else max(DEFAULT, finest))
    values = np.maximum(_loosest(jams, ceiling), finest)
    if errors:
        tighter = _loosest(errors, values)
        values = tighter if tighter.min() >= 0.00254 else np.maximum(tighter, finest)
    step = 0.00254 if sizes.inch else 0.001
    steps = np.floor(values / step * (1.02 if sizes.inch and not errors else 1) + 1e-6)
    return Tolerancing(sensitivity, np.where(steps >= 20, steps - steps % 5, steps) * step)


def _loosest(bounds: list[tuple[Effect, Reals]], ceiling: Reals) -> Reals:
    """Zeros where the bearings' play alone takes up all the room."""
    if not bounds:
        return ceiling
    weights = np.vstack(
        [np.abs(effect.dimensions).reshape(-1, len(ceiling)) for effect, _ in bounds]
    )
    room = np.concatenate(
        [(room[:, None] - effect.plays.sum(axis=2)).ravel() for effect, room in bounds]
    )
    if room.min() <= 0:
        return 0 * ceiling
    shares = weights / room[:, None] + 1e-12
    values = np.minimum(1 / (len(ceiling) * shares.max(axis=0)), ceiling)
    for takers in (*[len(ceiling)] * 4 * len(ceiling), 1):
        for k in range(len(ceiling)):
            values[k] = min(
                values[k] + ((1 - shares @ values) / shares[:, k]).min() / takers, ceiling[k]
            )
    return values
