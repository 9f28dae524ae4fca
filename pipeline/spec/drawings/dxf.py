"""The lines, arcs, polylines and splines of a DXF file's model space."""

import logging
import math
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.drawings.curves import (
    Curve,
    Drawing,
    is_selected,
    too_many_pieces,
    too_many_points,
    within_limits,
)
from pipeline.spec.garbage import no_garbage_collection
from pipeline.spec.quantities import Dimension, Unit, UnitSystem, unit_named
from pipeline.spec.text import read_bytes

CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE")
RECORD = re.compile(rb"\n *0\r?\n(?=[A-Z])")
POINT_CODE = b"10"  # begins a vertex, or the place of any other record
OTHER_RECORDS = 2_000  # the tables and objects of an empty drawing, amply
INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 9: "thou", 13: "µm"}
DEVIATION = 2e-5  # of the size of a curved piece, when it is turned into straight ones
DEEPEST_BLOCK = 10


class _Placed(NamedTuple):
    """An entity outside any block, and the layer that it shows on unless it `is_hidden`."""

    entity: Any
    layer: str
    is_hidden: bool


@no_garbage_collection()
def read_dxf(path: Path, part: str | None, system: UnitSystem) -> Drawing:
    """The pieces on the layer `part` if there is one so named, and else on the visible layers."""
    data = read_bytes(path, caps.DRAWING_BYTES)
    _refuse_oversize(data)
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


def _refuse_oversize(data: bytes) -> None:
    """By a count of the whole file's records and points, since parsing them would be slow."""
    most_records = caps.DRAWING_PIECES + OTHER_RECORDS
    if len(RECORD.findall(data)) > most_records:
        raise too_many_pieces()
    group_codes = [line.strip() for line in data.splitlines()[::2]]
    if group_codes.count(POINT_CODE) > caps.DRAWING_POINTS + most_records:
        raise too_many_points()


def _drawing(document: Any, part: str | None, insunits: int, system: UnitSystem) -> Drawing:
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    placed = list(islice(_Exploder(document).all(), caps.DRAWING_PIECES + 1))
    if len(placed) > caps.DRAWING_PIECES:
        raise too_many_pieces()
    curves = [each for each in placed if each.entity.dxftype() in CURVES]
    stored_names = dict.fromkeys(each.layer for each in curves)
    names = {stored: decode_dxf_unicode(stored) for stored in stored_names}  # as before R2007
    layers = list(names.values())
    if is_selected(part, layers):
        chosen = [each for each in curves if is_selected(part, [names[each.layer]])]
    else:
        chosen = [each for each in curves if not each.is_hidden]

    unit = _unit(insunits, system)
    pieces = within_limits(piece for each in chosen for piece in _pieces(each.entity, unit.size))
    remarks = []
    if not insunits:
        remarks.append("the file states no unit, so the spec's is taken")
    if len(chosen) < len(placed):
        remarks.append(f"not used: {len(placed) - len(chosen)} of {len(placed)} entities")
    return Drawing(pieces, layers, unit.name, tuple(remarks))


def _unit(insunits: int, system: UnitSystem) -> Unit:
    if not insunits:
        return system.default(Dimension.LENGTH)
    if insunits not in INSUNITS:
        cause = f"the drawing's unit, $INSUNITS {insunits}, is not one for machine parts"
        raise BadValueError(cause, "export it in mm or in inches")
    return unit_named(INSUNITS[insunits], Dimension.LENGTH)


class _Exploder:
    """Goes through a drawing's entities, and through its blocks' contents."""

    def __init__(self, document: Any) -> None:
        self.document = document
        layers = {layer.dxf.name.casefold(): layer for layer in document.layers}
        self.frozen = {name for name, layer in layers.items() if layer.is_frozen()}
        self.off = {name for name, layer in layers.items() if layer.is_off()}

    def all(self) -> Iterator[_Placed]:
        return self._within(self.document.modelspace(), _Placed(None, "0", False), depth=0)

    def _within(self, entities: Iterable[Any], block: _Placed, depth: int) -> Iterator[_Placed]:
        """Those on layer 0 take their block's layer. A frozen layer hides whole blocks."""
        if depth > DEEPEST_BLOCK:
            raise BadValueError(f"blocks nest more than {DEEPEST_BLOCK} deep", "explode them")
        for entity in entities:
            stated = vars(entity.dxf)  # an entity of an unknown type has none of these
            own_layer = stated.get("layer", "0")
            layer = block.layer if own_layer == "0" else own_layer
            is_invisible = stated.get("invisible") == 1
            is_gone = block.is_hidden or is_invisible or layer.casefold() in self.frozen
            yield _Placed(entity, layer, is_gone or layer.casefold() in self.off)
            if entity.dxftype() == "INSERT":
                if entity.mcount > 1:
                    raise BadValueError("a block is inserted as an array", "explode it")
                inner = _Placed(entity, layer, is_gone)
                yield from self._within(entity.virtual_entities(), inner, depth + 1)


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


def _corners(entity: Any) -> list[Any]:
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


def _flattened(entity: Any) -> list[Any]:
    kind = entity.dxftype()
    if kind == "SPLINE":
        defining = [*entity.control_points] or [*entity.fit_points]
        if len(defining) > caps.SPLINE_POINTS:
            cause = f"a spline has more than {caps.SPLINE_POINTS:,} points"
            raise BadValueError(cause, "simplify it, or export it as a polyline")
        if entity.closed and not entity.control_point_count():
            entity = _looped(entity)
        size = max(math.dist(point, defining[0]) for point in defining)
    elif kind == "ELLIPSE":
        size = entity.dxf.major_axis.magnitude
    else:
        size = abs(entity.dxf.radius)
    if not 0 < size < math.inf:
        return []
    return list(islice(entity.flattening(DEVIATION * size), caps.DRAWING_POINTS + 1))


def _looped(spline: Any) -> Any:
    """A closed spline that has only fit points, which ezdxf would leave open."""
    from ezdxf.math import Vec3

    points = Vec3.list(spline.fit_points)
    if not points[0].isclose(points[-1]):
        points.append(points[0])
    looped = spline.copy()
    looped.fit_points = points
    looped.dxf.start_tangent = looped.dxf.end_tangent = (points[1] - points[-2]).normalize()
    return looped
