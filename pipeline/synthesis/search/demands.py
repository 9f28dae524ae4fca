"""The spec's limits and sizes, as rows of numbers that steer a search."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pipeline.spec.model import Polygon
from pipeline.synthesis.candidate import SHORTEST_BUILDABLE
from pipeline.synthesis.search.dual import Value, excess, exp, least, log, most, stack, total
from pipeline.synthesis.search.obstacles import body_gaps, link_gaps
from pipeline.synthesis.search.problem import Figures, Problem
from pipeline.synthesis.search.regions import region

REACH = 25.0  # the aim for the whole linkage's size over the task's
WILD = 20.0  # how far an exact design may exceed that aim, and the link ratio's
ROOMIEST = 3.0  # the same for the linkage's size, where the error as built is to be least
LEAST_AIMED_ANGLE = math.radians(2)
LEAST_ANGLE = math.radians(1.05)  # just clear of a dead point
FINE_PAD = 2e-5
PENALTY_PAD = 3e-3
SAMPLED_PAD = 21 * FINE_PAD  # radians, on a second dyad's least angle, which is found by sampling
HALF_WIDTH = 0.045  # a link's, over the linkage's reach
LEAST_HALF_WIDTH = 6.0  # mm
RIM = 12.0  # mm: the aim for the frame's plate around a pivot
BODY_GAP = 1.0  # mm: the aim for a body's clearance on its way
USABLE_ERROR = 0.97  # of limits.error, where the error is only sampled
ERROR_WEIGHT = 0.05


@dataclass(frozen=True, kw_only=True)
class Demands:
    transmission: float  # radians
    ratio: float  # of a loop's longest side to its shortest
    shortest: float  # mm
    longest: float  # mm
    reach: float  # the linkage's overall size, in the problem's unit
    rim: float  # mm
    body_gap: float  # mm
    straight: bool  # no link has to bend round keep_out
    pad: float = FINE_PAD  # the relative safety that is kept from each

    @classmethod
    def aims(cls, problem: Problem) -> "Demands":
        """The stated limits, and the aims where none is stated."""
        limits = problem.brief.limits
        sizes = problem.brief.sizes
        shortest, longest = limits.length or (0.0, math.inf)
        largest_stated = max((shortest, *sizes.values()))
        links = [size for key, size in sizes.items() if key != "offset"]
        if min([longest / 4, *links]) >= SHORTEST_BUILDABLE:
            shortest = max(shortest, SHORTEST_BUILDABLE)
        if not limits.length:
            longest = max(problem.roomy, 3 * largest_stated)
        return cls(
            transmission=max(limits.transmission_aim, LEAST_AIMED_ANGLE),
            ratio=limits.link_ratio_aim,
            shortest=shortest,
            longest=longest,
            reach=max(REACH, limits.link_ratio_aim, 10 * largest_stated / problem.unit),
            rim=RIM,
            body_gap=BODY_GAP,
            straight=True,
        )

    @classmethod
    def limits(cls, problem: Problem) -> "Demands":
        """Only what is stated, and no dead point."""
        aims = cls.aims(problem)
        stated = problem.brief.limits
        shortest, longest = stated.length or (0.0, aims.longest)
        # The error as built falls a little for ever as a linkage grows.
        beyond_aim = ROOMIEST if problem.brief.slop else WILD
        return cls(
            transmission=max(stated.transmission or 0.0, LEAST_ANGLE),
            ratio=stated.link_ratio or WILD * aims.ratio,
            shortest=shortest,
            longest=longest,
            reach=beyond_aim * aims.reach,
            rim=0.0,
            body_gap=0.0,
            straight=not problem.brief.bent,
        )

    def towards(self, limits: "Demands") -> "Demands":
        """Halfway from these aims to the limits."""
        halfway = replace(
            self,
            transmission=(self.transmission + limits.transmission) / 2,
            ratio=min(2 * self.ratio, limits.ratio),
        )
        return limits if halfway == self else halfway

    @property
    def padded(self) -> "Demands":
        """For a penalty, which settles a little beyond what it asks for."""
        return replace(self, pad=PENALTY_PAD)


def log_reach(figures: Figures) -> Value:
    """The logarithm of the linkage's overall size: the root of the sum of its squared lengths."""
    squares = total(exp(figures.shape.distances * 2))
    if figures.arm is not None:
        squares = squares + (figures.arm * figures.arm.conjugate()).real * 2
    return log(squares) * 0.5


def margins(problem: Problem, figures: Figures, demands: Demands) -> dict[str, Value]:
    """Rows that must not be negative, under the name of what each keeps to."""
    return quick_margins(problem, figures, demands) | _sampled_margins(problem, figures, demands)


def quick_margins(problem: Problem, figures: Figures, demands: Demands) -> dict[str, Value]:
    """Those that need no samples of the whole travel."""
    brief = problem.brief
    rows = {
        "transmission": _transmission_margins(figures, demands),
        "link_ratio": _ratio_margins(figures, demands),
        "reach": math.log(demands.reach) - demands.pad - log_reach(figures),
    }
    if demands.shortest or demands.longest < math.inf:
        rows["length"] = _length_margins(figures, demands, problem.unit)
    pad = 0.0 if problem.pivots_given else demands.pad
    if brief.limits.pivots_within:
        rows["pivots_within"] = _depths(problem, figures, brief.limits.pivots_within) - pad
    if brief.frame_outline:
        rim = 0.0 if problem.pivots_given else demands.rim / problem.unit
        rows["frame"] = _depths(problem, figures, brief.frame_outline) - rim - pad
    if figures.between is not None and problem.allowed:
        shares = abs(figures.between / problem.allowed)
        rows["error"] = (USABLE_ERROR - demands.pad - shares) * ERROR_WEIGHT
    return rows


def _sampled_margins(problem: Problem, figures: Figures, demands: Demands) -> dict[str, Value]:
    rows = {}
    if problem.brief.limits.keep_out:
        gaps = link_gaps(problem, figures.travel, demands.straight)
        rows["keep_out"] = gaps / problem.unit - _half_width(problem, figures) - demands.pad
    if problem.brief.bodies:
        gaps = body_gaps(problem, figures.travel, demands.body_gap)
        if gaps is not None:
            rows["bodies"] = gaps / problem.unit
    strays = problem.strays(figures)
    if strays:
        rows["way"] = -stack(strays)
    return rows


def _depths(problem: Problem, figures: Figures, polygon: Polygon) -> Value:
    """How far within a polygon the fixed pivots lie."""
    pivots = stack(figures.travel.pivots) * problem.unit
    return -region((polygon,)).outside(pivots) / problem.unit


def _transmission_margins(figures: Figures, demands: Demands) -> Value:
    """In about radians."""
    has_second_dyad = len(figures.shape.loops) > 1
    pad = max(demands.pad, SAMPLED_PAD) if has_second_dyad else demands.pad
    angle = demands.transmission + pad
    return (math.cos(angle) - abs(figures.travel.cosines)) * (1 / max(math.sin(angle), 0.3))


def _ratio_margins(figures: Figures, demands: Demands) -> Value:
    """A row for each ordered pair of sides in a loop."""
    allowed = max(math.log(demands.ratio) - demands.pad, 1e-7)
    rows = []
    for loop in figures.shape.loops:
        sides = stack(loop)
        longer, shorter = np.nonzero(~np.eye(len(sides), dtype=bool))
        rows.append(allowed - (sides[longer] - sides[shorter]))
    return stack(rows)


def _length_margins(figures: Figures, demands: Demands, unit: float) -> Value:
    distances = figures.shape.distances
    rows = []
    if demands.shortest:
        rows.append(distances - (math.log(demands.shortest / unit) + demands.pad))
    if demands.longest < math.inf:
        rows.append(math.log(demands.longest / unit) - demands.pad - distances)
    return stack(rows)


def _half_width(problem: Problem, figures: Figures) -> Value:
    """The room that a link takes on each side of its centre line, a little generously."""
    if problem.brief.link_width:
        return problem.brief.link_width * 0.6 / problem.unit
    least_half = LEAST_HALF_WIDTH / problem.unit
    return excess(exp(log_reach(figures)) * HALF_WIDTH - least_half) + least_half


def equalities(problem: Problem, figures: Figures) -> list[Value]:
    """Rows that must be zero: the stated sizes."""
    shape = figures.shape
    rows = []
    for key, length in problem.brief.sizes.items():
        if key == "shortest":
            rows.append(least(shape.sides) - math.log(length / problem.unit))
        elif key == "longest":
            rows.append(most(shape.sides) - math.log(length / problem.unit))
        elif key in shape.sizes:
            rows.append((shape.sizes[key] * problem.unit - length) / (length or problem.unit))
    return rows
