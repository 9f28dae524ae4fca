"""What is added once the stack is whole: the motor, the feet, a pair's other side, the bodies."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.findings import Finding
from pipeline.machine.bodies import add_bodies
from pipeline.machine.catalogue import Catalogue
from pipeline.machine.fittings import Fittings
from pipeline.machine.framing.layout import FrameLayout
from pipeline.machine.framing.motor import add_motor
from pipeline.machine.framing.supports import add_feet
from pipeline.machine.parts import Part, Stack
from pipeline.machine.shapes import Plate, Turned
from pipeline.machine.sizes import Sizes

BESIDE = 2  # clearances between the stack and a body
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

    stack_top = max(part.top for part in catalogue.parts)
    beside = stack_top + BESIDE * sizes.clearance
    bodies_top = beside + BODY_DEPTH * sizes.width
    apart = fittings.frame.pair
    if apart is not None:
        for part in list(catalogue.parts):
            _add_mirror_image(catalogue, part, apart)
        if apart > 2 * beside:  # a closer pair is rejected by the checks
            bodies_top = apart - beside
    add_bodies(catalogue, mechanism, fittings.bodies, beside, bodies_top)
    return None


def least_apart(sizes: Sizes, stack_top: float) -> float:
    """The closest that a pair's bases can be, given the height of each stack, in mm."""
    return sizes.rounded(2 * stack_top + (2 * BESIDE + 1) * sizes.clearance, 1)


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
