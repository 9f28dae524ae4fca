"""The machine as frozen values: shapes, the items made from them, and where each part stands."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from math import acos, pi, sqrt

import numpy as np

from pipeline.machine.outline import Contour, Outline, circle, flatted_circle, points_along
from pipeline.stock import Material


class Role(StrEnum):
    BASE = "base"
    LID = "lid"
    LINK = "link"
    BLOCK = "block"
    KEEPER = "keeper"
    LEVER = "lever"
    PIN = "pin"
    SHAFT = "shaft"
    SPACER = "spacer"
    STOP = "stop"
    BUSHING = "bushing"
    POST = "post"
    FOOT = "foot"
    WASHER = "washer"
    CIRCLIP = "circlip"
    SCREW = "screw"


@dataclass(frozen=True)
class Fit:
    """A size's class, such as H7, or "" for none, and its upper and lower deviation."""

    name: str
    upper: float
    lower: float


@dataclass(frozen=True)
class Hole:
    """A hole with a `pilot` is cut that size and then finished. A `flat` faces +x at that distance.

    `tolerance` holds the ± on its x and its y where they matter; 0 is the datum's own, and None the general
    tolerance. A hole of no diameter is a point that is only marked.
    """

    label: str = field(compare=False)
    centre: complex
    diameter: float
    use: str
    fit: Fit | None = None
    pilot: float | None = None
    flat: float | None = None
    tolerance: tuple[float, float] | None = None

    def contour(self, as_cut: bool = False) -> Contour:
        radius = (self.pilot if as_cut and self.pilot else self.diameter) / 2
        if self.flat is None:
            return circle(self.centre, radius)
        return flatted_circle(self.centre, radius, self.flat + radius - self.diameter / 2)


@dataclass(frozen=True)
class Slot:
    """A slider's guide. `tolerance` is the ± on its centre line's distance from the datum."""

    label: str = field(compare=False)
    outline: Outline
    width: float
    length: float
    direction: complex
    fit: Fit
    tolerance: float


@dataclass(frozen=True)
class Plate:
    """A flat part in its own frame, with its datum at the origin, from z = 0 up. `fit` is a block's width's."""

    outline: Outline
    thickness: float
    holes: tuple[Hole, ...]
    slots: tuple[Slot, ...] = ()
    fit: Fit | None = None

    def contours(self, as_cut: bool = False) -> list[Contour]:
        """The outline, then every opening."""
        holes = (hole.contour(as_cut) for hole in self.holes if hole.diameter)
        return [self.outline.contour, *holes, *(slot.outline.contour for slot in self.slots)]

    @property
    def height(self) -> float:
        return self.thickness

    @cached_property
    def moments(self) -> tuple[float, complex, float]:
        """The volume, the centroid, and the volume's second moment about the centroid."""
        area, first, second = 0.0, 0j, 0.0
        for k, contour in enumerate(self.contours()):
            a = points_along(contour)
            b = np.roll(a, -1)
            wedges = (a.conj() * b).imag / (-2 if k else 2)
            area, first = area + wedges.sum(), first + (wedges * (a + b)).sum() / 3
            second += (wedges * (abs(a) ** 2 + abs(b) ** 2 + (a.conj() * b).real)).sum() / 6
        return (
            area * self.thickness,
            first / area,
            (second - abs(first) ** 2 / area) * self.thickness,
        )


@dataclass(frozen=True)
class Step:
    """A length of a turned part at one diameter. `use` names it on the drawing."""

    length: float
    diameter: float
    use: str = ""
    fit: Fit | None = None


@dataclass(frozen=True)
class Turned:
    """Steps from z = 0 up, about the z axis. A `flat` faces +x at that distance, on all but the first step.

    The last step ends in the `chamfer`. A `thread` names the one that is tapped through the bore.
    """

    steps: tuple[Step, ...]
    bore: float = 0.0
    bore_fit: Fit | None = None
    chamfer: float = 0.0
    flat: float | None = None
    thread: str = ""

    @property
    def height(self) -> float:
        return sum(step.length for step in self.steps)

    @property
    def profile(self) -> list[complex]:
        """The half section's corners, as radius + i z."""
        corners, z = [complex(self.bore / 2)], 0.0
        for step in self.steps:
            corners += [complex(step.diameter / 2, z), complex(step.diameter / 2, z + step.length)]
            z += step.length
        if self.chamfer:
            corners[-1:] = [corners[-1] - 1j * self.chamfer, corners[-1] - self.chamfer]
        return [*corners, complex(self.bore / 2, z)]

    @cached_property
    def moments(self) -> tuple[float, complex, float]:
        volume = second = 0.0
        for k, step in enumerate(self.steps):
            r, hole = step.diameter / 2, self.bore / 2
            area = pi * (r * r - hole * hole)
            if k and self.flat and self.flat < r:
                area -= r * r * acos(self.flat / r) - self.flat * sqrt(r * r - self.flat**2)
            volume, second = (
                volume + area * step.length,
                second + area * step.length * (r * r + hole * hole) / 2,
            )
        return volume, 0j, second


@dataclass(frozen=True)
class Item:
    """A line of the bill of materials. `name` is safe as a file's; `title` may be the user's own text.

    `stock` is what a made part is cut from, or a bought part's designation.
    """

    number: int
    name: str
    title: str
    role: Role
    shape: Plate | Turned
    material: Material
    stock: str
    made: bool

    @property
    def mass(self) -> float:
        """In grams."""
        return self.shape.moments[0] * self.material.density / 1000


@dataclass(frozen=True)
class Part:
    """An item in the drawn pose, from `z` up. A `flipped` one has its first step on top.

    `axis` names the stack that a piece of hardware is threaded on.
    """

    name: str
    item: Item
    link: str
    origin: complex
    z: float
    turn: complex = 1 + 0j
    flipped: bool = False
    axis: str | None = None

    @property
    def top(self) -> float:
        return self.z + self.item.shape.height

    def place(self, point: complex) -> complex:
        return self.origin + self.turn * point

    @property
    def levels(self) -> list[tuple[Outline, float, float]]:
        """Its outline in the drawn pose between each two heights."""
        shape = self.item.shape
        if isinstance(shape, Plate):
            return [(shape.outline.moved(self.origin, self.turn), self.z, self.top)]
        steps = shape.steps[::-1] if self.flipped else shape.steps
        heights = self.z + np.cumsum([0, *(step.length for step in steps)])
        return [
            (Outline((self.origin,), s.diameter / 2), heights[k], heights[k + 1])
            for k, s in enumerate(steps)
        ]


@dataclass(frozen=True)
class Stack:
    """Everything on one pin, from the bottom up, and the links among it in the same order.

    Its end float is `end_float` ± `tolerance`. `joint` is None for a stop's pin.
    """

    axis: str
    joint: str | None
    links: tuple[str, ...]
    head_up: bool
    end_float: float
    tolerance: float
    parts: tuple[Part, ...] = ()


@dataclass(frozen=True, eq=False)
class Assembly:
    """`layers` counts each link's from 0 at the base. `stops` are the input values at which it is stopped."""

    parts: tuple[Part, ...]
    stacks: tuple[Stack, ...]
    layers: Mapping[str, int]
    travel: tuple[float, float]
    stops: tuple[float, float] | None

    @cached_property
    def items(self) -> tuple[Item, ...]:
        return tuple(
            sorted(
                {part.item.number: part.item for part in self.parts}.values(),
                key=lambda i: i.number,
            )
        )

    def uses(self, item: Item) -> list[Part]:
        return [part for part in self.parts if part.item is item]
