"""What the linkage has to do: one class for each kind of `[task]`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, Protocol

from pipeline.arrays import Reals
from pipeline.spec.model.units import Range

GROUND = "ground"  # the fixed link's name

PrecisionPoints = int | tuple[float, ...] | Literal["best"]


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
