"""A search under one set of demands: sift the seeds, descend from the best, polish the winners."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from pipeline import progress
from pipeline.arrays import Reals
from pipeline.synthesis.search import polish
from pipeline.synthesis.search.demands import Demands
from pipeline.synthesis.search.descent import Cost
from pipeline.synthesis.search.designs import Designs, join
from pipeline.synthesis.search.problem import Problem
from pipeline.synthesis.search.ranking import (
    TRULY_EXACT,
    Scored,
    best_distinct,
    distinct,
    score,
    signatures,
)

KEPT = 6  # the best and five alternatives
SHORTLISTED = 8  # seeds get their full cost, for each that enters the first heat
APART_IN_HEATS = 0.03  # signatures closer than these are one design
APART_TO_POLISH = 0.1
LONG_HEAT = 50  # steps
FRUITLESS_ROUNDS = 2  # with no sound design, after which an attempt gives up
REPEATS = 3  # rounds that end at the same plainly inexact error, after which it is taken as least
SAME_ERROR = 1.02  # times the least
PLAINLY_INEXACT = 0.01  # a peak, in the problem's unit or in radians
FIRMEST_PENALTY = 100.0
LIKINGS = (0.05, 0.01)  # the weight of taste, as an exact design is moved and then brought back
REFINEMENTS = 3  # times that unseen points are brought in and the design polished again
POLISHED_AGAIN = 2  # designs that get those

Seeds = Callable[[np.random.Generator, Demands], Designs]


class Heat(NamedTuple):
    designs: int
    steps: int


@dataclass(frozen=True, kw_only=True)
class Effort:
    """How much work a search does. It never depends on the clock."""

    heats: tuple[Heat, ...]
    rounds: int  # of those heats, each from new seeds, unless a design is exact sooner
    polished: int  # inexact designs that are taken to their optimum
    hopeless: float = np.inf  # with the best peak above this, no more rounds will find an exact one
    enough: float = TRULY_EXACT  # the share of what counts as exact at which the search is over
    penalty: float = 1.0  # the weight of breaches against misses in the heats
    taste: float = 1.0  # the weight of size and evenness against transmission
    finish: bool = False  # polish the best exact design for taste

    def is_content_with(self, scored: Scored) -> bool:
        return scored.peak <= self.enough * scored.problem.exact

    @property
    def among_obstacles(self) -> "Effort":
        """Each round costs more there, and under a light penalty designs settle inside them."""
        return replace(
            self,
            rounds=min(self.rounds, 3),
            polished=min(self.polished, 2),
            penalty=5 * self.penalty,
        )

    @property
    def lesser(self) -> "Effort":
        """For an attempt after the first."""
        return replace(
            self,
            heats=tuple(Heat(designs, min(steps, LONG_HEAT)) for designs, steps in self.heats),
            rounds=max(self.rounds // 2, 1),
            polished=max(self.polished // 3, 1),
        )


@dataclass
class Attempt:
    """With `aimed`, the demands hold the aims, and a design that misses those is not sound."""

    problem: Problem
    demands: Demands
    effort: Effort
    aimed: bool
    only_exact: bool = False
    found: list[Scored] = field(default_factory=list)

    def run(self, seeds: Seeds, random: np.random.Generator) -> list[Scored]:
        """Really different designs, best first."""
        self._explore(seeds, random)
        exact = [scored for scored in self._sound() if scored.exact]
        if exact:
            self._improve(best_distinct(exact, 2 * KEPT))
        if not self.only_exact and (self._trades or not exact):
            self._polish_nearest()

        completed = []
        for place, scored in enumerate(self._best(self.found)):
            refinements = REFINEMENTS if place < POLISHED_AGAIN else 0
            completed.append(self._tidiest(self._with_every_point(scored, refinements)))
        return self._best(completed)

    def _best(self, found: list[Scored]) -> list[Scored]:
        wanted = [scored for scored in found if scored.exact or not self.only_exact]
        return best_distinct(wanted, KEPT)

    @property
    def _trades(self) -> bool:
        """Structural error may be traded for mechanical error."""
        return self.problem.brief.slop is not None and not self.problem.stays_exact

    def _breach(self, scored: Scored) -> float:
        return scored.aim_breach if self.aimed else scored.breach

    def _sound(self) -> list[Scored]:
        return [scored for scored in self.found if not self._breach(scored)]

    def _score(self, designs: Designs, problem: Problem | None = None) -> list[Scored]:
        return score(problem or self.problem, designs, self.effort.taste)

    def _explore(self, seeds: Seeds, random: np.random.Generator) -> None:
        least_errors = []
        for number in range(self.effort.rounds):
            before = len(self.found)
            designs = seeds(random, self.demands)
            if len(designs):
                self._firm_up(self._race(designs, number))
            errors = [each.error for each in self.found[before:] if not self._breach(each)]
            least_errors.append(min(errors, default=np.inf))
            if self._has_explored(least_errors):
                break

    def _has_explored(self, least_errors: list[float]) -> bool:
        """More rounds would be of no use. `least_errors` has that of each round's sound designs."""
        sound = self._sound()
        if not sound:
            return len(least_errors) >= FRUITLESS_ROUNDS
        if any(map(self.effort.is_content_with, sound)):
            return True
        peak = min(scored.peak for scored in sound)
        repeats = sum(error <= SAME_ERROR * min(least_errors) for error in least_errors)
        return peak > self.effort.hopeless or (peak > PLAINLY_INEXACT and repeats >= REPEATS)

    def _race(self, designs: Designs, round_number: int) -> Designs:
        """The seeds that win through the heats."""
        heats = self.effort.heats
        cost = Cost(self.problem, self.demands.padded, self.effort.penalty, as_built=self._trades)
        entrants = heats[0].designs
        if not self.problem.brief.has_obstacles:
            designs = _sift(designs, replace(cost, quick=True).of(designs), SHORTLISTED * entrants)
        designs = _sift(designs, cost.of(designs), entrants)
        for number, heat in enumerate(heats):
            done = (round_number + number / len(heats)) / self.effort.rounds
            progress.report(f"searching for a {self.problem.layout.kind}", done)
            designs, costs = cost.descend(designs, heat.steps, damping=1e-4 if number else 1e-2)
            marks = np.nan_to_num(signatures(self.problem.figures(designs.x)))
            going_on = heats[min(number + 1, len(heats) - 1)].designs
            order = np.argsort(costs, kind="stable")
            designs = designs[distinct(marks, order, going_on, APART_IN_HEATS)]
        return designs

    def _firm_up(self, designs: Designs) -> None:
        """Raise the penalty until some design keeps the demands, and settle any nearly exact."""
        for penalty in (10 * self.effort.penalty, FIRMEST_PENALTY):
            cost = Cost(self.problem, self.demands.padded, penalty, as_built=self._trades)
            designs, _ = cost.descend(designs, steps=6, damping=1e-5 * penalty**2)
            firm = self._score(designs)
            if not all(self._breach(scored) for scored in firm):
                break
        self.found += firm
        nearly_exact = [scored.design for scored in firm if scored.nearly_exact]
        if nearly_exact:
            self._settle(join(nearly_exact))

    def _settle(self, designs: Designs) -> None:
        """Close the last of the miss, right up to the limits."""
        settled, _ = Cost(self.problem, self.demands).descend(designs, steps=25, damping=1e-8)
        self.found += self._score(settled)

    def _improve(self, exact: list[Scored]) -> None:
        """Spend whatever freedom exactness leaves on transmission and compactness."""
        problem = self.problem
        taste = self.effort.taste
        designs = join(scored.design for scored in exact)
        for liking in LIKINGS:
            cost = Cost(problem, self.demands.padded, liking=liking, taste=taste)
            designs, _ = cost.descend(designs, steps=8, damping=1e-3)
        self._settle(designs)

        has_freedom = len(problem.figures(designs.x).misses) < len(designs.packed(problem.free))
        if self.effort.finish and has_freedom:
            count = 2 if taste < 1 or problem.brief.slop else 1
            best = best_distinct((scored for scored in self.found if scored.exact), count)
            self._settle(join(self._finished(scored.design) for scored in best))

    def _finished(self, exact: Designs) -> Designs:
        if self.problem.brief.slop:
            return polish.least_largest(self.problem, self.demands, exact, exact=True)
        return polish.best_liked(self.problem, self.demands, exact, self.effort.taste)

    def _polish_nearest(self) -> None:
        costs = [
            (scored.worst**2 if self._trades else scored.squares) + self._breach(scored) ** 2
            for scored in self.found
        ]
        marks = np.array([scored.signature for scored in self.found]).T
        order = np.argsort(costs, kind="stable")
        for index in distinct(marks, order, self.effort.polished, APART_TO_POLISH):
            self.found += self._polished(self.found[index])

    def _polished(self, scored: Scored) -> list[Scored]:
        """Where least squares breaks `limits.error`, the least largest error is tried as well."""
        problem = scored.problem
        found = []
        design = scored.design
        if not (problem.minimax or self._trades):
            design = polish.least_squares(problem, self.demands, design)
            found = self._score(design, problem)
            if not (found and found[0].too_far):
                return found
        evened = polish.least_largest(problem, self.demands, design, exact=False)
        return found + self._score(evened, problem)

    def _with_every_point(self, scored: Scored, refinements: int) -> Scored:
        """Bring in the points that the descent did not see."""
        for number in range(refinements + 1):
            problem = scored.problem.refined(scored.design)
            if problem is None:
                break
            found = self._score(scored.design, problem)
            if found and number < refinements and not scored.breach:
                found += self._polished(found[0])
            scored = min(found, key=lambda each: each.rank, default=scored)
        return scored

    def _tidiest(self, scored: Scored) -> Scored:
        """The best of the designs that have this one's very motion."""
        others = scored.problem.rearranged(scored.design)
        if others is None:
            return scored
        rivals = [scored, *self._score(others, scored.problem)]
        return min(rivals, key=lambda each: (each.breach, each.aim_breach, _untidiness(each)))


def _untidiness(scored: Scored) -> float:
    return scored.worst if scored.problem.brief.slop else scored.dislike


def _sift(designs: Designs, costs: Reals, count: int) -> Designs:
    """A quarter are the best of all, and the rest the best of each niche in turn."""
    finite = max(int(np.isfinite(costs).sum()), 1)
    order = np.argsort(costs, kind="stable")[:finite]
    if designs.niche is None:
        return designs[order[:count]]
    by_niche = np.argsort(designs.niche[order], kind="stable")
    niches = designs.niche[order][by_niche]
    place_in_niche = np.empty(len(order), int)
    place_in_niche[by_niche] = np.arange(len(order)) - np.searchsorted(niches, niches)
    place_in_niche[: count // 4] = -1
    return designs[order[np.argsort(place_in_niche, kind="stable")[:count]]]
