"""One colour for each link, the same in the STEP assembly, the GLB and the report."""

from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.machine.parts import Part
from pipeline.machine.shapes import Turned

LINKS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195")
FRAME = "#b8bec6"
METALS = {"brass": "#c9a441", "bronze": "#b0793a", "aluminium": "#9aa1aa"}
STEEL = "#555b63"
STRUT_BARREL = "#30363d"
STRUT_ROD = "#8b949e"


def link_colour(link: str, mechanism: Mechanism) -> str:
    """As #rrggbb."""
    if link == GROUND:
        return FRAME
    if link in mechanism.strut_links:
        return STRUT_ROD if link in mechanism.sliders else STRUT_BARREL
    return LINKS[mechanism.moving.index(link) % len(LINKS)]


def part_colour(part: Part, mechanism: Mechanism) -> str:
    """A plate or a strut has its link's colour, and hardware its metal's."""
    if not isinstance(part.item.shape, Turned):
        return link_colour(part.link, mechanism)
    return METALS.get(part.item.material.name, STEEL)


def channels(colour: str) -> list[float]:
    """The red, green and blue of #rrggbb, each from 0 to 1 in sRGB."""
    return [byte / 255 for byte in bytes.fromhex(colour.removeprefix("#"))]
