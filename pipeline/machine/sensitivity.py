"""How the error of each dimension, and the play of each bore and slide, move the linkage."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.influence import Influence, influence
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import slide_direction, solve
from pipeline.machine.dimensions import Dimension, dimensions
from pipeline.machine.play import Play

DIRECTIONS = np.exp(1j * np.pi * np.arange(16) / 16)  # in which a tracer's error is taken


@dataclass(frozen=True, eq=False)
class Effect:
    """A quantity's change for a unit error of each dimension, and for each bearing's whole play.

    Both are (inputs, ways, sources), where a tracer has a way for each direction of its error.
    """

    dimensions: Reals
    plays: Reals

    def worst(self, tolerances: Reals) -> Reals:
        """At each input, with every source at its limit."""
        total = np.abs(self.dimensions) @ tolerances + self.plays.sum(axis=2)
        return np.asarray(total.max(axis=1))


@dataclass(frozen=True, eq=False)
class Sensitivity:
    influence: Influence
    play: Play

    @cached_property
    def dimensions(self) -> tuple[Dimension, ...]:
        return tuple(dimensions(self.influence.mechanism))

    @property
    def play_names(self) -> list[str]:
        """In the order of an Effect's plays."""
        bores = [f"play of {joint} in {link}" for link, joint in self.play.bores]
        return bores + [f"play of {link} in its slide" for link in self.play.slides]

    @cached_property
    def _errors(self) -> Reals:
        """Each dimension as an error of the constraints' rows: (inputs, rows, dimensions)."""
        linear = self.influence
        errors = np.zeros((*linear.inverse.shape[:2], len(self.dimensions)))
        for column, dimension in enumerate(self.dimensions):
            if dimension.joint is None:
                errors[:, linear.slides[dimension.link], column] = -1
            elif (dimension.link, dimension.joint) in linear.bores:
                row = linear.bores[dimension.link, dimension.joint]
                moved = linear.motion.spin[dimension.link] * dimension.direction
                errors[:, row, column] = moved.real
                errors[:, row + 1, column] = moved.imag
        return errors

    def effect(self, response: Reals) -> Effect:
        """From a quantity's response to each of the constraints' rows, as (inputs, ways, rows)."""
        mechanism = self.influence.mechanism
        rows = np.array([self.influence.bores[bore] for bore in self.play.bores], int)
        radial = _length(response[..., rows], response[..., rows + 1])
        plays = [radial * np.array(list(self.play.bores.values()))]
        for link, play in self.play.slides.items():
            row = self.influence.slides[link]
            across = response[..., row]
            # The slide's rows hold the slider at its first joint, but its block turns about itself.
            first_joint = mechanism.joints[mechanism.links[link][0]]
            lever = ((first_joint - play.centre) / slide_direction(mechanism, link)).real
            turning = response[..., row + 1] + lever * across
            plays.append((np.abs(across) * play.across + np.abs(turning) * play.turn)[..., None])
        return Effect(response @ self._errors, np.concatenate(plays, axis=2))

    def output(self) -> Effect:
        """On the tracer's place if there is one, else on the output's travel or turn."""
        mechanism = self.influence.mechanism
        if mechanism.tracer is not None:
            return self._tracer(mechanism.tracer)
        if mechanism.output is not None and mechanism.travels(mechanism.output):
            return self._travel(mechanism.output)
        return self.output_turn()

    def output_turn(self) -> Effect:
        return self.effect(self.influence.turn(self.influence.mechanism.output or GROUND)[:, None])

    def _travel(self, slider: str) -> Effect:
        linear = self.influence
        mechanism = linear.mechanism
        place = linear.motion.joints[mechanism.links[slider][0]]
        shift = linear.shift(slider, place) - linear.shift(mechanism.guide_of(slider), place)
        along = linear.motion.spin[slider] * slide_direction(mechanism, slider)
        return self.effect((shift / along[:, None]).real[:, None])

    def _tracer(self, tracer: str) -> Effect:
        linear = self.influence
        ways = DIRECTIONS.conj()
        if tracer in linear.mechanism.pins:
            return self.effect((linear.pin_shift(tracer)[:, None] * ways[:, None]).real)
        (link,) = linear.mechanism.owners(tracer)
        shift = linear.shift(link, linear.motion.joints[tracer])
        effect = self.effect((shift[:, None] * ways[:, None]).real)
        for column, dimension in enumerate(self.dimensions):
            if dimension.joint == tracer:  # its own hole
                moved = linear.motion.spin[link] * dimension.direction
                effect.dimensions[..., column] = (moved[:, None] * ways).real
        return effect

    def wander(
        self, link: str, points: tuple[complex, ...], watcher: str, tolerances: Reals
    ) -> Reals:
        """The most that these points of a link can stray at each input, as another link sees it."""
        linear = self.influence
        origin = np.zeros(len(linear.motion.at), complex)
        at_origin = linear.shift(link, origin) - linear.shift(watcher, origin)
        turn = linear.turn(link) - linear.turn(watcher)
        places = np.stack([linear.motion.place(link, point) for point in points], axis=1)
        shifts = at_origin[:, None] + 1j * places[..., None] * turn[:, None]
        x = self.effect(shifts.real)
        y = self.effect(shifts.imag)
        either_way = Effect(_length(x.dimensions, y.dimensions), _length(x.plays, y.plays))
        return either_way.worst(tolerances)


def _length(x: Reals, y: Reals) -> Reals:
    """Several times quicker than np.hypot, whose care for overflow is not needed."""
    return np.sqrt(x * x + y * y)


def sensitivity_at(mechanism: Mechanism, play: Play, at: Reals) -> Sensitivity:
    """At these inputs, none of which is a dead point."""
    return Sensitivity(_influence_at(mechanism, tuple(at.tolist())), play)


@lru_cache(maxsize=8)
def _influence_at(mechanism: Mechanism, at: tuple[float, ...]) -> Influence:
    """The same for every size of pin that is tried."""
    return influence(mechanism, solve(mechanism, at))
