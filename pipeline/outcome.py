"""Everything that the stages found for one spec."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING

from pipeline.checks.motion_check import MotionCheck
from pipeline.findings import Finding, Severity, rejects
from pipeline.spec.model import LinkageType, Spec

if TYPE_CHECKING:  # the later stages are loaded only when they run
    from pipeline.checks.machine_check import MachineCheck
    from pipeline.machine.building import Machine


class Stage(StrEnum):
    SYNTHESIS = "synthesis"
    CHECKS = "checks"
    EXPORT = "export"


@dataclass(frozen=True, eq=False)
class Contender:
    """One type of linkage that `mechanism = "auto"` considered, and how it fared."""

    mechanism: LinkageType
    verdict: str
    motion_check: MotionCheck | None = None


@dataclass(frozen=True, eq=False)
class Outcome:
    """`stage` is the last that ran. `alternatives` go by their number in `search.alternative`.

    `general` findings hold whichever design is built.
    """

    spec: Spec
    stage: Stage
    general: tuple[Finding, ...] = ()
    motion_check: MotionCheck | None = None
    machine_check: MachineCheck | None = None
    alternatives: Mapping[int, MotionCheck] = field(default_factory=dict)
    extras: Mapping[str, object] = field(default_factory=dict)
    contenders: tuple[Contender, ...] = ()

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Errors first."""
        findings = list(self.general)
        for check in (self.motion_check, self.machine_check):
            if check:
                findings += check.findings
        worst_first = list(Severity)
        return tuple(sorted(findings, key=lambda finding: worst_first.index(finding.severity)))

    @property
    def ok(self) -> bool:
        return self.motion_check is not None and not rejects(self.findings)

    @property
    def machine(self) -> Machine | None:
        return self.machine_check.machine if self.machine_check else None
