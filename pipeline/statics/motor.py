"""The torque and the speed to ask of a motor."""

from dataclasses import dataclass

import numpy as np

from pipeline.statics.loads import Loads

MARGIN = 2.0  # a stepper that is once overloaded loses its place, and it must start the load too


@dataclass(frozen=True)
class MotorDemand:
    """Torques in N mm, for one side of a pair. `speed` is in rad/s, or None if none is stated."""

    peak_torque: float
    rms_torque: float
    torque_to_ask: float
    speed: float | None


def motor_demand(loads: Loads) -> MotorDemand:
    """Over a whole cycle: a turn, or a stroke out and back."""
    mean_square = np.mean([loads.mean(stroke.effort**2) for stroke in loads.strokes])
    return MotorDemand(
        peak_torque=loads.peak_effort,
        rms_torque=float(np.sqrt(mean_square)),
        torque_to_ask=MARGIN * loads.peak_effort,
        speed=None if loads.speed is None else abs(loads.speed),
    )
