"""The user's moving bodies, against each other, the fixed ones and `limits.keep_out`.

Bodies may touch. So each outline is shrunk by a hair, and the shrunk ones are proved never to
meet, between samples too. Links are not in this check: bodies lie beside the stack.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
import shapely

from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics import gaps
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import solve
from pipeline.kinematics.travel import Travel
from pipeline.machine.bodies import carrier
from pipeline.spec.model import LinkageTask, Polygon, Spec

HAIR = 0.015  # mm off each outline
RESTING = 0.1  # mm: a body this near to what it is closing on lies against it
MOST_HALVINGS = 4  # of a travel on which two bodies rub too long for one proof


@dataclass(frozen=True)
class _Shape:
    """A body or a region, as the `pieces` that are left when it is shrunk."""

    name: str
    link: str
    pieces: tuple[gaps.Body, ...]
    is_region: bool = False


Pair = tuple[_Shape, _Shape]


def body_findings(spec: Spec, mechanism: Mechanism, travel: Travel | None = None) -> list[Finding]:
    """One error for each pair that overlaps within the sweep, or else within the whole `travel`.

    A body that rests on another at an end of the sweep, as a shut lid does, is the stop there.
    """
    pairs = _pairs(spec, mechanism)
    findings = [
        _strike(spec, mechanism, pair, at)
        for pair, at in _meetings(mechanism, pairs, mechanism.span)
    ]
    if findings or travel is None:
        return findings
    for end, stop in zip(mechanism.span, travel, strict=True):
        if end == stop or mechanism.turns_fully:
            continue
        meetings = _meetings(mechanism, pairs, (min(end, stop), max(end, stop)))
        if not any(_distance(mechanism, pair, end) <= RESTING for pair, _ in meetings):
            findings += [_strike(spec, mechanism, pair, at) for pair, at in meetings]
    return findings


def _pairs(spec: Spec, mechanism: Mechanism) -> list[Pair]:
    """Every two shapes that move past each other. The first of each is a moving body."""
    shapes = []
    for body in spec.bodies:
        if body.outline:
            link = carrier(mechanism, body)
            shapes.append(_Shape(body.name, link, _shrunk(link, body.outline)))
    if not shapes:
        return []
    for number, region in enumerate(spec.limits.keep_out, 1):
        name = f"region {number} of limits.keep_out"
        shapes.append(_Shape(name, GROUND, _shrunk(GROUND, region), is_region=True))
    shapes.sort(key=lambda shape: shape.link == GROUND)
    return [pair for pair in combinations(shapes, 2) if pair[0].link != pair[1].link]


def _shrunk(link: str, outline: Polygon) -> tuple[gaps.Body, ...]:
    """A narrow neck parts it, and a sliver stays as it is."""
    whole = shapely.Polygon(gaps.as_xy(outline))
    shrunk = whole.buffer(-HAIR, join_style="mitre")
    pieces = shapely.get_parts(whole if shrunk.is_empty else shrunk)
    rings = (piece.exterior.coords[:-1] for piece in pieces)
    return tuple(gaps.Body((link,), tuple(complex(*xy) for xy in ring)) for ring in rings)


def _meetings(
    mechanism: Mechanism, pairs: Sequence[Pair], travel: Travel
) -> list[tuple[Pair, float]]:
    """Each pair that meets within a travel, and an input at which it does."""
    found = []
    for pair in pairs:
        for first, second in product(pair[0].pieces, pair[1].pieces):
            at = _meeting(mechanism, first, second, travel, MOST_HALVINGS)
            if at is not None:
                found.append((pair, at))
                break
    return found


def _meeting(
    mechanism: Mechanism, first: gaps.Body, second: gaps.Body, travel: Travel, halvings: int
) -> float | None:
    """An input at which two pieces meet, or cannot be shown not to; None if they never do."""
    gap = gaps.least_gap(mechanism, first, second, travel, enough=0.0)
    if gap.least > 0:
        return None
    if gap.measured <= 0 or not halvings:
        return gap.at
    middle = sum(travel) / 2
    for half in ((travel[0], middle), (middle, travel[1])):
        at = _meeting(mechanism, first, second, half, halvings - 1)
        if at is not None:
            return at
    return None


def _distance(mechanism: Mechanism, pair: Pair, at: float) -> float:
    """Between the two outlines as they were drawn, at one input."""
    pose = solve(mechanism, [at])
    pieces = product(pair[0].pieces, pair[1].pieces)
    return float(np.min([gaps.distances(pose, *two) for two in pieces])) - 2 * HAIR


def _strike(spec: Spec, mechanism: Mechanism, pair: Pair, at: float) -> Finding:
    mover, other = pair
    low, high = mechanism.span
    where = f"{spec.show(at, mechanism.input_slides)} from the drawn pose"
    if low <= at <= high:
        remedy = "Change the outlines or the motion, or move the pivots."
        if isinstance(spec.task, LinkageTask) and spec.task.sweep is None:
            remedy = "State a task.sweep that ends before that, or change the outlines."
    else:
        where += ", between the end of the sweep and the stop"
        remedy = "Leave more room there, or let the two touch at the end of the sweep."
    if other.is_region:
        return Finding(
            Code.LIMIT_EXCEEDED,
            Severity.ERROR,
            f"The body {mover.name} enters {other.name} with the input {where}.",
            remedy,
            parts=(mover.name,),
            at=at,
            limit="limits.keep_out",
        )
    message = f"The body {mover.name} strikes {other.name} with the input {where}."
    return Finding(Code.COLLISION, Severity.ERROR, message, remedy, (mover.name, other.name), at)
