"""A standard sheet: its border, title block, notes and tables, and a scale for its view."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from pipeline.export.bom import ENVELOPES, BomRow
from pipeline.export.drawing.canvas import BORDER, Canvas, box_corners
from pipeline.export.drawing.lettering import SMALL_TEXT, TEXT, wrap
from pipeline.export.drawing.shapes import Arc
from pipeline.export.notation import Notation
from pipeline.machine.building import Machine
from pipeline.machine.parts import Item
from pipeline.machine.shapes import Plate
from pipeline.spec.model import Units

PAPERS = {
    Units.MM: {
        "A4": 297 + 210j,
        "A3": 420 + 297j,
        "A2": 594 + 420j,
        "A1": 841 + 594j,
        "A0": 1189 + 841j,
    },
    Units.INCH: {
        "ANSI A": 279.4 + 215.9j,
        "ANSI B": 431.8 + 279.4j,
        "ANSI C": 558.8 + 431.8j,
        "ANSI D": 863.6 + 558.8j,
        "ANSI E": 1117.6 + 863.6j,
    },
}
ENLARGEMENTS = {Units.MM: (10, 5, 2, 1), Units.INCH: (10, 4, 2, 1)}
REDUCTIONS = {
    Units.MM: (2, 2.5, 4, 5, 10),
    Units.INCH: (2, 3, 4, 6, 8, 10),
}  # and tenfold, and so on

BLOCK = 150 + 36j  # the title block
BLOCK_ROW = 12.0
LINE = 3.6  # the pitch of lines in notes and tables
ROW_PADDING = 1.4
NOTE_INDENT = 8.5
WIDEST_NOTES = 260.0

Rows = Sequence[Sequence[str]]


@dataclass(frozen=True)
class DrawingSet:
    """What all of a job's sheets share. `stand_ins` replace names that cannot be printed."""

    machine: Machine
    bom: Sequence[BomRow]
    stand_ins: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_pair(self) -> bool:
        return any(part.side for part in self.machine.assembly.parts)

    def papers(self, smallest: int = 0) -> list[tuple[str, complex]]:
        """The names and sizes of the papers, from the `smallest`, where 0 is A4 or ANSI A."""
        return list(PAPERS[self.machine.plan.sizes.units].items())[smallest:]


@dataclass(frozen=True)
class Area:
    """A rectangle between its lower left and its upper right corner."""

    low: complex
    high: complex

    @property
    def size(self) -> complex:
        return self.high - self.low

    @property
    def middle(self) -> complex:
        return (self.low + self.high) / 2

    def inset(self, low: complex, high: complex) -> "Area":
        """Less these margins at the left and bottom, and at the right and top."""
        return Area(self.low + low, self.high - high)

    def around(self, table: "Area") -> tuple["Area", "Area"]:
        """What is left beside a table in its top right corner, and what is left under it."""
        beside = Area(self.low, complex(table.low.real, self.high.imag))
        under = Area(self.low, complex(self.high.real, table.low.imag))
        return beside, under


class Sheet:
    """One drawing. Its title block is drawn last, by `sign`, when the sheets have been counted.

    `facts` are the four cells of that block which differ between a part and an assembly.
    """

    def __init__(self, drawings: DrawingSet, title: str, paper: tuple[str, complex]) -> None:
        self.machine = drawings.machine
        self.drawings = drawings
        self.title = title
        self.paper_name, self.size = paper
        self.canvas = Canvas(self.machine.plan.sizes.units, self.size, drawings.stand_ins)
        self.facts: Mapping[str, str] = {}
        self.inside = Area(BORDER * (1 + 1j), self.size - BORDER * (1 + 1j))
        self._block = complex(self.inside.high.real - BLOCK.real, BORDER)
        self.canvas.box("BORDER", self.inside.low, self.inside.high)
        self.canvas.room.reserve(box_corners(self._block, self._block + BLOCK))

    def fitting_scale(self, extent: complex, room: complex) -> float:
        """The largest standard scale at which something of the model fits a room on the paper."""
        units = self.canvas.units
        reductions = [step * 10**power for power in range(7) for step in REDUCTIONS[units]]
        for scale in (*ENLARGEMENTS[units], *(1 / reduction for reduction in reductions)):
            if extent.real * scale <= room.real and extent.imag * scale <= room.imag:
                break
        return scale

    def frame_view(self, extent: Area, *rooms: Area) -> None:
        """Centre an extent of the model in whichever room of the paper shows it largest."""
        room = max(rooms, key=lambda room: self.fitting_scale(extent.size, room.size))
        self.canvas.scale = self.fitting_scale(extent.size, room.size)
        self.canvas.origin = room.middle - self.canvas.scale * extent.middle

    def table(self, widths: Sequence[float], rows: Rows) -> Area:
        """In the top right corner, with long cells wrapped. Returns the area that it takes."""
        canvas = self.canvas
        top = self.inside.high.imag
        edges = list(accumulate(widths, initial=self.inside.high.real - sum(widths)))
        y = top
        for row in rows:
            cells = [
                wrap(canvas.spell(cell), width - 2, SMALL_TEXT)
                for cell, width in zip(row, widths, strict=True)
            ]
            for left, width, lines in zip(edges, widths, cells, strict=False):
                for k, line in enumerate(lines):
                    place = complex(left + 1, y - ROW_PADDING / 2 - LINE * (k + 0.5))
                    canvas.write(line, place, width - 2, SMALL_TEXT)
            y -= ROW_PADDING + LINE * max(map(len, cells))
            canvas.line("THIN", complex(edges[0], y), complex(edges[-1], y))
        for x in edges[:-1]:
            canvas.line("THIN", complex(x, top), complex(x, y))
        area = Area(complex(edges[0], y), self.inside.high)
        canvas.room.reserve(box_corners(area.low, area.high))
        return area

    def clears_title_block(self, table: Area) -> bool:
        return table.low.imag >= BORDER + BLOCK.imag

    def notes(self, sections: Mapping[str, Sequence[str]]) -> Area:
        """Numbered under their headings, at the bottom left. Returns the area left above them."""
        width = min(self._block.real - BORDER - NOTE_INDENT - 3, WIDEST_NOTES)
        lines: list[tuple[str, str]] = []  # each with its note's number, if it starts one
        for heading, notes in sections.items():
            lines.append(("", heading))
            for number, note in enumerate(notes, 1):
                first, *others = wrap(self.canvas.spell(note), width, SMALL_TEXT)
                lines.append((f"{number}.", first))
                lines += [("", line) for line in others]
        top = BORDER + 2 + LINE * len(lines)
        for k, (numeral, line) in enumerate(lines):
            start = complex(BORDER, top - LINE * (k + 0.5))
            self.canvas.write(numeral, start + 2, NOTE_INDENT - 3, SMALL_TEXT)
            self.canvas.write(line, start + NOTE_INDENT, width, SMALL_TEXT)
        return Area(complex(BORDER, max(top, BORDER + BLOCK.imag)), self.inside.high)

    def describe_item(self, item: Item) -> None:
        """Give the title block a made part's facts."""
        facts = {"MATERIAL": item.material.grade}
        if isinstance(item.shape, Plate):
            facts["THICKNESS"] = self.machine.plan.sizes.trade(item.shape.thickness)
        else:
            facts["STOCK"] = item.stock
        facts["QUANTITY"] = str(len(self.machine.assembly.uses(item)))
        facts["ITEM"] = str(item.number)
        self.facts = facts

    def describe_assembly(self) -> None:
        """Give the title block the assembly's facts. Its mass leaves out motors and struts."""
        grams = sum(
            row.quantity * row.mass for row in self.drawings.bom if not isinstance(row.mass, str)
        )
        units = self.canvas.units
        mass = Notation(units).quantity(grams / 1000, "kg", 3)
        if any(item.role in ENVELOPES for item in self.machine.assembly.items):
            mass += " + bought units"
        self.facts = {
            "MATERIAL": "See the parts list",
            "MASS": mass,
            "QUANTITY": "1 pair" if self.drawings.is_pair else "1",
            "ITEMS": str(len(self.drawings.bom)),
        }

    def sign(self, number: int, count: int) -> None:
        """Draw the title block of sheet `number` of `count`."""
        title = self.machine.title
        figures = self.canvas.figures
        heading = {"TITLE": self.title, "PROJECT": title.name, "REVISION": title.revision}
        conventions = {
            "UNITS": figures.unit_name,
            "SCALE": scale_text(self.canvas.scale),
            "SIZE": self.paper_name,
            "GENERAL TOLERANCE": figures.general_tolerance,
            "Third angle": "",
            "SHEET": f"{number} of {count}",
        }
        self._block_row(2, heading, (75, 55, 20))
        self._block_row(1, self.facts, (55, 55, 20, 20))
        self._block_row(0, conventions, (16, 15, 18, 57, 24, 20))
        self._projection_symbol(self._block + 112 + 4.2j)

    def _block_row(self, row: int, cells: Mapping[str, str], widths: Sequence[float]) -> None:
        corner = self._block + 1j * BLOCK_ROW * row
        for (name, value), width in zip(cells.items(), widths, strict=True):
            self.canvas.box("BORDER", corner, corner + complex(width, BLOCK_ROW))
            self.canvas.write(name, corner + 1.2 + 9.6j, width - 2, 1.6)
            height = 3.5 if name == "TITLE" else TEXT
            self.canvas.write(value, corner + 1.2 + 4j, width - 2.4, height)
            corner += width

    def _projection_symbol(self, centre: complex) -> None:
        """A cone's end view, and beside it the cone."""
        self.canvas.add(Arc(centre, 3, "THIN"), Arc(centre, 1.5, "THIN"))
        cone = (6 + 1.5j, 12 + 3j, 12 - 3j, 6 - 1.5j)
        self.canvas.polygon("THIN", [centre + corner for corner in cone])


def scale_text(scale: float) -> str:
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"
