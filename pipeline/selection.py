"""Chooses a design: the best that is sound, the first that can be built, the simplest type."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from math import inf
from typing import TYPE_CHECKING

from pipeline.checks.as_built import estimate_as_built
from pipeline.checks.motion_check import MotionCheck
from pipeline.errors import SpecError
from pipeline.findings import Code, Finding, Severity
from pipeline.outcome import Contender, Outcome, Stage
from pipeline.spec.model import (
    DerivativesTask,
    Limits,
    LinkageTask,
    LinkageType,
    MotionTask,
    Objective,
    PathTask,
    Spec,
)
from pipeline.synthesis.candidate import Synthesis

if TYPE_CHECKING:  # the later stages are loaded only when they run
    from pipeline.checks.machine_check import MachineCheck

MOST_ALTERNATIVES = 5
SHORTCOMINGS = (
    Code.LOW_TRANSMISSION,
    Code.HIGH_LINK_RATIO,
    Code.WIDE_SWING,
    Code.STRAY,
    Code.NO_EXACT_SOLUTION,
)
ERROR_FAULTS = {Code.NO_EXACT_SOLUTION, Code.TIGHT_TOLERANCE}
CLEARLY_BETTER = 0.9  # times another design's error as built
SIMPLEST_FIRST = (LinkageType.FOUR_BAR, LinkageType.SLIDER_CRANK, LinkageType.SIX_BAR)


def shortlist(spec: Spec, synthesis: Synthesis, motion_checks: Sequence[MotionCheck]) -> Outcome:
    """Only sound designs are offered. If there is none, the method's best shows why."""
    sound = [motion_check for motion_check in motion_checks if motion_check.sound]
    if sound and spec.search.objective is Objective.AS_BUILT:
        sound = _most_accurate_first(spec, sound)
    offered = dict(enumerate(sound[: MOST_ALTERNATIVES + 1]))
    number = spec.search.alternative
    if offered and number not in offered:
        cause = f"there is no alternative {number}"
        raise spec.error("search.alternative", cause, f"give 0 to {len(offered) - 1}")
    chosen = offered.pop(number) if offered else next(iter(motion_checks), None)
    return Outcome(
        spec,
        Stage.SYNTHESIS,
        general=synthesis.findings,
        motion_check=chosen,
        alternatives=offered,
        extras=synthesis.extras,
    )


def _most_accurate_first(spec: Spec, sound: list[MotionCheck]) -> list[MotionCheck]:
    """By error as built. None is put before the method's best that has a shortcoming it has not."""
    accepted = {finding.code for finding in _shortcomings(sound[0].findings)}

    def rank(motion_check: MotionCheck) -> tuple[bool, bool, float]:
        own = {finding.code for finding in _shortcomings(motion_check.findings)}
        limit = spec.limits.error
        too_far = limit is not None and _as_built(spec, motion_check, spec.limits) > limit
        return too_far, not own <= accepted, _as_built(spec, motion_check)

    return sorted(sound, key=rank)


def _as_built(spec: Spec, motion_check: MotionCheck | None, limits: Limits | None = None) -> float:
    """Without `limits`, at the usual tolerances, which is the fair way to compare designs."""
    if motion_check is None or not motion_check.runs:
        return inf
    error = estimate_as_built(motion_check.candidate, spec.units, spec.build, limits or Limits())
    return inf if error is None else error


def first_that_builds(outcome: Outcome) -> Outcome:
    """Build the design, or else the alternatives in turn, unless the spec has asked for one."""
    from pipeline.cures import best_machine

    spec = outcome.spec
    assert outcome.motion_check
    best = best_machine(spec, outcome.motion_check.candidate)
    outcome = _built(outcome, outcome.motion_check, best)
    if best.sound or spec.search.alternative:
        return outcome

    fault = _errors(best.findings)[0]
    untried = dict(outcome.alternatives)
    for number in sorted(untried):
        motion_check = untried.pop(number)
        machine_check = best_machine(spec, motion_check.candidate)
        if machine_check.sound:
            message = f"Alternative {number} was built, because the best design cannot be."
            warning = Finding(
                Code.ALTERNATIVE_BUILT, Severity.WARNING, f"{message} {fault.message}", fault.remedy
            )
            built = _built(outcome, motion_check, machine_check)
            return replace(built, general=(*outcome.general, warning), alternatives=untried)
    return outcome


def _built(outcome: Outcome, motion_check: MotionCheck, machine_check: MachineCheck) -> Outcome:
    """Building may have chosen a spring's force afresh, so the machine's own candidate is kept."""
    if machine_check.machine:
        motion_check = replace(motion_check, candidate=machine_check.machine.plan.candidate)
    return replace(
        outcome, stage=Stage.CHECKS, motion_check=motion_check, machine_check=machine_check
    )


def keep_error_limit(outcome: Outcome, design: Callable[[Spec], Outcome]) -> Outcome:
    """Where a machine cannot hold `limits.error`, design again for the least error as built."""
    spec = outcome.spec
    already_tried = spec.search.objective is Objective.AS_BUILT
    no_choice = isinstance(spec.task, LinkageTask) or spec.search.alternative
    if already_tried or no_choice or not _strains_error_limit(outcome):
        return outcome
    again = design(replace(spec, search=replace(spec.search, objective=Objective.AS_BUILT)))
    gains = _measured_error(again) < CLEARLY_BETTER * _measured_error(outcome)
    is_better = not outcome.ok or not _strains_error_limit(again) or gains
    if not (again.ok and is_better):
        return outcome
    note = Finding(
        Code.ALTERNATIVE_BUILT,
        Severity.NOTE,
        "The design with the least error as built was made, because the one with the least"
        " structural error would not keep within limits.error.",
        'Set search.objective = "as-built" to go straight to it.',
    )
    return replace(again, spec=spec, general=(*again.general, note))


def _strains_error_limit(outcome: Outcome) -> bool:
    if outcome.spec.limits.error is None or outcome.machine_check is None:
        return False
    return any(
        finding.limit == "limits.error" or finding.code is Code.TIGHT_TOLERANCE
        for finding in outcome.machine_check.findings
    )


def _measured_error(outcome: Outcome) -> float:
    mechanical = outcome.machine_check.mechanical if outcome.machine_check else None
    return mechanical.as_built if mechanical else inf


def choose_type(spec: Spec, design: Callable[[Spec], Outcome]) -> Outcome:
    """The simplest type that meets the limits and the aims; failing that, the nearest.

    A type that is only inexact gives way to a later one only if that is more accurate as built.
    """
    tried: dict[LinkageType, Outcome] = {}
    verdicts: dict[LinkageType, str] = {}
    refusals: list[SpecError] = []
    tries_all = spec.search.objective is Objective.AS_BUILT
    for kind in SIMPLEST_FIRST:
        typed = _as_type(spec, kind)
        obstacle = _why_not(typed)
        if obstacle:
            verdicts[kind] = f"Does not apply: {obstacle}."
        elif not tries_all and any(not _faults(outcome) for outcome in tried.values()):
            verdicts[kind] = "Not tried: a simpler type serves."
        else:
            try:
                tried[kind] = design(typed)
            except SpecError as error:
                refusals.append(error)
                verdicts[kind] = f"Does not apply: {error.field}: {error.cause}."
    if refusals and not tried:
        raise refusals[0]
    if not tried:
        cause = "no type of linkage has these sizes and ends"
        raise spec.error("task.mechanism", cause, "state fewer")

    best = reduce(_better, tried.values())
    contenders = []
    for kind in SIMPLEST_FIRST:
        if kind in tried:
            verdict = _verdict(tried[kind], best)
            contenders.append(Contender(kind, verdict, tried[kind].motion_check))
        else:
            contenders.append(Contender(kind, verdicts[kind]))
    return replace(best, contenders=tuple(contenders))


def _as_type(spec: Spec, kind: LinkageType) -> Spec:
    """For a path or poses, the type says whether the follower slides."""
    if not isinstance(spec.task, MotionTask | PathTask):
        return replace(spec, mechanism=kind)
    follower_slides = kind is LinkageType.SLIDER_CRANK and not spec.input_slides
    return replace(spec, mechanism=kind, output_slides=follower_slides)


def _why_not(spec: Spec) -> str | None:
    """Why the spec's type of linkage does not apply to its task, if it does not."""
    kind = spec.mechanism
    task = spec.task
    sliding_ends = sum([spec.input_slides, spec.output_slides])
    if isinstance(task, DerivativesTask) and kind is not LinkageType.FOUR_BAR:
        return "Bloch's method gives a four-bar"
    if kind is LinkageType.FOUR_BAR and sliding_ends:
        return "a four-bar has no sliding end"
    if kind is LinkageType.SLIDER_CRANK and sliding_ends != 1:
        return "a slider-crank has one sliding end"
    pivots = task.pivots if isinstance(task, MotionTask | PathTask) else None
    if pivots and len(pivots) != 2 - sliding_ends:
        return "it has another number of fixed pivots"
    if isinstance(task, MotionTask) and task.output_moves and spec.output_slides:
        return "its follower does not turn"
    absent = spec.absent_sizes & spec.size.stated.keys()
    if absent:
        return f"it has no size.{min(absent)}"
    return None


def _errors(findings: Sequence[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity is Severity.ERROR]


def _shortcomings(findings: Sequence[Finding]) -> list[Finding]:
    warnings = (finding for finding in findings if finding.severity is Severity.WARNING)
    return [finding for finding in warnings if finding.code in SHORTCOMINGS]


def _faults(outcome: Outcome) -> list[Finding]:
    """Where the spec says how much error will do, only exceeding that is a fault of error."""
    faults = _errors(outcome.findings) or _shortcomings(outcome.findings)
    if not outcome.ok or outcome.spec.limits.error is None:
        return faults
    faults += [finding for finding in outcome.findings if finding.code is Code.TIGHT_TOLERANCE]
    return [finding for finding in faults if finding.code is not Code.NO_EXACT_SOLUTION]


def _better(simpler: Outcome, other: Outcome) -> Outcome:
    simpler_faults = {finding.code for finding in _faults(simpler)}
    if simpler.ok and other.ok and simpler_faults <= ERROR_FAULTS:
        simpler_error = _as_built(simpler.spec, simpler.motion_check)
        gains = _as_built(other.spec, other.motion_check) < CLEARLY_BETTER * simpler_error
        if not _faults(other) and (gains or Code.TIGHT_TOLERANCE in simpler_faults):
            return other
        if not gains:
            return simpler
    return min(simpler, other, key=_shortfall)


def _shortfall(outcome: Outcome) -> tuple[bool, bool, bool, float]:
    """Lower is better. Inexact designs go by their error, and exact ones by their transmission."""
    faults = {finding.code for finding in _faults(outcome)}
    inexact = not outcome.ok or bool(faults & ERROR_FAULTS)
    if outcome.motion_check and not inexact:
        measure = -outcome.motion_check.transmission
    else:
        measure = _as_built(outcome.spec, outcome.motion_check)
    return not outcome.ok, bool(faults), inexact, measure


def _verdict(outcome: Outcome, best: Outcome) -> str:
    faults = " ".join(finding.message for finding in _faults(outcome))
    if outcome is not best:
        return f"Lost. {faults or 'As built, it is not clearly the more accurate.'}"
    if faults:
        return f"Chosen as the nearest. {faults}"
    if outcome.spec.search.objective is Objective.AS_BUILT:
        return "Chosen: no other type is clearly more accurate as built."
    return "Chosen: the simplest that meets the limits."
