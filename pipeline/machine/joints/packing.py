"""What fills the gaps on a pin: bought spacers, and shims that are chosen at assembly.

Plate is not sold to a close thickness. So each gap ends in a pack of shims, which is made up to
bring the next plate to its drawn height, or to leave the end float.
"""

from collections.abc import Sequence
from itertools import pairwise

from pipeline import stock
from pipeline.machine.joints.column import Bore, Hardware
from pipeline.machine.parts import Role
from pipeline.machine.shapes import Step, Turned
from pipeline.machine.sizes import Sizes

SLIDING = 0.2  # mm by which a spacer's or a shim's bore clears its pin
OVER_LINING = 1.0  # mm by which packing is wider than a bushing, so that it holds the plate


def packing_diameter(sizes: Sizes, pin: float) -> float:
    """It bears on a ball bearing's inner ring alone, and on the plate around a bushing."""
    if sizes.bearing and pin == sizes.pin.diameter:
        return sizes.bearing.inner_ring
    narrow = stock.shim(pin, sizes.inch).outside
    lined = sizes.build.bushings or sizes.sleeve
    if lined and narrow < sizes.bushed(pin) + OVER_LINING:
        return stock.washer(pin, sizes.inch).outside
    return narrow


def pack(sizes: Sizes, near: float, far: float, pin: float, at_end: bool = False) -> list[Hardware]:
    """Fill a gap on a pin of this diameter with the longest spacers that leave room for shims."""
    shims = sizes.end_pack if at_end else sizes.shim_pack
    outside = packing_diameter(sizes, pin)
    ring = f"{sizes.trade(pin)} inside, {sizes.trade(outside)} outside"
    lengths = stock.series("spacer", sizes.inch)
    pieces = []
    while far - near > 1e-6:
        fitting = [length for length in lengths if length <= far - near - shims + 1e-6]
        length = fitting[-1] if fitting else far - near
        shape = Turned((Step(length, outside),), pin + SLIDING)
        if fitting:
            role = Role.SPACER
            bought = f"round spacer, {ring}, {sizes.trade(length)} long"
        else:
            role = Role.SHIMS
            bought = f"shim rings, {ring}, a pack about {sizes.trade(round(length, 4))} thick"
        pieces.append(
            Hardware(f"{role} {sizes.figure(length)}", role, shape, "steel", near, bought)
        )
        near += length
    return pieces


def pack_between(sizes: Sizes, bores: Sequence[Bore], pin: float) -> list[Hardware]:
    """Fill the gap between each bore and the next."""
    gaps = [pack(sizes, before.far, after.near, pin) for before, after in pairwise(bores)]
    return [piece for gap in gaps for piece in gap]


def plain_washer(sizes: Sizes, washer: stock.Washer, near: float) -> Hardware:
    shape = Turned((Step(washer.thickness, washer.outside),), washer.bore)
    bought = f"{washer.standard} {washer.size}, {sizes.trade(washer.outside)} outside"
    return Hardware("washer", Role.WASHER, shape, "steel", near, bought)
