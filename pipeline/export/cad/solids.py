"""The CAD kernel's solid of each shape, and the place of each part."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from math import tau

import cadquery as cq
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakePolygon,
    BRepBuilderAPI_MakeWire,
)
from OCP.BRepPrimAPI import BRepPrimAPI_MakeRevol
from OCP.gp import gp, gp_Ax3, gp_Dir, gp_Pnt, gp_Trsf
from OCP.TopLoc import TopLoc_Location

from pipeline.errors import ExportError
from pipeline.export.cad.struts import eye_of, shank_profile
from pipeline.machine.contours import Contour, Edge
from pipeline.machine.parts import Item, Part
from pipeline.machine.shapes import Plate, Shape, StrutEnd, Turned

ORIGIN = (0, 0, 0)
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
    if abs(found.Volume() / item.shape.moments.volume - 1) > VOLUME_AGREEMENT:
        raise ExportError(
            f"The CAD kernel made a faulty solid of {item.title};"
            " change a size in [build] slightly."
        )
    return found


def placement(part: Part) -> TopLoc_Location:
    """Carries the solid of a part's item into the drawn pose."""
    origin = gp_Pnt(part.origin.real, part.origin.imag, part.top if part.flipped else part.z)
    up = gp_Dir(0, 0, -1 if part.flipped else 1)
    own_axes = gp_Ax3(origin, up, gp_Dir(part.turn.real, part.turn.imag, 0))
    move = gp_Trsf()
    move.SetDisplacement(gp_Ax3(), own_axes)
    return TopLoc_Location(move)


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
    # One at a time: given them all, the kernel rounds their corners differently from run to run.
    wire = BRepBuilderAPI_MakeWire()
    for edge in contour:
        wire.Add(_edge(edge).wrapped)
        if not wire.IsDone():
            raise ExportError(
                "The CAD kernel could not join a plate's edges; change a size in [build] slightly."
            )
    return cq.Wire(wire.Wire())


def _plate(plate: Plate) -> cq.Solid:
    outline, *openings = (_wire(contour) for contour in plate.contours())
    return cq.Solid.extrudeLinear(outline, openings, cq.Vector(0, 0, plate.thickness))


def _revolved(profile: Sequence[complex]) -> cq.Solid:
    """About the z axis, from corners given as radius + i z."""
    section = BRepBuilderAPI_MakePolygon()
    for corner in profile:
        section.Add(gp_Pnt(corner.real, 0, corner.imag))  # which passes over a repeated corner
    section.Close()
    face = BRepBuilderAPI_MakeFace(section.Wire(), True).Face()
    return cq.Solid(BRepPrimAPI_MakeRevol(face, gp.OZ_s()).Shape())


@lru_cache(maxsize=256)  # the jobs of a batch share most of their hardware
def _turned(turned: Turned) -> cq.Solid:
    body = _revolved(turned.profile)
    z = 0.0
    for flat, neighbours in groupby(turned.steps, key=lambda step: step.flat):
        steps = list(neighbours)
        length = sum(step.length for step in steps)
        diameter = max(step.diameter for step in steps)
        if flat is not None and flat < diameter / 2:
            cutter = cq.Solid.makeBox(diameter, 2 * diameter, length, (flat, -diameter, z))
            body = body.cut(cutter).Solids()[0]
        z += length
    return body


def _strut_end(end: StrutEnd) -> cq.Solid:
    ring, underside = eye_of(end)
    eye = _revolved(ring.profile).translate((0, 0, underside))
    # The seams are turned away from where the two bodies meet.
    eye = eye.rotate(ORIGIN, Z_AXIS, 180)
    shank = _revolved(shank_profile(end)).rotate(ORIGIN, Z_AXIS, 90)
    shank = shank.rotate(ORIGIN, Y_AXIS, 90).translate((0, 0, end.height / 2))
    return eye.fuse(shank).Solids()[0]
