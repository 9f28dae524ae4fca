"""The forces in the machine over its sweep, by d'Alembert's principle, with the parts' own masses.

The input runs at a steady speed, the links are rigid, and there is no friction. Units are N, mm, s and tonnes.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.influence import Bore, influence
from pipeline.kinematics.mechanism import GROUND
from pipeline.kinematics.solver import Motion, rates, slide_direction, solve
from pipeline.kinematics.travel import pinches
from pipeline.machine.building import Machine
from pipeline.spec.model import Load

SAMPLES = 361


@dataclass(frozen=True)
class Inertia:
    mass: float
    centre: complex
    moment: float  # about the centre


@dataclass(frozen=True, eq=False)
class Loads:
    """`effort` drives the input: a torque, or a force for a slider. `forces` are the pins' on each bore.

    `applied` is the load's force on the output, at the joint `applied_at`. `speed` is signed as the sweep is.
    """

    motion: Motion
    effort: Reals
    speed: float | None
    forces: Mapping[Bore, Points]
    applied: Points
    applied_at: str | None

    @property
    def power(self) -> Reals | None:
        """In watts."""
        return None if self.speed is None else self.effort * self.speed / 1000

    def mean(self, values: Reals) -> float:
        return float(
            np.trapezoid(values, self.motion.at) / (self.motion.at[-1] - self.motion.at[0])
        )


def inertias(machine: Machine) -> dict[str, Inertia]:
    found = {}
    for link in machine.plan.mechanism.moving:
        parts = [part for part in machine.assembly.parts if part.link == link]
        density = np.array([part.item.material.density * 1e-9 for part in parts])
        volume, _, second = np.array([part.item.shape.moments for part in parts]).real.T
        centres, masses = (
            np.array([part.place(part.item.shape.moments[1]) for part in parts]),
            density * volume,
        )
        centre = complex(masses @ centres / masses.sum())
        found[link] = Inertia(
            float(masses.sum()),
            centre,
            float(density @ second + masses @ np.abs(centres - centre) ** 2),
        )
    return found


def find_loads(machine: Machine, stated: Load | None, speed: float | None) -> Loads | None:
    """None where the spec gives neither a load nor a speed."""
    mechanism = machine.plan.mechanism
    if stated is None and speed is None:
        return None
    load, way = stated or Load(), 1.0 if mechanism.sweep[1] >= mechanism.sweep[0] else -1.0
    at = np.r_[np.linspace(*mechanism.sweep, SAMPLES), [pinch.at for pinch in pinches(mechanism)]]
    motion = solve(mechanism, way * np.unique(way * at))
    rate, squared, zero = rates(mechanism, motion), (speed or 0.0) ** 2, np.zeros(len(motion.at))

    acting = []
    for link, body in inertias(machine).items():
        joint, centre = mechanism.links[link][0], motion.place(link, body.centre)
        turning = (1j * rate.alpha[link] - rate.omega[link] ** 2) * (centre - motion.joints[joint])
        force = body.mass * (load.gravity - squared * (rate.acceleration[joint] + turning))
        acting.append((link, centre, force, -body.moment * squared * rate.alpha[link]))
    applied: Points = np.full(len(zero), load.force, complex)
    joint_loaded, output = None, mechanism.output or GROUND
    if output != GROUND:
        joint_loaded = mechanism.tracer or mechanism.links[output][0]
        torque = (
            -abs(load.torque) * np.sign(way * rate.omega[output])
            if load.resisting
            else zero + load.torque
        )
        if output in mechanism.sliders:
            along = slide_direction(mechanism, output)
            onward = np.sign(way * (rate.velocity[joint_loaded] / along).real)
            applied = applied + along * (
                -abs(load.thrust) * onward if load.resisting else load.thrust
            )
        acting.append((output, motion.joints[joint_loaded], applied, torque))

    held = influence(mechanism, motion)
    reactions = held.reactions(acting)
    forces = {
        bore: reactions[:, row] + 1j * reactions[:, row + 1] for bore, row in held.bores.items()
    }
    return Loads(motion, reactions[:, -1], speed and way * speed, forces, applied, joint_loaded)
