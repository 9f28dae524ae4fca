"""What decides among designs that are equally exact: transmission, size and evenness.

`taste` is the weight of size and evenness against transmission.
"""

import math

from pipeline.arrays import Reals
from pipeline.synthesis.search.demands import log_reach
from pipeline.synthesis.search.dual import Value, excess, stack, total
from pipeline.synthesis.search.problem import Figures, Problem
from pipeline.synthesis.sizing import COMFORTABLE

AMPLE_COSINE = 0.5  # of 60 degrees
SMALL_REACH = 0.7  # as a logarithm: twice the task's size
UNEVEN_WEIGHT = 0.15
LARGE_WEIGHT = 0.2
FIDDLY_WEIGHT = 0.4
BETWEEN_WEIGHT = 10
USUAL_GAIN = 10  # of the error as built over one hole's tolerance


def ample(taste: float) -> float:
    """The cos² μ beyond which more transmission is not worth more bulk."""
    return AMPLE_COSINE**2 if taste >= 1 else 0.0


def blemishes(problem: Problem, figures: Figures) -> Value:
    """Rows that grow with uneven, long or fiddly links, and with error between the positions."""
    sides = figures.shape.sides
    uneven = sides - total(sides) / len(sides)
    large = excess(log_reach(figures) - SMALL_REACH)
    fiddly = excess(math.log(COMFORTABLE / problem.unit) - figures.shape.distances)
    rows = [uneven * UNEVEN_WEIGHT, large * LARGE_WEIGHT, fiddly * FIDDLY_WEIGHT]
    if figures.between is not None and problem.brief.limits.error is None:
        rows.append(figures.between * (BETWEEN_WEIGHT / len(figures.between) ** 0.5))
    return stack(rows)


def dislikes(problem: Problem, figures: Figures, taste: float) -> Value:
    """Rows of about unit size, whose squares an exact design should make small."""
    if figures.as_built and problem.brief.slop:
        usual = USUAL_GAIN * problem.brief.slop.tolerance / problem.unit
        return figures.as_built.worst / (usual * len(figures.as_built.worst) ** 0.5)
    cosines = figures.travel.cosines
    return stack([excess(cosines * cosines - ample(taste)), blemishes(problem, figures)])


def dislike(problem: Problem, figures: Figures, taste: float) -> Reals:
    """One number for each design. Lower is better."""
    pinch = (figures.travel.cosines**2).max(axis=0, initial=ample(taste))
    return pinch + taste * (blemishes(problem, figures) ** 2).sum(axis=0)
