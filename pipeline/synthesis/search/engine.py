"""The search itself: sift the seeds, descend from the best, and polish the winners.

The work is fixed by an Effort and by what is found, never by the clock. The aims are tried first. They are
eased, and at last dropped, only where they leave nothing within the stated limits; and a task that puts
exactness first looks for an exact design without them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from pipeline import progress
from pipeline.synthesis.search.demands import Demands, ample
from pipeline.synthesis.search.descent import Objective
from pipeline.synthesis.search.dual import variables
from pipeline.synthesis.search.polish import polish
from pipeline.synthesis.search.problem import Designs, Problem, join
from pipeline.synthesis.search.standing import (
    Standing,
    best_distinct,
    distinct,
    signatures,
    standings,
)

KEPT = 6  # the best and five alternatives

Seeds = Callable[[np.random.Generator, Demands], Designs]


@dataclass(frozen=True)
class Effort:
    """`heats` lists how many designs go on, and for how many steps. `rounds` repeat them from new seeds,
    until a design is exact, or until the best sound one's peak is so far from it as to be `hopeless`.

    `polished` inexact designs are taken to their optimum. `taste` weighs size and evenness against
    transmission, and with `finish` the best exact design is polished for those too.
    """

    heats: tuple[tuple[int, int], ...]
    rounds: int = 1
    polished: int = 3
    penalty: float = 1.0
    taste: float = 1.0
    finish: bool = False
    hopeless: float = np.inf


def search(problem: Problem, seeds: Seeds, effort: Effort) -> list[Standing]:
    """Really different designs, best first. Only the first may break a stated limit."""
    random = np.random.default_rng(problem.spec.search.seed)
    aims, limits = Demands.aims(problem), Demands.limits(problem)

    def under(demands: Demands, only_exact: bool = False) -> list[Standing]:
        return _Attempt(problem, demands, effort, demands is aims).run(seeds, random, only_exact)

    with np.errstate(all="ignore"):
        found = aimed = under(aims)
        if problem.exact_first and not (found and found[0].truly_exact and not found[0].aim_breach):
            found = best_distinct(found + under(limits, only_exact=True), KEPT)
        for demands in dict.fromkeys(
            (eased := aims.towards(limits), eased.towards(limits), limits)
        ):
            if not found or found[0].breach or found[0].too_far:
                found = best_distinct(found + under(demands), KEPT)
    if found and found[0].aim_breach and aimed and not aimed[0].aim_breach:
        found = [found[0], aimed[0], *(other for other in found[1:] if other is not aimed[0])]
    return (found[:1] + [other for other in found[1:] if not other.breach])[:KEPT]


@dataclass
class _Attempt:
    """A search under one set of demands."""

    problem: Problem
    demands: Demands
    effort: Effort
    aimed: bool
    found: list[Standing] = field(default_factory=list)

    def breach(self, standing: Standing) -> float:
        return standing.aim_breach if self.aimed else standing.breach

    def judge(self, designs: Designs, problem: Problem | None = None) -> list[Standing]:
        return standings(problem or self.problem, designs, self.effort.taste)

    def run(self, seeds: Seeds, random: np.random.Generator, only_exact: bool) -> list[Standing]:
        for number in range(self.effort.rounds):
            if len(designs := seeds(random, self.demands)):
                self._race(designs, number)
            sound = [s for s in self.found if not self.breach(s)]
            if (
                any(s.truly_exact for s in sound)
                or min((s.peak for s in sound), default=0) > self.effort.hopeless
            ):
                break
        if exact := [s for s in self.found if s.exact and not self.breach(s)]:
            self._improve(best_distinct(exact, 2 * KEPT))
        elif not only_exact:
            order = np.argsort([s.squares + self.breach(s) ** 2 for s in self.found], kind="stable")
            chosen = distinct(
                np.array([s.signature for s in self.found]).T, order, self.effort.polished, 0.1
            )
            self.found += [better for k in chosen for better in self._closest(self.found[k])]
        kept = best_distinct([s for s in self.found if s.exact or not only_exact], KEPT)
        completed = [self._completed(standing, polished=k < 2) for k, standing in enumerate(kept)]
        return best_distinct([s for s in completed if s.exact or not only_exact], KEPT)

    def _race(self, designs: Designs, number: int) -> None:
        problem, effort = self.problem, self.effort
        objective = Objective(problem, self.demands.padded, effort.penalty)
        designs = _sift(designs, objective.cost(designs), effort.heats[0][0])
        for heat, (_, steps) in enumerate(effort.heats):
            done = (number + heat / len(effort.heats)) / effort.rounds
            progress.report(f"searching for a {problem.spec.mechanism}", done)
            designs, costs = objective.descend(designs, steps, 1e-4 if heat else 1e-2)
            marks = signatures(problem.figures(variables(designs.x, None), designs.signs))
            going_on = effort.heats[min(heat + 1, len(effort.heats) - 1)][0]
            designs = designs[
                distinct(np.nan_to_num(marks), np.argsort(costs, kind="stable"), going_on, 0.03)
            ]
        for penalty in (10 * effort.penalty, 100.0):  # until some design keeps the demands
            designs = Objective(problem, self.demands.padded, penalty).descend(
                designs, 6, 1e-5 * penalty**2
            )[0]
            firm = self.judge(designs)
            if not all(map(self.breach, firm)):
                break
        near = [s.design for s in firm if s.peak < max(100 * problem.exact, 1e-3)]
        self.found += firm + (self._settle(join(near)) if near else [])

    def _settle(self, designs: Designs) -> list[Standing]:
        """Close the last of the miss, right up to the limits."""
        return self.judge(Objective(self.problem, self.demands).descend(designs, 25, 1e-8)[0])

    def _improve(self, exact: list[Standing]) -> None:
        """Spend whatever freedom exactness leaves on transmission and compactness."""
        problem, taste, designs = self.problem, self.effort.taste, join(s.design for s in exact)
        for weight in (0.05, 0.01):
            designs = Objective(problem, self.demands.padded, 1.0, weight, ample(taste)).descend(
                designs, 8, 1e-3
            )[0]
        self.found += self._settle(designs)
        misses = problem.figures(variables(designs.x, None), designs.signs).misses
        if self.effort.finish and len(misses) < problem.free.sum():
            best = best_distinct(self.found, 2 if taste < 1 else 1)
            self.found += self._settle(
                join(polish(problem, self.demands, s.design, "transmission", taste) for s in best)
            )

    def _closest(self, standing: Standing) -> list[Standing]:
        problem = standing.problem
        found = self.judge(
            polish(
                problem, self.demands, standing.design, "largest" if problem.minimax else "squares"
            ),
            problem,
        )
        if found and found[0].too_far and not problem.minimax:
            found += self.judge(polish(problem, self.demands, found[0].design, "largest"), problem)
        return found

    def _completed(self, standing: Standing, polished: bool) -> Standing:
        """Bring in the points that the search did not see, and take the tidiest layout of the result."""
        for last in (False,) * 3 * polished + (True,):
            if not (refined := standing.problem.refined(standing.design)):
                break
            found = self.judge(refined[1], refined[0])
            if found and not last and not standing.breach:
                found += self._closest(found[0])
            standing = min(found, key=lambda s: s.rank, default=standing)
        if layouts := standing.problem.rearranged(standing.design):
            return min(
                [standing, *self.judge(layouts, standing.problem)],
                key=lambda s: (s.breach, s.aim_breach, s.dislike),
            )
        return standing


def _sift(designs: Designs, costs: np.ndarray, count: int) -> Designs:
    """A quarter are the best of all, and the rest the best of each niche in turn."""
    order = np.argsort(costs, kind="stable")[: max(int(np.isfinite(costs).sum()), 1)]
    if designs.niche is None:
        return designs[order[:count]]
    by_niche = np.argsort(designs.niche[order], kind="stable")
    niches = designs.niche[order][by_niche]
    place = np.empty(len(order), int)
    place[by_niche] = np.arange(len(order)) - np.searchsorted(niches, niches)
    place[: count // 4] = -1
    return designs[order[np.argsort(place, kind="stable")[:count]]]
