"""Sheets as the vector pages of one PDF."""

from collections.abc import Sequence
from math import degrees
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfgen.canvas import Canvas as Document

from pipeline.export.drawing.canvas import Canvas
from pipeline.export.drawing.lettering import CAPITAL, LATIN_FONT, font_for
from pipeline.export.drawing.pens import pen
from pipeline.export.drawing.shapes import Arc, Dimension, Line, Shape, Text

ROUND_JOINS = 1


def write_pdf(pages: Sequence[tuple[str, Canvas]], title: str, path: Path) -> None:
    """One page for each sheet, with a bookmark under the name that comes with it.

    An invariant document takes its dates from SOURCE_DATE_EPOCH, or else has the fixed one.
    """
    document = Document(str(path), invariant=True)
    document.setTitle(title)
    document.setCreator("Linkwright")
    for number, (name, sheet) in enumerate(pages, 1):
        assert sheet.size
        document.setPageSize((sheet.size.real * mm, sheet.size.imag * mm))
        document.bookmarkPage(str(number))
        document.addOutlineEntry(name, str(number))
        document.scale(mm, mm)
        document.setLineJoin(ROUND_JOINS)
        for layer, shapes in _by_layer(sheet).items():
            document.setLineWidth(pen(layer).width)
            document.setDash(list(pen(layer).dashes))
            for shape in shapes:
                _draw(document, shape)
        document.showPage()
    document.save()


def _by_layer(sheet: Canvas) -> dict[str, list[Shape]]:
    layers: dict[str, list[Shape]] = {}
    for entry in sheet.shapes:
        shapes = (*entry.lines, entry.text) if isinstance(entry, Dimension) else (entry,)
        for shape in shapes:
            layers.setdefault(shape.layer, []).append(shape)
    return layers


def _draw(document: Document, shape: Shape) -> None:
    if isinstance(shape, Line):
        # The page's own operators, which are many times quicker to write than a path object.
        start, *others = (f"{point.real:.3f} {point.imag:.3f}" for point in shape.points)
        paint = "f" if shape.filled else "S"
        document.addLiteral(f"{start} m {' l '.join(others)} l {paint}")
    elif isinstance(shape, Arc):
        low = shape.centre - shape.radius * (1 + 1j)
        high = shape.centre + shape.radius * (1 + 1j)
        start_angle = degrees(shape.start)
        document.arc(low.real, low.imag, high.real, high.imag, start_angle, degrees(shape.turn))
    else:
        _write(document, shape)


def _write(document: Document, text: Text) -> None:
    font = font_for(text.text) or LATIN_FONT
    size = text.height / CAPITAL
    before = pdfmetrics.stringWidth(text.text, font, size) / 2 if text.centred else 0.0
    along = complex(text.along)
    start = text.place - along * complex(before, text.height / 2)
    line = document.beginText()
    line.setFont(font, size)
    line.setTextTransform(along.real, along.imag, -along.imag, along.real, start.real, start.imag)
    line.textOut(text.text)
    document.drawText(line)
