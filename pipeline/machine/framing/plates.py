"""The base and the lid. Both lie square to the axes, with their datum at the first pivot."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.catalogue import Catalogue
from pipeline.machine.framing.hardware import tapped_hole
from pipeline.machine.framing.layout import FrameLayout
from pipeline.machine.outline import Profile
from pipeline.machine.parts import Part, Role
from pipeline.machine.shapes import Engraving, Hole, Plate, Slot
from pipeline.machine.sizes import REAMING
from pipeline.spec.model import FrameKind

MOUNTING_NOTE = (
    "Bolt it on from behind by the holes M, on spacers that clear the pivots' hardware."
    " No bolt may stand above the top face."
)


def frame_plate(
    catalogue: Catalogue,
    layout: FrameLayout,
    role: Role,
    holes: Sequence[Hole],
    slots: Sequence[Slot],
) -> Part:
    """Add the base or the lid, with the linkage's `holes` and `slots` as in the drawn pose.

    The base of a user's own frame is a reference part.
    """
    site = layout.site
    sizes = site.sizes
    origin, axis = site.datum
    is_base = role is Role.BASE
    outline = layout.outline if is_base else layout.lid_outline
    every_hole = [*holes, *_post_holes(layout), *(_base_holes(layout) if is_base else ())]
    plate = Plate(
        outline=Profile.of(outline.moved(-origin, 1)),
        thickness=sizes.frame,
        holes=tuple(replace(hole, centre=hole.centre - origin) for hole in every_hole),
        slots=tuple(replace(slot, outline=slot.outline.moved(-origin, 1)) for slot in slots),
        engravings=tuple(_engravings(layout, origin)) if is_base else (),
        axis=axis,
    )
    if not is_base:
        assert site.lid is not None
        return catalogue.add(role, catalogue.item(role, role, plate), GROUND, origin, site.lid)
    if layout.kind is FrameKind.OWN:
        note = (
            f"The hardware suits a frame of {sizes.material.grade}, or one as strong,"
            f" that is {sizes.trade(sizes.frame)} thick at these holes."
        )
        item = catalogue.item("frame", Role.REFERENCE, plate, notes=(note,))
    else:
        item = catalogue.item(role, role, plate, notes=(MOUNTING_NOTE,) if layout.mounting else ())
    return catalogue.add(item.title, item, GROUND, origin, -sizes.frame)


def _post_holes(layout: FrameLayout) -> Iterator[Hole]:
    sizes = layout.site.sizes
    spigot = layout.corner.spigot
    pilot = None if sizes.as_cut else spigot - REAMING
    for number, place in enumerate(layout.posts, 1):
        yield Hole(f"F{number}", place, spigot + sizes.slack, "post", sizes.hole_fit(spigot), pilot)


def _base_holes(layout: FrameLayout) -> Iterator[Hole]:
    screw = layout.corner.screw
    if not layout.posts:
        for number, place in enumerate(layout.feet, 1):
            yield tapped_hole(screw, f"F{number}", place, "foot")
    for number, place in enumerate(layout.mounting, 1):
        yield tapped_hole(screw, f"M{number}", place, "mounting")
    if layout.mount:
        for number, place in enumerate(layout.mount.standoffs, 1):
            yield tapped_hole(layout.mount.screw, f"N{number}", place, "motor mount")


def _engravings(layout: FrameLayout, origin: complex) -> Iterator[Engraving]:
    for dial in layout.dials:
        for engraving in dial.engravings():
            yield replace(engraving, points=tuple(point - origin for point in engraving.points))
