"""A Candidate to a Layout: the best of its plans that can be stacked, or why none can."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from math import radians, tau

from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import GROUND
from pipeline.kinematics.travel import motion_limits
from pipeline.machine.cranking import cranked_plans
from pipeline.machine.dodging import dodging
from pipeline.machine.heights import Layout
from pipeline.machine.jams import explain_jam
from pipeline.machine.joints.column import AxisKind
from pipeline.machine.layers import Freedom, search_layers
from pipeline.machine.occupants import (
    STOP_MOUNT,
    Conflict,
    Holder,
    Key,
    Occupant,
    block_holder,
    find_conflicts,
    occupants_of,
    pivot_holder,
    plate_holder,
    web_holder,
)
from pipeline.machine.pegs import with_pegs
from pipeline.machine.plan import Plan, Setting, drive_pivot, make_plan, output_pivot
from pipeline.machine.sizes import Sizes
from pipeline.machine.stops import stop_positions
from pipeline.spec.model import Shear
from pipeline.synthesis.candidate import Candidate

FREE_TURN = radians(10)  # an input that keeps this transmission all the way round may go unstopped
MOST_PEG_PLACES = 3
FEWEST_LAYERS = 2


def arrange(candidate: Candidate, sizes: Sizes, setting: Setting) -> Layout | Finding:
    """A rocking input goes without stops only where a full turn is as simple to build."""
    mechanism = candidate.mechanism
    fault = _output_shaft_fault(candidate, sizes, setting)
    if fault:
        return fault
    low, high = mechanism.span
    if mechanism.actuator or mechanism.turns_fully:
        plan = make_plan(candidate, sizes, setting, (low, high), None)
        return _strut_fault(plan) or _stacked(plan) or _cranked(plan) or _jam(plan)

    turning = None
    if _may_turn_fully(candidate, setting):
        turning = _stacked(make_plan(candidate, sizes, setting, (low, low + tau), None))
        if turning and _complexity(turning) <= (False, FEWEST_LAYERS):
            return turning
    stops = stop_positions(mechanism, sizes)
    plan = make_plan(candidate, sizes, setting, stops.travel, stops)
    fault = _strut_fault(plan)
    if fault:
        return fault
    stopped = _stacked(plan) if mechanism.input_slides else _with_pegs(plan)
    if turning and stopped:
        return min(turning, stopped, key=_complexity)
    return turning or stopped or _stacked(replace(plan, stops=None)) or _jam(plan)


def _complexity(layout: Layout) -> tuple[bool, int]:
    return layout.layering.has_lid, layout.layering.count


def _may_turn_fully(candidate: Candidate, setting: Setting) -> bool:
    mechanism = candidate.mechanism
    hemmed_in = setting.limits.keep_out or setting.fittings.bodies or setting.fittings.scales
    if mechanism.input_slides or mechanism.struts or setting.by_hand or hemmed_in:
        return False
    return motion_limits(mechanism, FREE_TURN) is None


def _with_pegs(plan: Plan) -> Layout | None:
    layouts = map(_stacked, islice(with_pegs(plan), MOST_PEG_PLACES))
    return next((layout for layout in layouts if layout), None)


def _cranked(plan: Plan) -> Layout | None:
    """Only where a link then passes between the two plates, which is all that a crank is for."""
    for cranked in cranked_plans(plan):
        layout = _stacked(cranked)
        if layout and cranked.crank:
            levels = layout.layering.levels
            crank = cranked.crank
            own = levels[plate_holder(cranked, crank.link)] + levels[web_holder(crank)]
            (pin,) = (each for each in layout.occupants if each.key == Key("pin", crank.joint))
            if layout.layering.spans(pin) == [(min(own), max(own))]:
                return layout
    return None


def _output_shaft_fault(candidate: Candidate, sizes: Sizes, setting: Setting) -> Finding | None:
    mechanism = candidate.mechanism
    pivot = output_pivot(mechanism)
    if not sizes.build.output_shaft:
        return None
    if pivot is None:
        cause = "does not turn about a fixed pivot"
    elif pivot == drive_pivot(mechanism, setting) and mechanism.output != mechanism.input:
        cause = "shares its pivot with the drive shaft"
    else:
        return None
    message = f"The output {cause}, so it can have no shaft of its own."
    remedy = "Remove build.output_shaft, or name another link as the output."
    return Finding(Code.CANNOT_MAKE, Severity.ERROR, message, remedy, (mechanism.output or GROUND,))


def _strut_fault(plan: Plan) -> Finding | None:
    """A rod has to fit in its barrel when closed, and to stay in it when open."""
    show = plan.sizes.units.show
    for envelope in plan.envelopes.values():
        shortest, longest = envelope.lengths
        if longest > envelope.longest_possible or envelope.barrel.reach > shortest:
            name = envelope.strut.name
            message = (
                f"The {name} would run from {show(shortest)} to {show(longest)} between its eyes,"
                " which is too long a stroke for one barrel: from that closed length it opens to"
                f" about {show(round(max(envelope.longest_possible, shortest)))}."
            )
            remedy = (
                "Move its eyes farther apart, or nearer the pivot that it works about; or give"
                " `within` and a catalogue's `closed` and `stroke`, to have them found."
            )
            return Finding(Code.CANNOT_MAKE, Severity.ERROR, message, remedy, (name,))
    return None


def _stacked(plan: Plan) -> Layout | None:
    """With `build.bent`, links dodge such pins as would call for a lid, or for the impossible."""
    occupants = occupants_of(plan)
    conflicts = find_conflicts(plan, occupants)
    straight = _layout(plan, occupants, conflicts)
    if not plan.sizes.build.bent:
        return straight
    wants_lid = plan.sizes.build.shear is Shear.DOUBLE
    if straight and (wants_lid or not straight.layering.has_lid):
        return straight
    plan = dodging(plan, occupants, conflicts, _single_shear_freedom(plan))
    occupants = occupants_of(plan)
    bent = _layout(plan, occupants, find_conflicts(plan, occupants))
    return min(filter(None, (straight, bent)), key=_complexity, default=None)


def _layout(plan: Plan, occupants: list[Occupant], conflicts: list[Conflict]) -> Layout | None:
    freedom = _single_shear_freedom(plan)
    if plan.sizes.build.shear is Shear.DOUBLE:
        joints = {Key("pin", joint) for joint in plan.mechanism.pins}
        to_fork = tuple(occupant for occupant in occupants if occupant.key in joints)
        freedom = replace(freedom, forkable=frozenset(_forkable(plan)), to_fork=to_fork)
    layering = search_layers(occupants, conflicts, freedom)
    return Layout(plan, occupants, conflicts, layering) if layering else None


def _jam(plan: Plan) -> Finding:
    occupants = occupants_of(plan)
    conflicts = find_conflicts(plan, occupants)
    return explain_jam(plan, occupants, conflicts, _single_shear_freedom(plan))


def _single_shear_freedom(plan: Plan) -> Freedom:
    mechanism = plan.mechanism
    on_base = {STOP_MOUNT}
    if mechanism.input in plan.slideways:
        on_base.add(block_holder(plan.slideways[mechanism.input]))
    on_base |= {pivot_holder(axis) for axis in plan.axes if axis.name == mechanism.input_pivot}
    carrier = mechanism.tracer_link
    on_top = plate_holder(plan, carrier) if carrier and carrier in plan.blanks else None
    return Freedom(frozenset(on_base), on_top)


def _forkable(plan: Plan) -> Iterator[Holder]:
    """A link's second plate is placed by its pins alone, so it needs two, and can hold no slot.

    A shaft's flat must not run through another link, nor a ground shaft's through the lid.
    """
    mechanism = plan.mechanism
    guides = {slideway.guide for slideway in plan.slideways.values()}
    on_shared_shaft = {link for a in plan.axes if a.keyed and len(a.links) > 2 for link in a.links}
    cranked = [plan.crank.link] if plan.crank else []
    for link in plan.blanks:
        pins = [joint for joint in mechanism.links[link] if joint in mechanism.pins]
        if len(pins) > 1 and link not in {*guides, *on_shared_shaft, *cranked, *plan.slideways}:
            yield plate_holder(plan, link)
    for axis in plan.axes:
        is_pivot = GROUND in axis.links and axis.kind is not AxisKind.STOP
        if is_pivot and not (axis.keyed and plan.sizes.shoulder_screw):
            yield pivot_holder(axis)
