"""design.json: an Outcome in mm and degrees, at full precision. docs/outputs.md describes every key."""

from collections.abc import Mapping
from functools import lru_cache
from math import degrees, isfinite
from typing import Any

import numpy as np

from pipeline.checks.machine_check import MachineCheck
from pipeline.checks.motion_check import MotionCheck
from pipeline.export.paths import item_files
from pipeline.findings import Finding
from pipeline.kinematics.grashof import grashof_class
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.travel import motion_limits
from pipeline.machine.building import Machine
from pipeline.outcome import Outcome, Stage
from pipeline.synthesis.candidate import OutputGoal

FORMAT = 1
DEGREES = degrees(1)

Document = dict[str, Any]


def input_scale(mechanism: Mechanism) -> float:
    return 1.0 if mechanism.input_slides else DEGREES


@lru_cache(maxsize=1)  # the file, the report and the terminal each ask for it
def design_document(outcome: Outcome) -> Document:
    spec, motion_check, machine_check = outcome.spec, outcome.motion_check, outcome.machine_check
    scale = input_scale(motion_check.candidate.mechanism) if motion_check else 1.0
    document: Document = {
        "format": FORMAT,
        "name": spec.name,
        "spec_units": spec.units.value,
        "status": "ok" if outcome.ok else "rejected",
        "stage": outcome.stage.value,
        "findings": [_finding(finding, scale) for finding in outcome.findings],
        **(
            _linkage(motion_check)
            if motion_check
            else {"method": None, "lengths": {}, "mechanism": None, "positions": []}
        ),
        "parts": _parts(outcome.machine, outcome.stage is Stage.EXPORT)
        if outcome.machine and outcome.ok
        else [],
        "alternatives": [
            {
                "number": number,
                **_linkage(other),
                "findings": [_finding(f, scale) for f in other.findings],
            }
            for number, other in outcome.alternatives.items()
        ],
    }
    if machine_check and machine_check.machine:
        document |= _machine(machine_check, machine_check.machine, scale)
    if outcome.extras:
        document["synthesis"] = dict(outcome.extras)
    if outcome.contenders:
        document["mechanism_type"] = spec.mechanism.value
        document["types"] = [
            {"mechanism": c.mechanism.value, "verdict": c.verdict}
            | (_figures(c.motion_check) if c.motion_check else {})
            for c in outcome.contenders
        ]
    return dict(_plain(document))


def _plain(value: Any) -> Any:
    """Only JSON's own types, with null for what is not finite."""
    if isinstance(value, Mapping):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(inner) for inner in value]
    if isinstance(value, complex):
        return _plain([value.real, value.imag])
    if isinstance(value, float):
        return float(value) + 0.0 if isfinite(value) else None
    return value.item() if isinstance(value, np.generic) else value


def _finding(finding: Finding, scale: float) -> Document:
    at = None if finding.at is None else finding.at * scale
    return vars(finding) | {
        "code": finding.code.value,
        "severity": finding.severity.value,
        "at": at,
    }


def _linkage(motion_check: MotionCheck) -> Document:
    candidate, accuracy = motion_check.candidate, motion_check.accuracy
    mechanism, scale = candidate.mechanism, input_scale(candidate.mechanism)
    positions = [{"at": p.at * scale, "joints": p.joints, **p.figures} for p in candidate.positions]
    if accuracy and len(accuracy.at) == len(positions):
        for k, position in enumerate(positions):
            position["miss"] = accuracy.error[k] * (1.0 if accuracy.is_length else DEGREES)
            if accuracy.angle_error is not None:
                position["angle_miss"] = accuracy.angle_error[k] * DEGREES
    limits = motion_limits(mechanism) if mechanism.solvable else None
    return {
        "method": candidate.method,
        "lengths": candidate.lengths,
        "mechanism": {
            "joints": {name: complex(place) for name, place in mechanism.joints.items()},
            "links": mechanism.links,
            "sliders": {link: degrees(direction) for link, direction in mechanism.sliders.items()},
            "input": mechanism.input,
            "output": mechanism.output,
            "tracer": mechanism.tracer,
            "sweep": [end * scale for end in mechanism.sweep],
        },
        "positions": positions,
        "mobility": mechanism.mobility,
        "grashof": grashof_class(mechanism) if mechanism.solvable else None,
        "motion_limits": limits and [end * scale for end in limits],
        "dyads": [
            {
                "joint": p.dyad.joint,
                "links": [p.dyad.first, p.dyad.second],
                "transmission": degrees(p.angle),
                "at": p.at * scale,
            }
            for p in motion_check.pinches
        ],
        **_figures(motion_check),
        "figures": candidate.figures,
        "scales": {link: degrees(direction) for link, direction in candidate.scales.items()},
    }


def _figures(motion_check: MotionCheck) -> Document:
    accuracy, goal, mechanism = (
        motion_check.accuracy,
        motion_check.candidate.goal,
        motion_check.candidate.mechanism,
    )
    error: Document | None = None
    if accuracy:
        scale, unit = (1.0, "mm") if accuracy.is_length else (DEGREES, "deg")
        error = {
            "largest": accuracy.largest * scale,
            "unit": unit,
            "at": accuracy.largest_at * input_scale(mechanism),
        }
        if accuracy.largest_angle is not None:
            error["largest_angle"] = accuracy.largest_angle * DEGREES
        if not isinstance(goal, OutputGoal):
            error["sum_of_squares"] = float(accuracy.error @ accuracy.error)
        elif goal.y_per_unit is not None:
            error["largest_y"] = accuracy.largest * abs(goal.y_per_unit)
    transmission = degrees(motion_check.transmission) if motion_check.pinches else None
    return {"transmission": transmission, "link_ratio": mechanism.link_ratio, "error": error}


def _parts(machine: Machine, exported: bool) -> list[Document]:
    units = machine.plan.sizes.units
    return [
        {
            "name": part.name,
            "link": part.link,
            "item": part.item.number,
            "role": part.item.role.value,
            "z": [part.z, part.top],
        }
        | (item_files(part.item, units) if exported else {})
        for part in machine.assembly.parts
    ]


def _machine(machine_check: MachineCheck, machine: Machine, scale: float) -> Document:
    plan, assembly, sizes = machine.plan, machine.assembly, machine.plan.sizes
    tolerances = zip(plan.tolerancing.sensitivity.dimensions, plan.tolerancing.values, strict=True)
    document: Document = {
        "build": {
            "pin": sizes.pin.diameter,
            "width": sizes.width,
            "thickness": sizes.thickness,
            "clearance": sizes.clearance,
            "material": sizes.material.name,
            "fit": sizes.build.fit,
            "play": sizes.play,
            "mass": sum(part.item.mass for part in assembly.parts) / 1000,
            "layers": assembly.layers,
            "travel": [end * scale for end in assembly.travel],
            "stops": assembly.stops and [end * scale for end in assembly.stops],
        },
        "stacks": [
            {
                "axis": s.axis,
                "parts": [p.name for p in s.parts],
                "end_float": [s.end_float - s.tolerance, s.end_float + s.tolerance],
            }
            for s in assembly.stacks
        ],
        "tolerances": [
            {"name": d.name, "nominal": d.nominal, "tolerance": value} for d, value in tolerances
        ],
    }
    if gap := machine_check.clearance:
        document["clearance"] = {"least": gap.least, "parts": gap.parts, "at": gap.least_at * scale}
    if error := machine_check.mechanical:
        unit = 1.0 if error.is_length else DEGREES
        document["mechanical_error"] = {
            "worst_case": error.worst.max() * unit,
            "statistical": error.statistical.max() * unit,
            "unit": "mm" if error.is_length else "deg",
            "at": error.at[error.worst.argmax()] * scale,
            "shares": error.shares,
        }
    if loads := machine_check.loads:
        name, unit = ("force", 1.0) if plan.mechanism.input_slides else ("torque", 1e-3)
        pins = {
            pin: max(np.abs(f).max() for (_, j), f in loads.forces.items() if j == pin)
            for pin in plan.mechanism.pins
        }
        document["loads"] = {
            f"peak_{name}": np.abs(loads.effort).max() * unit,
            f"rms_{name}": loads.mean(loads.effort**2) ** 0.5 * unit,
            "peak_power": None if loads.power is None else np.abs(loads.power).max(),
            "mean_power": None if loads.power is None else loads.mean(loads.power),
            "at": loads.motion.at * scale,
            name: loads.effort * unit,
            "pin_forces": pins,
            "safety_factors": [
                vars(found) | {"at": found.at * scale} for found in machine_check.factors
            ],
        }
    return document
