"""SVG geometry. Pictures keep the model's mm, with y negated because SVG's points down."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from math import pi, tau

import numpy as np
from numpy.typing import ArrayLike

from pipeline.export.colours import link_colour
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import slide_direction, slide_travel, solve
from pipeline.machine.contours import Contour

MARGIN = 0.08  # of a picture's longer side
THUMBNAIL_STEPS = 37
INK = "#24292f"
TRACK = "#8b949e"
# Of a stick figure's lines, in the picture's units
GUIDE_WIDTH = 1.4
LINK_WIDTH = 2.4
BARREL_WIDTH = 4.0
BLOCK_WIDTH = 9.0
STRUT_OVERLAP = 0.75  # the share of a strut's drawn length that each of its halves takes


@dataclass(frozen=True)
class Stick:
    """A line that moves with `link`."""

    link: str
    points: list[complex]
    width: float


@dataclass(frozen=True)
class ViewBox:
    """What a picture shows, in SVG's axes."""

    left: float
    top: float
    width: float
    height: float

    @classmethod
    def around(cls, points: ArrayLike) -> "ViewBox":
        """With a margin. Points that are missing are passed over."""
        places = np.asarray(points, complex)
        places = places[np.isfinite(places)]
        if not len(places):
            places = np.zeros(1, complex)
        width = float(np.ptp(places.real))
        height = float(np.ptp(places.imag))
        margin = MARGIN * max(width, height, 1.0)
        return cls(
            left=float(places.real.min()) - margin,
            top=-float(places.imag.max()) - margin,
            width=width + 2 * margin,
            height=height + 2 * margin,
        )

    @property
    def unit(self) -> float:
        """A hundredth of the longer side: the measure of pens and lettering."""
        return max(self.width, self.height) / 100

    def __str__(self) -> str:
        return f"{self.left:.6g} {self.top:.6g} {self.width:.6g} {self.height:.6g}"


def xy(point: complex) -> str:
    return f"{point.real:z.6g},{-point.imag:z.6g}"


def polyline(points: ArrayLike) -> str:
    """Path data that lifts the pen wherever a point is missing."""
    places = np.asarray(points, complex)
    steps = []
    command = "M"
    for place, present in zip(places.tolist(), np.isfinite(places).tolist(), strict=True):
        if present:
            steps.append(command + xy(place))
        command = "L" if present else "M"
    return "".join(steps)


def contour_path(
    contour: Contour, place: Callable[[complex], complex] = complex, mirrored: bool = False
) -> str:
    """Path data for a contour. `place` carries its points into the picture."""
    steps = ["M" + xy(place(contour[0].start))]
    for edge in contour:
        command = "L"
        if edge.turn:
            large = pi < edge.turn < tau
            command = f"A{edge.radius:.6g},{edge.radius:.6g} 0 {large:d} {mirrored:d} "
        if edge.turn == tau:  # SVG needs two arcs for a circle
            steps.append(command + xy(place(edge.middle)))
        steps.append(command + xy(place(edge.end)))
    return "".join(steps) + "Z"


def sticks(mechanism: Mechanism) -> Iterator[Stick]:
    """The linkage as lines in the drawn pose: guides first, so that their sliders lie on them."""
    struts = mechanism.strut_links
    sliders = [link for link in mechanism.sliders if link not in struts]
    if mechanism.solvable:
        yield from (_guide(mechanism, slider) for slider in sliders)
    for link in mechanism.moving:
        corners = [mechanism.joints[joint] for joint in mechanism.links[link]]
        if link not in struts:
            width = BLOCK_WIDTH if link in sliders and len(corners) == 1 else LINK_WIDTH
            yield Stick(link, [*corners, corners[0]], width)
    for strut in mechanism.struts:
        barrel_eye, rod_eye = (mechanism.joints[eye] for eye in strut.eyes)
        reach = (rod_eye - barrel_eye) * STRUT_OVERLAP
        yield Stick(strut.rod, [rod_eye, rod_eye - reach], GUIDE_WIDTH)
        yield Stick(strut.barrel, [barrel_eye, barrel_eye + reach], BARREL_WIDTH)


def _guide(mechanism: Mechanism, slider: str) -> Stick:
    """The line that a slider's first joint runs along, joined to its guide if that moves."""
    motion = solve(mechanism, np.linspace(*mechanism.span, THUMBNAIL_STEPS))
    travel = np.nan_to_num(slide_travel(mechanism, motion, slider))
    place = mechanism.joints[mechanism.links[slider][0]]
    along = slide_direction(mechanism, slider)
    ends = [place + along * travel.min(), place + along * travel.max()]
    guide = mechanism.guide_of(slider)
    if guide == GROUND:
        return Stick(guide, ends, GUIDE_WIDTH)
    carrier = mechanism.joints[mechanism.links[guide][0]]
    return Stick(guide, [*ends, sum(ends) / 2, carrier], GUIDE_WIDTH)


def thumbnail(mechanism: Mechanism) -> str:
    """A stick figure with its joints' paths. It has no text of the user's, so needs no escaping."""
    tracks = []
    if mechanism.solvable:
        motion = solve(mechanism, np.linspace(*mechanism.sweep, THUMBNAIL_STEPS))
        tracks = [track for track in motion.joints.values() if (track != track[0]).any()]
    box = ViewBox.around(np.concatenate([list(mechanism.joints.values()), *tracks]))
    shapes = [
        *(_track(track, box.unit) for track in tracks),
        *(
            _stick(stick, link_colour(stick.link, mechanism), box.unit)
            for stick in sticks(mechanism)
        ),
        *(_joint(mechanism, joint, box.unit) for joint in mechanism.joints),
    ]
    return (
        f'<svg class="thumb" viewBox="{box}" role="img" aria-label="The linkage"'
        f' stroke-linejoin="round" stroke-linecap="round">{"".join(shapes)}</svg>'
    )


def _track(points: Iterable[complex], unit: float) -> str:
    path = polyline(list(points))
    return f'<path d="{path}" fill="none" stroke="{TRACK}" stroke-width="{unit / 2:.3g}"/>'


def _stick(stick: Stick, colour: str, unit: float) -> str:
    return (
        f'<path d="{polyline(stick.points)}" fill="{colour}" fill-opacity=".2" stroke="{colour}"'
        f' stroke-width="{stick.width * unit:.3g}"/>'
    )


def _joint(mechanism: Mechanism, joint: str, unit: float) -> str:
    place = mechanism.joints[joint]
    fill = INK if joint in mechanism.links[GROUND] else "#fff"
    return (
        f'<circle cx="{place.real:z.6g}" cy="{-place.imag:z.6g}" r="{2 * unit:.3g}" fill="{fill}"'
        f' stroke="{INK}" stroke-width="{0.7 * unit:.3g}"/>'
    )
