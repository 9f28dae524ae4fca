"""The search itself: attempts under the aims, and under other demands where those fall short.

The aims are eased, and at last dropped, only where they leave nothing within the stated limits. A
task that puts exactness first also looks for an exact design without them. Where the best design is
bulky and inexact, a compact one is looked for that is nearly as good.
"""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.synthesis.search.attempt import KEPT, Attempt, Effort, Seeds
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.problem import Problem
from pipeline.synthesis.search.ranking import Scored, best_distinct

BULKY = 4.0  # a reach, in units of the task's size
SMALLER = 0.7  # a design this share of the best one's size is worth a little error
NEARLY_AS_GOOD = 1.1  # times the best one's error


def search(problem: Problem, seeds: Seeds, effort: Effort) -> list[Scored]:
    """Really different designs, best first. Only the first may break a stated limit."""
    attempts = _Attempts(problem, seeds, effort, np.random.default_rng(problem.brief.seed))
    aims = Demands.aims(problem)
    limits = Demands.limits(problem)
    aimed = attempts.under(aims, effort, aimed=True)
    found = aimed
    if problem.exact_first and not any(each.truly_exact and not each.aim_breach for each in found):
        found = _merged(found, attempts.under(limits, effort, only_exact=True))
    if not _keeps_limits(found):
        found = _merged(found, attempts.eased(aims, limits))
    if _keeps_limits(found) and _is_bulky(found[0]):
        compact = replace(aims, reach=max(BULKY * SMALLER, found[0].size * SMALLER**2))
        found = _compact_first(found + attempts.under(compact, effort.halved, aimed=True))
    return _offered(found, aimed)


@dataclass(frozen=True)
class _Attempts:
    problem: Problem
    seeds: Seeds
    effort: Effort
    random: np.random.Generator

    def under(
        self, demands: Demands, effort: Effort, aimed: bool = False, only_exact: bool = False
    ) -> list[Scored]:
        attempt = Attempt(self.problem, demands, effort, aimed)
        with np.errstate(all="ignore"):
            return attempt.run(self.seeds, self.random, only_exact)

    def eased(self, aims: Demands, limits: Demands) -> list[Scored]:
        """Designs as near to the aims as the stated limits allow.

        If even the limits alone leave nothing, there is no point in trying anything between.
        """
        loosest = self.under(limits, self.effort.halved)
        if not _keeps_limits(loosest):
            return loosest
        halfway = aims.towards(limits)
        for demands in dict.fromkeys([halfway, halfway.towards(limits)]):
            found = [] if demands == limits else self.under(demands, self.effort.halved)
            if _keeps_limits(found):
                return found
        return loosest


def _merged(found: list[Scored], more: list[Scored]) -> list[Scored]:
    return best_distinct(found + more, KEPT)


def _is_bulky(best: Scored) -> bool:
    problem = best.problem
    may_trade = problem.trades_error_for_size and not problem.brief.slop
    return may_trade and not best.exact and best.size > BULKY


def _compact_first(found: list[Scored]) -> list[Scored]:
    """The smallest design that is much smaller than the best and nearly as good goes before it."""
    ranked = best_distinct(found, len(found))
    best = ranked[0]
    rivals = [
        scored
        for scored in ranked
        if _keeps_limits([scored])
        and scored.faults <= best.faults
        and scored.error <= NEARLY_AS_GOOD * best.error
        and scored.size <= SMALLER * best.size
    ]
    first = min(rivals, key=lambda scored: scored.size, default=best)
    return [first, *(scored for scored in ranked if scored is not first)]


def _keeps_limits(found: list[Scored]) -> bool:
    return bool(found) and not found[0].breach and not found[0].too_far


def _offered(found: list[Scored], aimed: list[Scored]) -> list[Scored]:
    """Where the best design misses the aims, the best that keeps them comes second."""
    if not found:
        return []
    best, *others = found
    if best.aim_breach and aimed and not aimed[0].aim_breach:
        others = [aimed[0], *(other for other in others if other is not aimed[0])]
    return [best, *(other for other in others if not other.breach)][:KEPT]
