"""What moves in the report's picture: the parts, or else sticks, and the user's bodies."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from pipeline.export.colours import link_colour, part_colour
from pipeline.export.report.pictures import contour_path, polyline, sticks
from pipeline.kinematics.mechanism import Mechanism
from pipeline.machine.bodies import carrier
from pipeline.machine.contours import Contour, circle
from pipeline.machine.parts import Assembly, Part, Role
from pipeline.machine.shapes import Plate, StrutEnd
from pipeline.spec.model import Body

# Of the turned parts, only these are drawn. Each stands for the rest of the hardware on its axis.
ROUND_ROLES = (Role.PIN, Role.SHAFT, Role.SCREW, Role.STOP)
SOLID = 0.88
FAINT = {Role.LID: 0.15, Role.REFERENCE: 0.25, Role.BASE: 0.35}
UNDER_THE_BASE = 0.35
STICK_OPACITY = 0.2
STICK_WIDTH = 0.55  # of a thumbnail's


@dataclass(frozen=True)
class Shape:
    """A path in the drawn pose that moves with `link`. A finding marks it by any of its `names`.

    With no `width`, it has a hairline around it.
    """

    title: str
    names: list[str]
    link: str
    path: str
    colour: str
    opacity: float
    width: float = 0.0


def part_shapes(assembly: Assembly, mechanism: Mechanism) -> Iterator[Shape]:
    """From the bottom up, over the frame and the user's bodies. A pair shows its first side."""
    parts = [part for part in assembly.parts if part.side == 0]
    for part in sorted(parts, key=_drawing_order):
        contours = _contours(part)
        if not contours:
            continue
        names = [part.name]
        if part.item.role in ROUND_ROLES and part.axis:
            names += [other.name for other in parts if other.axis == part.axis]
        else:
            names.append(part.link)
        opacity = UNDER_THE_BASE if part.top < 0 else SOLID
        yield Shape(
            title=part.title or part.name,
            names=names,
            link=part.link,
            path="".join(contour_path(contour, part.place, part.flipped) for contour in contours),
            colour=part_colour(part, mechanism),
            opacity=FAINT.get(part.item.role, opacity),
        )


def _drawing_order(part: Part) -> float:
    if part.item.role in (Role.BASE, Role.REFERENCE):
        return -1.0
    return max(part.top, 0.0)


def _contours(part: Part) -> list[Contour]:
    shape = part.item.shape
    if isinstance(shape, Plate):
        return shape.contours()
    if isinstance(shape, StrutEnd):
        return [level.outline.contour for level in shape.levels]
    if part.item.role in ROUND_ROLES:
        return [circle(0j, max(step.diameter for step in shape.steps) / 2)]
    return []


def stick_shapes(mechanism: Mechanism, unit: float) -> Iterator[Shape]:
    """For a linkage that was not built. `unit` is the picture's."""
    for stick in sticks(mechanism):
        yield Shape(
            title=stick.link,
            names=[stick.link],
            link=stick.link,
            path=polyline(stick.points),
            colour=link_colour(stick.link, mechanism),
            opacity=STICK_OPACITY,
            width=STICK_WIDTH * stick.width * unit,
        )


def body_shapes(bodies: Iterable[Body], mechanism: Mechanism, unit: float) -> Iterator[Shape]:
    """Each body's outline, and a dot at its centre of mass."""
    for body in bodies:
        link = carrier(mechanism, body)
        if link not in mechanism.links:
            continue
        path = polyline(body.outline) + "Z" if body.outline else ""
        if body.mass and body.centre is not None:
            path += contour_path(circle(body.centre, unit))
        yield Shape(
            title=body.name,
            names=[body.name],
            link=link,
            path=path,
            colour=link_colour(link, mechanism),
            opacity=FAINT[Role.REFERENCE],
        )
