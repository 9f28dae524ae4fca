"""Any planar linkage with one input, and its decomposition into dyads."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, permutations
from math import tau
from typing import Literal

GROUND = "ground"

Side = tuple[str, str]  # two joints of one link


@dataclass(frozen=True)
class Dyad:
    """Two links that meet at `joint`. Each hangs from an outer joint that is already placed.

    Where `second` is a slider it has no outer joint, and `second_pivot` is None.
    """

    joint: str
    first: str
    first_pivot: str
    second: str
    second_pivot: str | None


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
    progression: float | None = None
    rate: float | None = None
    free: float | None = None


@dataclass(frozen=True, eq=False)
class Mechanism:
    """Named joints in the drawn pose (mm), rigid links, sliders on the ground, and one input.

    `sliders` gives each sliding link's direction in radians. `sweep` is the input's travel from the drawn
    pose, start to end, in radians, or in mm for a slider. Every dyad keeps the branch that it is drawn in.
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

    def guide_of(self, slider: str) -> str:
        """The link that a slider runs on."""
        return self.guides.get(slider, GROUND)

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
    def tracer_link(self) -> str | None:
        """The link that carries the tracer: the output, if that has it."""
        if self.tracer is None:
            return None
        carriers = self.task_linkage.owners(self.tracer)
        return self.output if self.output in carriers else carriers[-1]

    def owners(self, joint: str) -> tuple[str, ...]:
        return tuple(link for link, joints in self.links.items() if joint in joints)

    def distance(self, first: str, second: str) -> float:
        return abs(self.joints[first] - self.joints[second])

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

    @property
    def input_slides(self) -> bool:
        return self.input in self.sliders

    @property
    def output_is_length(self) -> bool:
        """What matters is a tracer's place or a slider's travel, and not an angle."""
        return self.tracer is not None or self.output in self.sliders

    @cached_property
    def input_pivot(self) -> str | None:
        """The fixed pivot that a turning input turns about."""
        return next((j for j in self.links[self.input] if j in self.links[GROUND]), None)

    @property
    def turns_fully(self) -> bool:
        return not self.input_slides and abs(self.sweep[1] - self.sweep[0]) >= tau - 1e-9

    @property
    def span(self) -> tuple[float, float]:
        """The least and the greatest input that the machine must reach: the sweep and the drawn pose."""
        return min(*self.sweep, 0.0), max(*self.sweep, 0.0)

    @property
    def mobility(self) -> int:
        """Gruebler's count, 3 (n - 1) - 2 j. A pin through k links is k - 1 joints."""
        pairs = sum(len(self.owners(joint)) - 1 for joint in self.pins) + len(self.sliders)
        return 3 * len(self.moving) - 2 * pairs

    @cached_property
    def dyads(self) -> tuple[Dyad, ...]:
        """The dyads in the order that they solve, as far as they do."""
        held = set(self.links[self.input]) & set(self.links[GROUND])
        if len(held) != (0 if self.input_slides else 1):
            return ()
        placed = {*self.links[GROUND], *self.links[self.input]}
        free = [link for link in self.moving if link != self.input]
        found = []
        while dyad := self._next_dyad(free, placed):
            found.append(dyad)
            for link in (dyad.first, dyad.second):
                free.remove(link)
                placed.update(self.links[link])
        return tuple(found)

    @property
    def unsolved(self) -> tuple[str, ...]:
        """The links that no dyad places. The solver needs a mobility of 1 and none of these."""
        solved = {link for dyad in self.dyads for link in (dyad.first, dyad.second)}
        if self.input_slides != (self.input_pivot is not None):
            solved.add(self.input)
        return tuple(link for link in self.moving if link not in solved)

    @cached_property
    def solvable(self) -> bool:
        return (
            self.mobility == 1
            and not self.unsolved
            and all(self.distance(*s) > 0 for s in self.arms)
        )

    @property
    def arms(self) -> tuple[Side, ...]:
        """Each dyad's links, from outer joint to middle joint."""
        return tuple((p, d.joint) for d in self.dyads for p in (d.first_pivot, d.second_pivot) if p)

    def _next_dyad(self, free: list[str], placed: set[str]) -> Dyad | None:
        for first, second in permutations(free, 2):
            shared = [j for j in self.links[first] if j in self.links[second] and j not in placed]
            a, b = ([j for j in self.links[link] if j in placed] for link in (first, second))
            slides = second in self.sliders
            if first not in self.sliders and (len(shared), len(a), len(b)) == (
                1,
                1,
                0 if slides else 1,
            ):
                return Dyad(shared[0], first, a[0], second, None if slides else b[0])
        return None

    @cached_property
    def loops(self) -> tuple[tuple[Side, ...], ...]:
        """For each dyad, the pin-to-pin sides of the shortest loop that it closes.

        A slide closes a loop without being a side of it.
        """
        placed, loops = [GROUND, self.input], []
        for dyad in self.dyads:
            sides = [(p, dyad.joint) for p in (dyad.first_pivot, dyad.second_pivot) if p]
            loops.append((*self._way(dyad.first_pivot, dyad.second_pivot, placed), *sides))
            placed += [dyad.first, dyad.second]
        return tuple(loops)

    def _way(self, start: str, end: str | None, links: list[str]) -> tuple[Side, ...]:
        """The fewest sides from one pin to another over `links`; None stands for the slides."""
        on_slides = {
            j for link in links if link == GROUND or link in self.sliders for j in self.links[link]
        }
        sliding = {j for link in links if link in self.sliders for j in self.links[link]}
        queue: deque[tuple[str, tuple[Side, ...]]] = deque([(start, ())])
        seen = set()
        while queue:
            joint, way = queue.popleft()
            if joint == end or (end is None and joint in on_slides):
                return way
            if joint in seen:
                continue
            seen.add(joint)
            for link in links:
                if joint in self.links[link]:
                    queue.extend(
                        (j, (*way, (joint, j))) for j in self.links[link] if j in self.pins
                    )
            if joint in on_slides:
                across = on_slides if joint in sliding else sliding
                queue.extendleft((j, way) for j in sorted(across - seen) if j in self.pins)
        return ()

    @property
    def link_ratio(self) -> float:
        """The largest ratio of longest to shortest side within one loop."""
        lengths = ([self.distance(*side) for side in loop] for loop in self.loops)
        return max((max(loop) / max(min(loop), 1e-12) for loop in lengths), default=1.0)
