"""The three kinds of shape that a part can have: a plate, a turned part, and half of a strut."""

from dataclasses import dataclass, field
from functools import cached_property
from math import acos, inf, pi, sqrt
from typing import NamedTuple

import numpy as np

from pipeline.machine.contours import Contour, circle, flatted_circle, points_along
from pipeline.machine.outline import Outline, Profile


class Moments(NamedTuple):
    """Of a shape's volume in its own frame; `polar` is about the z axis through the centroid."""

    volume: float  # mm³
    centroid: complex
    polar: float  # mm⁵


@dataclass(frozen=True)
class Level:
    """One convex piece of a part as seen from above, between two heights."""

    outline: Outline
    bottom: float
    top: float


@dataclass(frozen=True)
class Fit:
    """A size's class, such as H7, or "" for none, and its upper and lower deviation."""

    name: str
    upper: float
    lower: float


@dataclass(frozen=True)
class Hole:
    """A hole with a `pilot` is cut that size and then finished. One of no diameter is only marked.

    `tolerance` holds the ± on its x and its y where they matter: 0 is the datum's own, and None
    the general tolerance. A tapped hole has its `thread`'s nominal diameter.
    """

    label: str = field(compare=False)
    centre: complex
    diameter: float
    use: str
    fit: Fit | None = None
    pilot: float | None = None
    flat: float | None = None  # faces +x, at this distance from the centre
    tolerance: tuple[float, float] | None = None
    thread: str = ""

    def contour(self, as_cut: bool = False) -> Contour:
        diameter = self.pilot if as_cut and self.pilot else self.diameter
        if self.flat is None:
            return circle(self.centre, diameter / 2)
        stock = (self.diameter - diameter) / 2
        return flatted_circle(self.centre, diameter / 2, self.flat - stock)


@dataclass(frozen=True)
class Slot:
    """The guide of the link named by `label`. It is cut with `stock` on each side, to be milled.

    `tolerance` is the ± on its centre line's distance from the datum.
    """

    label: str = field(compare=False)
    outline: Outline
    width: float
    length: float
    direction: complex
    fit: Fit
    tolerance: float
    stock: float = 0.0

    def contour(self, as_cut: bool = False) -> Contour:
        return self.outline.grown(-self.stock if as_cut else 0.0).contour


@dataclass(frozen=True)
class Engraving:
    """A line through `points`; or, with `text`, that text centred on the one point."""

    points: tuple[complex, ...]
    text: str = ""
    height: float = 0.0
    angle: float = 0.0


@dataclass(frozen=True)
class Plate:
    """A flat part in its own frame, with its datum at the origin, from z = 0 up.

    A block has a `fit` on its width, and is cut with `stock` all round, to be milled.
    """

    outline: Profile
    thickness: float
    holes: tuple[Hole, ...]
    slots: tuple[Slot, ...] = ()
    fit: Fit | None = None
    stock: float = 0.0
    engravings: tuple[Engraving, ...] = ()
    axis: complex = 1 + 0j  # along which its holes' x tolerances run

    def contours(self, as_cut: bool = False) -> list[Contour]:
        """The outline, then every opening: as finished, or as the laser cuts them."""
        outline = self.outline.grown(self.stock) if as_cut and self.stock else self.outline
        holes = [hole.contour(as_cut) for hole in self.holes if hole.diameter]
        slots = [slot.contour(as_cut) for slot in self.slots]
        return [outline.contour, *holes, *slots]

    @property
    def smallest_cut(self) -> float:
        """The least diameter that is cut, leaving out tapped holes, which are drilled anyway."""
        holes = [hole for hole in self.holes if hole.diameter and not hole.thread]
        return min((hole.pilot or hole.diameter for hole in holes), default=inf)

    @property
    def height(self) -> float:
        return self.thickness

    @property
    def levels(self) -> list[Level]:
        return [Level(piece, 0.0, self.thickness) for piece in self.outline.pieces]

    @cached_property
    def moments(self) -> Moments:
        """Summed over the wedges from the origin to each side of each contour."""
        area = 0.0
        first = 0j
        second = 0.0
        for k, contour in enumerate(self.contours()):
            a = points_along(contour)
            b = np.roll(a, -1)
            sign = 1 if k == 0 else -1
            wedges = sign * (a.conj() * b).imag / 2
            area += wedges.sum()
            first += (wedges * (a + b)).sum() / 3
            second += (wedges * (abs(a) ** 2 + abs(b) ** 2 + (a.conj() * b).real)).sum() / 6
        polar = second - abs(first) ** 2 / area
        return Moments(area * self.thickness, first / area, polar * self.thickness)


@dataclass(frozen=True)
class Step:
    """A length of a turned part at one diameter. `use` names it on the drawing."""

    length: float
    diameter: float
    use: str = ""
    fit: Fit | None = None
    flat: float | None = None  # faces +x, at this distance from the axis
    thread: str = ""  # on the outside, modelled at its nominal diameter

    @property
    def area(self) -> float:
        radius = self.diameter / 2
        if self.flat is None or self.flat >= radius:
            return pi * radius**2
        cut_away = radius**2 * acos(self.flat / radius) - self.flat * sqrt(radius**2 - self.flat**2)
        return pi * radius**2 - cut_away


@dataclass(frozen=True)
class Turned:
    """Steps from z = 0 up, about the z axis.

    The last step ends in the `chamfer`. A `thread` names the one that is tapped through the bore.
    """

    steps: tuple[Step, ...]
    bore: float = 0.0
    bore_fit: Fit | None = None
    chamfer: float = 0.0
    thread: str = ""

    @property
    def height(self) -> float:
        return sum(step.length for step in self.steps)

    @property
    def levels(self) -> list[Level]:
        """One for each step, in their order."""
        levels = []
        z = 0.0
        for step in self.steps:
            levels.append(Level(Outline((0j,), step.diameter / 2), z, z + step.length))
            z += step.length
        return levels

    @property
    def profile(self) -> list[complex]:
        """The half section's corners, as radius + i z."""
        corners = [complex(self.bore / 2)]
        for level in self.levels:
            corners.append(complex(level.outline.radius, level.bottom))
            corners.append(complex(level.outline.radius, level.top))
        if self.chamfer:
            corners[-1:] = [corners[-1] - 1j * self.chamfer, corners[-1] - self.chamfer]
        return [*corners, complex(self.bore / 2, self.height)]

    @cached_property
    def moments(self) -> Moments:
        volume = 0.0
        polar = 0.0
        for step in self.steps:
            ring = (step.area - pi * self.bore**2 / 4) * step.length
            volume += ring
            polar += ring * (step.diameter**2 + self.bore**2) / 8
        return Moments(volume, 0j, polar)


@dataclass(frozen=True)
class StrutEnd:
    """The envelope of a bought strut's barrel or rod: an eye at the origin, and steps along +x.

    The steps begin at x = `start`, within the eye's ring. Their axis and the eye's middle lie at
    half the height. A barrel's last step is bored out to `hollow`, from its far end to `floor`.
    """

    bore: float
    eye_diameter: float
    eye_width: float
    start: float
    steps: tuple[Step, ...]
    hollow: float = 0.0
    floor: float = 0.0

    @property
    def height(self) -> float:
        return max(self.eye_width, *(step.diameter for step in self.steps))

    @property
    def reach(self) -> float:
        """From the eye's centre to the far end."""
        return self.start + sum(step.length for step in self.steps)

    @property
    def levels(self) -> list[Level]:
        """The eye, and then the box around each step."""
        middle = self.height / 2
        eye = Outline((0j,), self.eye_diameter / 2)
        levels = [Level(eye, middle - self.eye_width / 2, middle + self.eye_width / 2)]
        x = self.start
        for step in self.steps:
            radius = step.diameter / 2
            box = Outline.box(complex(x, -radius), complex(x + step.length, radius), 0.0)
            levels.append(Level(box, middle - radius, middle + radius))
            x += step.length
        return levels

    @cached_property
    def moments(self) -> Moments:
        """With each length taken as a thin rod along x."""
        eye = pi * (self.eye_diameter**2 - self.bore**2) / 4 * self.eye_width
        rods = [(-pi * self.hollow**2 / 4, self.floor, self.reach)]
        x = self.eye_diameter / 2
        end = self.start
        for step in self.steps:
            end += step.length
            rods.append((step.area, x, end))
            x = end
        volume = eye + sum(area * (far - near) for area, near, far in rods)
        first = sum(area * (far**2 - near**2) / 2 for area, near, far in rods)
        second = sum(area * (far**3 - near**3) / 3 for area, near, far in rods)
        return Moments(volume, complex(first / volume), second - first**2 / volume)


Shape = Plate | Turned | StrutEnd
