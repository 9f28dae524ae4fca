"""The screws, washers, nuts and standoffs of the frame, and the holes that take them."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline import stock
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.catalogue import Catalogue
from pipeline.machine.joints.packing import plain_washer
from pipeline.machine.parts import Item, Role
from pipeline.machine.shapes import Step, Turned
from pipeline.machine.sizes import Sizes, same_size

ENGAGEMENT = 1.25  # the least length of thread in a tapped part, in diameters


@dataclass(frozen=True)
class Piece:
    """An item that stands at a height. A `flipped` screw has its head down."""

    item: Item
    z: float
    flipped: bool = False


def stand(catalogue: Catalogue, pieces: Sequence[Piece], place: complex, label: str) -> None:
    """Put pieces of the frame on one axis, which the drawings call `label`."""
    for piece in pieces:
        title = f"{piece.item.title} {label}"
        catalogue.add(title, piece.item, GROUND, place, piece.z, flipped=piece.flipped)


def rim(sizes: Sizes, hole: float) -> float:
    """From the centre of a hole of this diameter to the nearest edge that the frame may have."""
    return sizes.rounded(hole / 2 + sizes.web(hole, sizes.frame))


def screw_length(sizes: Sizes, least: float, inch: bool) -> float:
    """A length that is sold; beyond the series, a round one."""
    longest = stock.series("screw", inch)[-1]
    return stock.next_size("screw", least, inch) if least <= longest else sizes.rounded(least, 20)


def cap_screw(catalogue: Catalogue, screw: stock.Screw, length: float) -> Item:
    """With its head at the top."""
    shank = Step(length, screw.diameter, thread=screw.size)
    head = Step(screw.head_height, screw.head_diameter, "head")
    is_metric = screw.size.startswith("M")
    long = f"{length:g} mm" if is_metric else catalogue.sizes.trade(length)
    bought = f"{screw.standard} {screw.size} x {long}"
    return catalogue.item("screw", Role.SCREW, Turned((shank, head)), "steel", bought)


def stud(catalogue: Catalogue, screw: stock.Screw) -> Piece:
    """A set screw that is bonded flush with the base's top, and so is in no link's way."""
    sizes = catalogue.sizes
    length = screw_length(sizes, sizes.frame + ENGAGEMENT * screw.diameter, sizes.inch)
    standard = "ASME B18.3" if sizes.inch else "ISO 4026"
    item = catalogue.item(
        "stud",
        Role.SCREW,
        Turned((Step(length, screw.diameter, thread=screw.size),)),
        "steel",
        bought=f"{standard} set screw {screw.size} x {sizes.trade(length)}",
        notes=("Lock it in the base with threadlocker, no higher than the top face.",),
    )
    return Piece(item, -length)


def washer_item(catalogue: Catalogue, washer: stock.Washer) -> Item:
    piece = plain_washer(catalogue.sizes, washer, 0.0)
    return catalogue.item(piece.title, piece.role, piece.shape, piece.material, piece.bought)


def locknut_item(catalogue: Catalogue, screw: stock.Screw) -> Item:
    nut = screw.locknut
    shape = Turned((Step(nut.height, nut.across_corners),), screw.diameter, thread=screw.size)
    return catalogue.item("locknut", Role.NUT, shape, "steel", f"{nut.standard} {screw.size}")


def standoff_diameter(sizes: Sizes, screw: stock.Screw) -> float:
    """Across a bought one's corners, or the bar for one that is not sold."""
    sold = stock.standoff(screw, sizes.inch)
    return sold.across_corners if sold else stock.next_size("bar", 2 * screw.diameter, sizes.inch)


def standoff_length(sizes: Sizes, least: float) -> float:
    """A length that is sold; beyond the series, a round one."""
    longest = stock.series("standoff", sizes.inch)[-1]
    if least > longest:
        return sizes.rounded(least, 5)
    return stock.next_size("standoff", least, sizes.inch)


def standoff_item(
    catalogue: Catalogue, title: str, role: Role, screw: stock.Screw, length: float
) -> Item:
    """Tapped at both ends: bought where a catalogue has it, and otherwise turned."""
    sizes = catalogue.sizes
    sold = stock.standoff(screw, sizes.inch)
    if sold and any(same_size(length, size) for size in sold.lengths):
        shape = Turned((Step(length, sold.across_corners),), screw.diameter, thread=screw.size)
        bought = (
            f"hexagon standoff, {screw.size} female at both ends,"
            f" {sizes.trade(sold.across_flats)} across flats, {sizes.trade(length)} long"
        )
        return catalogue.item(title, role, shape, "steel", bought)
    diameter = standoff_diameter(sizes, screw)
    shape = Turned((Step(length, diameter),), screw.diameter, thread=screw.size)
    note = f"The thread need be only {sizes.units.show(3 * screw.diameter)} deep at each end."
    return catalogue.item(title, role, shape, "aluminium", notes=(note,))
