"""Buckling as an eigenvalue of the frame, and the growth of its deflections on the way there.

The loads times λ make K + λ Kg singular, where Kg is the geometric stiffness of their forces. The
whole frame counts on its bores to hold the links square, which a loose bore does only once its
play is taken up. So each link is also buckled alone, hinged at its bores.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from pipeline.arrays import Reals
from pipeline.structure.couplings import HOLDING, HOLDING_TURN
from pipeline.structure.members import Member
from pipeline.structure.solution import Solution, State

REMOTE = 50.0  # above this factor, the whole frame's buckling adds under 2 % to any deflection


@dataclass(frozen=True)
class Collapse:
    """The factor on the loads at which the whole frame buckles, and the member that bends most."""

    factor: float
    member: Member
    at: float


@dataclass(frozen=True, eq=False)
class Buckling:
    solution: Solution

    def hinged(self, member: Member) -> Reals:
        """1 / λ of a link alone, as (inputs, loadings); 0 if it has no two bores to rest on."""
        geometric = self._geometric[member]
        bores = [
            int(np.abs(member.places - seating.coupling.place).argmin())
            for seating in self.solution.model.seatings
            if seating.coupling.first is member
        ]
        if len(bores) < 2:
            return np.zeros(geometric.shape[:2])
        stiffness = member.core.stiffness + _hinges(member, bores)
        return np.maximum(np.linalg.eigvalsh(_scaled(stiffness, geometric)[0])[..., -1], 0)

    @cached_property
    def collapse(self) -> Collapse | None:
        """None if that is remote. Only a case that is unstable at the least λ so far is solved."""
        solution = self.solution
        found = None
        for pose, loading in self._cases():
            stiffness = solution.stiffness[pose]
            geometric = self._whole(pose, loading)
            if _is_stable(stiffness + (found.factor if found else REMOTE) * geometric):
                continue
            matrix, unscale = _scaled(stiffness, geometric)
            values, modes = np.linalg.eigh(matrix)
            member = self._most_strained(unscale @ modes[:, -1])
            found = Collapse(1 / float(values[-1]), member, float(solution.motion.at[pose]))
        return found

    def amplified(self, *states: State) -> list[State]:
        """In balance as they stand deflected. Past buckling they are left as they are."""
        if self.collapse is None or self.collapse.factor <= 1:
            return list(states)
        moved = np.stack([state.displacements for state in states], axis=-1)
        for pose, loading in self._cases():
            geometric = self._whole(pose, loading)
            unbalanced = geometric @ moved[pose, :, loading]
            softened = self.solution.stiffness[pose] + geometric
            moved[pose, :, loading] -= np.linalg.solve(softened, unbalanced)
        return [State(moved[..., k], state.slips) for k, state in enumerate(states)]

    @cached_property
    def _geometric(self) -> dict[Member, Reals]:
        """Each link's Kg, as (inputs, loadings, freedoms, freedoms)."""
        solution = self.solution
        return {
            member: member.core.geometric_stiffness(solution.end_forces(member, solution.tight))
            for member in solution.model.members.values()
            if member.core.buckles
        }

    def _cases(self) -> list[tuple[int, int]]:
        """Each input and loading that has any load, the likeliest to buckle first."""
        displacements = self.solution.tight.displacements
        severity = np.zeros(displacements[:, 0].shape)
        for member, geometric in self._geometric.items():
            softening = -np.diagonal(geometric, axis1=2, axis2=3) / member.core.stiffness.diagonal()
            severity = np.maximum(severity, softening.max(axis=2))
        cases = [(int(pose), int(loading)) for pose, loading in np.argwhere(displacements.any(1))]
        return sorted(cases, key=lambda case: -severity[case])

    def _whole(self, pose: int, loading: int) -> Reals:
        total = np.zeros(self.solution.stiffness.shape[1:])
        for member, geometric in self._geometric.items():
            total[member.span, member.span] = geometric[pose, loading]
        for lean in self.solution.loadings[loading].leans:
            freedoms = lean.freedoms[pose]
            total[freedoms[:, None], freedoms] += lean.stiffness[pose]
        return total

    def _most_strained(self, mode: Reals) -> Member:
        def energy(member: Member) -> float:
            return float(mode[member.span] @ member.core.stiffness @ mode[member.span])

        return max(self.solution.model.members.values(), key=energy)


def _hinges(member: Member, bores: list[int]) -> Reals:
    """Springs that hold a link at each bore, and keep it from rolling about their line."""
    places = member.places / member.part.turn
    chord = max((places[a] - places[b] for a, b in combinations(bores, 2)), key=abs)
    roll = np.array([chord.real, chord.imag]) / abs(chord)
    springs = np.zeros(member.core.stiffness.shape)
    for shifts, tilts, _ in (np.split(member.core.kept[node], [3, 5]) for node in bores):
        springs[shifts, shifts] += HOLDING
        springs[np.ix_(tilts, tilts)] += HOLDING_TURN * np.outer(roll, roll)
    return springs


def _scaled(stiffness: Reals, geometric: Reals) -> tuple[Reals, Reals]:
    """A symmetric matrix whose eigenvalues are 1 / λ, and what takes its vectors to the modes."""
    inverse_root = np.linalg.inv(np.linalg.cholesky(stiffness))
    return -inverse_root @ geometric @ inverse_root.T, np.asarray(inverse_root.T, float)


def _is_stable(stiffness: Reals) -> bool:
    try:
        np.linalg.cholesky(stiffness)
    except np.linalg.LinAlgError:
        return False
    return True
