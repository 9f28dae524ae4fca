"""One part's beams, condensed to the few freedoms that the whole machine's equations need.

A member's freedoms are in the part's own axes, so its stiffness is the same in every pose. It
keeps all six at each port, where something is joined to it, and a link keeps those out of its
plane at every node, since it buckles in them. The rest follow exactly, by static condensation.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.solver import Motion
from pipeline.machine.parts import Part
from pipeline.machine.shapes import Plate
from pipeline.stock import Material
from pipeline.structure.beams import FREEDOMS, Beams, Indices
from pipeline.structure.skeleton import plate_beams

OUT_OF_PLANE = (2, 3, 4)  # the shift along z, and the turns about x and y
SHIFT_COMPLIANCE = 2.0  # a bore of length t gives way by this F / (E t)
TILT_COMPLIANCE = 4.0  # and tips by this M / (E t³), with the plate around it


def bore_compliance(material: Material, length: float) -> Reals:
    """How far a pin or a bolt moves in a bore, in each freedom, for a unit force or moment."""
    shift = SHIFT_COMPLIANCE / length
    tilt = TILT_COMPLIANCE / length**3
    return np.array([shift, shift, shift, tilt, tilt, tilt]) / material.modulus


@dataclass(frozen=True, eq=False)
class Substructure:
    """Beams, the share of the mass at each node, and the nodes that are ports or bolted down."""

    beams: Beams
    mass_shares: Reals
    ports: Indices
    bolts: tuple[int, ...] = ()
    buckles: bool = False

    @cached_property
    def kept(self) -> Indices:
        """For each node and freedom, its number among those that are kept, or -1."""
        is_kept = np.zeros((len(self.beams.nodes), FREEDOMS), bool)
        is_kept[self.ports] = True
        is_kept[:, OUT_OF_PLANE] |= self.buckles
        return np.where(is_kept, is_kept.cumsum().reshape(is_kept.shape) - 1, -1)

    @property
    def size(self) -> int:
        return int(self.kept.max()) + 1

    @cached_property
    def _whole_stiffness(self) -> Reals:
        springs = np.zeros(self.kept.shape)
        if self.bolts:
            thickness = 2 * self.beams.nodes[0, 2]
            springs[list(self.bolts)] = 1 / bore_compliance(self.beams.material, thickness)
        return self.beams.stiffness + np.diag(springs.ravel())

    @cached_property
    def held_flexibility(self) -> Reals:
        """Takes the loads on all nodes to their displacements, with the kept freedoms held."""
        inner = np.ix_(self.kept.ravel() < 0, self.kept.ravel() < 0)
        flexibility = np.zeros(self._whole_stiffness.shape)
        flexibility[inner] = np.linalg.inv(self._whole_stiffness[inner])
        return flexibility

    @cached_property
    def expansion(self) -> Reals:
        """Takes the kept freedoms to all of them, with no load in between."""
        is_kept = self.kept.ravel() >= 0
        moved = np.eye(len(is_kept))[:, is_kept]
        return moved - self.held_flexibility @ self._whole_stiffness[:, is_kept]

    @cached_property
    def stiffness(self) -> Reals:
        return self.expansion.T @ self._whole_stiffness @ self.expansion

    @cached_property
    def _unit_geometric(self) -> Reals:
        shapes = (self.beams.freedoms @ self.expansion)[:, None]
        return shapes.mT @ self.beams.geometric_stiffness() @ shapes

    def geometric_stiffness(self, end_forces: Reals) -> Reals:
        """In the kept freedoms, for each row of forces on the beams, given as (..., beams, 6)."""
        return np.tensordot(end_forces, self._unit_geometric, 2)


@lru_cache(maxsize=64)
def plate_substructure(
    plate: Plate,
    material: Material,
    terminals: tuple[complex, ...],
    ports: tuple[complex, ...],
    bolts: tuple[complex, ...],
    buckles: bool,
) -> Substructure:
    """With a node at each terminal and bolt, and a port at the node nearest to each of `ports`."""
    beams, mass_shares = plate_beams(plate, material, (*terminals, *bolts))
    places = beams.nodes[:, 0] + 1j * beams.nodes[:, 1]

    def nearest(points: Iterable[complex]) -> list[int]:
        return sorted({int(np.abs(places - point).argmin()) for point in points})

    return Substructure(
        beams, mass_shares, np.array(nearest(ports), int), tuple(nearest(bolts)), buckles
    )


@dataclass(frozen=True, eq=False)
class Member:
    """A part in the machine. Its kept freedoms are numbered from `start` among the machine's."""

    part: Part
    core: Substructure
    start: int

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + self.core.size)

    @cached_property
    def places(self) -> Points:
        """Its nodes from above, in the drawn pose."""
        nodes = self.core.beams.nodes
        return self.part.origin + self.part.turn * (nodes[:, 0] + 1j * nodes[:, 1])

    @cached_property
    def heights(self) -> Reals:
        return self.part.z + self.core.beams.nodes[:, 2]

    def reach(
        self, motion: Motion, place: Points, height: float, ports_only: bool = False
    ) -> tuple[Indices, Reals]:
        """The node nearest to a point at each input, and the arm from it, in the part's axes."""
        link = self.part.link
        drawn = (place - motion.shift[link]) / motion.spin[link]
        nodes = self.core.ports if ports_only else np.arange(len(self.places))
        across = (drawn[:, None] - self.places[nodes]) / self.part.turn
        up = height - self.heights[nodes]
        nearest = (np.abs(across) ** 2 + up**2).argmin(axis=1)
        chosen = across[np.arange(len(drawn)), nearest]
        return nodes[nearest], np.column_stack([chosen.real, chosen.imag, up[nearest]])

    def axes(self, motion: Motion) -> Points:
        """The direction of the part's own x axis at each input."""
        return motion.spin[self.part.link] * self.part.turn
