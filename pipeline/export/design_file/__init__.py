"""design.json: an Outcome in mm and degrees, at full precision. docs/outputs.md lists every key.

What describes a machine is imported only when there is one, so that `--until synthesis` is quick.
"""

from collections.abc import Iterable
from functools import lru_cache

from pipeline.checks.motion_check import MotionCheck
from pipeline.export.design_file.drive import built_strut_keys, motor_entry, strut_keys
from pipeline.export.design_file.linkage import (
    NO_LINKAGE,
    estimated_error,
    linkage_keys,
    merit_keys,
)
from pipeline.export.design_file.plain import Document, plain
from pipeline.export.notation import input_scale
from pipeline.findings import Finding
from pipeline.outcome import Contender, Outcome, Stage
from pipeline.spec.model import Spec

FORMAT = 1


@lru_cache(maxsize=1)  # the file, the report and the terminal each ask for it
def design_document(outcome: Outcome) -> Document:
    """Every key of design.json but `files`."""
    spec = outcome.spec
    motion_check = outcome.motion_check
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
    document |= _design(outcome, motion_check) if motion_check else NO_LINKAGE
    document["parts"] = _parts(outcome)
    document["alternatives"] = [
        _alternative(number, other, spec) for number, other in outcome.alternatives.items()
    ]
    if outcome.extras:
        document["synthesis"] = outcome.extras
    if outcome.contenders:
        document["mechanism_type"] = spec.mechanism.value
        document["types"] = [_type(contender, spec) for contender in outcome.contenders]
    return dict(plain(document))


def _design(outcome: Outcome, motion_check: MotionCheck) -> Document:
    """The linkage that was chosen, and its machine if one was built."""
    spec = outcome.spec
    machine_check = outcome.machine_check
    loads = machine_check.loads if machine_check else None
    if machine_check and machine_check.machine:
        from pipeline.export.design_file.machine import machine_keys

        keys = linkage_keys(motion_check)
        keys |= built_strut_keys(machine_check.machine, loads)
        keys |= machine_keys(machine_check, machine_check.machine)
    else:
        keys = _unbuilt(motion_check, spec)
    if spec.drive.motor:
        keys["motor"] = motor_entry(spec.drive.motor, loads)
    if spec.frame.pair:
        keys["pair"] = spec.frame.pair
    return keys


def _parts(outcome: Outcome) -> list[Document]:
    if not (outcome.machine and outcome.ok):
        return []
    from pipeline.export.design_file.machine import part_entries

    exported = outcome.stage is Stage.EXPORT
    return part_entries(outcome.machine.assembly, outcome.spec.units, exported)


def _unbuilt(motion_check: MotionCheck, spec: Spec) -> Document:
    keys = linkage_keys(motion_check)
    if motion_check.runs:  # a strut has no stroke to quote in a linkage that jams
        keys |= strut_keys(motion_check.candidate.mechanism)
    return keys | estimated_error(motion_check, spec)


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


def _alternative(number: int, motion_check: MotionCheck, spec: Spec) -> Document:
    scale = input_scale(motion_check.candidate.mechanism)
    findings = _findings(motion_check.findings, scale)
    return {"number": number, **_unbuilt(motion_check, spec), "findings": findings}


def _type(contender: Contender, spec: Spec) -> Document:
    entry = {"mechanism": contender.mechanism.value, "verdict": contender.verdict}
    if contender.motion_check:
        entry |= merit_keys(contender.motion_check)
        entry |= estimated_error(contender.motion_check, spec)
    return entry
