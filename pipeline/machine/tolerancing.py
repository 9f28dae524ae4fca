"""Gives each dimension its tolerance: the spec's, a default, or the loosest that the limits allow.

Each input position bounds a weighted sum of the tolerances: the output's worst error there must fit
in what the structural error leaves of `limits.error`, and no group may be able to reach a dead
point. Each dimension first gets an equal share of the tightest bound, and then takes up the slack.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from math import cos

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.gaps import Body, distances
from pipeline.kinematics.groups import Group
from pipeline.kinematics.jamming import leanings
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.travel import DEAD_ANGLE, Travel, pinches
from pipeline.machine.play import Play, estimated_play
from pipeline.machine.sensitivity import Effect, Sensitivity, sensitivity_at
from pipeline.machine.sizes import LASER, Sizes
from pipeline.spec.model import Limits
from pipeline.synthesis.accuracy import accuracy
from pipeline.synthesis.candidate import Candidate

DEFAULT = 0.05  # ± mm on a reamed hole's place
FINEST = 0.01  # what a good shop holds
LOOSEST = 0.2
TENTH = 0.00254  # a ten-thousandth of an inch, the least that a drawing can ask for
MICRON = 0.001
JAM_SHARE = 0.8  # of the way to a dead point, that tolerances and play may take
SAMPLES = 181


@dataclass(frozen=True, eq=False)
class Tolerancing:
    """`values` holds the ± in mm of each of `sensitivity.dimensions`, sampled over the travel."""

    sensitivity: Sensitivity
    values: Reals
    _known_strays: dict[tuple[Body, str], Reals] = field(default_factory=dict, init=False)

    def of(self, link: str, joint: str | None) -> tuple[float, float] | None:
        """The ± on a hole's x and y; with no joint, on those of the slot that `link` runs in."""
        by_axis = {
            dimension.axis: float(value)
            for dimension, value in zip(self.sensitivity.dimensions, self.values, strict=True)
            if (dimension.link, dimension.joint) == (link, joint)
        }
        return (by_axis.get("x", 0.0), by_axis.get("y", 0.0)) if by_axis else None

    def wander(self, mover: Body, watcher: Body) -> Reals:
        """How much nearer than drawn two bodies' outlines can come, at each sampled input."""
        if set(mover.links) & set(watcher.links):
            bores = self.sensitivity.play.bores
            own = [play for (link, _), play in bores.items() if link in mover.links + watcher.links]
            at = self.sensitivity.influence.motion.at
            return np.full(len(at), self._edges + 2 * max(own, default=0.0))
        one_view = self._strays(mover, watcher.links[0])
        other_view = self._strays(watcher, mover.links[0])
        return self._edges + np.minimum(one_view, other_view)

    def drift(self, body: Body) -> Reals:
        """The same between a body and anything on the frame."""
        return self._edges + self._strays(body, GROUND)

    def _strays(self, body: Body, watcher: str) -> Reals:
        if (body, watcher) not in self._known_strays:
            strays = self.sensitivity.wander(body.links[0], body.points, watcher, self.values)
            self._known_strays[body, watcher] = strays
        return self._known_strays[body, watcher]

    @property
    def _edges(self) -> float:
        """The two outlines' own error, and that of the holes within them."""
        return 2 * LASER + 2 * float(self.values.max(initial=0))

    def could_touch(
        self, first: Body, second: Body, radii: float, least: float
    ) -> tuple[float, float] | None:
        """An input at which the tolerances could close a gap, and by how many mm.

        The bodies are grown by `radii` between them, and their nominal gap is never below `least`.
        """
        wander = self.wander(first, second)
        if least > wander.max():
            return None
        motion = self.sensitivity.influence.motion
        left = distances(motion, first, second) - radii - wander
        if left.min() > 0:
            return None
        return float(motion.at[left.argmin()]), float(-left.min())


@dataclass(frozen=True, eq=False)
class JamRoom:
    """The errors' effect on a cos μ of one group, and how far that is from a dead point's."""

    group: Group
    effect: Effect
    room: Reals


@dataclass(frozen=True, eq=False)
class ErrorBudget:
    """The errors' effect on the output at the inputs `at`, and the structural error's size there.

    Both are in mm if `is_length`, and else in radians; so is `limit`, which is infinite if the spec
    states none.
    """

    effect: Effect
    at: Reals
    structural: Reals
    limit: float
    is_length: bool

    def total(self, tolerances: Reals) -> Reals:
        """The worst structural and mechanical error together, at each input."""
        return self.structural + self.effect.worst(tolerances)


def holdable(sizes: Sizes) -> float:
    """The finest ± in mm that a shop holds on these parts."""
    return LASER if sizes.as_cut else FINEST


def jam_rooms(sensitivity: Sensitivity) -> list[JamRoom]:
    return [
        JamRoom(
            leaning.group,
            sensitivity.effect(leaning.response[:, None]),
            cos(DEAD_ANGLE) - np.abs(leaning.cosine),
        )
        for leaning in leanings(sensitivity.influence)
    ]


def error_budgets(candidate: Candidate, play: Play, limits: Limits) -> list[ErrorBudget]:
    """The output's, and then a guided body's angle's. They are taken where the task has a goal."""
    mechanism = candidate.mechanism
    structural = accuracy(candidate)
    at = structural.at if structural else np.linspace(*mechanism.sweep, SAMPLES)
    sensitivity = sensitivity_at(mechanism, play, at)
    budgets = [
        ErrorBudget(
            effect=sensitivity.output(),
            at=at,
            structural=np.abs(structural.error) if structural else np.zeros(len(at)),
            limit=np.inf if limits.error is None else limits.error,
            is_length=mechanism.output_is_length,
        )
    ]
    if structural and structural.angle_error is not None:
        turn = sensitivity.output_turn()
        limit = limits.angle_error or np.inf
        budgets.append(ErrorBudget(turn, at, np.abs(structural.angle_error), limit, False))
    return budgets


def allocate(
    candidate: Candidate, sizes: Sizes, limits: Limits, travel: Travel, play: Play | None = None
) -> Tolerancing:
    """Tolerances for a machine that can go through `travel`. Without `play`, that is estimated."""
    mechanism = candidate.mechanism
    play = play or estimated_play(mechanism, sizes)
    sensitivity = sensitivity_at(mechanism, play, _samples(mechanism, travel))
    count = len(sensitivity.dimensions)
    if sizes.build.tolerance or not count:
        values = np.full(count, sizes.build.tolerance or 0.0)
    else:
        budgets = [] if limits.error is None else error_budgets(candidate, play, limits)
        values = _chosen(sensitivity, sizes, budgets)
    for index, dimension in enumerate(sensitivity.dimensions):
        values[index] = sizes.build.tolerances.get(dimension.name, values[index])
    return Tolerancing(sensitivity, values)


@lru_cache(maxsize=8)
def _samples(mechanism: Mechanism, travel: Travel) -> Reals:
    """Inputs spread over the travel, and those at which a transmission angle is least."""
    worst = [pinch.at for pinch in pinches(mechanism, travel)]
    return np.sort(np.concatenate([np.linspace(*travel, SAMPLES), worst]))


def _chosen(sensitivity: Sensitivity, sizes: Sizes, budgets: Sequence[ErrorBudget]) -> Reals:
    finest = holdable(sizes)
    ceiling = np.full(len(sensitivity.dimensions), LOOSEST if budgets else max(DEFAULT, finest))
    jams = [(jam.effect, JAM_SHARE * jam.room) for jam in jam_rooms(sensitivity)]
    values = np.maximum(_loosest(jams, ceiling), finest)
    if budgets:
        errors = [(budget.effect, budget.limit - budget.structural) for budget in budgets]
        values = _loosest(errors, values)
        if values.min() < TENTH:  # the limit is out of reach, so ask only for what a shop holds
            values = np.maximum(values, finest)
    elif sizes.inch:
        values = values * 1.02  # so that the default becomes 0.002 in, and not 0.0019
    return _rounded_down(values, TENTH if sizes.inch else MICRON)


def _rounded_down(values: Reals, step: float) -> Reals:
    """To whole steps; and from twenty steps up, to fives."""
    steps = np.floor(values / step + 1e-6)
    return np.where(steps >= 20, steps - steps % 5, steps) * step


def _loosest(bounds: Sequence[tuple[Effect, Reals]], ceiling: Reals) -> Reals:
    """Tolerances that keep each effect within its room; zeros where play alone takes all of it."""
    if not bounds:
        return ceiling
    count = len(ceiling)
    weights = np.vstack([np.abs(effect.dimensions).reshape(-1, count) for effect, _ in bounds])
    after_play = [room[:, None] - effect.plays.sum(axis=2) for effect, room in bounds]
    left = np.concatenate([room.ravel() for room in after_play])
    if left.min() <= 0:
        return np.zeros(count)
    shares = weights / left[:, None] + 1e-12  # of each bound, that a unit of each tolerance uses
    if (shares @ ceiling).max() <= 1:
        return ceiling
    values = np.minimum(1 / (count * shares.max(axis=0)), ceiling)
    # In turn each takes its fair part of the slack; and in the last round, all that it can.
    for fraction in [1 / count] * (4 * count) + [1.0]:
        for index in range(count):
            slack = ((1 - shares @ values) / shares[:, index]).min()
            values[index] = min(values[index] + fraction * slack, ceiling[index])
    return values
