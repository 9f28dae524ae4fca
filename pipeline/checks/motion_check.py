"""A candidate's motion checks and limits, all in one value."""

from dataclasses import dataclass
from math import tau

from pipeline.checks import defects, limits
from pipeline.findings import Finding, rejects
from pipeline.kinematics.travel import Pinch, pinches
from pipeline.spec.model import Spec
from pipeline.synthesis.accuracy import Accuracy, accuracy
from pipeline.synthesis.candidate import Candidate


@dataclass(frozen=True, eq=False)
class MotionCheck:
    candidate: Candidate
    findings: tuple[Finding, ...]
    pinches: tuple[Pinch, ...] = ()
    accuracy: Accuracy | None = None

    @property
    def sound(self) -> bool:
        return not rejects(self.findings)

    @property
    def transmission(self) -> float:
        return min((pinch.angle for pinch in self.pinches), default=tau / 4)


def check_motion(spec: Spec, candidate: Candidate) -> MotionCheck:
    mechanism = candidate.mechanism
    if broken := defects.structure_findings(mechanism):
        return MotionCheck(candidate, broken)
    found = pinches(mechanism)
    reaching = (
        found
        if mechanism.span == tuple(sorted(mechanism.sweep))
        else pinches(mechanism, mechanism.span)
    )
    faults = (
        *defects.position_defects(candidate, found),
        *defects.dead_points(spec, candidate, reaching),
    )
    error = accuracy(candidate)
    findings = (
        *faults,
        *limits.transmission_findings(spec, candidate, found),
        *limits.length_findings(spec, candidate),
        *limits.error_findings(spec, candidate, error),
        *limits.place_findings(spec, candidate, runs=not faults),
        *candidate.findings,
    )
    return MotionCheck(candidate, findings, found, error)
