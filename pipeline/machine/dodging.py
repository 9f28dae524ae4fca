"""Chooses which links bend round which pins, so that a plan can be stacked, or needs no lid."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.machine.layers import Freedom, search_layers
from pipeline.machine.occupants import Conflict, Key, Occupant
from pipeline.machine.plan import Plan, shape_link
from pipeline.machine.spacing import Sweep


def dodging(
    plan: Plan, occupants: Sequence[Occupant], conflicts: Sequence[Conflict], freedom: Freedom
) -> Plan:
    """Start from every bend that can be made, and drop each that gains nothing.

    A bend may bring new conflicts, so the plan has to be stacked afresh.
    """

    def trouble(dodged: Sequence[Conflict]) -> tuple[bool, bool]:
        """Whether it cannot be stacked, and whether it needs a lid."""
        left = [conflict for conflict in conflicts if conflict not in dodged]
        layering = search_layers(occupants, left, freedom)
        return layering is None, layering is None or layering.has_lid

    dodged = [conflict for conflict in conflicts if _can_dodge(plan, conflict)]
    least = trouble(dodged)
    for conflict in list(dodged):
        fewer = [other for other in dodged if other is not conflict]
        if trouble(fewer) <= least:
            dodged = fewer

    blanks = dict(plan.blanks)
    for link in plan.blanks:
        pins = [each.second_sweep for each in dodged if each.first.key == Key("plate", link)]
        if pins:
            blanks[link] = shape_link(plan, link, pins)
    return replace(plan, blanks=blanks)


def _can_dodge(plan: Plan, conflict: Conflict) -> bool:
    """An input that meets pegs keeps its edges, and a cranked link its shape."""
    kind, link = conflict.first.key
    is_stopped = link == plan.mechanism.input and bool(plan.peg_places)
    is_cranked = plan.crank is not None and link == plan.crank.link
    if kind != "plate" or is_stopped or is_cranked or not conflict.second.is_pin:
        return False
    pin = conflict.second_sweep
    pieces = shape_link(plan, link, [pin]).profile.pieces
    return not any(plan.spacing.too_near(Sweep.of(link, piece), pin) for piece in pieces)
