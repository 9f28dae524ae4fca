"""Beams of varying section between nodes: their stiffness, and how their forces soften them.

A node has six freedoms: its shift u and its small turn θ. A beam carries no load between its ends,
so the force F and moment M on its second end give every section's resultants, as b (F, M). By
virtual work its flexibility is ∫ bᵀ C b ds, for the sections' compliance C, however they vary.

For buckling, the work of those resultants in the second order of the turns is

    -½ ∫ F · θ × (θ × e) + M · θ × θ' ds

along a beam of direction e. The first term is Euler's; with the second it gives lateral-torsional
buckling too.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pipeline.arrays import Reals
from pipeline.stock import Material
from pipeline.structure.sections import Sections

Indices = NDArray[np.intp]

FREEDOMS = 6
GAUSS_PLACES = 0.5 + np.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
GAUSS_WEIGHTS = np.array([5, 8, 5]) / 18


def cross_matrix(vectors: Reals) -> Reals:
    """The matrix that takes w to v × w, for each v in the last axis."""
    matrix = np.zeros((*vectors.shape, 3))
    for k in range(3):
        matrix[..., (k + 2) % 3, (k + 1) % 3] = vectors[..., k]
        matrix[..., (k + 1) % 3, (k + 2) % 3] = -vectors[..., k]
    return matrix


def rigid_arm(arms: Reals) -> Reals:
    """Takes a node's six freedoms to those of the tip of a rigid arm on it.

    Its transpose takes a force and a moment at the tip to the node.
    """
    matrix = np.tile(np.eye(FREEDOMS), (*arms.shape[:-1], 1, 1))
    matrix[..., :3, 3:] = -cross_matrix(arms)
    return matrix


@dataclass(frozen=True, eq=False)
class Beams:
    """The beams of one part. Each joins the two `nodes` (rows of x, y, z in mm) in its `ends`.

    Each of the `sections` lies in the beam that `owners` gives, and stands for `lengths` of it.
    """

    nodes: Reals
    ends: Indices
    sections: Sections
    owners: Indices
    lengths: Reals
    material: Material

    @cached_property
    def resultants(self) -> Reals:
        """b: takes the six forces on its beam's second end to each section's resultants."""
        arms = self.nodes[self.ends[self.owners, 1]] - self.sections.centroid
        turned = np.zeros((len(arms), FREEDOMS, FREEDOMS))
        turned[:, :3, :3] = turned[:, 3:, 3:] = self.sections.axes
        return turned @ rigid_arm(arms).mT

    @cached_property
    def freedoms(self) -> Reals:
        """Picks each beam's twelve freedoms out of all the nodes', as (beams, 12, freedoms)."""
        every = np.eye(FREEDOMS * len(self.nodes)).reshape(len(self.nodes), FREEDOMS, -1)
        return every[self.ends].reshape(len(self.ends), 2 * FREEDOMS, -1)

    @cached_property
    def _chords(self) -> Reals:
        return self.nodes[self.ends[:, 1]] - self.nodes[self.ends[:, 0]]

    @cached_property
    def _deformation(self) -> Reals:
        """How far each second end moves from where a rigid beam would carry it."""
        first, second = np.split(self.freedoms, 2, axis=1)
        return second - rigid_arm(self._chords) @ first

    @cached_property
    def end_forces(self) -> Reals:
        """Takes the nodes' freedoms to the forces on each second end, as (beams, 6, freedoms)."""
        young = self.material.modulus
        shear = young / (2 + 2 * self.material.poisson)
        moduli = np.array([young, shear, shear, shear, young, young])
        compliance = self.lengths[:, None] / (moduli * self.sections.rigidity)
        flexibility = np.zeros((len(self.ends), FREEDOMS, FREEDOMS))
        shares = self.resultants.mT @ (compliance[..., None] * self.resultants)
        np.add.at(flexibility, self.owners, shares)
        return np.asarray(np.linalg.inv(flexibility) @ self._deformation)

    @property
    def stiffness(self) -> Reals:
        """Over all the nodes' freedoms."""
        return np.asarray((self._deformation.mT @ self.end_forces).sum(axis=0))

    def geometric_stiffness(self) -> Reals:
        """For a unit of each force on each beam's second end, as (beams, 6, 12, 12)."""
        length = np.linalg.norm(self._chords, axis=1)
        along = self._chords / length[:, None]
        # F · θ × (θ × e) = θᵀ [F×] [e×] θ, and M · θ × θ' = -θᵀ [M×] θ'.
        units = cross_matrix(np.eye(3))
        leaning = -units @ cross_matrix(along)[:, None]
        total = np.zeros((len(length), FREEDOMS, 2 * FREEDOMS, 2 * FREEDOMS))
        for place, weight in zip(GAUSS_PLACES, GAUSS_WEIGHTS, strict=True):
            turn, curvature = _turn_shapes(along, length, place)
            turn = turn[:, None]
            moments = rigid_arm((1 - place) * self._chords)[:, :, 3:]  # here, of each end force
            work = turn.mT @ cross_matrix(moments) @ curvature[:, None]
            work[:, :3] += turn.mT @ leaning @ turn
            total += weight * length[:, None, None, None] * work
        return (total + total.mT) / 2


def _turn_shapes(along: Reals, length: Reals, s: float) -> tuple[Reals, Reals]:
    """θ and θ' at the fraction s of each beam, for its twelve freedoms.

    The beam bends as a cubic, and twists evenly.
    """
    axial = along[:, :, None] * along[:, None, :]
    lateral = np.eye(3) - axial
    sway = cross_matrix(along) / length[:, None, None]
    turn = [
        -6 * s * (1 - s) * sway,
        (1 - s) * axial + (1 - 4 * s + 3 * s**2) * lateral,
        6 * s * (1 - s) * sway,
        s * axial + (3 * s**2 - 2 * s) * lateral,
    ]
    rate = [
        (12 * s - 6) * sway,
        -axial + (6 * s - 4) * lateral,
        (6 - 12 * s) * sway,
        axial + (6 * s - 2) * lateral,
    ]
    return np.concatenate(turn, axis=2), np.concatenate(rate, axis=2) / length[:, None, None]
