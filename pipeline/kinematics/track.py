"""Follows a group that has no closed form from its drawn pose, by steps that are each proved.

The group's unknowns q solve F(q, t) = 0 at each input t. About the middle of a step, let p be q's
Taylor polynomial of degree two, and e = q - p. With J̄ the mean Jacobian between p and q,

    J̄ e = -F(p)

Differentiate that three times, and suppose that |e'''| <= B throughout the step of half-width h:

    |e'''| <= |J⁻¹| (|F(p)'''| + (ΔJ + 3 |J'| h + 3 |J''| h² / 2 + |J'''| h³ / 6) B)

If this is less than B, then e''' can never reach B, and J is never singular. So there is no dead
point in the step, and exactly one solution stays within B h³ / 6 of p: the step's tube. A step is
taken only if it is proved, and if the solution at each of its ends lies in its tube. Steps shrink
towards a dead point, and the track ends there.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import radians, sin

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics import jets
from pipeline.kinematics.dyads import Value
from pipeline.kinematics.equations import Equations
from pipeline.kinematics.jets import Jet
from pipeline.kinematics.pose import Pose

CONVERGED = 1e-13  # of a residual, in the group's own size
TUBE_ROUNDING = 1e-9
MOST_ITERATIONS = 7
SUPPOSED = 4.0  # B, over what |e'''| would be if J did not change
STEPS_AT_ONCE = 64
MOST_STEPS = 50_000
FIRST_HALF = 2e-3  # half-widths of a step, in the input's unit
LEAST_HALF = 1e-9
GROWTH = 1.5  # of the steps, after a run that is proved whole
SHRINKAGE = 5.0  # and after one that is not
LAST_SINE = sin(radians(0.2))  # a track ends at this transmission angle, well within a dead point


def settle(equations: Equations, pose: Pose, guess: Reals) -> Reals:
    """Newton's method from a guess, as (inputs, unknowns), on a plain pose; NaN where it fails."""
    unknowns = guess.copy()
    for _ in range(MOST_ITERATIONS):
        equations.put(pose, unknowns)
        residuals = equations.residuals(pose)
        unsettled = np.abs(residuals).max(axis=(1, 2)) > CONVERGED * _coarseness(equations)
        if not unsettled.any():
            break
        jacobian = equations.jacobian(pose, equations.sites(pose))[unsettled]
        unknowns[unsettled] -= (jets.inverse(jacobian) @ residuals[unsettled])[..., 0]
    unknowns[unsettled | np.isnan(residuals).any(axis=(1, 2))] = np.nan
    return unknowns


def _coarseness(equations: Equations) -> float:
    """How much rounding grows, where a group is small beside its distance from the origin."""
    farthest = max(map(abs, equations.mechanism.joints.values())) + equations.mechanism.size
    return max(farthest / equations.scale, 1.0)


def enclose(equations: Equations, pose: Pose, solution: Reals) -> Jet:
    """The unknowns as jets, from their values at the middles; `third` is infinite if not proved."""
    half = pose.at.half[:, None]
    zero = np.zeros(solution.shape)
    middle = pose.plain()
    equations.put(middle, solution)
    response = jets.inverse(equations.jacobian(middle, equations.sites(middle)))

    def residuals(first: Reals, second: Reals) -> Value:
        equations.put(pose, Jet(solution, first, second, zero, half))
        return equations.residuals(pose)

    first = -(response @ residuals(zero, zero).first)[..., 0]
    second = -(response @ residuals(first, zero).second)[..., 0]
    unforced = (np.abs(response) @ residuals(first, second).third)[..., 0]

    supposed = zero + SUPPOSED * unforced.max(axis=1, keepdims=True) + TUBE_ROUNDING
    equations.put(pose, Jet(solution, first, second, supposed, half))
    jacobian = equations.jacobian(pose, equations.sites(pose))
    most = jacobian.most
    h = jacobian.half
    change = jacobian.spread + h * (3 * most.first + h * (1.5 * most.second + h * most.third / 6))
    third = unforced + (np.abs(response) @ change @ supposed[..., None])[..., 0]
    proved = (third < supposed).all(axis=1, keepdims=True)
    return Jet(solution, first, second, np.where(proved, third, np.inf), half)


@dataclass(frozen=True)
class Steps:
    """Proved steps: the input at the middle of each, and the unknowns about it."""

    middles: Reals
    unknowns: Jet

    def __getitem__(self, index: Value) -> "Steps":
        return Steps(self.middles[index], self.unknowns[index])

    def __add__(self, more: "Steps") -> "Steps":
        ours = self.unknowns[:]
        theirs = more.unknowns[:]
        names = ("value", "first", "second", "third", "half")
        parts = [np.concatenate([getattr(ours, name), getattr(theirs, name)]) for name in names]
        return Steps(np.concatenate([self.middles, more.middles]), Jet(*parts))

    def predict(self, at: Reals) -> Reals:
        """Each step's polynomial at an input."""
        offset = (at - self.middles)[:, None]
        unknowns = self.unknowns
        return np.asarray(unknowns.value + offset * (unknowns.first + offset * unknowns.second / 2))

    def hold(self, at: Reals, solution: Reals) -> np.ndarray:
        """Whether each step's tube holds a solution."""
        radius = self.unknowns.third * self.unknowns.half**3 / 6 + TUBE_ROUNDING
        within = np.abs(solution - self.predict(at)) <= radius
        return np.asarray((within & np.isfinite(radius)).all(axis=1))


@dataclass(eq=False)
class Track:
    """A group's motion one `way` from the drawn pose, +1 or -1, followed as far as it is asked for.

    `upstream` gives the pose of the links that the group hangs from, at any inputs.
    """

    equations: Equations
    upstream: Callable[[Value], Pose]
    way: float
    steps: Steps = field(init=False)
    reached: Reals = field(init=False)  # how far each step ends from the drawn pose
    half: float = FIRST_HALF

    def __post_init__(self) -> None:
        drawn = np.zeros((1, self.equations.count))
        self.steps = Steps(np.zeros(1), Jet(drawn, drawn, drawn, drawn, drawn))
        self.reached = np.zeros(1)

    def guide(self, at: Reals) -> Steps:
        """The step that holds each input; its middle is NaN beyond the end of the track."""
        distance = np.abs(at)
        farthest = distance[np.isfinite(distance)].max(initial=0.0)
        while self.reached[-1] < farthest and not self._ended:
            self._advance()
        index = np.searchsorted(self.reached, distance)
        beyond = index == len(self.reached)
        steps = self.steps[np.where(beyond, 0, index)]
        steps.middles[beyond] = np.nan
        return steps

    @property
    def _ended(self) -> bool:
        return self.half < LEAST_HALF or len(self.reached) > MOST_STEPS

    def _advance(self) -> None:
        """Try a run of equal steps, and keep them up to the first that cannot be proved."""
        half = self.half * self.equations.mechanism.input_unit
        distances = self.reached[-1] + half * np.arange(2 * STEPS_AT_ONCE + 1)
        at = self.way * distances  # the steps' ends and middles by turns
        last = self.steps[-1:]
        pose = self.upstream(at)
        solution = settle(self.equations, pose, last.predict(at))
        middles = at[1::2]
        about_middles = self.upstream(jets.variable(middles, half))
        run = Steps(middles, enclose(self.equations, about_middles, solution[1::2]))

        sound = run.hold(at[:-1:2], solution[:-1:2]) & run.hold(at[2::2], solution[2::2])
        sound &= last.hold(at[:1], solution[:1])
        count = int(np.logical_and.accumulate(sound).sum())
        dead = np.flatnonzero(self.equations.least_sine(pose)[: 2 * count + 1 : 2] < LAST_SINE)
        if len(dead):
            count = int(dead[0])
            self.half = 0.0
        elif count == STEPS_AT_ONCE:
            self.half *= GROWTH
        else:
            self.half /= SHRINKAGE
        self.steps += run[:count]
        self.reached = np.concatenate([self.reached, distances[2 : 2 * count + 1 : 2]])


def add_group(pose: Pose, forward: Track, backward: Track) -> None:
    """Place a group on its tracks; NaN beyond their ends."""
    equations = forward.equations
    at = jets.plain(pose.at)
    ahead = at >= 0
    steps = forward.guide(at[ahead]) + backward.guide(at[~ahead])
    steps = steps[np.argsort(np.argsort(~ahead, kind="stable"))]  # back in the order of `at`
    solution = settle(equations, pose.plain(), steps.predict(at))
    solution[~steps.hold(at, solution)] = np.nan
    if isinstance(pose.at, Jet):
        equations.put(pose, enclose(equations, pose, solution))
    else:
        equations.put(pose, solution)
