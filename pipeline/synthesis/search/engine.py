"""The search itself: attempts under the aims, and under other demands where those fall short.

The aims are eased, and at last dropped, only where they leave nothing within the stated limits. A
task that puts exactness first also looks for an exact design without them. Where the best design is
bulky and inexact, a compact one is looked for that is nearly as good.
"""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.synthesis.search import polish
from pipeline.synthesis.search.attempt import KEPT, PLAINLY_INEXACT, Attempt, Effort, Seeds
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.designs import join
from pipeline.synthesis.search.layouts import Loop
from pipeline.synthesis.search.problem import Problem
from pipeline.synthesis.search.ranking import Scored, best_distinct, score

BULKY = 4.0  # a reach, in units of the task's size
SMALLER = 0.7  # a design this share of the best one's size is worth a little error
NEARLY_AS_GOOD = 1.1  # times the best one's error
EVENING_PRICE = 1.04  # times the least sum of squares, for a smaller largest miss
EVENING_GROWTH = 1.1  # and times the size


def search(problem: Problem, seeds: Seeds, effort: Effort) -> list[Scored]:
    """Really different designs, best first. Only the first may break a stated limit."""
    if problem.brief.has_obstacles:
        effort = effort.among_obstacles
    with np.errstate(all="ignore"):
        return _Search(problem, seeds, effort, np.random.default_rng(problem.brief.seed)).run()


@dataclass(frozen=True)
class _Search:
    problem: Problem
    seeds: Seeds
    effort: Effort
    random: np.random.Generator

    def run(self) -> list[Scored]:
        problem = self.problem
        aims = Demands.aims(problem)
        limits = Demands.limits(problem)
        aimed = Attempt(problem, aims, self.effort, aimed=True).run(self.seeds, self.random)
        found = aimed
        ideal = any(self.effort.is_content_with(each) and not each.aim_breach for each in found)
        if problem.exact_first and not ideal and _keeps_limits(found):
            exact = Attempt(problem, limits, self.effort, aimed=False, only_exact=True)
            found = best_distinct(found + exact.run(self.seeds, self.random), KEPT)
        if not _keeps_limits(found):
            found = best_distinct(found + self._eased(aims, limits, found), KEPT)
        if problem.brief.slop and not _keeps_limits(found) and _only_slop_is_too_much(aimed):
            found = aimed  # nothing keeps limits.error as built, so the aims need not give way
        if _keeps_limits(found) and not found[0].exact and not problem.brief.slop:
            best, *others = self._compact_first(found, aims)
            found = [self._evened(best, aims), *others]
        return _offered(found, aimed)

    def _again(self, demands: Demands, aimed: bool = False) -> list[Scored]:
        attempt = Attempt(self.problem, demands, self.effort.lesser, aimed)
        return attempt.run(self.seeds, self.random)

    def _eased(self, aims: Demands, limits: Demands, nearest: list[Scored]) -> list[Scored]:
        """Designs as near to the aims as the stated limits allow.

        If even the limits alone leave nothing, there is no point in trying anything between. A
        six-bar's rounds take long, so there it starts from the designs on either side.
        """
        loosest = self._again(limits)
        if not _keeps_limits(loosest):
            return loosest
        between = self
        if not isinstance(self.problem.layout, Loop):
            known = join(scored.design for scored in nearest + loosest)
            between = replace(self, seeds=lambda random, demands: known)
        halfway = aims.towards(limits)
        for demands in dict.fromkeys([halfway, halfway.towards(limits)]):
            found = [] if demands == limits else between._again(demands)
            if _keeps_limits(found):
                return found + [scored for scored in loosest if scored.exact]
        return loosest

    def _compact_first(self, found: list[Scored], aims: Demands) -> list[Scored]:
        """Before a bulky best design goes the smallest that is much smaller and nearly as good."""
        best = found[0]
        if not self.problem.trades_error_for_size or best.size <= BULKY:
            return found
        if not _compact_rivals(found):
            compact = replace(aims, reach=max(BULKY * SMALLER, best.size * SMALLER**2))
            found = best_distinct(found + self._again(compact, aimed=True), 2 * KEPT)
        first = min(_compact_rivals(found), key=lambda scored: scored.size, default=found[0])
        return [first, *(scored for scored in found if scored is not first)]

    def _evened(self, best: Scored, aims: Demands) -> Scored:
        """Least squares leaves a path's corners far off. A little of that sum brings them in."""
        problem = best.problem
        if not problem.evens_out or best.aim_breach or best.peak < PLAINLY_INEXACT:
            return best
        no_larger = replace(aims, reach=min(aims.reach, EVENING_GROWTH * best.size))
        design = polish.evened(problem, no_larger, best.design, EVENING_PRICE)
        better = (
            scored
            for scored in score(problem, design, self.effort.taste)
            if not scored.aim_breach and scored.squares <= 1.001 * EVENING_PRICE * best.squares
        )
        return min([best, *better], key=lambda scored: scored.peak)


def _compact_rivals(found: list[Scored]) -> list[Scored]:
    best = found[0]
    return [
        scored
        for scored in found
        if _keeps_limits([scored])
        and scored.faults <= best.faults
        and scored.error <= NEARLY_AS_GOOD * best.error
        and scored.size <= SMALLER * best.size
    ]


def _keeps_limits(found: list[Scored]) -> bool:
    return bool(found) and not found[0].breach and not found[0].too_far


def _only_slop_is_too_much(found: list[Scored]) -> bool:
    if not found or found[0].breach:
        return False
    allowed = found[0].problem.allowed
    return allowed is not None and found[0].peak <= allowed


def _offered(found: list[Scored], aimed: list[Scored]) -> list[Scored]:
    """Where the best design misses the aims, the best that keeps them comes second."""
    if not found:
        return []
    best, *others = found
    if best.aim_breach and aimed and not aimed[0].aim_breach:
        others = [aimed[0], *(other for other in others if other is not aimed[0])]
    return [best, *(other for other in others if not other.breach)][:KEPT]
