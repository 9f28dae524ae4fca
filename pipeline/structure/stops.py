"""How hard the input can be pushed against its end stops.

The same frame is solved at each stop, held there by the peg in place of the drive. It is pushed by
a hand at the input link's farthest joint, and by the drive's peak effort.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.solver import solve
from pipeline.machine.parts import Peg
from pipeline.structure.buckling import Buckling
from pipeline.structure.factors import SafetyFactor, safety_factors
from pipeline.structure.loading import Tally
from pipeline.structure.model import ALONG, HOLDING, Coupling, Model, contact_height, met_plate
from pipeline.structure.solution import Solution

HAND = 50.0  # N


@dataclass(frozen=True)
class StopStrength:
    """The weakest part when the input is pushed against a stop with `force` N at `joint`.

    Where the drive pushes harder than a hand, that force is the one that matches its torque.
    """

    weakest: SafetyFactor
    joint: str
    force: float
    by_drive: bool

    @property
    def capacity(self) -> float:
        """The force at the joint that the stops can take, in N."""
        return self.force * self.weakest.factor


def stop_strength(model: Model, peak_effort: float) -> StopStrength | None:
    """None without pegs. `peak_effort` is the drive's torque in N mm, or 0."""
    mechanism = model.mechanism
    pegs = model.assembly.pegs
    if not pegs or mechanism.input_pivot is None:
        return None
    link = mechanism.input
    pivot = mechanism.joints[mechanism.input_pivot]
    joint = max(mechanism.links[link], key=lambda joint: abs(mechanism.joints[joint] - pivot))
    radius = max(abs(mechanism.joints[joint] - pivot), *(abs(p.contact - pivot) for p in pegs))
    motion = solve(mechanism, [peg.at for peg in pegs])
    onward = -np.sign([(peg.push / (peg.contact - pivot)).imag for peg in pegs])
    arm = np.exp(1j * np.angle(mechanism.joints[joint] - pivot)) * motion.spin[link]
    grip = pivot + radius * arm

    force = max(HAND, peak_effort / radius)
    has_shaft = model.shaft_of(link) is not None
    by_hand = Tally(model, motion)
    by_hand.push_link(link, grip, 1j * onward * arm * (HAND if has_shaft else force))
    by_shaft = Tally(model, motion)
    if has_shaft:
        by_shaft.turn_link(link, grip, onward * peak_effort)

    holds = [_hold(model, peg, np.eye(len(pegs))[k]) for k, peg in enumerate(pegs)]
    loadings = [by_hand.loading(), by_shaft.loading()]
    solution = Solution(model, motion, [*model.couplings, *holds], loadings)
    weakest = safety_factors(Buckling(solution), [solution.tight, solution.taken_up])[0]
    return StopStrength(weakest, joint, force, by_drive=force > HAND)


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
