"""Says which two parts keep a plan from being stacked."""

from collections.abc import Sequence

from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.gaps import Gap, least_gap
from pipeline.machine.layers import Freedom, search_layers
from pipeline.machine.occupants import Conflict, Occupant
from pipeline.machine.plan import Plan

MOST_SUSPECTS = 8
MOST_LINKS = 8  # beyond this, a search for each suspect takes too long


def explain_jam(
    plan: Plan, occupants: Sequence[Occupant], conflicts: Sequence[Conflict], freedom: Freedom
) -> Finding:
    """Name a pair without which the rest would stack, or else the pair that overlaps most."""
    hopeless = [conflict for conflict in conflicts if conflict.is_hopeless]
    with_pins = [c for c in conflicts if c.first.is_pin or c.second.is_pin]
    suspects = hopeless or with_pins or list(conflicts)
    gaps = {conflict: _gap(plan, conflict) for conflict in suspects}
    suspects.sort(key=lambda conflict: -gaps[conflict].measured)
    culprit = suspects[-1]
    if not hopeless and len(plan.mechanism.links) <= MOST_LINKS:
        for suspect in suspects[:MOST_SUSPECTS]:
            if search_layers(occupants, [c for c in conflicts if c is not suspect], freedom):
                culprit = suspect
                break
    return _collision(plan, culprit, gaps[culprit])


def _gap(plan: Plan, conflict: Conflict) -> Gap:
    """Between the two outlines."""
    first = conflict.first_sweep
    second = conflict.second_sweep
    gap = least_gap(plan.mechanism, first.body, second.body, plan.travel)
    radii = first.radius + second.radius
    return Gap(gap.least - radii, gap.measured - radii, gap.at)


def _collision(plan: Plan, conflict: Conflict, gap: Gap) -> Finding:
    clearance = plan.sizes.clearance
    show = plan.sizes.units.show
    remedy = "Make the linkage larger, or build.pin, build.width or build.clearance smaller"
    if gap.measured < 0:
        state = f"overlap by {show(-gap.measured)}"
    elif gap.measured < clearance:
        state = f"pass within {show(gap.measured)}, and need {show(clearance)}"
    else:
        state = f"pass within {show(gap.measured)}, which their tolerances could close"
        remedy = "Tighten build.tolerance or build.fit"
    parts = (conflict.first.title, conflict.second.title)
    return Finding(
        code=Code.COLLISION,
        severity=Severity.ERROR,
        message=f"No order of layers keeps every part clear: {' and '.join(parts)} {state}.",
        remedy=f"{remedy}, or shorten the sweep, or move a pivot out of the links' way.",
        parts=parts,
        at=gap.at,
        measured=gap.measured,
        required=clearance,
        unit="mm",
    )
