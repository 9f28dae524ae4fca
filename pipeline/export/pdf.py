"""Sheets as the vector pages of one PDF."""

import cmath
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from math import degrees
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfgen.canvas import Canvas as Document

from pipeline.export.drawing.canvas import CAPITAL, Arc, Canvas, Dimension, Line, Shape, Text
from pipeline.export.drawing.pens import pen


@cache
def _wide_font() -> str:
    """For text beyond Helvetica's alphabet: the DejaVu that comes with the CAD kernel's matplotlib."""
    package = find_spec("matplotlib")
    path = (
        Path(package.origin or "").parent / "mpl-data/fonts/ttf/DejaVuSans.ttf" if package else None
    )
    if path is None or not path.is_file():
        return "Helvetica"
    from reportlab.pdfbase.ttfonts import TTFont

    pdfmetrics.registerFont(TTFont("DejaVuSans", str(path)))
    return "DejaVuSans"


def write_pdf(sheets: Sequence[Canvas], title: str, path: Path) -> None:
    document = Document(str(path), invariant=True)
    document.setTitle(title)
    document.setCreator("Linkwright")
    for sheet in sheets:
        assert sheet.size
        document.setPageSize((sheet.size.real * mm, sheet.size.imag * mm))
        document.scale(mm, mm)
        document.setLineJoin(1)
        layers: dict[str, list[Shape]] = {}
        for entry in sheet.shapes:
            for shape in (*entry.lines, entry.text) if isinstance(entry, Dimension) else (entry,):
                layers.setdefault(shape.layer, []).append(shape)
        for layer, shapes in layers.items():
            document.setLineWidth(pen(layer).width)
            document.setDash(list(pen(layer).dashes))
            for shape in shapes:
                _draw(document, shape)
        document.showPage()
    document.save()


def _draw(document: Document, shape: Shape) -> None:
    if isinstance(shape, Line):
        steps = " ".join(
            f"{z.real:.3f} {z.imag:.3f} {'l' if k else 'm'}" for k, z in enumerate(shape.points)
        )
        document.addLiteral(f"{steps} {'f' if shape.filled else 'S'}")
    elif isinstance(shape, Arc):
        low, high = (shape.centre + way * shape.radius * (1 + 1j) for way in (-1, 1))
        document.arc(
            low.real, low.imag, high.real, high.imag, degrees(shape.start), degrees(shape.turn)
        )
    else:
        _write(document, shape)


def _write(document: Document, text: Text) -> None:
    latin = text.text.encode("cp1252", "ignore").decode("cp1252") == text.text
    font, size = "Helvetica" if latin else _wide_font(), text.height / CAPITAL
    half = pdfmetrics.stringWidth(text.text, font, size) / 2 if text.centred else 0.0
    along = cmath.exp(1j * cmath.phase(text.along))
    start, line = text.place - along * complex(half, text.height / 2), document.beginText()
    line.setFont(font, size)
    line.setTextTransform(along.real, along.imag, -along.imag, along.real, start.real, start.imag)
    line.textOut(text.text)
    document.drawText(line)
