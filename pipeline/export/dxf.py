"""DXF R2010 files: a flat part's cut file, and a canvas with real dimension entities.

A drawing's geometry is full size in the spec's unit, and its sheet is scaled up around it, so that measuring
the file gives the part.
"""

import cmath
import re
from collections.abc import Iterable
from math import degrees, tan, tau
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf.document import Drawing
from ezdxf.enums import MTextEntityAlignment, TextEntityAlignment
from ezdxf.layouts import BaseLayout

from pipeline.export.drawing.canvas import (
    TEXT,
    Arc,
    Canvas,
    Dimension,
    Line,
    Shape,
    Text,
    text_width,
)
from pipeline.export.drawing.dimensioning import ARROW
from pipeline.export.drawing.pens import pen
from pipeline.machine.parts import Plate
from pipeline.spec.model import Units

DIMENSION_TYPES = {"linear": 0, "diameter": 3, "radius": 4, "angle": 5}
OWN_BLOCK, OWN_TEXT_PLACE = 32, 128


def _new(units: Units) -> Drawing:
    document = ezdxf.new(
        "R2010", units=1 if units is Units.INCH else 4
    )  # a new document is in metres
    document.header["$MEASUREMENT"] = int(units is Units.MM)
    return document


def _save(document: Drawing, points: Iterable[complex], path: Path) -> None:
    """Set the extents and the opening view, which ezdxf leaves unset."""
    xs, ys = zip(*((z.real, z.imag) for z in points), strict=True)
    space = document.modelspace()
    space.reset_extents((min(xs), min(ys), 0), (max(xs), max(ys), 0))
    height = 1.1 * max(max(ys) - min(ys), (max(xs) - min(xs)) / 1.3)
    document.set_modelspace_vport(height, ((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2))
    document.saveas(path)


def write_cut(plate: Plate, units: Units, path: Path) -> None:
    """Closed contours of true lines and arcs, in the first quadrant, with fitted bores at pilot size."""
    document, (low, high) = _new(units), plate.outline.bounds
    document.layers.add("CUT")
    space, layer = document.modelspace(), {"layer": "CUT"}
    for contour in plate.contours(as_cut=True):
        if (first := contour[0]).turn == tau:
            space.add_circle(
                _xy((first.centre - low) / units.mm),
                abs(first.start - first.centre) / units.mm,
                layer,
            )
        else:
            vertices = [
                (*_xy((edge.start - low) / units.mm), tan(edge.turn / 4)) for edge in contour
            ]
            space.add_lwpolyline(vertices, "xyb", close=True, dxfattribs=layer)
    _save(document, (0j, (high - low) / units.mm), path)


def _xy(z: complex) -> tuple[float, float]:
    return float(z.real), float(z.imag)


def escape(text: str) -> str:
    """MTEXT that shows as written. An empty group breaks up the codes %% and %<."""
    return re.sub(r"%(?=[%<])", "%{}", re.sub(r"[\\{}]", r"\\\g<0>", text).replace("^", "^ "))


class _Writer:
    def __init__(self, canvas: Canvas) -> None:
        self.origin, self.size = canvas.origin, 1 / (canvas.scale * canvas.units.mm)
        self.document = _new(canvas.units)
        self.document.styles.get("Standard").dxf.font = "arial.ttf"
        self.extent: list[complex] = []
        self.layers: set[str] = set()

    def point(self, z: complex) -> tuple[float, float]:
        return _xy((z - self.origin) * self.size)

    def layer(self, name: str) -> dict[str, Any]:
        if name not in self.layers:
            self.layers.add(name)
            style = pen(name)
            if style.dashes:
                dashes = [dash * self.size * (-1) ** k for k, dash in enumerate(style.dashes)]
                self.document.linetypes.add(name, [sum(map(abs, dashes)), *dashes])
            linetype = name if style.dashes else "Continuous"
            self.document.layers.add(
                name, color=style.colour, linetype=linetype, lineweight=round(style.width * 100)
            )
        return {"layer": name}

    def shape(self, layout: BaseLayout, shape: Shape, rich: bool = False) -> None:
        attributes = self.layer(shape.layer)
        if isinstance(shape, Line):
            points = [self.point(z) for z in shape.points]
            self.extent += shape.points
            if shape.filled:
                layout.add_solid(points[:3], attributes)
            elif len(points) == 2:
                layout.add_line(points[0], points[1], attributes)
            else:
                layout.add_lwpolyline(points, "xy", dxfattribs=attributes)
        elif isinstance(shape, Arc):
            self.extent += [
                shape.centre + cmath.rect(shape.radius, shape.start + shape.turn * k / 8)
                for k in range(9)
            ]
            centre, radius = self.point(shape.centre), shape.radius * self.size
            if shape.turn == tau:
                layout.add_circle(centre, radius, attributes)
            else:
                layout.add_arc(
                    centre,
                    radius,
                    degrees(shape.start),
                    degrees(shape.start + shape.turn),
                    dxfattribs=attributes,
                )
        else:
            self.text(layout, shape, attributes, rich or escape(shape.text) != shape.text)

    def text(self, layout: BaseLayout, text: Text, attributes: dict[str, Any], rich: bool) -> None:
        self.extent += text.corners
        height, rotation, place = (
            text.height * self.size,
            degrees(cmath.phase(text.along)),
            self.point(text.place),
        )
        if rich:
            width = text_width(text.text, height)  # with none, some readers wrap it at every space
            anchor = (
                MTextEntityAlignment.MIDDLE_CENTER
                if text.centred
                else MTextEntityAlignment.MIDDLE_LEFT
            )
            layout.add_mtext(
                escape(text.text), attributes | {"char_height": height, "width": width}
            ).set_location(place, rotation, anchor)
        else:
            align = (
                TextEntityAlignment.MIDDLE_CENTER
                if text.centred
                else TextEntityAlignment.MIDDLE_LEFT
            )
            layout.add_text(
                text.text, height=height, rotation=rotation, dxfattribs=attributes
            ).set_placement(place, align=align)

    def dimension(self, dimension: Dimension) -> None:
        """Its block is drawn here, not by ezdxf, so that the figure stays in the free place found for it."""
        block = self.document.blocks.new_anonymous_block("D")
        for shape in (*dimension.lines, dimension.text):
            self.shape(block, shape, rich=True)
        first, second, *rest = dimension.points
        points = {
            "defpoint": 2 * first - second if dimension.kind == "diameter" else first,
            "defpoint4": second,
        }
        if dimension.kind == "linear":
            points = {"defpoint": rest[0], "defpoint2": first, "defpoint3": second}
        elif dimension.kind == "angle":
            points = {
                "defpoint": rest[1],
                "defpoint2": second,
                "defpoint3": rest[0],
                "defpoint4": first,
            }
        pattern = (
            dimension.pattern
            if dimension.kind == "linear"
            else re.sub("[ØR]<>", "<>", dimension.pattern)
        )
        attributes = {
            "dimtype": DIMENSION_TYPES[dimension.kind] | OWN_BLOCK | OWN_TEXT_PLACE,
            "dimstyle": self.style(dimension.decimals),
            "geometry": block.name,
            "text": pattern,
            "text_midpoint": self.point(dimension.text.place),
            "angle": degrees(cmath.phase(dimension.along)),
        }
        places = {name: self.point(z) for name, z in points.items()}
        self.document.modelspace().new_entity(
            "DIMENSION", attributes | places | self.layer(dimension.text.layer)
        )

    def style(self, decimals: int) -> str:
        name = f"DECIMALS_{decimals}"
        if name not in self.document.dimstyles:
            sizes = {
                "dimscale": self.size,
                "dimtxt": TEXT,
                "dimasz": ARROW,
                "dimexo": 1.0,
                "dimexe": 1.2,
                "dimgap": 1.0,
            }
            figures = {
                "dimdec": decimals,
                "dimadec": 2,
                "dimzin": 0,
                "dimdsep": ord("."),
                "dimlfac": 1.0,
                "dimtad": 1,
            }
            self.document.dimstyles.new(name, sizes | figures)
        return name


def write_canvas(canvas: Canvas, path: Path) -> None:
    writer = _Writer(canvas)
    space = writer.document.modelspace()
    for shape in canvas.shapes:
        if isinstance(shape, Dimension):
            writer.dimension(shape)
        else:
            writer.shape(space, shape)
    _save(writer.document, ((z - writer.origin) * writer.size for z in writer.extent), path)
