"""Puts the rigid-body loads, and the parts' own weight, on the frame's nodes.

A machine stands upright if gravity is stated in its plane, and otherwise lies flat, with its
weight along -z. It is solved at even steps of its travel, and wherever a force is at its peak.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.mechanism import GROUND, Mechanism, Strut
from pipeline.kinematics.solver import Motion, solve
from pipeline.machine.parts import Role
from pipeline.spec.model import GRAVITY
from pipeline.statics.duty import Duty
from pipeline.statics.loads import Action, Loads, Source, Stroke
from pipeline.structure.beams import FREEDOMS, Indices
from pipeline.structure.members import Member
from pipeline.structure.meshing import middle_of
from pipeline.structure.model import Model
from pipeline.structure.solution import Lean, Loading

TONNES = 1e-6  # in a gram
SURVEY = 97  # inputs over the travel, from which those to solve at are spaced
LONGEST_STEP = np.pi / 6  # radians that any link turns on another, between inputs that are solved
LEAST_STEPS = 4
NEAR_PEAK = 0.99  # a force that reaches this much of its peak needs no further input
SLIGHT = 0.02  # nor does one below this much of the largest of its kind


def choose_inputs(mechanism: Mechanism, travel: tuple[float, float], loads: Loads | None) -> Reals:
    """The inputs to solve at, rising."""
    survey = solve(mechanism, np.linspace(*travel, SURVEY))
    spins = np.array(list(survey.spin.values()))
    turns = np.angle(spins[:, 1:] / spins[:, :-1])
    turning = np.ptp(turns, axis=0) / LONGEST_STEP
    progress = np.cumsum([0, *np.maximum(turning, LEAST_STEPS / len(turning))])
    steps = np.linspace(0, progress[-1], int(np.ceil(progress[-1] - 1e-6)) + 1)
    grid = np.interp(steps, progress, survey.at)
    if loads is None:
        return grid
    at = loads.motion.at
    within = (at.min() < grid) & (grid < at.max())
    chosen = {0, len(at) - 1, *np.abs(at - grid[within, None]).argmin(axis=1)}
    for measure in _measures(loads, mechanism.size):
        if measure[list(chosen)].max() < NEAR_PEAK * measure.max():
            chosen.add(int(measure.argmax()))
    beyond = (grid < at.min() - 1e-9) | (grid > at.max() + 1e-9)
    return np.unique([*grid[beyond], *at[list(chosen)]])


def _measures(loads: Loads, size: float) -> Iterator[Reals]:
    """What the stresses follow: the effort, and each force on a link in that link's own axes."""
    motion = loads.motion
    for _, stroke in _strokes(loads):
        yield np.abs(stroke.effort)
        forces = []
        for (link, pin), force in stroke.pin_forces.items():
            forces.append(np.abs(force))
            others = [j for owner, j in stroke.pin_forces if owner == link and j != pin]
            for other in others if link != GROUND else ():
                line = motion.joints[other] - motion.joints[pin]
                along = force * np.exp(-1j * np.angle(line))
                forces += [along.real, np.abs(along.imag)]
        for slide in stroke.slides.values():
            forces += [np.abs(slide.side), np.abs(slide.moment) / size]
        largest = max(force.max() for force in forces)
        yield from (force for force in forces if force.max() > SLIGHT * largest)


def _strokes(loads: Loads) -> list[tuple[Loads, Stroke]]:
    """Each stroke at speed, and again as slowly as it starts."""
    speeds = [loads, loads.at_rest] if loads.at_rest else [loads]
    return [(each, stroke) for each in speeds for stroke in each.strokes]


@dataclass(eq=False)
class Tally:
    """A Loading, as it is added up. Places and forces are in the ground's axes, at each input."""

    model: Model
    motion: Motion
    on_nodes: dict[str, Reals] = field(init=False)
    leans: list[Lean] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.on_nodes = {
            name: np.zeros((len(self.motion.at), len(member.places), FREEDOMS))
            for name, member in self.model.members.items()
        }

    def push(
        self,
        member: Member,
        place: Points,
        height: float,
        force: Points | complex = 0j,
        torque: Reals | float = 0.0,
        weight: float = 0.0,
    ) -> None:
        """A force in the plane, a torque about z and a weight, through the nearest node."""
        nodes, arms = member.reach(self.motion, place, height)
        own = force / member.axes(self.motion)
        load = np.zeros((len(nodes), FREEDOMS))
        load[:, 0] = own.real
        load[:, 1] = own.imag
        load[:, 2] = -weight
        load[:, 5] = torque
        inputs = np.arange(len(nodes))
        load[:, 3:] += np.cross(arms, load[:, :3])
        self.on_nodes[member.part.name][inputs, nodes] += load
        if member.core.buckles and own.any():
            self.leans.append(_arm_lean(member, nodes, arms[:, :2], load[:, :2]))

    def push_link(
        self,
        link: str,
        place: Points,
        force: Points | complex = 0j,
        torque: Reals | float = 0.0,
        weight: float = 0.0,
    ) -> None:
        """The same in the plane of a link, shared between its plates."""
        plates = self.model.plates_of(link)
        share = 1 / max(len(plates), 1)
        for plate in plates:
            height = float(plate.heights[0])
            self.push(plate, place, height, share * force, share * torque, share * weight)

    def turn_link(self, link: str, place: Points, torque: Reals) -> None:
        """A torque enters by the link's shaft, or else at its fixed pivot, or else at `place`."""
        mechanism = self.model.mechanism
        pivots = [joint for joint in mechanism.links[link] if joint in mechanism.fixed_pivots]
        place = self.motion.joints[pivots[0]] if pivots else place
        shaft = self.model.shaft_of(link)
        if shaft:
            self.push(shaft, place, self.model.tail_of(shaft), torque=torque)
        else:
            self.push_link(link, place, torque=torque)

    def loading(self) -> Loading:
        return Loading(self.on_nodes, self.leans)


def _arm_lean(member: Member, nodes: Indices, arms: Reals, forces: Reals) -> Lean:
    """A force that pushes along its arm towards the node helps to tip that node over."""
    outer = forces[:, :, None] * arms[:, None, :]
    pull = np.vecdot(forces, arms)[:, None, None]
    tilts = member.start + member.core.kept[nodes, 3:5]
    return Lean(tilts, pull * np.eye(2) - (outer + outer.mT) / 2)


def loadings(model: Model, motion: Motion, duty: Duty, loads: Loads | None) -> list[Loading]:
    """First the machine idle, and then at work on each stroke. Past its sweep it is idle."""
    idle = Tally(model, motion)
    masses = _node_masses(model)
    if not (loads and loads.gravity):
        _lay_flat(idle, masses, duty)
    found = [idle.loading()]
    for at_speed, stroke in _strokes(loads) if loads else ():
        working = Tally(model, motion)
        _work(working, masses, at_speed, stroke)
        for name, weight in idle.on_nodes.items():
            working.on_nodes[name] += weight
        found.append(working.loading())
    return found


def _node_masses(model: Model) -> dict[Member, Reals]:
    """In tonnes: each member's own, and that of the parts that ride on it."""
    masses = {member: np.zeros(len(member.places)) for member in model.members.values()}
    for part in model.assembly.parts:
        member = model.carrier(part)
        if member is None or part.side or part.item.role is Role.REFERENCE:
            continue
        mass = part.item.mass * TONNES
        if member.part is part:
            masses[member] += mass * member.core.mass_shares
        else:
            centre = part.place(part.item.shape.moments.centroid)
            apart = np.hypot(np.abs(member.places - centre), member.heights - part.z)
            masses[member][apart.argmin()] += mass
    return masses


def _lay_flat(tally: Tally, masses: dict[Member, Reals], duty: Duty) -> None:
    model = tally.model
    mechanism = model.mechanism
    for member, mass in masses.items():
        tally.on_nodes[member.part.name][..., 2] -= mass * GRAVITY
    for strut in mechanism.struts:
        ends = [model.eye_seat(link).member for link in (strut.barrel, strut.rod)]
        half_weight = sum(end.item.mass for end in ends) * TONNES * GRAVITY / 2
        for eye, end in zip(strut.eyes, ends, strict=True):
            height = (end.z + end.top) / 2
            tally.push(model.eye_pin(eye), tally.motion.joints[eye], height, weight=half_weight)
    for body in duty.bodies:
        if body.mass and body.centre is not None:
            link = body.link or mechanism.output_link
            place = tally.motion.place(link, body.centre)
            tally.push_link(link, place, weight=body.mass * GRAVITY / duty.sides)


@dataclass(frozen=True, eq=False)
class _Sampling:
    """Where each input that is solved lies among those of the loads, and whether it does."""

    indices: Indices
    is_swept: Reals

    @classmethod
    def of(cls, at: Reals, loaded_at: Reals) -> "_Sampling":
        indices = np.abs(loaded_at - at[:, None]).argmin(axis=1)
        return cls(indices, 1.0 * (loaded_at[indices] == at))

    def forces(self, values: Points) -> Points:
        return values[self.indices] * self.is_swept

    def torques(self, values: Reals) -> Reals:
        return values[self.indices] * self.is_swept


def _work(tally: Tally, masses: dict[Member, Reals], loads: Loads, stroke: Stroke) -> None:
    model = tally.model
    sampling = _Sampling.of(tally.motion.at, loads.motion.at)
    for member, mass in masses.items():
        pull = loads.body_force(member.part.link, member.places[:, None])
        own = pull[:, sampling.indices] * sampling.is_swept / member.axes(tally.motion)
        tally.on_nodes[member.part.name][..., 0] += mass * own.real.T
        tally.on_nodes[member.part.name][..., 1] += mass * own.imag.T
    for action in stroke.actions:
        if action.link != GROUND and action.link not in model.mechanism.strut_links:
            _act(tally, sampling, action)
    for strut in model.mechanism.struts:
        _thrust(tally, sampling, strut, stroke)


def _act(tally: Tally, sampling: _Sampling, action: Action) -> None:
    drawn = action.place[sampling.indices] if isinstance(action.place, np.ndarray) else action.place
    place = tally.motion.shift[action.link] + tally.motion.spin[action.link] * drawn
    force = sampling.forces(action.force)
    torque = sampling.torques(action.torque)
    if action.source not in (Source.DRIVE, Source.LOAD):
        tally.push_link(action.link, place, force, torque)
        return
    if force.any():
        tally.push_link(action.link, place, force)
    if torque.any():
        tally.turn_link(action.link, place, torque)


def _thrust(tally: Tally, sampling: _Sampling, strut: Strut, stroke: Stroke) -> None:
    """A strut's force on its two pins. In compression it pushes them further out of level."""
    model = tally.model
    lifts = []
    for link, eye in zip((strut.barrel, strut.rod), strut.eyes, strict=True):
        pin = model.eye_pin(eye)
        height = middle_of(model.eye_seat(link))
        on_pin = -sampling.forces(stroke.pin_forces[link, eye])
        tally.push(pin, tally.motion.joints[eye], height, on_pin)
        lifts.append(pin.start + pin.core.kept[np.abs(pin.heights - height).argmin(), 2])
    line = tally.motion.joints[strut.eyes[1]] - tally.motion.joints[strut.eyes[0]]
    tension_per_length = -(on_pin / line).real
    stiffness = tension_per_length[:, None, None] * np.array([[1, -1], [-1, 1]])
    tally.leans.append(Lean(np.tile(lifts, (len(line), 1)), stiffness))
