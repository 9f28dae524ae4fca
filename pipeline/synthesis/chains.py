"""Number synthesis: the link sets and the distinct kinematic chains of a given mobility.

With n links and j pin joints, Gruebler's equation is M = 3 (n - 1) - 2 j. A link set counts the links
with 2, 3, ... joints. A chain is a graph of links and joints that no single link holds together, and in
which every closed part keeps a mobility of at least 1, so that none is a rigid frame.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations, combinations_with_replacement

from pipeline.errors import LinkwrightError

MOST_LINKS = 10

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
    if not 3 <= links <= MOST_LINKS:
        raise LinkwrightError(f"--links {links} is out of range; give 3 to {MOST_LINKS}.")
    if mobility < 1:
        raise LinkwrightError(
            f"--mobility {mobility} is a structure, not a mechanism; give 1 or more."
        )
    joints = joint_count(links, mobility)
    if joints is None:
        return []
    chains = sorted(_chains(links, joints - links + 1, mobility))
    degrees = combinations_with_replacement(range(2, links), links)
    return [
        LinkSet(
            dict(Counter(wanted)),
            tuple(c for c in chains if tuple(sorted(_degrees(c).values())) == wanted),
        )
        for wanted in degrees
        if sum(wanted) == 2 * joints
    ]


def _degrees(chain: Joints) -> Counter[int]:
    return Counter(link for joint in chain for link in joint)


@cache
def _chains(links: int, loops: int, mobility: int) -> frozenset[Joints]:
    """Every such graph is one with a loop fewer, plus a string of binary links between two of its links."""
    if mobility < 1 or links < 4:
        return frozenset()
    if loops == 1:
        return frozenset({_canonical(tuple((k, (k + 1) % links) for k in range(links)), links)})
    found = set()
    for added in range(links - 3):
        base = links - added
        for chain in _chains(base, loops - 1, mobility + 2 - added):
            for first, last in combinations(range(base), 2):
                string = (first, *range(base, links), last)
                grown = (*chain, *((string[k], string[k + 1]) for k in range(added + 1)))
                if not _has_frame(grown, links):
                    found.add(_canonical(grown, links))
    return frozenset(found)


def _has_frame(chain: Joints, links: int) -> bool:
    """Only parts that hold the newest joint need testing."""
    masks = [1 << a | 1 << b for a, b in chain]
    if len(set(masks)) < len(masks):
        return True
    return any(
        3 * (part.bit_count() - 1) - 2 * sum(mask & part == mask for mask in masks) < 1
        for part in range(1 << links)
        if part & masks[-1] == masks[-1]
    )


def _canonical(chain: Joints, links: int) -> Joints:
    """The least numbering among those that keep links with different surroundings apart."""
    neighbours = [[b if a == k else a for a, b in chain if k in (a, b)] for k in range(links)]

    def numberings(colours: list[int]) -> Iterator[list[int]]:
        for _ in range(links):
            marks = [(colours[k], sorted(colours[j] for j in neighbours[k])) for k in range(links)]
            colours = [sorted(marks).index(mark) for mark in marks]
        shared = min((c for c in colours if colours.count(c) > 1), default=None)
        if shared is None:
            yield colours
        for k in (k for k in range(links) if colours[k] == shared):
            yield from numberings([2 * c + (j != k) for j, c in enumerate(colours)])

    return min(
        tuple(sorted((min(order[a], order[b]), max(order[a], order[b])) for a, b in chain))
        for order in numberings([-len(around) for around in neighbours])
    )
