"""The lines, arcs, polylines and splines of a DXF file's model space."""

import logging
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.drawings.curves import (
    Curve,
    Drawing,
    is_selected,
    too_many_pieces,
    within_limits,
)
from pipeline.spec.quantities import Dimension, Unit, UnitSystem, unit_named
from pipeline.spec.text import read_bytes

if TYPE_CHECKING:
    from ezdxf.math import Vec3

CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE")
RECORD = re.compile(rb"\n *0\r?\n(?=[A-Z])")
OTHER_RECORDS = 2_000  # the tables and objects of an empty drawing, amply
INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 9: "thou", 13: "µm"}
DEVIATION = 2e-5  # of the size of a curved piece, when it is turned into straight ones
DEEPEST_BLOCK = 10


@dataclass(frozen=True)
class _Placed:
    """An entity outside any block, and the layer that it shows on."""

    entity: Any
    layer: str


def read_dxf(path: Path, part: str | None, system: UnitSystem) -> Drawing:
    """The pieces on the layer `part` if there is one so named, and else on the visible layers."""
    data = read_bytes(path, caps.DRAWING_BYTES)
    if len(RECORD.findall(data)) > caps.DRAWING_PIECES + OTHER_RECORDS:
        raise too_many_pieces()
    import ezdxf

    logging.getLogger("ezdxf").setLevel(logging.ERROR)
    try:
        document = ezdxf.readfile(path)
        stated = document.header.get("$INSUNITS", 0) if b"$INSUNITS" in data else 0
        return _drawing(document, part, stated, system)
    except BadValueError:
        raise
    except Exception as error:  # ezdxf meets damage with its own errors and with Python's
        cause = f"this is no sound DXF file ({type(error).__name__}: {error!s:.100})"
        raise BadValueError(cause, "export it again from the CAD program") from None


def _drawing(document: Any, part: str | None, insunits: int, system: UnitSystem) -> Drawing:
    placed = list(islice(_exploded(document.modelspace(), "0", 0), caps.DRAWING_PIECES + 1))
    if len(placed) > caps.DRAWING_PIECES:
        raise too_many_pieces()
    curves = [each for each in placed if each.entity.dxftype() in CURVES]
    layers = list(dict.fromkeys(each.layer for each in curves))
    if is_selected(part, layers):
        chosen = [each for each in curves if is_selected(part, [each.layer])]
    else:
        hidden = [
            layer.dxf.name for layer in document.layers if layer.is_off() or layer.is_frozen()
        ]
        chosen = [each for each in curves if not is_selected(each.layer, hidden)]

    unit = _unit(insunits, system)
    pieces = within_limits(piece for each in chosen for piece in _pieces(each.entity, unit.size))
    remarks = []
    if not insunits:
        remarks.append("the file states no unit, so the spec's is taken")
    if len(chosen) < len(placed):
        remarks.append(f"{len(placed) - len(chosen)} other entities not used")
    return Drawing(pieces, layers, unit.name, tuple(remarks))


def _unit(insunits: int, system: UnitSystem) -> Unit:
    if not insunits:
        return system.default(Dimension.LENGTH)
    if insunits not in INSUNITS:
        cause = f"the drawing's unit, $INSUNITS {insunits}, is not one for machine parts"
        raise BadValueError(cause, "export it in mm or in inches")
    return unit_named(INSUNITS[insunits], Dimension.LENGTH)


def _exploded(entities: Iterable[Any], outer_layer: str, depth: int) -> Iterator[_Placed]:
    """Each entity, and each block's contents. Those on layer 0 take their block's layer."""
    if depth > DEEPEST_BLOCK:
        raise BadValueError(f"blocks nest more than {DEEPEST_BLOCK} deep", "explode them")
    for entity in entities:
        own_layer = getattr(entity.dxf, "layer", "0")  # an entity of an unknown type has none
        layer = outer_layer if own_layer == "0" else own_layer
        yield _Placed(entity, layer)
        if entity.dxftype() == "INSERT":
            if entity.mcount > 1:
                raise BadValueError("a block is inserted as an array", "explode it")
            yield from _exploded(entity.virtual_entities(), layer, depth + 1)


def _pieces(entity: Any, mm: float) -> Iterator[Curve]:
    """`mm` is the size of the drawing's unit."""
    kind = entity.dxftype()
    if kind in ("LWPOLYLINE", "POLYLINE") and entity.has_arc:
        for part in entity.virtual_entities():
            yield from _pieces(part, mm)
        return
    is_straight = kind in ("LINE", "LWPOLYLINE", "POLYLINE")
    vertices = _corners(entity) if is_straight else _flattened(entity)
    heights = [vertex.z * mm for vertex in vertices]
    if heights and max(heights) - min(heights) > 1e-3:
        cause = f"a {kind} does not lie in a plane of constant z"
        raise BadValueError(cause, "export the sketch itself, or a view square to it")
    yield Curve(tuple(complex(vertex.x, vertex.y) * mm for vertex in vertices), is_straight)


def _corners(entity: Any) -> list["Vec3"]:
    if entity.dxftype() == "LINE":
        return [entity.dxf.start, entity.dxf.end]
    if entity.dxftype() == "LWPOLYLINE":
        corners = list(entity.vertices_in_wcs())
    elif entity.is_2d_polyline or entity.is_3d_polyline:
        # A smoothed polyline also holds the frame that it was fitted to.
        is_frame = [
            vertex.dxf.flags & vertex.SPLINE_FRAME_CONTROL_POINT for vertex in entity.vertices
        ]
        corners = [
            point for point, skip in zip(entity.points_in_wcs(), is_frame, strict=True) if not skip
        ]
    else:
        raise BadValueError("the drawing holds a mesh", "export the sketch itself")
    return corners + corners[:1] if entity.is_closed else corners


def _flattened(entity: Any) -> list["Vec3"]:
    kind = entity.dxftype()
    if kind == "SPLINE":
        defining = [*entity.control_points] or [*entity.fit_points]
        if len(defining) > caps.SPLINE_POINTS:
            cause = f"a spline has more than {caps.SPLINE_POINTS:,} points"
            raise BadValueError(cause, "simplify it, or export it as a polyline")
        size = max(math.dist(point, defining[0]) for point in defining)
    elif kind == "ELLIPSE":
        size = entity.dxf.major_axis.magnitude
    else:
        size = abs(entity.dxf.radius)
    if not 0 < size < math.inf:
        return []
    return list(islice(entity.flattening(DEVIATION * size), caps.DRAWING_POINTS + 1))
