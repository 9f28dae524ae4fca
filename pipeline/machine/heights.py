"""The height of each level, and each joint designed for those heights.

A gap opens as far as whatever stands proud of the layers needs: heads, circlips, keepers and
barrels. A joint's ends depend on its length in turn, so the two are settled together.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pipeline.kinematics.gaps import Body
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.joints import design_joint
from pipeline.machine.joints.column import Axis, AxisKind, Column, Joint, Leaf
from pipeline.machine.layers import BASE, Layering
from pipeline.machine.occupants import (
    Conflict,
    Key,
    Occupant,
    block_holder,
    passes_through_block,
    passes_through_plate,
    passes_through_web,
    pivot_holder,
    plate_holder,
    web_holder,
)
from pipeline.machine.parts import Role
from pipeline.machine.plan import Crank, Plan
from pipeline.machine.sizes import END_FLOAT, SHIMMED
from pipeline.machine.slides import BLOCK_OVERSIZE, Slideway, keeper_thickness
from pipeline.machine.spacing import Sweep

FLOATS_ALLOWED = 4  # end floats that may lie between two parts, before the checks ask for more
MOST_SPARE = 1.5  # diameters that a pin may gain, to share another's length

Allowances = Mapping[tuple[Key, Key], float]  # the room between a lower and an upper occupant


@dataclass(frozen=True, eq=False)
class Layout:
    """A plan whose occupants have their layers."""

    plan: Plan
    occupants: Sequence[Occupant]
    conflicts: Sequence[Conflict]
    layering: Layering


class _Stacked(NamedTuple):
    """One occupant's piece, up to `top_level`, under another's, from `bottom_level`."""

    lower: Occupant
    lower_sweep: Sweep
    top_level: int
    upper: Occupant
    upper_sweep: Sweep
    bottom_level: int


def frame_key(role: Role) -> Key:
    """Names the base or the lid in the allowances."""
    return Key("frame", role)


class Heights:
    """`z` is each level's underside, with the base's top at 0. `joints` go by their axes' names."""

    def __init__(self, layout: Layout, allowances: Allowances) -> None:
        self.layout = layout
        self.plan = layout.plan
        self._allowances = allowances
        self._stacked = list(_stacked_pairs(layout))
        self._ends = {axis.name: (0.0, 0.0) for axis in self.plan.axes}
        self.z: dict[int, float] = {}
        self.joints: dict[str, Joint] = {}
        self._settle()
        self._share_lengths()

    def thickness(self, level: int) -> float:
        sizes = self.plan.sizes
        return sizes.frame if level in (BASE, self.layout.layering.count) else sizes.thickness

    def top(self, level: int) -> float:
        return self.z[level] + self.thickness(level)

    # The leaves of each link

    def frame_leaf(self, level: int) -> Leaf:
        role = Role.BASE if level == BASE else Role.LID
        return Leaf(GROUND, role, self.z[level], self.thickness(level))

    def plate_leaves(self, link: str) -> list[Leaf]:
        """A link's one plate or two, or a strut's eye in the middle of its layer."""
        levels = self.layout.layering.levels[plate_holder(self.plan, link)]
        thickness = self.plan.sizes.thickness
        envelope = self.plan.envelope_of(link)
        if envelope:
            width = envelope.barrel.eye_width
            return [Leaf(link, envelope.role, self.z[levels[0]] + (thickness - width) / 2, width)]
        return [Leaf(link, Role.LINK, self.z[level], thickness) for level in levels]

    def web_leaf(self, crank: Crank) -> Leaf:
        (level,) = self.layout.layering.levels[web_holder(crank)]
        return Leaf(crank.link, Role.LINK, self.z[level], self.plan.sizes.thickness)

    def guide_leaf(self, slideway: Slideway) -> Leaf:
        if slideway.guide != GROUND:
            return self.plate_leaves(slideway.guide)[0]
        return self.frame_leaf(self.layout.layering.levels[block_holder(slideway)][0])

    def block_leaves(self, slideway: Slideway) -> list[Leaf]:
        """The lower keeper, the block and the upper keeper."""
        guide = self.guide_leaf(slideway)
        link = slideway.link
        block = Leaf(
            link, Role.BLOCK, guide.z - BLOCK_OVERSIZE / 2, guide.thickness + BLOCK_OVERSIZE
        )
        keeper = keeper_thickness(self.plan.sizes)
        under = Leaf(link, Role.KEEPER, block.z - keeper, keeper)
        return [under, block, replace(under, z=block.top)]

    def _column(self, axis: Axis) -> Column:
        plan = self.plan
        leaves: list[Leaf] = []
        for link in axis.links:
            slideway = plan.slideways.get(link)
            if link == GROUND:
                leaves += map(self.frame_leaf, self.layout.layering.levels[pivot_holder(axis)])
            elif plan.envelope_of(link) or passes_through_plate(plan, link, axis):
                leaves += self.plate_leaves(link)
            if plan.crank and passes_through_web(plan.crank, link, axis):
                leaves.append(self.web_leaf(plan.crank))
            if slideway and passes_through_block(slideway, axis):
                leaves += self.block_leaves(slideway)
        leaves.sort(key=lambda leaf: leaf.z)
        return Column(axis, tuple(leaves[:2] if axis.kind is AxisKind.STOP else leaves))

    # The gaps

    def _settle(self) -> None:
        """Open the gaps until no joint's ends stand prouder than was allowed for."""
        pins = [occupant for occupant in self.layout.occupants if occupant.is_pin]
        grown = True
        while grown:
            self._stack_levels()
            sizes = self.plan.sizes
            self.joints = {a.name: design_joint(sizes, self._column(a)) for a in self.plan.axes}
            grown = False
            for pin in pins:
                ((lowest, highest),) = self.layout.layering.spans(pin)
                bottom, top = self.joints[pin.key.name].heights
                below, above = self._ends[pin.key.name]
                ends = max(below, self.z[lowest] - bottom), max(above, top - self.top(highest))
                grown = grown or ends[0] > below + 1e-6 or ends[1] > above + 1e-6
                self._ends[pin.key.name] = ends

    def _stack_levels(self) -> None:
        sizes = self.plan.sizes
        layering = self.layout.layering
        self.z = {BASE: -sizes.frame}
        for level in range(layering.count + layering.has_lid):
            floor = self.top(level - 1)
            under = [pair for pair in self._stacked if pair.bottom_level == level]
            gaps = [self.top(pair.top_level) + self._needed(pair) - floor for pair in under]
            self.z[level] = floor + sizes.rounded(max([sizes.least_gap, *gaps]))

    def _needed(self, pair: _Stacked) -> float:
        """From the top of the lower one's level to the underside of the upper one's."""
        sizes = self.plan.sizes
        lower, upper = pair.lower, pair.upper
        above = self._ends[lower.key.name][1] if lower.is_pin else pair.lower_sweep.above
        below = self._ends[upper.key.name][0] if upper.is_pin else pair.upper_sweep.below
        floats = sizes.plate_tolerance + FLOATS_ALLOWED * (END_FLOAT + SHIMMED)
        asked = self._allowances.get((lower.key, upper.key), 0.0)
        return above + below + max(floats, sizes.least_gap, asked)

    # Pins of one length

    def _share_lengths(self) -> None:
        """Lengthen a pin to match a longer one, where it has the room."""
        sizes = self.plan.sizes
        joints = [joint for joint in self.joints.values() if _is_plain_pin(joint)]
        lengths: list[float] = []
        for joint in sorted(joints, key=lambda joint: -joint.pin.shape.height):
            length = joint.pin.shape.height
            room = min(self._room(joint), MOST_SPARE * sizes.pin.diameter)
            if lengths and lengths[-1] - length <= room + 1e-6:
                column = replace(self._column(joint.column.axis), spare=lengths[-1] - length)
                self.joints[column.axis.name] = design_joint(sizes, column)
            else:
                lengths.append(length)

    def _room(self, joint: Joint) -> float:
        """Beyond a pin's circlip. Where another pin is beyond it, each takes half."""
        key = Key("pin", joint.column.axis.name)
        rooms = [float("inf")]
        for pair in self._stacked:
            own, other = (
                (pair.upper, pair.lower) if joint.column.head_up else (pair.lower, pair.upper)
            )
            if own.key == key:
                spare = self.z[pair.bottom_level] - self.top(pair.top_level) - self._needed(pair)
                rooms.append(spare / 2 if other.is_pin else spare)
        return min(rooms)


def _is_plain_pin(joint: Joint) -> bool:
    return joint.pin.role is Role.PIN and not joint.column.axis.keyed


def _stacked_pairs(layout: Layout) -> Iterator[_Stacked]:
    """Each conflict, with its lower piece first; and everything over the base and under the lid."""
    layering = layout.layering
    for conflict in layout.conflicts:
        first = conflict.first, conflict.first_sweep
        second = conflict.second, conflict.second_sweep
        for first_low, first_high in layering.spans(conflict.first):
            for second_low, second_high in layering.spans(conflict.second):
                if first_high < second_low:
                    yield _Stacked(*first, first_high, *second, second_low)
                else:
                    yield _Stacked(*second, second_high, *first, first_low)

    flat = Sweep(Body((GROUND,), ()), 0.0)
    base = Occupant(frame_key(Role.BASE), Role.BASE, (), (flat,))
    lid = Occupant(frame_key(Role.LID), Role.LID, (), (flat,))
    for occupant in layout.occupants:
        proudest = max(occupant.sweeps, key=lambda sweep: sweep.above)
        for low, high in layering.spans(occupant):
            if low > BASE:
                yield _Stacked(base, flat, BASE, occupant, proudest, low)
            if layering.has_lid and high < layering.count:
                yield _Stacked(occupant, proudest, high, lid, flat, layering.count)
