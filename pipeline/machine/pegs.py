"""Places for the two pegs that stop a turning input, where they are least in the way.

They meet an arm that the link already has. Failing that, the link gets a tail for them.
"""

import cmath
from collections.abc import Iterator
from dataclasses import replace
from math import tau
from typing import NamedTuple

import shapely

from pipeline.kinematics.gaps import as_xy
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.occupants import Key, Occupant, occupants_of, plate_holder
from pipeline.machine.outline import Outline
from pipeline.machine.plan import Plan
from pipeline.machine.spacing import Sweep
from pipeline.machine.stops import PegPlace, pegs_at_radius

RADII_IN_ARMS = (1.25, 1.6, 2.1, 2.8)
TAIL_DIRECTIONS = (6, 3, 9, 5, 7, 4, 8, 2, 10, 1, 11, 0)  # twelfths of a turn from the link's axis


class _Option(NamedTuple):
    """`hindrance` counts the links and pins that the pegs or the tail force out of their layer."""

    off_the_mounting: bool
    hindrance: int
    pegs: tuple[PegPlace, PegPlace]
    tail: tuple[Outline, ...]


def with_pegs(plan: Plan) -> Iterator[Plan]:
    """The plan with each pair of pegs that can stand, the most promising first."""
    link = plan.mechanism.input
    others = [other for other in occupants_of(plan) if other.key != Key("plate", link)]

    def planned(option: _Option) -> Plan:
        blank = plan.blanks[link].with_pieces(*option.tail)
        return replace(plan, blanks={**plan.blanks, link: blank}, peg_places=option.pegs)

    hindering = []
    for option in _options(plan, others):
        if option.off_the_mounting or option.hindrance:
            hindering.append(option)
        else:
            yield planned(option)
    hindering.sort(key=lambda option: (option.off_the_mounting, option.hindrance))
    yield from map(planned, hindering)


def _options(plan: Plan, others: list[Occupant]) -> Iterator[_Option]:
    assert plan.stops and plan.mechanism.input_pivot
    blank = plan.blanks[plan.mechanism.input]
    pivot = plan.mechanism.joints[plan.mechanism.input_pivot]
    radii = [plan.stops.arm * arms for arms in RADII_IN_ARMS]
    layouts: list[tuple[float, tuple[Outline, ...]]] = [(radius, ()) for radius in radii]
    for radius in (radii[0], radii[2]):
        for twelfths in TAIL_DIRECTIONS:
            tip = pivot + blank.turn * cmath.rect(radius, twelfths * tau / 12)
            layouts.append((radius, (Outline((pivot, tip), plan.sizes.width / 2),)))
    for radius, tail in layouts:
        profile = blank.with_pieces(*tail).profile
        pegs = pegs_at_radius(plan.stops, profile, pivot, radius, plan.sizes.pin.diameter / 2)
        if pegs is None or not _have_room(plan, pegs, tail):
            continue
        hindrance = _hindrance(plan, others, pegs, tail)
        if hindrance is not None:
            mountable = _lie_within(plan.limits.pivots_within, pegs, 0.0)
            yield _Option(not mountable, hindrance, pegs, tail)


def _have_room(plan: Plan, pegs: tuple[PegPlace, PegPlace], tail: tuple[Outline, ...]) -> bool:
    """In the frame, beside each other and all else that it holds; and for the tail."""
    sizes = plan.sizes
    radius = sizes.pin.diameter / 2
    if abs(pegs[0].place - pegs[1].place) < 2 * radius + max(sizes.frame, 2 * sizes.clearance):
        return False
    places = [peg.place for peg in pegs]
    if any(outline.distance(places).min() < radius for outline in plan.held):
        return False
    rim = radius + sizes.web(2 * radius, sizes.frame)
    if not _lie_within(plan.setting.fittings.frame.outline, pegs, rim):
        return False
    sweeps = [Sweep.of(plan.mechanism.input, piece) for piece in tail]
    regions = plan.setting.keep_out
    return all(plan.spacing.passes(sweep, region) for sweep in sweeps for region in regions)


def _lie_within(
    polygon: tuple[complex, ...] | None, pegs: tuple[PegPlace, PegPlace], rim: float
) -> bool:
    if polygon is None:
        return True
    region = shapely.Polygon(as_xy(polygon)).buffer(-rim)
    return bool(region.covers(shapely.multipoints(as_xy([peg.place for peg in pegs]))))


def _hindrance(
    plan: Plan, others: list[Occupant], pegs: tuple[PegPlace, PegPlace], tail: tuple[Outline, ...]
) -> int | None:
    """None where they meet something that can never be out of their way."""
    link = plan.mechanism.input
    radius = plan.sizes.pin.diameter / 2
    posts = [Sweep.of(GROUND, Outline((peg.place,), radius)) for peg in pegs]
    tails = [Sweep.of(link, piece) for piece in tail]
    count = 0
    for other in others:
        sweeps = posts if Key("plate", link) in other.joined else posts + tails
        if all(plan.spacing.passes(own, sweep) for own in sweeps for sweep in other.sweeps):
            continue
        on_the_frame = other.is_pin and any(holder.kind == "mount" for holder in other.holders)
        if on_the_frame or plate_holder(plan, link) in other.holders:
            return None
        count += 1
    return count
