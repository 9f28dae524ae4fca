"""Finds an actuator's or a spring's eyes within their polygons, and a gas spring's force.

An actuator is mounted for its least peak force, and a spring for the least peak effort that it
leaves. The rules of site.py come first, then an actuator's stated force, and then the aims.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import sin

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.findings import Code, Finding, Severity
from pipeline.spec.model import Actuator, Spec, Spring, SpringKind
from pipeline.statics.gas_force import as_ordered
from pipeline.statics.springs import SOLID
from pipeline.synthesis.candidate import Candidate
from pipeline.synthesis.mounts.effort import Work
from pipeline.synthesis.mounts.evolution import BRIEF, THOROUGH, distinct_best
from pipeline.synthesis.mounts.site import Rule, Site, Strokes
from pipeline.synthesis.mounts.transmission import Transmission
from pipeline.synthesis.struts import add_strut, table_of

AIM_MARGIN = 2e-3  # radians of transmission angle, for what lies between the samples
RATING_USED = 0.97  # of an actuator's stated force, as the parts' weights are still a guess
GRID = {"mm": 0.1, "in": 0.127}  # mm: the eyes' places are round figures
KEPT = 1e-6  # mm: a smaller miss is rounding

# Steps in the cost, which below them is the logarithm of the peak.
MISSED_AIM = 1e2
OVER_RATING = 1e4
BROKEN_RULE = 1e8


def find_mounts(
    spec: Spec, candidate: Candidate, wanted: Actuator | Spring, thorough: bool = True
) -> list[Candidate]:
    """The candidate with the strut added, in its best places first.

    Unless it is `thorough`, the search is short and gives one pair of places, which will do for an
    alternative design. Where no places serve, it is the candidate as it was, with an error.
    """
    mechanism = candidate.mechanism
    work = Work(spec, mechanism)
    site = Site(mechanism, work.motion, wanted, work.pin, spec.limits.keep_out, spec.frame.outline)
    search = _Search(wanted, work, site)
    if wanted.within is None:
        return search.mounted(candidate, np.array([wanted.eyes]))

    first, second = (
        [mechanism.joints[joint] for joint in mechanism.links[link]] for link in wanted.links
    )
    found = distinct_best(
        search.cost,
        wanted.within,
        (first, second),
        THOROUGH if thorough else BRIEF,
        spec.search.seed,
    )
    serving = found[search.cost(found) < BROKEN_RULE]
    if len(serving):
        return search.mounted(candidate, search.rounded(serving))
    return [replace(candidate, findings=(*candidate.findings, search.refusal(found[:1])))]


@dataclass(frozen=True, eq=False)
class _Search:
    """Its methods take pairs of eyes as (pairs, 2), in the drawn pose."""

    wanted: Actuator | Spring
    work: Work
    site: Site

    def rounded(self, eyes: Points) -> Points:
        """On a grid of round figures, but for an eye that lies on a joint."""
        step = GRID[self.work.spec.units]
        on_a_joint = np.isin(eyes, list(self.work.mechanism.joints.values()))
        return np.where(on_a_joint, eyes, ((eyes / step).round() * step).round(9))

    def cost(self, eyes: Points) -> Reals:
        strokes = self._strokes(eyes)
        peak = self.work.peaks(self.wanted, strokes).peak
        cost = np.log(peak + 1e-12)
        short_of_aim = self._short_of_aim(strokes)
        cost += np.where(short_of_aim > 0, MISSED_AIM * (1 + short_of_aim), 0)
        if self.work.strong_pin > self.work.pin:
            crowding = self.site.crowding(strokes, self.work.strong_pin) / self.work.strong_pin
            cost += np.where(crowding > 0, MISSED_AIM * (1 + crowding), 0)
        if isinstance(self.wanted, Actuator) and self.wanted.force:
            used = peak / (RATING_USED * self.wanted.force)
            cost = np.where(used > 1, OVER_RATING * (1 + np.log(used)), cost)
        missed = np.sum(list(self._misses(strokes).values()), axis=0)
        return np.where(missed > KEPT, BROKEN_RULE * (1 + missed), cost)

    def mounted(self, candidate: Candidate, eyes: Points) -> list[Candidate]:
        forces = self.work.peaks(self.wanted, self.work.strokes(self.wanted.links, eyes)).force
        mounted = []
        for row, (first, second) in enumerate(eyes):
            force = None
            if forces is not None and isinstance(self.wanted, Spring) and self.wanted.force_range:
                force = as_ordered(forces[row], self.wanted.force_range, self.work.spec.units)
            pair = (complex(first), complex(second))
            mounted.append(add_strut(candidate, self.wanted, pair, force))
        return mounted

    def refusal(self, nearest: Points) -> Finding:
        """Name the rule that the nearest pair breaks most."""
        strokes = self._strokes(nearest)
        misses = self._misses(strokes)
        rule = max(misses, key=lambda rule: misses[rule][0])
        table = table_of(self.wanted)
        message = f"No eyes for the {table} were found that {rule.value}."
        remedy = f"Widen or move the polygons of {table}.within, or shorten the sweep"
        if rule in (Rule.LENGTH, Rule.TELESCOPE):
            show = self.work.spec.units.show
            shortest = show(round(strokes.length.min(), 1))
            longest = show(round(strokes.length.max(), 1))
            message += f" The nearest are {shortest} to {longest} apart."
        if rule is Rule.LENGTH:
            remedy += f", or choose another size of {table}"
        return Finding(Code.NO_SOLUTION, Severity.ERROR, message, f"{remedy}.", self.wanted.links)

    @cached_property
    def _transmission(self) -> Transmission:
        assert isinstance(self.wanted, Actuator)
        return Transmission(self.work.mechanism, self.work.motion, self.wanted)

    def _strokes(self, eyes: Points) -> Strokes:
        return self.work.strokes(self.wanted.links, self.rounded(eyes))

    def _misses(self, strokes: Strokes) -> dict[Rule, Reals]:
        misses = self.site.misses(strokes)
        if isinstance(self.wanted, Actuator):
            travelled = np.abs(np.diff(strokes.length)).sum(axis=1)
            extension = np.abs(strokes.length[:, -1] - strokes.length[:, 0])
            turns_back = strokes.rate.min(axis=1) * strokes.rate.max(axis=1) <= 0
            misses[Rule.ONE_WAY] = np.where(turns_back, 1 + travelled - extension, 0)
            if self.work.spec.limits.transmission:
                misses[Rule.TRANSMISSION] = self._short_of_aim(strokes)
        return misses

    def _short_of_aim(self, strokes: Strokes) -> Reals:
        """As a fraction: an actuator's transmission, or a coil's going neither slack nor solid."""
        wanted = self.wanted
        if isinstance(wanted, Actuator):
            aim = sin(self.work.spec.limits.transmission_aim + AIM_MARGIN)
            return np.maximum(aim - self._transmission.least_sine(strokes), 0)
        if wanted.free is None:
            return np.zeros(len(strokes.eyes))
        shortest, longest = (length / wanted.free for length in self.site.extremes(strokes))
        if wanted.kind is SpringKind.EXTENSION:
            return np.maximum(1 - shortest, 0)
        solid = 0 if wanted.closed else SOLID
        return np.maximum(longest - 1, 0) + np.maximum(solid - shortest, 0)
