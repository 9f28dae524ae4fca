"""The frame: a base on four feet, and where it is needed a lid on four posts.

The base is the smallest rectangle that holds the pivots, slots and stops and whose corners nothing sweeps
over. At each corner one screw passes through lid, post and base into a foot, beside a mounting hole.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from pipeline import stock
from pipeline.kinematics.gaps import Body, as_xy, shapes
from pipeline.kinematics.mechanism import GROUND
from pipeline.machine.catalogue import Catalogue
from pipeline.machine.dimensions import datum
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.parts import Hole, Part, Plate, Role, Slot, Step, Turned
from pipeline.machine.plates import fitted_hole
from pipeline.machine.sizes import Sizes
from pipeline.machine.stacks import washer_item
from pipeline.machine.tolerancing import Tolerancing

STEPS = 12  # places tried for each side of the base


@dataclass(frozen=True)
class Openings:
    """What one plate of the frame carries, in the ground's own frame."""

    holes: tuple[Hole, ...]
    slots: tuple[Slot, ...]


@dataclass(frozen=True)
class Frame:
    """`corners` are the screws' places, in the ground's own frame. `lid` is the height of the lid's underside."""

    origin: complex
    turn: complex
    corners: tuple[complex, ...]
    screw: stock.Screw
    lid: float | None
    sizes: Sizes

    @property
    def foot(self) -> float:
        """The diameter of a foot and of a post."""
        return _foot(self.sizes, self.screw)

    @property
    def spigot(self) -> float:
        return stock.next_size(
            "bar", self.screw.clearance_hole + 2, self.sizes.inch
        )  # a size that has a reamer


def _foot(sizes: Sizes, screw: stock.Screw) -> float:
    return stock.next_size("bar", 2 * screw.diameter + 5, sizes.inch)


def _pitch(sizes: Sizes, screw: stock.Screw) -> float:
    """From a foot to its mounting hole."""
    return sizes.rounded(_foot(sizes, screw) + sizes.frame, 5)


def plan_frame(
    sizes: Sizes,
    tolerancing: Tolerancing,
    things: Sequence[tuple[Body, float]],
    fixed: Sequence[Outline],
    lid: float | None,
) -> Frame:
    """`things` are all the bodies with their radii, and `fixed` is what the base must hold."""
    mechanism, motion = (
        tolerancing.sensitivity.influence.mechanism,
        tolerancing.sensitivity.influence.motion,
    )
    origin, turn = datum(mechanism, GROUND)
    screws = [screw for screw in stock.screws(sizes.inch) if screw.diameter >= sizes.bolt.diameter]
    grip = sizes.frame if lid is None else lid + 2 * sizes.frame
    screw = next(
        (screw for screw in screws if screw.longest >= grip + 2 * screw.diameter), screws[-1]
    )
    foot, pitch = _foot(sizes, screw) / 2, _pitch(sizes, screw)

    sweeps = []
    for body, radius in (
        *things,
        *((Body((GROUND,), outline.core), outline.radius) for outline in fixed),
    ):
        link = body.links[0]
        places = (
            motion.shift[link][:, None]
            + motion.spin[link][:, None] * np.array(body.points)
            - origin
        ) / turn
        wander = tolerancing.drift(body).max()
        between = np.abs(np.diff(places, axis=0)).max()
        sweeps.append(
            (
                places[:1] if link == GROUND else places,
                radius + foot + sizes.clearance + wander + between,
            )
        )
    held = as_xy([(corner - origin) / turn for outline in fixed for corner in outline.core])
    rim = max(outline.radius for outline in fixed)
    middle = (held.min(axis=0) + held.max(axis=0)) / 2
    reach = max(np.abs(places - complex(*middle)).max() for places, _ in sweeps)
    half = np.maximum(
        np.ptp(held, axis=0) / 2 + rim, [max(reach / 4, 1.5 * pitch), max(reach / 4, pitch)]
    )
    lows = np.min([as_xy(places).min(axis=(0, 1)) - gap for places, gap in sweeps], axis=0)
    highs = np.max([as_xy(places).max(axis=(0, 1)) + gap for places, gap in sweeps], axis=0)
    step, fractions = sizes.rounded(5, 5), np.linspace(0, 1, STEPS)[:, None] ** 1.5
    lefts, bottoms = (
        np.floor((middle - half + np.minimum(lows - 1 - middle + half, 0) * fractions) / step).T
        * step
    )
    rights, tops = (
        np.ceil((middle + half + np.maximum(highs + 1 - middle - half, 0) * fractions) / step).T
        * step
    )

    # Each corner's screw and mounting hole, for each place of its two sides.
    xs, ys = np.array([[lefts, lefts + pitch], [rights, rights - pitch]]), np.array([bottoms, tops])
    points = shapes((xs[..., None, None] + 1j * ys)[..., None])
    tree, blocked = shapely.STRtree(points.ravel()), np.zeros(points.size, bool)
    for places, gap in sweeps:
        blocked[tree.query(shapes(places), "dwithin", gap)[1]] = True
    left, right = np.asarray(blocked.reshape(points.shape).any(axis=1))
    left, right = left[:, None], right[None]
    bad = (left[:, :, 0] | right[:, :, 0])[..., None] | (left[:, :, 1] | right[:, :, 1])[:, :, None]
    area = (rights - lefts[:, None])[..., None, None] * (tops - bottoms[:, None])
    i, j, k, m = np.unravel_index(np.where(bad, np.inf, area).argmin(), area.shape)
    corners = tuple(
        complex(x, y)
        for x, y in (
            (lefts[i], bottoms[k]),
            (rights[j], bottoms[k]),
            (rights[j], tops[m]),
            (lefts[i], tops[m]),
        )
    )
    return Frame(origin, turn, corners, screw, lid, sizes)


def frame_plate(catalogue: Catalogue, frame: Frame, role: Role, openings: Openings) -> Part:
    sizes, screw = frame.sizes, frame.screw
    holes = list(openings.holes)
    for number, corner in enumerate(frame.corners, 1):
        if frame.lid is None:
            holes.append(Hole(f"F{number}", corner, screw.clearance_hole, "foot"))
        else:
            holes.append(fitted_hole(sizes, f"F{number}", corner, frame.spigot, "post", None))
    if role is Role.BASE:
        inward = (1, -1, -1, 1)
        places = (
            corner + way * _pitch(sizes, screw)
            for corner, way in zip(frame.corners, inward, strict=True)
        )
        holes += [
            Hole(f"M{number}", place, screw.clearance_hole, "mounting")
            for number, place in enumerate(places, 1)
        ]
    largest = max(hole.diameter for hole in holes[len(openings.holes) :])
    outline = Outline(
        frame.corners,
        sizes.rounded(max(frame.foot / 2, largest / 2 + max(largest, sizes.frame)), 1),
    )
    item = catalogue.item(role, role, Plate(Profile.of(outline), sizes.frame, tuple(holes), openings.slots))
    return catalogue.add(
        role,
        item,
        GROUND,
        frame.origin,
        -sizes.frame if role is Role.BASE else frame.lid or 0.0,
        turn=frame.turn,
    )


def fasten(catalogue: Catalogue, frame: Frame) -> None:
    """Feet that stand the base above everything under it, the posts, and their screws."""
    sizes, screw, inch = frame.sizes, frame.screw, frame.sizes.inch
    washer = stock.washer(screw.diameter, inch)
    seat = (0.0 if frame.lid is None else frame.lid + sizes.frame) + washer.thickness
    length = stock.next_size("screw", seat + sizes.frame + 1.25 * screw.diameter, inch)
    lowest = min(*(part.z for part in catalogue.parts), seat - length)
    height = sizes.rounded(-sizes.frame - lowest + 5, 5)
    tapped = f"{screw.size}, tap drill {sizes.units.show(screw.tap_drill)}"
    foot = Turned((Step(height, frame.foot),), screw.diameter, thread=tapped)
    shank = Turned((Step(length, screw.diameter), Step(screw.head_height, screw.head_diameter)))
    named = f"{'ASME B18.3' if inch else 'ISO 4762'} socket head screw {screw.size} x {sizes.trade(length)}"
    pieces = [
        (catalogue.item("foot", Role.FOOT, foot, "aluminium"), -sizes.frame - height),
        (washer_item(catalogue, washer), seat - washer.thickness),
        (catalogue.item("screw", Role.SCREW, shank, "steel", named), seat - length),
    ]
    if frame.lid is not None:
        spigot = Step(
            sizes.rounded(0.6 * sizes.frame), frame.spigot, "spigot", sizes.shaft_fit(frame.spigot)
        )
        post = Turned((spigot, Step(frame.lid, frame.foot, "sleeve"), spigot), screw.clearance_hole)
        pieces.append((catalogue.item("post", Role.POST, post, "aluminium"), -spigot.length))
    for number, corner in enumerate(frame.corners, 1):
        for item, z in pieces:
            catalogue.add(
                f"{item.role} F{number}", item, GROUND, frame.origin + frame.turn * corner, z
            )
