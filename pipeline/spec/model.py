"""A validated spec, as frozen values in mm, radians, seconds, newtons and tonnes.

A value that belongs to the input or the output is an angle, or a length where that end slides.
Places are in the drawn pose, which for a synthesised task is position 1.
`None` means that the spec does not state it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from math import degrees, radians
from pathlib import Path
from typing import Literal, Protocol

from pipeline.arrays import Reals
from pipeline.errors import SpecError

TRANSMISSION_AIM = radians(30)
LINK_RATIO_AIM = 10.0
GRAVITY = 9806.65  # mm/s2
GAS_PROGRESSION = 1.3
GROUND = "ground"  # the fixed link's name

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

    @property
    def tonnes(self) -> float:
        """Tonnes in the unit of mass: kg, or lb."""
        return 0.45359237e-3 if self is Units.INCH else 1e-3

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

    With a `function`, each of `input`, `output` and their moves holds the two values at the ends
    of `x`; without one, a value for each position. Each end has one of its absolute values, its
    moves (which start at 0), or a range that its signed swing may vary within.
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
    time_ratio_stated: bool = False


@dataclass(frozen=True)
class DerivativesTask:
    """Rates of the input, the coupler and the output at one instant."""

    velocities: tuple[float, float, float]
    accelerations: tuple[float, float, float]


@dataclass(frozen=True)
class MotionTask:
    """Poses of a body. `pivots` are fixed; `moving_pivots` are the body's pins in pose 1."""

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
    """The output rests in a band `tolerance` wide for `dwell` of the crank's turn."""

    travel: float
    dwell: float
    tolerance: float


@dataclass(frozen=True)
class ConstantSpeedTask:
    """The output covers `travel` in `span` of the crank's turn.

    Its speed stays within ± `tolerance`, a fraction.
    """

    travel: float
    span: float
    tolerance: float


@dataclass(frozen=True)
class Scale:
    """A scale beside `link`. Each mark is the link's move from the drawn pose, and its value."""

    link: str
    label: str
    marks: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class LinkageTask:
    """A linkage given outright.

    With no `joints` it is a single loop whose lengths are the spec's `size`: `links` then names the
    joints O2, A, B and O4, and `crossed` picks the other assembly. With `lengths`, which are exact
    distances between two joints of one link, `joints` is only a sketch. `sliders` holds directions
    in the drawn pose, and `guides` the moving link that a slider runs on, if not on the ground.
    With a `body_angle`, the tracer's link gets holes to bolt a body to, at that angle.
    """

    joints: Mapping[str, complex]
    links: Mapping[str, tuple[str, ...]]
    input: str
    sliders: Mapping[str, float] = field(default_factory=dict)
    output: str | None = None
    tracer: str | None = None
    sweep: Range | None = None
    guides: Mapping[str, str] = field(default_factory=dict)
    lengths: Mapping[tuple[str, str], float] = field(default_factory=dict)
    crossed: bool = False
    body_angle: float | None = None
    scales: tuple[Scale, ...] = ()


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


@dataclass(frozen=True)
class Reading:
    """How the table or drawing in `file` was read for the spec's `key`.

    `columns` and `units` run in step. `remarks` say which part was taken and what was set aside.
    """

    key: str
    file: str
    rows: int
    columns: tuple[str, ...]
    units: tuple[str, ...]
    remarks: tuple[str, ...] = ()

    def __str__(self) -> str:
        pairs = zip(self.columns, self.units, strict=True)
        columns = ", ".join(f"{column} ({unit})" for column, unit in pairs)
        return "; ".join([f"{self.key}: {self.file}: {self.rows} rows of {columns}", *self.remarks])


@dataclass(frozen=True)
class Spec:
    """`source` names the file in messages; `name` is the title on drawings and in the report.

    `files` are the tables and drawings that the spec names, and `readings` say how each was read.
    """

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
    actuator: Actuator | None = None
    springs: tuple[Spring, ...] = ()
    bodies: tuple[Body, ...] = ()
    frame: Frame = Frame()
    readings: tuple[Reading, ...] = field(default=(), compare=False)
    files: tuple[Path, ...] = field(default=(), compare=False)

    @property
    def inch(self) -> bool:
        return self.units is Units.INCH

    @property
    def absent_sizes(self) -> set[str]:
        """The keys of `[size]` that name nothing in this type of linkage."""
        if self.mechanism is LinkageType.AUTO:
            return set()
        if self.mechanism is LinkageType.FOUR_BAR:
            return {"offset"}
        absent = {"offset", "coupler"} if self.mechanism is LinkageType.SIX_BAR else {"ground"}
        if self.input_slides:
            absent |= {"ground", "input"}
        if self.output_slides:
            absent.add("output")
        return absent

    @property
    def must_turn(self) -> bool:
        """The task's own input has to turn fully; with a driver dyad, its crank does that."""
        return self.limits.full_turn and not self.drive.dyad

    def show(self, value: float, is_length: bool) -> str:
        """A length in mm or an angle in radians, as a message should give it."""
        return self.units.show_amount(value, is_length)

    def error(self, key: str, cause: str, remedy: str) -> SpecError:
        return SpecError(self.source, key, cause, remedy)
