"""Every pair of finished parts that pass one over the other, and whether they could meet.

Wherever two overlap in plan, the gap between them must be more than all that can close it: tilt
within the bores' play, end float, the plates' thickness tolerance, sag and deflection.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from pipeline import stock
from pipeline.checks.overlaps import Footprint, overlap_of, pass_side_by_side
from pipeline.checks.prisms import TOUCH, Prism, are_one_thing, called, prisms
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.building import Machine
from pipeline.machine.parts import Assembly, Part, Role
from pipeline.machine.shapes import Plate, StrutEnd
from pipeline.spec.model import Units
from pipeline.structure.analysis import Structure
from pipeline.structure.members import Member

SET = 0.05  # ± mm on the height at which a part is set
FRAME = (Role.BASE, Role.LID, Role.REFERENCE)
ENDLESS = 4.0  # times the machine's size: farther than anything moves
REPORTED = 3


@dataclass(frozen=True)
class Strike:
    """Two parts that are `gap` apart along z as drawn, and can close by more, at the input `at`.

    `tilt` comes from the play in bores and slides, `axial` from end floats and thickness
    tolerances, and `elastic` from sag and deflection. All are in mm.
    """

    lower: Part
    upper: Part
    gap: float
    tilt: float
    axial: float
    elastic: float
    at: float

    @property
    def shortfall(self) -> float:
        """How much wider the gap would have to be."""
        return self.tilt + self.axial + self.elastic - self.gap


@dataclass(frozen=True, eq=False)
class _Face:
    """The top or the bottom of a prism.

    Its tolerances let it lie `error` from its drawn `height` on its `carrier`, which moves it by
    no more than `reach`.
    """

    part: Part
    footprint: Footprint
    carrier: Member | None
    height: float
    error: float
    reach: float


def find_strikes(machine: Machine, structure: Structure) -> list[Strike]:
    """The worst for each pair of parts that could meet along z, with the worst of all first.

    Of the hardware on one pin, a piece is left out if one as wide is nearer to the other part.
    """
    plan = machine.plan
    worst: dict[tuple[str, str], Strike] = {}
    for lower, upper in _unsheltered(_near_pairs(machine, structure)):
        overlap = overlap_of(plan, lower.footprint, upper.footprint)
        if overlap is None:
            continue
        rise = structure.movement.rise(lower.part, upper.part, overlap.motion, overlap.places)
        k = rise.total.argmax()
        strike = Strike(
            lower=lower.part,
            upper=upper.part,
            gap=upper.height - lower.height,
            tilt=float(rise.tilt[k]),
            axial=float(rise.axial[k]) + lower.error + upper.error,
            elastic=float(rise.elastic[k]),
            at=float(overlap.motion.at[k]),
        )
        names = (lower.part.name, upper.part.name)
        to_beat = worst[names].shortfall if names in worst else 0.0
        if strike.shortfall <= to_beat:
            continue
        if not pass_side_by_side(plan, lower.footprint, upper.footprint):
            worst[names] = strike
    return sorted(worst.values(), key=lambda strike: -strike.shortfall)


def _near_pairs(machine: Machine, structure: Structure) -> list[tuple[_Face, _Face]]:
    """Each top, with each bottom above it that a quick bound cannot keep it from."""
    mechanism = machine.plan.mechanism
    faces = [_faces(structure, prism) for prism in _with_endless_frame(machine)]
    resting = _resting_pairs(machine.assembly)
    pairs = []
    for (_, lower), (upper, _) in combinations(faces, 2):
        if upper.height < lower.height - TOUCH or _room(lower, upper) > lower.reach + upper.reach:
            continue
        is_fixed = lower.part.link == upper.part.link == GROUND
        is_rigid = lower.carrier is not None and lower.carrier is upper.carrier
        rests = frozenset((lower.part.name, upper.part.name)) in resting
        if not (is_fixed or is_rigid or rests or are_one_thing(mechanism, lower.part, upper.part)):
            pairs.append((lower, upper))
    return pairs


def _with_endless_frame(machine: Machine) -> list[Prism]:
    """The base and the lid count as endless planes: a frame is mounted on something larger."""
    found = prisms(machine.plan.mechanism, machine.assembly)
    corners = np.concatenate([prism.body.points for prism in found])
    reach = ENDLESS * np.abs(corners - corners[0]).max()
    return [
        replace(prism, radius=reach) if prism.part.item.role in FRAME else prism for prism in found
    ]


def _faces(structure: Structure, prism: Prism) -> tuple[_Face, _Face]:
    """Its bottom and its top."""
    part = prism.part
    footprint = Footprint(prism.body, prism.radius)
    carrier = structure.model.carrier(part)
    reach = structure.movement.most(part, np.array(prism.body.points), prism.radius)
    below, above = _height_errors(structure.model.assembly, part)
    return (
        _Face(part, footprint, carrier, prism.bottom, below, reach),
        _Face(part, footprint, carrier, prism.top, above, reach),
    )


def _room(lower: _Face, upper: _Face) -> float:
    """The gap that the tolerances leave."""
    return upper.height - lower.height - lower.error - upper.error


def _unsheltered(pairs: list[tuple[_Face, _Face]]) -> Iterator[tuple[_Face, _Face]]:
    """Leave out a pair if another, which moves alike, has less room and is as wide."""
    radii_seen: dict[object, list[tuple[float, float]]] = {}
    for lower, upper in sorted(pairs, key=lambda pair: _room(*pair)):
        alike = (lower.carrier, lower.footprint.body, upper.carrier, upper.footprint.body)
        seen = radii_seen.setdefault(alike, [])
        below = lower.footprint.radius
        above = upper.footprint.radius
        if not any(below <= first and above <= second for first, second in seen):
            seen.append((below, above))
            yield lower, upper


def _resting_pairs(assembly: Assembly) -> set[frozenset[str]]:
    """Parts that are meant to bear on each other: hardware in its stack, and a slide's parts."""
    pairs = set()
    for stack in assembly.stacks:
        for first, second in combinations(stack.parts, 2):
            touch = min(abs(first.top - second.z), abs(second.top - first.z)) < TOUCH
            if touch or _is_hardware(first) or _is_hardware(second):
                pairs.add(frozenset((first.name, second.name)))
    for slide in assembly.slides:
        pairs |= {frozenset((slide.guide.name, keeper.name)) for keeper in slide.keepers}
    return pairs


def _is_hardware(part: Part) -> bool:
    return not isinstance(part.item.shape, Plate | StrutEnd)


def _height_errors(assembly: Assembly, part: Part) -> tuple[float, float]:
    """How far a part's bottom and its top may lie from their drawn heights on what carries it.

    A plate is set by its underside, and the base by its top. A pin is set by a plate's face, and
    all that is loose on it can move by its end float.
    """
    if isinstance(part.item.shape, Plate):
        far_face = SET + _thickness_tolerance(part)
        is_base = part.link == GROUND and part.item.role is not Role.LID
        return (far_face, SET) if is_base else (SET, far_face)
    error = SET
    for stack in assembly.stacks:
        if any(part is each for each in stack.parts):
            error += max((_thickness_tolerance(seat.member) for seat in stack.seats), default=0.0)
            if part is not stack.pin:
                error += stack.end_float + stack.tolerance
    return error, error


def _thickness_tolerance(part: Part) -> float:
    shape = part.item.shape
    return (
        stock.plate_tolerance(part.item.material, shape.height) if isinstance(shape, Plate) else 0.0
    )


def strike_findings(strikes: list[Strike], units: Units) -> Iterator[Finding]:
    """Collisions for the worst few, with one for each two links."""
    by_links: dict[tuple[str, str], Strike] = {}
    for strike in strikes:
        by_links.setdefault((strike.lower.link, strike.upper.link), strike)
    for strike in list(by_links.values())[:REPORTED]:
        closing = strike.gap + strike.shortfall
        message = (
            f"{called(strike.upper)} can strike {called(strike.lower)}, which is"
            f" {units.show(round(strike.gap, 2))} below it. They can close by"
            f" {units.show(round(closing, 2))}: {units.show(round(strike.tilt, 2))} as links tilt"
            f" in their bores, {units.show(round(strike.elastic, 2))} of sag and deflection, and"
            f" {units.show(round(strike.axial, 2))} of end float and tolerance."
        )
        if strike.tilt > strike.elastic:
            remedy = 'Choose a closer build.fit, such as "H7/g6", or raise build.thickness.'
        else:
            remedy = "Raise build.thickness, choose a stiffer build.material, or lower the load."
        parts = (strike.upper.name, strike.lower.name)
        yield Finding(
            Code.COLLISION,
            Severity.ERROR,
            message,
            remedy,
            parts,
            strike.at,
            strike.gap,
            closing,
            "mm",
        )
