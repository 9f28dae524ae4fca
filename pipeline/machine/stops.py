"""Where an input that does not turn fully is stopped.

A sliding input meets the ends of its slot. A turning one meets a peg with its own edge at each
end, so that no shaft has to carry the blow. Each stop lies just so far beyond the sweep that the
sweep can be reached whatever the tolerances.
"""

import cmath
from dataclasses import dataclass
from math import tau

import numpy as np

from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.travel import DEAD_ANGLE, first_pinch, least_transmission
from pipeline.machine.outline import Profile
from pipeline.machine.sizes import Sizes

SLOP = 0.3  # mm: how far from its drawn place a stop's face can be
ARM_OF_REACH = 0.3
ARM_IN_WIDTHS = (1.5, 2.5)
LONGER_ARMS = (1.0, 1.6, 2.5, 4.0)  # tried in turn where a dead point is near
DIRECTIONS = 360


@dataclass(frozen=True)
class Stops:
    """The input is stopped `at` two values, and can reach the ends of `travel` within tolerance.

    They are not `safe` where a dead point is too near for that. `arm` is the least lever, in mm,
    at which a peg may meet a turning input.
    """

    at: tuple[float, float]
    travel: tuple[float, float]
    safe: bool
    arm: float


@dataclass(frozen=True)
class PegPlace:
    """A peg that the input meets `at` one value: see `parts.Peg` for `contact` and `push`."""

    place: complex
    at: float
    contact: complex
    push: complex


def stop_positions(mechanism: Mechanism, sizes: Sizes) -> Stops:
    """With the shortest arm that keeps the whole travel away from a dead point."""
    if mechanism.input_slides:
        return _stops(mechanism, SLOP, 0.0)
    shortest, longest = (widths * sizes.width for widths in ARM_IN_WIDTHS)
    usual = min(max(ARM_OF_REACH * input_reach(mechanism), shortest), longest)
    options = (_stops(mechanism, SLOP / (usual * k), usual * k) for k in LONGER_ARMS)
    safe = next((stops for stops in options if stops.safe), None)
    return safe or _stops(mechanism, SLOP / usual, usual)


def input_reach(mechanism: Mechanism) -> float:
    """From a turning input's pivot to its farthest joint."""
    pivot = mechanism.input_pivot
    assert pivot
    return max(mechanism.distance(pivot, joint) for joint in mechanism.links[mechanism.input])


def _stops(mechanism: Mechanism, slop: float, arm: float) -> Stops:
    """`slop` is in the input's unit. There is less room where the transmission falls away."""
    low, high = mechanism.span
    least = least_transmission(mechanism, mechanism.span)
    floor = max(0.6 * least, min(0.93 * least, 15 * DEAD_ANGLE), 1.01 * DEAD_ANGLE)
    rooms = []
    for end, way in ((low, -1), (high, 1)):
        pinch = first_pinch(mechanism, end, end + 2 * way * slop, floor)
        rooms.append(2 * slop if pinch is None else abs(pinch - end))
    before, after = (max(room - slop, 0.0) for room in rooms)
    travel = (low - rooms[0], high + rooms[1])
    return Stops((low - before, high + after), travel, min(rooms) >= slop, arm)


def pegs_at_radius(
    stops: Stops, profile: Profile, pivot: complex, radius: float, peg_radius: float
) -> tuple[PegPlace, PegPlace] | None:
    """Two pegs on a circle about the input's pivot, if that serves. `profile` is the input's.

    Seen from the link, each peg runs along that circle. Its widest free arc has to be longer than
    the travel, and each end of it has to meet the link at a fair lever.
    """

    def gap(angle: float) -> float:
        return float(profile.distance(pivot + cmath.rect(radius, angle))) - peg_radius

    def touching(free: float, blocked: float) -> complex:
        for _ in range(30):
            middle = (free + blocked) / 2
            free, blocked = (middle, blocked) if gap(middle) > 0 else (free, middle)
        return pivot + cmath.rect(radius, free)

    step = tau / DIRECTIONS
    circle = pivot + radius * np.exp(1j * step * np.arange(DIRECTIONS))
    blocked = step * np.flatnonzero(profile.distance(circle) <= peg_radius)
    if not len(blocked):
        return None
    arcs = np.diff(blocked, append=blocked[0] + tau)
    start = float(blocked[arcs.argmax()])
    end = start + float(arcs.max())
    between_pegs = (end - start - 2 * step - (stops.travel[1] - stops.travel[0])) * radius
    if between_pegs < 2 * peg_radius:
        return None
    low = _peg(profile, pivot, touching(end - step, end), stops.at[0], peg_radius)
    high = _peg(profile, pivot, touching(start + step, start), stops.at[1], peg_radius)
    levers = [abs(((peg.contact - pivot).conjugate() * peg.push).imag) for peg in (low, high)]
    return (low, high) if min(levers) >= stops.arm else None


def _peg(profile: Profile, pivot: complex, centre: complex, at: float, radius: float) -> PegPlace:
    """From where its centre lies, seen from the link, when they touch."""
    nudge = 1e-4
    here, along_x, along_y = profile.distance([centre, centre + nudge, centre + 1j * nudge])
    outward = complex(along_x - here, along_y - here)
    push = -outward / abs(outward)
    place = pivot + (centre - pivot) * cmath.exp(1j * at)
    return PegPlace(place, at, centre + radius * push, push)
