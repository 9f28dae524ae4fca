"""A candidate built and checked as a machine, with the pin size that works."""

from dataclasses import dataclass

from pipeline.checks.clearance import Clearance, check_clearance, keep_out_findings
from pipeline.checks.loads import Loads, find_loads
from pipeline.checks.sag import sag_findings
from pipeline.checks.strength import SafetyFactor, safety_factors, strength_findings
from pipeline.checks.tolerances import (
    MechanicalError,
    mechanical_error,
    stop_findings,
    tolerance_findings,
)
from pipeline.checks.webs import web_findings
from pipeline.findings import Code, Finding, rejects
from pipeline.machine.building import Machine, Title, build
from pipeline.machine.sizes import Sizes, pin_choices, sizes_for
from pipeline.spec.model import Spec
from pipeline.synthesis.candidate import Candidate


@dataclass(frozen=True, eq=False)
class MachineCheck:
    findings: tuple[Finding, ...]
    machine: Machine | None = None
    clearance: Clearance | None = None
    mechanical: MechanicalError | None = None
    loads: Loads | None = None
    factors: tuple[SafetyFactor, ...] = ()

    @property
    def sound(self) -> bool:
        return not rejects(self.findings)

    def has(self, code: Code) -> bool:
        return any(finding.code is code for finding in self.findings)


def check_machine(spec: Spec, candidate: Candidate) -> MachineCheck:
    """Where the spec leaves the pins free, try larger ones for strength and smaller ones for room."""
    choices, usual = pin_choices(spec.units, spec.build, candidate.mechanism)
    first = last = check_at_sizes(
        spec, candidate, sizes_for(spec.units, spec.build, choices[usual])
    )
    weak = first.has(Code.OVERLOAD) or (first.sound and first.has(Code.LOW_SAFETY_FACTOR))
    if first.sound and not weak:
        return first
    for pin in choices[usual + 1 :] if weak else choices[:usual][::-1]:
        found = check_at_sizes(spec, candidate, sizes_for(spec.units, spec.build, pin))
        if found.sound and not (weak and found.has(Code.LOW_SAFETY_FACTOR)):
            return found
        if found.sound or (not last.sound and found.has(Code.OVERLOAD) == weak):
            last = found
    return last


def check_at_sizes(spec: Spec, candidate: Candidate, sizes: Sizes) -> MachineCheck:
    machine = build(candidate, sizes, spec.limits, Title(spec.name, spec.revision))
    if isinstance(machine, Finding):
        return MachineCheck((machine,))
    clearance, collisions = check_clearance(machine)
    loads = find_loads(machine, spec.load, spec.drive.speed)
    factors = safety_factors(machine, loads) if loads else []
    findings = (
        *collisions,
        *keep_out_findings(machine),
        *web_findings(machine),
        *sag_findings(machine),
        *tolerance_findings(machine.plan),
        *stop_findings(machine.plan),
        *strength_findings(factors),
    )
    return MachineCheck(
        findings, machine, clearance, mechanical_error(machine.plan), loads, tuple(factors)
    )
