"""Each shape as triangles, straight from its contours or its section."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import acos, inf, radians, tau

import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.arrays import Points, Reals
from pipeline.export.cad.struts import eye_of, shank_profile
from pipeline.kinematics.gaps import as_xy
from pipeline.machine.contours import Contour, points_along
from pipeline.machine.shapes import Plate, Shape, StrutEnd, Turned

FACETS = 36  # in a full circle, at the least
CHORD_ERROR = 0.1  # mm: the most that a facet of a plate departs from its arc
NO_AREA = 1e-12  # mm²


@dataclass(frozen=True, eq=False)
class Mesh:
    """`corners` are rows of x, y, z in mm. Each triangle runs counter-clockwise from outside."""

    corners: Reals
    triangles: NDArray[np.int64]


def mesh_of(shape: Shape) -> Mesh:
    """In the shape's own frame."""
    if isinstance(shape, Plate):
        faces = _plate(shape)
    elif isinstance(shape, Turned):
        faces = _turned(shape)
    else:
        faces = _strut_end(shape)
    doubled_areas = np.cross(faces[:, 1] - faces[:, 0], faces[:, 2] - faces[:, 0])
    faces = faces[np.linalg.norm(doubled_areas, axis=1) > NO_AREA]
    repeated = faces.reshape(-1, 3).round(6) + 0.0  # adding 0.0 unsigns a zero
    as_bytes = np.ascontiguousarray(repeated).view(f"V{3 * repeated.itemsize}")  # quicker than rows
    _, firsts, indices = np.unique(as_bytes, return_index=True, return_inverse=True)
    return Mesh(repeated[firsts], indices.reshape(-1, 3))


# Below, "faces" are an array of triangles, each of three corners, each of x, y and z.


def _at_height(places: Points, z: float) -> Reals:
    return np.stack([places.real, places.imag, np.full(places.shape, z)], axis=-1)


def _wall(lower: Reals, upper: Reals) -> Reals:
    """The faces between two rings of corners, outside on the right as one goes along them."""
    lower_next = np.roll(lower, -1, axis=0)
    upper_next = np.roll(upper, -1, axis=0)
    first_halves = np.stack([lower, lower_next, upper_next], axis=1)
    second_halves = np.stack([lower, upper_next, upper], axis=1)
    return np.concatenate([first_halves, second_halves])


def _ring(contour: Contour, clockwise: bool) -> Points:
    largest = max((edge.radius for edge in contour if edge.turn), default=0.0)
    step = radians(360 / FACETS)
    if largest > CHORD_ERROR:
        step = min(step, 2 * acos(1 - CHORD_ERROR / largest))
    ring = points_along(contour, step)
    is_clockwise = not shapely.is_ccw(shapely.linearrings(as_xy(ring)))
    return ring if is_clockwise == clockwise else ring[::-1]


def _plate(plate: Plate) -> Reals:
    outer, *inner = plate.contours()
    outline = _ring(outer, clockwise=False)
    openings = [_ring(contour, clockwise=True) for contour in inner]
    face = shapely.Polygon(as_xy(outline), [as_xy(opening) for opening in openings])
    if not face.is_valid:  # a web so thin that the facets of its two sides cross
        face = shapely.make_valid(face, method="structure", keep_collapsed=False)
    pieces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(face))
    closed_rings = shapely.get_coordinates(pieces) @ np.array([1, 1j])
    triangles = closed_rings.reshape(-1, 4)[:, :3]
    top = _at_height(triangles, plate.thickness)
    bottom = _at_height(triangles[:, ::-1], 0.0)
    walls = [
        _wall(_at_height(ring, 0.0), _at_height(ring, plate.thickness))
        for ring in (outline, *openings)
    ]
    return np.concatenate([top, bottom, *walls])


def _revolved(profile: Sequence[complex], flats: Sequence[float]) -> Reals:
    """About the z axis, from corners given as radius + i z, each with the most that x may be."""
    around = np.exp(1j * np.linspace(0, tau, FACETS, endpoint=False))
    rings = []
    for corner, flat in zip(profile, flats, strict=True):
        ring = _at_height(corner.real * around, corner.imag)
        ring[:, 0] = np.minimum(ring[:, 0], flat)
        rings.append(ring)
    return np.concatenate([_wall(rings[k - 1], rings[k]) for k in range(len(rings))])


def _turned(turned: Turned) -> Reals:
    profile = turned.profile
    flats = [inf]  # the bore's corner
    for step in turned.steps:
        flats += 2 * [inf if step.flat is None else step.flat]
    flats += flats[-1:] * (len(profile) - len(flats))  # a chamfer's corner, and the bore's other
    return _revolved(profile, flats)


def _strut_end(end: StrutEnd) -> Reals:
    ring, underside = eye_of(end)
    eye = _turned(ring) + np.array([0, 0, underside])
    profile = shank_profile(end)
    about_z = _revolved(profile, [inf] * len(profile))
    shank = about_z[:, :, [2, 0, 1]] + np.array([0, 0, end.height / 2])
    return np.concatenate([eye, shank])
