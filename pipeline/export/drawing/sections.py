"""Which sections an assembly needs, and the shape of each part in them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pipeline.export.drawing.canvas import box_corners
from pipeline.export.drawing.columns import fixings, holes_at
from pipeline.export.drawing.sheet import Area
from pipeline.export.drawing.wording import listed
from pipeline.machine.parts import Assembly, Part, Role, Seat, Stack
from pipeline.machine.shapes import Plate, StrutEnd, Turned

BEYOND_HARDWARE = 1.35  # plates are broken off at this many times the hardware's radius
BEYOND_WALL = 1.2  # or that of their own bore or slot


@dataclass(frozen=True)
class Section:
    """Through the `places` that are alike, of which the first lies at `centre`."""

    kind: str
    places: tuple[str, ...]
    centre: complex
    parts: tuple[Part, ...]
    stack: Stack | None = None

    @property
    def title(self) -> str:
        if any(part.item.role is Role.COUPLING for part in self.parts):
            return "Motor and coupling"
        plural = "s" if len(self.places) > 1 else ""
        return f"{self.kind}{plural} {listed(self.places)}"

    @property
    def seats(self) -> tuple[Seat, ...]:
        return self.stack.seats if self.stack else ()

    @property
    def reach(self) -> float:
        """From the axis to where the plates are broken off."""
        inner = [_radii(part, self.centre)[0] for part in self.parts if not _is_round(part)]
        outer = [z.real for part in self.parts if _is_round(part) for z in _round_half(part)]
        return max(BEYOND_WALL * max(inner), BEYOND_HARDWARE * max(outer))

    @property
    def extent(self) -> Area:
        """In radius + i z."""
        bottom = min(part.z for part in self.parts)
        top = max(part.top for part in self.parts)
        return Area(complex(-self.reach, bottom), complex(self.reach, top))

    @property
    def levels(self) -> list[float]:
        """The heights that assembly sets: each plate's underside, or the base's top."""
        members = {seat.member.name: seat.member for seat in self.seats}.values()
        return sorted({max(round(_faces(member)[0], 6), 0.0) for member in members})


def sections(assembly: Assembly) -> list[Section]:
    """Those with the same items at the same heights are given once."""
    alike = defaultdict(list)
    for section in (*_stack_sections(assembly), *_fixing_sections(assembly)):
        build = tuple(sorted((part.item.number, round(part.z, 6)) for part in section.parts))
        grips = tuple(seat.grip for seat in section.seats)
        alike[section.kind, build, grips].append(section)
    return [
        replace(group[0], places=tuple(section.places[0] for section in group))
        for group in alike.values()
    ]


def _stack_sections(assembly: Assembly) -> Iterator[Section]:
    stops = {peg.axis for peg in assembly.pegs}
    for stack in assembly.stacks:
        names = {part.name for part in stack.parts}
        guides = [slide.guide for slide in assembly.slides if slide.block.name in names]
        parts = {part.name: part for part in (*stack.parts, *guides)}
        kind = "Joint" if stack.joint else "Pin"
        if stack.axis in stops:
            kind = "Stop"
        yield Section(kind, (stack.axis,), stack.pin.origin, tuple(parts.values()), stack)


def _fixing_sections(assembly: Assembly) -> Iterator[Section]:
    for fixing in fixings(assembly):
        parts = (*fixing.hardware, *fixing.plates)
        yield Section("Fixing", (fixing.label,), fixing.hardware[0].origin, parts)


def _is_round(part: Part) -> bool:
    return isinstance(part.item.shape, Turned)


def _faces(part: Part) -> tuple[float, float]:
    """The heights of a plate's two faces, or of those of a strut's eye."""
    if isinstance(part.item.shape, StrutEnd):
        middle = (part.z + part.top) / 2
        return middle - part.item.shape.eye_width / 2, middle + part.item.shape.eye_width / 2
    return part.z, part.top


def _radii(part: Part, centre: complex) -> tuple[float, float | None]:
    """From the axis to the wall of a plate's bore or slot, and to its edge unless it goes on.

    A slide is cut across its direction.
    """
    shape = part.item.shape
    if isinstance(shape, StrutEnd):
        return shape.bore / 2, shape.eye_diameter / 2
    assert isinstance(shape, Plate)
    holes = holes_at(part, centre)
    if not holes:
        local = (centre - part.origin) / part.turn
        slot = min(shape.slots, key=lambda slot: float(slot.outline.distance(local)))
        return slot.width / 2, None
    if part.item.role in (Role.BLOCK, Role.KEEPER):
        low, high = shape.outline.bounds
        return holes[0].diameter / 2, (high - low).imag / 2
    return holes[0].diameter / 2, None


def _round_half(part: Part) -> list[complex]:
    assert isinstance(part.item.shape, Turned)
    profile = part.item.shape.profile
    if part.flipped:
        return [corner.conjugate() + 1j * part.top for corner in profile]
    return [corner + 1j * part.z for corner in profile]


def half_section(part: Part, section: Section) -> list[complex]:
    """The part's section on one side of the axis, as radius + i z."""
    if _is_round(part):
        return _round_half(part)
    inner, outer = _radii(part, section.centre)
    bottom, top = _faces(part)
    reach = section.reach
    return box_corners(complex(inner, bottom), complex(min(outer or reach, reach), top))
