"""design.json's keys for a machine that has been built and checked."""

from collections.abc import Mapping

from pipeline.checks.clearance import Clearance
from pipeline.checks.machine_check import MachineCheck
from pipeline.checks.tolerances import MechanicalError
from pipeline.export.design_file.drive import load_keys
from pipeline.export.design_file.plain import Document, scaled
from pipeline.export.notation import amount_scale, amount_unit, input_scale
from pipeline.export.paths import item_files
from pipeline.machine.building import Machine
from pipeline.machine.parts import Assembly, Role, Stack
from pipeline.machine.sizes import Sizes
from pipeline.machine.tolerancing import Tolerancing
from pipeline.spec.model import Units
from pipeline.structure.factors import SafetyFactor

KILOGRAMS = 1e-3  # in a gram


def part_entries(assembly: Assembly, units: Units, exported: bool) -> list[Document]:
    """One for each solid of assembly.step. Once `exported`, a made part names its files."""
    entries = []
    for part in assembly.parts:
        entry = {
            "name": part.name,
            "title": part.title or part.name,
            "link": part.link,
            "item": part.item.number,
            "role": part.item.role.value,
            "z": [part.z, part.top],
        }
        if exported:
            entry |= item_files(part.item, units)
        entries.append(entry)
    return entries


def machine_keys(machine_check: MachineCheck, machine: Machine) -> Document:
    """The keys from `build` to `loads`."""
    plan = machine.plan
    scale = input_scale(plan.mechanism)
    titles = {part.name: part.title or part.name for part in machine.assembly.parts}
    document: Document = {
        "build": _build(plan.sizes, machine.assembly, scale),
        "stacks": [_stack(stack) for stack in machine.assembly.stacks],
        "tolerances": _tolerances(plan.tolerancing),
    }
    if machine_check.clearance:
        document["clearance"] = _clearance(machine_check.clearance, titles, scale)
    if machine_check.mechanical:
        error = machine_check.mechanical
        document["mechanical_error"] = _mechanical_error(error, scale)
        document["as_built_error"] = error.as_built * amount_scale(error.is_length)
    if machine_check.loads:
        document["loads"] = load_keys(machine_check.loads, plan.mechanism)
        document["loads"]["safety_factors"] = [
            _safety_factor(found, titles, scale) for found in machine_check.factors
        ]
    return document


def _build(sizes: Sizes, assembly: Assembly, scale: float) -> Document:
    ours = [part.item for part in assembly.parts if part.item.role is not Role.REFERENCE]
    return {
        "pin": sizes.pin.diameter,
        "width": sizes.width,
        "thickness": sizes.thickness,
        "clearance": sizes.clearance,
        "material": sizes.material.name,
        "fit": sizes.build.fit,
        "joints": sizes.build.joints.value,
        "shear": sizes.build.shear.value,
        "play": sizes.play,
        "mass": sum(item.mass for item in ours) * KILOGRAMS,
        "layers": assembly.layers,
        "travel": scaled(assembly.travel, scale),
        "stops": scaled(assembly.stops, scale),
    }


def _stack(stack: Stack) -> Document:
    return {
        "axis": stack.axis,
        "parts": [part.name for part in stack.parts],
        "end_float": [stack.end_float - stack.tolerance, stack.end_float + stack.tolerance],
    }


def _tolerances(tolerancing: Tolerancing) -> list[Document]:
    dimensions = tolerancing.sensitivity.dimensions
    return [
        {"name": dimension.name, "nominal": dimension.nominal, "tolerance": tolerance}
        for dimension, tolerance in zip(dimensions, tolerancing.values, strict=True)
    ]


def _clearance(clearance: Clearance, titles: Mapping[str, str], scale: float) -> Document:
    return {
        "least": clearance.least,
        "parts": clearance.parts,
        "titles": [titles.get(name, name) for name in clearance.parts],
        "at": clearance.least_at * scale,
    }


def _mechanical_error(error: MechanicalError, scale: float) -> Document:
    error_scale = amount_scale(error.is_length)
    return {
        "worst_case": error.worst.max() * error_scale,
        "statistical": error.statistical.max() * error_scale,
        "unit": amount_unit(error.is_length),
        "at": error.at[error.worst.argmax()] * scale,
        "shares": error.shares,
    }


def _safety_factor(found: SafetyFactor, titles: Mapping[str, str], scale: float) -> Document:
    return {
        "mode": found.mode,
        "part": found.part,
        "title": titles.get(found.part, found.part),
        "factor": found.factor,
        "at": found.at * scale,
    }
