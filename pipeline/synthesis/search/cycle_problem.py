"""A cycle of cycles.py as numbers for the search.

After the layout's parameters come the crank's start and the cycle's `peak`. The direction of travel is the
output's.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import tau

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.solver import displacement
from pipeline.synthesis.candidate import Candidate, OutputGoal
from pipeline.synthesis.search.cycles import Cycle, Dwell, QuickReturn
from pipeline.synthesis.search.dual import Value, angle, plain, stack
from pipeline.synthesis.search.problem import Designs, Figures, Problem


@dataclass(frozen=True, eq=False)
class CycleProblem(Problem):
    cycle: Cycle

    @property
    def travel_units(self) -> float:
        return self.cycle.task.travel / (self.unit if self.spec.output_slides else 1.0)

    def figures(self, x: Sequence[Value], signs: Reals) -> Figures:
        start, peak = x[-2:]
        at = start + self.cycle.angles(peak)
        pose, cosines, pivots, swept = self.travel(x, signs, at, start, start + tau)
        output = pose.output[: len(at)]
        if not self.spec.output_slides:
            output = angle(output)
            turned = plain(output).copy()
            order = np.argsort(plain(at), axis=0, kind="stable")
            np.put_along_axis(
                turned, order, np.unwrap(np.take_along_axis(turned, order, 0), axis=0), 0
            )
            output = output + (turned - plain(output))
        misses, order_rows = self.cycle.judge(
            (output - output[:1]) * (signs[2:3] / self.travel_units)
        )
        order_rows += [0.25 - abs(peak - 0.5), *self.stackable(x)]
        joints = swept.joints if swept else {}
        return Figures(
            misses,
            stack([misses, -misses]),
            cosines,
            self.layout.shape(x),
            pivots,
            joints,
            order_rows,
        )

    def candidate(self, design: Designs) -> Candidate:
        (start, peak), window = design.x[-2:, 0], self.cycle.window
        at = np.array(
            [0, window, *[window + peak * (tau - window)] * isinstance(self.cycle, Dwell)]
        )
        linkage = self.linkage("cycle-search", design, start + at, start + np.array([0, tau]))
        stops = at if isinstance(self.cycle, QuickReturn) else np.linspace(0, window, 361)
        wanted = design.signs[2, 0] * self.cycle.task.travel * stops / window
        if isinstance(self.cycle, Dwell):
            rest = displacement(linkage.mechanism, "output", stops)
            wanted = np.full(len(stops), (rest.max() + rest.min()) / 2)
        return replace(linkage, goal=OutputGoal(stops, wanted, len(stops) > 2))
