"""The dimensions that place a linkage's holes, the play in its bearings, and how each moves the linkage.

Every plate has its first pin as its datum and its x axis through the second, or along its slide. The second
pin then has one dimension, the centre distance, and every other hole has two.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.influence import Influence
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import slide_direction
from pipeline.machine.sizes import Sizes

DIRECTIONS = np.exp(1j * np.pi * np.arange(16) / 16)  # in which a tracer's error is taken


@dataclass(frozen=True)
class Dimension:
    """A hole's x or y on its link's drawing; or, with no `joint`, the offset of the slot that `link` runs in."""

    name: str
    link: str
    joint: str | None
    axis: str
    direction: complex
    nominal: float


def datum(mechanism: Mechanism, link: str) -> tuple[complex, complex]:
    """The origin and the x axis of a link's drawing, in the drawn pose."""
    joints = _placed(mechanism, link)
    slides = [link] if link in mechanism.sliders else list(mechanism.sliders) * (link == GROUND)
    origin = mechanism.joints[joints[0] if joints else mechanism.links[slides[0]][0]]
    if slides:
        return origin, slide_direction(mechanism, slides[0])
    reach = mechanism.joints[joints[1]] - origin if len(joints) > 1 else 1
    return origin, reach / abs(reach)


def _placed(mechanism: Mechanism, link: str) -> list[str]:
    """The link's joints that matter to the motion, datum first."""
    joints = mechanism.fixed_pivots if link == GROUND else mechanism.links[link]
    return sorted(
        joints, key=lambda joint: (joint != mechanism.input_pivot, joint not in mechanism.pins)
    )


def dimensions(mechanism: Mechanism) -> Iterator[Dimension]:
    for link in mechanism.links:
        (origin, axis), joints = datum(mechanism, link), _placed(mechanism, link)
        on_slide = link in mechanism.sliders or (link == GROUND and mechanism.sliders)
        for k, joint in enumerate(joints[1:]):
            local = (mechanism.joints[joint] - origin) / axis
            if not (k or on_slide):
                yield Dimension(f"{link} {joints[0]}-{joint}", link, joint, "x", axis, local.real)
            elif joint in mechanism.pins or joint == mechanism.tracer:
                yield Dimension(f"{link} {joint} x", link, joint, "x", axis, local.real)
                yield Dimension(f"{link} {joint} y", link, joint, "y", 1j * axis, local.imag)
    for link in mechanism.sliders:
        across = 1j * slide_direction(mechanism, link)
        offset = (mechanism.joints[mechanism.links[link][0]] - datum(mechanism, GROUND)[0]) / across
        yield Dimension(f"{link} slide offset", link, None, "y", across, offset.real)


@dataclass(frozen=True, eq=False)
class Effect:
    """Of some quantity: its change for a unit error of each dimension, and for each bearing's whole play.

    Both are (inputs, ways, sources), where a tracer has a way for each direction of its error.
    """

    dimensions: Reals
    plays: Reals

    def worst(self, tolerances: Reals) -> Reals:
        return np.asarray(
            (np.abs(self.dimensions) @ tolerances + self.plays.sum(axis=2)).max(axis=1)
        )


@dataclass(frozen=True, eq=False)
class Sensitivity:
    influence: Influence
    sizes: Sizes

    @cached_property
    def dimensions(self) -> tuple[Dimension, ...]:
        return tuple(dimensions(self.influence.mechanism))

    @property
    def play_names(self) -> list[str]:
        bores = [f"play of {joint} in {link}" for link, joint in self.influence.bores]
        return bores + [f"play of {link} in its slide" for link in self.influence.slides]

    @cached_property
    def _errors(self) -> Reals:
        """Each dimension as an error of the constraints' rows: (inputs, rows, dimensions)."""
        influence = self.influence
        errors = np.zeros((*influence.inverse.shape[:2], len(self.dimensions)))
        for k, dimension in enumerate(self.dimensions):
            if dimension.joint is None:
                errors[:, influence.slides[dimension.link], k] = -1
            elif (row := influence.bores.get((dimension.link, dimension.joint))) is not None:
                moved = influence.motion.spin[dimension.link] * dimension.direction
                errors[:, row, k], errors[:, row + 1, k] = moved.real, moved.imag
        return errors

    def effect(self, response: Reals) -> Effect:
        """From a quantity's response to each row, as (inputs, ways, rows)."""
        bores, slides = (
            np.array(list(rows.values()), int)
            for rows in (self.influence.bores, self.influence.slides)
        )
        mechanism, sizes = self.influence.mechanism, self.sizes
        # Towards its flat, the drive shaft runs on that flat's two edges, which leaves it more play.
        on_flat = [
            joint == mechanism.input_pivot and link != mechanism.input
            for link, joint in self.influence.bores
        ]
        plays = sizes.play * np.where(on_flat, sizes.pin.diameter / 2 / sizes.flat, 1)
        radial = np.hypot(response[..., bores], response[..., bores + 1]) * plays
        sideways = (
            np.abs(response[..., slides]) + np.abs(response[..., slides + 1]) / self.sizes.width
        )
        return Effect(
            response @ self._errors,
            np.concatenate([radial, sideways * self.sizes.guide_play], axis=2),
        )

    def output_turn(self) -> Effect:
        return self.effect(self.influence.turn(self.influence.mechanism.output or GROUND)[:, None])

    def output(self) -> Effect:
        """The tracer's place if there is one, else the output's travel or turn."""
        mechanism, motion = self.influence.mechanism, self.influence.motion
        link = mechanism.output or GROUND
        if not mechanism.output_is_length:
            return self.output_turn()
        joint = mechanism.tracer or mechanism.links[link][0]
        ways = DIRECTIONS if mechanism.tracer else np.array([slide_direction(mechanism, link)])
        pinned = mechanism.tracer in mechanism.pins
        shift = (
            self.influence.pin_shift(joint)
            if pinned
            else self.influence.shift(link, motion.joints[joint])
        )
        effect = self.effect((shift[:, None] * ways.conj()[:, None]).real)
        for k, dimension in enumerate(self.dimensions):
            if not pinned and (dimension.link, dimension.joint) == (link, mechanism.tracer):
                effect.dimensions[..., k] = (
                    motion.spin[link][:, None] * dimension.direction * ways.conj()
                ).real
        return effect

    def cosines(self) -> list[Effect]:
        """Each dyad's cos μ, which unlike μ itself stays linear in the errors up to a dead point."""
        influence, found = self.influence, []
        mechanism, joints = influence.mechanism, influence.motion.joints

        def swing(pivot: str, joint: str) -> tuple[Points, Reals]:
            arm = joints[joint] - joints[pivot]
            return arm, (
                (influence.pin_shift(joint) - influence.pin_shift(pivot)) / arm[:, None]
            ).imag

        for dyad in mechanism.dyads:
            arm, turn = swing(dyad.first_pivot, dyad.joint)
            if dyad.second_pivot is None:
                between = arm / (1j * slide_direction(mechanism, dyad.second))
            else:
                other, other_turn = swing(dyad.second_pivot, dyad.joint)
                between, turn = arm / other, turn - other_turn
            found.append(self.effect((-np.sin(np.angle(between))[:, None] * turn)[:, None]))
        return found

    def wander(
        self, link: str, points: tuple[complex, ...], watcher: str, tolerances: Reals
    ) -> Reals:
        """The most that these points of a link can stray at each input, as another link sees them."""
        influence = self.influence
        places = [influence.motion.place(link, point) for point in points]
        shifts = np.stack(
            [influence.shift(link, z) - influence.shift(watcher, z) for z in places], axis=1
        )
        x, y = self.effect(shifts.real), self.effect(shifts.imag)
        return Effect(np.hypot(x.dimensions, y.dimensions), np.hypot(x.plays, y.plays)).worst(
            tolerances
        )
