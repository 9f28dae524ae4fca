"""A quick-return crank-rocker, from the rocker's swing and the time ratio.

The rocker's two limits are a chord of 2 c sin(swing / 2) apart, and limit_positions.py places the
crank on either side of that chord. One size scales the linkage, and a second fixes the free choice.
A third fixes the time ratio, if that is not stated.
"""

from dataclasses import dataclass
from functools import partial
from math import degrees, pi, radians
from typing import Any

from pipeline.findings import Code, Finding, Severity
from pipeline.spec.model import LinkageType, QuickReturnTask, Spec
from pipeline.synthesis.candidate import Candidate, Synthesis
from pipeline.synthesis.classical.coupler_ratio import sized_ratios
from pipeline.synthesis.classical.free_choice import Members, compact_first, merit
from pipeline.synthesis.classical.limit_positions import LimitPositions, sides_for
from pipeline.synthesis.classical.time_ratio import out_of_reach, over_determined, time_ratios
from pipeline.synthesis.plane import cis
from pipeline.synthesis.sizing import scale

WIDE_SWING = radians(120)


@dataclass(frozen=True, eq=False)
class _Design:
    """Limit positions for a rocker of length 1, with a value of k and the linkage that it gives."""

    limits: LimitPositions
    k: float
    member: Members

    def linkage(self) -> Candidate:
        return self.limits.linkage("quick-return", self.k, self.member.lengths["output"])


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, QuickReturnTask) or spec.mechanism is not LinkageType.FOUR_BAR:
        return None
    for ratios in time_ratios(spec, task):
        designs = _designs(spec, task.travel, ratios)
        if designs:
            break
    if designs is None:
        raise over_determined(spec, task)
    if not designs or task.travel >= pi:
        return out_of_reach(spec, task)

    designs.sort(key=lambda design: -merit(spec.limits, design.member))
    designs = compact_first(spec.limits, designs, lambda design: design.member)
    return Synthesis(tuple(design.linkage() for design in designs), _wide_swing(task.travel))


def _designs(spec: Spec, swing: float, ratios: list[float]) -> list[_Design] | None:
    """Those that have the stated sizes at these time ratios. None if the sizes contradict them."""

    def lengths(limits: LimitPositions, k: Any) -> dict[str, Any]:
        shape = limits.lengths(k)
        factor = scale(spec, shape, "output")
        return {name: length * factor for name, length in shape.items()}

    layouts = [
        LimitPositions(cis(-swing / 2), cis(swing / 2), 0j, ratio, side)
        for ratio in ratios
        for side in sides_for(ratio)
    ]
    found = {limits: sized_ratios(spec, limits, partial(lengths, limits)) for limits in layouts}
    if layouts and all(values is None for values in found.values()):
        return None
    return [
        _Design(limits, k, Members(limits.cosine(k), lengths(limits, k)))
        for limits, values in found.items()
        for k in values or ()
    ]


def _wide_swing(swing: float) -> tuple[Finding, ...]:
    if swing <= WIDE_SWING + 1e-12:
        return ()
    warning = Finding(
        Code.WIDE_SWING,
        Severity.WARNING,
        f"A four-bar transmits poorly over a swing of {degrees(swing):g} degrees;"
        " six links serve better.",
        'Set mechanism = "six-bar".',
        parts=("output",),
        measured=degrees(swing),
        required=round(degrees(WIDE_SWING)),
        unit="deg",
    )
    return (warning,)
