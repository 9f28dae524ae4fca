"""The order of assembly, which follows from the stacks.

The machine goes together from the base upwards, in the drawn pose. Each plate is lowered along
the pins onto the packing that is already there. A pin is closed as soon as its last plate is on,
before anything else can cover its end.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from pipeline.export.bom import (
    LUBRICANTS,
    Consumable,
    adhesive,
    consumables,
    is_threaded_in,
    locking_compound,
)
from pipeline.export.drawing.columns import Threaded, height, is_fellow
from pipeline.export.drawing.figures import figures_in
from pipeline.export.drawing.frame_order import fit_motor, screw_frame, stand_posts
from pipeline.export.drawing.wording import Operation, called, in_turn, listed, together
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.building import Machine
from pipeline.machine.parts import Part, Role
from pipeline.machine.shapes import StrutEnd

LAID = (Role.BASE, Role.LID, Role.LINK, Role.BLOCK, Role.ACTUATOR, Role.SPRING)
PUSHES = "It pushes: move the linkage to where it is longest, and strap it to length if need be."
FITTING = {
    "actuator": "Run it to its drawn length first.",
    "gas": PUSHES,
    "compression": PUSHES,
    "extension": "It pulls: move the linkage to where it is shortest, and hold the linkage there.",
}


def assembly_order(machine: Machine) -> list[Operation]:
    """For a pair, that of its first side."""
    return [operation for operation in _Fitter(machine).operations() if operation.words]


def _is_base(plate: Part) -> bool:
    """Ours, or the user's own frame."""
    return plate.link == GROUND and plate.z < 0


class _Fitter:
    """Goes through one machine's assembly once. `placed` names the loose parts that are on."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.assembly = machine.assembly
        self.figures = figures_in(machine.plan.sizes.units)
        pins = [Threaded.of(stack) for stack in self.assembly.stacks]
        self.placed: set[str] = set()
        self.dowels = [pin for pin in pins if pin.stack.pin.item.role is Role.STOP]
        self.pins = [pin for pin in pins if pin.stack.pin.item.role is not Role.STOP]

    def operations(self) -> Iterator[Operation]:
        yield from self._pressing()
        yield from self._stops()
        yield from self._bench_bonding()
        yield together(self._throughout())
        for plates in self._levels():
            roles = {plate.item.role for plate in plates}
            if Role.LID in roles:
                yield together(stand_posts(self.assembly))
            steps = [together(self._packing(plates)), together(self._laying(plates))]
            is_base = any(_is_base(plate) for plate in plates)
            yield from reversed(steps) if is_base else steps
            if any(plate.link == GROUND for plate in plates):
                yield together(screw_frame(self.assembly, with_lid=Role.LID in roles))
            yield together(self._curing(plates))
            yield together(self._closing(plates))
        yield Operation("Check every end float, and move the linkage slowly over its whole travel.")
        yield from fit_motor(self.assembly)
        yield from self._into_use()

    def _unplaced(self, parts: Sequence[Part]) -> tuple[Part, ...]:
        """Those that are not on yet, as a keeper may be from its other pin. They then are."""
        new = tuple(part for part in parts if part.name not in self.placed)
        self.placed.update(part.name for part in new)
        return new

    def _member(self, part: Part) -> str:
        """What a plate or an eye is called, which for a fork says which of its two plates."""
        fellows = [p for p in self.assembly.parts if is_fellow(p, part) and p is not part]
        if not fellows:
            return called(part)
        which = "top" if part.z > fellows[0].z else "bottom"
        return f"the {which} plate of {called(part)}"

    def _supply(self, consumable: Consumable) -> str:
        return f"{consumable.name} ({consumables(self.machine)[consumable]})"

    def _pressing(self) -> Iterator[Operation]:
        seats = [(stack.axis, seat) for stack in self.assembly.stacks for seat in stack.seats]
        by_item = defaultdict(list)
        for axis, seat in seats:
            if seat.bearing is not seat.member:
                by_item[seat.bearing.item.number].append((axis, seat))
        for alike in by_item.values():
            bearings = tuple(seat.bearing for _, seat in alike)
            places = listed(f"{self._member(seat.member)} at {axis}" for axis, seat in alike)
            words = f"Press a {called(bearings[0])} into {places}, as the joint sections show."
            if bearings[0].item.made:
                words += " Ream it to size."
            else:
                words = " ".join([words, *bearings[0].item.notes])
            yield Operation(words, bearings)

    def _stops(self) -> Iterator[Operation]:
        if not self.dowels:
            return
        dowel = self.dowels[0].stack.pin
        plate = self.dowels[0].members[0]
        axes = listed(pin.stack.axis for pin in self.dowels)
        proud = self.figures.number(dowel.top - plate.top)
        words = (
            f"Set a {called(dowel)} into {called(plate)} at {axes}, {proud} proud of its top,"
            f" with {self._supply(adhesive(self.machine))}."
        )
        yield Operation(words, tuple(pin.stack.pin for pin in self.dowels))

    def _bench_bonding(self) -> Iterator[Operation]:
        clauses = []
        bonded = []
        for pin in self.pins:
            if pin.bench_seat:
                stack = pin.stack
                way = "down" if stack.head_up else "up"
                member = self._member(pin.bench_seat.member)
                clauses.append(f"{called(stack.pin)} {way} through {member} at {stack.axis}")
                bonded.append(stack.pin)
        if bonded:
            words = (
                f"Degrease, and bond with {self._supply(adhesive(self.machine))}:"
                f" {'; '.join(clauses)}. Seat each head hard on its plate, wipe the shank clean,"
                " and let it cure."
            )
            yield Operation(words, tuple(bonded))

    def _levels(self) -> list[list[Part]]:
        """The plates and struts that are laid together, from the base up."""
        guides = {slide.block.name: slide.guide for slide in self.assembly.slides}
        laid = {member.name: member for pin in self.pins for member in pin.members}
        for part in self.assembly.parts:
            if part.side == 0 and part.item.role in LAID:
                laid[part.name] = part
        levels = defaultdict(list)
        for part in sorted(laid.values(), key=lambda part: part.item.number):
            levels[height(guides.get(part.name, part))].append(part)
        return [levels[level] for level in sorted(levels)]

    def _arrivals(self, plates: Sequence[Part]) -> Iterator[tuple[Threaded, int]]:
        """Each pin that one of these plates is on, and that plate's number among its members."""
        names = {plate.name for plate in plates}
        for pin in self.pins:
            for number, member in enumerate(pin.members):
                if member.name in names:
                    yield pin, number

    def _packing(self, plates: Sequence[Part]) -> Iterator[Operation]:
        """What has to be in place before these plates are."""
        for pin, number in self._arrivals(plates):
            stack = pin.stack
            member = pin.members[number]
            packing = pin.packing(number)
            new = self._unplaced(packing) if number > 0 else ()
            if new:
                yield Operation(f"At {stack.axis} put on {in_turn(new)}.", new)
            bonds = pin.late_bonds(number)
            if bonds:
                bores = listed(map(self._member, bonds))
                supply = self._supply(adhesive(self.machine))
                yield Operation(f"At {stack.axis} coat the bore of {bores} with {supply}.")
            if number == 0 and not stack.head_up and not pin.bench_seat:
                through = in_turn([*packing, member])
                words = f"At {stack.axis} pass {called(stack.pin)} up through {through}"
                words += ", and prop its head hard against it."
                yield Operation(words, self._unplaced([stack.pin, *packing]))

    def _laying(self, plates: Sequence[Part]) -> Iterator[Operation]:
        blocks = {slide.block.name: slide for slide in self.assembly.slides}
        for plate in plates:
            if plate.name in blocks or isinstance(plate.item.shape, StrutEnd):
                continue
            if _is_base(plate):
                yield Operation(f"Start with {called(plate)}, face up on blocks.", (plate,))
            else:
                yield Operation(f"Lay {self._member(plate)} on {self._axes(plate)}.", (plate,))
        for plate in plates:
            if plate.name in blocks:
                guide = called(blocks[plate.name].guide)
                yield Operation(f"Put {called(plate)} into its slot in {guide}.", (plate,))
        for strut in self.machine.plan.mechanism.struts:
            ends = [p for link in (strut.barrel, strut.rod) for p in plates if p.link == link]
            if ends:
                barrel_eye, rod_eye = strut.eyes
                places = f"its barrel at {barrel_eye} and its rod at {rod_eye}"
                words = f"Fit {called(ends[0])}, {places}. {FITTING[strut.kind]}"
                yield Operation(words, tuple(ends))

    def _axes(self, plate: Part) -> str:
        """Where a plate meets what is already there."""
        met = [pin.stack.axis for pin, number in self._arrivals([plate]) if number > 0]
        if met:
            return listed(met)
        return "its posts" if plate.item.role is Role.LID else "a prop, where the plan shows it"

    def _curing(self, plates: Sequence[Part]) -> Iterator[Operation]:
        """A bond that is made in place sets before more parts cover it."""
        for pin, number in self._arrivals(plates):
            if pin.late_bonds(number) and not pin.stack.head_up:
                yield Operation(f"At {pin.stack.axis} wipe the pin clean, and let the bond cure.")

    def _closing(self, plates: Sequence[Part]) -> Iterator[Operation]:
        """Finish each pin that these plates are the last on."""
        for pin, number in self._arrivals(plates):
            if number == len(pin.members) - 1:
                yield from self._dropping(pin)
                yield from self._securing(pin)

    def _dropping(self, pin: Threaded) -> Iterator[Operation]:
        """A pin that goes in from above, unless it came with its plate."""
        stack = pin.stack
        if pin.bench_seat or not stack.head_up:
            return
        through = in_turn([*pin.under_head, pin.members[-1]])
        words = f"pass {called(stack.pin)} down through {through}"
        nuts = self._unplaced([part for part in pin.closing if part.item.role is Role.NUT])
        if nuts:  # there may be no room to put it on once the thread is through
            held = f"hold {in_turn(nuts)} under {called(pin.members[0])} with an open spanner"
            words = f"{held}, {words} and tighten it"
        added = self._unplaced([*reversed(pin.under_head), stack.pin])
        yield Operation(f"At {stack.axis} {words}.", (*added, *nuts))

    def _securing(self, pin: Threaded) -> Iterator[Operation]:
        stack = pin.stack
        closing = self._unplaced(pin.closing)
        if closing:
            side = "from beneath" if stack.head_up else "on top"
            yield Operation(f"Close {stack.axis} {side} with {in_turn(closing)}.", closing)
        if stack.pin.item.role is Role.SCREW and not stack.head_up:
            yield Operation("Its head faces down: grip that from the side with pliers to tighten.")
        if is_threaded_in(stack):
            supply = self._supply(locking_compound(self.machine))
            yield Operation(f"Tighten {stack.axis} onto its shoulder, with {supply}.")

    def _throughout(self) -> Iterator[Operation]:
        if any(item.role is Role.SHIMS for item in self.assembly.items):
            yield Operation(
                "As you go, make up each pack of shims to the height or the end float that its"
                " joint's section gives."
            )
        used = [supply for supply in consumables(self.machine) if supply in LUBRICANTS]
        if used:
            names = listed(map(self._supply, used))
            yield Operation(f"Put {names} on the running faces, but on no bond.")

    def _into_use(self) -> Iterator[Operation]:
        if any(part.side for part in self.assembly.parts):
            yield Operation("Build the second side likewise, as the mirror image of the first.")
        for part in self.assembly.parts:
            if part.item.role is Role.REFERENCE and part.link != GROUND:
                words = f"Fasten {called(part)} to {part.link}, as the plan shows."
                yield Operation(words, (part,))
