"""Spends a method's free choice: on a good least transmission angle, in a compact linkage.

A family of linkages has one or two free parameters. Its best member has the greatest least
transmission angle μ within the limits. But μ often levels off while the links go on growing, so a
member is *nearly as good* if its sin μ, which is the share of the coupler's force that does work,
is within 3% of the best's. The smallest of those comes first if it saves 40% of the longest link.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import cos, radians, sin
from typing import Any, TypeVar

import numpy as np

from pipeline.arrays import Reals
from pipeline.spec.model import Limits, Objective, Range, Spec
from pipeline.synthesis.sizing import measure

NEARLY_AS_GOOD = 0.97  # of the best's sin μ
WORTH_SAVING = 0.6  # of the best's longest link
INSIDE = 1 - 1e-9  # a choice that a limit binds stays just within it
JUST_ABOVE = 1e-6  # radians past the transmission aim
LEAST_TRANSMISSION = radians(2)  # clear of a dead point

# What a design loses in merit, on a scale where cos μ runs from 0 to 1.
MISSED_AIM = 2.0
BROKEN_LIMIT = 100.0

# Points along each axis, by the number of free parameters.
FIRST_GRID = {1: 721, 2: 73}
SPREAD_CELLS = {1: 24, 2: 9}
CLOSER_GRID = 21
CLOSER_ROUNDS = 11
MOST_SPREAD = 48

Choice = tuple[float, ...]
Design = TypeVar("Design")


@dataclass(frozen=True, eq=False)
class Members:
    """Linkages of a family, with a number or an array in each field.

    `cosine` is the largest |cos μ| over the travel, and NaN where nothing works. `lengths` are in
    mm, under the names of `[size]`.
    """

    cosine: Any
    lengths: Mapping[str, Any]

    @property
    def longest(self) -> Any:
        return measure("longest", self.lengths)

    @property
    def sine(self) -> Any:
        return np.sqrt(np.maximum(1 - self.cosine**2, 0))


Family = Callable[..., Members]  # of its parameters, each a number or an array


def merit(limits: Limits, members: Members) -> Any:
    """Higher is better: -cos μ, less what it loses for a missed aim or a broken limit."""
    shortest = measure("shortest", members.lengths)
    low, high = limits.length or (0.0, np.inf)
    past_length = _excess(np.maximum(low / shortest, members.longest / high), INSIDE)
    past_ratio = _excess(members.longest / shortest / limits.link_ratio_aim, INSIDE)
    least_angle = max(limits.transmission or 0, LEAST_TRANSMISSION)
    past_limits = past_length + _excess(members.cosine, cos(least_angle))
    if limits.link_ratio:
        past_limits = past_limits + past_ratio

    aim_loss = np.where(past_ratio > 0, MISSED_AIM + np.log1p(past_ratio), 0)
    limit_loss = np.where(past_limits > 0, BROKEN_LIMIT * (1 + past_limits), 0)
    return np.nan_to_num(-members.cosine - aim_loss - limit_loss, nan=-np.inf, neginf=-np.inf)


def _excess(value: Any, limit: float) -> Any:
    return np.maximum(value - limit, 0)


def choices(spec: Spec, family: Family, ranges: Sequence[Range]) -> list[Choice]:
    """The members to offer, in order: a compact one if there is one, and then the best.

    Where the spec asks what only the checks can judge, a spread of the whole family follows.
    """
    limits = spec.limits

    def score(*parameters: Reals) -> Reals:
        return merit(limits, family(*parameters))

    best = _highest(score, ranges)
    if best is None:
        return []
    leader = family(*best)

    def smallness(*parameters: Reals) -> Reals:
        members = family(*parameters)
        return np.where(_nearly_as_good(limits, members, leader), -members.longest, -np.inf)

    offered = [best]
    smallest = _highest(smallness, ranges)
    if smallest and family(*smallest).longest <= WORTH_SAVING * leader.longest:
        offered.insert(0, smallest)
    if needs_spread(spec):
        offered += _spread(score, ranges)
    return offered


def needs_spread(spec: Spec) -> bool:
    """The spec has regions or bodies to respect, or ranks designs by their error as built."""
    regions = spec.limits.keep_out or spec.limits.pivots_within
    bodies = any(body.outline for body in spec.bodies)
    return bool(regions) or bodies or spec.search.objective is Objective.AS_BUILT


def compact_first(
    limits: Limits, designs: Sequence[Design], member_of: Callable[[Design], Members]
) -> list[Design]:
    """Designs from several families, given best first, with a compact one moved to the front."""
    members = [member_of(design) for design in designs]
    compact = [
        index
        for index, member in enumerate(members)
        if _nearly_as_good(limits, member, members[0], slack=1e-9)
        and member.longest <= WORTH_SAVING * members[0].longest
    ]
    ordered = list(designs)
    if compact:
        smallest = min(compact, key=lambda index: round(float(members[index].longest), 6))
        ordered.insert(0, ordered.pop(smallest))
    return ordered


def _nearly_as_good(limits: Limits, members: Members, leader: Members, slack: float = 0.0) -> Any:
    """Such a member also keeps the limits, the link ratio, and a transmission aim that is met."""
    least_sine = NEARLY_AS_GOOD * leader.sine
    aim = sin(limits.transmission_aim + JUST_ABOVE)
    if leader.sine >= aim:
        least_sine = max(least_sine, aim)
    return (members.sine >= least_sine - slack) & (merit(limits, members) > -MISSED_AIM)


def _grid(ranges: Sequence[Range], count: int) -> list[Reals]:
    """Each parameter's value at every point of a grid. A range of no width has one point."""
    axes = [np.linspace(low, high, count if high > low else 1) for low, high in ranges]
    return [axis.ravel() for axis in np.meshgrid(*axes)]


def _highest(score: Callable[..., Reals], ranges: Sequence[Range]) -> Choice | None:
    """Scan a grid of the choices, then close in on its best point."""
    best = None
    for count in [FIRST_GRID[len(ranges)], *[CLOSER_GRID] * CLOSER_ROUNDS]:
        grid = _grid(ranges, count)
        with np.errstate(all="ignore"):
            scores = score(*grid)
        if not np.isfinite(scores.max()):
            break
        best = tuple(float(axis[scores.argmax()]) for axis in grid)
        reaches = [2 * (high - low) / (count - 1) for low, high in ranges]
        ranges = [(at - reach, at + reach) for at, reach in zip(best, reaches, strict=True)]
    return best


def _spread(score: Callable[..., Reals], ranges: Sequence[Range]) -> list[Choice]:
    """The best member in each cell of a coarse grid over those within the limits, best first."""
    points = np.column_stack(_grid(ranges, FIRST_GRID[len(ranges)]))
    with np.errstate(all="ignore"):
        scores = score(*points.T)
    allowed = scores > -MISSED_AIM if (scores > -MISSED_AIM).any() else scores > -BROKEN_LIMIT
    if not allowed.any():
        return []
    points = points[allowed][np.argsort(-scores[allowed], kind="stable")]
    widths = np.maximum(np.ptp(points, axis=0), 1e-12) / INSIDE
    cells = ((points - points.min(axis=0)) / widths * SPREAD_CELLS[len(ranges)]).astype(int)
    _, leaders = np.unique(cells, axis=0, return_index=True)
    others = np.sort(leaders)[1 : MOST_SPREAD + 1]  # the first is the best itself
    return [tuple(map(float, points[index])) for index in others]
