"""Solves the frame at several inputs at once, for loads and for the play in its couplings.

A coupling whose two members are d apart, and which has slipped by s within its play, carries the
force k (d - s). So with G as the displacements for a unit of each slip,

    u = K⁻¹ f + G s

whatever the slips are. A load settles on slips that fix the strain, and so the stresses and the
deflection. The rest of G s is a movement of rigid parts, which is bounded without knowing s.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.solver import Motion
from pipeline.structure.beams import FREEDOMS, Indices, rigid_arm
from pipeline.structure.couplings import Coupling
from pipeline.structure.members import Member
from pipeline.structure.model import Model
from pipeline.structure.play import Slips

SETTLING_STEPS = 10
FITS = 0.01  # N mm: slips that strain the machine by less energy than this fit each other


@dataclass(frozen=True, eq=False)
class Lean:
    """The stiffness that a load adds to two `freedoms` by staying as it is while they move.

    They are (inputs, 2), and `stiffness` is (inputs, 2, 2).
    """

    freedoms: Indices
    stiffness: Reals


@dataclass(frozen=True, eq=False)
class Loading:
    """Forces and moments on the nodes of each member, in its axes, as (inputs, nodes, 6)."""

    on_nodes: Mapping[str, Reals]
    leans: Sequence[Lean] = ()


@dataclass(frozen=True, eq=False)
class State:
    """Displacements as (inputs, freedoms, loadings), and the slips that go with them."""

    displacements: Reals
    slips: Reals


@dataclass(frozen=True, eq=False)
class Solution:
    """The `model`, joined by `couplings`, under each loading at each input of `motion`."""

    model: Model
    motion: Motion
    couplings: Sequence[Coupling]
    loadings: Sequence[Loading]

    @cached_property
    def stiffness(self) -> Reals:
        """K at each input."""
        total = self._strain.mT @ (self._springs[..., None] * self._strain)
        for member in self.model.members.values():
            total[:, member.span, member.span] += member.core.stiffness
        return total

    @cached_property
    def slips(self) -> Slips:
        return Slips.of([coupling.play for coupling in self.couplings])

    @property
    def tight(self) -> State:
        """With no play anywhere."""
        displacements = self._responses[..., : len(self.loadings)]
        slips = np.zeros((len(self.motion.at), len(self.slips.rows), len(self.loadings)))
        return State(displacements, slips)

    @property
    def slip_responses(self) -> Reals:
        """G, as (inputs, freedoms, slips)."""
        return self._responses[..., len(self.loadings) :]

    @cached_property
    def taken_up(self) -> State:
        """With each coupling at the end of its play that its force drives it to.

        The slips s change those forces to F = F₀ - S s. Each step takes every play as a spring
        that the last step's force would just close, s = C F, and so solves (1 + S C) F = F₀.
        """
        rows = self.slips.rows
        stretch = self._strain[:, rows] @ self.tight.displacements
        tight_forces = (self._springs[:, rows, None] * stretch).mT

        forces = tight_forces
        for _ in range(SETTLING_STEPS):
            compliance = self.slips.closing_compliance(forces)
            matrix = np.eye(len(rows)) + self._relief[:, None] * compliance[..., None, :]
            forces = np.asarray(np.linalg.solve(matrix, tight_forces[..., None])[..., 0], float)
        slips = (compliance * forces).mT
        return State(self.tight.displacements + self.slip_responses @ slips, slips)

    @cached_property
    def free_responses(self) -> Reals:
        """The share of G that strains nothing: the movement of rigid parts within their play.

        Slips that do not fit each other strain the loop, by S s. They are filtered out, the
        loosest first, so that the tightest bores decide how far a part can move.
        """
        weights = self.slips.limits**2 / FITS
        misfit = np.eye(len(weights)) + weights[:, None] * self._relief
        return np.asarray(np.linalg.solve(misfit.mT, self.slip_responses.mT).mT, float)

    def without_free_movement(self, state: State) -> State:
        """What is left of a state's displacements is elastic."""
        return State(state.displacements - self.free_responses @ state.slips, state.slips)

    def node_displacements(self, member: Member, state: State) -> Reals:
        """Of all of a member's freedoms, as (inputs, freedoms, loadings)."""
        core = member.core
        moved = core.expansion @ state.displacements[:, member.span]
        return moved + core.held_flexibility @ self._node_loads[member.part.name]

    def end_forces(self, member: Member, state: State) -> Reals:
        """On each of a member's beams, as (inputs, loadings, beams, 6)."""
        moved = self.node_displacements(member, state).mT
        return np.tensordot(moved, member.core.beams.end_forces, axes=(2, 2))

    def coupling_forces(self, state: State) -> dict[Coupling, Reals]:
        """What each coupling's first member puts on its second, as (inputs, loadings, 6)."""
        stretch = self._strain @ state.displacements
        stretch[:, self.slips.rows] -= state.slips
        forces = (self._springs[..., None] * stretch).mT
        return dict(zip(self.couplings, np.split(forces, len(self.couplings), axis=2), strict=True))

    @cached_property
    def _relief(self) -> Reals:
        """S: how much a unit of each slip takes off the force on each."""
        rows = self.slips.rows
        closed = np.eye(len(rows)) - self._strain[:, rows] @ self.slip_responses
        return self._springs[:, rows, None] * closed

    @cached_property
    def _node_loads(self) -> dict[str, Reals]:
        inputs = len(self.motion.at)
        return {
            name: np.stack([each.on_nodes[name].reshape(inputs, -1) for each in self.loadings], 2)
            for name in self.model.members
        }

    @cached_property
    def _responses(self) -> Reals:
        members = self.model.members
        loads = [members[name].core.expansion.T @ load for name, load in self._node_loads.items()]
        slips = (self._springs[..., None] * self._strain)[:, self.slips.rows].mT
        columns = np.concatenate([np.concatenate(loads, axis=1), slips], axis=2)
        return np.asarray(np.linalg.solve(self.stiffness, columns), float)

    @cached_property
    def _springs(self) -> Reals:
        shape = (len(self.motion.at), FREEDOMS)
        return np.hstack([np.broadcast_to(each.stiffness, shape) for each in self.couplings])

    @cached_property
    def _strain(self) -> Reals:
        """Takes the displacements to d of every coupling, as (inputs, 6 couplings, freedoms)."""
        motion = self.motion
        inputs = np.arange(len(motion.at))[:, None]
        strain = np.zeros((len(inputs), len(self.couplings), self.model.size, FREEDOMS))
        for k, coupling in enumerate(self.couplings):
            place = motion.place(coupling.link, coupling.place)
            axes = motion.spin[coupling.link] * coupling.direction
            for member, sign in ((coupling.first, 1), (coupling.second, -1)):
                if member:
                    nodes, arms = member.reach(motion, place, coupling.height, ports_only=True)
                    carried = turned(member.axes(motion) / axes) @ rigid_arm(arms)
                    strain[inputs, k, member.start + member.core.kept[nodes]] = sign * carried.mT
        return strain.mT.reshape(len(inputs), -1, self.model.size)


def turned(turns: Points) -> Reals:
    """Turns six freedoms, or six forces, about z by each unit number."""
    matrix = np.tile(np.eye(FREEDOMS), (len(turns), 1, 1))
    for x in (0, 3):
        matrix[:, x, x] = matrix[:, x + 1, x + 1] = turns.real
        matrix[:, x + 1, x] = turns.imag
        matrix[:, x, x + 1] = -turns.imag
    return matrix
