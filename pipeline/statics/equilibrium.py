"""The forces that hold a linkage against any actions, with friction in its joints.

`Influence` gives the reactions λ of the pins, the slides and the input to an action. They are
linear in it, so a support takes the drive's place by adding as much of its own λ as cancels the
input's, and friction by adding each contact's λ in proportion to the force on it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.influence import Influence, influence
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion, Rates, rates, slide_direction
from pipeline.statics.friction import Friction, gain, rubbing_forces
from pipeline.statics.loads import Action, SlideForce, Source, Stroke, Support

STILL = 1e-9  # a rate below this, for a unit speed of the input, has no direction


@dataclass(frozen=True, eq=False)
class _Contact:
    """A place that rubs. λ @ `weights` is the force on it.

    `drag` is its friction on its two links for a unit of that force, while the input increases.
    """

    name: str
    weights: Points
    drag: tuple[Action, Action]


@dataclass(frozen=True, eq=False)
class Statics:
    """A linkage at each input of `motion`, held by its drive or else by a `support`."""

    mechanism: Mechanism
    motion: Motion
    friction: Friction
    support: Support | None = None

    @cached_property
    def rates(self) -> Rates:
        return rates(self.mechanism, self.motion)

    def along(self, slider: str) -> Points:
        """The direction of a slide, which turns with its slider."""
        return slide_direction(self.mechanism, slider) * self.motion.spin[slider]

    def action(
        self,
        source: Source,
        link: str,
        place: complex | Points,
        force: complex | Points = 0j,
        torque: float | Reals = 0.0,
        name: str = "",
    ) -> Action:
        """An Action whose force or torque may be the same at every input."""
        zero = np.zeros(self.motion.at.shape)
        return Action(source, link, place, zero + 0j + force, zero + torque, name)

    def along_slide(
        self, source: Source, slider: str, push: Reals, place: complex | None = None
    ) -> tuple[Action, Action]:
        """A force along a slide, by default at the slider's first joint, and its reaction."""
        if place is None:
            place = self._first_joint(slider)
        guide = self.mechanism.guide_of(slider)
        force = push * self.along(slider)
        return (
            self.action(source, slider, place, force, name=slider),
            self.action(source, guide, self._on_guide(slider, place), -force, name=slider),
        )

    def effort(self, actions: Iterable[Action]) -> Reals:
        """What the input needs against these actions alone."""
        return self._reactions(actions)[:, -1]

    def stroke(self, name: str, way: float, actions: Iterable[Action]) -> Stroke:
        """Add the friction and the drive, or the support, that go with `actions` moving `way`."""
        acting = [*actions]
        acting += self._drag(way, acting)
        effort = self.effort(acting)
        support_force = None
        if self.support is None:
            reactions = self._reactions(acting)
            acting += self._drive(effort)
        else:
            support_force = effort / self._leverage
            acting.append(_scaled(self._unit_support, support_force))
            reactions = self._reactions(acting)
        pin_forces = {
            bore: reactions[:, row] + 1j * reactions[:, row + 1]
            for bore, row in self._influence.bores.items()
        }
        slides = {slider: self._slide_force(slider, reactions) for slider in self.mechanism.sliders}
        return Stroke(
            name, way, effort, pin_forces, slides, tuple(acting), support_force=support_force
        )

    def locking(self) -> tuple[Reals, list[str]]:
        """Friction's gain at each input, and the pin or slider that adds most to it there."""
        if not self._contacts:
            return np.zeros(self.motion.at.shape), [""] * len(self.motion.at)
        own_share = np.abs(np.diagonal(self._feedback, axis1=1, axis2=2))
        return self._gains, [self._contacts[k].name for k in own_share.argmax(axis=1)]

    @cached_property
    def _influence(self) -> Influence:
        return influence(self.mechanism, self.motion)

    def _reactions(self, actions: Iterable[Action]) -> Reals:
        """λ as (inputs, rows), with the input held by its drive."""
        place = self.motion.place
        return self._influence.reactions(
            (action.link, place(action.link, action.place), action.force, action.torque)
            for action in actions
        )

    def _supported_reactions(self, actions: Iterable[Action]) -> Reals:
        """λ with the linkage held by its support, if it has one."""
        reactions = self._reactions(actions)
        if self.support is None:
            return reactions
        support_force = reactions[:, -1] / self._leverage
        return reactions + support_force[:, None] * self._reactions([self._unit_support])

    @cached_property
    def _unit_support(self) -> Action:
        assert self.support
        support = self.support
        return self.action(Source.SUPPORT, support.link, support.place, support.direction)

    @cached_property
    def _leverage(self) -> Reals:
        """The effort on the input that a unit force of the support replaces."""
        leverage = -self.effort([self._unit_support])
        return np.where(np.abs(leverage) < STILL, STILL, leverage)

    def _drive(self, effort: Reals) -> tuple[Action, Action]:
        mechanism = self.mechanism
        if mechanism.input_slides:
            return self.along_slide(Source.DRIVE, mechanism.input, effort)
        assert mechanism.input_pivot
        pivot = mechanism.joints[mechanism.input_pivot]
        return (
            self.action(Source.DRIVE, mechanism.input, pivot, torque=effort),
            self.action(Source.DRIVE, GROUND, pivot, torque=-effort),
        )

    def _slide_force(self, slider: str, reactions: Reals) -> SlideForce:
        row = self._influence.slides[slider]
        side = reactions[:, row]
        return SlideForce(
            guide=self.mechanism.guide_of(slider),
            place=self._first_joint(slider),
            side=side,
            force=1j * self.along(slider) * side,
            moment=reactions[:, row + 1],
        )

    def _drag(self, way: float, actions: list[Action]) -> list[Action]:
        if not self._contacts:
            return []
        frictionless = self._supported_reactions(actions) @ self._weights
        forces = rubbing_forces(frictionless, way * self._feedback, self._gains)
        return [
            _scaled(action, way * force)
            for contact, force in zip(self._contacts, forces.T, strict=True)
            for action in contact.drag
        ]

    @cached_property
    def _weights(self) -> Points:
        return np.column_stack([contact.weights for contact in self._contacts])

    @cached_property
    def _feedback(self) -> Points:
        """G of friction.py, while the input increases."""
        changes = [self._supported_reactions(contact.drag) for contact in self._contacts]
        return np.stack([change @ self._weights for change in changes], axis=2)

    @cached_property
    def _gains(self) -> Reals:
        return gain(self._feedback)

    @cached_property
    def _contacts(self) -> list[_Contact]:
        return [*self._pin_contacts(), *self._slide_contacts()]

    def _pin_contacts(self) -> Iterator[_Contact]:
        for (link, pin), journal in self.friction.journals.items():
            row = self._influence.bores[link, pin]
            turning = direction_of(self.rates.omega[link] - self.rates.omega[journal.host])
            torque = -turning * journal.coefficient * journal.radius
            place = self.mechanism.joints[pin]
            drag = (
                self.action(Source.FRICTION, link, place, torque=torque, name=pin),
                self.action(Source.FRICTION, journal.host, place, torque=-torque, name=pin),
            )
            yield _Contact(pin, self._two_rows(row, 1, 1j), drag)

    def _slide_contacts(self) -> Iterator[_Contact]:
        for slider, guideway in self.friction.guideways.items():
            middle = sum(guideway.ends) / 2
            guide = self.mechanism.guide_of(slider)
            beneath = self.rates.point_velocity(guide, self._on_guide(slider, middle))
            slip = (self.rates.point_velocity(slider, middle) - beneath) / self.along(slider)
            resistance = -guideway.coefficient * direction_of(slip.real)
            drag = self.along_slide(Source.FRICTION, slider, resistance, middle)

            # Moments about one end give the force on the other.
            row = self._influence.slides[slider]
            drawn = slide_direction(self.mechanism, slider)
            length = abs(guideway.ends[1] - guideway.ends[0])
            for end in guideway.ends:
                arm = ((end - self._first_joint(slider)) / drawn).real
                yield _Contact(slider, self._two_rows(row, arm / length, -1 / length), drag)

    def _first_joint(self, link: str) -> complex:
        return self.mechanism.joints[self.mechanism.links[link][0]]

    def _on_guide(self, slider: str, place: complex) -> Points:
        """The guide's point, as it is drawn, that lies beneath a point of its slider."""
        guide = self.mechanism.guide_of(slider)
        from_origin = self.motion.place(slider, place) - self.motion.shift[guide]
        return from_origin / self.motion.spin[guide]

    def _two_rows(self, row: int, first: complex, second: complex) -> Points:
        weights = np.zeros(self._influence.inverse.shape[-1], complex)
        weights[row : row + 2] = first, second
        return weights


def direction_of(rate: Reals) -> Reals:
    """+1 or -1, or 0 at rest."""
    return np.where(np.abs(rate) < STILL, 0.0, np.sign(rate))


def _scaled(action: Action, factor: Reals) -> Action:
    return replace(action, force=action.force * factor, torque=action.torque * factor)
