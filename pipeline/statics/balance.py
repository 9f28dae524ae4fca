"""What a linkage does when it is let go: where it stays put, and whether it holds over centre."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby, pairwise

import numpy as np

from pipeline.arrays import Reals
from pipeline.statics.loads import Loads

NEGLIGIBLE = 1e-9  # of the largest effort


class Tendency(StrEnum):
    STAYS = "stays"
    FALLS = "falls"  # its load and its weight move it
    RISES = "rises"  # its springs move it against them


@dataclass(frozen=True)
class Stretch:
    """From one input of the sweep to another. It moves `onward` along the sweep, or back."""

    start: float
    end: float
    tendency: Tendency
    onward: bool


@dataclass(frozen=True)
class OverCentre:
    """The load turns about at the input `centre`, and at `at` presses the stop with `effort`."""

    centre: float
    at: float
    effort: float


def balance(loads: Loads) -> tuple[Stretch, ...]:
    """Where a rocking linkage stays, falls or rises from rest, in the sweep's order.

    It is given for one that has springs, or that a hand lifts against gravity, and else is empty.
    """
    resting = loads.at_rest or loads
    lifted = loads.out.hand_force is not None and loads.gravity != 0
    if resting.back is None or not (lifted or loads.spring_forces):
        return ()
    at = resting.motion.at
    to_go_on = resting.out.way * resting.out.effort
    to_go_back = resting.back.way * resting.back.effort
    against_weight = resting.out.way * resting.unaided_effort
    slack = NEGLIGIBLE * max(resting.peak_effort, np.abs(against_weight).max())

    def state(place: float) -> tuple[Tendency, bool]:
        onward = _between(at, to_go_on, place) < -slack
        if not onward and _between(at, to_go_back, place) >= -slack:
            return Tendency.STAYS, False
        weight_moves_it_on = _between(at, against_weight, place) < 0
        return Tendency.FALLS if weight_moves_it_on == onward else Tendency.RISES, onward

    changes = [_zeros(at, values) for values in (to_go_on, to_go_back, against_weight)]
    edges = np.unique(np.concatenate([at[[0, -1]], *changes]).round(9))[:: int(resting.out.way)]
    pieces = pairwise(edges)
    stretches = []
    for (tendency, onward), run in groupby(pieces, key=lambda piece: state(sum(piece) / 2)):
        alike = list(run)
        stretches.append(Stretch(float(alike[0][0]), float(alike[-1][1]), tendency, onward))
    return tuple(stretches)


def over_centre(loads: Loads) -> OverCentre | None:
    """How a linkage that is moved by hand holds itself, if it does.

    Its load must change from resisting the hand to helping it, on the way to the nearer end.
    """
    resting = loads.at_rest or loads
    if resting.back is None or resting.out.hand_force is None:
        return None
    at = resting.motion.at
    onward = resting.out.way
    without_friction = resting.unaided_effort + resting.spring_effort
    for centre in _zeros(at, resting.unaided_effort)[::-1]:
        at_the_end = abs(at[-1] - centre) <= abs(at[0] - centre)
        end = -1 if at_the_end else 0
        towards = onward if at_the_end else -onward
        pressing = -towards * without_friction[end]
        if pressing > 0 and towards * resting.unaided_effort[end] < 0:
            return OverCentre(float(centre), float(at[end]), float(pressing))
    return None


def _zeros(at: Reals, values: Reals) -> Reals:
    """The inputs at which the values change sign, by linear interpolation."""
    clear = np.abs(values) > NEGLIGIBLE * np.abs(values).max()
    at = at[clear]
    values = values[clear]
    before = np.flatnonzero(values[:-1] * values[1:] < 0)
    share = values[before] / (values[before] - values[before + 1])
    return at[before] + share * (at[before + 1] - at[before])


def _between(at: Reals, values: Reals, place: float) -> float:
    rising = np.argsort(at)
    return float(np.interp(place, at[rising], values[rising]))
