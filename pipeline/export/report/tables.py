"""The report's table of precision positions."""

from dataclasses import dataclass

from pipeline.export.headline.fact import Design, input_unit
from pipeline.export.notation import Notation, amount_unit
from pipeline.export.report.scene import MOST_POSITIONS
from pipeline.spec.model import Spec

DIGITS = 6
HEADINGS = {"at": "from the drawn pose", "angle_miss": "angle miss"}


@dataclass(frozen=True)
class PositionRow:
    """Choosing the row shows the linkage at the input `at`."""

    at: float
    cells: list[str]


@dataclass(frozen=True)
class PositionTable:
    headings: list[str]
    rows: list[PositionRow]


def position_table(design: Design, spec: Spec) -> PositionTable | None:
    """The first of design.json's positions, in the spec's units. None if there are none."""
    positions = design["positions"][:MOST_POSITIONS]
    if not positions:
        return None
    notation = Notation(spec.units)
    units = {
        "at": input_unit(design),
        "input": amount_unit(spec.input_slides),
        "output": amount_unit(spec.output_slides),
        "x": "",
        "y": "",
        "miss": design["error"]["unit"] if design["error"] else "",
        "angle_miss": "deg",
    }
    keys = [key for key in units if key in positions[0]]
    tracer = design["mechanism"]["tracer"]
    headings = ["position", *(HEADINGS.get(key, key) for key in keys)]
    if tracer:
        headings.append("tracer")
    rows = []
    for number, position in enumerate(positions, 1):
        cells = [str(number)]
        cells += [notation.quantity(position[key], units[key], DIGITS) for key in keys]
        if tracer:
            cells.append(", ".join(map(notation.length, position["joints"][tracer])))
        rows.append(PositionRow(position["at"], cells))
    return PositionTable(headings, rows)
