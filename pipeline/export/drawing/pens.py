"""How each layer is drawn."""

from dataclasses import dataclass

BLACK = 7  # AutoCAD's colour indices
GREY = 8
RED = 1
BLUE = 5
ORANGE = 30
VIOLET = 200
LATER_POSITIONS = (BLUE, 94, 214, 32, 134)


# Dashes and gaps in mm of paper, under the names that CAD programs know without reading them.
LINETYPES = {
    "Continuous": (),
    "DASHED": (4, 1),
    "DASHED2": (2, 1),
    "CENTER2": (6, 1, 0.5, 1),
    "DIVIDE2": (6, 1, 0.5, 1, 0.5, 1),
}


@dataclass(frozen=True)
class Pen:
    """`width` is in mm of paper. Only the DXF has colours."""

    width: float = 0.18
    linetype: str = "Continuous"
    colour: int = BLACK

    @property
    def dashes(self) -> tuple[float, ...]:
        return LINETYPES[self.linetype]


PENS = {
    "OUTLINE": Pen(0.5),
    "EDGES": Pen(0.25),
    "BORDER": Pen(0.35),
    "HIDDEN": Pen(0.18, "DASHED2", GREY),
    "CENTRE": Pen(0.18, "CENTER2", RED),
    "PHANTOM": Pen(0.18, "DIVIDE2", BLUE),
    "REFERENCE": Pen(0.25, "DIVIDE2", ORANGE),
    "HATCH": Pen(0.13, colour=GREY),
    "FIXED_PIVOTS": Pen(0.35),
    "PATHS": Pen(0.18, "DASHED2", RED),
    "TARGETS": Pen(0.35, colour=RED),
    "STRAY": Pen(0.25, colour=VIOLET),
    "CONSTRUCTION": Pen(0.18, "DASHED", VIOLET),
    "SCALES": Pen(0.25, colour=ORANGE),
    "POSITION_1": Pen(0.5),
}


def pen(layer: str) -> Pen:
    if layer in PENS:
        return PENS[layer]
    if layer.startswith("POSITION_"):
        number = int(layer.removeprefix("POSITION_"))
        return Pen(0.25, colour=LATER_POSITIONS[(number - 2) % len(LATER_POSITIONS)])
    return Pen()
