"""Standard-form dyads: a body through three poses.

    W (exp(i β_j) - 1) + Z (exp(i α_j) - 1) = δ_j

W runs from a fixed pivot to its moving pivot, and Z from there to the body's point, in pose 1. The body
moves by δ and turns by α, and W turns by β. With β prescribed the equation is linear in W and Z. With one
of the pivots given, the other is the centre of the circle that it describes, as the other's link sees it.

Two poses, or a dyad with none of these, leave choices free, and those are made by the search.
"""

from dataclasses import replace
from math import degrees

import numpy as np

from pipeline.arrays import Points
from pipeline.spec.model import LinkageType, MotionTask, Spec
from pipeline.synthesis.candidate import Synthesis, TracerGoal, singular
from pipeline.synthesis.classical.linear import degenerate, solve_linear
from pipeline.synthesis.plane import circumcentre, cis, one_way
from pipeline.synthesis.poles import body_construction, pole
from pipeline.synthesis.single_loop import single_loop
from pipeline.synthesis.sizing import allow_sizes


def solve(spec: Spec) -> Synthesis | None:
    task = spec.task
    if not isinstance(task, MotionTask):
        return None
    points, turns = np.array(task.points), np.array(task.angles) - task.angles[0]
    distinct = len(
        {
            (np.round(z, 9), np.round(e, 9))
            for z, e in zip(points[:50], cis(turns[:50]), strict=True)
        }
    )
    if refusal := _needs_no_linkage(spec, task, distinct):
        return refusal
    if spec.mechanism is not LinkageType.FOUR_BAR or not len(points) == distinct == 3:
        return None
    keys = [
        key
        for key in ("input_moves", "output_moves", "pivots", "moving_pivots")
        if getattr(task, key)
    ]
    named = " and ".join(f"task.{key}" for key in keys)
    if len(keys) > 1 and (task.pivots or task.moving_pivots):
        raise spec.error(
            named,
            "with three poses each of them settles a dyad",
            "keep the moves or one set of pivots",
        )
    if not (task.pivots or task.moving_pivots or len(keys) == 2):
        return None
    allow_sizes(spec, 0, f"three poses and {named}")

    def carried(pin: complex) -> Points:
        return points + (pin - points[0]) * cis(turns)

    dyads = []
    for side, moves in enumerate((task.input_moves, task.output_moves)):
        if moves:
            matrix = np.column_stack([cis(np.array(moves[1:])) - 1, cis(turns[1:]) - 1])
            found, solvable = solve_linear(matrix, points[1:] - points[0])
            if found is None:
                return (
                    None
                    if solvable
                    else singular("the link's moves repeat, or are in step with the body's")
                )
            pivot, pin = points[0] - found.sum(), points[0] - found[1]
        elif task.pivots:
            pivot = task.pivots[side]
            seen = points[0] + (pivot - points) * cis(-turns)
            if np.abs(seen - np.roll(seen, 1)).min() < 1e-9:
                return None  # the pivot is a pole, which leaves a choice
            pin = circumcentre(*seen)
        else:
            pin = (task.moving_pivots or ())[side]
            pivot = circumcentre(*carried(pin))
        if pivot is None or pin is None:
            return singular("a given pivot moves along a straight line, which needs a slider")
        dyads.append((pivot, carried(pin)))

    (o2, a), (o4, b) = dyads
    if degenerate(abs(o4 - o2), abs(a[0] - o2), abs(b[0] - a[0]), abs(b[0] - o4)):
        return singular("the two dyads coincide, or one has a link of no length")
    at = np.array(task.input_moves) if task.input_moves else one_way(np.angle(a - o2))
    linkage = single_loop(
        "standard-dyads", at, {"O2": o2, "A": a, "B": b, "O4": o4, "P": points}, (0, at[-1])
    )
    linkage = replace(
        linkage,
        goal=TracerGoal(at, points, turns),
        figures={"body_angle": degrees(task.angles[0]) % 360},
    )
    return Synthesis((replace(linkage, construction=body_construction(task, linkage)),))


def _needs_no_linkage(spec: Spec, task: MotionTask, distinct: int) -> Synthesis | None:
    """Poses that one pin or one slide would give have no exact linkage."""
    points = np.array(task.points)
    turns, shifts = cis(np.array(task.angles) - task.angles[0]), points - points[0]
    reach = shifts[np.abs(shifts).argmax()]
    centre = pole(task, 0, int(np.abs(turns - 1).argmax()))
    if distinct == 1 and len(points) <= 50:
        cause, remedy = "the poses are all the same", "Give at least two different poses."
    elif distinct < 3:
        return None
    elif centre is None and len(points) == 3 and np.abs((shifts / reach).imag).max() < 1e-9:
        cause, remedy = (
            "the body only translates along a line",
            "Put it on a slide, or bend the line.",
        )
    elif centre is not None and np.abs(centre + (points[0] - centre) * turns - points).max() < 1e-6:
        place = (
            f"({spec.units.show(round(centre.real, 6))}, {spec.units.show(round(centre.imag, 6))})"
        )
        cause, remedy = f"the body only turns about {place}", "Mount it on one pivot there."
    else:
        return None
    return singular(cause, remedy)
