"""Cross-sections, cut from the real shapes: a plate less its holes and slots, or a turned part.

Six resultants act on a section, in this order: the force along its normal, the two shear forces,
the torque, and the two bending moments. A plate's section has its second axis in the plate's
plane and its third along z, so the moments are first flatwise and then edgewise.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from math import pi

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.machine.contours import points_along
from pipeline.machine.shapes import Plate, Step

FACET = pi / 24  # radians of an arc that count as straight
SLIVER = 1e-3  # mm: the breadth given to a cut that meets no material
SHEAR_AREA = 5 / 6  # the share of a section that resists shear deflection
PEAK_SHEAR = 1.5  # a rectangle's largest shear stress over its mean
THREAD_CORE = 0.8  # a coarse thread's stressed diameter over its nominal one


@dataclass(frozen=True, eq=False)
class Sections:
    """A row for each section, in the part's own frame, in mm.

    `axes` holds each one's normal and its two other axes as rows. For each resultant, `rigidity`
    is the area or second moment that resists it, and `modulus` the resultant that gives unit
    stress. `racking` is the bending stress in the rails beside a slot for a unit edgewise shear.
    """

    centroid: Reals
    axes: Reals
    rigidity: Reals
    modulus: Reals
    racking: Reals

    @classmethod
    def joined(cls, runs: Sequence["Sections"]) -> "Sections":
        columns = ([getattr(run, field.name) for run in runs] for field in fields(cls))
        return cls(*(np.concatenate(column) for column in columns))


def plate_sections(plate: Plate, ring: Points, through: Points, normal: complex) -> Sections:
    """Cuts through each point, square to the unit `normal`.

    They cross the piece of the plate that lies within the counter-clockwise `ring`.
    """
    x = (through / normal).real
    y, sign = _crossings(ring / normal, x)
    near_edge, far_edge = _extent(y, sign)
    powers = np.arange(1, 4)[:, None]
    integrals = (sign * y ** powers[..., None]).sum(axis=2) / powers  # of 1, y and y² across it

    strands = np.ones(len(x))
    racking = np.zeros(len(x))
    for low, high, span in _openings(plate, x, normal):
        low = np.clip(low, near_edge, far_edge)
        high = np.clip(high, near_edge, far_edge)
        integrals -= (high**powers - low**powers) / powers
        is_open = high > low
        strands += is_open
        rails = plate.thickness * ((low - near_edge) ** 2 + (far_edge - high) ** 2) / 6
        racking = np.maximum(racking, is_open * span / 2 / np.maximum(rails, SLIVER))

    is_solid = integrals[0] > SLIVER
    breadth = np.maximum(integrals[0], SLIVER)
    middle = np.where(is_solid, integrals[1] / breadth, (through / normal).imag)
    spread = np.maximum(integrals[2] - breadth * middle**2, breadth**3 / 12)
    fibre = np.maximum(np.maximum(far_edge - middle, middle - near_edge), SLIVER)

    thickness = plate.thickness
    area = breadth * thickness
    flatwise = breadth * thickness**3 / 12
    edgewise = spread * thickness
    torsion, torsion_modulus = _torsion(breadth / strands, thickness)
    rigidity = [area, SHEAR_AREA * area, SHEAR_AREA * area, strands * torsion, flatwise, edgewise]
    modulus = [
        area,
        area / PEAK_SHEAR,
        area / PEAK_SHEAR,
        strands * torsion_modulus,
        flatwise / (thickness / 2),
        edgewise / fibre,
    ]
    centroid = (x + 1j * middle) * normal
    axes = np.array([[normal.real, normal.imag, 0], [-normal.imag, normal.real, 0], [0, 0, 1]])
    return Sections(
        centroid=np.column_stack([centroid.real, centroid.imag, np.full(len(x), thickness / 2)]),
        axes=np.broadcast_to(axes, (len(x), 3, 3)),
        rigidity=np.column_stack(rigidity),
        modulus=np.column_stack(modulus),
        racking=racking,
    )


def _crossings(ring: Points, x: Reals) -> tuple[Reals, Reals]:
    """The y at which each line x = constant meets each side of a counter-clockwise ring.

    The sign is +1 where the line leaves the ring, -1 where it enters, and 0 where it misses.
    """
    following = np.roll(ring, -1)
    sign = 1.0 * (following.real <= x[:, None]) - (ring.real <= x[:, None])
    side = following - ring
    slope = side.imag / np.where(side.real == 0, 1, side.real)
    y = ring.imag + slope * (x[:, None] - ring.real)
    return np.where(sign == 0, 0, y), sign


def _extent(y: Reals, sign: Reals) -> tuple[Reals, Reals]:
    """Where each line first enters and last leaves; both 0 for one that misses."""
    meets = sign.any(axis=1)
    low = np.where(sign < 0, y, np.inf).min(axis=1)
    high = np.where(sign > 0, y, -np.inf).max(axis=1)
    return np.where(meets, low, 0), np.where(meets, high, 0)


def _openings(plate: Plate, x: Reals, normal: complex) -> list[tuple[Reals, Reals, float]]:
    """For each hole and slot: where each cut enters and leaves it, and the span of its rails."""
    openings = []
    for hole in plate.holes:
        centre = hole.centre / normal
        half_chord = np.sqrt(np.maximum(hole.diameter**2 / 4 - (x - centre.real) ** 2, 0))
        if half_chord.any():
            openings.append((centre.imag - half_chord, centre.imag + half_chord, 0.0))
    for slot in plate.slots:
        ring = points_along(slot.contour(), FACET) / normal
        low, high = _extent(*_crossings(ring, x))
        openings.append((low, high, float(np.ptp(ring.real))))
    return openings


def _torsion(breadth: Reals, thickness: float) -> tuple[Reals, Reals]:
    """Saint-Venant's constant of a rectangle, and the torque that gives it unit shear stress."""
    long = np.maximum(breadth, thickness)
    short = np.minimum(breadth, thickness)
    ratio = short / long
    constant = long * short**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12))
    return constant, long * short**2 / (3 + 1.8 * ratio)


def round_sections(steps: Sequence[Step], bore: float, heights: Reals) -> Sections:
    """Cuts across the z axis at each height, through the step that is given for it."""
    diameter = np.array([_sound_diameter(step) for step in steps])
    area = pi * (diameter**2 - bore**2) / 4
    inertia = pi * (diameter**4 - bore**4) / 64
    bending = inertia / (diameter / 2)
    shear_area = SHEAR_AREA * area
    return Sections(
        centroid=np.outer(heights, [0, 0, 1]),
        axes=np.broadcast_to([[0.0, 0, 1], [1, 0, 0], [0, 1, 0]], (len(heights), 3, 3)),
        rigidity=np.column_stack([area, shear_area, shear_area, 2 * inertia, inertia, inertia]),
        modulus=np.column_stack([area, area, area, 2 * bending, bending, bending]),
        racking=np.zeros(len(heights)),
    )


def _sound_diameter(step: Step) -> float:
    """That of the circle within a flat or a thread."""
    if step.thread:
        return THREAD_CORE * step.diameter
    if step.flat is not None:
        return min(step.diameter / 2 + step.flat, step.diameter)
    return step.diameter
