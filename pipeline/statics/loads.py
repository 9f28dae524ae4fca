"""The forces in a linkage over its strokes, as frozen values in N, mm, s and tonnes.

Arrays run over the sampled inputs, and vectors are in the ground's axes. Of a mirrored pair these
are one side's, but for the hand's force, which is the whole.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.influence import Bore
from pipeline.kinematics.solver import Motion

WATTS = 1e-3  # in one N mm/s


class Source(StrEnum):
    LOAD = "load"
    HAND = "hand"
    BODY = "body"
    SPRING = "spring"
    FRICTION = "friction"
    DRIVE = "drive"
    SUPPORT = "support"


@dataclass(frozen=True, eq=False)
class Action:
    """A force at a point of a link, and a counter-clockwise torque on that link.

    `place` is in the drawn pose. It is an array only for a slide's friction on its guide, which
    travels along the guide. `name` is the body's, the pin's or the slider's.
    """

    source: Source
    link: str
    place: complex | Points
    force: Points
    torque: Reals
    name: str = ""


@dataclass(frozen=True, eq=False)
class Support:
    """What holds a linkage in place of its drive: a push at a point of a link, such as a stop's.

    `place` is in the drawn pose. `direction` is a unit vector in the ground's axes.
    """

    link: str
    place: complex
    direction: complex | Points


@dataclass(frozen=True, eq=False)
class SlideForce:
    """What a guide does to its slider at `place`, the slider's first joint in the drawn pose.

    `side` is the force to the left of the slide's direction, and `force` is that as a vector.
    Friction along the slide is an Action.
    """

    guide: str
    place: complex
    side: Reals
    force: Points
    moment: Reals


@dataclass(frozen=True, eq=False)
class Stroke:
    """The forces while the input moves one `way`: +1 as it increases, -1 as it decreases.

    `effort` is a torque, or a force for a slider or an actuator, positive as the input increases.
    Under a hand or a support it is the effort on the input that would do the same. `hand_force` is
    positive the way that the hand moves on the stroke out. `pin_forces` are each pin's on each
    link. `actions` are all else that acts on the links, but for the parts' own weight and inertia.
    """

    name: str
    way: float
    effort: Reals
    pin_forces: Mapping[Bore, Points]
    slides: Mapping[str, SlideForce]
    actions: tuple[Action, ...]
    hand_force: Reals | None = None
    support_force: Reals | None = None


@dataclass(frozen=True, eq=False)
class Acceleration:
    """A link's, at speed: that of its point which is drawn at the origin, and its own rates."""

    origin: Points
    omega: Reals
    alpha: Reals


@dataclass(frozen=True, eq=False)
class Loads:
    """`strokes` are the one out, along the sweep, and for an input that rocks the one back.

    Both run over the same inputs in the same order. `speed` is signed as the sweep is. There is an
    array of `spring_lengths` and of `spring_forces` for each spring; a push is positive.
    `unaided_effort` holds the weights and a load that does not resist, with no springs or friction,
    and `spring_effort` holds the springs alone. `at_rest` is these loads without inertia, where
    there is a speed.
    """

    motion: Motion
    strokes: tuple[Stroke, ...]
    gravity: complex
    speed: float | None
    accelerations: Mapping[str, Acceleration]
    unaided_effort: Reals
    spring_effort: Reals
    sides: int = 1
    spring_lengths: tuple[Reals, ...] = ()
    spring_forces: tuple[Reals, ...] = ()
    at_rest: "Loads | None" = None

    @property
    def out(self) -> Stroke:
        return self.strokes[0]

    @property
    def back(self) -> Stroke | None:
        return self.strokes[1] if len(self.strokes) > 1 else None

    def body_force(self, link: str, drawn: complex | Points) -> Points:
        """Weight and inertia for each tonne at a point of a link: gravity less its acceleration."""
        moving = self.accelerations[link]
        arm = self.motion.spin[link] * drawn
        return self.gravity - moving.origin - (1j * moving.alpha - moving.omega**2) * arm

    @property
    def effort(self) -> Reals:
        """On the stroke out."""
        return self.out.effort

    @property
    def power(self) -> Reals | None:
        """In watts, on the stroke out."""
        return None if self.speed is None else self.effort * self.speed * WATTS

    @property
    def peak_effort(self) -> float:
        return max(_peak(stroke.effort) for stroke in self.strokes)

    @property
    def peak_power(self) -> float | None:
        """In watts."""
        return None if self.speed is None else self.peak_effort * abs(self.speed) * WATTS

    @property
    def peak_hand_force(self) -> float | None:
        forces = [stroke.hand_force for stroke in self.strokes]
        return max((_peak(force) for force in forces if force is not None), default=None)

    @property
    def peak_pin_forces(self) -> dict[str, float]:
        """The largest force of each pin on any link, on either stroke."""
        peaks: dict[str, float] = {}
        for stroke in self.strokes:
            for (_, pin), force in stroke.pin_forces.items():
                peaks[pin] = max(peaks.get(pin, 0.0), _peak(force))
        return peaks

    def mean(self, values: Reals) -> float:
        """The mean over the sweep of a value at each input."""
        at = self.motion.at
        return float(np.trapezoid(values, at) / (at[-1] - at[0]))


def _peak(values: Reals | Points) -> float:
    return float(np.abs(values).max())
