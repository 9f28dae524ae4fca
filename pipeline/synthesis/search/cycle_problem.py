"""A cycle of cycles.py as numbers for the search. Besides the layout's, its parameters are

input_start    the crank's angle where the cycle begins
peak           where a dwelling output is farthest from rest, as a share of the remaining turn
way            the direction of the output's first stroke, ±1
"""

from dataclasses import dataclass
from math import tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.synthesis.search.cycles import Cycle
from pipeline.synthesis.search.designs import Parameters
from pipeline.synthesis.search.dual import Value, angle, plain, stack
from pipeline.synthesis.search.problem import AsBuilt, Figures, Problem

PEAK_ROOM = 0.25  # on either side of the middle of the remaining turn


@dataclass(frozen=True, eq=False, kw_only=True)
class CycleProblem(Problem):
    cycle: Cycle

    @property
    def output_travel(self) -> float:
        """In radians, or in the problem's unit."""
        return self.cycle.task.travel / (self.unit if self.layout.output_slides else 1.0)

    def figures(self, x: Parameters) -> Figures:
        start = x["input_start"]
        stages = self.cycle.angles(x["peak"])
        at = stack(start + angles for angles in stages.values())
        travel = self.travel(x, at, start, start + tau)
        output = travel.pose.output[: len(at)]
        if not self.layout.output_slides:
            output = _unwrapped(angle(output), plain(at))
        moved = (output - output[:1]) * (x["way"] / self.output_travel)

        by_stage = {}
        for name, angles in stages.items():
            by_stage[name] = moved[: len(angles)]
            moved = moved[len(angles) :]
        judged = self.cycle.judge(by_stage)
        as_built = None
        loose = self.loose(travel, len(judged.errors))
        if loose:
            as_built = AsBuilt.of(judged.errors * self.output_travel, loose.travel_error("output"))
        return Figures(
            misses=judged.misses,
            peaks=stack([judged.misses, -judged.misses]),
            travel=travel,
            shape=self.layout.shape(x),
            order=[*judged.order, PEAK_ROOM - abs(x["peak"] - 0.5), *self.stackable(x)],
            as_built=as_built,
        )


def _unwrapped(angles: Value, at: Reals) -> Value:
    """With whole turns added, so that they have no jumps in the order of the inputs `at`."""
    order = np.argsort(at, axis=0, kind="stable")
    in_order = np.take_along_axis(plain(angles), order, axis=0)
    continuous = np.empty_like(in_order)
    np.put_along_axis(continuous, order, np.unwrap(in_order, axis=0), axis=0)
    return angles + (continuous - plain(angles))
