"""A linkage and its duty to Loads, by d'Alembert's principle, with the input at a steady speed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion, solve, strut_length
from pipeline.kinematics.travel import pinches
from pipeline.spec.model import Load
from pipeline.statics.duty import Duty
from pipeline.statics.equilibrium import STILL, Statics, direction_of
from pipeline.statics.friction import Friction
from pipeline.statics.loads import Acceleration, Action, Loads, Source, Stroke, Support
from pipeline.statics.springs import spring_force

SAMPLES = 361


@dataclass(frozen=True)
class Mass:
    """Tonnes on a link, with their `centre` in the drawn pose and their `moment` about it."""

    link: str
    mass: float
    centre: complex
    moment: float = 0.0
    name: str = ""


def sample_inputs(mechanism: Mechanism) -> Reals:
    """Even steps along the sweep, and each input at which a transmission angle is least."""
    steps = np.linspace(*mechanism.sweep, SAMPLES)
    inputs = np.unique([*steps, *(pinch.at for pinch in pinches(mechanism))])
    return inputs if outward(mechanism) > 0 else inputs[::-1]


@lru_cache(maxsize=4)
def _along_the_sweep(mechanism: Mechanism) -> Motion:
    """The same for every size of part that is tried."""
    return solve(mechanism, sample_inputs(mechanism))


def outward(mechanism: Mechanism) -> float:
    """+1 if the input increases along the sweep, and -1 if it decreases."""
    start, end = mechanism.sweep
    return 1.0 if end >= start else -1.0


def statics_of(
    mechanism: Mechanism,
    duty: Duty,
    friction: Friction | None = None,
    at: ArrayLike | None = None,
    support: Support | None = None,
) -> Statics:
    """The linkage at the inputs `at`, held by the `support`, or else by its hand or its drive."""
    motion = _along_the_sweep(mechanism) if at is None else solve(mechanism, at)
    statics = Statics(mechanism, motion, friction or Friction(), support)
    if support or duty.hand is None:
        return statics
    link, place = hand_hold(mechanism, duty.hand)
    velocity = outward(mechanism) * statics.rates.point_velocity(link, place)
    direction = velocity / np.maximum(np.abs(velocity), STILL)
    return replace(statics, support=Support(link, place, direction))


def hand_hold(mechanism: Mechanism, hand: str | complex) -> tuple[str, complex]:
    """The link that the hand pushes, and the place on it in the drawn pose."""
    if not isinstance(hand, str):
        return mechanism.output_link, hand
    owners = [link for link in mechanism.task_linkage.owners(hand) if link != GROUND]
    preferred = [link for link in (mechanism.input, mechanism.output) if link in owners]
    return (preferred or owners or [GROUND])[0], mechanism.joints[hand]


def rigid_loads(
    mechanism: Mechanism,
    duty: Duty,
    parts: Sequence[Mass] = (),
    friction: Friction | None = None,
    at: ArrayLike | None = None,
    extra: Sequence[Action] = (),
    support: Support | None = None,
) -> Loads:
    """The forces at the inputs `at`, by default over the sweep.

    `parts` are the masses of one side's own parts. `extra` acts on both strokes, beside the duty.
    A `support` holds the linkage in place of its drive or its hand.
    """
    statics = statics_of(mechanism, duty, friction, at, support)
    load = duty.load or Load()
    way_out = outward(mechanism)
    ways = {"out": way_out} if mechanism.turns_fully else {"out": way_out, "back": -way_out}
    masses = [*parts, *_body_masses(mechanism, duty)]
    lengths = [strut_length(statics.motion, spring) for spring in mechanism.springs]
    pushes = _spring_forces(mechanism, lengths)
    sprung = [
        action
        for spring, push in zip(mechanism.springs, pushes, strict=True)
        for action in statics.along_slide(Source.SPRING, spring.rod, push)
    ]

    def stroke(name: str, speed: float) -> Stroke:
        weights = [_weight(statics, mass, load.gravity, speed) for mass in masses]
        stated = _stated_load(statics, load, ways[name], duty.sides)
        found = statics.stroke(name, ways[name], [*weights, *stated, *sprung, *extra])
        found = replace(found, actions=found.actions[len(parts) :])
        return found if support or duty.hand is None else _by_hand(found, duty.sides)

    dead_weights = [_weight(statics, mass, load.gravity, 0.0) for mass in masses]
    at_rest = Loads(
        motion=statics.motion,
        strokes=tuple(stroke(name, 0.0) for name in ways),
        gravity=load.gravity,
        speed=None,
        accelerations=_accelerations(statics, 0.0),
        unaided_effort=statics.effort([*dead_weights, *_stated_load(statics, load, 0, duty.sides)]),
        spring_effort=statics.effort(sprung),
        sides=duty.sides,
        spring_lengths=tuple(lengths),
        spring_forces=tuple(pushes),
    )
    if duty.speed is None:
        return at_rest
    return replace(
        at_rest,
        strokes=tuple(stroke(name, duty.speed) for name in ways),
        speed=way_out * duty.speed,
        accelerations=_accelerations(statics, duty.speed),
        at_rest=at_rest,
    )


def _spring_forces(mechanism: Mechanism, lengths: Sequence[Reals]) -> list[Reals]:
    if not mechanism.springs:
        return []
    swept = solve(mechanism, np.linspace(*mechanism.sweep, SAMPLES))
    forces = []
    for spring, length in zip(mechanism.springs, lengths, strict=True):
        used = strut_length(swept, spring)
        forces.append(spring_force(spring, length, used.min(), used.max()))
    return forces


def _by_hand(stroke: Stroke, sides: int) -> Stroke:
    """The stroke with its support named as the hand that it is."""
    assert stroke.support_force is not None
    actions = tuple(
        replace(action, source=Source.HAND) if action.source is Source.SUPPORT else action
        for action in stroke.actions
    )
    hand_force = sides * stroke.support_force
    return replace(stroke, actions=actions, hand_force=hand_force, support_force=None)


def _accelerations(statics: Statics, speed: float) -> dict[str, Acceleration]:
    return {
        link: Acceleration(
            origin=speed**2 * statics.rates.point_acceleration(link, 0j),
            omega=speed * statics.rates.omega[link],
            alpha=speed**2 * statics.rates.alpha[link],
        )
        for link in statics.mechanism.links
    }


def _weight(statics: Statics, mass: Mass, gravity: complex, speed: float) -> Action:
    """A mass's weight and inertia."""
    force = mass.mass * (
        gravity - speed**2 * statics.rates.point_acceleration(mass.link, mass.centre)
    )
    torque = -mass.moment * speed**2 * statics.rates.alpha[mass.link]
    return statics.action(Source.BODY, mass.link, mass.centre, force, torque, mass.name)


def _body_masses(mechanism: Mechanism, duty: Duty) -> Iterator[Mass]:
    """One side's share of each moving body. Its mass is spread evenly over its outline, if any."""
    for body in duty.bodies:
        link = body.link or mechanism.output_link
        if not body.mass or body.centre is None or link == GROUND:
            continue
        mass = body.mass / duty.sides
        gyration = _gyration_squared(body.outline) if body.outline else 0.0
        yield Mass(link, mass, body.centre, mass * gyration, body.name)


def _gyration_squared(outline: Sequence[complex]) -> float:
    """The square of a polygon's radius of gyration about its centroid."""
    a = np.array(outline) - outline[0]
    b = np.roll(a, -1)
    wedges = (a.conj() * b).imag
    shares = wedges / wedges.sum()
    centroid = shares @ (a + b) / 3
    about_corner = shares @ (abs(a) ** 2 + abs(b) ** 2 + (a.conj() * b).real) / 6
    return float(about_corner - abs(centroid) ** 2)


def _stated_load(statics: Statics, load: Load, way: float, sides: int) -> Iterator[Action]:
    """One side's share of the spec's `[load]`, while the input moves `way`, or rests at 0."""
    mechanism = statics.mechanism
    output = mechanism.output_link
    on_output = mechanism.links[output]
    joint = mechanism.tracer if mechanism.tracer in on_output else on_output[0]
    place = mechanism.joints[joint]

    def resisted(amount: float, rate: Reals) -> float | Reals:
        share = amount / sides
        return -abs(share) * direction_of(way * rate) if load.resisting else share

    if load.torque:
        torque = resisted(load.torque, statics.rates.omega[output])
        yield statics.action(Source.LOAD, output, place, torque=torque)
    if load.thrust and output in mechanism.sliders:
        along = statics.along(output)
        thrust = resisted(load.thrust, (statics.rates.point_velocity(output, place) / along).real)
        yield statics.action(Source.LOAD, output, place, thrust * along)
    if load.force:
        link = mechanism.tracer_link or output
        point = mechanism.joints[mechanism.tracer or joint]
        yield statics.action(Source.LOAD, link, point, load.force / sides)
