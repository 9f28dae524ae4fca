"""The posts that carry a lid, and the feet of a bench frame.

One screw passes through lid, post and base, into a foot or a locknut. A post is turned, because
its spigots hold the lid's pivots true to the base's, and carry the lid's share of the load.
"""

from pipeline.machine.catalogue import Catalogue
from pipeline.machine.framing import hardware
from pipeline.machine.framing.hardware import ENGAGEMENT, Piece
from pipeline.machine.framing.layout import FrameLayout
from pipeline.machine.parts import Role
from pipeline.machine.shapes import Step, Turned

SPIGOT_LENGTH = 0.6  # of the plate's thickness
GROUND_CLEARANCE = 5.0  # mm under the lowest part
SPARE_THREADS = 2  # beyond a locknut


def fasten(catalogue: Catalogue, layout: FrameLayout) -> None:
    """Add the lid's posts and their screws, if there is a lid."""
    lid = layout.site.lid
    if lid is None:
        return
    sizes = catalogue.sizes
    corner = layout.corner
    screw = corner.screw
    spigot_length = sizes.rounded(SPIGOT_LENGTH * sizes.frame)
    spigot = Step(spigot_length, corner.spigot, "spigot", sizes.shaft_fit(corner.spigot))
    post = Turned((spigot, Step(lid, corner.post, "sleeve"), spigot), screw.clearance_hole)

    washer = hardware.washer_item(catalogue, corner.washer)
    under_head = lid + sizes.frame + corner.washer.thickness
    underside = -sizes.frame - corner.washer.thickness
    if layout.feet:
        beyond = ENGAGEMENT * screw.diameter
    else:
        beyond = screw.locknut.height + SPARE_THREADS * screw.pitch
    length = hardware.screw_length(sizes, under_head - underside + beyond, sizes.inch)
    pieces = [
        Piece(catalogue.item("post", Role.POST, post, "aluminium"), -spigot_length),
        Piece(washer, lid + sizes.frame),
        Piece(washer, underside),
        Piece(hardware.cap_screw(catalogue, screw, length), under_head - length),
    ]
    if not layout.feet:
        nut = hardware.locknut_item(catalogue, screw)
        pieces.append(Piece(nut, underside - screw.locknut.height))
    for number, place in enumerate(layout.posts, 1):
        hardware.stand(catalogue, pieces, place, f"F{number}")


def add_feet(catalogue: Catalogue, layout: FrameLayout) -> None:
    """Stand the base above all that is under it. Each foot has thread left to bolt it down by."""
    if not layout.feet:
        return
    sizes = catalogue.sizes
    screw = layout.corner.screw
    top = -sizes.frame
    pieces = []
    if layout.posts:
        top -= layout.corner.washer.thickness
        screw_end = min(part.z for part in catalogue.parts if part.origin == layout.feet[0])
    else:
        pieces.append(hardware.stud(catalogue, screw))
        screw_end = pieces[0].z
    lowest = min(part.z for part in catalogue.parts)
    floor = min(lowest - GROUND_CLEARANCE, screw_end - 2 * screw.diameter)
    height = hardware.standoff_length(sizes, top - floor)
    foot = hardware.standoff_item(catalogue, "foot", Role.FOOT, screw, height)
    pieces.append(Piece(foot, top - height))
    for number, place in enumerate(layout.feet, 1):
        hardware.stand(catalogue, pieces, place, f"F{number}")
