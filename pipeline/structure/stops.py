"""How hard the input can be pushed against its end stops.

The same frame is solved at each stop, held there by the peg in place of the drive. It is pushed at
the input link's farthest joint, and through its drive shaft if it has one.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.solver import solve
from pipeline.machine.parts import Peg
from pipeline.structure.buckling import Buckling
from pipeline.structure.couplings import ALONG, HOLDING, Coupling
from pipeline.structure.factors import SafetyFactor, safety_factors
from pipeline.structure.loading import Tally
from pipeline.structure.meshing import contact_height, met_plate
from pipeline.structure.model import Model
from pipeline.structure.solution import Solution

HAND = 50.0  # N
KNOB = 30.0  # mm: the radius at which a hand turns a shaft


@dataclass(frozen=True)
class Push:
    """A `force` in N at a `radius` in mm, which presses the input on a stop, and what gives first.

    It acts at `joint`, or with None through the drive shaft. It is a hand's, unless the drive's
    peak effort is more.
    """

    joint: str | None
    force: float
    radius: float
    weakest: SafetyFactor

    @property
    def by_drive(self) -> bool:
        return self.force > HAND

    @property
    def capacity(self) -> float:
        """The force that the stops can take in this way, in N."""
        return self.force * self.weakest.factor


def stop_pushes(model: Model, peak_effort: float) -> list[Push]:
    """The weakest first, and none without pegs. `peak_effort` is the drive's, in N mm, or 0."""
    mechanism = model.mechanism
    pegs = model.assembly.pegs
    if not pegs or mechanism.input_pivot is None:
        return []
    link = mechanism.input
    pivot = mechanism.joints[mechanism.input_pivot]
    joint = max(mechanism.links[link], key=lambda joint: abs(mechanism.joints[joint] - pivot))
    arm = mechanism.joints[joint] - pivot or pegs[0].contact - pivot
    radius = abs(arm)
    motion = solve(mechanism, [peg.at for peg in pegs])
    onward = -np.sign([(peg.push / (peg.contact - pivot)).imag for peg in pegs])
    grip = motion.place(link, pivot + arm)
    has_shaft = model.shaft_of(link) is not None

    force = HAND if has_shaft else max(HAND, peak_effort / radius)
    at_joint = Tally(model, motion)
    at_joint.push_link(link, grip, 1j * onward * force * (grip - pivot) / radius)
    pushes = [Push(joint, force, radius, _weakest(at_joint))]
    if has_shaft:
        knob = min(KNOB, radius)
        force = max(HAND, peak_effort / knob)
        by_shaft = Tally(model, motion)
        by_shaft.turn_link(link, grip, onward * force * knob)
        pushes.append(Push(None, force, knob, _weakest(by_shaft)))
    return sorted(pushes, key=lambda push: push.weakest.factor)


def _weakest(pushed: Tally) -> SafetyFactor:
    """The tally's inputs are those of the pegs, in their order."""
    model = pushed.model
    pegs = model.assembly.pegs
    holds = [_hold(model, peg, is_met) for peg, is_met in zip(pegs, np.eye(len(pegs)), strict=True)]
    solution = Solution(model, pushed.motion, [*model.couplings, *holds], [pushed.loading()])
    return safety_factors(Buckling(solution), [solution.tight, solution.taken_up])[0]


def _hold(model: Model, peg: Peg, is_met: Reals) -> Coupling:
    plate = met_plate(model.assembly, peg.link)
    stack = next(stack for stack in model.assembly.stacks if stack.axis == peg.axis)
    return Coupling(
        first=model.members[plate.name],
        second=model.members[stack.pin.name],
        link=peg.link,
        place=peg.contact,
        height=contact_height(peg.part, plate),
        stiffness=np.outer(is_met, HOLDING * ALONG),
        direction=peg.push,
    )
