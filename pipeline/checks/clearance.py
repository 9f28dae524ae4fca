"""Every pair of finished parts that pass side by side, over the whole travel.

This starts again from the parts as they will be exported, and takes nothing from the layer
search. The least gap is a proved bound, not a sample. headroom.py has those that pass one over
the other.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from pipeline.arrays import Reals
from pipeline.checks.limits import exceeded
from pipeline.checks.prisms import TOUCH, Prism, called, level_pairs, placed, prisms
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.gaps import PRECISION, Body, distances, least_gap, shapes
from pipeline.kinematics.mechanism import GROUND
from pipeline.kinematics.solver import Motion, solve
from pipeline.machine.building import Machine
from pipeline.machine.parts import Role, Slide
from pipeline.machine.plan import Plan
from pipeline.machine.shapes import Plate
from pipeline.structure.analysis import Structure
from pipeline.structure.meshing import plate_of
from pipeline.structure.movement import Movement

SLOT_SAMPLES = 1441
REPORTED = 5


@dataclass(frozen=True, eq=False)
class Clearance:
    """The least gap (mm) between parts that pass each other, and that gap at each input of `at`."""

    least: float
    parts: tuple[str, str]
    least_at: float
    at: Reals
    gaps: Reals


@dataclass(frozen=True)
class _Pair:
    """Two prisms that can be level with each other. A stop is there to be met."""

    first: Prism
    second: Prism
    is_stop: bool

    @property
    def bodies(self) -> tuple[Body, Body]:
        return self.first.body, self.second.body

    @property
    def radii(self) -> float:
        return self.first.radius + self.second.radius

    @property
    def names(self) -> tuple[str, str]:
        return self.first.part.name, self.second.part.name

    @property
    def title(self) -> str:
        return f"{called(self.first.part)} and {called(self.second.part)}"

    @property
    def is_rigid(self) -> bool:
        """The two move as one."""
        shared = set(self.first.body.links) & set(self.second.body.links)
        return self.first.part.link == self.second.part.link and bool(shared)

    @property
    def passes(self) -> bool:
        """The two move past each other, and so need the running clearance."""
        return not (self.is_stop or self.is_rigid)


def check_clearance(
    machine: Machine, structure: Structure
) -> tuple[Clearance | None, list[Finding]]:
    """The least gap between parts that pass each other, if any do, and the worst collisions."""
    plan = machine.plan
    findings = [found for slide in machine.assembly.slides for found in _overruns(plan, slide)]
    floors = {}
    for pair in _widest_pairs(machine):
        floor, finding = _check_pair(plan, pair)
        if pair.passes:
            floors[pair] = floor
            finding = finding or _check_as_built(plan, structure.movement, pair, floor)
        if finding:
            findings.append(finding)
    clearance = _least_clearance(plan, floors) if floors else None
    return clearance, _worst(findings)


def _worst(collisions: list[Finding]) -> list[Finding]:
    """The deepest few, with one for each two parts."""
    by_parts: dict[frozenset[str], Finding] = {}
    for finding in sorted(collisions, key=lambda finding: finding.measured or 0.0):
        by_parts.setdefault(frozenset(finding.parts), finding)
    return list(by_parts.values())[:REPORTED]


def _widest_pairs(machine: Machine) -> list[_Pair]:
    """Of the pairs that differ only in their radii, as those on two pins do, the widest."""
    widest: dict[tuple[Body, Body, bool, bool], _Pair] = {}
    mechanism = machine.plan.mechanism
    for first, second in level_pairs(mechanism, machine.assembly):
        is_stop = _stops(first, second, mechanism.input) or _stops(second, first, mechanism.input)
        pair = _Pair(first, second, is_stop)
        key = (*pair.bodies, pair.is_stop, pair.is_rigid)
        if key not in widest or pair.radii > widest[key].radii:
            widest[key] = pair
    return list(widest.values())


def _stops(peg: Prism, other: Prism, input_link: str) -> bool:
    is_input = other.part.link == input_link and isinstance(other.part.item.shape, Plate)
    return is_input and peg.part.item.role is Role.STOP


def _check_pair(plan: Plan, pair: _Pair) -> tuple[float, Finding | None]:
    """A gap that the pair never comes within as drawn, and its collision if it has one."""
    needed = plan.sizes.clearance if pair.passes else 0.0
    travel = plan.travel
    enough = pair.radii + needed - TOUCH
    if pair.is_stop:  # it need only stay out of the sweep
        travel = plan.mechanism.span
        enough -= PRECISION
    gap = least_gap(plan.mechanism, *pair.bodies, travel, enough)
    if gap.least >= enough:
        return gap.least - pair.radii, None

    show = plan.sizes.units.show
    gap = least_gap(plan.mechanism, *pair.bodies, plan.travel)
    left = gap.measured - pair.radii
    if left < 0:
        message = f"{pair.title} strike each other, by {show(-left)}."
    else:
        message = f"{pair.title} pass within {show(left)}, and need {show(needed)}."
    return gap.least - pair.radii, _collision(message, pair.names, gap.at, left, needed)


def _check_as_built(plan: Plan, movement: Movement, pair: _Pair, floor: float) -> Finding | None:
    """Whether the tolerances, with pins that lean and links that bend, could close a pair's gap."""
    wander = plan.tolerancing.wander(*pair.bodies)
    if floor > wander.max() + movement.most_sway:
        return None
    motion = plan.tolerancing.sensitivity.influence.motion
    left = distances(motion, *pair.bodies) - pair.radii - wander
    cause = "within their tolerances"
    if 0 < left.min() <= movement.most_sway:
        left -= _sway(movement, motion, pair)
        cause = "as they lean and bend"
    if left.min() > 0:
        return None
    message = (
        f"{pair.title} could strike each other {cause}, by {plan.sizes.units.show(-left.min())}."
    )
    return _collision(message, pair.names, float(motion.at[left.argmin()]), float(left.min()), 0.0)


def _sway(movement: Movement, motion: Motion, pair: _Pair) -> Reals:
    """How far a pair can close along the shortest line between them, at each input."""
    lines = shapely.shortest_line(*(shapes(placed(motion, body)) for body in pair.bodies))
    start, end = (shapely.get_coordinates(lines) @ [1, 1j]).reshape(-1, 2).T
    way = (end - start) / np.abs(end - start)
    edge = start + pair.first.radius * way
    shared = (max(pair.first.bottom, pair.second.bottom), min(pair.first.top, pair.second.top))
    parts = (pair.first.part, pair.second.part)
    return np.maximum(*(movement.sway(*parts, motion, edge, z, way).total for z in shared))


def _least_clearance(plan: Plan, floors: dict[_Pair, float]) -> Clearance:
    """Measure closely only those pairs whose floor shows that they could be the nearest."""
    motion = plan.tolerancing.sensitivity.influence.motion
    nearest_first = sorted(floors, key=floors.__getitem__)
    gaps = np.full(len(motion.at), np.inf)
    least = np.inf
    least_at = 0.0
    nearest = nearest_first[0]
    for pair in nearest_first:
        if floors[pair] < gaps.max():
            gaps = np.minimum(gaps, distances(motion, *pair.bodies) - pair.radii)
        if floors[pair] >= least:
            continue
        exact = least_gap(plan.mechanism, *pair.bodies, plan.travel)
        gap = max(exact.least - pair.radii, floors[pair])
        if gap < least:
            least = gap
            least_at = exact.at
            nearest = pair
    return Clearance(least, nearest.names, least_at, motion.at, gaps)


def _collision(message: str, parts: tuple[str, str], at: float, gap: float, need: float) -> Finding:
    remedy = (
        "Make the linkage larger, or build.width, build.pin, build.clearance or build.tolerance"
        " smaller."
    )
    return Finding(Code.COLLISION, Severity.ERROR, message, remedy, parts, at, gap, need, "mm")


def _overruns(plan: Plan, slide: Slide) -> Iterator[Finding]:
    """A block only translates in its guide, so the ends of its travel settle whether it stays in.

    The slot of an input is its stop, so that one need only have room for the sweep.
    """
    mechanism = plan.mechanism
    block = slide.block
    guide = slide.guide
    travel = mechanism.span if slide.link == mechanism.input else plan.travel
    motion = solve(mechanism, np.linspace(*travel, SLOT_SAMPLES))
    (level,) = block.envelope
    corners = placed(motion, Body((block.link,), level.outline.core))
    seen = (corners - motion.shift[guide.link][:, None]) / motion.spin[guide.link][:, None]
    slot = next(slot for slot in plate_of(guide).slots if slot.label == slide.link)
    room = slot.outline.moved(guide.origin, guide.turn)
    along = (seen[:, 0] / block.turn).real
    for end in (along.argmin(), along.argmax()):
        overrun = float(room.distance(seen[end]).max() + level.outline.radius)
        if overrun > TOUCH:
            depth = plan.sizes.units.show(overrun)
            message = f"{called(block)} runs {depth} into the end of its slot."
            yield _collision(message, (block.name, guide.name), float(motion.at[end]), -overrun, 0)


def keep_out_findings(machine: Machine) -> Iterator[Finding]:
    """One for each link with a part that enters a region of `limits.keep_out`, up to the stops."""
    plan = machine.plan
    moving = [p for p in prisms(plan.mechanism, machine.assembly) if p.part.link != GROUND]
    widest = {prism.body: prism for prism in sorted(moving, key=lambda prism: prism.radius)}
    plates_first = sorted(widest.values(), key=lambda prism: prism.part.axis is not None)
    for number, polygon in enumerate(plan.limits.keep_out, 1):
        region = Body((GROUND,), polygon)
        entered: set[str] = set()
        for prism in plates_first:
            if entered & set(prism.body.links):
                continue
            gap = least_gap(plan.mechanism, prism.body, region, plan.travel, prism.radius)
            if gap.least <= prism.radius:
                entered.add(prism.part.link)
                yield _entry(plan, prism, region, number)


def _entry(plan: Plan, prism: Prism, region: Body, number: int) -> Finding:
    gap = least_gap(plan.mechanism, prism.body, region, plan.travel)
    message = f"The outline of {called(prism.part)} enters region {number} of limits.keep_out"
    swept = least_gap(plan.mechanism, prism.body, region, plan.mechanism.span, prism.radius)
    if swept.least > prism.radius:
        message += ", between the end of the sweep and its stop"
    left = gap.measured - prism.radius
    return exceeded("keep_out", f"{message}.", (prism.part.name,), gap.at, left, 0.0, "mm")
