"""What the structure has to say: parts that are too weak, stops that are, and links that droop."""

from collections.abc import Iterator

import numpy as np

from pipeline.checks.prisms import called
from pipeline.findings import Code, Finding, Severity
from pipeline.machine.parts import Role
from pipeline.spec.model import Units
from pipeline.structure.analysis import Structure
from pipeline.structure.factors import Cure, SafetyFactor
from pipeline.structure.stops import Push

LOW = 1.5  # a safety factor below this is a warning
REPORTED = 3
LIMP = 1 / 50  # of a link's length: more sag is an error
SLENDER = 1 / 200  # and more than this a warning
SLIGHT_SAG = 0.5  # mm

CURES = {
    Cure.PIN: "Raise build.pin",
    Cure.PLATE: "Raise build.thickness or build.width, or choose a stronger build.material",
    Cure.FRAME: "Raise build.thickness and build.pin, or choose a stronger build.material",
}


def strength_findings(structure: Structure, units: Units) -> Iterator[Finding]:
    """Overloads, or else a low safety factor; a weak stop; and the link that sags most."""
    yield from _factor_findings(structure)
    yield from _stop_findings(structure, units)
    yield from _sag_findings(structure, units)


def _factor_findings(structure: Structure) -> Iterator[Finding]:
    by_kind: dict[str, SafetyFactor] = {}
    for found in structure.factors:
        kind, _, _ = found.mode.partition(" at ")
        by_kind.setdefault(kind, found)
    broken = [found for found in by_kind.values() if found.factor < 1]
    for found in broken[:REPORTED]:
        yield _factor_finding(structure, found, Code.OVERLOAD, Severity.ERROR, 1.0)
    for found in structure.factors[:1]:
        if 1 <= found.factor < LOW:
            yield _factor_finding(structure, found, Code.LOW_SAFETY_FACTOR, Severity.WARNING, LOW)


def _factor_finding(
    structure: Structure, found: SafetyFactor, code: Code, severity: Severity, required: float
) -> Finding:
    message = (
        f"{_title(structure, found)} has a safety factor of {found.factor:.3g} against"
        f" {found.mode}; it needs {required:g}."
    )
    remedy = f"{CURES[found.cure]}, or lower the load."
    if all(len(stack.seats) <= len(set(stack.links)) for stack in structure.model.assembly.stacks):
        remedy += ' build.shear = "double" keeps the pins square, and carries more.'
    return Finding(code, severity, message, remedy, (found.part,), found.at, found.factor, required)


def _title(structure: Structure, found: SafetyFactor) -> str:
    return next(called(part) for part in structure.model.assembly.parts if part.name == found.part)


def _stop_findings(structure: Structure, units: Units) -> Iterator[Finding]:
    if all(push.weakest.factor >= 1 for push in structure.pushes):
        return
    stop = structure.pushes[0]
    weakest = stop.weakest
    capacities = ", and ".join(_amount(push.capacity, push, units) for push in structure.pushes)
    pusher = "The drive's peak effort" if stop.by_drive else "A hand"
    message = (
        f"The end stops can take {capacities}. {pusher} gives {_amount(stop.force, stop, units)},"
        f" and then {_title(structure, weakest)} gives way, by {weakest.mode}."
    )
    remedy = f"{CURES[weakest.cure]}; or stop the input by other means before it meets them."
    yield Finding(
        Code.WEAK_STOP,
        Severity.WARNING,
        message,
        remedy,
        parts=(weakest.part,),
        at=weakest.at,
        measured=stop.capacity,
        required=stop.force,
        unit="N",
    )


def _amount(newtons: float, push: Push, units: Units) -> str:
    """A force, applied as this push is."""
    is_inch = units is Units.INCH
    force = f"{_figure(newtons / units.newtons)} {'lbf' if is_inch else 'N'}"
    if push.joint:
        return f"{force} at {push.joint}"
    torque = _figure(newtons * push.radius / units.newton_mm)
    radius = f"{_figure(push.radius / units.mm)} {units.value}"
    return f"{torque} {'lbf in' if is_inch else 'N m'} through the shaft ({force} at {radius})"


def _figure(value: float) -> str:
    """To three digits, with no exponent."""
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")


def _sag_findings(structure: Structure, units: Units) -> Iterator[Finding]:
    links = [m for m in structure.model.members.values() if m.part.item.role is Role.LINK]
    sags = {link: structure.movement.sag(link) for link in links}
    lengths = {link: float(np.abs(link.places[:, None] - link.places).max()) for link in links}
    sagging = [link for link in links if sags[link] > max(SLENDER * lengths[link], SLIGHT_SAG)]
    if not sagging:
        return
    link = max(sagging, key=lambda link: sags[link] / lengths[link])
    is_limp = sags[link] > LIMP * lengths[link]
    severity = Severity.ERROR if is_limp else Severity.WARNING
    allowed = (LIMP if is_limp else SLENDER) * lengths[link]
    message = (
        f"Lying flat, {called(link.part)} would sag by {units.show(round(sags[link], 2))} under"
        f" its weight; it should stay within {units.show(round(allowed, 2))}."
    )
    remedy = (
        "Raise build.thickness, choose a stiffer build.material, or stand the machine upright and"
        " say so with load.gravity."
    )
    parts = (link.part.name,)
    yield Finding(
        Code.SLENDER_LINK, severity, message, remedy, parts, None, sags[link], allowed, "mm"
    )
