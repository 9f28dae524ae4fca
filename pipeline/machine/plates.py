"""The flat moving parts: links, a slider's block and its keepers, and the stop lever."""

import cmath
from dataclasses import dataclass
from math import pi, radians

import numpy as np

from pipeline.kinematics.gaps import as_xy
from pipeline.machine.dimensions import datum
from pipeline.machine.outline import Outline, Profile
from pipeline.machine.parts import Hole, Plate
from pipeline.machine.sizes import LASER, REAMING, Sizes, iso_fit
from pipeline.machine.tolerancing import Tolerancing
from pipeline.synthesis.candidate import Candidate, TracerGoal


@dataclass(frozen=True)
class Blank:
    """A plate, and where its own frame stands in the drawn pose."""

    plate: Plate
    origin: complex
    turn: complex

    @property
    def outline(self) -> Profile:
        return self.plate.outline.moved(self.origin, self.turn)


def fitted_hole(
    sizes: Sizes,
    label: str,
    centre: complex,
    diameter: float,
    use: str,
    tolerance: tuple[float, float] | None,
) -> Hole:
    pilot = None if sizes.as_cut else diameter - REAMING
    return Hole(
        label,
        centre,
        diameter + sizes.slack,
        use,
        sizes.hole_fit(diameter),
        pilot,
        tolerance=tolerance,
    )


def running_bore(
    sizes: Sizes, label: str, centre: complex, tolerance: tuple[float, float] | None
) -> Hole:
    if not sizes.build.bushings:
        return fitted_hole(sizes, label, centre, sizes.pin.diameter, "pin", tolerance)
    outside = sizes.pin.bush_diameter
    return Hole(
        label,
        centre,
        outside,
        "bushing",
        iso_fit("H7", outside),
        outside - REAMING,
        tolerance=tolerance,
    )


def keyed_bore(sizes: Sizes, label: str) -> Hole:
    """The D that takes the drive shaft, at the datum. It cannot be reamed, so little is left to finish."""
    diameter = sizes.pin.diameter
    pilot = None if sizes.as_cut else diameter - LASER
    return Hole(
        label, 0j, diameter, "drive shaft", sizes.hole_fit(diameter), pilot, sizes.flat, (0.0, 0.0)
    )


def _holes(candidate: Candidate, link: str, sizes: Sizes, tolerancing: Tolerancing) -> list[Hole]:
    """A bore for each pin. Another joint gets a plain hole if there is room for one, and else a mark."""
    mechanism, holes = candidate.mechanism, []
    origin, turn = datum(mechanism, link)
    for joint in sorted(
        mechanism.links[link],
        key=lambda j: (j not in mechanism.pins, mechanism.joints[j] != origin),
    ):
        centre = (mechanism.joints[joint] - origin) / turn
        tolerance = tolerancing.of(link, joint) if centre else (0.0, 0.0)
        if link == mechanism.input and joint == mechanism.input_pivot:
            holes.append(keyed_bore(sizes, joint))
        elif joint in mechanism.pins:
            holes.append(running_bore(sizes, joint, centre, tolerance))
        elif link not in mechanism.sliders and _room(sizes, holes, centre) >= 0:
            holes.append(fitted_hole(sizes, joint, centre, sizes.pin.diameter, "point", tolerance))
        else:
            holes.append(Hole(joint, centre, 0.0, "point", tolerance=tolerance))
    return holes


def _room(sizes: Sizes, holes: list[Hole], centre: complex) -> float:
    """How far a bolt's head at `centre` is from the hardware on every hole so far, less a web."""
    needed = max(
        sizes.column + sizes.bolt.head_diameter / 2, sizes.pin.bush_diameter + sizes.thickness
    )
    return (
        min((abs(centre - hole.centre) for hole in holes if hole.diameter), default=needed) - needed
    )


def link_blank(candidate: Candidate, link: str, sizes: Sizes, tolerancing: Tolerancing) -> Blank:
    mechanism, goal = candidate.mechanism, candidate.goal
    origin, turn = datum(mechanism, link)
    holes = _holes(candidate, link, sizes, tolerancing)
    if link == mechanism.output and isinstance(goal, TracerGoal) and goal.turns is not None:
        point = next(hole.centre for hole in holes if hole.label == mechanism.tracer)
        along = cmath.exp(1j * radians(candidate.figures.get("body_angle", 0.0))) / turn
        pitch = sizes.rounded(sizes.pin.bush_diameter + sizes.thickness + sizes.column, 5)
        arms = (
            along * pitch * size * cmath.exp(1j * pi * k / 4)
            for size in range(1, 99)
            for k in (0, 2, 1, 3)
        )
        arm = next(
            a
            for a in arms
            if min(_room(sizes, holes, point + a), _room(sizes, holes, point - a)) >= 0
        )
        holes += [
            Hole(f"H{k}", point + a, sizes.bolt.clearance_hole, "bolt")
            for k, a in ((1, -arm), (2, arm))
        ]
    outline = Outline.around((hole.centre for hole in holes), sizes.width / 2)
    return Blank(Plate(Profile.of(outline), sizes.thickness, tuple(holes)), origin, turn)


def slider_blanks(
    candidate: Candidate, link: str, sizes: Sizes, tolerancing: Tolerancing
) -> tuple[Blank, Blank]:
    """The block, which runs in a slot of the frame, and the keeper that overlaps that slot on each face."""
    origin, turn = datum(candidate.mechanism, link)
    holes, bolt = _holes(candidate, link, sizes, tolerancing), sizes.bolt
    bores = [hole for hole in holes if hole.diameter]
    corners = as_xy([hole.centre for hole in bores])
    low, high = complex(*np.min(corners, axis=0)), complex(*np.max(corners, axis=0))
    half = (sizes.width + sizes.guide_gap) / 2
    radius = sizes.rounded(max(1.5 * half, sizes.column))
    clear = tuple(Hole(hole.label, hole.centre, sizes.washer.bore, "pin") for hole in bores)
    keeper = Plate(
        Profile.of(Outline.box(low - radius * (1 + 1j), high + radius * (1 + 1j), radius)),
        sizes.thickness,
        clear,
    )

    pitch = sizes.rounded(radius + bolt.head_diameter / 2 + 0.5)
    middle = 1j * (low + high).imag / 2
    holes += [
        Hole(f"H{k}", x + middle, bolt.clearance_hole, "bolt")
        for k, x in ((1, low.real - pitch), (2, high.real + pitch))
    ]
    reach = complex(
        pitch + sizes.rounded(bolt.clearance_hole / 2 + max(bolt.clearance_hole, sizes.frame)),
        sizes.width / 2,
    )
    outline = Outline.box(low - reach, high + reach, sizes.rounded(sizes.width / 8))
    return Blank(
        Plate(Profile.of(outline), sizes.frame, tuple(holes), fit=sizes.guide_fit), origin, turn
    ), Blank(keeper, origin, turn)


def lever_plate(sizes: Sizes, label: str, tip: complex) -> Plate:
    """From the drive shaft to a hole for a knob or a rod."""
    holes = (keyed_bore(sizes, label), Hole("H1", tip, sizes.bolt.clearance_hole, "knob or rod"))
    return Plate(Profile.of(Outline.around((0j, tip), sizes.width / 2)), sizes.thickness, holes)
