"""The figures by which a linkage is known: swing or stroke, time ratio, velocity ratio, extent."""

from collections.abc import Callable
from dataclasses import dataclass
from math import tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import displacement, rates, slide_speed, solve

SAMPLES = 361
ZOOM_SAMPLES = 33
ZOOMS = 3
STILL = 1e-7  # mm or radians: an output that ends this near its start has come back
NO_STROKE = 1e-4  # and one that moves less than this only shows the rounding of its joints


@dataclass(frozen=True)
class Extremes:
    """A quantity's least and greatest values over the sweep, and the inputs at which they fall."""

    least: float
    most: float
    least_at: float
    most_at: float

    @property
    def extent(self) -> float:
        return self.most - self.least


def extremes(mechanism: Mechanism, quantity: Callable[[Reals], Reals]) -> Extremes:
    """Sample a smooth function of the input, and close in on its lowest and highest samples."""
    low, high = sorted(mechanism.sweep)
    at = np.linspace(low, high, SAMPLES)
    values = quantity(at)
    places = at[[values.argmin(), values.argmax()]]
    reach = (high - low) / (SAMPLES - 1)
    # A full turn has no ends: a peak just before its start is the one just before its finish.
    repeats = mechanism.turns_fully and abs(values[-1] - values[0]) < STILL
    for _ in range(ZOOMS):
        near = places[:, None] + np.linspace(-reach, reach, ZOOM_SAMPLES)
        near = (near - low) % tau + low if repeats else np.clip(near, low, high)
        around_least, around_most = quantity(near.ravel()).reshape(near.shape)
        places = np.array([near[0, around_least.argmin()], near[1, around_most.argmax()]])
        reach *= 2 / (ZOOM_SAMPLES - 1)
    return Extremes(
        least=float(around_least.min()),
        most=float(around_most.max()),
        least_at=float(places[0]),
        most_at=float(places[1]),
    )


def link_travel(mechanism: Mechanism, link: str) -> Extremes:
    """Of a link's displacement from the drawn pose, in radians or mm."""
    return extremes(mechanism, lambda at: displacement(mechanism, link, at))


def time_ratio(mechanism: Mechanism, link: str, travel: Extremes) -> float | None:
    """The slow stroke's time over the quick one's; None unless a full turn rocks the link."""
    if not mechanism.turns_fully or travel.extent < NO_STROKE:
        return None
    start, end = displacement(mechanism, link, mechanism.sweep)
    if abs(end - start) > STILL:
        return None
    one_stroke = abs(travel.most_at - travel.least_at)
    quick, slow = sorted((one_stroke, tau - one_stroke))
    return slow / quick


def velocity_ratio(mechanism: Mechanism, link: str) -> Extremes:
    """Of a link's signed speed over the input's, each in radians or mm."""

    def ratio(at: Reals) -> Reals:
        motion = solve(mechanism, at)
        rate = rates(mechanism, motion)
        if mechanism.travels(link):
            return slide_speed(mechanism, motion, rate, link)
        return rate.omega[link]

    return extremes(mechanism, ratio)


def path_extent(mechanism: Mechanism, joint: str) -> tuple[float, float]:
    """The width and the height of a joint's path, in mm."""
    width = extremes(mechanism, lambda at: solve(mechanism, at).joints[joint].real)
    height = extremes(mechanism, lambda at: solve(mechanism, at).joints[joint].imag)
    return width.extent, height.extent
