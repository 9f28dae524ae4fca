"""Whether a link lying flat can carry its own weight, which the clearance check takes for granted.

As a beam of length L and thickness t resting on its two ends, it sags by 5 ρ g L⁴ / (32 E t²).
"""

from collections.abc import Iterator
from itertools import combinations

from pipeline.findings import Code, Finding, Severity
from pipeline.machine.building import Machine
from pipeline.spec.model import GRAVITY

LIMP = 1 / 50  # of its length


def sag_findings(machine: Machine) -> Iterator[Finding]:
    sizes, mechanism = machine.plan.sizes, machine.plan.mechanism
    sides = (
        (side, link)
        for link in machine.assembly.layers
        for side in combinations(mechanism.links[link], 2)
    )
    length, link = max(
        ((mechanism.distance(*side), link) for side, link in sides), default=(0.0, "")
    )
    weight = sizes.material.density * 1e-9 * GRAVITY  # N/mm³
    sag = 5 * weight * length**4 / (32 * sizes.material.modulus * sizes.thickness**2)
    severity = Severity.ERROR if sag > LIMP * length else Severity.WARNING
    allowed = LIMP * length if severity is Severity.ERROR else sizes.washer.thickness / 2
    if sag > allowed:
        show = sizes.units.show
        message = f"Lying flat, {link} would sag by {show(sag)} under its own weight; it should stay within {show(allowed)}."
        remedy = (
            "Raise build.thickness, choose a stiffer build.material, or mount the machine upright."
        )
        yield Finding(
            Code.SLENDER_LINK, severity, message, remedy, (link,), None, sag, allowed, "mm"
        )
