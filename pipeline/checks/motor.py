"""What the user must know of the drive: whether its motor is strong enough, and if it has two."""

from pipeline import stock
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import Mechanism
from pipeline.spec.model import Spec
from pipeline.statics.loads import Loads
from pipeline.statics.motor import motor_demand


def motor_findings(spec: Spec, mechanism: Mechanism, loads: Loads | None) -> list[Finding]:
    """A warning for a motor that is too weak, and a note for a pair that is not worked by hand."""
    findings = []
    if spec.drive.motor and loads:
        motor = stock.motor(spec.drive.motor)
        wanted = motor_demand(loads).torque_to_ask
        if wanted > motor.holding_torque:
            findings.append(_weak_motor(spec, motor, wanted))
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


def _two_drives(spec: Spec, mechanism: Mechanism) -> Finding:
    if mechanism.actuator:
        drive, remedy = "actuator", "Run the two in step."
    elif spec.drive.motor:
        drive, remedy = "motor", "Step the two together, in opposite senses."
    else:
        drive, remedy = "input", "Drive the two together: one side must not drive the other."
    message = f"Each side of the pair has its own {drive}, and is checked for half the load."
    return Finding(Code.TWO_DRIVES, Severity.NOTE, message, remedy)
