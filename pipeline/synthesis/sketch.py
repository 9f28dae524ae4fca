"""A linkage from a rough sketch and exact lengths.

Each link is first given its true shape: the stated lengths, and other distances as sketched. The
links are then put together group by group, in the sketch's assembly and at the sketch's input.
"""

import cmath
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from pipeline.kinematics.dyads import pin_dyad
from pipeline.kinematics.equations import Equations
from pipeline.kinematics.groups import Group
from pipeline.kinematics.jets import inverse, quietly, sine
from pipeline.kinematics.loops import Side
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.pose import Pose, add_dyad, driven_pose
from pipeline.kinematics.track import settle

Lengths = Mapping[Side, float]
Shape = dict[str, complex]  # a link's joints

AGREES = 0.01  # mm: a length that the others already fix may differ from them by this
LONGEST_STEP = 0.15  # of Newton's method from the sketch, in radians or the group's own size
APPROACH_STEPS = 20
RANGE_SAMPLES = 100
RANGE_HALVINGS = 22


@dataclass(frozen=True)
class Unclosed:
    """The links that cannot be put together. If there is just one, it cannot even be made."""

    links: tuple[str, ...]
    joints: tuple[str, ...]


def to_lengths(sketch: Mechanism, lengths: Lengths) -> Mechanism | Unclosed:
    """Redraw a solvable sketch with these lengths, in mm."""
    reshaped: dict[tuple[str, str], complex] = {}
    for link, joints in _rigid_parts(sketch, lengths):
        shape = _true_shape(sketch, joints, lengths)
        if shape is None:
            return Unclosed((link,), tuple(joints))
        reshaped |= {(link, joint): place for joint, place in shape.items()}

    pose = driven_pose(sketch, np.zeros(1))
    pose.reshaped = reshaped
    with quietly():
        for group in sketch.groups:
            if not _close(pose, group):
                return Unclosed(group.links, group.joints)
    places = {joint: complex(np.ravel(pose.joint(joint))[0]) for joint in sketch.joints}
    sliders = {
        link: direction + cmath.phase(np.ravel(pose.placements[link].spin)[0])
        for link, direction in sketch.sliders.items()
    }
    return replace(sketch, joints=places, sliders=sliders)


def closing_range(sketch: Mechanism, lengths: Lengths, side: Side) -> tuple[float, float] | None:
    """The nearest range of one length that lets the linkage close, the others being kept."""

    def closes(length: float) -> bool:
        return isinstance(to_lengths(sketch, {**lengths, side: length}), Mechanism)

    def edge(inside: float, outside: float) -> float:
        for _ in range(RANGE_HALVINGS):
            middle = (inside + outside) / 2
            if closes(middle):
                inside = middle
            else:
                outside = middle
        return inside

    reach = 2 * (sketch.size + sum(lengths.values()))
    spread = reach * np.linspace(0, 1, RANGE_SAMPLES)[1:] ** 2
    tried = np.sort([*spread, sketch.distance(*side)])
    nearest_first = np.argsort(np.abs(tried - lengths[side]))
    found = next((index for index in nearest_first if closes(tried[index])), None)
    if found is None:
        return None
    too_short = next((length for length in tried[:found][::-1] if not closes(length)), 0.0)
    too_long = next((length for length in tried[found:] if not closes(length)), None)
    longest = np.inf if too_long is None else edge(tried[found], too_long)
    return float(edge(tried[found], too_short)), float(longest)


def _rigid_parts(sketch: Mechanism, lengths: Lengths) -> Iterator[tuple[str, list[str]]]:
    """The joints to reshape together: a moving link's, or those of the ground that lengths join.

    The first stays in its place, and the second in its direction from the first.
    """
    fixed = sketch.links[GROUND]
    for link in sketch.moving:
        joints = sketch.links[link]
        if any(set(side) <= set(joints) for side in lengths):
            yield link, sorted(joints, key=lambda j: (j not in fixed, j not in sketch.pins))
    clusters = [{joint} for joint in fixed]
    for side in lengths:
        if set(side) <= set(fixed):
            touched = [cluster for cluster in clusters if cluster & set(side)]
            clusters = [cluster for cluster in clusters if cluster not in touched]
            clusters.append(set().union(*touched))
    in_order = sorted(fixed, key=lambda joint: joint != sketch.input_pivot)
    for cluster in clusters:
        if len(cluster) > 1:
            yield GROUND, [joint for joint in in_order if joint in cluster]


def _true_shape(sketch: Mechanism, joints: Sequence[str], lengths: Lengths) -> Shape | None:
    """Place each joint by two distances from those before it, stated ones by choice."""
    stated = {frozenset(side): mm for side, mm in lengths.items() if set(side) <= set(joints)}
    first, second = next(side for side in lengths if frozenset(side) in stated)
    shape = {first: 0j, second: complex(stated[frozenset((first, second))])}

    def ties(joint: str) -> list[str]:
        return [other for other in shape if frozenset((joint, other)) in stated]

    while len(shape) < len(joints):
        joint = max((joint for joint in joints if joint not in shape), key=lambda j: len(ties(j)))
        distances = {
            other: stated.get(frozenset((joint, other)), sketch.distance(joint, other))
            for other in shape
        }
        place = _third_corner(sketch, shape, joint, distances, ties(joint))
        if place is None:
            return None
        shape[joint] = place

    origin, towards = joints[:2]
    turn = (sketch.joints[towards] - sketch.joints[origin]) / (shape[towards] - shape[origin])
    return {
        joint: sketch.joints[origin] + (place - shape[origin]) * turn / abs(turn)
        for joint, place in shape.items()
    }


def _third_corner(
    sketch: Mechanism, shape: Shape, joint: str, distances: Mapping[str, float], ties: Sequence[str]
) -> complex | None:
    """Where a joint lies at its distances from two others, and keeps those of all its `ties`."""

    def height(base: Side) -> float:
        """Twice the area of the sketched triangle, positive with the joint on the base's left."""
        start, end = (sketch.joints[name] for name in base)
        return ((sketch.joints[joint] - start) * (end - start).conjugate()).imag

    base = max(
        combinations(shape, 2), key=lambda base: (len(set(base) & set(ties)), abs(height(base)))
    )
    start, end = base
    sketched_side = 1 if height(base) >= 0 else -1
    for side in (sketched_side, -sketched_side):
        closure = pin_dyad(shape[start], shape[end], distances[start], distances[end], side, sine)
        with quietly():
            place = complex(shape[start] + distances[start] * closure.direction)
        misses = [abs(abs(place - shape[other]) - distances[other]) for other in (*base, *ties)]
        if all(miss <= AGREES for miss in misses):
            return place
    return None


def _close(pose: Pose, group: Group) -> bool:
    """Place a group in the sketch's assembly, if it has one there."""
    if group.is_dyad:
        add_dyad(pose, group)
        return all(np.all(cosine <= 1) for cosine in pose.cosines[group])

    equations = Equations(pose.mechanism, group)
    unknowns = np.zeros((1, equations.count))
    for _ in range(APPROACH_STEPS):
        equations.put(pose, unknowns)
        jacobian = equations.jacobian(pose, equations.sites(pose))
        step = (inverse(jacobian) @ equations.residuals(pose))[..., 0]
        longest = np.abs(step).max()
        if longest < LONGEST_STEP / 10:
            break
        unknowns = unknowns - step * min(1, LONGEST_STEP / longest)
    equations.put(pose, settle(equations, pose, unknowns))

    # Two assemblies that meet at a dead point differ in the sign of the Jacobian's determinant.
    sketched = driven_pose(pose.mechanism, pose.at)
    sketched.placements = dict.fromkeys(pose.mechanism.links, sketched.placements[GROUND])
    signs = [np.linalg.det(equations.jacobian(p, equations.sites(p))) for p in (sketched, pose)]
    return bool(np.prod(signs) > 0)
