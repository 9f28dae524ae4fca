"""How far a point of one part can move towards another part, by play and by deflection.

The movement is linear in the loads and in each coupling's slip, so the worst over every slip that
the plays allow is a sum of one term for each play. A link that is held at two pins shares a push
between them, and so gets less from each. Between the inputs that were solved it is interpolated.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.solver import Motion
from pipeline.machine.parts import Part
from pipeline.structure.beams import FREEDOMS
from pipeline.structure.members import Member
from pipeline.structure.model import Model
from pipeline.structure.play import Slips
from pipeline.structure.solution import Solution, State

BETWEEN_INPUTS = 1.05  # for what interpolation misses
BETWEEN_NODES = 1.1  # for that, and for the curve of a beam between its nodes


@dataclass(frozen=True, eq=False)
class Approach:
    """The most that two parts close on each other at each of several points, in mm.

    `tilt` comes from the play in bores and slides, `axial` from the end floats, and `elastic`
    from sag and deflection.
    """

    tilt: Reals
    axial: Reals
    elastic: Reals

    @property
    def total(self) -> Reals:
        return self.tilt + self.axial + self.elastic


@dataclass(frozen=True, eq=False)
class Movement:
    """`responses` are each member's displacements as (inputs, nodes, 6, slips + loadings).

    The loads deflect a tipped linkage further, by `growth` times its tilt.
    """

    model: Model
    at: Reals
    responses: Mapping[Member, Reals]
    slips: Slips
    growth: float

    @classmethod
    def of(cls, solution: Solution, states: Sequence[State], buckling_factor: float) -> "Movement":
        """The deflection is the worst in any of the `states`, of which the first is tight."""
        elastic = [solution.without_free_movement(state) for state in states]
        responses = {}
        for member in solution.model.members.values():
            slipped = member.core.expansion @ solution.free_responses[:, member.span]
            loaded = [solution.node_displacements(member, state) for state in elastic]
            columns = np.concatenate([slipped, *loaded], axis=2)
            responses[member] = columns.reshape(len(columns), -1, FREEDOMS, columns.shape[2])
        growth = 1 / (buckling_factor - 1) if buckling_factor > 1 else 0.0
        return cls(solution.model, solution.motion.at, responses, solution.slips, growth)

    def rise(self, lower: Part, upper: Part, motion: Motion, place: Points) -> Approach:
        """Of `lower` towards `upper` along z, at one place for each input of `motion`."""
        lifted = self._along(lower, motion, place, lower.top, None)
        return self._worst(lifted - self._along(upper, motion, place, upper.z, None))

    def sway(
        self, first: Part, second: Part, motion: Motion, place: Points, height: float, way: Points
    ) -> Approach:
        """The same in the plane, where the unit numbers `way` point from `first` to `second`."""
        pushed = self._along(first, motion, place, height, way)
        return self._worst(pushed - self._along(second, motion, place, height, way))

    def most(self, part: Part, corners: Points, radius: float) -> float:
        """A quick bound on how far a part moves along z, within `radius` of the drawn corners."""
        member = self.model.carrier(part)
        if member is None:
            eyes = [self.model.eye_pin(eye) for eye in self._eyes(part)]
            return max((self.most(pin.part, pin.places, radius) for pin in eyes), default=0.0)
        lift, tilt = self._node_bounds[member]
        apart = np.abs(corners[:, None] - member.places)
        return float(lift.max() + tilt.max() * (apart.min(axis=1).max() + radius))

    @cached_property
    def most_sway(self) -> float:
        """A quick bound on how far any two parts close on each other in the plane, in mm."""
        most = 0.0
        for member, response in self.responses.items():
            x, y = self._either_way(response[:, :, :2]).T
            _, tilt = self._node_bounds[member]
            height = member.part.top - member.part.z
            most = max(most, np.hypot(x, y).max() + tilt.max() * height)
        return 2 * most

    def sag(self, member: Member) -> float:
        """From a member's highest node to its lowest, with the machine idle and no play, in mm."""
        idle = self.responses[member][:, :, 2, len(self.slips.rows)]
        return float(np.ptp(idle, axis=1).max())

    @cached_property
    def _node_bounds(self) -> dict[Member, tuple[Reals, Reals]]:
        """The most that each node moves along z, and tips."""
        bounds = {}
        for member, response in self.responses.items():
            lift, roll, pitch = self._either_way(response[:, :, 2:5]).T
            bounds[member] = lift, np.hypot(roll, pitch)
        return bounds

    def _either_way(self, response: Reals) -> Reals:
        """The largest magnitude at any input."""
        return np.asarray(self._worst(np.stack([response, -response])).total.max(axis=(0, 1)))

    def _worst(self, response: Reals) -> Approach:
        slips = self.slips
        to_slips, to_loads = np.split(response, [len(slips.rows)], axis=-1)
        spread = slips.work(to_slips)
        axial = BETWEEN_INPUTS * np.maximum(to_slips @ slips.centres + spread @ slips.is_axial, 0)
        tilt = BETWEEN_INPUTS * spread @ (1 - slips.is_axial)
        elastic = BETWEEN_NODES * np.maximum(to_loads.max(axis=-1), 0)
        return Approach(tilt, axial, elastic + self.growth * (tilt + axial))

    def _eyes(self, part: Part) -> tuple[str, ...]:
        """Those of the strut that a part belongs to, if any."""
        struts = self.model.mechanism.struts
        return next((s.eyes for s in struts if part.link in (s.barrel, s.rod)), ())

    def _along(
        self, part: Part, motion: Motion, place: Points, height: float, way: Points | None
    ) -> Reals:
        """A part's displacement along `way`, or else along z, as (places, slips + loadings)."""
        member = self.model.carrier(part)
        if member:
            return self._carried(member, motion, place, height, way)
        columns = next(iter(self.responses.values())).shape[-1]
        moved = np.zeros((len(place), columns))
        eyes = self._eyes(part)
        for near, far in zip(eyes, eyes[::-1], strict=True):
            start = motion.joints[near]
            share = 1 - ((place - start) / (motion.joints[far] - start)).real
            eye_height = (part.z + part.top) / 2
            pin = self.model.eye_pin(near)
            moved += share[:, None] * self._carried(pin, motion, start, eye_height, way)
        return moved

    def _carried(
        self, member: Member, motion: Motion, place: Points, height: float, way: Points | None
    ) -> Reals:
        """The same for a point that moves rigidly with a member's nearest node."""
        nodes, arms = member.reach(motion, place, height)
        direction = np.zeros(arms.shape)
        if way is None:
            direction[:, 2] = 1
        else:
            own = way / member.axes(motion)
            direction[:, 0] = own.real
            direction[:, 1] = own.imag
        weights = np.hstack([direction, np.cross(arms, direction)])

        position = np.interp(motion.at, self.at, np.arange(len(self.at)))
        before = np.minimum(position.astype(int), len(self.at) - 2)
        onward = (position - before)[:, None]
        response = self.responses[member]
        earlier = np.einsum("pf,pfc->pc", weights, response[before, nodes])
        later = np.einsum("pf,pfc->pc", weights, response[before + 1, nodes])
        return np.asarray((1 - onward) * earlier + onward * later)
