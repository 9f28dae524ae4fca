"""Findings: what the stages have to say about a design, as data."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum


class Severity(StrEnum):
    ERROR = "error"  # rejects the design
    WARNING = "warning"
    NOTE = "note"


class Code(StrEnum):
    # Synthesis
    NO_SOLUTION = "no-solution"
    NO_EXACT_SOLUTION = "no-exact-solution"
    SINGULAR_TASK = "singular-task"
    REVERSED_LINK = "reversed-link"
    WIDE_SWING = "wide-swing"
    CANNOT_CLOSE = "cannot-close"
    SHORT_SWEEP = "short-sweep"
    GROSS_ERROR = "gross-error"
    STRAY = "stray"
    # Motion
    MOBILITY = "mobility"
    NOT_DYADIC = "not-dyadic"
    DEAD_POINT = "dead-point"
    BRANCH_DEFECT = "branch-defect"
    CIRCUIT_DEFECT = "circuit-defect"
    ORDER_DEFECT = "order-defect"
    LOW_TRANSMISSION = "low-transmission"
    HIGH_LINK_RATIO = "high-link-ratio"
    LIMIT_EXCEEDED = "limit-exceeded"
    # The machine
    COLLISION = "collision"
    THIN_WEB = "thin-web"
    SLENDER_LINK = "slender-link"
    NO_END_STOP = "no-end-stop"
    TIGHT_TOLERANCE = "tight-tolerance"
    OVERLOAD = "overload"
    LOW_SAFETY_FACTOR = "low-safety-factor"
    WEAK_STOP = "weak-stop"
    SINGLE_SHEAR = "single-shear"
    SELF_LOCKING = "self-locking"
    OVER_CENTRE = "over-centre"
    BALANCE = "balance"
    CANNOT_MAKE = "cannot-make"
    WEAK_MOTOR = "weak-motor"
    TWO_DRIVES = "two-drives"
    SPRING_TRAVEL = "spring-travel"
    ALTERNATIVE_BUILT = "alternative-built"
    # The files
    UNPRINTABLE_NAME = "unprintable-name"


@dataclass(frozen=True)
class Finding:
    """One fact about a design.

    `parts` names links or parts.
    `at` is the input's displacement from the drawn pose, in radians or mm.
    `measured` and `required` are in `unit`: "mm", "deg", "N", or "" for a ratio.
    `limit` is the spec's key that was broken, such as "limits.transmission".
    """

    code: Code
    severity: Severity
    message: str
    remedy: str = ""
    parts: tuple[str, ...] = ()
    at: float | None = None
    measured: float | None = None
    required: float | None = None
    unit: str = ""
    limit: str = ""


def rejects(findings: Iterable[Finding]) -> bool:
    return any(finding.severity is Severity.ERROR for finding in findings)
