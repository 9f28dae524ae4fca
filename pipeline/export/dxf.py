"""DXF R2010 files: a flat part's cut file and its engraving, and a canvas with real dimensions.

A drawing's geometry is full size in the spec's unit, and its sheet is scaled up around it, so
that measuring the file gives the part.
"""

import cmath
import io
import re
from collections.abc import Sequence
from math import degrees, tan, tau
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf.document import Drawing
from ezdxf.enums import MTextEntityAlignment, TextEntityAlignment
from ezdxf.layouts import BaseLayout
from ezdxf.lldxf.tagwriter import TagWriter
from ezdxf.tools.juliandate import juliandate

from pipeline.export.dates import file_date
from pipeline.export.drawing.canvas import Canvas, bounds_of
from pipeline.export.drawing.dimensioning import LIFT, OVERSHOOT, STAND_OFF
from pipeline.export.drawing.lettering import TEXT, WIDER, text_width
from pipeline.export.drawing.pens import pen
from pipeline.export.drawing.shapes import ARROW, Arc, Dimension, Line, Measure, Text, readable
from pipeline.machine.shapes import Plate
from pipeline.spec.model import Units

# A DIMENSION's type, and the flags that are added to it.
DIMENSION_TYPES = {Measure.LINEAR: 0, Measure.DIAMETER: 3, Measure.RADIUS: 4, Measure.ANGLE: 2}
OWN_BLOCK = 32
OWN_TEXT_PLACE = 128

DIMENSION_STYLE = "LINKWRIGHT"
FIGURE_GAP = 1.0  # mm of paper
NO_GUID = "{00000000-0000-0000-0000-000000000000}"
SCREEN_ASPECT = 1.3
VIEW_MARGIN = 0.03


def write_cut(plate: Plate, units: Units, path: Path) -> None:
    """Closed contours of true lines and arcs, in the first quadrant, with stock left to finish."""
    document = _new(units)
    document.layers.add("CUT")
    space = document.modelspace()
    low, high = _blank(plate)
    for contour in plate.contours(as_cut=True):
        first = contour[0]
        if first.turn == tau:
            centre = _xy((first.centre - low) / units.mm)
            space.add_circle(centre, first.radius / units.mm, {"layer": "CUT"})
        else:
            vertices = [(*_xy((e.start - low) / units.mm), tan(e.turn / 4)) for e in contour]
            space.add_lwpolyline(vertices, "xyb", close=True, dxfattribs={"layer": "CUT"})
    _save(document, (0j, (high - low) / units.mm), path)


def write_engraving(plate: Plate, units: Units, path: Path) -> None:
    """The marks on a plate's top face and nothing else, about the same origin as its cut file."""
    low, high = _blank(plate)
    canvas = Canvas(units)
    canvas.origin = -low
    canvas.engrave(plate.engravings)
    writer = _Writer(units, origin=0j, scale=1.0)
    writer.extent += (0j, high - low)
    writer.write(canvas, path)


def write_canvas(canvas: Canvas, path: Path) -> None:
    """A sheet or a sketch."""
    _Writer(canvas.units, canvas.origin, canvas.scale).write(canvas, path)


def _blank(plate: Plate) -> tuple[complex, complex]:
    return plate.outline.grown(plate.stock).bounds


def _new(units: Units) -> Drawing:
    inch = units is Units.INCH
    document = ezdxf.new("R2010", units=ezdxf.units.IN if inch else ezdxf.units.MM)
    document.header["$MEASUREMENT"] = 0 if inch else 1
    return document


def _save(document: Drawing, points: Sequence[complex], path: Path) -> None:
    """Set the extents and the opening view, which ezdxf leaves unset."""
    low, high = bounds_of(points)
    document.modelspace().reset_extents((*_xy(low), 0), (*_xy(high), 0))
    margin = VIEW_MARGIN * (high - low)
    centre, size = _opening_view(low - margin, high + margin)
    view = document.set_modelspace_vport(max(size.imag, size.real / SCREEN_ASPECT), _xy(centre))
    view.dxf.aspect_ratio = SCREEN_ASPECT
    path.write_bytes(_repeatable_bytes(document))


def _opening_view(low: complex, high: complex) -> tuple[complex, complex]:
    """The centre and the size of a view that holds a box.

    LibreCAD puts a view's upper right corner at twice its centre. Where the box holds the origin,
    one view serves both that reading and the right one.
    """
    if low.real < 0 < high.real and low.imag < 0 < high.imag:
        return high / 2, high - 2 * low
    return (low + high) / 2, high - low


def _repeatable_bytes(document: Drawing) -> bytes:
    """As ezdxf's own `write`, without its clock, its random GUIDs and its hashed order."""
    document.commit_pending_changes()
    document.update_all()
    date = juliandate(file_date().replace(tzinfo=None))
    for name in ("$TDCREATE", "$TDUCREATE", "$TDUPDATE", "$TDUUPDATE"):
        document.header[name] = date
    for name in ("$FINGERPRINTGUID", "$VERSIONGUID"):
        document.header[name] = NO_GUID
    for name in ("CREATED_BY_EZDXF", "WRITTEN_BY_EZDXF"):
        document.ezdxf_metadata()[name] = ezdxf.__version__
    for key in sorted(document.classes.classes):
        document.classes.classes[key] = document.classes.classes.pop(key)
    text = io.StringIO()
    document.export_sections(TagWriter(text, dxfversion=document.dxfversion))
    return document.encode(text.getvalue())


def _xy(z: complex) -> tuple[float, float]:
    return float(z.real), float(z.imag)


def _escape(text: str) -> str:
    """MTEXT that shows as written. An empty group breaks up the codes %% and %<."""
    text = re.sub(r"[\\{}]", r"\\\g<0>", text)
    text = text.replace("^", "^ ")
    return re.sub(r"%(?=[%<])", "%{}", text)


class _Writer:
    """One document. `origin` and `scale` are those of the model on the paper."""

    def __init__(self, units: Units, origin: complex, scale: float) -> None:
        self.origin = origin
        self.size = 1 / (scale * units.mm)  # of a mm of paper, in the file's unit
        self.document = _new(units)
        self.document.styles.get("Standard").dxf.font = "arial.ttf"
        self.extent: list[complex] = []
        self.layers: set[str] = set()

    def write(self, canvas: Canvas, path: Path) -> None:
        places = canvas.figures.places
        self._style_dimensions(places)
        for shape in canvas.shapes:
            if isinstance(shape, Dimension):
                self._dimension(shape, places)
            else:
                self._shape(self.document.modelspace(), shape)
        _save(self.document, [(z - self.origin) * self.size for z in self.extent], path)

    def _point(self, z: complex) -> tuple[float, float]:
        return _xy((z - self.origin) * self.size)

    def _on_layer(self, name: str) -> dict[str, Any]:
        """An entity's attributes. The layer is made when it is first used."""
        if name not in self.layers:
            self.layers.add(name)
            style = pen(name)
            if style.linetype not in self.document.linetypes:
                lengths = [dash * self.size for dash in style.dashes]
                pattern = [-length if k % 2 else length for k, length in enumerate(lengths)]
                self.document.linetypes.add(style.linetype, [sum(lengths), *pattern])
            self.document.layers.add(
                name,
                color=style.colour,
                linetype=style.linetype,
                lineweight=round(style.width * 100),
            )
        return {"layer": name}

    def _shape(self, layout: BaseLayout, shape: Line | Arc | Text) -> None:
        if isinstance(shape, Line):
            self._line(layout, shape)
        elif isinstance(shape, Arc):
            self._arc(layout, shape)
        elif _escape(shape.text) == shape.text:
            self._plain_text(layout, shape)
        else:
            self._rich_text(layout, shape)

    def _line(self, layout: BaseLayout, line: Line) -> None:
        self.extent += line.points
        points = [self._point(z) for z in line.points]
        attributes = self._on_layer(line.layer)
        if line.filled:
            layout.add_solid(points[:3], attributes)
        elif len(points) == 2:
            layout.add_line(points[0], points[1], attributes)
        else:
            # Adding points one by one takes time that grows with their square.
            polyline = layout.add_lwpolyline([], dxfattribs=attributes)
            polyline.lwpoints.extend([(x, y, 0, 0, 0) for x, y in points])

    def _arc(self, layout: BaseLayout, arc: Arc) -> None:
        self.extent += arc.points(9)
        centre = self._point(arc.centre)
        radius = arc.radius * self.size
        attributes = self._on_layer(arc.layer)
        if arc.turn == tau:
            layout.add_circle(centre, radius, attributes)
        else:
            start = degrees(arc.start)
            layout.add_arc(centre, radius, start, start + degrees(arc.turn), dxfattribs=attributes)

    def _plain_text(self, layout: BaseLayout, text: Text) -> None:
        self.extent += text.corners
        entity = layout.add_text(
            text.text,
            height=text.height * self.size,
            rotation=degrees(cmath.phase(text.along)),
            dxfattribs=self._on_layer(text.layer),
        )
        anchor = "MIDDLE_CENTER" if text.centred else "MIDDLE_LEFT"
        entity.set_placement(self._point(text.place), align=TextEntityAlignment[anchor])

    def _rich_text(self, layout: BaseLayout, text: Text) -> None:
        self.extent += text.corners
        height = text.height * self.size
        # With no width, some readers wrap it at every space.
        sizes = {"char_height": height, "width": text_width(text.text, height)}
        entity = layout.add_mtext(_escape(text.text), self._on_layer(text.layer) | sizes)
        anchor = "MIDDLE_CENTER" if text.centred else "MIDDLE_LEFT"
        rotation = degrees(cmath.phase(text.along))
        entity.set_location(self._point(text.place), rotation, MTextEntityAlignment[anchor])

    def _style_dimensions(self, places: int) -> None:
        """LibreCAD redraws every dimension from the header's variables, and not from its style."""
        settings = {
            "dimscale": self.size,
            "dimtxt": TEXT,
            "dimasz": ARROW,
            "dimexo": STAND_OFF,
            "dimexe": OVERSHOOT,
            "dimgap": FIGURE_GAP,
            "dimdec": places,
            "dimadec": 2,
            "dimzin": 0,
            "dimazin": 0,
            "dimdsep": ord("."),
            "dimlfac": 1.0,
            "dimtad": 1,
            "dimtih": 0,
            "dimtoh": 0,
        }
        self.document.dimstyles.new(DIMENSION_STYLE, dict(settings))
        self.document.header["$DIMSTYLE"] = DIMENSION_STYLE
        for name, value in settings.items():
            self.document.header[f"${name.upper()}"] = value

    def _dimension(self, dimension: Dimension, places: int) -> None:
        """Its block is drawn here, not by ezdxf, so that the figure stays in its free place."""
        block = self.document.blocks.new_anonymous_block("D")
        for shape in dimension.lines:
            self._shape(block, shape)
        self._rich_text(block, dimension.text)
        if dimension.measure is Measure.DIAMETER:  # whose leader LibreCAD would leave out
            self._shape(self.document.modelspace(), dimension.lines[0])
        attributes = self._on_layer(dimension.text.layer) | {
            "dimtype": DIMENSION_TYPES[dimension.measure] | OWN_BLOCK | OWN_TEXT_PLACE,
            "dimstyle": DIMENSION_STYLE,
            "geometry": block.name,
            "text": _pattern(dimension, places, self.size),
            "text_midpoint": self._point(_redrawn_text_place(dimension)),
            "angle": degrees(cmath.phase(dimension.along)),
        }
        for name, point in _defining_points(dimension).items():
            attributes[name] = self._point(point)
        self.document.modelspace().new_entity("DIMENSION", attributes)


def _defining_points(dimension: Dimension) -> dict[str, complex]:
    first = dimension.first
    second = dimension.second
    if dimension.measure is Measure.RADIUS:
        return {"defpoint": first, "defpoint4": second}
    if dimension.measure is Measure.DIAMETER:
        return {"defpoint": 2 * first - second, "defpoint4": second}
    if dimension.measure is Measure.LINEAR:
        return {"defpoint": dimension.through, "defpoint2": first, "defpoint3": second}
    # An angle between two lines; LibreCAD does not draw the kind that has three points.
    first_line = {"defpoint2": dimension.vertex, "defpoint3": first}
    second_line = {"defpoint4": dimension.vertex, "defpoint": second}
    return first_line | second_line | {"defpoint5": dimension.through}


def _pattern(dimension: Dimension, places: int, size: float) -> str:
    """The text, with <> for the measurement wherever every program would write it as we do.

    A file has one number of decimals, programs round a half differently, and only some add a Ø or
    an R of their own. `size` is that of a mm of paper.
    """
    text = dimension.text.text
    figure = re.search(r"\d+\.(\d+)", text)
    if dimension.measure is not Measure.LINEAR or not figure or len(figure[1]) != places:
        return text
    rounded_off = abs(dimension.length * size - float(figure[0])) * 10**places
    return text.replace(figure[0], "<>", 1) if rounded_off < 0.49 else text


def _redrawn_text_place(dimension: Dimension) -> complex:
    """LibreCAD shifts a figure that is wider than its dimension; this allows for that shift."""
    text = dimension.text
    reach = dimension.second - dimension.first
    if dimension.measure is Measure.DIAMETER:
        along = readable(reach / abs(reach))
        length = 2 * abs(reach)
    elif dimension.measure is Measure.LINEAR:
        along = dimension.along
        length = dimension.length
    else:
        return text.place
    width = 1.05 * text_width(text.text) / WIDER
    if abs(text.along - along) > 1e-6:  # it will be turned along the line, and so go by its end
        return dimension.through + along * complex(length / 2, LIFT)
    if width <= length:
        return text.place
    return text.place - along * (width / 2 + length / 2 + FIGURE_GAP)
