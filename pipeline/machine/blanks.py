"""A link's plate before it has a height: its profile, and the holes that take no pin."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import pi

from pipeline.kinematics.mechanism import Mechanism
from pipeline.machine.dimensions import datum
from pipeline.machine.joints.bores import fitted_hole, tapped_hole
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.shapes import Hole
from pipeline.machine.sizes import Sizes
from pipeline.machine.spacing import Spacing, Sweep

MOST_BOLT_PITCHES = 12


@dataclass(frozen=True)
class Blank:
    """A flat part in the drawn pose. Its drawing has its datum at `origin`, and x along `turn`.

    `points` are its holes and marks other than those for pins.
    """

    profile: Profile
    origin: complex
    turn: complex
    points: tuple[Hole, ...] = ()

    def with_pieces(self, *pieces: Outline) -> "Blank":
        return replace(self, profile=Profile((*self.profile.pieces, *pieces)))


def link_blank(
    mechanism: Mechanism, link: str, sizes: Sizes, points: Sequence[Hole], more: Sequence[complex]
) -> Blank:
    """The hull of the link's joints, its `points` and any `more` places, as wide as a link."""
    places = [mechanism.joints[joint] for joint in mechanism.links[link]]
    places += [*(hole.centre for hole in points), *more]
    hull = Outline.around(places, sizes.width / 2)
    return Blank(Profile.of(hull), *datum(mechanism, link), tuple(points))


def bosses(sizes: Sizes, holes: Sequence[tuple[complex, float]]) -> list[Outline]:
    """A disc around each hole, given as (place, diameter), that is too large for a link's width."""
    found = []
    for place, diameter in holes:
        radius = sizes.rounded(diameter / 2 + sizes.web(diameter, sizes.thickness))
        if radius > sizes.width / 2 + 0.05:
            found.append(Outline((place,), radius))
    return found


def point_holes(mechanism: Mechanism, link: str, sizes: Sizes) -> list[Hole]:
    """A joint that takes no pin gets a plain hole if there is room for one, and else a mark."""
    taken = pin_places(mechanism, link)
    holes = []
    for joint in mechanism.links[link]:
        if joint in mechanism.pins:
            continue
        place = mechanism.joints[joint]
        hole = Hole("", 0j, 0.0, "point")
        if link not in mechanism.sliders and _has_room(sizes, place, taken):
            hole = fitted_hole(sizes, sizes.pin.diameter, "point")
            taken.append(place)
        holes.append(replace(hole, label=joint, centre=place))
    return holes


def pin_places(mechanism: Mechanism, link: str) -> list[complex]:
    """Where the link's pins stand in the drawn pose."""
    return [mechanism.joints[joint] for joint in mechanism.links[link] if joint in mechanism.pins]


def _has_room(sizes: Sizes, place: complex, taken: Sequence[complex]) -> bool:
    """For a bolt's head beside the hardware on each other hole, and for a web between them."""
    beside_hardware = sizes.column + sizes.bolt.head_diameter / 2
    largest_hole = sizes.bearing.outside if sizes.bearing else sizes.seat
    needed = max(beside_hardware, largest_hole + sizes.thickness)
    return all(abs(place - other) >= needed for other in taken)


def bolt_holes(
    spacing: Spacing, link: str, sizes: Sizes, angle: float, keep_out: Sequence[Sweep]
) -> list[Hole]:
    """Two tapped holes for a guided body, which lies at `angle`; none if they have no place.

    They lie as near the tracer as they can without bringing the plate into a region.
    """
    mechanism = spacing.mechanism
    assert mechanism.tracer
    joints = [mechanism.joints[joint] for joint in mechanism.links[link]]
    tracer = mechanism.joints[mechanism.tracer]
    for pair in _bolt_pairs(sizes, tracer, angle, joints):
        if not all(_has_room(sizes, place, joints) for place in pair):
            continue
        plate = Sweep.of(link, Outline.around([*joints, *pair], sizes.width / 2))
        if all(spacing.passes(plate, region) for region in keep_out):
            hole = tapped_hole(sizes.bolt, "bolt")
            return [replace(hole, label=f"H{k}", centre=place) for k, place in enumerate(pair, 1)]
    return []


def _bolt_pairs(
    sizes: Sizes, tracer: complex, angle: float, joints: Sequence[complex]
) -> Iterator[tuple[complex, complex]]:
    """On either side of the tracer, square to the body; failing that, towards another joint."""
    pitch = sizes.rounded(sizes.seat + sizes.thickness + sizes.column, 5)
    for count in range(1, MOST_BOLT_PITCHES):
        for eighths in (0, 2, 1, 3):
            arm = cmath.rect(count * pitch, angle + eighths * pi / 4)
            yield tracer - arm, tracer + arm
        for joint in joints:
            if abs(joint - tracer) > (count + 1) * pitch:
                step = pitch * (joint - tracer) / abs(joint - tracer)
                yield tracer + count * step, tracer + (count + 1) * step
