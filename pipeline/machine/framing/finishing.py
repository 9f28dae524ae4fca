"""What is added once the stack is whole: the motor, the feet, a pair's other side, the bodies."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.findings import Code, Finding, Severity
from pipeline.machine.bodies import add_bodies
from pipeline.machine.catalogue import Catalogue
from pipeline.machine.fittings import Fittings
from pipeline.machine.framing.layout import FrameLayout
from pipeline.machine.framing.motor import add_motor
from pipeline.machine.framing.supports import add_feet
from pipeline.machine.parts import Part, Stack
from pipeline.machine.shapes import Plate, Turned

BESIDE = 2  # clearances between the stack and a body, or between the two stacks of a pair
BODY_DEPTH = 2  # link widths, where no pair gives it


def finish(
    catalogue: Catalogue, layout: FrameLayout, stacks: Sequence[Stack], fittings: Fittings
) -> Finding | None:
    """Complete the machine, or say why it cannot be."""
    sizes = catalogue.sizes
    mechanism = layout.site.mechanism
    if layout.mount:
        drive = next(stack for stack in stacks if stack.joint == mechanism.input_pivot)
        fault = add_motor(catalogue, layout.mount, drive)
        if fault:
            return fault
    add_feet(catalogue, layout)

    beside = max(part.top for part in catalogue.parts) + BESIDE * sizes.clearance
    bodies_top = beside + BODY_DEPTH * sizes.width
    apart = fittings.frame.pair
    if apart is not None:
        least = sizes.rounded(2 * beside + sizes.clearance, 1)
        if apart < least:
            return _too_close(catalogue, apart, least)
        for part in list(catalogue.parts):
            _add_mirror_image(catalogue, part, apart)
        bodies_top = apart - beside
    add_bodies(catalogue, mechanism, fittings.bodies, beside, bodies_top)
    return None


def _add_mirror_image(catalogue: Catalogue, part: Part, apart: float) -> None:
    """The same part on the other side. Only an engraved plate is handed."""
    item = part.item
    if isinstance(item.shape, Plate) and item.shape.engravings:
        plain = replace(item.shape, engravings=())
        item = catalogue.item(f"{item.title}, far side", item.role, plain, notes=item.notes)
    turned_over = isinstance(item.shape, Turned)
    catalogue.add(
        f"{part.title}, far side",
        item,
        part.link,
        part.origin,
        apart - part.top,
        turn=part.turn,
        flipped=part.flipped != turned_over,
        axis=part.axis,
        side=1,
    )


def _too_close(catalogue: Catalogue, apart: float, least: float) -> Finding:
    show = catalogue.sizes.units.show
    return Finding(
        Code.COLLISION,
        Severity.ERROR,
        f"The two linkages of the pair are {show(apart)} apart, and need {show(least)}.",
        "Raise frame.pair, which is the distance between the two bases' inner faces.",
        measured=apart,
        required=least,
        unit="mm",
    )
