"""The torque and the speed to ask of a motor."""

from dataclasses import dataclass

from pipeline.statics.loads import Loads

MARGIN = 2.0  # a stepper that is once overloaded loses its place, and it must start the load too


@dataclass(frozen=True)
class MotorDemand:
    """In N mm, for one side of a pair. `speed` is in rad/s, or None if none is stated."""

    torque_to_ask: float
    speed: float | None


def motor_demand(loads: Loads) -> MotorDemand:
    speed = None if loads.speed is None else abs(loads.speed)
    return MotorDemand(MARGIN * loads.peak_effort, speed)
