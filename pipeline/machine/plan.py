"""The machine seen from above: every part's outline, and which of them come too near each other."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from math import tau

import numpy as np

from pipeline.kinematics.gaps import Body, least_gap
from pipeline.kinematics.mechanism import GROUND, Mechanism
from pipeline.kinematics.solver import displacement, rates, slide_direction
from pipeline.machine.dimensions import datum
from pipeline.machine.layers import Conflict, Holder, Occupant
from pipeline.machine.outline import Outline
from pipeline.machine.plates import Blank, link_blank, slider_blanks
from pipeline.machine.sizes import Sizes
from pipeline.machine.stops import Stops, with_lever
from pipeline.machine.tolerancing import Tolerancing, allocate
from pipeline.spec.model import Limits
from pipeline.synthesis.candidate import Candidate

STOP_MOUNT: Holder = ("mount", "")  # no joint or link has an empty name


@dataclass(frozen=True, eq=False)
class Plan:
    """`travel` is all that the input can reach. `slots` are in the drawn pose, and `keepers` go with sliders."""

    candidate: Candidate
    sizes: Sizes
    limits: Limits
    travel: tuple[float, float]
    stops: Stops | None
    tolerancing: Tolerancing
    blanks: Mapping[str, Blank]
    keepers: Mapping[str, Blank]
    slots: Mapping[str, Outline]

    @property
    def mechanism(self) -> Mechanism:
        return self.candidate.mechanism

    @property
    def unstopped(self) -> bool:
        """Nothing keeps the input within a travel that is less than a full turn."""
        return self.stops is None and self.travel[1] - self.travel[0] < tau - 1e-9

    @cached_property
    def pegs(self) -> dict[str, complex]:
        names = (f"S{k}" for k in range(1, 99) if f"S{k}" not in self.mechanism.joints)
        return dict(zip(names, self.stops.pegs if self.stops else (), strict=False))

    @property
    def fixed(self) -> list[Outline]:
        """What the frame has to hold."""
        sizes, pivots = (
            self.sizes,
            [self.mechanism.joints[joint] for joint in self.mechanism.fixed_pivots],
        )
        rims = {
            link: self.keepers[link].plate.outline.radius - sizes.width / 2 + sizes.frame
            for link in self.slots
        }
        guides = [Outline(slot.core, slot.radius + rims[link]) for link, slot in self.slots.items()]
        return [
            Outline((place,), sizes.column) for place in (*pivots, *self.pegs.values())
        ] + guides

    def holder(self, link: str, joint: str) -> Holder:
        """A slider and a fixed pivot are mounted on the frame; other links have layers."""
        if link in self.mechanism.sliders:
            return "mount", f"slide {link}"
        return ("mount", f"pivot {joint}") if link == GROUND else ("link", link)

    @cached_property
    def occupants(self) -> list[Occupant]:
        mechanism, column, found = self.mechanism, self.sizes.column, []
        for link, blank in self.blanks.items():
            outline, grown = blank.outline, 0.0
            if (
                link in self.keepers
            ):  # the block with its keepers, and a web of the frame around them
                grown = max(
                    self.keepers[link].outline.radius - self.sizes.width / 2, self.sizes.frame
                )
            holders: tuple[Holder, ...] = (self.holder(link, ""),)
            found.append(
                Occupant(
                    link,
                    ("link", link),
                    holders,
                    Body((link,), outline.core),
                    outline.radius + grown,
                )
            )
        for joint in sorted(
            mechanism.pins, key=lambda joint: joint not in mechanism.links[mechanism.input]
        ):
            owners = mechanism.owners(joint)
            holders = tuple(self.holder(link, joint) for link in owners)
            found.append(
                Occupant(
                    f"pin {joint}",
                    ("pin", joint),
                    holders,
                    Body(owners, (mechanism.joints[joint],)),
                    column,
                )
            )
        for name, place in self.pegs.items():
            found.append(
                Occupant(
                    f"stop {name}", ("pin", name), (STOP_MOUNT,), Body((GROUND,), (place,)), column
                )
            )
        return found

    def conflicts(self) -> list[Conflict]:
        """The pairs that cannot share a height, as drawn or within their tolerances."""
        found = []
        for first, second in combinations(self.occupants, 2):
            if (
                first.node[0] == "link"
                and second.node[0] == "pin"
                and first.holders[0] in second.holders
            ):
                continue  # its own pin
            if first.holders == second.holders == (STOP_MOUNT,):
                continue
            radii = first.radius + second.radius
            gap = least_gap(
                self.mechanism,
                first.body,
                second.body,
                self.travel,
                radii + self.sizes.clearance + 0.02,
            )
            least = gap.least - radii
            if least < self.sizes.clearance + 0.02 or self.tolerancing.could_touch(
                first.body, second.body, radii, least
            ):
                found.append((first, second))
        return found


def make_plan(
    candidate: Candidate,
    sizes: Sizes,
    limits: Limits,
    travel: tuple[float, float],
    stops: Stops | None,
) -> Plan:
    mechanism = candidate.mechanism
    tolerancing = allocate(candidate, sizes, limits, travel)
    blanks, keepers, slots = {}, {}, {}
    for link in mechanism.moving:
        if link in mechanism.sliders:
            blanks[link], keepers[link] = slider_blanks(candidate, link, sizes, tolerancing)
            slots[link] = _slot(link, blanks[link], tolerancing, stops)
        else:
            blanks[link] = link_blank(candidate, link, sizes, tolerancing)
    plan = Plan(candidate, sizes, limits, travel, None, tolerancing, blanks, keepers, slots)
    if stops and not mechanism.input_slides:
        stops = with_lever(stops, mechanism, sizes, plan.fixed, datum(mechanism, GROUND)[1])
    return replace(plan, stops=stops)


def _slot(link: str, block: Blank, tolerancing: Tolerancing, stops: Stops | None) -> Outline:
    """As long as the block's travel and a clearance; an input's slot ends at its stops."""
    sizes, influence = tolerancing.sensitivity.sizes, tolerancing.sensitivity.influence
    mechanism, motion = influence.mechanism, influence.motion
    if link == mechanism.input and stops:
        back, forth = stops.at
    else:
        moved = displacement(mechanism, link, motion.at)
        body = Body((link,), (block.origin,))
        speed = np.abs(rates(mechanism, motion).velocity[mechanism.links[link][0]])
        spare = sizes.clearance + tolerancing.drift(body) + speed * np.diff(motion.at).max() / 2
        back, forth = -sizes.rounded(-(moved - spare).min()), sizes.rounded((moved + spare).max())
    (low, high), side = block.plate.outline.bounds, 0.5j * sizes.guide_gap
    local = Outline.box(low + back - side, high + forth + side, block.plate.outline.radius)
    return local.moved(block.origin, slide_direction(mechanism, link))
