"""A slider-crank from its slider's limit positions: centred at a time ratio of 1, offset above it.

The stroke is the chord of limit_positions.py. One size fixes the free choice, and a second the time
ratio, if that is not stated. A coupler equal to the crank gives the isosceles slider-crank, whose
stroke is four cranks and which passes a change point on the way.
"""

from math import isclose, pi, tau

from pipeline.spec.model import LinkageType, QuickReturnTask, Spec
from pipeline.synthesis.candidate import Candidate, Synthesis
from pipeline.synthesis.classical.coupler_ratio import AGREE, sized_ratios
from pipeline.synthesis.classical.limit_positions import LimitPositions
from pipeline.synthesis.classical.time_ratio import out_of_reach, over_determined, time_ratios
from pipeline.synthesis.single_loop import single_loop

METHOD = "slider-limits"


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, QuickReturnTask) or spec.mechanism is not LinkageType.SLIDER_CRANK:
        return None
    if _must_be_isosceles(spec, task):
        crank = task.travel / 4
        joints = {"O2": [0.0], "A": [crank, -crank], "B": [2 * crank, -2 * crank]}
        return Synthesis((single_loop(METHOD, [0, pi], joints, (0, tau)),))

    for ratios in time_ratios(spec, task):
        linkages = _linkages(spec, task.travel, ratios)
        if linkages:
            return Synthesis(tuple(linkages))
    if linkages is None:
        raise over_determined(spec, task)
    return out_of_reach(spec, task)


def _must_be_isosceles(spec: Spec, task: QuickReturnTask) -> bool:
    if task.time_ratio != 1 or spec.size.offset:
        return False
    links = [length for key, length in spec.size.stated.items() if key != "offset"]
    if not links:
        return spec.limits.link_ratio == 1
    return all(isclose(length, task.travel / 4, rel_tol=AGREE) for length in links)


def _linkages(spec: Spec, stroke: float, ratios: list[float]) -> list[Candidate] | None:
    """Those that have the stated sizes at these time ratios. None if the sizes contradict them."""
    linkages = []
    for ratio in ratios:
        limits = LimitPositions(complex(stroke), 0j, None, ratio, side=1)
        found = sized_ratios(spec, limits, limits.lengths)
        if found is None:
            return None
        linkages += [limits.linkage(METHOD, k, 1.0) for k in found]
    return linkages
