"""Every pair of finished parts that pass one over the other, and whether they could meet.

Wherever two overlap in plan, the gap between them must be more than all that can close it: tilt
within the bores' play, end float, the plates' thickness tolerance, sag and deflection.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
import shapely

from pipeline import stock
from pipeline.arrays import Points
from pipeline.checks.prisms import TOUCH, Prism, are_one_thing, called, placed, prisms
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.gaps import Body, least_gap, shapes
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion, solve
from pipeline.machine.building import Machine
from pipeline.machine.parts import Assembly, Part, Role
from pipeline.machine.plan import Plan
from pipeline.machine.shapes import Plate, StrutEnd
from pipeline.spec.model import Units
from pipeline.structure.analysis import Structure
from pipeline.structure.loading import carrier

SAMPLES = 73  # inputs over the travel
EDGE_POINTS = 48  # around an outline, at least
CORNERS = np.exp(2j * np.pi * np.arange(6) / 6)  # an overlap's farthest points in these directions
SPREAD = 5  # and this many more, evenly along its edge
SET = 0.05  # ± mm on the height at which a part is set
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


@dataclass(frozen=True)
class _Footprint:
    """A prism as seen from above."""

    body: Body
    radius: float


@dataclass(frozen=True, eq=False)
class _Overlap:
    """Points that two footprints share, or nearly: one for each input of `motion`."""

    motion: Motion
    places: Points


def find_strikes(machine: Machine, structure: Structure) -> list[Strike]:
    """The worst for each pair of parts that could meet along z, with the worst of all first."""
    plan = machine.plan
    worst: dict[tuple[str, str], Strike] = {}
    for lower, upper, axial in _near_pairs(machine, structure):
        footprints = (_Footprint(lower.body, lower.radius), _Footprint(upper.body, upper.radius))
        overlap = _overlap(plan.mechanism, plan.travel, *footprints, plan.sizes.clearance)
        if overlap is None:
            continue
        rise = structure.movement.rise(lower.part, upper.part, overlap.motion, overlap.places)
        k = rise.total.argmax()
        strike = Strike(
            lower=lower.part,
            upper=upper.part,
            gap=upper.bottom - lower.top,
            tilt=float(rise.tilt[k]),
            axial=float(rise.axial[k]) + axial,
            elastic=float(rise.elastic[k]),
            at=float(overlap.motion.at[k]),
        )
        names = (lower.part.name, upper.part.name)
        to_beat = worst[names].shortfall if names in worst else 0.0
        if strike.shortfall > to_beat and not _pass_side_by_side(plan, *footprints):
            worst[names] = strike
    return sorted(worst.values(), key=lambda strike: -strike.shortfall)


def _near_pairs(machine: Machine, structure: Structure) -> Iterator[tuple[Prism, Prism, float]]:
    """The pairs that a quick bound cannot keep apart, and the allowance for their tolerances."""
    mechanism = machine.plan.mechanism
    assembly = machine.assembly
    upwards = prisms(mechanism, assembly)
    resting = _resting_pairs(assembly)
    carriers = {prism: carrier(structure.model, prism.part) for prism in upwards}
    moves = {
        prism: structure.movement.most(prism.part, np.array(prism.body.points), prism.radius)
        for prism in upwards
    }
    top_errors = {prism: _height_error(assembly, prism.part, top=True) for prism in upwards}
    bottom_errors = {prism: _height_error(assembly, prism.part, top=False) for prism in upwards}
    for lower, upper in combinations(upwards, 2):
        gap = upper.bottom - lower.top
        axial = top_errors[lower] + bottom_errors[upper]
        if not -TOUCH <= gap < axial + moves[lower] + moves[upper]:
            continue
        is_fixed = lower.part.link == upper.part.link == GROUND
        is_rigid = carriers[lower] is not None and carriers[lower] is carriers[upper]
        rests = frozenset((lower.part.name, upper.part.name)) in resting
        if not (is_fixed or is_rigid or rests or are_one_thing(mechanism, lower.part, upper.part)):
            yield lower, upper, axial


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


def _height_error(assembly: Assembly, part: Part, top: bool) -> float:
    """How far a part's top or bottom face may lie from its drawn height on what carries it.

    A plate is set by its underside, and the base by its top. A pin is set by the plate under its
    head, and all that is loose on it can move by its end float.
    """
    if isinstance(part.item.shape, Plate):
        is_set_by_top = part.link == GROUND and part.item.role is not Role.LID
        return SET if top == is_set_by_top else SET + _thickness_tolerance(part)
    for stack in assembly.stacks:
        if any(part is each for each in stack.parts):
            plates = [
                seat.member for seat in stack.seats if isinstance(seat.member.item.shape, Plate)
            ]
            thickness = max(map(_thickness_tolerance, plates), default=0.0)
            loose = 0.0 if part is stack.pin else stack.end_float + stack.tolerance
            return SET + thickness + loose
    return SET


def _thickness_tolerance(plate: Part) -> float:
    return stock.plate_tolerance(plate.item.material, plate.top - plate.z)


def _pass_side_by_side(plan: Plan, first: _Footprint, second: _Footprint) -> bool:
    """Whether they would keep their running clearance even if they came level."""
    radii = first.radius + second.radius
    needed = radii + plan.sizes.clearance - TOUCH
    gap = least_gap(plan.mechanism, first.body, second.body, plan.travel, needed)
    if gap.least < needed:
        return False
    return plan.tolerancing.could_touch(first.body, second.body, radii, gap.least - radii) is None


@lru_cache(maxsize=8)
def _sampled(mechanism: Mechanism, travel: tuple[float, float]) -> Motion:
    return solve(mechanism, np.linspace(*travel, SAMPLES))


@lru_cache(maxsize=512)
def _overlap(
    mechanism: Mechanism,
    travel: tuple[float, float],
    first: _Footprint,
    second: _Footprint,
    clearance: float,
) -> _Overlap | None:
    """The edge of the overlap is made of each outline's points that lie within the other.

    A point counts as within if it could be so between two samples of the input or of the edge.
    """
    motion = _sampled(mechanism, travel)
    edges = [_edge(first), _edge(second)]
    spacing = min(np.abs(np.diff(edge.points)).max() for edge in edges)
    places = [placed(motion, edge) for edge in edges]
    inside = [
        _within(motion, points, footprint, clearance + spacing / 2)
        for points, footprint in zip(places, (second, first), strict=True)
    ]
    inputs, points = _representatives(np.hstack(places), np.hstack(inside))
    return _Overlap(solve(mechanism, motion.at[inputs]), points) if len(inputs) else None


@lru_cache(maxsize=256)
def _edge(footprint: _Footprint) -> Body:
    ring = _grown(footprint, 0.0).exterior
    xy = shapely.get_coordinates(
        shapely.segmentize(ring, max(ring.length / EDGE_POINTS, footprint.radius))
    )
    return Body(footprint.body.links, tuple(xy @ [1, 1j]))


def _grown(footprint: _Footprint, by: float) -> shapely.Polygon:
    core = shapes(np.array(footprint.body.points))
    return shapely.buffer(core, footprint.radius + by, quad_segs=3)


def _within(motion: Motion, points: Points, footprint: _Footprint, margin: float) -> np.ndarray:
    """Which points, given as (inputs, points), come within the margin of a footprint."""
    link = footprint.body.links[0]
    seen = (points - motion.shift[link][:, None]) / motion.spin[link][:, None]
    step = np.abs(np.diff(seen, axis=0))

    def inside(by: float) -> np.ndarray:
        region = _grown(footprint, by)
        shapely.prepare(region)
        return np.asarray(shapely.contains_xy(region, seen.real, seen.imag))

    near = inside(margin + step.max() / 2)
    if not near.any():
        return near
    return inside(margin + step[near[1:] | near[:-1]].max() / 2)


def _representatives(points: Points, inside: np.ndarray) -> tuple[np.ndarray, Points]:
    """A few of the points that are inside at each input, and the number of that input."""
    chosen = np.zeros(inside.shape, bool)
    rows = np.arange(len(points))
    for direction in CORNERS:
        chosen[rows, np.where(inside, (points / direction).real, -np.inf).argmax(axis=1)] = True
    passed = inside.cumsum(axis=1)
    for share in (np.arange(SPREAD) + 0.5) / SPREAD:
        chosen[rows, (passed >= share * passed[:, -1:]).argmax(axis=1)] = True
    chosen &= inside
    return chosen.nonzero()[0], points[chosen]


def strike_findings(strikes: list[Strike], units: Units) -> Iterator[Finding]:
    """Collisions for the worst few."""
    for strike in strikes[:REPORTED]:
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
