"""Each made plate's holes and slots, against its edge and against each other."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import shapely

from pipeline.findings import Code, Finding, Severity
from pipeline.machine.building import Machine
from pipeline.machine.parts import Item, Role
from pipeline.machine.shapes import Plate
from pipeline.machine.sizes import LEAST_WEB, Sizes

ROUNDING = 0.03  # mm


class _Opening(NamedTuple):
    name: str
    core: shapely.Geometry
    radius: float
    is_hole: bool


class _Web(NamedTuple):
    """`least` is what can be made, and `liked` what a shop would rather have, in mm."""

    name: str
    width: float
    least: float
    liked: float


def web_findings(machine: Machine) -> Iterator[Finding]:
    """For each plate its thinnest web, and its smallest hole, where they fall short."""
    sizes = machine.plan.sizes
    for item in machine.assembly.items:
        if item.made and isinstance(item.shape, Plate):
            parts = tuple(part.name for part in machine.assembly.uses(item))
            yield from _thin_web(sizes, item, item.shape, parts)
            yield from _small_hole(sizes, item, item.shape, parts)


def _openings(plate: Plate) -> Iterator[_Opening]:
    for hole in plate.holes:
        if hole.diameter:
            centre = shapely.Point(hole.centre.real, hole.centre.imag)
            yield _Opening(f"hole {hole.label}", centre, hole.diameter / 2, True)
    for slot in plate.slots:
        core = slot.outline.core_shape
        yield _Opening(f"slot {slot.label}", core, slot.outline.radius, False)


def _webs(sizes: Sizes, plate: Plate) -> Iterator[_Web]:
    least = LEAST_WEB * plate.thickness
    inside = plate.outline.polygon
    openings = list(_openings(plate))
    for opening in openings:
        to_edge = inside.exterior.distance(opening.core)
        width = (to_edge if inside.covers(opening.core) else -to_edge) - opening.radius
        diameter = 2 * opening.radius if opening.is_hole else 0.0
        liked = sizes.web(diameter, plate.thickness)
        yield _Web(f"{opening.name} and the edge", width, max(least, diameter / 2), liked)
    for first, second in combinations(openings, 2):
        width = first.core.distance(second.core) - first.radius - second.radius
        yield _Web(f"{first.name} and {second.name}", width, least, least)


def _thin_web(sizes: Sizes, item: Item, plate: Plate, parts: tuple[str, ...]) -> Iterator[Finding]:
    thin = [web for web in _webs(sizes, plate) if web.width < web.liked - ROUNDING]
    if not thin:
        return
    web = min(thin, key=lambda web: web.width - web.least)
    can_be_made = web.width >= web.least - ROUNDING
    severity = Severity.WARNING if can_be_made else Severity.ERROR
    required = web.liked if can_be_made else web.least
    show = sizes.units.show
    message = (
        f"In {item.title}, the web between {web.name} is {show(web.width)};"
        f" it should be {show(required)}."
    )
    remedy = "Raise build.width, lower build.pin or build.thickness, or make the linkage larger."
    yield Finding(Code.THIN_WEB, severity, message, remedy, parts, None, web.width, required, "mm")


def _small_hole(
    sizes: Sizes, item: Item, plate: Plate, parts: tuple[str, ...]
) -> Iterator[Finding]:
    """Where the spec's own thickness is the cause. Any plate's drawing says to drill such holes."""
    smallest = plate.smallest_cut
    required = LEAST_WEB * plate.thickness
    is_stated = item.role is Role.LINK and sizes.build.thickness
    if smallest >= required - ROUNDING or not is_stated:
        return
    show = sizes.units.show
    message = (
        f"In {item.title}, a hole of {show(smallest)} is too small to laser-cut"
        f" in {show(plate.thickness)} plate."
    )
    remedy = "Have it drilled, or raise build.pin or lower build.thickness."
    yield Finding(
        Code.THIN_WEB, Severity.WARNING, message, remedy, parts, None, smallest, required, "mm"
    )
