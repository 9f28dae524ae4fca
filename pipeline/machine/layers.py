"""The search for layers: the fewest, with the shortest pins, that keep every pair of parts apart.

Each link, pin and slider is an Occupant, which takes up every level from its lowest holder to its highest.
Two that come too near in the plane must take up levels that do not overlap. A fixed pivot or a slide is held
by the base, or failing that by a lid above the top layer. Heads and circlips need no layer of their own:
`heights` opens the gaps between layers as far as they need.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from pipeline.kinematics.gaps import Body
from pipeline.machine.axial import Node
from pipeline.machine.sizes import Sizes

BASE = -1
MOST_TRIES = 150_000  # for each number of layers

Holder = tuple[str, str]  # ("link", name), or ("mount", name) for a place on the frame


@dataclass(frozen=True)
class Occupant:
    """`node` is what it floats with along the pins. A pin's `holders` are its links and its mount."""

    name: str
    node: Node
    holders: tuple[Holder, ...]
    body: Body
    radius: float


Conflict = tuple[Occupant, Occupant]


@dataclass(frozen=True)
class Layering:
    """Each holder's level: a layer from 0, BASE, or `count` for the lid."""

    levels: Mapping[Holder, int]
    count: int

    @property
    def has_lid(self) -> bool:
        return self.count in self.levels.values()

    def span(self, occupant: Occupant) -> tuple[int, int]:
        levels = [self.levels[holder] for holder in occupant.holders]
        return min(levels), max(levels)


def search_layers(
    occupants: Sequence[Occupant],
    conflicts: Sequence[Conflict],
    on_base: set[Holder],
    on_top: Holder | None,
) -> Layering | None:
    """`on_base` are the mounts that cannot move to a lid. `on_top` is best left uncovered."""
    holders = list(dict.fromkeys(h for o in occupants if o.node[0] == "pin" for h in o.holders))
    holders += [h for o in occupants for h in o.holders if h not in holders]
    links = sum(kind == "link" for kind, _ in holders)
    for lid in (False, True):
        for count in range(1, max(links, 1) + 1):
            mounts = (BASE, count) if lid else (BASE,)
            choices = [
                range(count) if h[0] == "link" else (BASE,) if h in on_base else mounts
                for h in holders
            ]
            if levels := _best(holders, choices, occupants, conflicts, on_top):
                return Layering(levels, count)
    return None


def _best(
    holders: list[Holder],
    choices: Sequence[Sequence[int]],
    occupants: Sequence[Occupant],
    conflicts: Sequence[Conflict],
    on_top: Holder | None,
) -> dict[Holder, int] | None:
    """Depth first, dropping a branch as soon as two spans overlap or its pins are no shorter than the best's."""
    place = {holder: k for k, holder in enumerate(holders)}

    def known(occupant: Occupant, depth: int) -> list[int]:
        return [place[holder] for holder in occupant.holders if place[holder] <= depth]

    tests = [
        [
            (known(a, k), known(b, k))
            for a, b in conflicts
            if h in a.holders + b.holders and known(a, k) and known(b, k)
        ]
        for k, h in enumerate(holders)
    ]
    pins = [
        [known(o, k) for o in occupants if h in o.holders and len(known(o, k)) > 1]
        for k, h in enumerate(holders)
    ]
    levels, tries = [0] * len(holders), 0
    best, best_cost = None, float("inf")

    def descend(depth: int, cost: float) -> None:
        nonlocal best, best_cost, tries
        if depth == len(holders):
            best, best_cost = dict(zip(holders, levels, strict=True)), cost
            return
        for level in choices[depth]:
            levels[depth], tries = level, tries + 1
            added = 100 * (max(choices[depth]) - level) if holders[depth] == on_top else 0
            for members in pins[depth]:
                others = [levels[k] for k in members if k != depth]
                added += max(min(others) - level, level - max(others), 0)
            if tries > MOST_TRIES or cost + added >= best_cost:
                continue
            spans = (([levels[k] for k in a], [levels[k] for k in b]) for a, b in tests[depth])
            if all(max(a) < min(b) or max(b) < min(a) for a, b in spans):
                descend(depth + 1, cost + added)

    descend(0, 0)
    return best


def heights(
    layering: Layering,
    conflicts: Sequence[Conflict],
    proud: Callable[[Occupant], tuple[float, float]],
    rise: Callable[[Node, Node], float],
    sizes: Sizes,
) -> dict[int, float]:
    """The underside of each level. `proud` gives how far an occupant stands below and above its plates."""
    needs = []
    for pair in conflicts:
        lower, upper = sorted(pair, key=layering.span)
        gap = proud(lower)[1] + proud(upper)[0] + rise(lower.node, upper.node)
        needs.append((layering.span(lower)[1], layering.span(upper)[0], gap))
    tops, found = {BASE: 0.0}, {BASE: -sizes.frame}
    for level in range(layering.count + layering.has_lid):
        gap = max(
            (tops[below] + gap - tops[level - 1] for below, above, gap in needs if above == level),
            default=0,
        )
        washer = sizes.washer.thickness
        found[level] = tops[level - 1] + (washer if gap <= washer + 1e-9 else sizes.rounded(gap))
        tops[level] = found[level] + sizes.thickness
    return found
