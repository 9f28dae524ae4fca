"""The shapes of an SVG file at their real size, with the page's lower left corner as the origin."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import svgelements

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
from pipeline.spec.model import Units
from pipeline.spec.text import read_bytes

PIXELS_PER_INCH = 96
POINTS_PER_INCH = 72  # Illustrator's pixel is a point
ILLUSTRATOR = re.compile(rb"<!-- *Generator: Adobe Illustrator")
PAGE_LENGTH = re.compile(r"([-+.\de]*[.\d]) *(mm|cm|in|pt|pc|px|%|)")
CURVE_STEPS = 64  # for each Bézier curve or arc
DEEPEST_GROUP = 50
NOT_DRAWN = ("marker", "mask", "clipPath", "pattern", "metadata", "image", "text")
LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"
LINKS = ("href", "{http://www.w3.org/1999/xlink}href")
# Illustrator names its namespaces with short entities; long or nested ones can blow up.
LARGE_ENTITY = re.compile(rb"""<!ENTITY(?!\s+[\w.-]+\s+"[^"&%<]{0,100}"\s*>)""")
NUMBER = re.compile(r"\d+\.?\d*|\.\d+")
NO_PATH_DATA = re.compile(r"[^mzlhvcsqtae\d\s,.+-]", re.IGNORECASE)
NUMBERS_FOR_A_POINT = 2


@dataclass(frozen=True)
class _Named:
    """A shape, with the ids and labels of itself and of the groups around it."""

    shape: Any
    names: tuple[str, ...]


def read_svg(path: Path, part: str | None) -> Drawing:
    """The pieces of the element or group named `part` if there is one, and else of all."""
    data = read_bytes(path, caps.DRAWING_BYTES)
    if LARGE_ENTITY.search(data.replace(b"\0", b"")):
        raise BadValueError("the file defines large XML entities", "save it as plain SVG")
    if data.count(b"<") > 4 * caps.DRAWING_PIECES:
        raise too_many_pieces()
    try:
        pixels_per_inch = POINTS_PER_INCH if ILLUSTRATOR.search(data) else PIXELS_PER_INCH
        return _drawing(ElementTree.fromstring(data), part, pixels_per_inch)
    except BadValueError:
        raise
    except Exception as error:  # svgelements meets damage with any of Python's errors
        cause = f"this is no sound SVG file ({type(error).__name__}: {error!s:.100})"
        raise BadValueError(cause, "save it again as plain SVG") from None


def _drawing(root: ElementTree.Element, part: str | None, pixels_per_inch: int) -> Drawing:
    """`pixels_per_inch` is for a page that states no real size."""
    _remove_undrawn(root)
    _check_elements(root)
    _spell_size(root)
    _complete_size(root)
    text = io.BytesIO(ElementTree.tostring(root))
    page = svgelements.SVG.parse(text, reify=False, ppi=PIXELS_PER_INCH, on_error="raise")
    shapes = list(_shapes(page, ()))
    names = list(dict.fromkeys(name for each in shapes for name in each.names))
    if is_selected(part, names):
        shapes = [each for each in shapes if is_selected(part, each.names)]

    unit = re.sub(r"[^a-z]", "", root.get("width", root.get("height", ""))[-2:]) or "px"
    # The library's own mm is rounded, so a metric page is converted back with that one.
    pixels_per_mm = (pixels_per_inch if unit == "px" else PIXELS_PER_INCH) / Units.INCH.mm
    if unit in ("mm", "cm"):
        pixels_per_mm = svgelements.Length("1mm").value(ppi=PIXELS_PER_INCH)
    has_page = "height" in root.attrib or "viewBox" in root.attrib
    origin = complex(0, page.height if has_page else 0)

    def in_mm(piece: Curve) -> Curve:
        points = ((point - origin).conjugate() / pixels_per_mm for point in piece.points)
        return Curve(tuple(points), piece.is_straight)

    pieces = within_limits(in_mm(piece) for each in shapes for piece in _pieces(each.shape))
    remarks = (f"the file states no real size, so an inch is {pixels_per_inch} px",)
    return Drawing(pieces, names, unit, remarks if unit == "px" else ())


def _spell_size(root: ElementTree.Element) -> None:
    """Put the page's size as the library reads it, which takes any other spelling for pixels."""
    styled = dict(re.findall(r"(?<![\w-])(width|height) *: *([^;]+)", root.get("style", "")))
    for side in ("width", "height"):
        written = root.get(side, styled.get(side, "auto")).strip().lower()
        if written == "auto":
            root.attrib.pop(side, None)
            continue
        length = PAGE_LENGTH.fullmatch(written)
        if length is None:
            cause = f"the page's {side}, {written!r:.40}, is no length that SVG knows"
            raise BadValueError(cause, "give it in mm, cm or in")
        root.set(side, length[1] + length[2])


def _complete_size(root: ElementTree.Element) -> None:
    """Give a page that states only its width, or only its height, the other one too."""
    if "viewBox" not in root.attrib:
        return
    view = svgelements.Viewbox(root.get("viewBox"))
    for missing, stated in (("width", "height"), ("height", "width")):
        if missing not in root.attrib and stated in root.attrib:
            length = svgelements.Length(root.get(stated))
            amount = length.amount * getattr(view, missing) / getattr(view, stated)
            root.set(missing, f"{amount}{length.units}")


def _remove_undrawn(root: ElementTree.Element) -> None:
    """Leave only what is drawn as a shape."""
    for parent in root.iter():
        parent[:] = [child for child in parent if child.tag.rpartition("}")[2] not in NOT_DRAWN]
    for symbol in root.findall(".//{*}symbol"):  # the library would draw it where it is defined
        definition = ElementTree.Element(symbol.tag, symbol.attrib)
        definition[:] = symbol
        symbol.clear()
        symbol.tag = symbol.tag.removesuffix("symbol") + "defs"
        symbol.append(definition)


def _check_elements(root: ElementTree.Element) -> None:
    """Refuse what the library would misread, or would take too long to expand."""
    by_id = {f"#{element.get('id')}": element for element in root.iter()}
    pieces = 0
    numbers = 0
    waiting = [(root, 0)]
    while waiting:
        element, depth = waiting.pop()
        pieces += 1
        geometry = element.get("d", "") + element.get("points", "")
        stray = NO_PATH_DATA.search(geometry)
        if stray:  # the library would end the path there, in silence
            raise ValueError(f"{stray[0]!r} in a path")
        if "transform-origin" in element.attrib or "transform-origin" in element.get("style", ""):
            raise BadValueError("transform-origin is not followed", "flatten the transforms")
        numbers += len(NUMBER.findall(geometry))
        if pieces + len(waiting) > caps.DRAWING_PIECES:
            raise too_many_pieces()
        if numbers > NUMBERS_FOR_A_POINT * caps.DRAWING_POINTS:
            raise too_many_points()
        if depth > DEEPEST_GROUP:
            raise BadValueError(f"groups nest more than {DEEPEST_GROUP} deep", "ungroup them")
        used = [by_id[element.attrib[key]] for key in LINKS if element.get(key) in by_id]
        waiting += [(inner, depth + 1) for inner in (*element, *used)]


def _shapes(group: Any, outer: tuple[str, ...]) -> Iterator[_Named]:
    for element in group:
        attributes = element.values.get("attributes", {})
        own = [attributes[key] for key in (LABEL, "id") if attributes.get(key)]
        names = (*outer, *own)
        if isinstance(element, svgelements.Shape):
            if element.values.get("visibility") not in ("hidden", "collapse"):
                yield _Named(element, names)
        elif isinstance(element, svgelements.Group | svgelements.Use):
            yield from _shapes(element, names)


def _pieces(shape: Any) -> Iterator[Curve]:
    """One for each subpath, in pixels with y downwards."""
    points: list[complex] = []
    is_straight = True
    matrix = shape.transform
    for segment in shape.segments(transformed=False):
        if isinstance(segment, svgelements.Move):
            yield _transformed(points, matrix, is_straight)
            points = []
            is_straight = True
        elif not isinstance(segment, svgelements.Linear):
            between = segment.npoint(np.linspace(0, 1, CURVE_STEPS + 1)[1:-1])
            points += [complex(x, y) for x, y in between]
            is_straight = False
        points.append(complex(segment.end.x, segment.end.y))
        if len(points) > caps.DRAWING_POINTS:
            raise too_many_points()
    yield _transformed(points, matrix, is_straight)


def _transformed(points: list[complex], matrix: Any, is_straight: bool) -> Curve:
    x_axis = complex(matrix.a, matrix.b)
    y_axis = complex(matrix.c, matrix.d)
    shift = complex(matrix.e, matrix.f)
    return Curve(tuple(z.real * x_axis + z.imag * y_axis + shift for z in points), is_straight)
