"""Safety factors against first yield or buckling, from the forces in a solved frame.

Stresses are nominal: those of beam theory on the net section, and in a bore a pressure that varies
linearly along it. Where several act together, their von Mises stress goes to the largest of them,
so that the least factor both is complete and names its cause.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from math import pi, sqrt

import numpy as np
import shapely

from pipeline.arrays import Points, Reals
from pipeline.kinematics.gaps import as_xy
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.parts import Grip, Part, Role, Seat, Slide
from pipeline.machine.shapes import Hole, Plate, Slot
from pipeline.structure.buckling import Buckling
from pipeline.structure.couplings import Seating, block_size, keeper_span
from pipeline.structure.members import Member
from pipeline.structure.meshing import plate_of
from pipeline.structure.sections import SLIVER
from pipeline.structure.solution import Solution, State

UNLOADED = 1e-6  # of a part's strength
SHEAR = sqrt(3)  # von Mises's stress for a unit shear stress
AXIAL_LOAD = 0.5  # of a ball bearing's thrust counts towards its static load, by ISO 76


class Cure(StrEnum):
    """The size that does most for a safety factor."""

    PIN = "pin"
    PLATE = "plate"
    FRAME = "frame"


@dataclass(frozen=True)
class SafetyFactor:
    """How many times its load a `part` can take in one `mode`, at the input where that is least."""

    mode: str
    part: str
    factor: float
    at: float
    cure: Cure = Cure.PLATE


@dataclass(frozen=True, eq=False)
class _Usage:
    """The share of a part's strength that is in use, as (inputs, loadings)."""

    mode: str
    part: Part
    used: Reals


def safety_factors(buckling: Buckling, states: Iterable[State]) -> list[SafetyFactor]:
    """The least over the states, weakest first. What carries no load is left out."""
    solution = buckling.solution
    usages = [usage for state in states for usage in _usages(solution, state)]
    for member in solution.model.members.values():
        if member.core.buckles:
            usages.append(_Usage("link buckling", member.part, buckling.hinged(member)))

    factors = []
    for usage in usages:
        peaks = usage.used.max(axis=1)
        if peaks.max() > UNLOADED:
            at = float(solution.motion.at[peaks.argmax()])
            factors.append(_factor(usage.mode, usage.part, 1 / float(peaks.max()), at))
    collapse = buckling.collapse
    if collapse:
        mode = "link buckling" if collapse.member.core.buckles else "buckling of the linkage"
        factors.append(_factor(mode, collapse.member.part, collapse.factor, collapse.at))

    least: dict[tuple[str, str], SafetyFactor] = {}
    for factor in sorted(factors, key=lambda factor: factor.factor):
        least.setdefault((factor.mode, factor.part), factor)
    return list(least.values())


def _factor(mode: str, part: Part, factor: float, at: float) -> SafetyFactor:
    is_flat = isinstance(part.item.shape, Plate)
    cure = Cure.PLATE if is_flat else Cure.PIN
    if part.link == GROUND and (is_flat or part.item.role is Role.POST):
        cure = Cure.FRAME
    return SafetyFactor(mode, part.name, factor, at, cure)


def _usages(solution: Solution, state: State) -> Iterator[_Usage]:
    for member in solution.model.members.values():
        yield from _beam_usages(member, solution.end_forces(member, state))
    forces = solution.coupling_forces(state)
    for seating in solution.model.seatings:
        yield from _seating_usages(seating, forces[seating.coupling])
    for slide, coupling in solution.model.guideways:
        yield from _slide_usages(slide, np.abs(forces[coupling]))


def _beam_usages(member: Member, end_forces: Reals) -> Iterator[_Usage]:
    beams = member.core.beams
    cases = end_forces.shape[:2]
    on_beams = end_forces.reshape(-1, *end_forces.shape[2:]).transpose(1, 2, 0)
    resultants = np.abs(beams.resultants @ on_beams[beams.owners])  # (sections, 6, cases)
    stresses = resultants / beams.sections.modulus[..., None]
    direct, edge_shear, flat_shear, twist, flatwise, edgewise = stresses.transpose(1, 0, 2)
    shear = SHEAR * np.hypot(edge_shear, flat_shear)

    part = member.part
    if isinstance(part.item.shape, Plate):
        noun = "frame" if part.link == GROUND else str(part.item.role)
        normal = {
            f"{noun} tension": direct,
            f"{noun} bending": edgewise + beams.sections.racking[:, None] * resultants[:, 1],
            f"{noun} bending out of its plane": flatwise,
        }
        by_mode = _combined(normal, f"{noun} torsion", twist)
    else:
        noun = "post" if part.item.role is Role.POST else "pin"
        bending = direct + np.hypot(flatwise, edgewise)
        torsion = "shaft torsion" if part.item.role is Role.SHAFT else f"{noun} torsion"
        by_mode = _combined({f"{noun} bending": bending}, torsion, twist)
    by_mode[f"{noun} shear"] = shear
    for mode, stress in by_mode.items():
        yield _Usage(mode, part, stress.max(axis=0).reshape(cases) / part.item.material.strength)


def _combined(normal: Mapping[str, Reals], torsion: str, twist: Reals) -> dict[str, Reals]:
    """Each stress alone; but where it is the largest, all of them together."""
    alone = {**normal, torsion: SHEAR * twist}
    together = np.hypot(sum(normal.values()), alone[torsion])
    largest = np.maximum.reduce(list(alone.values()))
    return {mode: np.where(stress == largest, together, stress) for mode, stress in alone.items()}


def _seating_usages(seating: Seating, forces: Reals) -> Iterator[_Usage]:
    """`forces` are those on the pin, at the middle of the seat."""
    seat = seating.seats[0]
    plate = seat.member
    pin = seating.stack.pin
    mode = f"bearing pressure at {seating.stack.axis}"
    force = forces[..., 0] + 1j * forces[..., 1]
    moment = forces[..., 3] + 1j * forces[..., 4]

    def moment_at(height: float) -> Reals:
        return np.abs(moment + 1j * force * (seating.coupling.height - height))

    def pressure(diameter: float, bottom: float, top: float) -> Reals:
        length = top - bottom
        tipping = 6 * moment_at((bottom + top) / 2) / length
        return (np.abs(force) + tipping) / (diameter * length)

    if seat.rating:
        yield from _ball_usages(seating, force, moment, forces[..., 2])
    else:
        strength = min(seat.bearing.item.material.strength, pin.item.material.strength)
        yield _Usage(mode, seat.bearing, pressure(seat.diameter, seat.bottom, seat.top) / strength)
    hole = _hole_at(plate, pin.origin)
    if seat.bearing is not plate:
        strength = min(plate.item.material.strength, seat.bearing.item.material.strength)
        yield _Usage(mode, plate, pressure(hole.diameter, plate.z, plate.top) / strength)
    if seat.bearing.item.role is Role.SLEEVE:
        modulus = pi * (hole.diameter**4 - seat.diameter**4) / (32 * hole.diameter)
        stress = np.maximum(moment_at(plate.z), moment_at(plate.top)) / modulus
        yield _Usage("sleeve bending", seat.bearing, stress / seat.bearing.item.material.strength)
    if seat.grip is Grip.KEYED and hole.flat is not None:
        yield _flat_usage(seat, pin, hole.diameter, hole.flat, np.abs(forces[..., 5]))


def _hole_at(plate: Part, place: complex) -> Hole:
    return min(plate_of(plate).holes, key=lambda hole: abs(plate.place(hole.centre) - place))


def _flat_usage(seat: Seat, shaft: Part, diameter: float, flat: float, torque: Reals) -> _Usage:
    """Half of the flat bears, with a pressure that rises from its middle to its edge."""
    chord_squared = diameter**2 - 4 * flat**2
    pressure = 12 * torque / ((seat.top - seat.bottom) * chord_squared)
    strength = min(seat.member.item.material.strength, shaft.item.material.strength)
    return _Usage("pressure on the shaft's flat", shaft, pressure / strength)


def _ball_usages(
    seating: Seating, force: Points, moment: Points, thrust: Reals
) -> Iterator[_Usage]:
    """Two bearings take a moment as a couple. One alone takes it across its ring of balls."""
    seats = seating.seats
    spacing = (seats[-1].top + seats[-1].bottom - seats[0].top - seats[0].bottom) / 2
    for seat, side in zip(seats, (1, -1), strict=False):
        assert seat.rating
        if spacing:
            radial = np.abs(force / 2 + side * 1j * moment / spacing)
        else:
            outside = _hole_at(seat.member, seating.coupling.place).diameter
            radial = np.abs(force) + 4 * np.abs(moment) / (seat.diameter + outside)
        load = radial + AXIAL_LOAD * np.abs(thrust)
        yield _Usage(
            f"static load on the balls at {seating.stack.axis}", seat.bearing, load / seat.rating
        )


def _slide_usages(slide: Slide, forces: Reals) -> Iterator[_Usage]:
    """The slot's walls take the side force and the yaw, and the keepers all that lifts or tips."""
    _, side, lift, roll, pitch, yaw = np.moveaxis(forces, -1, 0)
    size = block_size(slide)
    guide = slide.guide
    thickness = guide.top - guide.z
    strength = guide.item.material.strength

    pressure = (side + 6 * yaw / size.real) / (size.real * thickness)
    weaker = min(strength, slide.block.item.material.strength)
    yield _Usage("pressure in the slide", slide.block, pressure / weaker)

    # The wall as a beam that rests on the slot's two ends.
    plate = plate_of(guide)
    slot = next(slot for slot in plate.slots if slot.label == slide.link)
    wall = _wall_depth(plate, slot)
    moment = side * slot.length / 4 + yaw / 2
    yield _Usage("bending of the slot's wall", guide, 6 * moment / (thickness * wall**2 * strength))

    # A force on a plate's corner bends it by 3 P / t², however far out it acts.
    prying = lift / 2 + roll / size.imag + pitch / (2 * keeper_span(slide))
    for keeper in slide.keepers:
        stress = 3 * prying / (keeper.top - keeper.z) ** 2
        yield _Usage("keeper bending", keeper, stress / keeper.item.material.strength)


def _wall_depth(plate: Plate, slot: Slot) -> float:
    """The least material between the sides of a slot and the plate's edge, in mm."""
    along = np.array([-0.25, 0, 0.25]) * slot.length
    sides = np.concatenate([along - 0.5j * slot.width, along + 0.5j * slot.width])
    points = shapely.points(as_xy(sum(slot.outline.bounds) / 2 + slot.direction * sides))
    return max(float(shapely.distance(plate.outline.polygon.exterior, points).min()), SLIVER)
