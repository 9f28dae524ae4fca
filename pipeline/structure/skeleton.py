"""Lays beams through a part, in its own frame.

Each convex piece of a plate has a spine along its length, through the centroids of its sections,
and a rib out to each hole that lies off the spine. A turned part has beams along its axis.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import ceil

import numpy as np
import shapely

from pipeline.arrays import Points, Reals
from pipeline.kinematics.gaps import shapes
from pipeline.machine.contours import points_along
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.shapes import Plate, Turned
from pipeline.stock import Material
from pipeline.structure.beams import Beams
from pipeline.structure.sections import FACET, Sections, plate_sections, round_sections

Run = tuple[complex, complex]

SPANS = 6  # beams along a plate's length, at least
SAME_NODE = 0.01  # mm
SAME_STATION = 1.0  # mm along a spine
NEAR_SPINE = 0.2  # of the section's depth: the spine goes through a hole this near its centroid
RIB_ROOT = 0.5  # of a rib's length: the plate bends with it this far beyond the spine too
CORNER_CUTS = np.array([0.0, 0.5, 1.0, 2.0])  # radii from a corner's hole

# Lobatto's rule, which has a section at each end of a beam, where the holes are.
CUT_PLACES = 0.5 + 0.5 * np.array([-1, -np.sqrt(3 / 7), 0, np.sqrt(3 / 7), 1])
CUT_WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180


@dataclass
class _Layout:
    """The nodes, beams and sections of one plate, as they are laid."""

    plate: Plate
    nodes: list[complex] = field(default_factory=list)
    volumes: list[float] = field(default_factory=list)  # at each node
    ends: list[tuple[int, int]] = field(default_factory=list)
    sections: list[Sections] = field(default_factory=list)
    owners: list[int] = field(default_factory=list)
    lengths: list[float] = field(default_factory=list)

    def node(self, place: complex) -> int:
        """The number of the node at a place, which is added if there is none."""
        for number, other in enumerate(self.nodes):
            if abs(other - place) < SAME_NODE:
                return number
        self.nodes.append(place)
        self.volumes.append(0.0)
        return len(self.nodes) - 1

    def lay(self, ring: Points, runs: Iterable[Run], normal: complex, is_spine: bool) -> None:
        """A beam for each run, with its sections square to `normal`."""
        runs = [(start, end) for start, end in runs if self.node(start) != self.node(end)]
        if not runs:
            return
        behind = 0.0 if is_spine else RIB_ROOT
        places = (1 + behind) * CUT_PLACES - behind
        starts, ends = np.array(runs).T[..., None]
        through = starts + (ends - starts) * np.maximum(places, 0)
        sections = plate_sections(self.plate, ring, through.ravel(), normal)
        # Behind the spine, where it could leave the plate, a rib keeps the section at its root.
        back = ((ends - starts) * np.minimum(places, 0)).ravel()
        shift = np.column_stack([back.real, back.imag, np.zeros(len(back))])
        self.sections.append(replace(sections, centroid=sections.centroid + shift))
        areas = sections.rigidity[:, 0].reshape(len(runs), -1)
        for (start, end), area in zip(runs, areas, strict=True):
            length = (1 + behind) * abs(((end - start) / normal).real)
            lengths = max(length, SAME_STATION) * CUT_WEIGHTS
            self.owners += [len(self.ends)] * len(lengths)
            self.lengths += list(lengths)
            self.ends.append((self.node(start), self.node(end)))
            if is_spine:  # a rib's material is the spine's too
                self.volumes[self.node(start)] += (area * lengths) @ (1 - CUT_PLACES)
                self.volumes[self.node(end)] += (area * lengths) @ CUT_PLACES

    def cut_off(self, ring: Points, corner: complex, inward: complex, depths: Reals) -> None:
        """Sections across a corner, for their stress alone, if just one beam ends there."""
        at_corner = {k for k, node in enumerate(self.nodes) if abs(node - corner) < SAME_NODE}
        beams = [number for number, ends in enumerate(self.ends) if at_corner & set(ends)]
        if len(beams) == 1:
            through = np.asarray(corner + inward * depths, complex)
            self.sections.append(plate_sections(self.plate, ring, through, inward))
            self.owners += beams * len(depths)
            self.lengths += [0.0] * len(depths)


def plate_beams(
    plate: Plate, material: Material, terminals: Sequence[complex]
) -> tuple[Beams, Reals]:
    """Beams with a node at each terminal, and the share of the plate's mass at each node."""
    bosses = [piece for piece in plate.outline.pieces if _is_boss(piece, plate.outline)]
    pieces = _bearing_pieces([p for p in plate.outline.pieces if p not in bosses], terminals)
    served = _junctions(pieces)
    for terminal in terminals:
        served[_home(pieces, terminal)].append(terminal)
    low, high = plate.outline.bounds
    layout = _Layout(plate)
    for piece, points in zip(pieces, served, strict=True):
        own = [boss for boss in bosses if piece.distance(boss.core[0]) < 0]
        ring = points_along(Profile.of(piece, *own).contour, FACET)
        _lay_piece(layout, piece, ring, points, abs(high - low) / SPANS)
        _cut_corners(layout, piece, ring, points)

    places = np.array(layout.nodes)
    heights = np.full(len(places), plate.thickness / 2)
    beams = Beams(
        nodes=np.column_stack([places.real, places.imag, heights]),
        ends=np.array(layout.ends),
        sections=Sections.joined(layout.sections),
        owners=np.array(layout.owners),
        lengths=np.array(layout.lengths),
        material=material,
    )
    return beams, np.array(layout.volumes) / sum(layout.volumes)


def _is_boss(piece: Outline, profile: Profile) -> bool:
    """A disc that only widens a longer piece."""
    longer = (other for other in profile.pieces if len(other.core) > 1)
    return len(piece.core) == 1 and any(other.distance(piece.core[0]) < 0 for other in longer)


def _bearing_pieces(pieces: list[Outline], terminals: Sequence[complex]) -> list[Outline]:
    """Leave out a thin piece, such as a pointer, that leads to no terminal of its own."""
    widest = max(piece.radius for piece in pieces)
    homes = {_home(pieces, terminal) for terminal in terminals}
    return [piece for k, piece in enumerate(pieces) if piece.radius == widest or k in homes]


def _home(pieces: Sequence[Outline], terminal: complex) -> int:
    """The number of the piece in which a terminal lies deepest."""
    return int(np.argmin([piece.distance(terminal) for piece in pieces]))


def _junctions(pieces: Sequence[Outline]) -> list[list[complex]]:
    """For each piece, the points at which it is joined to others, so that all make one tree."""
    junctions: list[list[complex]] = [[] for _ in pieces]
    cores = np.concatenate([shapes(np.array([piece.core])) for piece in pieces])
    apart = shapely.distance(cores[:, None], cores)
    radii = np.array([piece.radius for piece in pieces])
    overlap = radii[:, None] + radii - apart
    joined = [0]
    while len(joined) < len(pieces):
        pairs = [(old, new) for old in joined for new in range(len(pieces)) if new not in joined]
        old, new = max(pairs, key=lambda pair: overlap[pair])
        on_old, on_new = shapely.get_coordinates(shapely.shortest_line(cores[old], cores[new]))
        # Within both pieces, and on their cores where those meet.
        share = radii[old] / max(radii[old] + radii[new], SAME_NODE)
        junction = complex(*(on_old + share * (on_new - on_old)))
        junctions[old].append(junction)
        junctions[new].append(junction)
        joined.append(new)
    return junctions


def _lay_piece(
    layout: _Layout, piece: Outline, ring: Points, terminals: list[complex], longest: float
) -> None:
    along = _length_direction(piece)
    stations = _stations(piece, terminals, along, longest)
    sections = plate_sections(layout.plate, ring, np.asarray(stations * along, complex), along)
    spine = sections.centroid[:, 0] + 1j * sections.centroid[:, 1]
    depths = sections.rigidity[:, 0] / layout.plate.thickness

    homes = [int(np.abs(stations - (terminal / along).real).argmin()) for terminal in terminals]
    for home in set(homes):
        here = [terminal for terminal, k in zip(terminals, homes, strict=True) if k == home]
        nearest = here[int(np.abs(np.array(here) - spine[home]).argmin())]
        if abs(nearest - spine[home]) < NEAR_SPINE * depths[home]:
            spine[home] = nearest
    ribs = dict.fromkeys(zip(spine[homes], terminals, strict=True))
    layout.lay(ring, pairwise(spine), along, is_spine=True)
    layout.lay(ring, ribs, 1j * along, is_spine=False)


def _cut_corners(layout: _Layout, piece: Outline, ring: Points, terminals: list[complex]) -> None:
    """A polygon's corner is weakest square to its bisector, which no spine or rib need follow."""
    core = piece.core
    if len(core) < 3 or not piece.radius:
        return
    for k, corner in enumerate(core):
        sides = np.array([core[k - 1], core[(k + 1) % len(core)]]) - corner
        bisector = (sides / np.abs(sides)).sum()
        inward = complex(bisector / abs(bisector))
        others = [other for other in terminals if abs(other - corner) >= SAME_NODE]
        nearest = min((((other - corner) / inward).real for other in others), default=0.0)
        depths = piece.radius * CORNER_CUTS
        if len(others) < len(terminals):
            layout.cut_off(ring, corner, inward, depths[depths <= max(nearest, 0.0)])


def _length_direction(piece: Outline) -> complex:
    """The side of its core across which a piece is narrowest."""
    core = np.array(piece.core)
    if len(core) == 1:
        return 1 + 0j
    sides = np.roll(core, -1) - core
    directions = sides / np.abs(sides)
    widths = np.ptp((core / directions[:, None]).imag, axis=1)
    return complex(directions[widths.argmin()])


def _stations(piece: Outline, terminals: list[complex], along: complex, longest: float) -> Reals:
    """Distances along a spine: its two ends, each terminal, and enough between them."""
    core = (np.array(piece.core) / along).real
    wanted = [(terminal / along).real for terminal in terminals]
    if np.ptp(core) < 2 * SAME_STATION:  # a disc
        wanted += [core.min() - piece.radius / 2, core.max() + piece.radius / 2]
    elif piece.radius:
        wanted += [core.min(), core.max()]
    else:  # a sharp corner has no section
        wanted += list(core.min() + np.ptp(core) * np.array([0.25, 0.75]))
    distinct: list[float] = []
    for x in wanted:
        if all(abs(x - other) >= SAME_STATION for other in distinct):
            distinct.append(x)
    runs: list[Reals] = [
        np.linspace(start, end, ceil((end - start) / longest), endpoint=False)
        for start, end in pairwise(sorted(distinct))
    ]
    return np.concatenate([*runs, [max(distinct)]])


def turned_beams(
    shape: Turned,
    material: Material,
    heights: Sequence[float],
    carried: Sequence[tuple[float, float]],
) -> Beams:
    """Beams between nodes at the rising `heights`, with sections in every step that they pass.

    Within each range of heights in `carried`, a bore holds the part and its stress is not counted.
    """
    levels = shape.levels
    changes = {level.top for level in levels} | {z for limits in carried for z in limits}
    cuts, steps, owners, lengths, counted = [], [], [], [], []
    for number, (start, end) in enumerate(pairwise(heights)):
        within = sorted(z for z in changes if start + SAME_NODE < z < end - SAME_NODE)
        for low, high in pairwise([start, *within, end]):
            middle = (low + high) / 2
            passed = sum(level.top < middle for level in levels[:-1])
            cuts += [low, middle, high]
            lengths += [(high - low) * weight / 6 for weight in (1, 4, 1)]  # Simpson's rule
            steps += 3 * [shape.steps[passed]]
            owners += 3 * [number]
            counted += 3 * [not any(bottom < middle < top for bottom, top in carried)]
    sections = round_sections(steps, shape.bore, np.array(cuts))
    modulus = np.where(np.array(counted)[:, None], sections.modulus, np.inf)
    return Beams(
        nodes=np.outer(heights, [0.0, 0.0, 1.0]),
        ends=np.array(list(pairwise(range(len(heights))))),
        sections=replace(sections, modulus=modulus),
        owners=np.array(owners),
        lengths=np.array(lengths),
        material=material,
    )
