"""The search for layers: the fewest, with the shortest pins, that keep every pair of parts apart.

Two occupants in conflict must take up levels that do not overlap. A fixed pivot or a slide is held
by the base, or failing that by a lid above the top layer. Heads and circlips need no layer of
their own: `heights.py` opens the gaps between layers as far as they need.

In double shear a link may be two plates, as far above the middle layer as below it, and a pivot
may pass through both base and lid. The search then forks as many joints as it can.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

from pipeline.machine.occupants import Conflict, Holder, Occupant

BASE = -1
MOST_TRIES = 150_000  # for each number of layers
MOST_FORKED_TRIES = 25_000
# What a layering costs, in layers' lengths of pin:
COVERED_COST = 100  # for each layer above the tracer's link
SINGLE_SHEAR_COST = 1000  # for each joint that should be forked, and is not
OFF_CENTRE_COST = 20  # for each half layer between the middles of a joint's links

Levels = tuple[int, ...]  # one, or the lower and the upper


@dataclass(frozen=True)
class Layering:
    """Each holder's levels: a layer from 0, BASE, or `count` for the lid."""

    levels: Mapping[Holder, Levels]
    count: int

    @property
    def has_lid(self) -> bool:
        return any(self.count in levels for levels in self.levels.values())

    def spans(self, occupant: Occupant) -> list[tuple[int, int]]:
        """The lowest and the highest level of each of its separate pieces."""
        levels = [level for holder in occupant.holders for level in self.levels[holder]]
        if occupant.is_pin:
            return [(min(levels), max(levels))]
        return [(level, level) for level in levels]

    def is_forked(self, pin: Occupant) -> bool:
        return _is_forked([self.levels[holder] for holder in pin.holders])


@dataclass(frozen=True)
class Freedom:
    """`on_base` are the mounts that cannot move to a lid, and `on_top` is best left uncovered.

    `forkable` holders may be doubled, for the sake of the pins `to_fork`.
    """

    on_base: frozenset[Holder]
    on_top: Holder | None = None
    forkable: frozenset[Holder] = frozenset()
    to_fork: tuple[Occupant, ...] = ()


def _is_forked(levels: Sequence[Levels]) -> bool:
    """Whether one of a pin's holders has a plate at each end of it."""
    every = [level for own in levels for level in own]
    return (min(every), max(every)) in levels


def search_layers(
    occupants: Sequence[Occupant], conflicts: Sequence[Conflict], freedom: Freedom
) -> Layering | None:
    """None where no order of layers keeps them apart."""
    if any(conflict.is_hopeless for conflict in conflicts):
        return None
    search = _Search(occupants, conflicts, freedom)
    links = max(sum(holder.kind != "mount" for holder in search.holders), 1)
    for lid in (False, True):
        for count in range(1, links + 1):
            if search.best is None:
                search.run(count, lid, forked=False)
    if freedom.to_fork and search.best:
        for count in range(1, 2 * links, 2):
            if search.best_cost >= SINGLE_SHEAR_COST:
                search.run(count, lid=True, forked=True)
    return search.best


class _Search:
    """Depth first, dropping a branch once two occupants overlap or it costs as much as the best."""

    def __init__(
        self, occupants: Sequence[Occupant], conflicts: Sequence[Conflict], freedom: Freedom
    ) -> None:
        pins = [occupant for occupant in occupants if occupant.is_pin]
        in_order = (holder for occupant in (*pins, *occupants) for holder in occupant.holders)
        self.holders = list(dict.fromkeys(in_order))
        self.freedom = freedom
        self.pins_on = {
            holder: [pin for pin in pins if holder in pin.holders] for holder in self.holders
        }
        self.conflicts_on = {
            holder: [c for c in conflicts if holder in c.first.holders + c.second.holders]
            for holder in self.holders
        }
        self.to_fork = {pin.key for pin in freedom.to_fork}
        self.best: Layering | None = None
        self.best_cost = inf
        self.levels: dict[Holder, Levels] = {}
        self.choices: dict[Holder, list[Levels]] = {}
        self.count = 0
        self.tries_left = 0

    def run(self, count: int, lid: bool, forked: bool) -> None:
        """Look for a better layering with this many layers."""
        self.count = count
        self.choices = {holder: self._choices(holder, lid, forked) for holder in self.holders}
        self.tries_left = MOST_FORKED_TRIES if forked else MOST_TRIES
        self._descend(0, 0.0)

    def _choices(self, holder: Holder, lid: bool, forked: bool) -> list[Levels]:
        count = self.count
        doubled = forked and holder in self.freedom.forkable
        if holder.kind == "mount":
            through: list[Levels] = [(BASE, count)] if doubled else []
            on_lid: list[Levels] = [(count,)] if lid and holder not in self.freedom.on_base else []
            return [*through, (BASE,), *on_lid]
        singles: list[Levels] = [(layer,) for layer in range(count)]
        if not forked:
            return singles
        middle = singles.pop(count // 2)
        pairs = [(layer, count - 1 - layer) for layer in reversed(range(count // 2))]
        return [middle, *(pairs if doubled else ()), *singles]

    def _descend(self, depth: int, cost: float) -> None:
        if depth == len(self.holders):
            self.best = Layering(dict(self.levels), self.count)
            self.best_cost = cost
            return
        holder = self.holders[depth]
        for levels in self.choices[holder]:
            self.tries_left -= 1
            if self.tries_left < 0:
                break
            self.levels.pop(holder, None)
            before = self._pins_cost(holder)
            self.levels[holder] = levels
            total = cost + self._pins_cost(holder) - before
            if holder == self.freedom.on_top and not self.to_fork:
                total += COVERED_COST * (self.count - 1 - levels[-1])
            if total < self.best_cost and self._is_clear(holder):
                self._descend(depth + 1, total)
        self.levels.pop(holder, None)

    def _placed(self, occupant: Occupant) -> list[Levels]:
        return [self.levels[holder] for holder in occupant.holders if holder in self.levels]

    def _pins_cost(self, holder: Holder) -> float:
        """Of the pins on this holder, as far as they are placed."""
        cost = 0.0
        for pin in self.pins_on[holder]:
            placed = self._placed(pin)
            if not placed:
                continue
            cost += max(own[-1] for own in placed) - min(own[0] for own in placed)
            if pin.key in self.to_fork:
                middles = [own[0] + own[-1] for own in placed]
                cost += OFF_CENTRE_COST * (max(middles) - min(middles))
                if len(placed) == len(pin.holders) and not _is_forked(placed):
                    cost += SINGLE_SHEAR_COST
        return cost

    def _is_clear(self, holder: Holder) -> bool:
        conflicts = self.conflicts_on[holder]
        return not any(self._bits(c.first) & self._bits(c.second) for c in conflicts)

    def _bits(self, occupant: Occupant) -> int:
        """A bit for each level that it takes up so far."""
        bits = 0
        for own in self._placed(occupant):
            for level in own:
                bits |= 1 << (level - BASE)
        if occupant.is_pin and bits:
            lowest = bits & -bits
            return (1 << bits.bit_length()) - lowest
        return bits
