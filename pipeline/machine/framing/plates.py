"""The base and the lid. Both lie square to the axes, with their datum at the first pivot."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.catalogue import Catalogue
from pipeline.machine.framing.layout import FrameLayout
from pipeline.machine.joints.bores import fitted_hole, tapped_hole
from pipeline.machine.outline import Profile
from pipeline.machine.parts import Part, Role
from pipeline.machine.shapes import Engraving, Hole, Plate, Slot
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


def _post_holes(layout: FrameLayout) -> list[Hole]:
    return _repeated(
        fitted_hole(layout.site.sizes, layout.corner.spigot, "post"), "F", layout.posts
    )


def _base_holes(layout: FrameLayout) -> list[Hole]:
    screw = layout.corner.screw
    holes = _repeated(tapped_hole(screw, "mounting"), "W", layout.mounting)
    if not layout.posts:
        holes += _repeated(tapped_hole(screw, "foot"), "F", layout.feet)
    if layout.mount:
        hole = tapped_hole(layout.mount.screw, "motor mount")
        holes += _repeated(hole, "N", layout.mount.standoffs)
    return holes


def _repeated(hole: Hole, letter: str, places: Sequence[complex]) -> list[Hole]:
    numbered = enumerate(places, 1)
    return [replace(hole, label=f"{letter}{number}", centre=place) for number, place in numbered]


def _engravings(layout: FrameLayout, origin: complex) -> Iterator[Engraving]:
    for dial in layout.dials:
        for engraving in dial.engravings():
            yield replace(engraving, points=tuple(point - origin for point in engraving.points))
