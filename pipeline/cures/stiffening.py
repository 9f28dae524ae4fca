"""With the pins and plates fixed: a thicker frame, longer bearings at the pivots, wider gaps."""

from collections.abc import Sequence
from dataclasses import replace
from math import sqrt

from pipeline import stock
from pipeline.checks.headroom import Strike
from pipeline.checks.machine_check import Trial, load_machine
from pipeline.checks.structure_check import LOW
from pipeline.findings import Finding
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.building import Machine, Title, build
from pipeline.machine.heights import Allowances, Layout, frame_key
from pipeline.machine.occupants import Key
from pipeline.machine.parts import Part, Role
from pipeline.machine.sizes import Sizes
from pipeline.machine.slides import thickest_block
from pipeline.statics.duty import Duty
from pipeline.structure.factors import Cure

MOST_ROUNDS = 6
THICKEST_FRAME = 2.5  # pins
SLEEVE_LENGTH = 4.0  # pins
SLEEVED_TILT = 0.4  # pins: a drop from tilt above which a sleeve is better than a wider gap
WIDEST_ROOM = 2.5  # pins: beyond this, a machine is too limp for wider gaps to be a cure
LEAST_WIDEST_ROOM = 10.0  # mm
SPARE_ROOM = 1.15  # since a wider gap lets the parts move a little more


def stiffened(layout: Layout, duty: Duty, title: Title, may_give_up: bool) -> Trial | Finding:
    """The machine, cured as far as it can be.

    With `may_give_up`, it is returned as soon as its pins or links prove too weak.
    """
    sizes = layout.plan.sizes
    allowances: Allowances = {}
    trial: Trial | None = None
    for _ in range(MOST_ROUNDS):
        machine = build(layout, sizes, allowances, title)
        if isinstance(machine, Finding):
            return trial or machine
        trial = load_machine(machine, duty)
        if may_give_up and weakest(trial, Cure.PIN, Cure.PLATE) < LOW:
            break
        stiffer = _thicker_frame(_longer_bearings(sizes, trial.strikes), trial)
        wider = allowances if stiffer != sizes else _wider_gaps(allowances, trial)
        if stiffer == sizes and wider == allowances:
            break
        sizes = stiffer
        allowances = wider
    assert trial
    return trial


def weakest(trial: Trial, *cures: Cure) -> float:
    """The least safety factor among those that one of these sizes would help."""
    factors = [found.factor for found in trial.structure.factors if found.cure in cures]
    return min(factors, default=float("inf"))


def _thicker_frame(sizes: Sizes, trial: Trial) -> Sizes:
    """A bore's strength against tipping goes with the square of its length.

    A block is as thick as the frame that it runs in, and has to keep its webs.
    """
    factor = weakest(trial, Cure.FRAME)
    if factor >= LOW or weakest(trial, Cure.PIN, Cure.PLATE) < 1:
        return sizes
    thickest = THICKEST_FRAME * sizes.pin.diameter
    if any(slide.guide.link == GROUND for slide in trial.machine.assembly.slides):
        thickest = thickest_block(sizes)
    thicker = [p for p in stock.series("plate", sizes.inch) if sizes.frame < p <= thickest]
    if not thicker:
        return sizes
    wanted = sizes.frame * sqrt(LOW / factor)
    return replace(sizes, frame=next((p for p in thicker if p >= wanted), thicker[-1]))


def _longer_bearings(sizes: Sizes, strikes: Sequence[Strike]) -> Sizes:
    """A sleeve is a turned part, so joints that are bought get none."""
    tilt = max((strike.tilt for strike in strikes), default=0.0)
    if sizes.sleeve or sizes.shoulder_screw or tilt < SLEEVED_TILT * sizes.pin.diameter:
        return sizes
    return replace(sizes, sleeve=sizes.rounded(SLEEVE_LENGTH * sizes.pin.diameter, 1))


def _wider_gaps(allowances: Allowances, trial: Trial) -> Allowances:
    machine = trial.machine
    widest = max(WIDEST_ROOM * machine.plan.sizes.pin.diameter, LEAST_WIDEST_ROOM)
    wider = dict(allowances)
    for strike in trial.strikes:
        needed = strike.gap + strike.shortfall
        if needed > widest:
            return allowances
        pair = _occupant_of(machine, strike.lower), _occupant_of(machine, strike.upper)
        wider[pair] = max(wider.get(pair, 0.0), SPARE_ROOM * needed)
    return wider


def _occupant_of(machine: Machine, part: Part) -> Key:
    role = part.item.role
    envelope = machine.plan.envelope_of(part.link)
    if part.axis:
        return Key("pin", part.axis)
    if envelope:
        return Key("strut", envelope.strut.barrel)
    if role in (Role.BLOCK, Role.KEEPER):
        return Key("block", part.link)
    if role is Role.LINK:
        return Key("web" if part is machine.assembly.web else "plate", part.link)
    return frame_key(Role.LID if role is Role.LID else Role.BASE)
