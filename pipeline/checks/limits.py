"""The spec's `[limits]`, which are hard, and the aims that stand in where it states none."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import degrees

import shapely

from pipeline.checks.defects import describe_input
from pipeline.checks.fidelity import fidelity_findings
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.gaps import Body, as_xy, least_gap
from pipeline.kinematics.loops import Side
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.travel import Pinch
from pipeline.spec.model import Limits, Polygon, Range, Spec, Units
from pipeline.synthesis.accuracy import Accuracy
from pipeline.synthesis.candidate import Candidate

SLACK = 1e-9  # rounding is no breach
PLACE_SLACK = 1e-6  # mm


def exceeded(
    key: str,
    message: str,
    parts: tuple[str, ...] = (),
    at: float | None = None,
    measured: float | None = None,
    required: float | None = None,
    unit: str = "",
) -> Finding:
    """The error for a broken key of `[limits]`. The other arguments are a Finding's."""
    return Finding(
        Code.LIMIT_EXCEEDED,
        Severity.ERROR,
        message,
        remedy=f"Relax limits.{key}, or leave more of the task free.",
        parts=parts,
        at=at,
        measured=measured,
        required=required,
        unit=unit,
        limit=f"limits.{key}",
    )


def transmission_findings(
    spec: Spec, candidate: Candidate, pinches: Sequence[Pinch]
) -> Iterator[Finding]:
    """`limits.full_turn`, and the least transmission angle against its limit or its aim."""
    limits = spec.limits
    if any(pinch.dead for pinch in pinches):
        if limits.full_turn:
            message = "The input cannot turn fully, as limits.full_turn requires."
            yield exceeded("full_turn", message, parts=(candidate.mechanism.input,))
        return
    worst = min(pinches, key=lambda pinch: pinch.angle, default=None)
    if worst is None or worst.angle >= limits.transmission_aim - SLACK:
        return

    angle = degrees(worst.angle)
    aim = degrees(limits.transmission_aim)
    links = worst.group.links
    fact = (
        f"The transmission angle at {worst.group.joint} falls to {angle:.2f} degrees"
        f" at {describe_input(spec, candidate, worst.at)}"
    )
    if limits.transmission is not None:
        message = f"{fact}; limits.transmission is {aim:g}."
        yield exceeded("transmission", message, links, worst.at, angle, aim, "deg")
        return
    yield Finding(
        Code.LOW_TRANSMISSION,
        Severity.WARNING,
        f"{fact}; the aim is {aim:g}.",
        "Expect high pin forces there. Keep the load light, or free the task and set"
        " limits.transmission.",
        parts=links,
        at=worst.at,
        measured=angle,
        required=aim,
        unit="deg",
    )


def length_findings(spec: Spec, candidate: Candidate) -> Iterator[Finding]:
    """The link ratio against its limit or its aim, and `limits.length`. Struts do not count."""
    linkage = candidate.mechanism.task_linkage
    yield from _ratio_findings(linkage, spec.limits)
    if spec.limits.length:
        yield from _side_findings(linkage, spec.limits.length, spec.units)


def _ratio_findings(mechanism: Mechanism, limits: Limits) -> Iterator[Finding]:
    ratio = mechanism.link_ratio
    aim = limits.link_ratio_aim
    if ratio <= aim * (1 + SLACK):
        return
    fact = f"The longest link of a loop is {ratio:.4g} times its shortest"
    if limits.link_ratio is not None:
        message = f"{fact}; limits.link_ratio is {aim:g}."
        yield exceeded("link_ratio", message, measured=ratio, required=aim)
        return
    yield Finding(
        Code.HIGH_LINK_RATIO,
        Severity.WARNING,
        f"{fact}; the aim is {aim:g}.",
        "Expect it to be sensitive to tolerances. Free the task and set limits.link_ratio.",
        measured=ratio,
        required=aim,
    )


def _side_findings(mechanism: Mechanism, allowed: Range, units: Units) -> Iterator[Finding]:
    lengths = {side: mechanism.distance(*side) for loop in mechanism.loops for side in loop}
    if not lengths:
        return
    by_length = sorted(lengths, key=lambda side: (lengths[side], side))
    shortest = by_length[0]
    longest = by_length[-1]

    def broken(side: Side, bound: str, limit: float) -> Finding:
        link = next(name for name, joints in mechanism.links.items() if set(side) <= set(joints))
        message = (
            f"The {link} is {units.show(lengths[side])} from {side[0]} to {side[1]};"
            f" limits.length asks for {bound} {units.show(limit)}."
        )
        return exceeded("length", message, (link,), None, lengths[side], limit, "mm")

    least, most = allowed
    if lengths[shortest] < least * (1 - SLACK):
        yield broken(shortest, "at least", least)
    if lengths[longest] > most * (1 + SLACK):
        yield broken(longest, "at most", most)


def error_findings(spec: Spec, candidate: Candidate, found: Accuracy | None) -> Iterator[Finding]:
    """The structural error against the task's own travel, and against `limits.error`."""
    if found is None or candidate.goal is None:
        return
    yield from fidelity_findings(spec.task, spec.units, candidate.goal, found)
    misses = (
        (found.largest_anywhere, spec.limits.error, found.is_length),
        (found.largest_angle, spec.limits.angle_error, False),
    )
    for miss, limit, is_length in misses:
        if miss is None or limit is None or miss <= limit * (1 + SLACK):
            continue
        scale = 1.0 if is_length else degrees(1)
        yield exceeded(
            "error",
            f"The largest error is {spec.show(miss, is_length)};"
            f" limits.error is {spec.show(limit, is_length)}.",
            parts=(candidate.mechanism.output or "",),
            at=found.largest_at,
            measured=miss * scale,
            required=limit * scale,
            unit="mm" if is_length else "deg",
        )


def place_findings(spec: Spec, candidate: Candidate, runs: bool) -> Iterator[Finding]:
    """`pivots_within`, and `keep_out` for the links' centre lines if the linkage `runs`.

    A link that may be bent only has to keep its joints out. The machine's own checks judge the real
    outlines, and the struts'.
    """
    mechanism = candidate.mechanism
    if spec.limits.pivots_within:
        yield from _pivot_findings(mechanism.task_linkage, spec.limits.pivots_within, spec.units)
    if not runs:
        return
    for link in mechanism.task_linkage.moving:
        for number, region in enumerate(spec.limits.keep_out, 1):
            at = _entry(mechanism, link, region, spec.build.bent)
            if at is not None:
                place = describe_input(spec, candidate, at)
                message = f"The {link} enters region {number} of limits.keep_out at {place}."
                yield exceeded("keep_out", message, (link,), at, 0.0, 0.0, "mm")
                break


def _pivot_findings(mechanism: Mechanism, within: Polygon, units: Units) -> Iterator[Finding]:
    region = shapely.Polygon(as_xy(within))
    for joint in mechanism.fixed_pivots:
        outside = region.distance(shapely.Point(as_xy(mechanism.joints[joint])))
        if outside > PLACE_SLACK:
            fact = f"The fixed pivot {joint} lies {units.show(outside)}"
            message = f"{fact} outside limits.pivots_within."
            yield exceeded("pivots_within", message, (GROUND,), None, outside, 0.0, "mm")


def _entry(mechanism: Mechanism, link: str, region: Polygon, bent: bool) -> float | None:
    """An input at which a centre line, or a `bent` link's joint, touches the region, if any."""
    points = [mechanism.joints[joint] for joint in mechanism.links[link]]
    obstacle = Body((GROUND,), region)
    for line in combinations(points, 1 if bent else min(len(points), 2)):
        gap = least_gap(mechanism, Body((link,), line), obstacle, mechanism.span, 0.0)
        if gap.least <= 0:
            return gap.at
    return None
