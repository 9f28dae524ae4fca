"""The assembly from above, with the ends of its travel, its joints' names and its balloons."""

import cmath
from collections.abc import Sequence

import numpy as np
import shapely

from pipeline.arrays import Points
from pipeline.export.bom import is_listed
from pipeline.export.drawing.canvas import Canvas, bounds_of
from pipeline.export.drawing.columns import fixings
from pipeline.export.drawing.dimensioning import Dimensioner
from pipeline.export.drawing.sheet import Area
from pipeline.export.drawing.wording import name_of
from pipeline.kinematics.gaps import as_xy
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.solver import Motion, slide_direction, solve
from pipeline.machine.building import Machine
from pipeline.machine.contours import Contour, circle, points_along
from pipeline.machine.parts import Part, Role
from pipeline.machine.shapes import Plate, Turned

FACET = 0.2  # radians of an arc in one stroke
SURROUNDINGS = 0.3  # how much of the user's things is shown, as a share of the machine's size
SEEN_THROUGH = {Role.LID: "PHANTOM", Role.REFERENCE: "REFERENCE"}  # and the layer of each


def ring_of(part: Part, contour: Contour) -> Points:
    """Points along one of a plate's contours, in the drawn pose."""
    return np.array([part.place(point) for point in points_along(contour, FACET).tolist()])


def rings(part: Part) -> list[Points]:
    """Its outline from above, and then a plate's openings: closed, and in the drawn pose."""
    shape = part.item.shape
    if isinstance(shape, Plate):
        found = [ring_of(part, contour) for contour in shape.contours()]
    else:
        pieces = [as_xy(points_along(level.outline.contour, FACET)) for level in part.envelope]
        whole = shapely.union_all([shapely.Polygon(piece).buffer(1e-6, 1) for piece in pieces])
        found = [shapely.get_coordinates(whole.exterior) @ np.array([1, 1j])]
    return [np.append(ring, ring[0]) for ring in found]


def plan_extent(machine: Machine) -> Area:
    """The machine over its travel, and as much of the user's things as lies near it."""
    own = list(_ends_of_travel(machine.plan.mechanism).joints.values())
    parts = _outlined(machine)
    own += [rings(part)[0] for part in parts if part.item.role is not Role.REFERENCE]
    users = [rings(part)[0] for part in parts if part.item.role is Role.REFERENCE]
    low, high = bounds_of(np.concatenate(own))
    margin = SURROUNDINGS * abs(high - low) * (1 + 1j)
    near = np.clip(as_xy(np.concatenate([*own, *users])), as_xy(low - margin), as_xy(high + margin))
    return Area(*bounds_of(near @ np.array([1, 1j])))


def draw_plan(dims: Dimensioner, machine: Machine, extent: Area) -> dict[int, complex]:
    """Returns, for the number of each item to be ballooned, a point of it on the paper."""
    canvas = dims.canvas
    anchors = _draw_parts(canvas, _outlined(machine), extent)
    for stack in machine.assembly.stacks:
        pin = stack.pin
        radius = max(level.outline.radius for level in pin.envelope)
        canvas.contour("THIN", circle(pin.origin, radius))
        anchors.setdefault(pin.item.number, canvas.paper(pin.origin))
    _draw_ends_of_travel(canvas, machine.plan.mechanism)
    _dimension_travel(dims, machine.plan.mechanism, machine.plan.sizes.width)
    return anchors


def label_plan(canvas: Canvas, machine: Machine, extent: Area) -> None:
    """Name the joints, the other pins, the frame's fixings and the user's things."""
    assembly = machine.assembly
    places = dict(machine.plan.mechanism.joints)
    places |= {stack.axis: stack.pin.origin for stack in assembly.stacks}
    labels = list(places.items())
    labels += [(f.label, f.hardware[0].origin) for f in fixings(assembly) if f.is_on_base]
    for name, place in labels:
        canvas.label(name, canvas.paper(place), machine.plan.sizes.column * canvas.scale)
    for part in _outlined(machine):
        if part.item.role is Role.REFERENCE:
            outline = shapely.LineString(as_xy(canvas.origin + canvas.scale * rings(part)[0]))
            corners = shapely.get_coordinates(outline & _window(canvas, extent)).tolist()
            if corners:
                canvas.label(name_of(part), complex(*max(corners)))


def _window(canvas: Canvas, extent: Area) -> shapely.Polygon:
    """On the paper, where the user's things are cut off."""
    return canvas.rectangle(extent.low, extent.high).buffer(1, join_style="mitre")


def _outlined(machine: Machine) -> list[Part]:
    """The plates and struts of the first side, from the top down."""
    parts = [part for part in machine.assembly.parts if part.side == 0]
    flat = [part for part in parts if not isinstance(part.item.shape, Turned)]
    return sorted(flat, key=lambda part: -part.top)


def _draw_parts(canvas: Canvas, parts: Sequence[Part], extent: Area) -> dict[int, complex]:
    cover = shapely.Polygon()
    anchors: dict[int, complex] = {}
    for part in parts:
        outline, *openings = (as_xy(canvas.origin + canvas.scale * ring) for ring in rings(part))
        edges = shapely.MultiLineString([outline, *openings])
        face = shapely.make_valid(shapely.Polygon(outline, openings))
        role = part.item.role
        if role is Role.REFERENCE:
            canvas.strokes("REFERENCE", edges & _window(canvas, extent))
            continue
        canvas.strokes(SEEN_THROUGH.get(role, "OUTLINE"), edges - cover)
        canvas.strokes("HIDDEN", edges & cover)
        if part.item.number not in anchors and is_listed(part.item):
            visible = (face - cover) or face
            anchors[part.item.number] = _roomiest_point(visible)
        if role not in SEEN_THROUGH:
            cover |= face
    return anchors


def _roomiest_point(region: shapely.Geometry) -> complex:
    areas = [piece for piece in shapely.get_parts(region) if piece.area > 0]
    largest = max(areas, key=lambda piece: piece.area)
    return complex(*shapely.maximum_inscribed_circle(largest, 0.5).coords[0])


def _ends_of_travel(mechanism: Mechanism) -> Motion:
    """Those that are not the drawn pose. An input that turns fully has none."""
    ends = [] if mechanism.turns_fully else [end for end in mechanism.sweep if abs(end) > 1e-6]
    return solve(mechanism, ends)


def _draw_ends_of_travel(canvas: Canvas, mechanism: Mechanism) -> None:
    motion = _ends_of_travel(mechanism)
    bars = [mechanism.links[link] for link in mechanism.moving]
    bars += [strut.eyes for strut in mechanism.struts]
    for k in range(len(motion.at)):
        for joints in bars:
            places = [canvas.paper(motion.joints[joint][k]) for joint in joints]
            if len(places) == 2:
                canvas.line("PHANTOM", *places)
            elif len(places) > 2:
                canvas.polygon("PHANTOM", places)


def _dimension_travel(dims: Dimensioner, mechanism: Mechanism, width: float) -> None:
    """The input's. An actuator's is in the notes, as its lengths."""
    start, end = mechanism.sweep
    if mechanism.turns_fully or mechanism.actuator or start == end:
        return
    scale = dims.canvas.scale
    places = [mechanism.joints[joint] for joint in mechanism.links[mechanism.input]]
    if mechanism.input_pivot is None:
        along = slide_direction(mechanism, mechanism.input)
        dims.aligned(places[0] + along * start, places[0] + along * end, width * scale + 8)
    else:
        pivot = mechanism.joints[mechanism.input_pivot]
        arm = max((place - pivot for place in places), key=abs)
        dims.angle(pivot, cmath.phase(arm) + start, end - start, max(0.6 * abs(arm) * scale, 12))
