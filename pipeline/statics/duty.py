"""What a linkage has to do: the part of a spec that loads it."""

from dataclasses import dataclass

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
