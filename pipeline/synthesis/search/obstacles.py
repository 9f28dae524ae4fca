"""How far a linkage's links stay from keep_out, and its bodies from each other, all in mm."""

from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations

import numpy as np

from pipeline.arrays import Points, Reals
from pipeline.kinematics.mechanism import GROUND
from pipeline.spec.model import Polygon
from pipeline.synthesis.search.dual import Value, plain, stack
from pipeline.synthesis.search.layouts import Pose
from pipeline.synthesis.search.problem import Problem
from pipeline.synthesis.search.regions import region
from pipeline.synthesis.search.travel import Travel

STRETCHES = 3  # of the travel, each with its own worst point
LINK_SHARES = np.linspace(0, 1, 12 * STRETCHES)[:, None]
ALONG = np.linspace(0, 1, 11)  # where a centre line is sampled
# Densest at the ends of the travel, where a lid leaves its seat.
BODY_SHARES = (1 - np.cos(np.linspace(0, np.pi, 20 * STRETCHES)))[:, None] / 2
TURN_TO_STOP = 0.04  # radians, or mm, that an input can go beyond its sweep
SLIDE_TO_STOP = 0.6
MOST_CORNERS = 24
TOUCHING = 0.01  # an overlap this slight is only contact
PARTING = 0.05  # the share of the travel in which bodies that touch in a position come clear


def _worst(gaps: Reals) -> tuple[np.ndarray, np.ndarray]:
    """Of gaps as (points, steps, designs): the point and the step of each stretch's least."""
    _, steps, designs = gaps.shape
    each = steps // STRETCHES
    step = gaps.min(axis=0).reshape(STRETCHES, each, designs).argmin(axis=1)
    step += np.arange(0, steps, each)[:, None]
    return gaps[:, step, np.arange(designs)].argmin(axis=0), step


def link_gaps(problem: Problem, travel: Travel, straight: bool) -> Value:
    """From keep_out to each moving link's centre lines, or without `straight`, to its joints."""
    barred = region(problem.brief.limits.keep_out)
    to_stop = SLIDE_TO_STOP / problem.unit if problem.layout.input_slides else TURN_TO_STOP
    travel = travel.extended(to_stop)
    swept = travel.sample(LINK_SHARES).joints
    names = tuple(swept)
    places = np.array(np.broadcast_arrays(*swept.values())) * problem.unit
    steps = []
    weights = []
    for link, joints in problem.links.items():
        if link != GROUND:
            mixes = _mixes(names, joints, straight)
            point, step = _worst(barred.rough(_mixed(mixes, places)))
            steps.append(step)
            weights.append(mixes[point])

    pose = travel.pose_at(LINK_SHARES[np.vstack(steps), 0])
    mix = np.concatenate(weights) * problem.unit
    return barred.outside(sum(pose.joints[name] * mix[..., k] for k, name in enumerate(names)))


@cache
def _mixes(names: tuple[str, ...], joints: tuple[str, ...], straight: bool) -> Reals:
    """Points of the link with these joints, each as a row of weights on all the named joints."""
    corners = np.eye(len(names))[[names.index(joint) for joint in joints]]
    if not straight:
        return corners
    between = ALONG[1:-1, None]
    lines = [first + (last - first) * between for first, last in combinations(corners, 2)]
    return np.vstack([corners, *lines])


def _mixed(mixes: Reals, places: Points) -> Points:
    """As one real product in single precision, which is several times as fast."""
    parts = places.astype(np.complex64).view(np.float32)
    return np.tensordot(mixes.astype(np.float32), parts, axes=1).view(np.complex64)


@dataclass(frozen=True)
class _Move:
    """A link's move from the drawn pose: it carries a point z to shift + spin z."""

    shift: Value
    spin: Value


@dataclass(frozen=True)
class _Solid:
    link: str
    outline: Polygon

    @property
    def corners(self) -> Points:
        """Of a fine outline, an even selection."""
        every = -(-len(self.outline) // MOST_CORNERS)
        return np.array(self.outline[::every])


def _solids(problem: Problem) -> list[_Solid]:
    """A body on a link that the layout lacks is left for the checks to refuse."""
    solids = [_Solid(GROUND, outline) for outline in problem.brief.limits.keep_out]
    for body in problem.brief.bodies:
        link = body.link or problem.output_link
        if body.outline and link in problem.links:
            solids.append(_Solid(link, body.outline))
    return solids


def body_gaps(problem: Problem, travel: Travel, wanted: float) -> Value | None:
    """By how much each body's corners clear each other body, beyond the gap that is `wanted`.

    That gap closes towards each of the task's positions, where bodies may touch. None where no two
    bodies move apart from each other.
    """
    pairs = [pair for pair in permutations(_solids(problem), 2) if pair[0].link != pair[1].link]
    if not pairs:
        return None
    drawn = problem.pose(travel.x, travel.at[:1])
    swept = travel.sample(BODY_SHARES)
    plain_drawn = travel.sample(travel.stations[:1])
    from_station = np.abs(BODY_SHARES[:, None] - travel.stations).min(axis=1)
    needed = wanted * np.minimum(from_station / PARTING, 1) - TOUCHING

    rows = []
    for solid, other in pairs:
        outline = region((other.outline,))
        move = _relative(problem, solid.link, other.link, plain_drawn, swept)
        corners = move.shift + move.spin * solid.corners[:, None, None]
        corner, step = _worst(outline.fine(corners) - needed)
        pose = travel.pose_at(BODY_SHARES[step, 0])
        move = _relative(problem, solid.link, other.link, drawn, pose)
        gaps = outline.outside(move.shift + move.spin * solid.corners[corner])
        rows.append(gaps - np.take_along_axis(needed, step, axis=0))
    return stack(rows)


def _relative(problem: Problem, link: str, watcher: str, drawn: Pose, pose: Pose) -> _Move:
    """A link's move as another link sees it."""
    own = _move(problem, link, drawn, pose)
    other = _move(problem, watcher, drawn, pose)
    back = other.spin.conjugate()
    return _Move((own.shift - other.shift) * back, own.spin * back)


def _move(problem: Problem, link: str, drawn: Pose, pose: Pose) -> _Move:
    still = np.ones(plain(pose.output).shape, complex)
    if link == GROUND:
        return _Move(0 * still, still)
    first, *others = problem.links[link]
    spin = still
    if others:
        second = others[0]
        was = drawn.joints[second] - drawn.joints[first]
        spin = (pose.joints[second] - pose.joints[first]) / was
    return _Move((pose.joints[first] - spin * drawn.joints[first]) * problem.unit, spin)
