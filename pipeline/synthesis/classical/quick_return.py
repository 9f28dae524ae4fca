"""A quick-return crank-rocker, from the rocker's swing and the time ratio.

The rocker's two limits are a chord of 2 c sin(swing / 2) apart, and limit_positions.py places the crank on
either side of that chord. One size scales the linkage, and a second fixes the free choice.
"""

from functools import partial
from math import degrees, radians
from typing import Any

from pipeline.findings import Code, Finding, Severity
from pipeline.spec.model import LinkageType, QuickReturnTask, Spec
from pipeline.synthesis.candidate import Synthesis
from pipeline.synthesis.classical.free_choice import merit
from pipeline.synthesis.classical.limit_positions import (
    LimitPositions,
    out_of_reach,
    over_determined,
)
from pipeline.synthesis.plane import cis
from pipeline.synthesis.sizing import scale

WIDE_SWING = radians(120)


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, QuickReturnTask) or spec.mechanism is not LinkageType.FOUR_BAR:
        return None

    def lengths(limits: LimitPositions, k: Any) -> dict[str, Any]:
        shape = limits.lengths(k)
        factor = scale(spec, shape, "output")
        return {name: length * factor for name, length in shape.items()}

    sides = (1,) if task.time_ratio == 1 else (1, -1)
    layouts = [
        LimitPositions(cis(-task.travel / 2), cis(task.travel / 2), 0j, task.time_ratio, s)
        for s in sides
    ]
    choices = {limits: limits.sized(spec, partial(lengths, limits)) for limits in layouts}
    if all(found is None for found in choices.values()):
        raise over_determined(spec)
    designs = [(limits, k) for limits, found in choices.items() for k in found or ()]
    designs.sort(key=lambda d: -merit(spec, d[0].cosine(d[1]), lengths(*d)))
    if not designs or task.travel >= radians(180):
        return out_of_reach(spec)

    findings: tuple[Finding, ...] = ()
    if task.travel > WIDE_SWING + 1e-12:
        message = f"A four-bar transmits poorly over a swing of {degrees(task.travel):g} degrees; six links serve better."
        remedy = 'Set mechanism = "six-bar".'
        findings = (
            Finding(
                Code.WIDE_SWING,
                Severity.WARNING,
                message,
                remedy,
                ("output",),
                None,
                degrees(task.travel),
                120,
                "deg",
            ),
        )
    linkages = (
        limits.linkage("quick-return", k, lengths(limits, k)["output"]) for limits, k in designs
    )
    return Synthesis(tuple(linkages), findings)
