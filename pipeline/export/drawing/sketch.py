"""sketch.dxf: the linkage as lines in each position, with its paths, sizes and construction."""

import cmath
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from pipeline.arrays import Points
from pipeline.export.drawing.canvas import Canvas, bounds_of
from pipeline.export.drawing.dimensioning import Dimensioner
from pipeline.export.drawing.figures import Legend
from pipeline.export.drawing.lettering import wrap
from pipeline.export.drawing.shapes import Arc, Dimension, Line, Text, arrow
from pipeline.export.drawing.sketch_sizes import dimension_angles, dimension_lengths
from pipeline.findings import Severity
from pipeline.kinematics.mechanism import GROUND, Mechanism, Strut
from pipeline.kinematics.solver import Motion, slide_direction, solve
from pipeline.outcome import Outcome
from pipeline.spec.model import MotionTask, PathTask, Spec
from pipeline.synthesis.accuracy import Stray
from pipeline.synthesis.candidate import Candidate, Mark

PAPER = 260.0  # the linkage's size beside its lettering; all other sizes here are on that paper
MOST_POSITIONS = 40
FEW_POSITIONS = 5  # up to this many, each has its angles and its joints' names
PATH_POINTS = 121
BLOCK = (5 + 3j, -5 + 3j, -5 - 3j, 5 - 3j)  # a slider's corners
RAIL = 3.4  # from a slide's centre line
RAIL_BEYOND = 8.0  # the ends of its travel
POINTER = 28.0
LEAST_STRAY = 0.05  # less cannot be seen


@dataclass(frozen=True)
class Pose:
    """The joints in one position, and how far each slider has turned, as a unit number."""

    joints: Mapping[str, complex]
    spins: Mapping[str, complex]


@dataclass(frozen=True)
class Label:
    text: str
    place: complex
    layer: str


def sketch(outcome: Outcome) -> Canvas:
    """Whatever was found, be it rejected, or only the task if nothing was."""
    spec = outcome.spec
    candidate = outcome.motion_check.candidate if outcome.motion_check else None
    accuracy = outcome.motion_check.accuracy if outcome.motion_check else None
    targets = spec.task.points if isinstance(spec.task, PathTask | MotionTask) else ()
    motion = _sweep(candidate.mechanism) if candidate else None
    poses = _poses(candidate) if candidate else []
    paths = list(_paths(candidate.mechanism, motion)) if candidate and motion else []
    joints = [place for pose in poses for place in pose.joints.values()]
    low, high = bounds_of(np.concatenate([targets, joints, *paths]).tolist() or [0j])

    canvas = Canvas(spec.units)
    canvas.scale = PAPER / (max((high - low).real, (high - low).imag) or PAPER)
    for path in paths:
        canvas.line("PATHS", *canvas.scale * path)
    _draw_targets(canvas, spec)
    labels = list(_draw_surroundings(canvas, spec))
    if candidate:
        dims = Dimensioner(canvas)
        labels += _draw_linkage(dims, candidate, poses, motion)
        if accuracy and accuracy.stray:
            _draw_stray(dims, accuracy.stray)
        dims.finish()
        labels[:0] = _joint_names(canvas, candidate.mechanism, poses)
    for label in labels:
        canvas.label(label.text, label.place, layer=label.layer)
    _write_verdict(canvas, outcome, canvas.paper(low))
    return canvas


def _sweep(mechanism: Mechanism) -> Motion | None:
    start, end = mechanism.sweep
    if not mechanism.solvable or start == end:
        return None
    return solve(mechanism, np.linspace(start, end, PATH_POINTS))


def _poses(candidate: Candidate) -> list[Pose]:
    """The precision positions, or else the drawn pose."""
    mechanism = candidate.mechanism
    unturned = dict.fromkeys(mechanism.sliders, 1 + 0j)
    poses = []
    for position in candidate.positions:
        spins = unturned
        if mechanism.solvable and mechanism.task_linkage.guides:
            turned = solve(mechanism, [position.at]).spin
            spins = {link: np.nan_to_num(turned[link][0], nan=1) for link in mechanism.sliders}
        poses.append(Pose(position.joints, spins))
    return poses or [Pose(mechanism.joints, unturned)]


def _paths(mechanism: Mechanism, motion: Motion) -> Iterator[Points]:
    """Each moving joint's, in as many pieces as the linkage assembles in."""
    for joint, track in motion.joints.items():
        if joint in mechanism.links[GROUND]:
            continue
        for piece in np.split(track, np.flatnonzero(~np.isfinite(track))):
            reached = piece[np.isfinite(piece)]
            if len(reached) > 1:
                yield reached


def _shown(poses: Sequence[Pose]) -> dict[int, Pose]:
    """Evenly chosen, by their numbers from 1."""
    chosen = np.linspace(0, len(poses) - 1, MOST_POSITIONS).round().astype(int)
    return {int(k) + 1: poses[k] for k in chosen}


def _draw_targets(canvas: Canvas, spec: Spec) -> None:
    task = spec.task
    if isinstance(task, PathTask | MotionTask):
        # There may be thousands, so labels do not try to avoid them.
        canvas.shapes += [Arc(canvas.paper(point), 0.8, "TARGETS") for point in task.points]
    if isinstance(task, MotionTask):
        for point, angle in zip(task.points, task.angles, strict=True):
            place = canvas.paper(point)
            canvas.line("TARGETS", place, place + cmath.rect(12, angle))


def _draw_surroundings(canvas: Canvas, spec: Spec) -> Iterator[Label]:
    """The user's bodies in the drawn pose, the frame's outline, and where nothing may go."""
    outlines = [(body.name, body.outline) for body in spec.bodies]
    outlines.append(("frame", spec.frame.outline))
    outlines += [("keep out", polygon) for polygon in spec.limits.keep_out]
    for name, outline in outlines:
        if outline:
            corners = [canvas.paper(corner) for corner in outline]
            canvas.polygon("REFERENCE", corners)
            yield Label(name, max(corners, key=lambda z: (z.imag, z.real)), "REFERENCE")
    for body in spec.bodies:
        if body.mass and body.centre is not None:
            centre = canvas.paper(body.centre)
            canvas.add(Arc(centre, 1.6, "CENTRE"))
            canvas.cross(centre, 3)
            yield Label(f"{body.name}: centre of mass", centre, "REFERENCE")


def _draw_linkage(
    dims: Dimensioner, candidate: Candidate, poses: Sequence[Pose], motion: Motion | None
) -> list[Label]:
    canvas = dims.canvas
    mechanism = candidate.mechanism
    for number, pose in _shown(poses).items():
        _draw_pose(canvas, mechanism, pose, f"POSITION_{number}")
    for joint in mechanism.links[GROUND]:
        apex = canvas.paper(mechanism.joints[joint])
        canvas.polygon("FIXED_PIVOTS", (apex, apex - 3 - 5j, apex + 3 - 5j))
        canvas.line("FIXED_PIVOTS", apex - 5 - 5j, apex + 5 - 5j)
    for slider in mechanism.task_linkage.sliders:
        _draw_guide(canvas, mechanism, slider, motion)
    labels = [label for mark in candidate.construction for label in _draw_mark(dims, mark)]
    for link, direction in candidate.scales.items():
        pivot = canvas.paper(mechanism.joints[mechanism.links[link][0]])
        way = cmath.rect(1, direction)
        tip = pivot + POINTER * way
        canvas.line("SCALES", pivot, tip)
        canvas.add(arrow(tip, way, "SCALES"))
        labels.append(Label(f"{link} scale", tip, "SCALES"))
    for strut in mechanism.struts:
        middle = sum(mechanism.joints[eye] for eye in strut.eyes) / 2
        labels.append(Label(strut.name, canvas.paper(middle), "TEXT"))
    dimension_lengths(dims, mechanism)
    measured = poses if len(poses) <= FEW_POSITIONS else poses[:1]
    dimension_angles(dims, mechanism, [pose.joints for pose in measured])
    return labels


def _draw_pose(canvas: Canvas, mechanism: Mechanism, pose: Pose, layer: str) -> None:
    for link in mechanism.moving:
        places = [canvas.paper(pose.joints[joint]) for joint in mechanism.links[link]]
        for ends in combinations(places, 2):
            canvas.line(layer, *ends)
        if link in mechanism.task_linkage.sliders:
            along = slide_direction(mechanism, link) * pose.spins[link]
            canvas.polygon(layer, [places[0] + along * corner for corner in BLOCK])
    for strut in mechanism.struts:
        _draw_strut(canvas, mechanism, strut, pose, layer)
    canvas.add(*(Arc(canvas.paper(place), 1.2, layer) for place in pose.joints.values()))


def _draw_strut(canvas: Canvas, mechanism: Mechanism, strut: Strut, pose: Pose, layer: str) -> None:
    """A rod from eye to eye, and a barrel about it that keeps its length."""
    barrel_eye, rod_eye = (canvas.paper(pose.joints[eye]) for eye in strut.eyes)
    if barrel_eye == rod_eye:
        return
    along = (rod_eye - barrel_eye) / abs(rod_eye - barrel_eye)
    length = 0.5 * mechanism.distance(*strut.eyes) * canvas.scale
    canvas.line(layer, barrel_eye, rod_eye)
    barrel = (3 - 2j, length - 2j, length + 2j, 3 + 2j)
    canvas.polygon(layer, [barrel_eye + along * corner for corner in barrel])


def _draw_guide(canvas: Canvas, mechanism: Mechanism, slider: str, motion: Motion | None) -> None:
    """Two rails along the slider's travel, in the drawn pose. A moving guide is tied to them."""
    guide = mechanism.guide_of(slider)
    along = slide_direction(mechanism, slider)
    origin = mechanism.joints[mechanism.links[slider][0]]
    travel = np.zeros(1)
    if motion:
        moved = motion.place(slider, origin) - motion.place(guide, origin)
        travel = np.append((moved * (along * motion.spin[guide]).conj()).real, 0.0)
    back = canvas.paper(origin + along * np.nanmin(travel)) - along * RAIL_BEYOND
    forth = canvas.paper(origin + along * np.nanmax(travel)) + along * RAIL_BEYOND
    side = 1j * along * RAIL
    if guide == GROUND:
        for rail in (side, -side):
            canvas.line("FIXED_PIVOTS", back + rail, forth + rail)
        return
    canvas.polygon("POSITION_1", (back + side, forth + side, forth - side, back - side))
    joint = canvas.paper(mechanism.joints[mechanism.links[guide][0]])
    reach = np.clip(((joint - back) / along).real, 0, abs(forth - back))
    canvas.line("POSITION_1", joint, back + along * reach)


def _draw_stray(dims: Dimensioner, stray: Stray) -> None:
    """The line through a path's points, and where the trace goes farthest from it."""
    canvas = dims.canvas
    canvas.shapes.append(Line(tuple(map(canvas.paper, stray.line.tolist())), "STRAY"))
    if stray.distance * canvas.scale > LEAST_STRAY:
        canvas.line("STRAY", canvas.paper(stray.nearest), canvas.paper(stray.place))
        dims.aligned(stray.nearest, stray.place, 0, Legend("stray "))


def _draw_mark(dims: Dimensioner, mark: Mark) -> list[Label]:
    canvas = dims.canvas
    layer = "CONSTRUCTION"
    points = [canvas.paper(point) for point in mark.points]
    anchor = sum(points) / len(points)
    if mark.kind == "point":
        canvas.add(Arc(points[0], 0.7, layer))
    elif mark.kind == "circle":
        canvas.add(Arc(points[0], abs(points[1] - points[0]), layer))
    elif mark.kind == "angle":
        vertex, first, second = points
        start = cmath.phase(first - vertex)
        turn = cmath.phase((second - vertex) / (first - vertex))
        radius = 0.8 * min(abs(first - vertex), abs(second - vertex))
        canvas.add(Arc(vertex, radius, layer, min(start, start + turn), abs(turn)))
        dims.angle(mark.points[0], start, turn, radius)
        anchor = vertex + cmath.rect(radius, start + turn / 2)
    elif abs(points[-1] - points[-2]) > 1e-6:
        canvas.line(layer, *points)
        if mark.kind == "vector":
            tail, head = points
            canvas.add(arrow(head, (head - tail) / abs(head - tail), layer))
    return [Label(mark.label, anchor, layer)] if mark.label else []


def _joint_names(canvas: Canvas, mechanism: Mechanism, poses: Sequence[Pose]) -> Iterator[Label]:
    """With their positions' numbers after the first. Among many, only the tracer is named again."""
    for joint, place in mechanism.joints.items():
        yield Label(joint, canvas.paper(place), "JOINT_NAMES")
    named = [joint for joint in mechanism.joints if joint not in mechanism.links[GROUND]]
    if mechanism.tracer and len(poses) > FEW_POSITIONS:
        named = [mechanism.tracer]
    for number, pose in list(_shown(poses).items())[1:]:
        for joint in named:
            yield Label(f"{joint}{number}", canvas.paper(pose.joints[joint]), f"POSITION_{number}")


def _write_verdict(canvas: Canvas, outcome: Outcome, corner: complex) -> None:
    """Under `corner`, and under every text."""
    spec = outcome.spec
    verdict = "ok" if outcome.ok else "REJECTED, not for manufacture"
    lines = [f"{spec.name}: {verdict}. Lengths in {canvas.figures.unit_name}."]
    for finding in outcome.findings:
        if finding.severity is Severity.ERROR:
            lines += wrap(f"{finding.code}: {finding.message}", PAPER)
    taken = [corner]
    for shape in canvas.shapes:
        text = shape.text if isinstance(shape, Dimension) else shape
        if isinstance(text, Text):
            taken += text.corners
    start = bounds_of(taken)[0] - 18j
    canvas.add(*(Text(line, start - 5j * k) for k, line in enumerate(lines)))
