"""One colour for each link, the same in the STEP assembly and the report."""

from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.machine.building import Machine
from pipeline.machine.parts import Part, Plate

LINKS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195")
FRAME = "#b8bec6"
METALS = {"brass": "#c9a441", "bronze": "#b0793a", "aluminium": "#9aa1aa"}
STEEL = "#555b63"


def link_colour(link: str, mechanism: Mechanism) -> str:
    return FRAME if link == GROUND else LINKS[mechanism.moving.index(link) % len(LINKS)]


def colour(part: Part, machine: Machine) -> str:
    if isinstance(part.item.shape, Plate):
        return link_colour(part.link, machine.plan.mechanism)
    return METALS.get(part.item.material.name, STEEL)
