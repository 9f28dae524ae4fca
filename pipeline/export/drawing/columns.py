"""What stands on one axis, as a fitter sees it: a pin and its parts, or a fixing of the frame."""

from collections import defaultdict
from dataclasses import dataclass

from pipeline.machine.parts import Assembly, Grip, Part, Role, Seat, Stack
from pipeline.machine.shapes import Hole, Plate, Turned

SAME_PLACE = 1e-3  # mm
BONDS = (Grip.BONDED, Grip.KEYED)
PRESSED = (Role.BUSHING, Role.SLEEVE, Role.BEARING)


def height(part: Part) -> float:
    """Of its middle."""
    return round((part.z + part.top) / 2, 3)


def is_fellow(part: Part, other: Part) -> bool:
    """Whether both are plates of one link, on one side of a pair. A fork has two."""
    are_links = part.item.role is other.item.role is Role.LINK
    return are_links and (part.link, part.side) == (other.link, other.side)


def holes_at(part: Part, centre: complex) -> list[Hole]:
    """A plate's hole at a place of the drawn pose, if it has one there."""
    holes = part.item.shape.holes if isinstance(part.item.shape, Plate) else ()
    return [hole for hole in holes if abs(part.place(hole.centre) - centre) < SAME_PLACE]


@dataclass(frozen=True)
class Threaded:
    """A stack, whose `members` are the plates and eyes that hold its pin, from the base up."""

    stack: Stack
    members: tuple[Part, ...]

    @classmethod
    def of(cls, stack: Stack) -> "Threaded":
        members = {seat.member.name: seat.member for seat in stack.seats}
        from_base = [member for member in members.values() if member.top > -SAME_PLACE]
        return cls(stack, tuple(sorted(from_base, key=height)))

    def packing(self, gap: int) -> list[Part]:
        """The loose parts under member number `gap`, or over the last, from the bottom up."""
        fixed = {part.name for part in (*self.members, self.stack.pin)}
        loose = [p for p in self.stack.parts if p.name not in fixed and p.item.role not in PRESSED]
        return [
            part
            for part in sorted(loose, key=height)
            if sum(height(member) < height(part) for member in self.members) == gap
        ]

    @property
    def under_head(self) -> list[Part]:
        """The loose parts between the head and the first member, in that order."""
        return self.packing(len(self.members))[::-1] if self.stack.head_up else self.packing(0)

    @property
    def closing(self) -> list[Part]:
        """The loose parts beyond the last member, in the order that they go on."""
        return self.packing(0)[::-1] if self.stack.head_up else self.packing(len(self.members))

    @property
    def bench_seat(self) -> Seat | None:
        """The seat that is bonded beforehand, because the head lies on its plate."""
        if self.under_head:
            return None
        first = self.members[-1 if self.stack.head_up else 0]
        seats = (seat for seat in self.stack.seats if seat.member is first)
        return next((seat for seat in seats if seat.grip in BONDS), None)

    def late_bonds(self, number: int) -> list[Part]:
        """The members still to be bonded that the pin enters when member `number` goes on.

        A pin that comes from above enters them all at once, with the last.
        """
        entered = self.members[number : number + 1]
        if self.stack.head_up:
            entered = self.members if number == len(self.members) - 1 else ()
        seats = [s for s in self.stack.seats if s.grip in BONDS and s is not self.bench_seat]
        return [member for member in entered if any(seat.member is member for seat in seats)]


@dataclass(frozen=True)
class Fixing:
    """Round parts that are on no stack, from the bottom up, and the plates that they pass through.

    Its `label` is that of their hole.
    """

    label: str
    hardware: tuple[Part, ...]
    plates: tuple[Part, ...]

    @property
    def is_on_base(self) -> bool:
        return any(abs(plate.top) < SAME_PLACE for plate in self.plates)


def fixings(assembly: Assembly) -> list[Fixing]:
    """Those of the first side."""
    parts = [part for part in assembly.parts if part.side == 0]
    stacked = {part.name for stack in assembly.stacks for part in stack.parts}
    columns = defaultdict(list)
    for part in sorted(parts, key=height):
        if isinstance(part.item.shape, Turned) and part.name not in stacked:
            columns[round(part.origin.real, 3), round(part.origin.imag, 3)].append(part)
    found = []
    for column in columns.values():
        centre = column[0].origin
        bottom = min(part.z for part in column) - SAME_PLACE
        top = max(part.top for part in column) + SAME_PLACE
        near = [part for part in parts if part.top > bottom and part.z < top]
        plates = [part for part in near if holes_at(part, centre)]
        if plates:
            found.append(Fixing(holes_at(plates[0], centre)[0].label, tuple(column), tuple(plates)))
    return found
