"""Stepper motors and their couplings. Both are metric in an inch machine too."""

from dataclasses import dataclass
from functools import cache

from pipeline.stock.hardware import Screw, screws
from pipeline.stock.tables import ROUNDING, rows


@dataclass(frozen=True)
class Stepper:
    """A motor of a NEMA frame size, in a common length. Its four holes are `tapped`, or plain."""

    name: str
    screw: Screw
    tapped: bool
    face: float  # the side of its square flange
    hole_pitch: float
    flange: float  # its thickness; in a tapped motor, the depth of the holes
    pilot_diameter: float
    pilot_height: float
    shaft_diameter: float
    shaft_length: float  # from the face
    length: float  # behind the face
    holding_torque: float  # N mm


@dataclass(frozen=True)
class Coupling:
    """A clamping jaw coupling, whose two hubs are ordered bored to size."""

    outside: float
    length: float
    largest_bore: float
    rated_torque: float  # N mm


@cache
def motor(name: str) -> Stepper:
    """By the name that a spec gives it, such as "nema17"."""
    row = dict(next(row for row in rows("motors") if row["name"] == name))
    title = row.pop("name").replace("nema", "NEMA ")
    thread = row.pop("metric_screw")
    screw = next(screw for screw in screws(False) if screw.size == thread)
    tapped = row.pop("tapped") == "yes"
    figures = {column: float(cell) for column, cell in row.items()}
    return Stepper(name=title, screw=screw, tapped=tapped, **figures)


def coupling(bore: float, torque: float) -> Coupling:
    """The smallest that takes a shaft of `bore` mm and a `torque` in N mm."""
    figures = ({column: float(cell) for column, cell in row.items()} for row in rows("couplings"))
    couplings = (Coupling(**row) for row in figures)
    large_enough = (size for size in couplings if size.largest_bore >= bore - ROUNDING)
    return next(size for size in large_enough if size.rated_torque >= torque)
