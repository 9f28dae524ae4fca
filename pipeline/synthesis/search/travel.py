"""A linkage's run from the start of its input's travel to the end.

Whatever has to hold all along it is found in two steps. The whole run is sampled without slopes,
which is cheap, and only the worst inputs are then posed again with them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import GROUND
from pipeline.synthesis.corridor import Corridor
from pipeline.synthesis.search.designs import Parameters, without_slopes
from pipeline.synthesis.search.dual import Value, plain, stack
from pipeline.synthesis.search.layouts import Layout, Loop, Pose
from pipeline.synthesis.search.sampling import SHARES, STRETCHES, peaks

USABLE_WIDTH = 0.85  # of a corridor, since samples can miss the very worst
MOST_COMPARED = 100  # stations; beyond so many, a binary search for each design is quicker


@dataclass(frozen=True, eq=False, kw_only=True)
class Travel:
    layout: Layout
    poser: Callable[[Parameters, Value], Pose]  # the layout's pose, with any tracer
    x: Parameters
    at: Value  # the inputs at the task's positions
    start: Value
    end: Value

    @cached_property
    def pose(self) -> Pose:
        """At the task's positions, and after those wherever a transmission angle may be least."""
        inputs = [self.at, self.layout.first.critical(self.start, self.end)]
        if not isinstance(self.layout, Loop):
            _, second_cosine = self.sampled.cosines
            inputs.append(self.start + (self.end - self.start) * peaks(np.abs(second_cosine)))
        return self.poser(self.x, stack(inputs))

    @cached_property
    def cosines(self) -> Value:
        """The worst cos μ on the way."""
        return stack(cosine[len(self.at) :] for cosine in self.pose.cosines)

    @property
    def pivots(self) -> list[Value]:
        return [self.pose.joints[joint] for joint in self.layout.links[GROUND]]

    def extended(self, beyond: float) -> "Travel":
        """With the input going so much farther at each end."""
        onward = beyond * np.sign(plain(self.end) - plain(self.start))
        return replace(self, start=self.start - onward, end=self.end + onward)

    def pose_at(self, shares: Reals) -> Pose:
        """At shares of the travel, from 0 to 1."""
        return self.poser(self.x, self.start + (self.end - self.start) * shares)

    def sample(self, shares: Reals) -> Pose:
        """The same without slopes."""
        start = plain(self.start)
        return self.poser(without_slopes(self.x), start + (plain(self.end) - start) * shares)

    @cached_property
    def sampled(self) -> Pose:
        """At SHARES."""
        return self.sample(SHARES)

    @cached_property
    def stations(self) -> Reals:
        """The task's positions as shares of the travel."""
        start = plain(self.start)
        return np.asarray((plain(self.at) - start) / (plain(self.end) - start))

    def outside(self, corridor: Corridor, follow: Callable[[Parameters, Pose], Value]) -> Value:
        """How far something leaves a corridor, at its worst in each stretch of the travel.

        `follow` gives it from the parameters and a pose, in the corridor's units.
        """

        def beyond(shares: Reals, reached: Value) -> Value:
            step = self._step_at(shares)
            offset = reached - plain(reached) + corridor.offset(step, plain(reached))
            return abs(offset) - USABLE_WIDTH * corridor.widths[step]

        sampled = beyond(SHARES, follow(without_slopes(self.x), self.sampled))
        if (sampled < 0).all():  # nothing to steer by, so no slopes are needed
            return sampled.reshape(STRETCHES, -1, sampled.shape[1]).max(axis=1)
        worst = peaks(sampled)
        return beyond(worst, follow(self.x, self.pose_at(worst)))

    def _step_at(self, shares: Reals) -> np.ndarray:
        """The number of the last position that each design has passed."""
        later = self.stations[1:]
        if len(later) <= MOST_COMPARED:
            return np.asarray((later[:, None] <= shares).sum(axis=0))
        shares = np.broadcast_to(shares, (len(shares), later.shape[1]))
        designs = zip(later.T, shares.T, strict=True)
        return np.array([np.searchsorted(own, share, side="right") for own, share in designs]).T
