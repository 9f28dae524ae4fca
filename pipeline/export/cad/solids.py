"""The CAD kernel's solid of each shape, and the place of each part."""

import cmath
from collections.abc import Sequence
from itertools import groupby
from math import degrees, tau

import cadquery as cq

from pipeline.errors import ExportError
from pipeline.export.cad.struts import eye_of, shank_profile
from pipeline.machine.contours import Contour, Edge
from pipeline.machine.parts import Item, Part
from pipeline.machine.shapes import Plate, Shape, StrutEnd, Turned

ORIGIN = (0, 0, 0)
X_AXIS = (1, 0, 0)
Y_AXIS = (0, 1, 0)
Z_AXIS = (0, 0, 1)
VOLUME_AGREEMENT = 0.02  # with the shape's own figure, which leaves out a chamfer


def solid(shape: Shape) -> cq.Solid:
    """In the shape's own frame, in mm."""
    if isinstance(shape, Plate):
        return _plate(shape)
    if isinstance(shape, Turned):
        return _turned(shape)
    return _strut_end(shape)


def checked_solid(item: Item) -> cq.Solid:
    """Raises ExportError if the kernel's solid is not the item's shape."""
    found = solid(item.shape)
    if isinstance(item.shape, StrutEnd):  # its own volume is only an estimate
        sound = found.isValid()
    else:
        sound = abs(found.Volume() / item.shape.moments.volume - 1) <= VOLUME_AGREEMENT
    if not sound:
        raise ExportError(
            f"The CAD kernel made a faulty solid of {item.title};"
            " change a size in [build] slightly."
        )
    return found


def location(part: Part) -> cq.Location:
    """Carries the solid of a part's item into the drawn pose."""
    z = part.top if part.flipped else part.z
    origin = cq.Vector(part.origin.real, part.origin.imag, z)
    upright = cq.Location(origin, Z_AXIS, degrees(cmath.phase(part.turn)))
    if part.flipped:
        return upright * cq.Location(ORIGIN, X_AXIS, 180)
    return upright


def _point(place: complex) -> cq.Vector:
    return cq.Vector(place.real, place.imag, 0)


def _edge(edge: Edge) -> cq.Edge:
    if edge.turn:
        return cq.Edge.makeThreePointArc(_point(edge.start), _point(edge.middle), _point(edge.end))
    return cq.Edge.makeLine(_point(edge.start), _point(edge.end))


def _wire(contour: Contour) -> cq.Wire:
    first = contour[0]
    if first.turn == tau:
        return cq.Wire.makeCircle(first.radius, _point(first.centre), Z_AXIS)
    return cq.Wire.assembleEdges([_edge(edge) for edge in contour])


def _plate(plate: Plate) -> cq.Solid:
    outline, *openings = (_wire(contour) for contour in plate.contours())
    return cq.Solid.extrudeLinear(outline, openings, cq.Vector(0, 0, plate.thickness))


def _revolved(profile: Sequence[complex]) -> cq.Solid:
    """About the z axis, from corners given as radius + i z."""
    corners = [(corner.real, 0, corner.imag) for corner, _ in groupby(profile)]
    section = cq.Wire.makePolygon(corners, close=True)
    return cq.Solid.revolve(section, [], 360, ORIGIN, Z_AXIS)


def _turned(turned: Turned) -> cq.Solid:
    body = _revolved(turned.profile)
    for step, level in zip(turned.steps, turned.levels, strict=True):
        if step.flat is not None and step.flat < step.diameter / 2:
            corner = (step.flat, -step.diameter, level.bottom)
            cutter = cq.Solid.makeBox(step.diameter, 2 * step.diameter, step.length, corner)
            body = body.cut(cutter).Solids()[0]
    return body


def _strut_end(end: StrutEnd) -> cq.Solid:
    ring, underside = eye_of(end)
    eye = _revolved(ring.profile).translate((0, 0, underside))
    # The seams are turned away from where the two bodies meet.
    eye = eye.rotate(ORIGIN, Z_AXIS, 180)
    shank = _revolved(shank_profile(end)).rotate(ORIGIN, Z_AXIS, 90)
    shank = shank.rotate(ORIGIN, Y_AXIS, 90).translate((0, 0, end.height / 2))
    return eye.fuse(shank).Solids()[0]
