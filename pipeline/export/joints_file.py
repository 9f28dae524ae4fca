"""joints.csv: the mates that make assembly.step move, one on each row, in the spec's units."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import degrees, tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.export.cad.groups import groups_of
from pipeline.export.notation import Notation, amount_unit
from pipeline.export.spreadsheet import csv_bytes
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import slide_travel, solve
from pipeline.machine.building import Machine

PLACES = 4  # decimal places
STEPS = 1440  # over the travel, at which the limits are sought


@dataclass(frozen=True)
class Mate:
    """The link `second` turns or slides on `first`, at `place` in the drawn pose.

    `limits` are its least and most displacement from there, in radians or mm, or None if it turns
    fully. A slide has a `direction`, in radians.
    """

    name: str
    first: str
    second: str
    place: complex
    limits: tuple[float, float] | None
    direction: float | None = None

    @property
    def slides(self) -> bool:
        return self.direction is not None


def joints_csv(machine: Machine) -> bytes:
    """The limits are those of the input's whole travel, up to its stops."""
    mechanism = machine.plan.mechanism
    notation = Notation(machine.plan.sizes.units)
    length = notation.name("mm")
    groups = {group.link: group.name for group in groups_of(machine)}
    at = np.linspace(*(machine.assembly.stops or machine.assembly.travel), STEPS + 1)
    headings = ["joint", "kind", "first link", "second link", f"x ({length})", f"y ({length})"]
    headings += ["direction (deg)", "least", "most", "unit", "first group", "second group"]
    rows: list[list[object]] = [list(headings)]
    for mate in (*_pin_mates(mechanism, at), *_slide_mates(mechanism, at)):
        place = mate.place / notation.size("mm")
        scale = notation.amount_scale(mate.slides)
        limits = [_rounded(end * scale) for end in mate.limits] if mate.limits else [None, None]
        rows.append(
            [
                mate.name,
                "slider" if mate.slides else "revolute",
                mate.first,
                mate.second,
                _rounded(place.real),
                _rounded(place.imag),
                None if mate.direction is None else _rounded(degrees(mate.direction)),
                *limits,
                notation.name(amount_unit(mate.slides)),
                groups[mate.first],
                groups[mate.second],
            ]
        )
    return csv_bytes(rows)


def _pin_mates(mechanism: Mechanism, at: Reals) -> Iterator[Mate]:
    """A pin through several links mates each of them to the first."""
    turns = _turns(mechanism, at)
    for pin in mechanism.pins:
        first, *others = sorted(mechanism.owners(pin), key=lambda link: link != GROUND)
        for second in others:
            least, most = _range(turns[second] - turns[first])
            limits = None if most - least >= tau - 1e-6 else (least, most)
            yield Mate(pin, first, second, complex(mechanism.joints[pin]), limits)


def _slide_mates(mechanism: Mechanism, at: Reals) -> Iterator[Mate]:
    motion = solve(mechanism, at)
    for slider, direction in mechanism.sliders.items():
        yield Mate(
            name=slider,
            first=mechanism.guide_of(slider),
            second=slider,
            place=complex(mechanism.joints[mechanism.links[slider][0]]),
            limits=_range(slide_travel(mechanism, motion, slider)),
            direction=direction,
        )


def _turns(mechanism: Mechanism, at: Reals) -> dict[str, Reals]:
    """Each link's turn from the drawn pose, whole turns counted. A slider's is its guide's."""
    motion = solve(mechanism, at)
    drawn = np.abs(at).argmin()
    turns = {}
    for link in mechanism.links:
        turn = np.unwrap(np.angle(motion.spin[link]))
        turns[link] = turn - tau * round(turn[drawn] / tau)
    return turns


def _range(values: Reals) -> tuple[float, float]:
    return float(values.min()), float(values.max())


def _rounded(value: float) -> float:
    return round(value, PLACES) + 0.0  # adding 0.0 unsigns a zero
