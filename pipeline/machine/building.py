"""A layout to a Machine, with what there is to say about how it was built."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pipeline.findings import Code, Finding, Severity
from pipeline.machine.erection import erect
from pipeline.machine.heights import Allowances, Layout
from pipeline.machine.parts import Assembly
from pipeline.machine.plan import Plan
from pipeline.machine.play import play_in
from pipeline.machine.sizes import Sizes
from pipeline.machine.tolerancing import allocate
from pipeline.spec.model import Shear

OVERRUN = 0.5  # mm of an actuator's stroke beyond the sweep that call for a limit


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
    findings: tuple[Finding, ...] = ()


def build(layout: Layout, sizes: Sizes, allowances: Allowances, title: Title) -> Machine | Finding:
    """`sizes` are the layout's own, but for a thicker frame or longer bearings."""
    plan = replace(layout.plan, sizes=sizes)
    assembly = erect(replace(layout, plan=plan), allowances)
    if isinstance(assembly, Finding):
        return assembly

    # The plan's tolerances were set from a guess at the play, which the stack now gives.
    guessed = plan.tolerancing
    play = play_in(plan.mechanism, sizes, assembly)
    plan = replace(
        plan, tolerancing=allocate(plan.candidate, sizes, plan.limits, plan.travel, play)
    )
    if not np.array_equal(plan.tolerancing.values, guessed.values):
        assembly = erect(replace(layout, plan=plan), allowances)
        if isinstance(assembly, Finding):
            return assembly
    findings = (*_single_shear_notes(layout), *_overrun_warnings(plan))
    return Machine(plan, assembly, title, findings)


def _single_shear_notes(layout: Layout) -> Iterator[Finding]:
    plan = layout.plan
    if plan.sizes.build.shear is Shear.SINGLE:
        return
    pins = [pin for pin in layout.occupants if pin.is_pin and pin.key.name in plan.mechanism.pins]
    single = tuple(pin.key.name for pin in pins if not layout.layering.is_forked(pin))
    if single:
        message = (
            f"These joints stay in single shear, since no fork was found for them that the other"
            f" parts can pass: {', '.join(single)}."
        )
        remedy = "Nothing: their strength is checked as they are built."
        yield Finding(Code.SINGLE_SHEAR, Severity.NOTE, message, remedy, single)


def _overrun_warnings(plan: Plan) -> Iterator[Finding]:
    """An actuator is its own stop, unless the one that the spec names can go farther."""
    actuator = plan.mechanism.actuator
    if actuator is None:
        return
    shortest, longest = plan.envelopes[actuator.barrel].lengths
    closed = actuator.closed or shortest
    opened = closed + actuator.stroke if actuator.stroke else longest
    if shortest - closed > OVERRUN or opened - longest > OVERRUN:
        show = plan.sizes.units.show
        message = (
            f"The actuator can run from {show(closed)} to {show(opened)} between its eyes, and the"
            f" machine was checked from {show(shortest)} to {show(longest)}."
        )
        remedy = "Set its limit switches, or fit stop collars, at those two lengths."
        yield Finding(Code.NO_END_STOP, Severity.WARNING, message, remedy, (actuator.name,))
