"""How small errors change each transmission angle, and so bring a dead point nearer.

A group's cos μ depends only on where its pins lie and which way its slides run. Its slope with
respect to each of those is found by a difference, and an Influence says how errors move them.
Unlike μ itself, cos μ stays linear in the errors right up to a dead point.
"""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pipeline.arrays import Reals
from pipeline.kinematics.equations import Equations, Site
from pipeline.kinematics.groups import Group, Pin
from pipeline.kinematics.influence import Influence

NUDGE = 1e-7  # in radians, or in the group's own size


@dataclass(frozen=True, eq=False)
class Leaning:
    """One inner pair's cos μ at each input, and its response to each of an Influence's rows."""

    group: Group
    cosine: Reals
    response: Reals


@lru_cache(maxsize=8)
def leanings(influence: Influence) -> tuple[Leaning, ...]:
    """One for each inner pair of each group."""
    groups = influence.mechanism.groups
    return tuple(leaning for group in groups for leaning in _leanings_in(influence, group))


def _leanings_in(influence: Influence, group: Group) -> Iterator[Leaning]:
    equations = Equations(influence.mechanism, group)
    pose = influence.motion.pose
    sites = equations.sites(pose)
    cosines = np.array(equations.cosines(pose, sites))

    def change(index: int, nudged: Site) -> Reals:
        """Of each cosine, as (pairs, inputs, 1)."""
        moved = equations.cosines(pose, [*sites[:index], nudged, *sites[index + 1 :]])
        return np.asarray((np.array(moved) - cosines)[..., None])

    responses = np.zeros((len(cosines), *influence.inverse.shape[:2]))
    step = NUDGE * equations.scale
    for index, (pair, site) in enumerate(zip(group.pairs, sites, strict=True)):
        if isinstance(pair, Pin):
            for axis in (1, 1j):
                place = site.on_link + step * axis
                slope = change(index, Site(place, place)) / step
                responses += slope * (influence.pin_shift(pair.joint) / axis).real
        else:
            turned = replace(site, along=site.along * cmath.exp(1j * NUDGE))
            responses += change(index, turned) / NUDGE * influence.turn(pair.slider)
    for cosine, response in zip(cosines, responses, strict=True):
        yield Leaning(group, cosine, response)
