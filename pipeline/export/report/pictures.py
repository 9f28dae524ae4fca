"""SVG geometry. Pictures keep the model's mm, with y negated because SVG's points down."""

from collections.abc import Iterable
from math import pi, tau

import numpy as np

from pipeline.export.colours import link_colour
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import solve
from pipeline.machine.outline import Contour


def xy(z: complex) -> str:
    return f"{z.real:.6g},{-z.imag:.6g}"


def polyline(points: Iterable[complex]) -> str:
    """Path data that lifts the pen wherever a point is missing."""
    steps, down = [], False
    for z in points:
        if np.isfinite(z):
            steps.append(("L" if down else "M") + xy(z))
        down = bool(np.isfinite(z))
    return "".join(steps)


def contour_path(contour: Contour, origin: complex, turn: complex) -> str:
    steps = ["M" + xy(origin + turn * contour[0].start)]
    for edge in contour:
        radius = abs(edge.start - edge.centre)
        arc = f"A{radius:.6g},{radius:.6g} 0 {int(pi < edge.turn < tau)} 0 " if edge.turn else "L"
        steps += [
            arc + xy(origin + turn * end) for end in (edge.middle, edge.end)[edge.turn != tau :]
        ]
    return "".join(steps) + "Z"


def view_box(points: Iterable[complex], margin: float = 0.08) -> tuple[float, float, float, float]:
    z = np.array([point for point in points if np.isfinite(point)] or [0j])
    pad = margin * max(np.ptp(z.real), np.ptp(z.imag), 1.0)
    return (
        float(z.real.min() - pad),
        float(-z.imag.max() - pad),
        float(np.ptp(z.real) + 2 * pad),
        float(np.ptp(z.imag) + 2 * pad),
    )


def thumbnail(mechanism: Mechanism) -> str:
    """A stick figure with its joints' paths. It holds no text of the user's, so it needs no escaping."""
    tracks = (
        list(solve(mechanism, np.linspace(*mechanism.sweep, 37)).joints.values())
        if mechanism.solvable
        else []
    )
    box = view_box([*mechanism.joints.values(), *(z for track in tracks for z in track)])
    unit = max(box[2:]) / 100
    shapes = [
        f'<path d="{polyline(track)}" fill="none" stroke="#8b949e" stroke-width="{unit / 2:.3g}"/>'
        for track in tracks
        if np.ptp(track.real) or np.ptp(track.imag)
    ]
    for link in mechanism.moving:
        corners, shade = (
            [mechanism.joints[joint] for joint in mechanism.links[link]],
            link_colour(link, mechanism),
        )
        width = unit * (9 if link in mechanism.sliders else 2.4)
        shapes.append(
            f'<path d="{polyline(corners * 2)}" fill="{shade}" fill-opacity=".2" stroke="{shade}"'
            f' stroke-width="{width:.3g}"/>'
        )
    for joint, z in mechanism.joints.items():
        fill = "#24292f" if joint in mechanism.links[GROUND] else "#fff"
        shapes.append(
            f'<circle cx="{z.real:.6g}" cy="{-z.imag:.6g}" r="{2 * unit:.3g}" fill="{fill}" stroke="#24292f"'
            f' stroke-width="{unit * 0.7:.3g}"/>'
        )
    frame = " ".join(f"{side:.6g}" for side in box)
    return (
        f'<svg class="thumb" viewBox="{frame}" role="img" aria-label="The linkage" stroke-linejoin="round"'
        f' stroke-linecap="round">{"".join(shapes)}</svg>'
    )
