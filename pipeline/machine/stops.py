"""End stops for an input that does not turn fully.

A sliding input is stopped by the ends of its slot. A turning one carries a lever on its shaft, under the base
and so out of every link's way, which meets a peg at each end. The lever's direction is free, and is chosen to
keep the pegs clear of the pivots and the slots.
"""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass
from math import asin, pi, tau

import numpy as np
import shapely

from pipeline.kinematics.gaps import shapes
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.travel import DEAD_ANGLE, first_pinch, least_transmission
from pipeline.machine.outline import Outline
from pipeline.machine.sizes import Sizes

SLOP = 0.3  # mm: how far from its drawn place a stop's face can be


@dataclass(frozen=True)
class Stops:
    """The input is stopped `at` two values, and can reach the ends of `travel` within the tolerances.

    They are not `safe` where a dead point is too near for that. `radius` is the pegs' from the shaft.
    """

    at: tuple[float, float]
    travel: tuple[float, float]
    safe: bool
    radius: float = 0.0
    tip: complex = 0j  # of the lever from the shaft, in the drawn pose
    pegs: tuple[complex, ...] = ()


def stop_positions(mechanism: Mechanism, sizes: Sizes) -> Stops | None:
    """A clearance beyond each end of the sweep, or less where the transmission angle falls away there."""
    low, high = mechanism.span
    least = least_transmission(mechanism, mechanism.span)
    floor = max(0.6 * least, min(0.93 * least, 15 * DEAD_ANGLE), 1.01 * DEAD_ANGLE)
    radii = (
        [0.0]
        if mechanism.input_slides
        else [sizes.rounded(sizes.width * k, 5) for k in (2, 3, 4.5, 7, 10)]
    )
    stops = None
    for radius in radii:
        scale = radius * np.cos(_face(sizes, radius)) if radius else 1.0
        wanted, slop = 1.05 * sizes.clearance / scale, SLOP / scale
        if (
            radius
            and high
            - low
            + 2
            * (wanted + _face(sizes, radius) + asin(min((sizes.column + sizes.frame) / radius, 1)))
            > tau
        ):
            continue
        rooms = []
        for end, way in ((low, -1), (high, 1)):
            pinch = first_pinch(mechanism, end, end + way * (wanted + slop), floor)
            rooms.append(wanted + slop if pinch is None else abs(pinch - end))
        before, after = (max(room - slop, 0.0) for room in rooms)
        found = Stops(
            (low - before, high + after),
            (low - rooms[0], high + rooms[1]),
            min(rooms) >= slop,
            radius,
        )
        stops = found if stops is None or found.safe else stops
        if stops.safe:
            break
    return stops


def _face(sizes: Sizes, radius: float) -> float:
    """The angle from the lever's centre line to a peg that it touches."""
    return asin(min((sizes.width + sizes.washer.outside) / 2 / radius, 0.9))


def with_lever(
    stops: Stops, mechanism: Mechanism, sizes: Sizes, fixed: Sequence[Outline], along: complex
) -> Stops | None:
    """Point the lever so that its pegs are clear of `fixed`, and keep the base narrow about its axis `along`."""
    assert mechanism.input_pivot
    shaft = mechanism.joints[mechanism.input_pivot]
    middle = np.mean([corner for outline in fixed for corner in outline.core])
    for radius in (sizes.rounded(stops.radius * k, 5) for k in (1, 1.5, 2, 3)):
        face = _face(sizes, radius)
        directions = np.exp(1j * pi * np.arange(72) / 36) * along
        pegs = shaft + radius * directions[:, None] * np.exp(
            1j * (np.array(stops.at) + np.array([-face, face]))
        )
        gaps = [
            shapely.distance(shapes(np.array(o.core)), shapes(pegs[..., None])) - o.radius
            for o in fixed
        ]
        clear = np.min(gaps, axis=(0, 2)) >= sizes.column + sizes.clearance + sizes.frame
        if clear.any():
            local = (pegs - middle) / along
            best = np.where(
                clear, (np.abs(local.real) + np.abs(local.imag)).max(axis=1), np.inf
            ).argmin()
            tip = cmath.rect(radius + sizes.width / 2, np.angle(directions[best]))
            return Stops(
                stops.at, stops.travel, stops.safe, radius, tip, tuple(map(complex, pegs[best]))
            )
    return None
