"""How each layer is drawn."""

from dataclasses import dataclass

POSITION_COLOURS = (7, 5, 94, 214, 32, 134)


@dataclass(frozen=True)
class Pen:
    """`width` and `dashes` are in mm of paper. `colour` is an AutoCAD colour index; the PDF is all black."""

    width: float = 0.18
    dashes: tuple[float, ...] = ()
    colour: int = 7


PENS = {
    "OUTLINE": Pen(0.5),
    "BORDER": Pen(0.35),
    "HIDDEN": Pen(0.25, (2, 1), 8),
    "CENTRE": Pen(0.18, (6, 1, 0.5, 1), 1),
    "PHANTOM": Pen(0.18, (6, 1, 0.5, 1, 0.5, 1), 5),
    "HATCH": Pen(0.13, colour=8),
    "DIMENSIONS": Pen(colour=8),
    "FIXED_PIVOTS": Pen(0.35),
    "PATHS": Pen(0.18, (2, 1), 1),
    "TARGETS": Pen(0.35, colour=1),
    "CONSTRUCTION": Pen(0.18, (4, 1), 200),
    "SCALES": Pen(0.25, colour=30),
}


def pen(layer: str) -> Pen:
    if layer.startswith("POSITION_"):
        number = int(layer.removeprefix("POSITION_")) - 1
        return Pen(
            0.25 if number else 0.5, colour=POSITION_COLOURS[number and 1 + (number - 1) % 5]
        )
    return PENS.get(layer, Pen())
