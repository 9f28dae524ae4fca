"""Any planar linkage with one input."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from math import tau
from typing import Literal

from pipeline.kinematics.groups import Body, Chain, Group
from pipeline.kinematics.loops import Loop, loops, own_sides

GROUND = "ground"


@dataclass(frozen=True)
class Strut:
    """A bought actuator or spring: two links of one joint each, the rod sliding on the barrel.

    `eyes` are its two joints, the barrel's first, and `links` the two links that carry them. The
    rod slides from the barrel's eye towards its own. The rest is the spec's, in mm and N.
    """

    name: str
    kind: Literal["actuator", "gas", "extension", "compression"]
    barrel: str
    rod: str
    eyes: tuple[str, str]
    links: tuple[str, str]
    closed: float | None = None
    stroke: float | None = None
    force: float | None = None
    force_range: tuple[float, float] | None = None
    progression: float | None = None
    rate: float | None = None
    free: float | None = None


@dataclass(frozen=True, eq=False)
class Mechanism:
    """Named joints in the drawn pose (mm), rigid links, sliders, and one input.

    `sliders` gives each sliding link's direction in the drawn pose, in radians. It runs on the
    ground, or on the link that `guides` names, and turns with that. `sweep` is the input's travel
    from the drawn pose, start to end: in radians, or for a slider in mm along its guide. Every
    group keeps the assembly that it is drawn in.
    """

    joints: Mapping[str, complex]
    links: Mapping[str, tuple[str, ...]]
    input: str
    sweep: tuple[float, float]
    sliders: Mapping[str, float] = field(default_factory=dict)
    output: str | None = None
    tracer: str | None = None
    guides: Mapping[str, str] = field(default_factory=dict)
    struts: tuple[Strut, ...] = ()
    before_struts: "Mechanism | None" = None

    # Links and joints

    def owners(self, joint: str) -> tuple[str, ...]:
        """The links that have this joint."""
        return tuple(link for link, joints in self.links.items() if joint in joints)

    def distance(self, first: str, second: str) -> float:
        return abs(self.joints[first] - self.joints[second])

    def guide_of(self, slider: str) -> str:
        """The link that a slider runs on."""
        return self.guides.get(slider, GROUND)

    def travels(self, link: str | None) -> bool:
        """Whether a link's motion is told as a travel along its guide, and not as a turn.

        A slider that is pivoted on the ground, as a swivel block is, turns, unless it is the input.
        """
        if link is None or link not in self.sliders:
            return False
        return link == self.input or set(self.links[link]).isdisjoint(self.links[GROUND])

    @cached_property
    def moving(self) -> tuple[str, ...]:
        return tuple(link for link in self.links if link != GROUND)

    @cached_property
    def pins(self) -> tuple[str, ...]:
        """The joints that join links; the rest are points on one link."""
        return tuple(joint for joint in self.joints if len(self.owners(joint)) > 1)

    @cached_property
    def fixed_pivots(self) -> tuple[str, ...]:
        return tuple(joint for joint in self.links[GROUND] if joint in self.pins)

    @cached_property
    def size(self) -> float:
        """The largest distance between two joints in the drawn pose."""
        return max((self.distance(*pair) for pair in combinations(self.joints, 2)), default=0.0)

    # The input and the output

    @property
    def input_slides(self) -> bool:
        return self.input in self.sliders

    @cached_property
    def input_pivot(self) -> str | None:
        """The fixed pivot that a turning input turns about."""
        if self.input_slides:
            return None
        fixed = self.links[GROUND]
        return next((joint for joint in self.links[self.input] if joint in fixed), None)

    @property
    def input_unit(self) -> float:
        """A move of the input that changes the pose thoroughly: a radian, or the linkage's size."""
        return max(self.size, 1.0) if self.input_slides else 1.0

    @property
    def turns_fully(self) -> bool:
        return not self.input_slides and abs(self.sweep[1] - self.sweep[0]) >= tau - 1e-9

    @property
    def span(self) -> tuple[float, float]:
        """The least and the greatest input that must be reached: the sweep and the drawn pose."""
        return min(*self.sweep, 0.0), max(*self.sweep, 0.0)

    @property
    def output_is_length(self) -> bool:
        """What matters is a tracer's place or a slider's travel, and not an angle."""
        return self.tracer is not None or self.travels(self.output)

    @property
    def output_link(self) -> str:
        """The link that has the figures, the load and the bodies: the output, or else the input."""
        return self.output or self.task_input

    @property
    def tracer_link(self) -> str | None:
        """The link that carries the tracer: the output, if that has it."""
        if self.tracer is None:
            return None
        carriers = self.task_linkage.owners(self.tracer)
        return self.output if self.output in carriers else carriers[-1]

    # Actuators and springs

    @property
    def task_linkage(self) -> "Mechanism":
        """The linkage as the task describes it: without struts, on its own input and sweep."""
        return self.before_struts or self

    @property
    def task_input(self) -> str:
        """The task's own input link, which is `input` unless an actuator drives."""
        return self.task_linkage.input

    @property
    def actuator(self) -> Strut | None:
        return next((strut for strut in self.struts if strut.kind == "actuator"), None)

    @property
    def springs(self) -> tuple[Strut, ...]:
        return tuple(strut for strut in self.struts if strut.kind != "actuator")

    @cached_property
    def strut_links(self) -> frozenset[str]:
        """The barrels and rods, which are bought and not made."""
        return frozenset(link for strut in self.struts for link in (strut.barrel, strut.rod))

    @property
    def made_sliders(self) -> tuple[str, ...]:
        """The sliders that run in a slot, unlike a strut's rod."""
        return tuple(link for link in self.sliders if link not in self.strut_links)

    # Structure

    @property
    def mobility(self) -> int:
        """Gruebler's count, 3 (n - 1) - 2 j. A pin through k links is k - 1 joints."""
        pinned = sum(len(self.owners(joint)) - 1 for joint in self.pins)
        return 3 * len(self.moving) - 2 * (pinned + len(self.sliders))

    @cached_property
    def driven(self) -> tuple[str, ...]:
        """The links that the input places by itself: the ground, and an input that runs on it."""
        held = set(self.links[self.input]) & set(self.links[GROUND])
        if self.input_slides:
            on_ground = self.guide_of(self.input) == GROUND and not held
        else:
            on_ground = len(held) == 1
        return (GROUND, self.input) if on_ground else (GROUND,)

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """The groups that pass the motion on, in the order that they solve, as far as they do."""
        idle = {link for spring in self.springs for link in (spring.barrel, spring.rod)}
        free = [link for link in self.moving if link not in {*self.driven, *idle}]
        bodies: list[Body] = [(link,) for link in free]
        if self.input in free:
            guide = self.guide_of(self.input)
            if guide == GROUND:
                return ()
            bodies = [(link,) for link in free if link != self.input]
            bodies[bodies.index((guide,))] = (guide, self.input)
        return self._chain.groups(bodies, self.driven)

    @property
    def is_dyadic(self) -> bool:
        """Every group has a closed form."""
        return all(group.is_dyad for group in self.groups)

    @cached_property
    def spring_dyads(self) -> tuple[Group, ...]:
        """Each spring's barrel and rod, which only follow the links that they join."""
        bodies = [(link,) for spring in self.springs for link in (spring.barrel, spring.rod)]
        placed = [link for link in self.links if (link,) not in bodies]
        return self._chain.groups(bodies, placed)

    @property
    def unsolved(self) -> tuple[str, ...]:
        """The links that no group places. The solver needs a mobility of 1 and none of these."""
        solved = {link for group in self.groups + self.spring_dyads for link in group.links}
        return tuple(link for link in self.moving if link not in {*self.driven, *solved})

    @cached_property
    def solvable(self) -> bool:
        if self.mobility != 1 or self.unsolved:
            return False
        sides = [side for group in self.groups for side in own_sides(self._chain, group)]
        return all(self.distance(*side) > 0 for side in sides)

    @cached_property
    def loops(self) -> tuple[Loop, ...]:
        """For each group of the task's linkage, the pin-to-pin sides of the loop that it closes."""
        if self.before_struts is not None:
            return self.before_struts.loops
        return tuple(loops(self._chain, self.groups, self.driven, self.pins))

    @property
    def link_ratio(self) -> float:
        """The largest ratio of longest to shortest side within one loop."""
        lengths = [[self.distance(*side) for side in loop] for loop in self.loops if loop]
        return max((max(loop) / max(min(loop), 1e-12) for loop in lengths), default=1.0)

    @cached_property
    def _chain(self) -> Chain:
        return Chain(self.links, {slider: self.guide_of(slider) for slider in self.sliders})
