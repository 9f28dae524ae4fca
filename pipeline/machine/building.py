"""A Candidate to a Machine: its plan, its layers and its parts, or the reason that there is none."""

from dataclasses import dataclass
from math import radians, tau

from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.gaps import least_gap
from pipeline.kinematics.mechanism import GROUND
from pipeline.kinematics.travel import motion_limits
from pipeline.machine.erection import erect
from pipeline.machine.layers import Conflict, Layering, search_layers
from pipeline.machine.parts import Assembly
from pipeline.machine.plan import STOP_MOUNT, Plan, make_plan
from pipeline.machine.sizes import Sizes
from pipeline.machine.stops import stop_positions
from pipeline.spec.model import Limits
from pipeline.synthesis.candidate import Candidate

FREE_TURN = radians(
    10
)  # an input that keeps this transmission angle all the way round may go without stops


@dataclass(frozen=True)
class Title:
    """What the machine is called on its drawings and in its files."""

    name: str = "linkage"
    revision: str = "A"


@dataclass(frozen=True, eq=False)
class Machine:
    plan: Plan
    assembly: Assembly
    title: Title = Title()


@dataclass(frozen=True, eq=False)
class _Attempt:
    plan: Plan
    conflicts: list[Conflict]
    layering: Layering | None

    @property
    def cost(self) -> tuple[bool, bool, bool, int]:
        return (
            not self.layering,
            self.plan.unstopped,
            bool(self.layering and self.layering.has_lid),
            self.layering.count if self.layering else 0,
        )


def build(candidate: Candidate, sizes: Sizes, limits: Limits, title: Title) -> Machine | Finding:
    """A rocking input goes without stops only where a full turn is as simple to build."""
    mechanism, plans = candidate.mechanism, []
    low = mechanism.span[0]
    free = (
        not (mechanism.input_slides or limits.keep_out)
        and motion_limits(mechanism, FREE_TURN) is None
    )
    if mechanism.turns_fully or free:
        plans.append(
            make_plan(candidate, sizes, limits, (low, max(low + tau, mechanism.span[1])), None)
        )
    if not mechanism.turns_fully:
        stops = stop_positions(mechanism, sizes)
        plans.append(
            make_plan(candidate, sizes, limits, stops.travel if stops else mechanism.span, stops)
        )
    attempts = [
        _Attempt(plan, conflicts := plan.conflicts(), _layers(plan, conflicts)) for plan in plans
    ]
    best = min(attempts, key=lambda attempt: attempt.cost)
    if best.layering is None:
        return _collision(attempts[-1].plan, attempts[-1].conflicts)
    return Machine(best.plan, erect(best.plan, best.layering, best.conflicts), title)


def _layers(plan: Plan, conflicts: list[Conflict]) -> Layering | None:
    mechanism = plan.mechanism
    if any(set(first.holders) & set(second.holders) for first, second in conflicts):
        return None
    driven = plan.holder(
        mechanism.input if mechanism.input_slides else GROUND, mechanism.input_pivot or ""
    )
    on_top = ("link", mechanism.output) if mechanism.tracer and mechanism.output else None
    return search_layers(plan.occupants, conflicts, {driven, STOP_MOUNT}, on_top)


def _collision(plan: Plan, conflicts: list[Conflict]) -> Finding:
    """Name a pair without which the rest would stack, or else the pair that overlaps most."""
    mechanism, sizes, show = plan.mechanism, plan.sizes, plan.sizes.units.show
    crossing = [
        pair for pair in conflicts if "pin" in (pair[0].node[0], pair[1].node[0])
    ] or conflicts
    gaps = {(a, b): least_gap(mechanism, a.body, b.body, plan.travel) for a, b in crossing}
    crossing.sort(key=lambda pair: -gaps[pair].measured + pair[0].radius + pair[1].radius)
    joined = [pair for pair in crossing if set(pair[0].holders) & set(pair[1].holders)]
    culprits = (
        pair
        for pair in crossing[: 8 * (len(mechanism.links) <= 8)]
        if _layers(plan, [c for c in conflicts if c != pair])
    )
    first, second = pair = joined[-1] if joined else next(culprits, crossing[-1])
    gap = gaps[pair].measured - first.radius - second.radius
    if gap >= sizes.clearance:
        state, remedy = (
            f"pass within {show(gap)}, which their tolerances could close",
            "Tighten build.tolerance or build.fit",
        )
    else:
        state = (
            f"overlap by {show(-gap)}"
            if gap < 0
            else f"pass within {show(gap)}, and need {show(sizes.clearance)}"
        )
        remedy = "Make the linkage larger, or build.pin, build.width or build.clearance smaller"
    message = f"No order of layers keeps every part clear: {first.name} and {second.name} {state}."
    remedy += ", or shorten the sweep, or move a pivot out of the links' way."
    return Finding(
        Code.COLLISION,
        Severity.ERROR,
        message,
        remedy,
        (first.name, second.name),
        gaps[pair].at,
        gap,
        sizes.clearance,
        "mm",
    )
