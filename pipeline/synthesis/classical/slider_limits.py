"""A slider-crank from the slider's two limit positions: centred at a time ratio of 1, offset above it.

The stroke is the chord of limit_positions.py. One size fixes the free choice. A coupler equal to the crank
gives the isosceles slider-crank, whose stroke is four cranks and which passes a change point on the way.
"""

from math import isclose, pi, tau

from pipeline.spec.model import LinkageType, QuickReturnTask, Spec
from pipeline.synthesis.candidate import Synthesis
from pipeline.synthesis.classical.limit_positions import (
    AGREE,
    LimitPositions,
    out_of_reach,
    over_determined,
)
from pipeline.synthesis.single_loop import single_loop

METHOD = "slider-limits"


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, QuickReturnTask) or spec.mechanism is not LinkageType.SLIDER_CRANK:
        return None
    quarter = task.travel / 4
    links = [length for key, length in spec.size.stated.items() if key != "offset"]
    isosceles = (
        all(isclose(length, quarter, rel_tol=AGREE) for length in links) and not spec.size.offset
    )
    if task.time_ratio == 1 and isosceles and (links or spec.limits.link_ratio == 1):
        joints = {"O2": [0.0], "A": [quarter, -quarter], "B": [2 * quarter, -2 * quarter]}
        return Synthesis((single_loop(METHOD, [0, pi], joints, (0, tau)),))

    limits = LimitPositions(complex(task.travel), 0j, None, task.time_ratio, 1)
    choices = limits.sized(spec, limits.lengths)
    if choices is None:
        raise over_determined(spec)
    choices.sort(key=lambda k: float(limits.cosine(k)))
    return (
        Synthesis(tuple(limits.linkage(METHOD, k, 1.0) for k in choices))
        if choices
        else out_of_reach(spec)
    )
