"""One built machine, put through every check."""

from dataclasses import dataclass
from functools import cached_property

from pipeline.checks.clearance import Clearance, check_clearance, keep_out_findings
from pipeline.checks.effort import load_findings
from pipeline.checks.fittings import fitting_findings
from pipeline.checks.headroom import Strike, find_strikes, strike_findings
from pipeline.checks.loads import find_loads
from pipeline.checks.structure_check import strength_findings
from pipeline.checks.tolerances import (
    MechanicalError,
    mechanical_error,
    stop_findings,
    tolerance_findings,
)
from pipeline.checks.webs import web_findings
from pipeline.findings import Finding, rejects
from pipeline.machine.building import Machine
from pipeline.spec.model import Spec
from pipeline.statics.duty import Duty
from pipeline.statics.loads import Loads
from pipeline.structure.analysis import Structure, analyse
from pipeline.structure.factors import SafetyFactor


@dataclass(frozen=True, eq=False)
class Trial:
    """A machine under its loads: the checks that tell the cures what to change."""

    machine: Machine
    loads: Loads | None
    structure: Structure

    @cached_property
    def strikes(self) -> list[Strike]:
        return find_strikes(self.machine, self.structure)

    @cached_property
    def clearance(self) -> tuple[Clearance | None, list[Finding]]:
        """The least gap in the plane, and the collisions there."""
        return check_clearance(self.machine, self.structure)

    @cached_property
    def outline_findings(self) -> list[Finding]:
        """Outlines that enter `keep_out`, and webs that are too thin."""
        return [*keep_out_findings(self.machine), *web_findings(self.machine)]


@dataclass(frozen=True, eq=False)
class MachineCheck:
    """There is no `machine` where none could be built; the one finding then says why."""

    findings: tuple[Finding, ...]
    machine: Machine | None = None
    clearance: Clearance | None = None
    mechanical: MechanicalError | None = None
    loads: Loads | None = None
    factors: tuple[SafetyFactor, ...] = ()

    @property
    def sound(self) -> bool:
        return not rejects(self.findings)


def load_machine(machine: Machine, duty: Duty) -> Trial:
    """Even with no duty, a machine sags under its own weight."""
    loads = find_loads(machine, duty) if duty.loaded else None
    return Trial(machine, loads, analyse(machine, duty, loads))


def check_machine(spec: Spec, duty: Duty, trial: Trial) -> MachineCheck:
    machine = trial.machine
    plan = machine.plan
    clearance, collisions = trial.clearance
    findings = (
        *collisions,
        *trial.outline_findings,
        *strength_findings(trial.structure, spec.units),
        *strike_findings(trial.strikes, spec.units),
        *tolerance_findings(plan, machine.assembly),
        *stop_findings(plan),
        *load_findings(machine, duty, trial.loads),
        *fitting_findings(spec, machine, trial.loads),
        *machine.findings,
    )
    mechanical = mechanical_error(plan, machine.assembly)
    return MachineCheck(
        findings, machine, clearance, mechanical, trial.loads, trial.structure.factors
    )
