"""What a synthesis method returns: linkages, each with the task that it was made for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import radians
from typing import Literal

from pipeline.arrays import Points, Reals
from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.mechanism import Mechanism

# A miss within these counts as exact: data typed to four or five figures can be met no better.
EXACT_LENGTH = 0.01  # mm
EXACT_ANGLE = 1.75e-4  # radians, 0.01 degrees
# Pins closer than this on one link leave no room for the smallest stock pin's washers and circlip.
SHORTEST_BUILDABLE = 10.0  # mm
SINGULAR_REMEDY = (
    "Change one position slightly, or leave more of the task free for the search to choose."
)


@dataclass(frozen=True)
class Position:
    """A precision position as the method found it, on whichever branch that is.

    `at` is the input's displacement from the drawn pose. `figures` are shown beside it, in mm and
    degrees: x, y, and the input's and output's scale readings, for instance.
    """

    at: float
    joints: Mapping[str, complex]
    figures: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class OutputGoal:
    """The output's wanted displacement from the drawn pose (radians or mm) at the inputs `at`.

    For a formula, `at` covers the whole range densely, `x` holds its x there, and `y_per_unit`
    turns an error of the output into one of y. `continuous` is false where only the listed values
    matter. `input_zero` and `output_zero` are the scale readings in the drawn pose.
    """

    at: Reals
    wanted: Reals
    continuous: bool = False
    input_zero: float = 0.0
    output_zero: float = 0.0
    x: Reals | None = None
    y_per_unit: float | None = None


@dataclass(frozen=True, eq=False)
class TracerGoal:
    """The points that the tracer should reach at `at`; for poses, also its link's turns.

    A `closed` path returns to its first point.
    """

    at: Reals
    points: Points
    turns: Reals | None = None
    closed: bool = False


@dataclass(frozen=True)
class Mark:
    """A piece of a method's construction, for the sketch.

    point: (place,)   line: a polyline   vector: (tail, head)   circle: (centre, a point on it)
    angle: (vertex, a point on the first ray, a point on the second), counter-clockwise
    """

    kind: Literal["point", "line", "vector", "circle", "angle"]
    points: tuple[complex, ...]
    label: str = ""


@dataclass(frozen=True, eq=False)
class Candidate:
    """One linkage for a task.

    `lengths` are unsigned, in mm, under the names that the user knows. `figures` are the method's
    own results in mm and degrees, such as a time ratio. `scales` gives, for a link mounted away
    from its scale angle, the direction of that scale's pointer in the drawn pose, in radians.
    """

    method: str
    mechanism: Mechanism
    lengths: Mapping[str, float]
    positions: tuple[Position, ...] = ()
    goal: OutputGoal | TracerGoal | None = None
    findings: tuple[Finding, ...] = ()
    construction: tuple[Mark, ...] = ()
    figures: Mapping[str, float] = field(default_factory=dict)
    scales: Mapping[str, float] = field(default_factory=dict)
    before_struts: "Candidate | None" = None

    @property
    def task_candidate(self) -> "Candidate":
        """The same without its actuator and springs, in terms of the task's own input."""
        return self.before_struts or self

    @property
    def body_angle(self) -> float | None:
        """The direction, in radians in the drawn pose, of a body that is guided at the tracer."""
        angle = self.figures.get("body_angle")
        return None if angle is None else radians(angle)


@dataclass(frozen=True, eq=False)
class Synthesis:
    """Candidates, best first, and the findings that hold for the task whichever is built.

    A method that finds nothing gives no candidates, and an error that says why. `extras` go into
    design.json as they are, under "synthesis": the Burmester dyads, for instance.
    """

    candidates: tuple[Candidate, ...] = ()
    findings: tuple[Finding, ...] = ()
    extras: Mapping[str, object] = field(default_factory=dict)


def impossible(code: Code, message: str, remedy: str) -> Synthesis:
    """No candidates, and the reason."""
    return Synthesis(findings=(Finding(code, Severity.ERROR, message, remedy),))


def singular(cause: str, remedy: str = SINGULAR_REMEDY) -> Synthesis:
    """No candidates, because the task's equations have no single solution."""
    return impossible(Code.SINGULAR_TASK, f"The task is singular: {cause}.", remedy)
