"""A search's designs as a Synthesis, saying where exactness was not to be had."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from pipeline.findings import Code, Finding, Severity
from pipeline.spec.model import Units
from pipeline.synthesis.candidate import Candidate, Synthesis, impossible
from pipeline.synthesis.search.ranking import Scored

SIZE_SLACK = 1e-3  # mm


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
        remedy = "Relax [limits] and [size], or choose another mechanism."
        return impossible(Code.NO_SOLUTION, message, remedy)
    candidates = []
    for scored in found:
        candidate = as_candidate(scored)
        findings = list(candidate.findings)
        if inexact and not scored.exact:
            findings.append(_inexact(scored, targets, inexact, best_is_exact=found[0].exact))
        findings += _missed_sizes(scored, units)
        candidates.append(replace(candidate, findings=tuple(findings)))
    return Synthesis(tuple(candidates))


def held_back(scored: Scored) -> str:
    """A sentence, with a space before it, on what keeps the design from doing better."""
    keys = " and ".join(f"limits.{name}" for name in scored.binding)
    return f" It is held back by {keys}." if keys else ""


def _inexact(scored: Scored, targets: str, severity: Severity, best_is_exact: bool) -> Finding:
    linkage = "sound linkage that keeps the aims" if best_is_exact else "sound linkage"
    message = (
        f"No {linkage} was found to meet all the {targets} exactly; this one comes close."
        f"{held_back(scored)}"
    )
    remedy = f'Accept the error, or try fewer {targets}, looser [limits] or mechanism = "six-bar".'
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
                "State fewer sizes, or relax [limits].",
                measured=reached,
                required=stated,
                unit="mm",
                limit=f"size.{key}",
            )
