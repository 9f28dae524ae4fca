"""Safety factors against first yield or buckling, for each pin, bore and link under its worst load.

A pin is a cantilever between the mid-planes of its plates. A bore's pressure is the force over its projected
area. A link is checked across a hole, and buckles out of its plane as a strut with pinned ends. Fatigue, wear,
stress concentration and deflection are not modelled.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from math import pi, sqrt

import numpy as np

from pipeline import stock
from pipeline.arrays import Points, Reals
from pipeline.checks.loads import Loads
from pipeline.findings import Code, Finding, Severity
from pipeline.machine.building import Machine
from pipeline.machine.parts import Part, Plate, Role, Stack
from pipeline.machine.stacks import PIN_STEEL

LOW = 1.5
SHEAR = 1 / sqrt(3)  # of the yield strength, by von Mises
CARRIERS = (Role.LINK, Role.BLOCK, Role.BASE, Role.LID)


@dataclass(frozen=True)
class SafetyFactor:
    mode: str
    part: str
    factor: float
    at: float


def safety_factors(machine: Machine, loads: Loads) -> list[SafetyFactor]:
    """Weakest first. What carries no load is left out."""
    usage = [
        row
        for stack in machine.assembly.stacks
        if stack.joint
        for row in _joint(machine, loads, stack)
    ]
    usage += [
        row
        for part in machine.assembly.parts
        if part.item.role is Role.LINK
        for row in _link(machine, loads, part)
    ]
    factors = (
        SafetyFactor(mode, part.name, 1 / float(used.max()), float(loads.motion.at[used.argmax()]))
        for mode, part, used in usage
        if used.max() > 1e-9
    )
    return sorted(factors, key=lambda found: found.factor)


def _joint(machine: Machine, loads: Loads, stack: Stack) -> Iterator[tuple[str, Part, Reals]]:
    """Each mode, the part, and the share of its strength in use at each input."""
    sizes, steel = machine.plan.sizes, stock.materials()[PIN_STEEL]
    pin = next(part for part in stack.parts if part.item.role in (Role.PIN, Role.SHAFT))
    plates = [part for part in stack.parts if part.item.role in CARRIERS]
    forces = np.array([loads.forces[plate.link, stack.axis] for plate in plates])
    z = np.array([(plate.z + plate.top) / 2 for plate in plates])
    driven = pin.item.role is Role.SHAFT
    d = (
        sizes.pin.diameter / 2 + sizes.flat if driven else sizes.pin.diameter
    )  # the circle within a flat
    arms = z[:, None] - z
    bending = np.abs(
        np.concatenate([np.maximum(arms, 0) @ forces, np.minimum(arms, 0) @ forces])
    ).max(axis=0)
    yield (
        "pin shear",
        pin,
        np.abs(np.cumsum(forces, axis=0)).max(axis=0) / (pi * d * d / 4 * SHEAR * steel.strength),
    )
    yield "pin bending", pin, bending / (pi * d**3 / 32 * steel.strength)
    bearing = stock.materials()["bronze"] if sizes.build.bushings else sizes.material
    for plate, force in zip(plates, forces, strict=True):
        capacity = min(
            sizes.pin.diameter * bearing.strength, sizes.pin.bush_diameter * sizes.material.strength
        )
        yield (
            f"bearing pressure at {stack.axis}",
            plate,
            np.abs(force) / (capacity * (plate.top - plate.z)),
        )
    if driven:
        torque, chord = np.abs(loads.effort), 2 * sqrt(sizes.pin.diameter**2 / 4 - sizes.flat**2)
        yield (
            "shaft torsion",
            pin,
            np.hypot(bending, sqrt(0.75) * torque) / (pi * d**3 / 32 * steel.strength),
        )
        # Half of the flat bears, at a quarter of its width from the axis.
        yield (
            "pressure on the shaft's flat",
            pin,
            torque
            / (sizes.thickness * chord**2 / 8 * min(sizes.material.strength, steel.strength)),
        )


def _link(machine: Machine, loads: Loads, part: Part) -> Iterator[tuple[str, Part, Reals]]:
    mechanism, sizes, plate = machine.plan.mechanism, machine.plan.sizes, part.item.shape
    assert isinstance(plate, Plate)
    forces: dict[str, Points] = {
        j: loads.forces.get((part.link, j), 0 * loads.applied) for j in mechanism.links[part.link]
    }
    if part.link == mechanism.output and loads.applied_at:
        forces[loads.applied_at] = forces[loads.applied_at] + loads.applied
    width, t, material = sizes.width, sizes.thickness, sizes.material
    hole = min(max(hole.diameter for hole in plate.holes), 0.99 * width)
    yield (
        "link tension",
        part,
        np.abs(list(forces.values())).max(axis=0) / ((width - hole) * t * material.strength),
    )

    low, high = plate.outline.bounds
    depth = min((high - low).real, (high - low).imag)
    moments, struts = [], []
    for near, far in permutations(forces, 2):
        arm = loads.motion.joints[far] - loads.motion.joints[near]
        moments.append(np.abs((arm.conj() * forces[far]).imag))
        struts.append(
            np.maximum(-(arm.conj() * forces[far]).real, 0) * np.abs(arm)
        )  # thrust times length squared
    yield (
        "link bending",
        part,
        np.max(moments, axis=0) / (t * (depth**3 - hole**3) / (6 * depth) * material.strength),
    )
    yield (
        "link buckling",
        part,
        np.max(struts, axis=0) / (pi**2 * material.modulus * width * t**3 / 12),
    )


def strength_findings(factors: list[SafetyFactor]) -> Iterator[Finding]:
    broken = [found for found in factors if found.factor < 1]
    for found in broken[:3] or [found for found in factors[:1] if found.factor < LOW]:
        code, severity, required = (
            (Code.OVERLOAD, Severity.ERROR, 1.0)
            if broken
            else (Code.LOW_SAFETY_FACTOR, Severity.WARNING, LOW)
        )
        message = f"{found.part} has a safety factor of {found.factor:.3g} against {found.mode}; it needs {required:g}."
        remedy = "Raise build.pin or build.thickness, choose a stronger build.material, or lower the load or the speed."
        yield Finding(
            code, severity, message, remedy, (found.part,), found.at, found.factor, required
        )
