"""What is fastened to the linkage: actuators, springs, the user's bodies, and the frame."""

from dataclasses import dataclass
from enum import StrEnum

from pipeline.spec.model.units import Polygon, Range

GAS_PROGRESSION = 1.3


@dataclass(frozen=True)
class Strut:
    """A bought, pin-ended part between two links: an actuator or a spring.

    Exactly one of `eyes` and `within` is stated, in the order of `links`. `closed`, the shortest
    length from eye to eye, and `stroke` are limits.
    """

    links: tuple[str, str]
    eyes: tuple[complex, complex] | None = None
    within: tuple[Polygon, Polygon] | None = None
    closed: float | None = None
    stroke: float | None = None


@dataclass(frozen=True)
class Actuator(Strut):
    """`force` is its rating, as a limit."""

    force: float | None = None


class SpringKind(StrEnum):
    GAS = "gas"
    EXTENSION = "extension"
    COMPRESSION = "compression"


@dataclass(frozen=True)
class Spring(Strut):
    """A gas spring or a coil.

    A gas spring has its `force` when extended, or a `force_range` to choose that from; closed, it
    pushes `progression` times as hard. A coil has a `rate` in N/mm and a `free` length.
    """

    kind: SpringKind = SpringKind.GAS
    force: float | None = None
    force_range: Range | None = None
    progression: float = GAS_PROGRESSION
    rate: float | None = None
    free: float | None = None


@dataclass(frozen=True)
class Body:
    """Something of the user's, on `link`; None is the output link. On the ground it is an obstacle.

    A body with a `mass` always has a `centre`: its outline's centroid, unless one is stated.
    """

    name: str
    link: str | None = None
    mass: float = 0.0
    centre: complex | None = None
    outline: Polygon | None = None


class FrameKind(StrEnum):
    BENCH = "bench"
    PLATE = "plate"
    OWN = "own"


@dataclass(frozen=True)
class Frame:
    """What carries the fixed pivots. `pair` is the distance between two mirrored linkages."""

    kind: FrameKind = FrameKind.BENCH
    outline: Polygon | None = None
    pair: float | None = None
