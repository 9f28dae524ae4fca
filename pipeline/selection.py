"""Chooses a design: the best that is sound, the first that can be built, the simplest type."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf

from pipeline.checks.motion_check import MotionCheck
from pipeline.cures import best_machine
from pipeline.errors import SpecError
from pipeline.findings import Code, Finding, Severity
from pipeline.outcome import Contender, Outcome, Stage
from pipeline.spec.model import DerivativesTask, LinkageType, MotionTask, PathTask, Spec
from pipeline.synthesis.candidate import Synthesis

MOST_ALTERNATIVES = 5
SHORTCOMINGS = (Code.LOW_TRANSMISSION, Code.HIGH_LINK_RATIO, Code.WIDE_SWING)
SIMPLEST_FIRST = (LinkageType.FOUR_BAR, LinkageType.SLIDER_CRANK, LinkageType.SIX_BAR)


def shortlist(spec: Spec, synthesis: Synthesis, motion_checks: Sequence[MotionCheck]) -> Outcome:
    """Only sound designs are offered. If there is none, the method's best shows why."""
    sound = [motion_check for motion_check in motion_checks if motion_check.sound]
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


def first_that_builds(outcome: Outcome) -> Outcome:
    """Build the design, or else the alternatives in turn, unless the spec has asked for one."""
    spec = outcome.spec
    assert outcome.motion_check
    best = best_machine(spec, outcome.motion_check.candidate)
    outcome = replace(outcome, stage=Stage.CHECKS, machine_check=best)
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
            return replace(
                outcome,
                general=(*outcome.general, warning),
                motion_check=motion_check,
                machine_check=machine_check,
                alternatives=untried,
            )
    return outcome


def choose_type(spec: Spec, design: Callable[[Spec], Outcome]) -> Outcome:
    """The simplest type that meets the limits and the aims; failing that, the nearest."""
    tried: dict[LinkageType, Outcome] = {}
    verdicts: dict[LinkageType, str] = {}
    refusals: list[SpecError] = []
    for kind in SIMPLEST_FIRST:
        typed = _as_type(spec, kind)
        obstacle = _why_not(typed)
        if obstacle:
            verdicts[kind] = f"Does not apply: {obstacle}."
        elif any(not _faults(outcome) for outcome in tried.values()):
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

    best = min(tried, key=lambda kind: _shortfall(tried[kind]))
    contenders = []
    for kind in SIMPLEST_FIRST:
        if kind in tried:
            verdict = _verdict(tried[kind], chosen=kind is best)
            contenders.append(Contender(kind, verdict, tried[kind].motion_check))
        else:
            contenders.append(Contender(kind, verdicts[kind]))
    return replace(tried[best], contenders=tuple(contenders))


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


def _faults(outcome: Outcome) -> list[Finding]:
    """An inexact design falls short too, unless the spec has said how much error will do."""
    shortcomings = set(SHORTCOMINGS)
    if outcome.spec.limits.error is None:
        shortcomings.add(Code.NO_EXACT_SOLUTION)
    warnings = [
        finding
        for finding in outcome.findings
        if finding.code in shortcomings and finding.severity is Severity.WARNING
    ]
    return _errors(outcome.findings) or warnings


def _verdict(outcome: Outcome, chosen: bool) -> str:
    faults = " ".join(finding.message for finding in _faults(outcome))
    if not chosen:
        return f"Lost. {faults}"
    if faults:
        return f"Chosen as the nearest. {faults}"
    return "Chosen: the simplest that meets the limits."


def _shortfall(outcome: Outcome) -> tuple[bool, bool, bool, float]:
    """Lower is better. Inexact designs go by their error, and exact ones by their transmission."""
    motion_check = outcome.motion_check
    faults = _faults(outcome)
    inexact = not outcome.ok or any(finding.code is Code.NO_EXACT_SOLUTION for finding in faults)
    if motion_check and not inexact:
        measure = -motion_check.transmission
    elif motion_check and motion_check.accuracy:
        measure = motion_check.accuracy.largest
    else:
        measure = inf
    return not outcome.ok, bool(faults), inexact, measure
