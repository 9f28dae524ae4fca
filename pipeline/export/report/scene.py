"""The moving picture: each link's parts in the drawn pose, and where every link is in each frame."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pipeline.export.colours import colour, link_colour
from pipeline.export.design_file import input_scale
from pipeline.export.report.pictures import contour_path, polyline, view_box
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion, slide_direction, solve
from pipeline.machine.outline import circle
from pipeline.machine.parts import Plate, Role
from pipeline.outcome import Outcome
from pipeline.synthesis.candidate import Candidate

FRAMES = 241
MOST_POSITIONS = 60  # that get a frame and a row of their own
SHOWN = (Role.PIN, Role.SHAFT, Role.SCREW, Role.STOP)


def frames(outcome: Outcome, candidate: Candidate) -> Motion | None:
    """Even steps over the sweep, and the inputs of the drawn pose, the positions and the findings."""
    mechanism = candidate.mechanism
    if not mechanism.solvable:
        return None
    special = [p.at for p in candidate.positions[:MOST_POSITIONS]] + [
        f.at for f in outcome.findings if f.at is not None
    ]
    at = np.unique(np.r_[np.linspace(*mechanism.sweep, FRAMES), 0.0, special])
    return solve(mechanism, at if mechanism.sweep[1] >= mechanism.sweep[0] else at[::-1])


def scene(outcome: Outcome, candidate: Candidate, motion: Motion | None) -> dict[str, Any]:
    mechanism, spec = candidate.mechanism, outcome.spec
    tracks = (
        motion.joints
        if motion
        else {joint: np.array([place]) for joint, place in mechanism.joints.items()}
    )
    targets = list(getattr(spec.task, "points", ()))
    extent = [*targets, *np.concatenate(list(tracks.values()))]
    if outcome.machine:
        extent += [
            corner
            for part in outcome.machine.assembly.parts
            for o, *_ in part.levels[:1]
            for corner in o.bounds
        ]
    box = view_box(extent)
    unit = max(box[2:]) / 100
    angles = getattr(spec.task, "angles", ())
    regions = [*spec.limits.keep_out, *filter(None, [spec.limits.pivots_within])]
    return {
        "box": " ".join(f"{side:.6g}" for side in box),
        "unit": unit,
        "shapes": list(_parts(outcome) if outcome.machine else _sticks(mechanism, unit)),
        "paths": [
            (polyline(track), joint == mechanism.tracer)
            for joint, track in tracks.items()
            if joint not in mechanism.links[GROUND]
        ],
        "targets": "".join(contour_path(circle(point, 0.7 * unit), 0j, 1) for point in targets)
        + "".join(
            polyline([point, point + 5 * unit * np.exp(1j * angle)])
            for point, angle in zip(targets, angles, strict=False)
        ),
        "regions": [
            (polyline(region) + "Z", region is not spec.limits.pivots_within) for region in regions
        ],
        "joints": [(joint, place.real, -place.imag) for joint, place in mechanism.joints.items()],
        "legend": [
            (
                link,
                link_colour(link, mechanism),
                outcome.machine and outcome.machine.assembly.layers.get(link),
            )
            for link in mechanism.moving
        ],
        "data": _data(outcome, mechanism, motion),
    }


def _parts(outcome: Outcome) -> Iterator[dict[str, Any]]:
    """From the bottom up. What lies under the base, and a lid, are drawn faintly."""
    machine = outcome.machine
    assert machine
    links = list(machine.plan.mechanism.links)
    for part in sorted(
        machine.assembly.parts,
        key=lambda part: max(part.top, 0.0) + 1e-6 * (part.item.role is not Role.BASE),
    ):
        shape = part.item.shape
        if isinstance(shape, Plate) or part.item.role in SHOWN:
            contours = (
                shape.contours()
                if isinstance(shape, Plate)
                else [circle(0j, max(s.diameter for s in shape.steps) / 2)]
            )
            yield {
                "names": [
                    part.name,
                    *([part.link] if isinstance(shape, Plate) else _on_axis(outcome, part.axis)),
                ],
                "link": links.index(part.link),
                "path": "".join(
                    contour_path(contour, part.origin, part.turn) for contour in contours
                ),
                "colour": colour(part, machine),
                "opacity": 0.15
                if part.item.role is Role.LID
                else 0.35
                if part.top < 0 or part.item.role is Role.BASE
                else 0.88,
                "width": 0,
            }


def _on_axis(outcome: Outcome, axis: str | None) -> list[str]:
    """A pin stands for the hardware on it."""
    assert outcome.machine
    return [part.name for part in outcome.machine.assembly.parts if axis and part.axis == axis]


def _sticks(mechanism: Mechanism, unit: float) -> Iterator[dict[str, Any]]:
    for link in mechanism.moving:
        corners = [mechanism.joints[joint] for joint in mechanism.links[link]]
        if link in mechanism.sliders:
            corners += [
                corners[0] + unit * z * slide_direction(mechanism, link)
                for z in (3 + 1j, -3 + 1j, -3 - 1j, 3 - 1j, 3 + 1j)
            ]
        number, shade = list(mechanism.links).index(link), link_colour(link, mechanism)
        yield {
            "names": [link],
            "link": number,
            "path": polyline(corners) + "Z",
            "colour": shade,
            "opacity": 0.2,
            "width": 1.1 * unit,
        }


def _data(outcome: Outcome, mechanism: Mechanism, motion: Motion | None) -> dict[str, Any]:
    """For the script: each frame's input, and each link's SVG matrix, or null where it cannot be assembled."""
    links = list(mechanism.links)
    poses: list[list[list[float] | None]] = [[[1, 0, 0, 0]] * len(links)]
    if motion:
        table = np.array(
            [
                [
                    motion.spin[k].real,
                    -motion.spin[k].imag,
                    motion.shift[k].real,
                    -motion.shift[k].imag,
                ]
                for k in links
            ]
        )
        poses = [
            [row.tolist() if np.isfinite(row).all() else None for row in frame]
            for frame in table.transpose(2, 0, 1).round(9)
        ]
    return {
        "at": (motion.at * input_scale(mechanism)).tolist() if motion else [0.0],
        "poses": poses,
        "carriers": [
            [links.index(link) for link in mechanism.owners(joint)] for joint in mechanism.joints
        ],
        "joints": [[place.real, -place.imag] for place in mechanism.joints.values()],
        "loops": mechanism.turns_fully,
        "shown": [1 / outcome.spec.units.mm, f" {outcome.spec.units}"]
        if mechanism.input_slides
        else [1, "°"],
    }
