"""Whether a machine can be driven, and what it does when it is let go."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import degrees

import numpy as np

from pipeline.arrays import Reals
from pipeline.checks.loads import friction_in
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import Mechanism, Strut
from pipeline.machine.building import Machine
from pipeline.spec.model import SpringKind, Units
from pipeline.statics.balance import Stretch, Tendency, balance, over_centre
from pipeline.statics.duty import Duty
from pipeline.statics.equilibrium import Statics
from pipeline.statics.loads import Loads
from pipeline.statics.springs import SOLID
from pipeline.statics.strokes import statics_of

DRY_FRICTION = 0.2  # for the test of self-locking, where the spec states none
ROUNDING = 1e-6  # of a limit, or of the hand's greatest speed

# By whether it moves on along the sweep.
TENDENCIES = {
    (Tendency.STAYS, False): "stays put",
    (Tendency.FALLS, False): "falls back",
    (Tendency.FALLS, True): "falls onward",
    (Tendency.RISES, False): "rises back by itself",
    (Tendency.RISES, True): "rises by itself",
}


@dataclass(frozen=True)
class _Wording:
    """A machine's figures as its spec would give them."""

    mechanism: Mechanism
    units: Units

    def input(self, at: float) -> str:
        if self.mechanism.input_slides:
            return self.units.show(round(at, 1) + 0.0)
        return f"{round(degrees(at), 1) + 0.0:g} degrees"

    def force(self, newtons: float) -> str:
        unit = "lbf" if self.units is Units.INCH else "N"
        return f"{_four_figures(newtons / self.units.newtons)} {unit}"

    def effort(self, effort: float) -> str:
        if self.mechanism.input_slides:
            return self.force(effort)
        unit = "lbf in" if self.units is Units.INCH else "N m"
        return f"{_four_figures(effort / self.units.newton_mm)} {unit}"


def _four_figures(value: float) -> str:
    return np.format_float_positional(value, precision=4, fractional=False, trim="-")


def load_findings(machine: Machine, duty: Duty, loads: Loads | None) -> tuple[Finding, ...]:
    """Self-locking, with or without loads; and the drive's and the springs' findings with them."""
    mechanism = machine.plan.mechanism
    wording = _Wording(mechanism, duty.units)
    stated = duty.load.friction if duty.load else None
    coefficient = DRY_FRICTION if stated is None else stated
    statics = statics_of(mechanism, duty, friction_in(machine, coefficient))
    findings = [*_hand_findings(statics, wording)]
    if findings:
        return tuple(findings)
    findings += _locking_findings(statics, coefficient, wording)
    if loads is None:
        return tuple(findings)
    if mechanism.actuator:
        findings += _actuator_findings(mechanism.actuator, loads, wording)
    for spring, lengths in zip(mechanism.springs, loads.spring_lengths, strict=True):
        findings += _coil_findings(spring, lengths, loads.motion.at, wording)
    if not mechanism.actuator:
        findings += _balance_findings(loads, wording)
    findings += _over_centre_findings(loads, machine.assembly.stops is not None, wording)
    return tuple(findings)


def _hand_findings(statics: Statics, wording: _Wording) -> Iterator[Finding]:
    """A hand cannot drive the linkage through a pose in which its own point stands still."""
    hand = statics.support
    if hand is None:
        return
    velocity = statics.rates.point_velocity(hand.link, hand.place)
    stalled = np.abs(velocity) <= ROUNDING * np.abs(velocity).max()
    stalled[1:] |= (velocity[1:] * velocity[:-1].conj()).real < 0
    if not stalled.any():
        return
    at = float(statics.motion.at[stalled.argmax()])
    yield Finding(
        Code.DEAD_POINT,
        Severity.ERROR,
        f"The point that the hand holds stands still at {wording.input(at)} of the input, so no"
        " force there moves the linkage.",
        "Put drive.hand on a point that keeps moving, such as one on the input far from its pivot.",
        parts=(hand.link,),
        at=at,
    )


def _locking_findings(statics: Statics, coefficient: float, wording: _Wording) -> Iterator[Finding]:
    gains, culprits = statics.locking()
    worst = int(gains.argmax())
    if gains[worst] < 1:
        return
    at = float(statics.motion.at[worst])
    bearable = coefficient / float(gains[worst])
    culprit = culprits[worst]
    if culprit in statics.mechanism.sliders:
        place = f"the slide of {culprit}"
        remedy = "Push the slider more nearly along its slide, and nearer to its line"
    else:
        place = f"pin {culprit}"
        remedy = 'Raise the transmission angle, lengthen the links or set build.joints = "bearings"'
    yield Finding(
        Code.SELF_LOCKING,
        Severity.WARNING,
        f"With a friction of {coefficient:g} the linkage locks at {wording.input(at)} of the input,"
        f" chiefly in {place}: no effort moves it, whatever the loads show. It runs only with a"
        f" friction below {bearable:.2g}.",
        f"{remedy}; or lubricate it, and state load.friction.",
        parts=(culprit,),
        at=at,
        measured=bearable,
        required=coefficient,
    )


def _actuator_findings(actuator: Strut, loads: Loads, wording: _Wording) -> Iterator[Finding]:
    needed = loads.peak_effort
    if actuator.force is None or needed <= actuator.force * (1 + ROUNDING):
        return
    sizes = np.max([np.abs(stroke.effort) for stroke in loads.strokes], axis=0)
    at = float(loads.motion.at[sizes.argmax()])
    yield Finding(
        Code.LIMIT_EXCEEDED,
        Severity.ERROR,
        f"The actuator needs {wording.force(needed)} at an extension of {wording.input(at)}, and"
        f" actuator.force is {wording.force(actuator.force)}.",
        "Choose a stronger actuator, or mount it with a longer arm there: actuator.within finds"
        " the best mounts.",
        parts=(actuator.name,),
        at=at,
        measured=needed,
        required=actuator.force,
        unit="N",
        limit="actuator.force",
    )


def _coil_findings(
    spring: Strut, lengths: Reals, at: Reals, wording: _Wording
) -> Iterator[Finding]:
    """A coil that goes slack, or that goes solid where the spec has not said when it does."""
    if spring.free is None:
        return
    show = wording.units.show

    def warning(index: np.intp, limit: float, fault: str, remedy: str) -> Finding:
        return Finding(
            Code.SPRING_TRAVEL,
            Severity.WARNING,
            f"At {wording.input(at[index])} of the input {spring.name} is {show(lengths[index])}"
            f" long, and its free length is {show(spring.free or 0)}: {fault}.",
            remedy,
            parts=(spring.name,),
            at=float(at[index]),
            measured=float(lengths[index]),
            required=limit,
            unit="mm",
        )

    slack = "it goes slack there, and gives no force"
    if spring.kind == SpringKind.EXTENSION:
        if lengths.min() < spring.free * (1 - ROUNDING):
            remedy = "Choose a shorter spring, or move its eyes apart."
            yield warning(lengths.argmin(), spring.free, slack, remedy)
        return
    if lengths.max() > spring.free * (1 + ROUNDING):
        remedy = "Choose a longer spring, or move its eyes together."
        yield warning(lengths.argmax(), spring.free, slack, remedy)
    if spring.closed is None and lengths.min() < SOLID * spring.free:
        remedy = "State its solid length from eye to eye as closed, or move its eyes apart."
        yield warning(lengths.argmin(), SOLID * spring.free, "most coils go solid sooner", remedy)


def _balance_findings(loads: Loads, wording: _Wording) -> Iterator[Finding]:
    stretches = balance(loads)
    if stretches:
        told = "; ".join(_tell(stretch, wording) for stretch in stretches)
        yield Finding(Code.BALANCE, Severity.NOTE, f"Let go {told}.")


def _tell(stretch: Stretch, wording: _Wording) -> str:
    span = f"between {wording.input(stretch.start)} and {wording.input(stretch.end)}"
    return f"{span}, it {TENDENCIES[stretch.tendency, stretch.onward]}"


def _over_centre_findings(loads: Loads, stopped: bool, wording: _Wording) -> Iterator[Finding]:
    held = over_centre(loads)
    if held is None:
        return
    passes = f"It goes over centre at {wording.input(held.centre)} of the input"
    pressing = wording.effort(held.effort)
    pressed = "the input" if loads.sides == 1 else "each side's input"
    if stopped:
        message = (
            f"{passes}. At {wording.input(held.at)} the load holds it against its stop, with"
            f" {pressing} on {pressed}."
        )
        yield Finding(Code.OVER_CENTRE, Severity.NOTE, message, at=held.at)
    else:
        yield Finding(
            Code.OVER_CENTRE,
            Severity.WARNING,
            f"{passes}, and has no stop: at {wording.input(held.at)} the load drives it on with"
            f" {pressing}.",
            "Give the input a stop of your own there.",
            at=held.at,
        )
