"""Chooses among designs: the best sound one, the first that can be built, and the simplest type that serves."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from pipeline.checks.machine_check import check_machine
from pipeline.checks.motion_check import MotionCheck
from pipeline.errors import SpecError
from pipeline.findings import Code, Finding, Severity
from pipeline.outcome import Contender, Outcome, Stage
from pipeline.spec.model import DerivativesTask, LinkageType, MotionTask, PathTask, Spec
from pipeline.synthesis.candidate import Synthesis

MOST_ALTERNATIVES = 5
SHORTCOMINGS = (Code.LOW_TRANSMISSION, Code.HIGH_LINK_RATIO, Code.WIDE_SWING)


def shortlist(spec: Spec, synthesis: Synthesis, motion_checks: Sequence[MotionCheck]) -> Outcome:
    """Only sound designs are offered. If there is none, the method's best shows why."""
    sound = dict(
        enumerate(
            [motion_check for motion_check in motion_checks if motion_check.sound][
                : MOST_ALTERNATIVES + 1
            ]
        )
    )
    number = spec.search.alternative
    if sound and number not in sound:
        raise spec.error(
            "search.alternative", f"there is no alternative {number}", f"give 0 to {len(sound) - 1}"
        )
    chosen = sound.pop(number, motion_checks[0] if motion_checks else None)
    return Outcome(spec, Stage.SYNTHESIS, synthesis.findings, chosen, None, sound, synthesis.extras)


def first_that_builds(outcome: Outcome) -> Outcome:
    """Fall back on the alternatives in turn, unless the spec has asked for one."""
    spec = outcome.spec
    assert outcome.motion_check
    machine_check = check_machine(spec, outcome.motion_check.candidate)
    outcome, untried = (
        replace(outcome, stage=Stage.CHECKS, machine_check=machine_check),
        dict(outcome.alternatives),
    )
    while untried and not machine_check.sound and not spec.search.alternative:
        number = min(untried)
        motion_check = untried.pop(number)
        if (other := check_machine(spec, motion_check.candidate)).sound:
            fault = next(
                finding for finding in machine_check.findings if finding.severity is Severity.ERROR
            )
            message = f"Alternative {number} was built, because the best design cannot be. {fault.message}"
            note = Finding(Code.ALTERNATIVE_BUILT, Severity.WARNING, message, fault.remedy)
            return replace(
                outcome,
                general=(*outcome.general, note),
                motion_check=motion_check,
                machine_check=other,
                alternatives=untried,
            )
    return outcome


def choose_type(spec: Spec, design: Callable[[Spec], Outcome]) -> Outcome:
    """The simplest type that meets the limits and the aims; failing that, the one that comes nearest."""
    tried: dict[LinkageType, Outcome] = {}
    verdicts: dict[LinkageType, str] = {}
    refusal = None
    for kind in (LinkageType.FOUR_BAR, LinkageType.SLIDER_CRANK, LinkageType.SIX_BAR):
        typed = _as_type(spec, kind)
        if isinstance(typed, str):
            verdicts[kind] = typed
        elif any(not _faults(outcome) for outcome in tried.values()):
            verdicts[kind] = "Not tried: a simpler type serves."
        else:
            try:
                tried[kind] = design(typed)
            except SpecError as error:
                refusal = refusal or error
                verdicts[kind] = f"Does not apply: {error.field}: {error.cause}."
    if not tried:
        raise refusal or spec.error(
            "task.mechanism", "no type of linkage has these sizes and ends", "state fewer"
        )
    best = min(tried, key=lambda kind: _shortfall(tried[kind]))
    for kind, outcome in tried.items():
        faults = " ".join(finding.message for finding in _faults(outcome))
        chosen = (
            f"Chosen as the nearest. {faults}"
            if faults
            else "Chosen: the simplest that meets the limits."
        )
        verdicts[kind] = chosen if kind is best else f"Lost. {faults}"
    contenders = (
        Contender(k, verdicts[k], tried[k].motion_check if k in tried else None)
        for k in LinkageType
        if k in verdicts
    )
    return replace(tried[best], contenders=tuple(contenders))


def _as_type(spec: Spec, kind: LinkageType) -> Spec | str:
    """The spec for one type, or why that type does not apply."""
    guided, slider = isinstance(spec.task, MotionTask | PathTask), kind is LinkageType.SLIDER_CRANK
    typed = replace(
        spec,
        mechanism=kind,
        output_slides=slider and not spec.input_slides if guided else spec.output_slides,
    )
    if isinstance(spec.task, DerivativesTask) and kind is not LinkageType.FOUR_BAR:
        return "Does not apply: Bloch's method gives a four-bar."
    if kind is not LinkageType.SIX_BAR and typed.input_slides + typed.output_slides != slider:
        return f"Does not apply: a {kind} has {'one' if slider else 'no'} sliding end."
    if len(getattr(spec.task, "pivots", None) or ()) not in (
        0,
        1 if slider or spec.input_slides else 2,
    ):
        return "Does not apply: it has another number of fixed pivots."
    if slider and getattr(spec.task, "output_moves", None) and guided and not spec.input_slides:
        return "Does not apply: its follower does not turn."
    if absent := typed.absent_sizes & spec.size.stated.keys():
        return f"Does not apply: it has no size.{min(absent)}."
    return typed


def _faults(outcome: Outcome) -> list[Finding]:
    """An inexact design falls short too, unless the spec has said how much error will do."""
    inexact = (Code.NO_EXACT_SOLUTION,) * (outcome.spec.limits.error is None)
    warned = [
        f
        for f in outcome.findings
        if f.code in SHORTCOMINGS + inexact and f.severity is Severity.WARNING
    ]
    return [finding for finding in outcome.findings if finding.severity is Severity.ERROR] or warned


def _shortfall(outcome: Outcome) -> tuple[bool, bool, bool, float]:
    motion_check, faults = outcome.motion_check, _faults(outcome)
    inexact = not outcome.ok or any(finding.code is Code.NO_EXACT_SOLUTION for finding in faults)
    error = (
        motion_check.accuracy.largest if motion_check and motion_check.accuracy else float("inf")
    )
    return (
        not outcome.ok,
        bool(faults),
        inexact,
        error if inexact or not motion_check else -motion_check.transmission,
    )
