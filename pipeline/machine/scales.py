"""A function generator's scales: dials engraved on the base, and a pointer in each link's plate."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise
from math import ceil, degrees, floor, log10, radians, tau

import numpy as np

from pipeline.arrays import Points
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import Motion, displacement, slide_direction, solve
from pipeline.machine.outline import Outline
from pipeline.machine.shapes import Engraving
from pipeline.machine.sizes import Sizes
from pipeline.spec.model import FunctionTask, LinkageTask, Scale, Spec
from pipeline.synthesis.candidate import Candidate, OutputGoal

CLOSEST_TURN = radians(1.2)  # between two marks
CLOSEST_TRAVEL = 1.0  # mm, likewise
MOST_MARKS = 110
LEAST_RADIUS = 50.0  # mm, of a round dial
TICK = 2.5  # mm; a numbered one is twice as long
LETTERING = 2.5  # mm high
LETTER_WIDTH = 0.8  # of the height
TIP_RADIUS = 0.4  # mm
DIRECTIONS = 24  # tried for a pointer
POSES = 15  # in which each is tried
POINTS_ALONG = 9  # a link, to stand for it
MARKS_IN_A_PATCH = 8


def scales_of(spec: Spec, candidate: Candidate) -> tuple[Scale, ...]:
    """The scales that the spec asks for: in x and y, or without a formula, as the task reads."""
    task = spec.task
    if isinstance(task, LinkageTask):
        return task.scales
    mechanism = candidate.mechanism
    goal = candidate.goal
    if not (spec.build.scales and isinstance(task, FunctionTask) and isinstance(goal, OutputGoal)):
        return ()
    assert mechanism.output
    driven = "input" if "input" in mechanism.links else mechanism.task_input  # not a driver's crank
    moves = {driven: displacement(mechanism, driven, goal.at), mechanism.output: goal.wanted}
    if task.function and goal.x is not None:
        readings = {"x": goal.x, "y": task.function(goal.x)}
    else:
        inputs = goal.input_zero + moves[driven]
        outputs = goal.output_zero + goal.wanted
        readings = {
            "input": inputs / spec.units.mm if spec.input_slides else inputs * degrees(1),
            "output": outputs / spec.units.mm if spec.output_slides else outputs * degrees(1),
        }
    scales = []
    for link, label in zip(moves, readings, strict=True):
        ends = [readings[label].argmin(), readings[label].argmax()]
        closest = CLOSEST_TRAVEL if mechanism.travels(link) else CLOSEST_TURN
        marks = _round_marks(moves[link][ends].tolist(), readings[label][ends].tolist(), closest)
        scales.append(Scale(link, label, marks))
    return tuple(scales)


def _round_marks(
    moves: Sequence[float], values: Sequence[float], closest: float
) -> tuple[tuple[float, float], ...]:
    """Marks at round values of an even scale, given the moves and the rising values of its ends."""
    low, high = values
    if low == high:
        return ((moves[0], low),)
    move_per_unit = (moves[1] - moves[0]) / (high - low)
    least_step = max(closest / abs(move_per_unit), (high - low) / MOST_MARKS)
    decade = 10.0 ** floor(log10(least_step))
    step = next(decade * size for size in (1, 2, 5, 10) if decade * size >= least_step)
    counts = range(ceil(low / step - 1e-6), floor(high / step + 1e-6) + 1)
    marked = [float(f"{count * step:.12g}") for count in counts] if len(counts) > 1 else values
    return tuple((moves[0] + (value - low) * move_per_unit, value) for value in marked)


@dataclass(frozen=True)
class Dial:
    """A scale in the drawn pose. Its pointer leaves `root` along `way`, and is `reach` mm long.

    `slide` is the link's direction of travel, or None if it turns about `root`.
    """

    scale: Scale
    root: complex
    way: complex
    reach: float
    slide: complex | None

    def place(self, move: float, beyond: float = 0.0) -> complex:
        """Where the pointer aims when its link has moved so far, `beyond` mm past its tip."""
        arm = self.way * (self.reach + beyond)
        if self.slide is None:
            return self.root + arm * cmath.exp(1j * move)
        return self.root + arm + self.slide * move

    def pointer(self, width: float) -> Outline:
        """A nose for a link of this width."""
        side = 1j * self.way * width / 3
        tip = self.place(0.0, -TIP_RADIUS)
        return Outline.around((self.root - side, self.root + side, tip), TIP_RADIUS)

    @cached_property
    def _text_size(self) -> float:
        """The diameter of a circle around the longest number or the label."""
        texts = [self.scale.label, *(_number(value) for _, value in self.scale.marks)]
        return LETTERING * abs(LETTER_WIDTH * max(map(len, texts)) + 1j)

    @property
    def depth(self) -> float:
        """From the pointer's tip to the far side of the label."""
        return 2 * TICK + 2 * self._text_size

    @cached_property
    def face(self) -> Points:
        """Points along the near and the far edge of the engraving."""
        marked = [move for move, _ in self.scale.marks]
        moves = np.linspace(min(marked), max(marked), POSES).tolist()
        return np.array([self.place(move, beyond) for beyond in (0, self.depth) for move in moves])

    def engravings(self) -> Iterator[Engraving]:
        numbered = self._numbered()
        for mark in self.scale.marks:
            move, value = mark
            length = 2 * TICK if mark in numbered else TICK
            yield Engraving((self.place(move), self.place(move, length)))
            if mark in numbered:
                middle = self.place(move, 2 * TICK + self._text_size / 2)
                yield Engraving((middle,), _number(value), LETTERING)
        halfway = (self.scale.marks[0][0] + self.scale.marks[-1][0]) / 2
        middle = self.place(halfway, self.depth - self._text_size / 2)
        yield Engraving((middle,), self.scale.label, LETTERING)

    def _numbered(self) -> tuple[tuple[float, float], ...]:
        """As many marks as have room for a number, and of those the roundest."""
        marks = self.scale.marks
        places = [self.place(move, 2 * TICK) for move, _ in marks]
        spacing = min((abs(after - before) for before, after in pairwise(places)), default=0.0)
        strides = (stride for stride in (1, 2, 5, 10, 20, 50) if stride * spacing > self._text_size)
        stride = next(strides, len(marks))
        choices = [marks[start::stride] for start in range(min(stride, len(marks)))]
        return min(choices, key=lambda choice: np.mean([_digits(value) for _, value in choice]))

    def patches(self) -> list[Outline]:
        """Convex pieces that cover the engraving."""
        moves = sorted(move for move, _ in self.scale.marks)
        margin = self._text_size / 2
        found = []
        for start in range(0, max(len(moves) - 1, 1), MARKS_IN_A_PATCH):
            run = moves[start : start + MARKS_IN_A_PATCH + 1]
            run = np.linspace(run[0], run[-1], MARKS_IN_A_PATCH).tolist()
            edges = [
                self.place(move, beyond) for move in run for beyond in (0, self.depth - margin)
            ]
            found.append(Outline.around(edges, margin))
        return found


def _number(value: float) -> str:
    return f"{value:z.6g}"


def _digits(value: float) -> int:
    return len(_number(value).replace(".", "").strip("-0"))


def pointers(scales: Sequence[Scale], mechanism: Mechanism, sizes: Sizes) -> dict[str, Outline]:
    """The nose to add to each scale's link, in the drawn pose."""
    dials = place_dials(scales, mechanism, sizes)
    return {dial.scale.link: dial.pointer(sizes.width) for dial in dials}


def place_dials(scales: Sequence[Scale], mechanism: Mechanism, sizes: Sizes) -> list[Dial]:
    """Turn each dial to where no link hides it, and of such places, towards the middle."""
    if not scales:
        return []
    motion = solve(mechanism, np.linspace(*mechanism.span, POSES))
    middle = np.mean([motion.joints[joint].mean() for joint in mechanism.pins])
    obstacles = _link_sweeps(mechanism, motion)
    dials = []
    for scale in scales:
        choices = _choices(scale, mechanism, sizes)
        rooms = [min(_room(dial.face, obstacles), 1.5 * sizes.width) for dial in choices]
        roomy = [dial for dial, room in zip(choices, rooms, strict=True) if room > max(rooms) - 1]
        dial = min(roomy, key=lambda dial: np.abs(dial.face - middle).max())
        dials.append(dial)
        obstacles = np.concatenate([obstacles, dial.face, (dial.face + dial.root) / 2])
    return dials


def _choices(scale: Scale, mechanism: Mechanism, sizes: Sizes) -> list[Dial]:
    joints = mechanism.links[scale.link]
    if mechanism.travels(scale.link):
        slide = slide_direction(mechanism, scale.link)
        root = mechanism.joints[joints[0]]
        reach = sizes.rounded(1.5 * sizes.width, 1)
        return [Dial(scale, root, side * slide, reach, slide) for side in (1j, -1j)]
    pivot = next(joint for joint in joints if joint in mechanism.links[GROUND])
    reach = sizes.rounded(max(LEAST_RADIUS, 2.5 * sizes.width), 5)
    ways = (cmath.exp(1j * tau * k / DIRECTIONS) for k in range(DIRECTIONS))
    return [Dial(scale, mechanism.joints[pivot], way, reach, None) for way in ways]


def _link_sweeps(mechanism: Mechanism, motion: Motion) -> Points:
    """Points along each side of each moving link, in each pose."""
    shares = np.linspace(0, 1, POINTS_ALONG)[:, None]
    clouds = [motion.joints[joint] for joint in mechanism.joints]
    for link in mechanism.moving:
        for first, second in combinations(mechanism.links[link], 2):
            side = motion.joints[second] - motion.joints[first]
            clouds.append((motion.joints[first] + shares * side).ravel())
    return np.concatenate(clouds)


def _room(face: Points, obstacles: Points) -> float:
    """How far a face is from the obstacles. Its quartile ranks those that all touch one."""
    distances = np.sort(np.abs(face[:, None] - obstacles).min(axis=1))
    return float(distances[0] + distances[len(distances) // 4]) / 2
