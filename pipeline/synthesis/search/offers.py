"""A search's standings as a Synthesis, saying where exactness was not to be had."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import exp

from pipeline.findings import Code, Finding, Severity
from pipeline.synthesis.candidate import Candidate, Synthesis, impossible
from pipeline.synthesis.search.standing import Standing


def binding(standing: Standing) -> str:
    keys = " and ".join(f"limits.{name}" for name in standing.binding)
    return f" It is held back by {keys}." if keys else ""


def outcome(
    found: Sequence[Standing],
    things: str,
    severity: Severity | None,
    extras: Mapping[str, object] | None = None,
) -> Synthesis:
    """`things` are what should be met. An inexact design gets a finding of this `severity`, if one is given."""
    if not found:
        remedy = "Relax [limits] and [size], or choose another mechanism."
        return impossible(
            Code.NO_SOLUTION, f"The search found no linkage that comes near the {things}.", remedy
        )

    def candidate(standing: Standing) -> Candidate:
        linkage, findings = standing.problem.candidate(standing.design), []
        if severity and not standing.exact:
            cause = (
                "was found to meet"
                if not found[0].exact
                else "that keeps the aims was found to meet"
            )
            message = f"No sound linkage {cause} all the {things} exactly; this one comes close.{binding(standing)}"
            remedy = f'Accept the error, or try fewer {things}, looser [limits] or mechanism = "six-bar".'
            findings.append(Finding(Code.NO_EXACT_SOLUTION, severity, message, remedy))
        return replace(linkage, findings=(*linkage.findings, *findings, *size_findings(standing)))

    return Synthesis(tuple(map(candidate, found)), extras=extras or {})


def size_findings(standing: Standing) -> list[Finding]:
    """From the same lengths that the search held to `[size]`, whatever the linkage calls them."""
    if not standing.breach:
        return []
    problem, spec = standing.problem, standing.problem.spec
    shape = problem.layout.shape(list(standing.design.x[:, 0]))
    sides = [exp(side) for loop in shape.loops for side in loop]
    sizes = {**shape.sizes, "shortest": min(sides), "longest": max(sides)}
    lengths = {key: float(size) * problem.unit for key, size in sizes.items()}
    return [
        Finding(
            Code.LIMIT_EXCEEDED,
            Severity.ERROR,
            f"The nearest that the search came to size.{key} = {spec.units.show(size)} is"
            f" {spec.units.show(lengths[key])}.",
            "State fewer sizes, or relax [limits].",
            measured=lengths[key],
            required=size,
            unit="mm",
            limit=f"size.{key}",
        )
        for key, size in spec.size.stated.items()
        if abs(lengths[key] - size) > 1e-3
    ]
