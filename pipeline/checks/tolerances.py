"""Mechanical error: what tolerances and play do to the output, and whether they can jam it.

The worst case adds every source at its limit. The statistical figure is three standard deviations,
with each dimension normal (its tolerance being 3σ) and each pin equally likely to lie anywhere
within its play. Where a few plays dominate, that would pass the worst case, so it is held to that.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import degrees

import numpy as np

from pipeline.arrays import Reals
from pipeline.checks.limits import exceeded
from pipeline.findings import Code, Finding, Severity
from pipeline.machine.parts import Assembly
from pipeline.machine.plan import Plan
from pipeline.machine.play import Play, play_in
from pipeline.machine.sensitivity import Effect, sensitivity_at
from pipeline.machine.sizes import Sizes
from pipeline.machine.tolerancing import (
    SAMPLES,
    ErrorBudget,
    Tolerancing,
    error_budgets,
    holdable,
    jam_rooms,
)

# The variance, over the play squared, of a point anywhere in a disc and anywhere across a slide.
IN_A_BORE = 1 / 4
IN_A_SLIDE = 1 / 3
EASE_THE_ERROR = "Raise limits.error, make the linkage larger, or choose a closer build.fit."


@dataclass(frozen=True, eq=False)
class MechanicalError:
    """Over the sweep, in mm or radians. `shares` splits the largest worst case among its sources.

    `as_built` is the most that the structural and the mechanical error can reach together.
    """

    at: Reals
    worst: Reals
    statistical: Reals
    is_length: bool
    shares: Mapping[str, float]
    as_built: float


def mechanical_error(plan: Plan, assembly: Assembly) -> MechanicalError | None:
    """That of the finished stack; None for a linkage with no output."""
    mechanism = plan.mechanism
    if mechanism.output is None:
        return None
    tolerances = plan.tolerancing.values
    play = play_in(plan.mechanism, plan.sizes, assembly)
    at = np.linspace(*mechanism.sweep, SAMPLES)
    sensitivity = sensitivity_at(mechanism, play, at)
    effect = sensitivity.output()
    names = [dimension.name for dimension in sensitivity.dimensions] + sensitivity.play_names
    budget = error_budgets(plan.candidate, play, plan.limits)[0]
    worst = effect.worst(tolerances)
    return MechanicalError(
        at=at,
        worst=worst,
        statistical=np.minimum(_three_sigma(effect, tolerances, play), worst),
        is_length=mechanism.output_is_length,
        shares=_shares(effect, tolerances, names),
        as_built=float(budget.total(tolerances).max()),
    )


def _shares(effect: Effect, tolerances: Reals, names: list[str]) -> dict[str, float]:
    """Each source's fraction of the largest worst case, the greatest first."""
    terms = np.concatenate([np.abs(effect.dimensions) * tolerances, effect.plays], axis=2)
    totals = terms.sum(axis=2)
    largest = terms[np.unravel_index(totals.argmax(), totals.shape)]
    fractions = largest / max(totals.max(), 1e-300)
    return {names[index]: float(fractions[index]) for index in np.argsort(-fractions, stable=True)}


def _three_sigma(effect: Effect, tolerances: Reals, play: Play) -> Reals:
    spreads = np.array([IN_A_BORE] * len(play.bores) + [IN_A_SLIDE] * len(play.slides))
    variance = effect.dimensions**2 @ (tolerances / 3) ** 2 + effect.plays**2 @ spreads
    return np.asarray(3 * np.sqrt(variance).max(axis=1))


def tolerance_findings(plan: Plan, assembly: Assembly) -> Iterator[Finding]:
    """What the drawings' tolerances and the finished stack's play could do at their worst."""
    play = play_in(plan.mechanism, plan.sizes, assembly)
    tolerancing = plan.tolerancing
    yield from _jams(tolerancing, play)
    budgets = [] if plan.limits.error is None else error_budgets(plan.candidate, play, plan.limits)
    for budget in budgets:
        if budget.total(tolerancing.values).max() > budget.limit * (1 + 1e-9):
            yield _over_budget(budget, tolerancing.values, plan.sizes)
            return
    yield from _too_fine(tolerancing, plan.sizes)


def _jams(tolerancing: Tolerancing, play: Play) -> Iterator[Finding]:
    sensitivity = replace(tolerancing.sensitivity, play=play)
    reported = set()
    for jam in jam_rooms(sensitivity):
        left = jam.room - jam.effect.worst(tolerancing.values)
        if left.min() > 0 or jam.group in reported:
            continue
        reported.add(jam.group)
        yield Finding(
            Code.DEAD_POINT,
            Severity.ERROR,
            f"Within its tolerances and play, {jam.group.title} could reach a dead point and jam.",
            "Tighten build.tolerance or build.fit, make the linkage larger, shorten the sweep, or"
            " raise limits.transmission.",
            parts=jam.group.links,
            at=float(sensitivity.influence.motion.at[left.argmin()]),
        )


def _over_budget(budget: ErrorBudget, tolerances: Reals, sizes: Sizes) -> Finding:
    """An error if the spec states the tolerances; a warning if none would do."""
    total = budget.total(tolerances)
    reached = sizes.units.show_amount(total.max(), budget.is_length)
    limit = sizes.units.show_amount(budget.limit, budget.is_length)
    fact = f"Structural and mechanical error together can reach {reached}"
    if sizes.build.tolerance or sizes.build.tolerances:
        finding = exceeded("error", f"{fact} at build.tolerance; limits.error is {limit}.")
    else:
        message = f"{fact}: no tolerance that a shop holds keeps them within {limit}."
        finding = Finding(Code.TIGHT_TOLERANCE, Severity.WARNING, message, EASE_THE_ERROR)
    scale = 1.0 if budget.is_length else degrees(1)
    return replace(
        finding,
        at=float(budget.at[total.argmax()]),
        measured=float(total.max()) * scale,
        required=budget.limit * scale,
        unit="mm" if budget.is_length else "deg",
    )


def _too_fine(tolerancing: Tolerancing, sizes: Sizes) -> Iterator[Finding]:
    finest = holdable(sizes)
    rounding = 0.75 if sizes.inch else 0.999  # an inch tolerance is rounded down to a whole tenth
    tightest = float(tolerancing.values.min(initial=np.inf))
    if tightest >= finest * rounding:
        return
    dimension = tolerancing.sensitivity.dimensions[tolerancing.values.argmin()]
    show = sizes.units.show
    yield Finding(
        Code.TIGHT_TOLERANCE,
        Severity.WARNING,
        f"{dimension.name} must hold ±{show(tightest)}; a shop holds ±{show(finest)}.",
        EASE_THE_ERROR,
        parts=(dimension.link,),
        measured=tightest,
        required=finest,
        unit="mm",
    )


def stop_findings(plan: Plan) -> Iterator[Finding]:
    """A warning where nothing surely keeps the input within the travel that was checked."""
    if plan.unstopped:
        cause = "There is no room for end stops"
    elif plan.stops and not plan.stops.safe:
        cause = "A dead point is too near for an end stop to be sure"
    else:
        return
    yield Finding(
        Code.NO_END_STOP,
        Severity.WARNING,
        f"{cause}: the input can be pushed beyond the travel that was checked.",
        "Limit the travel in whatever drives the input, or shorten the sweep.",
        parts=(plan.mechanism.input,),
    )
