"""The loops of a linkage, as the pin-to-pin sides that its link ratio is taken over."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import combinations

from pipeline.kinematics.groups import Chain, Group, Pair, Pin

Side = tuple[str, str]  # two joints of one link
Loop = tuple[Side, ...]
Junction = tuple[str, str]  # ("pin", its joint) or ("slide", its slider)


def loops(
    chain: Chain, groups: Sequence[Group], placed: Sequence[str], pins: Sequence[str]
) -> Iterator[Loop]:
    """For each group, its own sides and those of the shortest way back between its outer pairs.

    A slide closes a loop without being a side of it.
    """
    known = list(placed)
    for group in groups:
        start, *others = map(_junction, group.outer)
        ways = [side for end in others for side in _way(chain, known, pins, start, end)]
        yield tuple(dict.fromkeys([*ways, *own_sides(chain, group)]))
        known += group.links


def own_sides(chain: Chain, group: Group) -> Iterator[Side]:
    """The sides between the group's pins, link by link."""
    outer_first = group.joints[::-1]
    for link in group.links:
        yield from combinations([pin for pin in outer_first if pin in chain.links[link]], 2)


def _junction(pair: Pair) -> Junction:
    return ("pin", pair.joint) if isinstance(pair, Pin) else ("slide", pair.slider)


def _way(
    chain: Chain, links: Sequence[str], pins: Sequence[str], start: Junction, end: Junction
) -> Loop:
    """The fewest sides from one pair to another, over these links."""
    slides = {
        slider: guide
        for slider, guide in chain.guides.items()
        if {slider, guide} <= set(links) or ("slide", slider) in (start, end)
    }
    so_far = Chain(chain.links, slides)
    on_links = [list(_junctions_on(so_far, link, pins)) for link in links]
    queue: deque[tuple[Junction, Loop]] = deque([(start, ())])
    seen = set()
    while queue:
        here, way = queue.popleft()
        if here == end:
            return way
        if here in seen:
            continue
        seen.add(here)
        neighbours = [there for on_link in on_links if here in on_link for there in on_link]
        for there in neighbours:
            if here[0] == there[0] == "pin":
                queue.append((there, (*way, (here[1], there[1]))))
            else:
                queue.appendleft((there, way))
    return ()


def _junctions_on(chain: Chain, link: str, pins: Sequence[str]) -> Iterator[Junction]:
    for joint in chain.links[link]:
        if joint in pins:
            yield "pin", joint
    for slider, guide in chain.guides.items():
        if link in (slider, guide):
            yield "slide", slider
