"""The search itself: attempts under the aims, and under looser demands where those fail.

The aims are eased, and at last dropped, only where they leave nothing within the stated limits. A
task that puts exactness first also looks for an exact design without them.
"""

import numpy as np

from pipeline.synthesis.search.attempt import KEPT, Attempt, Effort, Seeds
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.problem import Problem
from pipeline.synthesis.search.ranking import Scored, best_distinct


def search(problem: Problem, seeds: Seeds, effort: Effort) -> list[Scored]:
    """Really different designs, best first. Only the first may break a stated limit."""
    random = np.random.default_rng(problem.brief.seed)
    aims = Demands.aims(problem)
    limits = Demands.limits(problem)

    def attempt(demands: Demands, only_exact: bool = False) -> list[Scored]:
        with np.errstate(all="ignore"):
            return Attempt(problem, demands, effort, demands is aims).run(seeds, random, only_exact)

    aimed = attempt(aims)
    found = aimed
    if problem.exact_first and not _is_ideal(found):
        found = best_distinct(found + attempt(limits, only_exact=True), KEPT)
    eased = aims.towards(limits)
    for demands in dict.fromkeys([eased, eased.towards(limits), limits]):
        if not _keeps_limits(found):
            found = best_distinct(found + attempt(demands), KEPT)
    return _offered(found, aimed)


def _is_ideal(found: list[Scored]) -> bool:
    return bool(found) and found[0].truly_exact and not found[0].aim_breach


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
