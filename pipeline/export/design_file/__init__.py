"""design.json: an Outcome in mm and degrees, at full precision. docs/outputs.md lists every key."""

from collections.abc import Iterable
from functools import lru_cache

from pipeline.checks.motion_check import MotionCheck
from pipeline.export.design_file.drive import motor_entry, strut_keys
from pipeline.export.design_file.linkage import NO_LINKAGE, linkage_keys, merit_keys
from pipeline.export.design_file.machine import machine_keys, part_entries
from pipeline.export.design_file.plain import Document, plain
from pipeline.export.notation import input_scale
from pipeline.findings import Finding
from pipeline.outcome import Contender, Outcome, Stage

FORMAT = 1


@lru_cache(maxsize=1)  # the file, the report and the terminal each ask for it
def design_document(outcome: Outcome) -> Document:
    """Every key of design.json but `files`."""
    spec = outcome.spec
    motion_check = outcome.motion_check
    loads = outcome.machine_check.loads if outcome.machine_check else None
    scale = input_scale(motion_check.candidate.mechanism) if motion_check else 1.0
    document: Document = {
        "format": FORMAT,
        "name": spec.name,
        "spec_units": spec.units.value,
        "status": "ok" if outcome.ok else "rejected",
        "stage": outcome.stage.value,
        "findings": _findings(outcome.findings, scale),
    }
    if spec.readings:
        document["readings"] = [str(reading) for reading in spec.readings]
    document |= linkage_keys(motion_check) if motion_check else NO_LINKAGE
    if outcome.machine:  # whose gas springs were chosen again, for its parts' weight
        document |= strut_keys(outcome.machine.plan.mechanism, loads)
    elif motion_check:
        document |= strut_keys(motion_check.candidate.mechanism, loads=None)
    if spec.drive.motor:
        document["motor"] = motor_entry(spec.drive.motor, loads)
    if spec.frame.pair:
        document["pair"] = spec.frame.pair
    document["parts"] = []
    if outcome.machine and outcome.ok:
        exported = outcome.stage is Stage.EXPORT
        document["parts"] = part_entries(outcome.machine.assembly, spec.units, exported)
    document["alternatives"] = [
        _alternative(number, other) for number, other in outcome.alternatives.items()
    ]
    if outcome.machine_check and outcome.machine:
        document |= machine_keys(outcome.machine_check, outcome.machine)
    if outcome.extras:
        document["synthesis"] = outcome.extras
    if outcome.contenders:
        document["mechanism_type"] = spec.mechanism.value
        document["types"] = [_type(contender) for contender in outcome.contenders]
    return dict(plain(document))


def _findings(findings: Iterable[Finding], scale: float) -> list[Document]:
    entries = []
    for finding in findings:
        entry = dict(vars(finding))
        entry["code"] = finding.code.value
        entry["severity"] = finding.severity.value
        if finding.at is not None:
            entry["at"] = finding.at * scale
        entries.append(entry)
    return entries


def _alternative(number: int, motion_check: MotionCheck) -> Document:
    scale = input_scale(motion_check.candidate.mechanism)
    return {
        "number": number,
        **linkage_keys(motion_check),
        **strut_keys(motion_check.candidate.mechanism, loads=None),
        "findings": _findings(motion_check.findings, scale),
    }


def _type(contender: Contender) -> Document:
    entry = {"mechanism": contender.mechanism.value, "verdict": contender.verdict}
    if contender.motion_check:
        entry |= merit_keys(contender.motion_check)
    return entry
