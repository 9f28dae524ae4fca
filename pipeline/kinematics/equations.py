"""The equations of any group, their Jacobian, and the transmission angles that follow from it.

Each body has three unknowns: its anchor's x and y, in units of the group's own size, and its turn.
Each pair has two equations: a pin's two holes coincide, and a slide's two links neither part
sideways nor turn on each other.

Each inner pair has a transmission angle μ. Open a small gap in the pair, and let the group move to
suit: cot μ is how far the pair then moves across the gap, for each unit of gap. For a dyad that is
the usual angle. For a triad it is the angle between a leg, and the line from the leg's pin to the
point where the other two legs cross.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics import jets
from pipeline.kinematics.dyads import Value
from pipeline.kinematics.groups import Group, Pair, Pin
from pipeline.kinematics.mechanism import Mechanism
from pipeline.kinematics.pose import Pose, slide_direction


@dataclass(frozen=True, slots=True)
class Site:
    """Where a pair acts on its link and on its other link.

    A slide also has its direction `along`, and `lean`, the one link's spin over the other's.
    """

    on_link: Value
    on_other: Value
    along: Value = None
    lean: Value = 1 + 0j


@dataclass(frozen=True, eq=False)
class Equations:
    mechanism: Mechanism
    group: Group

    @cached_property
    def scale(self) -> float:
        """The group's own size, in mm."""
        points = [self.drawn_point(pair) for pair in self.group.pairs]
        return max(abs(a - b) for a, b in combinations(points, 2)) or 1.0

    @cached_property
    def anchors(self) -> list[complex]:
        """The drawn point of each body's first link by which it is placed."""
        drawn = self.mechanism.joints
        links = [self.mechanism.links[body[0]] for body in self.group.bodies]
        return [sum(drawn[joint] for joint in joints) / len(joints) for joints in links]

    @cached_property
    def _columns(self) -> dict[str, int]:
        """Each link's first unknown."""
        return {link: 3 * index for index, body in enumerate(self.group.bodies) for link in body}

    @property
    def count(self) -> int:
        """Of unknowns, and of equations."""
        return 3 * len(self.group.bodies)

    def drawn_point(self, pair: Pair) -> complex:
        """A pin's place, or that of a slider's first joint."""
        joint = pair.joint if isinstance(pair, Pin) else self.mechanism.links[pair.slider][0]
        return self.mechanism.joints[joint]

    def put(self, pose: Pose, unknowns: Value) -> None:
        """Place the group. `unknowns` are (inputs, unknowns), and all zero in the drawn pose."""
        for body, anchor in zip(self.group.bodies, self.anchors, strict=True):
            column = self._columns[body[0]]
            moved = unknowns[:, column] + unknowns[:, column + 1] * 1j
            spin = jets.cis(unknowns[:, column + 2])
            pose.put(body, body[0], anchor, anchor + moved * self.scale, spin)

    def sites(self, pose: Pose) -> list[Site]:
        """One for each of the group's pairs."""
        found = []
        for pair in self.group.pairs:
            link = pose.placements[pair.link]
            other = pose.placements[pair.other]
            if isinstance(pair, Pin):
                on_link = link.carry(pose.drawn(pair.link, pair.joint))
                found.append(Site(on_link, other.carry(pose.drawn(pair.other, pair.joint))))
            else:
                drawn = self.drawn_point(pair)
                along = other.spin * slide_direction(self.mechanism, pair.slider)
                lean = link.spin * other.spin.conjugate()
                found.append(Site(link.carry(drawn), other.carry(drawn), along, lean))
        return found

    def residuals(self, pose: Pose) -> Value:
        """How far each equation is from being met, as (inputs, equations, 1)."""
        misses = []
        for site in self.sites(pose):
            gap = (site.on_link - site.on_other) / self.scale
            if site.along is None:
                misses += [gap.real, gap.imag]
            else:
                misses += [(gap * site.along.conjugate()).imag, site.lean.imag]
        return jets.matrix([{0: miss} for miss in misses], 1, pose.at)

    def jacobian(self, pose: Pose, sites: Sequence[Site]) -> Value:
        """The residuals' slopes, as (inputs, equations, unknowns)."""
        rows = []
        for pair, site in zip(self.group.pairs, sites, strict=True):
            if site.along is None:
                for axis in (1 + 0j, 1j):
                    own = self._slopes(pose, pair.link, site.on_link, axis)
                    rows.append(own | self._slopes(pose, pair.other, site.on_other, -axis))
            else:
                across = site.along * 1j
                own = self._slopes(pose, pair.link, site.on_link, across)
                rows.append(own | self._slopes(pose, pair.other, site.on_link, -across))
                turning = {self._columns[pair.link] + 2: site.lean.real}
                if pair.other in self._columns:
                    turning[self._columns[pair.other] + 2] = -site.lean.real
                rows.append(turning)
        return jets.matrix(rows, self.count, pose.at)

    def _slopes(self, pose: Pose, link: str, point: Value, direction: Value) -> dict[int, Value]:
        """How a link's point moves in a direction, by unknown; nothing for a link placed before."""
        if link not in self._columns:
            return {}
        column = self._columns[link]
        arm = (point - pose.placements[link].place) / self.scale
        return {
            column: direction.real,
            column + 1: direction.imag,
            column + 2: (direction * arm.conjugate()).imag,
        }

    def cosines(self, pose: Pose, sites: Sequence[Site]) -> list[Value]:
        """cos μ of each inner pair, signed."""
        response = jets.inverse(self.jacobian(pose, sites))

        def moved(link: str, point: Value, direction: Value, gap_row: int) -> Value:
            slopes = self._slopes(pose, link, point, direction)
            return sum(response[:, column, gap_row] * slope for column, slope in slopes.items())

        cotangents = []
        for index, (pair, site) in enumerate(zip(self.group.inner, sites, strict=False)):
            row = 2 * index
            if site.along is None:
                sideways = moved(pair.link, site.on_link, 1 + 0j, row + 1)
                cotangents.append(sideways - moved(pair.link, site.on_link, 1j, row))
            else:
                slid = moved(pair.link, site.on_link, site.along, row)
                cotangents.append(slid - moved(pair.other, site.on_link, site.along, row))
        return [jets.cosine_from(cotangent) for cotangent in cotangents]

    def least_sine(self, pose: Pose) -> Reals:
        """sin μ of the worst inner pair, at each input of a plain pose."""
        worst = np.abs(self.cosines(pose, self.sites(pose))).max(axis=0)
        return np.asarray(jets.sine(worst))
