"""What the spec asks for around the linkage."""

from dataclasses import dataclass, field

from pipeline import stock
from pipeline.machine.scales import scales_of
from pipeline.spec.model import Body, Frame, Scale, Spec
from pipeline.synthesis.candidate import Candidate


@dataclass(frozen=True)
class Fittings:
    """By default, a plain bench frame."""

    frame: Frame = field(default_factory=Frame)
    motor: stock.Stepper | None = None
    bodies: tuple[Body, ...] = ()
    scales: tuple[Scale, ...] = ()


def fittings_of(spec: Spec, candidate: Candidate) -> Fittings:
    motor = stock.motor(spec.drive.motor) if spec.drive.motor else None
    return Fittings(spec.frame, motor, spec.bodies, scales_of(spec, candidate))
