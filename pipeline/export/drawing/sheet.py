"""A standard sheet: its border, title block, notes and tables, and a standard scale for its view."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.export.drawing.canvas import TEXT, Arc, Canvas, Text, text_width, wrap
from pipeline.machine.building import Machine
from pipeline.machine.parts import Fit, Item, Plate
from pipeline.spec.model import Units

SHEETS = {
    Units.MM: {"A4": 297 + 210j, "A3": 420 + 297j, "A2": 594 + 420j, "A1": 841 + 594j},
    Units.INCH: {
        "ANSI A": 279.4 + 215.9j,
        "ANSI B": 431.8 + 279.4j,
        "ANSI C": 558.8 + 431.8j,
        "ANSI D": 863.6 + 558.8j,
    },
}
SCALES = (10, 5, 2, 1, *(1 / (step * 10**power) for power in range(7) for step in (2, 5, 10)))
BORDER = 10.0
BLOCK = 150 + 36j  # the title block
ROW = 5.0


@dataclass(frozen=True)
class Sheet:
    canvas: Canvas
    name: str
    size: complex

    @classmethod
    def blank(cls, units: Units, number: int) -> "Sheet":
        """`number` counts the sizes from 0, the smallest."""
        name, size = list(SHEETS[units].items())[min(number, 3)]
        canvas = Canvas(units, size=size)
        canvas.box("BORDER", BORDER * (1 + 1j), size - BORDER * (1 + 1j))
        return cls(canvas, name, size)

    def frame_view(self, low: complex, high: complex, corner: complex, far_corner: complex) -> None:
        """Centre the model's extent in a region of the paper, at the largest standard scale that fits."""
        self.canvas.scale = scale = fitting_scale(high - low, far_corner - corner)
        self.canvas.origin = (corner + far_corner) / 2 - scale * (low + high) / 2

    def table(
        self, top_left: complex, widths: Sequence[float], rows: Sequence[Sequence[str]]
    ) -> float:
        """Long cells wrap. Returns the height of its foot on the paper."""
        canvas, y = self.canvas, top_left.imag
        edges = [top_left.real + sum(widths[:k]) for k in range(len(widths) + 1)]
        canvas.line("THIN", top_left, edges[-1] + 1j * y)
        for row in rows:
            cells = [wrap(cell, width - 2, 2.0) for cell, width in zip(row, widths, strict=True)]
            for left, width, lines in zip(edges, widths, cells, strict=False):
                for k, line in enumerate(lines):
                    self.write(line, complex(left + 1, y - ROW / 2 - 3.6 * k), width - 2, 2.0)
            y -= ROW + 3.6 * (max(map(len, cells)) - 1)
            canvas.line("THIN", edges[0] + 1j * y, edges[-1] + 1j * y)
        for x in edges:
            canvas.line("THIN", complex(x, top_left.imag), complex(x, y))
        return y

    def write(self, text: str, place: complex, width: float, height: float = TEXT) -> None:
        """Text that shrinks to fit its width."""
        if text:
            self.canvas.add(
                Text(text, place, min(height, height * width / text_width(text, height)))
            )

    def notes(self, heading: str, notes: Sequence[str]) -> float:
        """Numbered, at the bottom left. Returns the height on the paper that they and the title block reach."""
        width = self.size.real - BLOCK.real - 2 * BORDER - 12
        lines = [("", heading)] + [
            ("" if k else f"{number}.", line)
            for number, note in enumerate(notes, 1)
            for k, line in enumerate(wrap(note, width, 2.0))
        ]
        for k, (number, line) in enumerate(reversed(lines)):
            y = 1j * (BORDER + 3.5 + 3.7 * k)
            self.write(number, BORDER + 2 + y, 5.5, 2.0)
            self.write(line, BORDER + 8.5 + y, width, 2.0)
        return BORDER + max(3.7 * len(lines) + 3, BLOCK.imag)

    def title_block(
        self, machine: Machine, title: str, cells: Sequence[tuple[str, str]], scale: str = ""
    ) -> None:
        """`cells` are the four that differ between a part and an assembly."""
        scale = scale or scale_text(self.canvas.scale)
        rows = (
            (("TITLE", title, 75), ("PROJECT", machine.title.name, 55), ("REVISION", machine.title.revision, 20)),
            tuple((*cell, width) for cell, width in zip(cells, (55, 55, 20, 20), strict=True)),
            (("UNITS", "inches" if machine.plan.sizes.inch else "mm", 20), ("SCALE", scale, 22), ("SHEET", self.name, 20),
             ("GENERAL TOLERANCE", "ISO 2768-m", 38), ("PROJECTION", "Third angle", 50)),
        )  # fmt: skip
        for k, row in enumerate(rows):
            corner = complex(
                self.size.real - BORDER - BLOCK.real, BORDER + BLOCK.imag - 12 * (k + 1)
            )
            for name, value, width in row:
                self.canvas.box("BORDER", corner, corner + width + 12j)
                self.write(name, corner + 1.2 + 9.6j, width - 2, 1.6)
                self.write(value, corner + 1.2 + 4j, width - 2.4, 3.5 if name == "TITLE" else TEXT)
                corner += width
        end_view = complex(self.size.real - BORDER - 16, BORDER + 6)
        self.canvas.add(Arc(end_view, 3, "THIN"), Arc(end_view, 1.5, "THIN"))
        self.canvas.line(
            "THIN", *(end_view + z for z in (6 + 1.5j, 12 + 3j, 12 - 3j, 6 - 1.5j, 6 + 1.5j))
        )

    def part_block(self, machine: Machine, item: Item) -> None:
        sizes = machine.plan.sizes
        stock = (
            ("THICKNESS", sizes.trade(item.shape.thickness))
            if isinstance(item.shape, Plate)
            else ("STOCK", item.stock)
        )
        counts = ("QUANTITY", str(len(machine.assembly.uses(item)))), ("ITEM", str(item.number))
        self.title_block(machine, item.title, (("MATERIAL", item.material.grade), stock, *counts))


def fitting_scale(extent: complex, room: complex) -> float:
    return next(
        (s for s in SCALES if extent.real * s <= room.real and extent.imag * s <= room.imag),
        SCALES[-1],
    )


def scale_text(scale: float) -> str:
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"


def figure(length: float, units: Units, decimals: int = 2) -> str:
    """Inches take one more decimal."""
    decimals += units is Units.INCH
    return f"{round(length / units.mm, decimals) + 0.0:.{decimals}f}"


def plus_minus(tolerance: float, units: Units) -> str:
    return "±" + figure(tolerance, units, 3).removesuffix("0")


def limits(size: float, fit: Fit | None, units: Units) -> str:
    """What follows a fitted size: its class and its two limits."""
    if fit is None:
        return ""
    if fit.upper == -fit.lower:
        return f" {plus_minus(fit.upper, units)}"
    return f" {fit.name} ({figure(size + fit.upper, units, 3)} / {figure(size + fit.lower, units, 3)})".replace(
        "  ", " "
    )


def deburr(units: Units) -> str:
    return f"Deburr, and break all sharp edges by {figure(0.2, units)} at most."
