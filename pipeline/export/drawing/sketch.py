"""sketch.dxf: the linkage as lines in each precision position, with its paths, dimensions and construction."""

import cmath
from collections.abc import Mapping
from itertools import combinations, pairwise
from math import tau

import numpy as np

from pipeline.export.drawing.canvas import Arc, Canvas, Text, wrap
from pipeline.export.drawing.dimensioning import Dimensioner, arrow
from pipeline.findings import Severity
from pipeline.kinematics.gaps import as_xy
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import slide_direction, solve
from pipeline.outcome import Outcome
from pipeline.synthesis.candidate import Candidate, Mark

PAPER = 260.0  # the linkage's size beside its lettering
MOST_POSITIONS = 40
MOST_ANGLES = 5


def sketch(outcome: Outcome) -> Canvas:
    spec, candidate = outcome.spec, outcome.motion_check.candidate if outcome.motion_check else None
    targets = list(getattr(spec.task, "points", ()))
    poses = (
        ([position.joints for position in candidate.positions] or [candidate.mechanism.joints])
        if candidate
        else []
    )
    paths = _paths(candidate.mechanism) if candidate else []
    extent = as_xy(
        [
            *targets,
            *(z for pose in poses for z in pose.values()),
            *(z for path in paths for z in path),
        ]
        or [0j]
    )
    canvas = Canvas(spec.units, PAPER / (np.ptp(extent, axis=0).max() or PAPER))
    for path in paths:
        canvas.line("PATHS", *(canvas.scale * path))
    for k, target in enumerate(targets):
        canvas.shapes.append(Arc(canvas.paper(target), 0.8, "TARGETS"))
        if angles := getattr(spec.task, "angles", None):
            canvas.line(
                "TARGETS", canvas.paper(target), canvas.paper(target) + cmath.rect(12, angles[k])
            )
    if candidate:
        _linkage(canvas, candidate, poses)

    corners = [
        z
        for shape in canvas.shapes
        if isinstance(text := getattr(shape, "text", shape), Text)
        for z in text.corners
    ]
    low = as_xy([*corners, *(canvas.scale * extent @ np.array([1, 1j]))]).min(axis=0)
    lines = [
        f"{spec.name}: {'ok' if outcome.ok else 'REJECTED, not for manufacture'}. Lengths in {spec.units}."
    ]
    lines += [
        line
        for f in outcome.findings
        if f.severity is Severity.ERROR
        for line in wrap(f"{f.code}: {f.message}", PAPER)
    ]
    canvas.add(*(Text(line, complex(low[0], low[1] - 18 - 5 * k)) for k, line in enumerate(lines)))
    return canvas


def _paths(mechanism: Mechanism) -> list[np.ndarray]:
    """Each moving joint's path over the sweep, in as many pieces as the linkage assembles in."""
    if not mechanism.solvable or mechanism.sweep[0] == mechanism.sweep[1]:
        return []
    motion = solve(mechanism, np.linspace(*mechanism.sweep, 121))
    tracks = (
        track for joint, track in motion.joints.items() if joint not in mechanism.links[GROUND]
    )
    pieces = (
        piece for track in tracks for piece in np.split(track, np.flatnonzero(~np.isfinite(track)))
    )
    return [piece[np.isfinite(piece)] for piece in pieces if np.isfinite(piece).sum() > 1]


def _linkage(canvas: Canvas, candidate: Candidate, poses: list[Mapping[str, complex]]) -> None:
    mechanism, dims = candidate.mechanism, Dimensioner(canvas)
    shown = np.unique(np.linspace(0, len(poses) - 1, MOST_POSITIONS).round().astype(int))
    for k in shown:
        _pose(canvas, mechanism, poses[k], f"POSITION_{k + 1}")
    for joint in mechanism.links[GROUND]:
        apex = canvas.paper(mechanism.joints[joint])
        canvas.line("FIXED_PIVOTS", apex, apex - 3 - 5j, apex + 3 - 5j, apex)
        canvas.line("FIXED_PIVOTS", apex - 5 - 5j, apex + 5 - 5j)
    for link in mechanism.sliders:
        along, places = (
            slide_direction(mechanism, link),
            [canvas.paper(pose[mechanism.links[link][0]]) for pose in poses],
        )
        back, forth = (pick(places, key=lambda z: (z / along).real) for pick in (min, max))
        canvas.line("FIXED_PIVOTS", back - along * (14 + 3.4j), forth + along * (14 - 3.4j))
    labels = [label for mark in candidate.construction for label in _mark(canvas, dims, mark)]
    for link, direction in candidate.scales.items():
        pivot, way = (
            canvas.paper(mechanism.joints[mechanism.links[link][0]]),
            cmath.exp(1j * direction),
        )
        canvas.line("SCALES", pivot, pivot + 28 * way)
        canvas.add(arrow(pivot + 28 * way, way, "SCALES"))
        labels.append((f"{link} scale", pivot + 28 * way, "SCALES"))

    _lengths(dims, mechanism)
    _angles(dims, mechanism, poses[:MOST_ANGLES] if len(poses) <= MOST_ANGLES else poses[:1])
    dims.finish()
    for joint, place in mechanism.joints.items():
        canvas.label(joint, canvas.paper(place), layer="JOINT_NAMES")
    for k in shown[1:]:
        for joint in (
            [mechanism.tracer] if mechanism.tracer and len(poses) > MOST_ANGLES else poses[k]
        ):
            if joint not in mechanism.links[GROUND]:
                canvas.label(
                    f"{joint}{k + 1}", canvas.paper(poses[k][joint]), layer=f"POSITION_{k + 1}"
                )
    for text, place, layer in labels:
        canvas.label(text, place, layer=layer)


def _pose(canvas: Canvas, mechanism: Mechanism, joints: Mapping[str, complex], layer: str) -> None:
    for link in mechanism.moving:
        places = [canvas.paper(joints[joint]) for joint in mechanism.links[link]]
        for ends in combinations(places, 2):
            canvas.line(layer, *ends)
        if link in mechanism.sliders:
            along = slide_direction(mechanism, link)
            canvas.line(
                layer, *(places[0] + along * z for z in (5 + 3j, -5 + 3j, -5 - 3j, 5 - 3j, 5 + 3j))
            )
    canvas.add(*(Arc(canvas.paper(place), 1.2, layer) for place in joints.values()))


def _mark(canvas: Canvas, dims: Dimensioner, mark: Mark) -> list[tuple[str, complex, str]]:
    layer, points = "CONSTRUCTION", [canvas.paper(point) for point in mark.points]
    anchor = sum(points) / len(points)
    if mark.kind == "point":
        canvas.add(Arc(points[0], 0.7, layer))
    elif mark.kind == "circle":
        canvas.add(Arc(points[0], abs(points[1] - points[0]), layer))
    elif mark.kind == "angle":
        start, turn = (
            cmath.phase(points[1] - points[0]),
            cmath.phase((points[2] - points[0]) / (points[1] - points[0])),
        )
        radius = 0.8 * min(abs(point - points[0]) for point in points[1:])
        canvas.add(Arc(points[0], radius, layer, start, turn))
        dims.angle(mark.points[0], start, turn, radius)
        anchor = points[0] + cmath.rect(radius, start + turn / 2)
    elif abs(points[-1] - points[-2]) > 1e-6:
        canvas.line(layer, *points)
        if mark.kind == "vector":
            canvas.add(
                arrow(points[1], (points[1] - points[0]) / abs(points[1] - points[0]), layer)
            )
    return [(mark.label, anchor, layer)] if mark.label else []


def _lengths(dims: Dimensioner, mechanism: Mechanism) -> None:
    joints = mechanism.joints
    middle = sum(joints.values()) / len(joints)
    for names in mechanism.links.values():
        for k, (a, b) in enumerate(combinations([joints[name] for name in names], 2)):
            if len(names) <= 4 or a == joints[names[0]]:
                dims.aligned(
                    a,
                    b,
                    (11 + 7 * (k % 2)) * (-1 if ((middle - a) / (b - a)).imag > 0 else 1),
                    decimals=3,
                )
    for link in mechanism.sliders if mechanism.fixed_pivots else ():
        pivot, pin, along = (
            joints[mechanism.fixed_pivots[0]],
            joints[mechanism.links[link][0]],
            slide_direction(mechanism, link),
        )
        if abs(((pin - pivot) / along).imag) > 1e-6:
            dims.linear(
                pivot,
                pin,
                1j * along,
                dims.canvas.paper(pin) + 24 * along * np.sign(((pin - pivot) / along).real or 1),
                decimals=3,
            )


def _angles(dims: Dimensioner, mechanism: Mechanism, poses: list[Mapping[str, complex]]) -> None:
    """Each pivoted link's angle from +x in position 1, and its turn from each position to the next."""
    for link in mechanism.moving:
        pivot = next(
            (joint for joint in mechanism.links[link] if joint in mechanism.links[GROUND]), None
        )
        pin = next((joint for joint in mechanism.links[link] if joint != pivot), None)
        if pivot is None or pin is None:
            continue
        arms, vertex = [pose[pin] - pose[pivot] for pose in poses], mechanism.joints[pivot]
        radius = abs(arms[0]) * dims.canvas.scale
        if 1e-4 < (first := cmath.phase(arms[0]) % tau) < tau - 1e-4:
            dims.angle(vertex, 0.0, first, min(max(0.3 * radius, 10), 20))
        for before, after in pairwise(arms):
            if abs(turn := cmath.phase(after / before)) > 1e-4:
                dims.angle(vertex, cmath.phase(before), turn, max(0.62 * radius, 16))
