"""Everything that the stages found for one spec."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from pipeline.build.machine import Machine
from pipeline.checks.appraisal import Appraisal
from pipeline.checks.inspection import Inspection
from pipeline.findings import Finding, Severity, rejects
from pipeline.spec.model import LinkageType, Spec


class Stage(StrEnum):
    SYNTHESIS = "synthesis"
    CHECKS = "checks"
    EXPORT = "export"


@dataclass(frozen=True, eq=False)
class Contender:
    """One type of linkage that `mechanism = "auto"` considered, and how it fared."""

    mechanism: LinkageType
    verdict: str
    appraisal: Appraisal | None = None


@dataclass(frozen=True, eq=False)
class Outcome:
    """`stage` is the last that ran. `alternatives` go by the number that `search.alternative` selects."""

    spec: Spec
    stage: Stage
    general: tuple[Finding, ...] = ()
    appraisal: Appraisal | None = None
    inspection: Inspection | None = None
    alternatives: Mapping[int, Appraisal] = field(default_factory=dict)
    extras: Mapping[str, object] = field(default_factory=dict)
    contenders: tuple[Contender, ...] = ()

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Errors first."""
        stages = (stage.findings for stage in (self.appraisal, self.inspection) if stage)
        return tuple(sorted(sum(stages, self.general), key=lambda finding: list(Severity).index(finding.severity)))

    @property
    def ok(self) -> bool:
        return self.appraisal is not None and not rejects(self.findings)

    @property
    def machine(self) -> Machine | None:
        return self.inspection.machine if self.inspection else None
