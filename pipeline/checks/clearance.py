"""Every pair of finished parts that can share a height, over the whole travel.

This starts again from the parts as they will be exported, and takes nothing from the layer search. Two parts
share a height if their end float could bring them to one. The least gap is a proved bound, not a sample.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely

from pipeline.arrays import Reals
from pipeline.checks.limits import exceeded
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.gaps import PRECISION, Body, Gap, distances, least_gap, shapes
from pipeline.kinematics.mechanism import GROUND
from pipeline.kinematics.solver import displacement
from pipeline.machine.axial import Node, approach
from pipeline.machine.building import Machine
from pipeline.machine.parts import Part, Plate, Role, Turned

TOUCH = 1e-5  # mm: parts may rest on each other


@dataclass(frozen=True)
class _Prism:
    part: Part
    node: Node
    body: Body
    radius: float
    bottom: float
    top: float


@dataclass(frozen=True, eq=False)
class Clearance:
    """The least gap between parts that pass each other, and that gap at each input of `at`."""

    least: float
    parts: tuple[str, str]
    least_at: float
    at: Reals
    gaps: Reals


def _prisms(machine: Machine) -> Iterator[_Prism]:
    mechanism = machine.plan.mechanism
    for part in machine.assembly.parts:
        round_ = part.axis in mechanism.joints and isinstance(part.item.shape, Turned)
        links = mechanism.owners(part.axis or "") if round_ else (part.link,)
        node = (
            ("pin", part.axis)
            if part.axis and part.item.role is not Role.BUSHING
            else ("link", part.link)
        )
        for outline, bottom, top in part.levels:
            yield _Prism(part, node, Body(links, outline.core), outline.radius, bottom, top)


def _opening(prism: _Prism, other: _Prism) -> float | None:
    """The radius of the hole in `other` that a round part always stays centred in."""
    shape = other.part.item.shape
    if len(prism.body.points) > 1 or not set(prism.body.links) & set(other.body.links):
        return None
    holes = (
        [(h.centre, h.diameter) for h in shape.holes]
        if isinstance(shape, Plate)
        else [(0j, shape.bore)]
    )
    return next(
        (
            size / 2
            for centre, size in holes
            if abs(other.part.place(centre) - prism.body.points[0]) < TOUCH
        ),
        None,
    )


def _in_slot(prism: _Prism, other: _Prism) -> bool:
    """A slider's own parts, against the plate whose slot they run in."""
    shape = other.part.item.shape
    return isinstance(shape, Plate) and any(slot.label in prism.body.links for slot in shape.slots)


def _pairs(machine: Machine) -> Iterator[tuple[_Prism, _Prism]]:
    rise = approach(machine.assembly.stacks)
    stacked = {
        frozenset((a.name, b.name))
        for s in machine.assembly.stacks
        for a, b in combinations(s.parts, 2)
    }
    for lower, upper in combinations(sorted(_prisms(machine), key=lambda prism: prism.bottom), 2):
        if lower.part is upper.part:
            continue
        between, both = upper.bottom - lower.top, ((lower, upper), (upper, lower))
        guided = any(_in_slot(*pair) for pair in both)
        held = (
            lower.node == upper.node
            or guided
            or frozenset((lower.part.name, upper.part.name)) in stacked
        )
        if between >= (-TOUCH if held else rise(lower.node, upper.node) - TOUCH):
            continue
        if not guided and not any(a.radius <= (_opening(a, b) or 0) + TOUCH for a, b in both):
            yield lower, upper


def check_clearance(machine: Machine) -> tuple[Clearance | None, list[Finding]]:
    plan, show = machine.plan, machine.plan.sizes.units.show
    mechanism, required, motion = (
        plan.mechanism,
        plan.sizes.clearance,
        plan.tolerancing.sensitivity.influence.motion,
    )
    widest: dict[tuple[Body, Body, bool, bool], tuple[_Prism, _Prism]] = {}
    for a, b in _pairs(machine):
        roles = {a.part.item.role, b.part.item.role}
        stop = Role.LEVER in roles and any(prism.part.axis in plan.pegs for prism in (a, b))
        key = (
            a.body,
            b.body,
            stop,
            a.part.link == b.part.link and bool({*a.body.links} & {*b.body.links}),
        )
        if key not in widest or a.radius + b.radius > sum(prism.radius for prism in widest[key]):
            widest[key] = a, b

    findings, passing = list(_slot_findings(machine)), []
    for (first, second, stop, rigid), (a, b) in widest.items():
        radii, names = a.radius + b.radius, (a.part.name, b.part.name)
        need = 0.0 if stop or rigid else required
        # A stop is there to be met, so it need only stay out of the sweep.
        gap = least_gap(
            mechanism,
            first,
            second,
            mechanism.span if stop else plan.travel,
            radii + need - TOUCH - PRECISION * stop,
        )
        if gap.least - radii < need - TOUCH - PRECISION * stop:
            gap = least_gap(mechanism, first, second, plan.travel)
            left = gap.measured - radii
            state = (
                f"strike each other, by {show(-left)}"
                if left < 0
                else f"pass within {show(left)}, and need {show(need)}"
            )
            findings.append(
                _collision(f"{names[0]} and {names[1]} {state}.", names, gap.at, left, need)
            )
        elif need and (
            touch := plan.tolerancing.could_touch(first, second, radii, gap.least - radii)
        ):
            message = f"{names[0]} and {names[1]} could strike each other within their tolerances, by {show(touch[1])}."
            findings.append(_collision(message, names, touch[0], -touch[1], 0.0))
        if need:
            passing.append((gap.least - radii, radii, first, second, names))
    if not passing:
        return None, findings

    passing.sort(key=lambda row: row[0])
    gaps, best, nearest = np.full(len(motion.at), np.inf), Gap(np.inf, np.inf, 0.0), passing[0][4]
    for floor, radii, first, second, names in passing:
        if floor < gaps.max():
            gaps = np.minimum(gaps, distances(motion, first, second) - radii)
        if floor < best.least:
            exact = least_gap(mechanism, first, second, plan.travel)
            if (least := max(exact.least - radii, floor)) < best.least:
                best, nearest = Gap(least, exact.measured - radii, exact.at), names
    return Clearance(best.least, nearest, best.at, motion.at, gaps), findings


def _collision(message: str, parts: tuple[str, str], at: float, gap: float, need: float) -> Finding:
    remedy = "Make the linkage larger, or build.width, build.pin, build.clearance or build.tolerance smaller."
    return Finding(Code.COLLISION, Severity.ERROR, message, remedy, parts, at, gap, need, "mm")


def _slot_findings(machine: Machine) -> Iterator[Finding]:
    """A block must stay within its slot. It only translates, so the two ends of its travel settle that."""
    plan, parts = machine.plan, machine.assembly.parts
    for plate in parts:
        for slot in plate.item.shape.slots if isinstance(plate.item.shape, Plate) else ():
            block = next(
                part for part in parts if part.link == slot.label and part.item.role is Role.BLOCK
            )
            at = np.linspace(
                *(plan.mechanism.span if block.link == plan.mechanism.input else plan.travel), 1441
            )
            moved, outline = displacement(plan.mechanism, block.link, at), block.levels[0][0]
            room = shapes(np.array(slot.outline.moved(plate.origin, plate.turn).core))
            for k in (moved.argmin(), moved.argmax()):
                corners = shapes((np.array(outline.core) + moved[k] * block.turn)[:, None])
                if (
                    out := shapely.distance(room, corners).max()
                    + outline.radius
                    - slot.outline.radius
                ) > TOUCH:
                    message = (
                        f"{block.name} runs {plan.sizes.units.show(out)} into the end of its slot."
                    )
                    yield _collision(
                        message, (block.name, plate.name), float(at[k]), -float(out), 0.0
                    )


def keep_out_findings(machine: Machine) -> Iterator[Finding]:
    plan = machine.plan
    outlines = {
        (p.body, p.radius): p.part
        for p in _prisms(machine)
        if p.part.link != GROUND and isinstance(p.part.item.shape, Plate)
    }
    for number, polygon in enumerate(plan.limits.keep_out, 1):
        for (body, radius), part in outlines.items():
            if part.item.role is Role.LEVER:
                continue  # it is under the base
            gap = least_gap(
                plan.mechanism, body, Body((GROUND,), polygon), plan.mechanism.span, radius
            )
            if gap.least <= radius:
                message = f"The outline of {part.name} enters region {number} of limits.keep_out."
                yield exceeded(
                    "keep_out", message, (part.name,), gap.at, gap.measured - radius, 0.0, "mm"
                )
