"""How the linkage is sized, limited, driven, built, loaded and searched for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from math import radians
from typing import Literal

from pipeline.spec.model.units import Polygon, Range

TRANSMISSION_AIM = radians(30)
LINK_RATIO_AIM = 10.0
GRAVITY = 9806.65  # mm/s2


@dataclass(frozen=True)
class Size:
    ground: float | None = None
    input: float | None = None
    coupler: float | None = None
    output: float | None = None
    offset: float | None = None  # of a slide from the crank's pivot
    shortest: float | None = None
    longest: float | None = None

    @property
    def stated(self) -> dict[str, float]:
        return {key: value for key, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class Limits:
    """Stated limits are hard. `error` is in the output's unit; poses add `angle_error`."""

    transmission: float | None = None
    link_ratio: float | None = None
    length: Range | None = None
    full_turn: bool = False
    error: float | None = None
    angle_error: float | None = None
    pivots_within: Polygon | None = None
    keep_out: tuple[Polygon, ...] = ()

    @property
    def transmission_aim(self) -> float:
        return TRANSMISSION_AIM if self.transmission is None else self.transmission

    @property
    def link_ratio_aim(self) -> float:
        return LINK_RATIO_AIM if self.link_ratio is None else self.link_ratio


class Motor(StrEnum):
    NEMA17 = "nema17"
    NEMA23 = "nema23"
    NEMA34 = "nema34"


@dataclass(frozen=True)
class Drive:
    """How the input is driven. `radius`, `chords` and `side` fix a driver dyad's free choices.

    `speed` is in rad/s, or in mm/s for a sliding input or an actuator. `hand` is a joint's name, or
    a place on the output link.
    """

    dyad: bool = False
    time_ratio: float = 1.0
    radius: float | None = None
    chords: float | None = None
    side: Literal["left", "right"] | None = None
    speed: float | None = None
    hand: str | complex | None = None
    motor: Motor | None = None


class Joints(StrEnum):
    PINS = "pins"
    SCREWS = "screws"
    BEARINGS = "bearings"


class Shear(StrEnum):
    SINGLE = "single"
    DOUBLE = "double"


@dataclass(frozen=True)
class Build:
    thickness: float | None = None
    width: float | None = None
    pin: float | None = None
    clearance: float | None = None
    material: str = "aluminium"
    fit: str = "H7/g6"
    tolerance: float | None = None
    bushings: bool = False
    joints: Joints = Joints.PINS
    shear: Shear = Shear.SINGLE
    bent: bool = False
    output_shaft: bool = False
    scales: bool = False
    tolerances: Mapping[str, float] = field(default_factory=dict, hash=False)  # ± by dimension


@dataclass(frozen=True)
class Load:
    """What acts on the output: a torque (N mm), a force (N), and gravity (mm/s2).

    A `force` is a vector; `thrust` acts along an output slider's direction. A `resisting` torque or
    thrust keeps its size and always opposes the output's motion.
    """

    torque: float = 0.0
    force: complex = 0j
    thrust: float = 0.0
    resisting: bool = False
    gravity: complex = 0j
    friction: float | None = None  # the coefficient in pins and slides


class Objective(StrEnum):
    STRUCTURAL = "structural"
    AS_BUILT = "as-built"


@dataclass(frozen=True)
class Search:
    """`alternative` 0 builds the best design; 1 to 5 build that entry of `alternatives` instead."""

    alternative: int = 0
    seed: int = 0
    objective: Objective = Objective.STRUCTURAL
