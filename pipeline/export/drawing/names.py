"""The user's names that the PDF cannot print, and what it prints in their place."""

from collections.abc import Iterator
from itertools import count

from pipeline.export.drawing.lettering import font_for
from pipeline.findings import Code, Finding, Severity
from pipeline.machine.building import Machine
from pipeline.machine.parts import Role
from pipeline.machine.shapes import Plate
from pipeline.outcome import Outcome


def stand_ins(machine: Machine) -> dict[str, str]:
    """For each such name, one that says what the thing is and that nothing else has."""
    names = dict(_names(machine))
    taken = set(names)
    found = {}
    for name, kind in names.items():
        if font_for(name) is None:
            numbered = (f"{kind}{number}" for number in count(1))
            found[name] = next(other for other in numbered if other not in taken)
            taken.add(found[name])
    return found


def _names(machine: Machine) -> Iterator[tuple[str, str]]:
    """Each text of the user's, and how its stand-in begins. A name's last use decides that."""
    yield machine.title.revision, "R"
    yield machine.title.name, "linkage "
    for part in machine.assembly.parts:
        if part.item.role is Role.REFERENCE:
            yield part.title, "body "
        if isinstance(part.item.shape, Plate):
            yield from ((mark.text, "scale ") for mark in part.item.shape.engravings)
    for link in machine.plan.mechanism.links:
        yield link, "link "
    for joint in machine.plan.mechanism.joints:
        yield joint, "J"


def unprintable_names(outcome: Outcome) -> tuple[Finding, ...]:
    """A warning if drawings.pdf has to call anything by another name."""
    replaced = stand_ins(outcome.machine) if outcome.ok and outcome.machine else {}
    if not replaced:
        return ()
    pairs = ", ".join(f'"{name}" as "{other}"' for name, other in replaced.items())
    warning = Finding(
        Code.UNPRINTABLE_NAME,
        Severity.WARNING,
        f"drawings.pdf cannot print the script of some names, and shows {pairs}.",
        "The DXF sheets, the report and the BOM keep your names, with the same item numbers."
        " The PDF prints Latin, Greek and Cyrillic names as they are.",
        parts=tuple(replaced),
    )
    return (warning,)
