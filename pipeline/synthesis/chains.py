"""Number synthesis: the link sets and the distinct kinematic chains of a given mobility.

With n links and j pin joints, Gruebler's equation is

    M = 3 (n - 1) - 2 j

A link set counts the links with 2, 3, ... joints. A chain is a graph of links and joints that no
single link holds together, and in which every closed part keeps a mobility of at least 1, so that
none is a rigid frame.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise

from pipeline.errors import LinkwrightError

MOST_LINKS = 10
SHORTEST_LOOP = 4  # links: three make a rigid triangle

Joints = tuple[tuple[int, int], ...]  # pairs of links, numbered from 0


@dataclass(frozen=True)
class LinkSet:
    """`counts` maps a number of joints to how many links have it."""

    counts: dict[int, int]
    chains: tuple[Joints, ...]


def joint_count(links: int, mobility: int) -> int | None:
    """None where no closed chain of pins has this mobility."""
    joints, odd = divmod(3 * (links - 1) - mobility, 2)
    return None if odd or joints < links else joints


def link_sets(links: int, mobility: int) -> list[LinkSet]:
    """Every link set that Gruebler's equation allows, each with its chains, if it has any."""
    if not 3 <= links <= MOST_LINKS:
        raise LinkwrightError(f"--links {links} is out of range; give 3 to {MOST_LINKS}.")
    if mobility < 1:
        raise LinkwrightError(
            f"--mobility {mobility} is a structure, not a mechanism; give 1 or more."
        )
    joints = joint_count(links, mobility)
    if joints is None:
        return []
    loops = joints - links + 1
    chains = sorted(_chains(links, loops, mobility))
    sets = []
    for orders in combinations_with_replacement(range(2, links), links):
        if sum(orders) == 2 * joints:
            members = tuple(chain for chain in chains if _orders(chain) == orders)
            sets.append(LinkSet(dict(Counter(orders)), members))
    return sets


def _orders(chain: Joints) -> tuple[int, ...]:
    """How many joints each link has, from the fewest to the most."""
    joints_of = Counter(link for joint in chain for link in joint)
    return tuple(sorted(joints_of.values()))


@cache
def _chains(links: int, loops: int, mobility: int) -> frozenset[Joints]:
    """Each chain is one with a loop fewer, and a string of binary links across two of its links."""
    if mobility < 1 or links < SHORTEST_LOOP:
        return frozenset()
    if loops == 1:
        ring = tuple(pairwise((*range(links), 0)))
        return frozenset({_canonical(ring, links)})
    found = set()
    for added in range(links - SHORTEST_LOOP + 1):
        kept = links - added
        for chain in _chains(kept, loops - 1, mobility + 2 - added):
            for first, last in combinations(range(kept), 2):
                string = (first, *range(kept, links), last)
                grown = (*chain, *pairwise(string))
                if not _has_frame(grown, links):
                    found.add(_canonical(grown, links))
    return frozenset(found)


def _has_frame(chain: Joints, links: int) -> bool:
    """Some part that holds the newest joint is rigid. A set of links is a number, a bit a link."""
    joints = [(1 << first) | (1 << second) for first, second in chain]
    if len(set(joints)) < len(joints):
        return True
    newest = joints[-1]
    for part in range(1 << links):
        if part & newest == newest:
            inner_joints = sum(part & joint == joint for joint in joints)
            if 3 * (part.bit_count() - 1) - 2 * inner_joints < 1:
                return True
    return False


def _canonical(chain: Joints, links: int) -> Joints:
    """The chain under the one numbering of its links that every copy of it comes to."""
    neighbours: list[list[int]] = [[] for _ in range(links)]
    for first, second in chain:
        neighbours[first].append(second)
        neighbours[second].append(first)
    most_joints_first = [-len(around) for around in neighbours]
    numberings = _numberings(neighbours, most_joints_first)
    return min(_renumbered(chain, numbers) for numbers in numberings)


def _numberings(neighbours: list[list[int]], ranks: list[int]) -> Iterator[list[int]]:
    """Rank the links by their surroundings. Where some tie, put each of them first in turn."""
    links = range(len(neighbours))
    for _ in links:
        surroundings = [
            (ranks[link], sorted(ranks[other] for other in neighbours[link])) for link in links
        ]
        in_order = sorted(surroundings)
        ranks = [in_order.index(own) for own in surroundings]
    tied = [rank for rank in ranks if ranks.count(rank) > 1]
    if not tied:
        yield ranks
        return
    for link in links:
        if ranks[link] == min(tied):
            untied = [2 * rank + 1 for rank in ranks]
            untied[link] -= 1
            yield from _numberings(neighbours, untied)


def _renumbered(chain: Joints, numbers: list[int]) -> Joints:
    pairs = ((numbers[first], numbers[second]) for first, second in chain)
    return tuple(sorted((min(pair), max(pair)) for pair in pairs))
