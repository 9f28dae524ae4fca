"""The spec's limits and sizes as rows of numbers that steer a search, and its taste among equals."""

import math
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from pipeline.kinematics.mechanism import GROUND
from pipeline.synthesis.candidate import SHORTEST_BUILDABLE
from pipeline.synthesis.search.dual import Value, excess, exp, least, log, most, plain, stack, total
from pipeline.synthesis.search.problem import Figures, Problem
from pipeline.synthesis.search.regions import line_outside, outside
from pipeline.synthesis.sizing import COMFORTABLE

REACH = 25.0  # the whole linkage's size over the task's
WILD = 20.0  # how far an exact design may exceed that aim, and the link ratio's
HALF_WIDTH = (
    0.045  # a link's half-width over the linkage's reach, which keep_out must leave room for
)


@dataclass(frozen=True)
class Demands:
    """Lengths are in mm. `pad` is the relative safety that is kept from each limit."""

    transmission: float
    ratio: float
    shortest: float
    longest: float
    reach: float
    pad: float = 2e-5

    @classmethod
    def aims(cls, problem: Problem) -> "Demands":
        """The stated limits, and the aims where none is stated."""
        spec = problem.spec
        low, high = spec.limits.length or (0.0, math.inf)
        smallest = min(
            (size for key, size in spec.size.stated.items() if key != "offset"), default=math.inf
        )
        largest = max((low, *spec.size.stated.values()))
        buildable = SHORTEST_BUILDABLE if min(high / 4, smallest) >= SHORTEST_BUILDABLE else 0.0
        ratio = spec.limits.link_ratio_aim
        reach = max(REACH, ratio, 10 * largest / problem.unit)
        return cls(
            max(spec.limits.transmission_aim, math.radians(2)),
            ratio,
            max(low, buildable),
            high,
            reach,
        )

    @classmethod
    def limits(cls, problem: Problem) -> "Demands":
        """Only what is stated, and no dead point."""
        aims, stated = cls.aims(problem), problem.spec.limits
        transmission = max(stated.transmission or 0.0, math.radians(1.05))
        shortest = stated.length[0] if stated.length else 0.0
        return cls(
            transmission,
            stated.link_ratio or WILD * aims.ratio,
            shortest,
            aims.longest,
            WILD * aims.reach,
        )

    def towards(self, limits: "Demands") -> "Demands":
        """Halfway from these aims to the limits."""
        transmission, ratio = (
            (self.transmission + limits.transmission) / 2,
            min(2 * self.ratio, limits.ratio),
        )
        return (
            limits
            if (transmission, ratio) == (self.transmission, self.ratio)
            else replace(self, transmission=transmission, ratio=ratio)
        )

    @property
    def padded(self) -> "Demands":
        """For a penalty, which settles a little beyond what it asks for."""
        return replace(self, pad=3e-3)


def reach(figures: Figures) -> Value:
    """The logarithm of the linkage's overall size, in the task's unit."""
    sides = [*(side for loop in figures.shape.loops for side in loop), *figures.shape.spans]
    squares = total(exp(stack(sides) * 2))
    if figures.arm is not None:
        squares = squares + (figures.arm * figures.arm.conjugate()).real * 2
    return log(squares) * 0.5


def margins(problem: Problem, figures: Figures, demands: Demands) -> dict[str, Value]:
    """Rows that must not be negative, under the name of the limit that each belongs to."""
    limits, unit, pad = problem.spec.limits, problem.unit, demands.pad
    loops = [stack(loop) for loop in figures.shape.loops]
    sides, size = stack([*loops, *figures.shape.spans]), reach(figures)
    angle = demands.transmission + pad * (1 + (len(loops) > 1) * 20 * (pad < 1e-3))
    ratios = []
    for loop in loops:
        first, second = np.nonzero(~np.eye(len(loop), dtype=bool))
        ratios.append(max(math.log(demands.ratio) - pad, 1e-7) - (loop[first] - loop[second]))
    rows = {
        "transmission": (math.cos(angle) - abs(figures.cosines)) * (1 / max(math.sin(angle), 0.3)),
        "link_ratio": stack(ratios),
        "reach": math.log(demands.reach) - pad - size,
    }
    lengths = [sides - (math.log(demands.shortest / unit) + pad)] if demands.shortest else []
    if demands.longest < math.inf:
        lengths.append(math.log(demands.longest / unit) - pad - sides)
    if lengths:
        rows["length"] = stack(lengths)
    if limits.pivots_within:
        rows["pivots_within"] = -outside(
            (limits.pivots_within,), stack(figures.pivots) * unit
        ) / unit - pad * (not getattr(problem.spec.task, "pivots", None))
    if limits.keep_out:
        width = problem.spec.build.width
        room = (
            size * 0 + width * 0.6 / unit
            if width
            else excess(exp(size) * HALF_WIDTH - 6 / unit) + 6 / unit
        )
        moving = (joints for link, joints in problem.links.items() if link != GROUND)
        lines = [line for joints in moving for line in combinations(joints, 2)]
        ends = ((figures.swept[first] * unit, figures.swept[last] * unit) for first, last in lines)
        gaps = (
            line_outside(limits.keep_out, first, last, plain(room) * unit) for first, last in ends
        )
        rows["keep_out"] = stack(gaps) / unit - room - pad
    if figures.between is not None and limits.error is not None:
        rows["error"] = (0.97 - pad - abs(figures.between)) * 0.05
    return rows


def equalities(problem: Problem, figures: Figures) -> list[Value]:
    """Rows that must be zero: the stated sizes."""
    rows, sizes = [], figures.shape.sizes
    for key, length in problem.spec.size.stated.items():
        if key in ("shortest", "longest"):
            sides = stack(side for loop in figures.shape.loops for side in loop)
            rows.append(
                (least if key == "shortest" else most)(sides) - math.log(length / problem.unit)
            )
        elif key in sizes:
            rows.append((sizes[key] * problem.unit - length) / (length or problem.unit))
    return rows


def ample(taste: float) -> float:
    """The cos² μ beyond which more transmission is not worth more bulk: 60 degrees, unless taste is slight."""
    return 0.25 if taste >= 1 else 0.0


def bulk(problem: Problem, figures: Figures) -> Value:
    """Rows whose squares grow with uneven, overlong or fiddly links, and with error between the positions."""
    sides = stack(side for loop in figures.shape.loops for side in loop)
    fiddly = excess(math.log(COMFORTABLE / problem.unit) - stack([sides, *figures.shape.spans]))
    rows = [
        (sides - total(sides) / len(sides)) * 0.15,
        excess(reach(figures) - 0.7) * 0.2,
        fiddly * 0.4,
    ]
    if figures.between is not None and problem.spec.limits.error is None:
        rows.append(figures.between * (10 / len(plain(figures.between)) ** 0.5))
    return stack(rows)
