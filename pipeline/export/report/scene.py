"""The moving picture: its shapes in the drawn pose, and where every link is in each frame."""

import cmath
from dataclasses import dataclass
from math import isfinite
from typing import Any

import numpy as np

from pipeline.arrays import Points
from pipeline.checks.motion_check import MotionCheck
from pipeline.export.colours import link_colour
from pipeline.export.notation import Notation, input_scale
from pipeline.export.report.pictures import ViewBox, contour_path, polyline
from pipeline.export.report.shapes import Shape, body_shapes, part_shapes, stick_shapes
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion, solve
from pipeline.machine.bodies import carrier
from pipeline.machine.contours import circle
from pipeline.outcome import Outcome
from pipeline.spec.model import MotionTask, PathTask, Task
from pipeline.synthesis.candidate import Candidate

FRAMES = 241
MOST_POSITIONS = 60  # that get a frame and a row of their own
TARGET_RADIUS = 0.7  # in the picture's units
POSE_LINE = 5.0


@dataclass(frozen=True)
class LinkKey:
    """A line of the legend. `layer` counts from 0."""

    link: str
    colour: str
    layer: int | None


@dataclass(frozen=True)
class Scene:
    """Texts are SVG path data. `script_data` is what motion.js moves the shapes by."""

    box: ViewBox
    shapes: list[Shape]
    joints: list[str]
    fixed_joints: list[str]
    tracks: list[str]
    trace: str
    targets: str
    wanted_line: str
    stray: str
    keep_out: list[str]
    pivot_region: str
    legend: list[LinkKey]
    script_data: dict[str, Any]


def scene_of(outcome: Outcome, motion_check: MotionCheck) -> Scene:
    spec = outcome.spec
    mechanism = motion_check.candidate.mechanism
    motion = _frames(outcome, motion_check.candidate) if mechanism.solvable else None
    tracks = dict(motion.joints) if motion else {}
    box = ViewBox.around(_extent(outcome, mechanism, motion))
    trace = polyline(tracks.pop(mechanism.tracer)) if mechanism.tracer in tracks else ""
    moving = [track for joint, track in tracks.items() if joint not in mechanism.links[GROUND]]
    stray = motion_check.accuracy.stray if motion_check.accuracy else None
    region = spec.limits.pivots_within
    layers = outcome.machine.assembly.layers if outcome.machine else {}
    return Scene(
        box=box,
        shapes=_shapes(outcome, mechanism, box.unit),
        joints=list(mechanism.joints),
        fixed_joints=list(mechanism.links[GROUND]),
        tracks=[polyline(track) for track in moving],
        trace=trace,
        targets=_targets(spec.task, box.unit),
        wanted_line=polyline(stray.line) if stray else "",
        stray=polyline([stray.place, stray.nearest]) if stray else "",
        keep_out=[polyline(polygon) + "Z" for polygon in spec.limits.keep_out],
        pivot_region=polyline(region) + "Z" if region else "",
        legend=[
            LinkKey(link, link_colour(link, mechanism), layers.get(link))
            for link in mechanism.moving
        ],
        script_data=_script_data(mechanism, motion, Notation(spec.units)),
    )


def _frames(outcome: Outcome, candidate: Candidate) -> Motion:
    """Even steps over the sweep, and the drawn pose, the positions and the findings' inputs."""
    start, end = candidate.mechanism.sweep
    positions = [position.at for position in candidate.positions[:MOST_POSITIONS]]
    findings = [finding.at for finding in outcome.findings if finding.at is not None]
    at = np.unique([*np.linspace(start, end, FRAMES), 0.0, *positions, *findings])
    return solve(candidate.mechanism, at if end >= start else at[::-1])


def _extent(outcome: Outcome, mechanism: Mechanism, motion: Motion | None) -> Points:
    """Every place that the picture must show."""
    spec = outcome.spec
    carried = {
        link: [mechanism.joints[j] for j in joints] for link, joints in mechanism.links.items()
    }
    if isinstance(spec.task, MotionTask | PathTask):
        carried[GROUND] += spec.task.points
    for body in spec.bodies:
        link = carrier(mechanism, body)
        if body.outline and link in carried:
            carried[link] += body.outline
    parts = outcome.machine.assembly.parts if outcome.machine else ()
    for part in parts:
        for level in part.envelope:
            outline = level.outline
            carried[part.link] += outline.bounds if part.link == GROUND else outline.core
    places = [np.array(points, complex) for points in carried.values()]
    if motion:
        places += [
            motion.place(link, point) for link in mechanism.moving for point in set(carried[link])
        ]
    return np.concatenate(places)


def _shapes(outcome: Outcome, mechanism: Mechanism, unit: float) -> list[Shape]:
    bodies = list(body_shapes(outcome.spec.bodies, mechanism, unit))
    if outcome.machine is None:
        return [*bodies, *stick_shapes(mechanism, unit)]
    return [*bodies, *part_shapes(outcome.machine.assembly, mechanism)]


def _targets(task: Task, unit: float) -> str:
    """A ring on each wanted point, and for a pose a line at its angle."""
    if not isinstance(task, MotionTask | PathTask):
        return ""
    paths = [contour_path(circle(point, TARGET_RADIUS * unit)) for point in task.points]
    if isinstance(task, MotionTask):
        for point, angle in zip(task.points, task.angles, strict=True):
            paths.append(polyline([point, point + cmath.rect(POSE_LINE * unit, angle)]))
    return "".join(paths)


def _script_data(mechanism: Mechanism, motion: Motion | None, notation: Notation) -> dict[str, Any]:
    """`at` is each frame's input in design.json's unit. `shownScale` turns it into the spec's."""
    links = list(mechanism.links)
    scale = input_scale(mechanism)
    slides = mechanism.input_slides
    return {
        "at": (motion.at * scale).tolist() if motion else [0.0],
        "sweep": [end * scale for end in mechanism.sweep],
        "turnsFully": bool(mechanism.turns_fully),
        "shownScale": 1 / notation.size("mm") if slides else 1.0,
        "shownUnit": f" {notation.name('mm')}" if slides else "°",
        "links": links,
        "poses": [_poses(motion, link) for link in links],
        "joints": [
            {
                "x": place.real,
                "y": -place.imag,
                "links": [links.index(link) for link in mechanism.owners(joint)],
            }
            for joint, place in mechanism.joints.items()
        ],
    }


def _poses(motion: Motion | None, link: str) -> list[list[float] | None]:
    """In each frame [cos, sin, x, y] in SVG's axes, or None where the link cannot be assembled."""
    if motion is None:
        return [[1, 0, 0, 0]]
    spin = motion.spin[link].round(9)
    shift = motion.shift[link].round(5)
    rows = np.column_stack([spin.real, -spin.imag, shift.real, -shift.imag]) + 0.0
    return [row if isfinite(sum(row)) else None for row in rows.tolist()]
