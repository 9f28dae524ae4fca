"""A search's designs as a Synthesis, saying where exactness was not to be had."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import degrees

import numpy as np

from pipeline.findings import Code, Finding, Severity
from pipeline.spec.model import LINK_RATIO_AIM, TRANSMISSION_AIM, Units
from pipeline.synthesis.candidate import Candidate, Synthesis, impossible
from pipeline.synthesis.search.layouts import Loop
from pipeline.synthesis.search.ranking import Scored

SIZE_SLACK = 1e-3  # mm
AIMS = {
    "transmission": f"the aim of {degrees(TRANSMISSION_AIM):g} degrees for the transmission angle",
    "link_ratio": f"the aim of {LINK_RATIO_AIM:g} for the link ratio",
    "length": "the aim of links that are handy to make",
}
OTHER_CAUSES = {
    "frame": "frame.outline",
    "bodies": "the bodies' outlines",
    "way": "the need for a sensible way between the positions",
}


def offer(
    found: Sequence[Scored],
    as_candidate: Callable[[Scored], Candidate],
    units: Units,
    targets: str,
    inexact: Severity | None,
) -> Synthesis:
    """`targets` names what should be met, as in "poses".

    An inexact design gets a finding of the severity `inexact`, if there is one.
    """
    if not found:
        message = f"The search found no linkage that comes near the {targets}."
        remedy = "Ask for less, or choose another mechanism."
        return impossible(Code.NO_SOLUTION, message, remedy)
    candidates = []
    for scored in found:
        candidate = as_candidate(scored)
        findings = list(candidate.findings)
        hidden_by_slop = scored.peak < scored.worst - scored.peak
        if inexact and not scored.exact and not hidden_by_slop:
            findings.append(_inexact(scored, targets, inexact, best_is_exact=found[0].exact))
        findings += _missed_sizes(scored, units)
        candidates.append(replace(candidate, findings=tuple(findings)))
    return Synthesis(tuple(candidates))


def held_back(scored: Scored) -> str:
    """A sentence, with a space before it, on what keeps the design from doing better."""
    causes = [_cause(name, scored) for name in scored.binding]
    named = " and by ".join(cause for cause in causes if cause)
    return f" It is held back by {named}." if named else ""


def _cause(margin: str, scored: Scored) -> str | None:
    """A key of the spec if it states one, and else what the search has aimed at by itself."""
    if margin in OTHER_CAUSES:
        return OTHER_CAUSES[margin]
    if getattr(scored.problem.brief.limits, margin, None) is not None:
        return f"limits.{margin}"
    return None if scored.aim_breach else AIMS.get(margin)


def ease_limits(scored: Scored) -> str:
    """Advice, as a clause after "or", on the limits and aims that hold a design back."""
    limits = scored.problem.brief.limits
    keys = [f"limits.{name}" for name in scored.binding if hasattr(limits, name)]
    return f"allow more with {' or '.join(keys)}" if keys else "leave more of the task free"


def _inexact(scored: Scored, targets: str, severity: Severity, best_is_exact: bool) -> Finding:
    linkage = "sound linkage that keeps the aims" if best_is_exact else "sound linkage"
    message = (
        f"No {linkage} was found to meet all the {targets} exactly; this one comes close."
        f"{held_back(scored)}"
    )
    six_bar = ' or mechanism = "six-bar"' if isinstance(scored.problem.layout, Loop) else ""
    remedy = f"Accept the error, or try fewer {targets}{six_bar}, or {ease_limits(scored)}."
    return Finding(Code.NO_EXACT_SOLUTION, severity, message, remedy)


def _missed_sizes(scored: Scored, units: Units) -> Iterator[Finding]:
    """From the same lengths that the search held to `[size]`, whatever the linkage calls them."""
    if not scored.breach:
        return
    problem = scored.problem
    shape = problem.layout.shape(scored.design.x)
    sides = np.exp(shape.sides)
    sizes = {**shape.sizes, "shortest": sides.min(), "longest": sides.max()}
    for key, stated in problem.brief.sizes.items():
        reached = sizes[key].item() * problem.unit
        if abs(reached - stated) > SIZE_SLACK:
            yield Finding(
                Code.LIMIT_EXCEEDED,
                Severity.ERROR,
                f"The nearest that the search came to size.{key} = {units.show(stated)} is"
                f" {units.show(reached)}.",
                f"State fewer sizes, or {ease_limits(scored)}.",
                measured=reached,
                required=stated,
                unit="mm",
                limit=f"size.{key}",
            )
