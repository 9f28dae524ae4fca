"""Every pair of finished parts that can share a height, over the whole travel.

This starts again from the parts as they will be exported, and takes nothing from the layer
search. The least gap is a proved bound, not a sample.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from pipeline.arrays import Reals
from pipeline.checks.limits import exceeded
from pipeline.checks.prisms import TOUCH, Prism, level_pairs, prisms
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.gaps import PRECISION, Body, distances, least_gap, shapes
from pipeline.kinematics.mechanism import GROUND
from pipeline.kinematics.solver import displacement
from pipeline.machine.building import Machine
from pipeline.machine.parts import Part, Plate, Role, Slot
from pipeline.machine.plan import Plan

SLOT_SAMPLES = 1441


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
    def is_rigid(self) -> bool:
        """The two move as one."""
        shared = set(self.first.body.links) & set(self.second.body.links)
        return self.first.part.link == self.second.part.link and bool(shared)

    @property
    def passes(self) -> bool:
        """The two move past each other, and so need the running clearance."""
        return not (self.is_stop or self.is_rigid)


def check_clearance(machine: Machine) -> tuple[Clearance | None, list[Finding]]:
    """The least gap between parts that pass each other, if any do, and every collision."""
    findings = list(_slot_findings(machine))
    floors = {}
    for pair in _widest_pairs(machine):
        floor, finding = _check_pair(machine.plan, pair)
        if finding:
            findings.append(finding)
        if pair.passes:
            floors[pair] = floor
    if not floors:
        return None, findings
    return _least_clearance(machine.plan, floors), findings


def _widest_pairs(machine: Machine) -> list[_Pair]:
    """Of the pairs that differ only in their radii, as those on two pins do, the widest."""
    widest: dict[tuple[Body, Body, bool, bool], _Pair] = {}
    for first, second in level_pairs(machine.plan.mechanism, machine.assembly):
        parts = (first.part, second.part)
        has_lever = any(part.item.role is Role.LEVER for part in parts)
        has_peg = any(part.axis in machine.plan.pegs for part in parts)
        pair = _Pair(first, second, is_stop=has_lever and has_peg)
        key = (*pair.bodies, pair.is_stop, pair.is_rigid)
        if key not in widest or pair.radii > widest[key].radii:
            widest[key] = pair
    return list(widest.values())


def _check_pair(plan: Plan, pair: _Pair) -> tuple[float, Finding | None]:
    """A gap that the pair never comes within, and its collision if it has one."""
    show = plan.sizes.units.show
    needed = plan.sizes.clearance if pair.passes else 0.0
    travel = plan.travel
    enough = pair.radii + needed - TOUCH
    if pair.is_stop:  # it need only stay out of the sweep
        travel = plan.mechanism.span
        enough -= PRECISION
    both = " and ".join(pair.names)

    gap = least_gap(plan.mechanism, *pair.bodies, travel, enough)
    if gap.least < enough:
        gap = least_gap(plan.mechanism, *pair.bodies, plan.travel)
        left = gap.measured - pair.radii
        if left < 0:
            message = f"{both} strike each other, by {show(-left)}."
        else:
            message = f"{both} pass within {show(left)}, and need {show(needed)}."
        return gap.least - pair.radii, _collision(message, pair.names, gap.at, left, needed)

    floor = gap.least - pair.radii
    touch = plan.tolerancing.could_touch(*pair.bodies, pair.radii, floor) if needed else None
    if touch is None:
        return floor, None
    at, depth = touch
    message = f"{both} could strike each other within their tolerances, by {show(depth)}."
    return floor, _collision(message, pair.names, at, -depth, 0.0)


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


def _slot_findings(machine: Machine) -> Iterator[Finding]:
    parts = machine.assembly.parts
    blocks = {part.link: part for part in parts if part.item.role is Role.BLOCK}
    for plate in parts:
        if isinstance(plate.item.shape, Plate):
            for slot in plate.item.shape.slots:
                yield from _overruns(machine.plan, blocks[slot.label], plate, slot)


def _overruns(plan: Plan, block: Part, plate: Part, slot: Slot) -> Iterator[Finding]:
    """A block only translates, so the two ends of its travel settle whether it stays in."""
    mechanism = plan.mechanism
    travel = mechanism.span if block.link == mechanism.input else plan.travel
    at = np.linspace(*travel, SLOT_SAMPLES)
    moved = displacement(mechanism, block.link, at)
    outline, _, _ = block.levels[0]
    room = shapes(np.array(slot.outline.moved(plate.origin, plate.turn).core))
    for end in (moved.argmin(), moved.argmax()):
        corners = np.array(outline.core) + moved[end] * block.turn
        farthest = shapely.distance(room, shapes(corners[:, None])).max()
        overrun = float(farthest + outline.radius - slot.outline.radius)
        if overrun > TOUCH:
            depth = plan.sizes.units.show(overrun)
            message = f"{block.name} runs {depth} into the end of its slot."
            yield _collision(message, (block.name, plate.name), float(at[end]), -overrun, 0.0)


def keep_out_findings(machine: Machine) -> Iterator[Finding]:
    """One for each moving plate that enters a region of `limits.keep_out`."""
    mechanism = machine.plan.mechanism
    outlines = {
        (prism.body, prism.radius): prism.part
        for prism in prisms(mechanism, machine.assembly)
        if prism.part.link != GROUND and isinstance(prism.part.item.shape, Plate)
    }
    for number, polygon in enumerate(machine.plan.limits.keep_out, 1):
        region = Body((GROUND,), polygon)
        for (body, radius), part in outlines.items():
            if part.item.role is Role.LEVER:
                continue  # it is under the base
            gap = least_gap(mechanism, body, region, mechanism.span, radius)
            if gap.least <= radius:
                message = f"The outline of {part.name} enters region {number} of limits.keep_out."
                left = gap.measured - radius
                yield exceeded("keep_out", message, (part.name,), gap.at, left, 0.0, "mm")
