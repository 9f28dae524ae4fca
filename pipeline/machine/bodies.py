"""The user's own bodies, as reference parts that lie beside the stack."""

from collections.abc import Sequence

import shapely

from pipeline.kinematics.gaps import as_xy
from pipeline.kinematics.mechanism import Mechanism
from pipeline.machine.catalogue import Catalogue
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.parts import Role
from pipeline.machine.shapes import Plate
from pipeline.spec.model import Body, Polygon

BODY_NOTE = "Yours, shown for reference. Only its outline is known, not its depth."


def carrier(mechanism: Mechanism, body: Body) -> str:
    """The link that a body is on."""
    return body.link or mechanism.output_link


def polygon_outline(polygon: Polygon, origin: complex) -> Outline:
    """A polygon of the spec as the edge of a plate whose datum is at `origin`."""
    ring = shapely.remove_repeated_points(shapely.LinearRing(as_xy(polygon)))
    corners = [complex(*xy) - origin for xy in ring.coords[:-1]]
    return Outline(tuple(corners if ring.is_ccw else reversed(corners)), 0.0)


def add_bodies(
    catalogue: Catalogue, mechanism: Mechanism, bodies: Sequence[Body], bottom: float, top: float
) -> None:
    """Show each body that has an outline between two heights, in mm.

    Bodies of one link may overlap, as a lid and its handle do. Those share the depth.
    """
    drawn = [body for body in bodies if body.outline]
    slabs = _slabs(mechanism, drawn)
    depth = (top - bottom) / (max(slabs, default=0) + 1)
    for body, slab in zip(drawn, slabs, strict=True):
        assert body.outline
        plate = Plate(Profile.of(polygon_outline(body.outline, 0j)), depth, holes=())
        item = catalogue.item(body.name, Role.REFERENCE, plate, notes=(BODY_NOTE,))
        catalogue.add(body.name, item, carrier(mechanism, body), 0j, bottom + slab * depth)


def _slabs(mechanism: Mechanism, bodies: Sequence[Body]) -> list[int]:
    """For each body, the lowest slab that holds no earlier body of its link that it overlaps."""
    links = [carrier(mechanism, body) for body in bodies]
    shapes = [shapely.Polygon(as_xy(body.outline or ())) for body in bodies]
    slabs: list[int] = []
    for link, shape in zip(links, shapes, strict=True):
        taken = {
            slab
            for k, slab in enumerate(slabs)
            if links[k] == link and shape.intersection(shapes[k]).area > 0
        }
        slabs.append(min(set(range(len(bodies))) - taken))
    return slabs
