"""The search itself: sift the seeds, descend from the best, and polish the winners.

The work is fixed by an Effort and by what is found, never by the clock. The aims are tried first. The stated
limits alone are tried as well where the aims leave nothing, or leave nothing exact for a task that puts
exactness first.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipeline import progress
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.descent import Objective
from pipeline.synthesis.search.dual import variables
from pipeline.synthesis.search.polish import polish
from pipeline.synthesis.search.problem import Designs, Problem, join
from pipeline.synthesis.search.standing import Standing, best_distinct, distinct, signatures, standings

KEPT = 6  # the best and five alternatives

Seeds = Callable[[np.random.Generator, Demands], Designs]


@dataclass(frozen=True)
class Effort:
    """`heats` lists how many designs go on, and for how many steps. `rounds` repeat them from new seeds
    until one is ideal. `taste` weighs size and evenness against transmission; 0 skips that last polish.
    """

    heats: tuple[tuple[int, int], ...]
    rounds: int = 1
    polished: int = 3
    penalty: float = 1.0
    taste: float = 1.0


def search(problem: Problem, seeds: Seeds, effort: Effort) -> list[Standing]:
    """Really different designs, best first. Only the first may break a stated limit."""
    random = np.random.default_rng(problem.spec.search.seed)
    aims, limits = Demands.aims(problem), Demands.limits(problem)
    with np.errstate(all="ignore"):
        found = aimed = _under(problem, aims, seeds, effort, random)
        best = found[0] if found else None
        too_far = best and problem.allowed is not None and best.peak > problem.allowed
        if aims != limits and (
            not best or best.aim_breach or too_far or (problem.exact_first and not best.exact)
        ):
            found = best_distinct(found + _under(problem, limits, seeds, effort, random), KEPT)
    if found and found[0].aim_breach and aimed and not aimed[0].aim_breach:
        found = [found[0], aimed[0], *(other for other in found[1:] if other is not aimed[0])]
    return (found[:1] + [other for other in found[1:] if not other.breach])[:KEPT]


def _under(
    problem: Problem, demands: Demands, seeds: Seeds, effort: Effort, random: np.random.Generator
) -> list[Standing]:
    objective, taste = Objective(problem, demands.padded, effort.penalty), effort.taste or 1.0
    found: list[Standing] = []
    for number in range(effort.rounds):
        designs = seeds(random, demands)
        if not len(designs):
            continue
        designs = _sift(designs, objective.cost(designs), effort.heats[0][0])
        for heat, (_, steps) in enumerate(effort.heats):
            progress.report(
                f"searching for a {problem.spec.mechanism}",
                (number + heat / len(effort.heats)) / effort.rounds,
            )
            designs, costs = objective.descend(designs, steps, 1e-4 if heat else 1e-2)
            marks = signatures(problem.figures(variables(designs.x, None), designs.signs))
            going_on = effort.heats[min(heat + 1, len(effort.heats) - 1)][0]
            designs = designs[
                distinct(np.nan_to_num(marks), np.argsort(costs, kind="stable"), going_on, 0.03)
            ]
        firm = Objective(problem, demands.padded, 10 * effort.penalty).descend(designs, 5, 1e-5)[0]
        near = [s.design for s in standings(problem, firm, taste) if s.peak < max(100 * problem.exact, 1e-3)]
        found += standings(problem, firm, taste) + (
            _settle(problem, demands, join(near), taste) if near else []
        )
        if any(s.ideal or (s.exact and not s.breach and demands != Demands.aims(problem)) for s in found):
            break
    progress.report("polishing", 1.0)
    exact = [
        s
        for s in found
        if s.exact and not s.breach and (not s.aim_breach or demands != Demands.aims(problem))
    ]
    if exact:
        found += _improve(problem, demands, best_distinct(exact, 2 * KEPT), effort)
    else:
        nearly = sorted(
            found,
            key=lambda s: s.squares + (s.aim_breach if demands == Demands.aims(problem) else s.breach) ** 2,
        )
        chosen = distinct(
            np.array([s.signature for s in nearly]).T, np.arange(len(nearly)), effort.polished, 0.1
        )
        found += [better for k in chosen for better in _closest(nearly[k], demands, taste)]
    return best_distinct([_completed(s, demands, taste) for s in best_distinct(found, KEPT)], KEPT)


def _sift(designs: Designs, costs: np.ndarray, count: int) -> Designs:
    """Half are the best of all, and half the best of each niche in turn."""
    order = np.argsort(costs, kind="stable")
    if designs.niche is None:
        return designs[order[:count]]
    order = order[: max(int(np.isfinite(costs).sum()), 1)]
    by_niche = np.argsort(designs.niche[order], kind="stable")
    niches = designs.niche[order][by_niche]
    place = np.empty(len(order), int)
    place[by_niche] = np.arange(len(order)) - np.searchsorted(niches, niches)
    place[: count // 4] = -1
    return designs[order[np.argsort(place, kind="stable")[:count]]]


def _settle(problem: Problem, demands: Demands, designs: Designs, taste: float) -> list[Standing]:
    """Close the last of the miss, right up to the limits."""
    return standings(problem, Objective(problem, demands).descend(designs, 12, 1e-8)[0], taste)


def _improve(problem: Problem, demands: Demands, exact: list[Standing], effort: Effort) -> list[Standing]:
    """Spend whatever freedom exactness leaves on transmission and compactness."""
    designs, taste = join(s.design for s in exact), effort.taste or 1.0
    for weight in (0.05, 0.01):
        designs = Objective(problem, demands.padded, 1.0, weight).descend(designs, 8, 1e-3)[0]
    found = _settle(problem, demands, designs, taste)
    if (
        effort.taste
        and len(problem.figures(variables(designs.x, None), designs.signs).misses) < problem.free.sum()
    ):
        best = best_distinct(found + exact, 2 if taste < 1 else 1)
        polished = join(polish(problem, demands, s.design, "transmission", taste) for s in best)
        found += _settle(problem, demands, polished, taste)
    return found


def _closest(standing: Standing, demands: Demands, taste: float) -> list[Standing]:
    problem = standing.problem
    found = standings(
        problem, polish(problem, demands, standing.design, "largest" if problem.minimax else "squares"), taste
    )
    if found and not problem.minimax and problem.allowed is not None and found[0].peak > problem.allowed:
        found += standings(problem, polish(problem, demands, found[0].design, "largest"), taste)
    return found


def _completed(standing: Standing, demands: Demands, taste: float) -> Standing:
    """Bring in the points that the search did not see, and take the tidiest layout of the result."""
    for last in (False, False, False, True):
        if not (refined := standing.problem.refined(standing.design)):
            break
        found = standings(*refined, taste)
        if found and not last and not standing.breach:
            found += _closest(found[0], demands, taste)
        standing = min(found, key=lambda s: s.rank, default=standing)
    if layouts := standing.problem.rearranged(standing.design):
        return min(
            [standing, *standings(standing.problem, layouts, taste)],
            key=lambda s: (s.breach, s.aim_breach, s.dislike),
        )
    return standing
