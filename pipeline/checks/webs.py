"""Each plate's holes, against its edge and against each other."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import shapely

from pipeline.findings import Code, Finding, Severity
from pipeline.kinematics.gaps import shapes
from pipeline.machine.building import Machine
from pipeline.machine.outline import Outline
from pipeline.machine.parts import Item, Plate

LEAST_WEB = 0.7  # of the thickness; also the smallest hole that a laser cuts well


def _depth(opening: Outline, outline: Outline) -> float:
    """How far inside the outline the opening lies."""
    core, corners = shapes(np.array(outline.core)), shapes(np.array(opening.core)[:, None])
    inside = (
        shapely.distance(shapely.boundary(core), corners) * shapely.contains(core, corners)
        if len(outline.core) > 2
        else 0
    )
    return float(np.min(inside - shapely.distance(core, corners))) + outline.radius - opening.radius


def _webs(plate: Plate) -> Iterator[tuple[str, float, float, float]]:
    """Each web's name and width, the least that can be made, and what a shop would like."""
    least = LEAST_WEB * plate.thickness
    openings = [
        (f"hole {h.label}", Outline((h.centre,), h.diameter / 2), h.diameter)
        for h in plate.holes
        if h.diameter
    ]
    openings += [(f"slot {slot.label}", slot.outline, 0.0) for slot in plate.slots]
    for name, opening, diameter in openings:
        yield (
            f"{name} and the edge",
            _depth(opening, plate.outline),
            max(least, diameter / 2),
            diameter,
        )
    for (first, a, _), (second, b, _) in combinations(openings, 2):
        apart = (
            shapely.distance(shapes(np.array(a.core)), shapes(np.array(b.core)))
            - a.radius
            - b.radius
        )
        yield f"{first} and {second}", float(apart), least, least


def web_findings(machine: Machine) -> Iterator[Finding]:
    for item in machine.assembly.items:
        if isinstance(item.shape, Plate):
            yield from _plate_findings(machine, item, item.shape)


def _plate_findings(machine: Machine, item: Item, plate: Plate) -> Iterator[Finding]:
    show, parts = (
        machine.plan.sizes.units.show,
        tuple(part.name for part in machine.assembly.uses(item)),
    )
    thin = [web for web in _webs(plate) if web[1] < max(web[2:]) - 0.02]
    if thin:
        name, width, least, liked = min(thin, key=lambda web: web[1] - web[2])
        severity, required = (
            (Severity.ERROR, least) if width < least - 0.02 else (Severity.WARNING, liked)
        )
        message = f"In {item.title}, the web between {name} is {show(width)}; it should be {show(required)}."
        remedy = (
            "Raise build.width, lower build.pin or build.thickness, or make the linkage larger."
        )
        yield Finding(Code.THIN_WEB, severity, message, remedy, parts, None, width, required, "mm")
    smallest = min(
        (hole.pilot or hole.diameter for hole in plate.holes if hole.diameter), default=np.inf
    )
    if smallest < (required := LEAST_WEB * plate.thickness) - 0.02:
        message = f"In {item.title}, a hole of {show(smallest)} is too small to laser-cut in {show(plate.thickness)} plate."
        remedy = "Have it drilled, or raise build.pin or lower build.thickness."
        yield Finding(
            Code.THIN_WEB, Severity.WARNING, message, remedy, parts, None, smallest, required, "mm"
        )
