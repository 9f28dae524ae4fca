"""The machine as frozen values: its items, where each part stands, and how the parts are joined."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from pipeline.machine.shapes import Level, Shape
from pipeline.stock import Material


class Role(StrEnum):
    # Flat parts
    BASE = "base"
    LID = "lid"
    LINK = "link"
    BLOCK = "block"
    KEEPER = "keeper"
    MOUNT = "mount"
    # On a joint's axis
    PIN = "pin"
    SHAFT = "shaft"
    SPACER = "spacer"
    SHIMS = "shims"
    STOP = "stop"
    BUSHING = "bushing"
    SLEEVE = "sleeve"
    BEARING = "bearing"
    WASHER = "washer"
    CIRCLIP = "circlip"
    SCREW = "screw"
    NUT = "nut"
    COLLAR = "collar"
    # Around the linkage
    POST = "post"
    FOOT = "foot"
    MOTOR = "motor"
    COUPLING = "coupling"
    ACTUATOR = "actuator"
    SPRING = "spring"
    REFERENCE = "reference"  # the user's own frame or body


@dataclass(frozen=True)
class Item:
    """A line of the bill of materials. `name` is safe as a file's; `title` may be the user's text.

    `stock` is what a made part is cut from, or a bought part's designation. `notes` are what its
    drawing or its order must say beyond its shape.
    """

    number: int
    name: str
    title: str
    role: Role
    shape: Shape
    material: Material
    stock: str
    made: bool
    notes: tuple[str, ...] = ()

    @property
    def mass(self) -> float:
        """In grams."""
        return self.shape.moments.volume * self.material.density / 1000


@dataclass(frozen=True)
class Part:
    """An item in the drawn pose, from `z` up. A `flipped` one is turned over about its own x axis.

    `name` is unique and plain ASCII; `title` says the same in the user's own words. `axis` names
    the stack that a piece of hardware is threaded on. A pair's second linkage is `side` 1.
    """

    name: str
    item: Item
    link: str
    origin: complex
    z: float
    turn: complex = 1 + 0j
    flipped: bool = False
    axis: str | None = None
    title: str = ""
    side: int = 0

    @property
    def top(self) -> float:
        return self.z + self.item.shape.height

    def place(self, point: complex) -> complex:
        """Where a point of the item's own frame lies in the drawn pose."""
        return self.origin + self.turn * (point.conjugate() if self.flipped else point)

    @cached_property
    def envelope(self) -> tuple[Level, ...]:
        """Its convex pieces in the drawn pose, at their heights, from the bottom up."""
        levels = self.item.shape.levels
        if self.flipped:
            levels = [_turned_over(level, self.item.shape.height) for level in reversed(levels)]
        return tuple(
            Level(
                level.outline.moved(self.origin, self.turn),
                self.z + level.bottom,
                self.z + level.top,
            )
            for level in levels
        )


def _turned_over(level: Level, height: float) -> Level:
    core = tuple(corner.conjugate() for corner in reversed(level.outline.core))
    return Level(replace(level.outline, core=core), height - level.top, height - level.bottom)


class Grip(StrEnum):
    """How a part holds the pin that passes through it."""

    RUNNING = "running"  # turns on it, and can tip within its play
    BONDED = "bonded"  # with retaining compound, square against the head
    CLAMPED = "clamped"  # between a screw's shoulder and its nut, or by its thread
    KEYED = "keyed"  # bonded on a flat, which carries the drive's torque
    SWIVEL = "swivel"  # a strut's ball eye, which carries no moment


@dataclass(frozen=True)
class Seat:
    """Where a `member` (a plate or a strut's end) bears on a pin, from `bottom` to `top`.

    `bearing` is what touches the pin: the member itself, or a bushing, a sleeve or a ball bearing
    pressed into it. `play` is the most by which the bore is wider than the pin, and `tilt` the
    most, in radians, that the member can tip on it. `rating` is a ball bearing's static load in N.
    """

    member: Part
    bearing: Part
    grip: Grip
    bottom: float
    top: float
    diameter: float
    play: float
    tilt: float
    rating: float | None = None


@dataclass(frozen=True)
class Stack:
    """Everything on one pin, from the bottom up, and the links among it in the same order.

    Its end float is `end_float` ± `tolerance`. `joint` is None for a pin that is no joint of the
    linkage: a stop's, or one of the two that fasten a carriage to its block.
    """

    axis: str
    joint: str | None
    links: tuple[str, ...]
    head_up: bool
    end_float: float
    tolerance: float
    parts: tuple[Part, ...] = ()
    seats: tuple[Seat, ...] = ()

    @property
    def pin(self) -> Part:
        """The pin, the shaft, the shoulder screw or the stop's dowel."""
        roles = (Role.PIN, Role.SHAFT, Role.SCREW, Role.STOP)
        return next(part for part in self.parts if part.item.role in roles)


@dataclass(frozen=True)
class Slide:
    """A `block` that runs along its own x axis in a slot of `guide`, between two `keepers`.

    At worst the slot is `play` wider than the block, and the block can `lift` that far along z.
    """

    link: str
    block: Part
    guide: Part
    keepers: tuple[Part, ...]
    play: float
    lift: float


@dataclass(frozen=True)
class Peg:
    """An end stop on the stack `axis`, which the edge of `link` meets at the input `at`.

    `contact` is that point of the link, and `push` the direction of the peg's force on it, both
    as they lie in the drawn pose. `part` is what the link touches.
    """

    axis: str
    part: Part
    link: str
    at: float
    contact: complex
    push: complex


@dataclass(frozen=True, eq=False)
class Assembly:
    """`layers` counts each link's (lower) plate from 0 at the base.

    `travel` is all that the input can reach, and `stops` the values at which it is stopped: by
    `pegs`, or by the ends of its slot. A `web` is the plate that holds a cranked link's pivot.
    """

    parts: tuple[Part, ...]
    stacks: tuple[Stack, ...]
    layers: Mapping[str, int]
    travel: tuple[float, float]
    stops: tuple[float, float] | None
    slides: tuple[Slide, ...] = ()
    pegs: tuple[Peg, ...] = ()
    web: Part | None = None

    @cached_property
    def items(self) -> tuple[Item, ...]:
        by_number = {part.item.number: part.item for part in self.parts}
        return tuple(by_number[number] for number in sorted(by_number))

    def uses(self, item: Item) -> list[Part]:
        return [part for part in self.parts if part.item is item]
