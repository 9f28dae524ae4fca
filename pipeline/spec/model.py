"""A validated spec, as frozen values in mm, radians, seconds and newtons.

A value that belongs to the input or the output is an angle, or a length where that end slides.
`None` means that the spec does not state it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from math import degrees, radians
from typing import Literal, Protocol

from pipeline.arrays import Reals
from pipeline.errors import SpecError

TRANSMISSION_AIM = radians(30)
LINK_RATIO_AIM = 10.0
GRAVITY = 9806.65  # mm/s2

Range = tuple[float, float]
Polygon = tuple[complex, ...]
PrecisionPoints = int | tuple[float, ...] | Literal["best"]


class Units(StrEnum):
    MM = "mm"
    INCH = "in"

    @property
    def mm(self) -> float:
        """Millimetres in one unit."""
        return 25.4 if self is Units.INCH else 1.0

    @property
    def newtons(self) -> float:
        """Newtons in the unit of force: N, or lbf."""
        return 4.4482216152605 if self is Units.INCH else 1.0

    @property
    def newton_mm(self) -> float:
        """N mm in the unit of torque: N m, or lbf in."""
        return self.newtons * self.mm if self is Units.INCH else 1000.0

    def show(self, length: float) -> str:
        """A length in mm, as a message should give it."""
        return f"{length / self.mm:.5g} {self.value}"

    def show_amount(self, value: float, is_length: bool) -> str:
        """A length in mm or an angle in radians, as a message should give it."""
        return self.show(value) if is_length else f"{degrees(value):.4g} degrees"


class LinkageType(StrEnum):
    FOUR_BAR = "four-bar"
    SLIDER_CRANK = "slider-crank"
    SIX_BAR = "six-bar"
    AUTO = "auto"


class Function(Protocol):
    """y(x), finite and not constant on the task's range."""

    @property
    def text(self) -> str: ...

    def __call__(self, x: Reals) -> Reals: ...


@dataclass(frozen=True)
class FunctionTask:
    """The output follows the input.

    With a `function`, each of `input`, `output` and their moves holds the two values at the ends of `x`;
    without one, a value for each position. Each end has one of its absolute values, its moves (which start
    at 0), or a range that its signed swing may vary within.
    """

    function: Function | None = None
    x: Range | None = None
    precision_points: PrecisionPoints = 3
    input: tuple[float, ...] | None = None
    output: tuple[float, ...] | None = None
    input_moves: tuple[float, ...] | None = None
    output_moves: tuple[float, ...] | None = None
    coupler_moves: tuple[float, ...] | None = None
    input_swing: Range | None = None
    output_swing: Range | None = None


@dataclass(frozen=True)
class QuickReturnTask:
    """`travel` is the spec's `swing` or `stroke`. The time ratio is slow over quick, at least 1."""

    travel: float
    time_ratio: float = 1.0


@dataclass(frozen=True)
class DerivativesTask:
    """Rates of the input, the coupler and the output at one instant."""

    velocities: tuple[float, float, float]
    accelerations: tuple[float, float, float]


@dataclass(frozen=True)
class MotionTask:
    """Poses of a body. `pivots` are fixed; `moving_pivots` are the body's pins in the first pose."""

    points: tuple[complex, ...]
    angles: tuple[float, ...]
    input_moves: tuple[float, ...] | None = None
    output_moves: tuple[float, ...] | None = None
    pivots: tuple[complex, ...] | None = None
    moving_pivots: tuple[complex, ...] | None = None


@dataclass(frozen=True)
class PathTask:
    """Points in order. A `closed` path returns to its first point, so its crank turns fully."""

    points: tuple[complex, ...]
    input_moves: tuple[float, ...] | None = None
    pivots: tuple[complex, ...] | None = None
    closed: bool = False


@dataclass(frozen=True)
class DwellTask:
    """The output rests within a band `tolerance` wide for `dwell` of the crank's turn, then travels."""

    travel: float
    dwell: float
    tolerance: float


@dataclass(frozen=True)
class ConstantSpeedTask:
    """The output covers `travel` in `span` of the crank's turn, its speed within ± `tolerance` (a fraction)."""

    travel: float
    span: float
    tolerance: float


@dataclass(frozen=True)
class LinkageTask:
    joints: Mapping[str, complex]
    links: Mapping[str, tuple[str, ...]]
    input: str
    sliders: Mapping[str, float] = field(default_factory=dict)
    output: str | None = None
    tracer: str | None = None
    sweep: Range | None = None


Task = (
    FunctionTask
    | QuickReturnTask
    | DerivativesTask
    | MotionTask
    | PathTask
    | DwellTask
    | ConstantSpeedTask
    | LinkageTask
)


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


@dataclass(frozen=True)
class Drive:
    """How the input is driven. `radius`, `chords` and `side` fix a driver dyad's free choices."""

    dyad: bool = False
    time_ratio: float = 1.0
    radius: float | None = None
    chords: float | None = None
    side: Literal["left", "right"] | None = None
    speed: float | None = None  # rad/s from the spec's `rpm`, or mm/s from its `speed` for a slider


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


@dataclass(frozen=True)
class Search:
    """`alternative` 0 builds the best design; 1 to 5 build that entry of `alternatives` instead."""

    alternative: int = 0
    seed: int = 0


@dataclass(frozen=True)
class Spec:
    """`source` names the file in messages; `name` is the title on drawings and in the report."""

    task: Task
    source: str = "spec"
    name: str = "linkage"
    revision: str = "A"
    units: Units = Units.MM
    mechanism: LinkageType = LinkageType.FOUR_BAR
    input_slides: bool = False
    output_slides: bool = False
    size: Size = Size()
    limits: Limits = Limits()
    drive: Drive = Drive()
    build: Build = Build()
    load: Load | None = None
    search: Search = Search()

    @property
    def inch(self) -> bool:
        return self.units is Units.INCH

    @property
    def absent_sizes(self) -> set[str]:
        """The keys of `[size]` that name nothing in this type of linkage."""
        if self.mechanism is LinkageType.AUTO:
            return set()
        sliding = {*("ground", "input") * self.input_slides, *("output",) * self.output_slides}
        if self.mechanism is LinkageType.SLIDER_CRANK:
            return {"ground", *sliding}
        return (
            {"offset", "coupler", *sliding} if self.mechanism is LinkageType.SIX_BAR else {"offset"}
        )

    @property
    def must_turn(self) -> bool:
        """The task linkage's own input has to turn fully; with a driver dyad, its crank does that."""
        return self.limits.full_turn and not self.drive.dyad

    def show(self, value: float, is_length: bool) -> str:
        """A length in mm or an angle in radians, as a message should give it."""
        return self.units.show_amount(value, is_length)

    def error(self, key: str, cause: str, remedy: str) -> SpecError:
        return SpecError(self.source, key, cause, remedy)
