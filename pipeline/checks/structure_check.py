"""What the structure has to say: parts that are too weak, stops that are, and links that droop."""

from collections.abc import Iterator

import numpy as np

from pipeline.checks.prisms import called
from pipeline.findings import Code, Finding, Severity
from pipeline.machine.parts import Role
from pipeline.spec.model import Units
from pipeline.structure.analysis import Structure
from pipeline.structure.factors import Cure, SafetyFactor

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
    broken = [found for found in structure.factors if found.factor < 1]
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
    remedy = f'{CURES[found.cure]}, or lower the load. build.shear = "double" carries far more.'
    return Finding(code, severity, message, remedy, (found.part,), found.at, found.factor, required)


def _title(structure: Structure, found: SafetyFactor) -> str:
    return next(called(part) for part in structure.model.assembly.parts if part.name == found.part)


def _stop_findings(structure: Structure, units: Units) -> Iterator[Finding]:
    stop = structure.stop
    if stop is None or stop.weakest.factor >= 1:
        return
    weakest = stop.weakest
    pusher = "the drive's peak effort gives" if stop.by_drive else "a hand gives"
    message = (
        f"The end stops can take {_force(stop.capacity, units)} at {stop.joint}, and {pusher}"
        f" {_force(stop.force, units)}. {_title(structure, weakest)} gives way first, by"
        f" {weakest.mode}."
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


def _force(newtons: float, units: Units) -> str:
    figure = float(f"{newtons / units.newtons:.3g}")
    return f"{figure:g} {'lbf' if units is Units.INCH else 'N'}"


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
