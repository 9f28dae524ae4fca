"""Positions, velocities and accelerations of a Mechanism, group by group, over arrays of inputs.

Dyads are placed in closed form, and larger groups along their proved tracks. Each keeps the
assembly that it is drawn in. Where one cannot be put together, the positions are NaN.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Points, Reals
from pipeline.kinematics.dyads import Value
from pipeline.kinematics.equations import Equations
from pipeline.kinematics.groups import Group
from pipeline.kinematics.jets import ROUNDING, as_jet, plain, quietly, variable
from pipeline.kinematics.mechanism import Mechanism, Strut
from pipeline.kinematics.pose import Pose, add_dyad, driven_pose
from pipeline.kinematics.pose import slide_direction as slide_direction
from pipeline.kinematics.track import Track, add_group

TURN_SAMPLES = 361  # by which a link's whole turns are counted


def pose_at(mechanism: Mechanism, at: Value, before: Group | None = None) -> Pose:
    """Place the links at an array or a jet of inputs: all of them, or those before a group."""
    pose = driven_pose(mechanism, at)
    with quietly():
        for group in mechanism.groups + mechanism.spring_dyads:
            if group is before:
                break
            if group.is_dyad:
                add_dyad(pose, group)
            else:
                add_group(pose, *_tracks(_Geometry.of(mechanism), group))
    return pose


@dataclass(frozen=True)
class _Geometry:
    """Equal for mechanisms that move alike, whatever their sweeps, so that they share tracks."""

    key: tuple[object, ...]
    mechanism: Mechanism = field(compare=False)

    @classmethod
    def of(cls, mechanism: Mechanism) -> "_Geometry":
        tables = (mechanism.joints, mechanism.sliders, mechanism.guides)
        key = (mechanism.input, mechanism.groups, *(tuple(table.items()) for table in tables))
        links = tuple((link, tuple(joints)) for link, joints in mechanism.links.items())
        return cls((*key, links), mechanism)


@lru_cache(maxsize=64)
def _tracks(geometry: _Geometry, group: Group) -> tuple[Track, Track]:
    mechanism = geometry.mechanism
    equations = Equations(mechanism, group)
    upstream = partial(pose_at, mechanism, before=group)
    return Track(equations, upstream, way=1.0), Track(equations, upstream, way=-1.0)


def smooth_cosines(pose: Pose) -> list[list[Value]]:
    """For each of the mechanism's groups, the smooth quantities whose greatest is its cos μ."""
    for group in pose.mechanism.groups:
        if group not in pose.cosines:
            equations = Equations(pose.mechanism, group)
            with quietly():
                signed = equations.cosines(pose, equations.sites(pose))
            pose.cosines[group] = [*signed, *(-cosine for cosine in signed)]
    return [pose.cosines[group] for group in pose.mechanism.groups]


def worst_cosines(pose: Pose) -> Reals:
    """cos μ as (groups, inputs): above 1 for a group that comes apart, and NaN after it."""
    count = len(plain(pose.at))
    rows = np.zeros((len(pose.mechanism.groups), count))
    together = np.ones(count, bool)
    for row, cosines in zip(rows, smooth_cosines(pose), strict=True):
        for cosine in cosines:
            np.maximum(row, plain(cosine), out=row)
        row[np.isnan(row) & together] = np.inf
        together &= row < 1
    return rows


@dataclass(frozen=True, eq=False)
class Motion:
    """A mechanism at each displacement `at` of its input.

    A link carries its drawn point z to shift + spin z.
    """

    at: Reals
    joints: Mapping[str, Points]
    shift: Mapping[str, Points]
    spin: Mapping[str, Points]
    pose: Pose

    def place(self, link: str, drawn: complex | Points) -> Points:
        """Where a point of a link lies at each input."""
        return self.shift[link] + self.spin[link] * drawn

    @cached_property
    def cosines(self) -> Reals:
        """cos μ, with a row for each of the mechanism's groups."""
        return worst_cosines(self.pose)

    @property
    def transmission(self) -> Reals:
        """Each group's transmission angle, within 0..π/2; NaN where it cannot be put together."""
        together = self.cosines <= 1 + ROUNDING
        return np.arccos(np.where(together, np.minimum(self.cosines, 1), np.nan))


@dataclass(frozen=True, eq=False)
class Rates:
    """First and second derivatives with respect to the input: the rates at a steady unit speed.

    `velocity` and `acceleration` are by joint; `omega` and `alpha`, which are angular, by link.
    """

    velocity: Mapping[str, Points]
    acceleration: Mapping[str, Points]
    omega: Mapping[str, Reals]
    alpha: Mapping[str, Reals]
    pose: Pose

    def point_velocity(self, link: str, drawn: complex | Points) -> Points:
        with quietly():
            return as_jet(self.pose.placements[link].carry(drawn), self.pose.at).first + 0j

    def point_acceleration(self, link: str, drawn: complex | Points) -> Points:
        with quietly():
            return as_jet(self.pose.placements[link].carry(drawn), self.pose.at).second + 0j


def solve(mechanism: Mechanism, at: ArrayLike) -> Motion:
    """Pose a solvable mechanism at displacements of its input from the drawn pose."""
    stops = np.atleast_1d(np.asarray(at, float))
    pose = pose_at(mechanism, stops)
    zero = np.zeros(stops.shape, complex)
    with quietly():
        return Motion(
            at=stops,
            joints={joint: zero + pose.joint(joint) for joint in mechanism.joints},
            shift={link: zero + where.carry(0) for link, where in pose.placements.items()},
            spin={link: zero + where.spin for link, where in pose.placements.items()},
            pose=pose,
        )


@lru_cache(maxsize=4)
def rates(mechanism: Mechanism, motion: Motion) -> Rates:
    """The exact rates of every joint and link, at the motion's inputs."""
    at = variable(motion.at, 0.0)
    pose = pose_at(mechanism, at)
    with quietly():
        joints = {joint: as_jet(pose.joint(joint), at) for joint in mechanism.joints}
        spins = {link: as_jet(where.spin, at) for link, where in pose.placements.items()}
        # A spin s = exp(iθ) has s' = iθ' s, and s'' = (iθ'' - θ'²) s.
        return Rates(
            velocity={joint: place.first + 0j for joint, place in joints.items()},
            acceleration={joint: place.second + 0j for joint, place in joints.items()},
            omega={link: (spin.first / spin.value).imag for link, spin in spins.items()},
            alpha={link: (spin.second / spin.value).imag for link, spin in spins.items()},
            pose=pose,
        )


def slide_travel(mechanism: Mechanism, motion: Motion, slider: str) -> Reals:
    """How far a slider has run along its guide from the drawn pose, in mm."""
    moved = motion.shift[slider] - motion.shift[mechanism.guide_of(slider)]
    along = motion.spin[slider] * slide_direction(mechanism, slider)
    return (moved * along.conj()).real


def slide_speed(mechanism: Mechanism, motion: Motion, rate: Rates, slider: str) -> Reals:
    """How fast a slider runs along its guide, in mm for each unit of input."""
    guide = mechanism.guide_of(slider)
    # The guide's turning moves two points of one slide's line alike along that line.
    relative = rate.point_velocity(slider, 0j) - rate.point_velocity(guide, 0j)
    along = motion.spin[slider] * slide_direction(mechanism, slider)
    return (relative * along.conj()).real


def strut_length(motion: Motion, strut: Strut) -> Reals:
    """From eye to eye, in mm."""
    barrel_eye, rod_eye = strut.eyes
    return np.abs(motion.joints[rod_eye] - motion.joints[barrel_eye])


def displacement(mechanism: Mechanism, link: str, at: ArrayLike) -> Reals:
    """How far a link has moved from the drawn pose.

    That is its travel along its guide in mm if it `travels`, or else its turn in radians, with
    whole turns counted.
    """
    stops = np.atleast_1d(np.asarray(at, float))
    if mechanism.travels(link):
        return slide_travel(mechanism, solve(mechanism, stops), link)
    between = np.linspace(min(stops.min(), 0), max(stops.max(), 0), TURN_SAMPLES)
    way = np.concatenate([[0.0], stops, between])
    turn = np.angle(pose_at(mechanism, way).placements[link].spin) + np.zeros(way.shape)
    order = np.argsort(way)
    order = order[np.isfinite(turn[order])]
    turn[order] = np.unwrap(turn[order])
    return np.asarray(turn[1 : len(stops) + 1] - np.nan_to_num(turn[0]))
