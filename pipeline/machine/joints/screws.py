"""A shoulder screw, clamped in the plate at its thread's end. The others turn on its shoulder."""

from pipeline import stock
from pipeline.machine.joints.bores import fitted_hole, fixed_bore, running_bore, tapped_hole
from pipeline.machine.joints.column import PLATES, Bore, Column, Hardware, Joint, Leaf
from pipeline.machine.joints.packing import pack, pack_between
from pipeline.machine.joints.pins import HARDENED
from pipeline.machine.parts import Grip, Role
from pipeline.machine.shapes import Fit, Step, Turned
from pipeline.machine.sizes import END_FLOAT, Sizes

THREAD_FIT = Fit("", 0.0, -0.2)  # on its crests, which place it in its hole


def can_clamp(screw: stock.ShoulderScrew, column: Column) -> bool:
    """Whether it can be tightened from above: by its head, or by a nut on the top plate."""
    lowest = column.leaves[0]
    highest = column.leaves[-1]
    return lowest.role in PLATES or (highest.role in PLATES and _takes_nut(screw, highest))


def _takes_nut(screw: stock.ShoulderScrew, leaf: Leaf) -> bool:
    return leaf.thickness + screw.locknut.height <= screw.thread_length + 1e-6


def screw_joint(sizes: Sizes, screw: stock.ShoulderScrew, column: Column) -> Joint:
    """The shoulder is the shortest sold that will do, and the rest is packed under the head."""
    column = _thread_in_a_plate(column)
    *running, clamped = column.leaves
    journal = Step(0.0, screw.diameter, "shoulder", sizes.pin_fit)
    bores = [running_bore(sizes, column, leaf, journal, clamped.link) for leaf in running]
    takes_nut = _takes_nut(screw, clamped)
    bores.append(_clamped_bore(sizes, screw, column, clamped, takes_nut))

    shoulder_end = bores[-1].near
    needed = shoulder_end - bores[0].near + sizes.end_pack + END_FLOAT
    length = next((sold for sold in screw.lengths if sold >= needed - 1e-6), None)
    fault = ""
    if length is None:
        length = sizes.rounded(needed, 1)
        fault = f"a shoulder screw {sizes.trade(length)} long, which is not sold in this size"
    head = shoulder_end - length

    pieces = pack(sizes, head + END_FLOAT, bores[0].near, screw.diameter, at_end=True)
    pieces += pack_between(sizes, bores, screw.diameter)
    if takes_nut:
        pieces.append(_locknut(screw, bores[-1].far))
    steps = (
        Step(screw.head_height, screw.head_diameter, "head"),
        Step(length, screw.diameter, "shoulder", sizes.pin_fit),
        Step(screw.thread_length, screw.thread.diameter, "thread", thread=screw.thread.size),
    )
    size = f"{screw.size} x {sizes.trade(length)}"
    hardware = Hardware(
        title=f"shoulder screw {sizes.figure(screw.diameter)} x {sizes.figure(length)}",
        role=Role.SCREW,
        shape=Turned(steps),
        material=HARDENED,
        near=head - screw.head_height,
        bought=f"{screw.standard} {size}, {screw.thread.size} thread",
    )
    return Joint(column, tuple(bores), hardware, tuple(pieces), END_FLOAT, fault)


def _thread_in_a_plate(column: Column) -> Column:
    """The head is on top, where a key can reach it, unless the lowest leaf is no plate."""
    return column.reversed() if column.leaves[0].role in PLATES else column


def _clamped_bore(
    sizes: Sizes, screw: stock.ShoulderScrew, column: Column, leaf: Leaf, takes_nut: bool
) -> Bore:
    """A close hole and a locknut where the thread is long enough for both; else a tapped hole."""
    diameter = screw.thread.diameter
    hole = (
        fitted_hole(sizes, diameter, "screw") if takes_nut else tapped_hole(screw.thread, "screw")
    )
    thread = Step(leaf.thickness, diameter, fit=THREAD_FIT)
    return fixed_bore(sizes, column, leaf, hole, Grip.CLAMPED, thread)


def _locknut(screw: stock.ShoulderScrew, near: float) -> Hardware:
    """Modelled as the cylinder around its corners."""
    nut = screw.locknut
    shape = Turned((Step(nut.height, nut.across_corners),), screw.thread.diameter)
    bought = f"{nut.standard} {screw.thread.size}"
    return Hardware("locknut", Role.NUT, shape, "steel", near, bought)
