"""What is fitted around the linkage: the bodies, the motor, and the two sides of a pair."""

from pipeline import stock
from pipeline.checks.bodies import body_findings
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import Mechanism
from pipeline.machine.building import Machine
from pipeline.machine.framing import least_apart
from pipeline.machine.parts import Role
from pipeline.spec.model import Spec
from pipeline.statics.loads import Loads
from pipeline.statics.motor import motor_demand


def fitting_findings(spec: Spec, machine: Machine, loads: Loads | None) -> list[Finding]:
    """`loads` are one side's, or None if nothing loads the machine."""
    mechanism = machine.plan.mechanism
    findings = body_findings(spec, mechanism, machine.plan.travel)
    if spec.drive.motor and loads:
        motor = stock.motor(spec.drive.motor)
        wanted = motor_demand(loads).torque_to_ask
        if wanted > motor.holding_torque:
            findings.append(_weak_motor(spec, motor, wanted))
    if spec.frame.pair is not None:
        findings += _too_close(machine, spec.frame.pair)
    if spec.frame.pair is not None and spec.drive.hand is None:
        findings.append(_two_drives(spec, mechanism))
    return findings


def _weak_motor(spec: Spec, motor: stock.Stepper, wanted: float) -> Finding:
    unit = "lbf in" if spec.inch else "N m"
    message = (
        f"The drive needs a motor of {wanted / spec.units.newton_mm:.3g} {unit}, and a usual"
        f" {motor.name} holds {motor.holding_torque / spec.units.newton_mm:.3g} {unit}."
    )
    remedy = "Choose a larger drive.motor, or buy this size with a gearbox and a coupling to suit."
    return Finding(Code.WEAK_MOTOR, Severity.WARNING, message, remedy, ("motor",))


def _too_close(machine: Machine, apart: float) -> list[Finding]:
    sizes = machine.plan.sizes
    ours = (part for part in machine.assembly.parts if part.item.role is not Role.REFERENCE)
    least = least_apart(sizes, max(part.top for part in ours if not part.side))
    if apart >= least - 1e-6:
        return []
    show = sizes.units.show
    finding = Finding(
        Code.COLLISION,
        Severity.ERROR,
        f"The two linkages of the pair are {show(apart)} apart, and need {show(least)}.",
        "Raise frame.pair, which is the distance between the two bases' inner faces.",
        measured=apart,
        required=least,
        unit="mm",
    )
    return [finding]


def _two_drives(spec: Spec, mechanism: Mechanism) -> Finding:
    if mechanism.actuator:
        drive = "actuator"
        remedy = "Run the two in step."
    elif spec.drive.motor:
        drive = "motor"
        remedy = "Step the two together, in opposite senses."
    else:
        drive = "input"
        remedy = "Drive the two together: one side must not drive the other."
    message = f"Each side of the pair has its own {drive}, and is checked for half the load."
    return Finding(Code.TWO_DRIVES, Severity.NOTE, message, remedy)
