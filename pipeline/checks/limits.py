"""The spec's `[limits]`, which are hard, and the aims that stand in where it states none."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import degrees

import shapely

from pipeline.checks.defects import describe_input
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.gaps import Body, as_xy, least_gap
from pipeline.kinematics.travel import Pinch
from pipeline.spec.model import Spec
from pipeline.synthesis.accuracy import Accuracy
from pipeline.synthesis.candidate import Candidate

SLACK = 1e-9  # rounding is no breach


def exceeded(
    key: str,
    message: str,
    parts: tuple[str, ...],
    at: float | None,
    measured: float | None,
    required: float | None,
    unit: str,
) -> Finding:
    remedy = f"Relax limits.{key}, or leave more of the task free."
    return Finding(
        Code.LIMIT_EXCEEDED,
        Severity.ERROR,
        message,
        remedy,
        parts,
        at,
        measured,
        required,
        unit,
        f"limits.{key}",
    )


def transmission_findings(
    spec: Spec, candidate: Candidate, found: Sequence[Pinch]
) -> Iterator[Finding]:
    if any(pinch.dead for pinch in found):
        if spec.limits.full_turn:
            message = "The input cannot turn fully, as limits.full_turn requires."
            yield exceeded("full_turn", message, (candidate.mechanism.input,), None, None, None, "")
        return
    pinch, aim = min(found, key=lambda p: p.angle, default=None), spec.limits.transmission_aim
    if pinch is None or pinch.angle >= aim - SLACK:
        return
    place = describe_input(spec, candidate, pinch.at)
    fact = f"The transmission angle at {pinch.dyad.joint} falls to {degrees(pinch.angle):.2f} degrees at {place}"
    figures = (
        (pinch.dyad.first, pinch.dyad.second),
        pinch.at,
        degrees(pinch.angle),
        degrees(aim),
        "deg",
    )
    if spec.limits.transmission is not None:
        yield exceeded(
            "transmission", f"{fact}; limits.transmission is {degrees(aim):g}.", *figures
        )
    else:
        remedy = "Expect high pin forces there. Keep the load light, or free the task and set limits.transmission."
        yield Finding(
            Code.LOW_TRANSMISSION,
            Severity.WARNING,
            f"{fact}; the aim is {degrees(aim):g}.",
            remedy,
            *figures,
        )


def length_findings(spec: Spec, candidate: Candidate) -> Iterator[Finding]:
    mechanism, limits = candidate.mechanism, spec.limits
    ratio, aim = mechanism.link_ratio, limits.link_ratio_aim
    if ratio > aim * (1 + SLACK):
        fact = f"The longest link of a loop is {ratio:.4g} times its shortest"
        if limits.link_ratio is not None:
            yield exceeded(
                "link_ratio", f"{fact}; limits.link_ratio is {aim:g}.", (), None, ratio, aim, ""
            )
        else:
            remedy = (
                "Expect it to be sensitive to tolerances. Free the task and set limits.link_ratio."
            )
            yield Finding(
                Code.HIGH_LINK_RATIO,
                Severity.WARNING,
                f"{fact}; the aim is {aim:g}.",
                remedy,
                (),
                None,
                ratio,
                aim,
            )
    sides = sorted(
        {side for loop in mechanism.loops for side in loop},
        key=lambda s: (mechanism.distance(*s), s),
    )
    if limits.length and sides:
        for side, limit, sign in (
            (sides[0], limits.length[0], -1),
            (sides[-1], limits.length[1], 1),
        ):
            length = mechanism.distance(*side)
            if sign * (length - limit) > SLACK * limit:
                link = next(
                    name for name, joints in mechanism.links.items() if set(side) <= set(joints)
                )
                fact = f"The {link} is {spec.units.show(length)} from {side[0]} to {side[1]}"
                bound = f"at {'least' if sign < 0 else 'most'} {spec.units.show(limit)}"
                yield exceeded(
                    "length",
                    f"{fact}; limits.length asks for {bound}.",
                    (link,),
                    None,
                    length,
                    limit,
                    "mm",
                )


def error_findings(spec: Spec, candidate: Candidate, found: Accuracy | None) -> Iterator[Finding]:
    if found is None:
        return
    limits = spec.limits
    misses = (
        (found.largest, limits.error, found.is_length),
        (found.largest_angle, limits.angle_error, False),
    )
    for miss, limit, is_length in misses:
        if miss is not None and limit is not None and miss > limit * (1 + SLACK):
            message = f"The largest error is {spec.show(miss, is_length)}; limits.error is {spec.show(limit, is_length)}."
            figures = (miss, limit, "mm") if is_length else (degrees(miss), degrees(limit), "deg")
            yield exceeded(
                "error", message, (candidate.mechanism.output or "",), found.largest_at, *figures
            )


def place_findings(spec: Spec, candidate: Candidate, runs: bool) -> Iterator[Finding]:
    """`pivots_within`, and `keep_out` for the links' centre lines if the linkage `runs`."""
    mechanism, limits = candidate.mechanism, spec.limits
    if limits.pivots_within:
        region = shapely.Polygon(as_xy(limits.pivots_within))
        for joint in mechanism.fixed_pivots:
            if (outside := region.distance(shapely.Point(as_xy(mechanism.joints[joint])))) > 1e-6:
                message = f"The fixed pivot {joint} lies {spec.units.show(outside)} outside limits.pivots_within."
                yield exceeded("pivots_within", message, ("ground",), None, outside, 0.0, "mm")
    for link in mechanism.moving if runs else ():
        points = [mechanism.joints[joint] for joint in mechanism.links[link]]
        lines = [Body((link,), line) for line in combinations(points, min(len(points), 2))]
        for number, polygon in enumerate(limits.keep_out, 1):
            gaps = (
                least_gap(mechanism, line, Body(("ground",), polygon), mechanism.span, 0.0)
                for line in lines
            )
            if gap := next((gap for gap in gaps if gap.least <= 0), None):
                message = (
                    f"The {link} enters region {number} of limits.keep_out at"
                    f" {describe_input(spec, candidate, gap.at)}."
                )
                yield exceeded("keep_out", message, (link,), gap.at, 0.0, 0.0, "mm")
                break
