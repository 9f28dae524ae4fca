"""What a linkage has to do: the part of a spec that loads it."""

from dataclasses import dataclass

from pipeline.kinematics.mechanism import Mechanism
from pipeline.spec.model import Body, Load, Motor, Spec, Units


@dataclass(frozen=True)
class Duty:
    """`sides` is 2 for a mirrored pair, which shares the load, the bodies and the hand.

    `speed` is unsigned, in rad/s or mm/s. `units` are those that messages should use.
    """

    load: Load | None = None
    speed: float | None = None
    bodies: tuple[Body, ...] = ()
    has_struts: bool = False
    hand: str | complex | None = None
    motor: Motor | None = None
    sides: int = 1
    units: Units = Units.MM

    @property
    def loaded(self) -> bool:
        """The spec gives a reason to report forces."""
        stated = any(value is not None for value in (self.load, self.speed, self.hand))
        return stated or self.has_struts or any(body.mass for body in self.bodies)


def duty_of(spec: Spec) -> Duty:
    return Duty(
        load=spec.load,
        speed=spec.drive.speed,
        bodies=spec.bodies,
        has_struts=bool(spec.actuator or spec.springs),
        hand=spec.drive.hand,
        motor=spec.drive.motor,
        sides=2 if spec.frame.pair else 1,
        units=spec.units,
    )


def refuse_unknown_names(spec: Spec, mechanism: Mechanism) -> None:
    """Raise SpecError where the hand or a body is on something that the linkage does not have."""
    hand = spec.drive.hand
    if isinstance(hand, str) and hand not in mechanism.joints:
        remedy = f"use one of {', '.join(mechanism.joints)}, or [x, y] on the output"
        raise spec.error("drive.hand", f"this linkage has no joint {hand!r}", remedy)
    for body in spec.bodies:
        if body.link is not None and body.link not in mechanism.links:
            remedy = f"use one of {', '.join(mechanism.links)}"
            raise spec.error("body.link", f"this linkage has no link {body.link!r}", remedy)
