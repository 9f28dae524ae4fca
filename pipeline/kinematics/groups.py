"""A linkage's Assur groups: the smallest sets of links that those already placed hold rigid.

Groups are made of bodies. A body is one link, except that an input which slides on a moving guide
makes one body with that guide: at any one input they are rigid together, as a cylinder and its rod
are. Each body has three freedoms, and each pin or slide takes away two.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

Body = tuple[str, ...]  # its links

DYAD_KINDS = ("RRR", "RRP", "RPR", "PRP", "RPP")
# Links that hold no group of this many bodies or fewer are solved all together.
LARGEST_SOUGHT = 6


@dataclass(frozen=True)
class Pin:
    """A pin at `joint`, between a `link` of the group and an `other` link."""

    joint: str
    link: str
    other: str


@dataclass(frozen=True)
class Slide:
    """A slide between a `link` of the group and an `other` link. One of them is the `slider`."""

    slider: str
    link: str
    other: str


Pair = Pin | Slide


@dataclass(frozen=True)
class Group:
    """Bodies that are solved together.

    `outer` pairs hang them from links already placed, and `inner` pairs join them to each other. A
    dyad has two bodies, one outer pair for each in the same order, and one inner pair from the
    first to the second. `joint` is the joint by which messages know the group.
    """

    bodies: tuple[Body, ...]
    outer: tuple[Pair, ...]
    inner: tuple[Pair, ...]
    joint: str

    @property
    def links(self) -> tuple[str, ...]:
        return tuple(link for body in self.bodies for link in body)

    @property
    def pairs(self) -> tuple[Pair, ...]:
        return (*self.inner, *self.outer)

    @property
    def joints(self) -> tuple[str, ...]:
        """Its pins, the inner ones first."""
        return tuple(dict.fromkeys(pair.joint for pair in self.pairs if isinstance(pair, Pin)))

    @property
    def is_dyad(self) -> bool:
        return len(self.bodies) == 2

    @property
    def kind(self) -> str:
        """A dyad's pairs in order, R for a pin and P for a slide; else "triad" or "group"."""
        if self.is_dyad:
            chain = (self.outer[0], self.inner[0], self.outer[1])
            return "".join("R" if isinstance(pair, Pin) else "P" for pair in chain)
        return "triad" if len(self.bodies) == 4 and len(self.outer) == 3 else "group"

    @property
    def title(self) -> str:
        """As a message names it: "the dyad at B"."""
        return f"the {'dyad' if self.is_dyad else self.kind} at {self.joint}"


@dataclass(frozen=True)
class Chain:
    """How links are joined: each link's joints, and each slider's guide."""

    links: Mapping[str, tuple[str, ...]]
    guides: Mapping[str, str]

    def groups(self, bodies: Sequence[Body], placed: Sequence[str]) -> tuple[Group, ...]:
        """The groups of these bodies in the order that they solve, as far as they do."""
        free = list(bodies)
        known = list(placed)
        found: list[Group] = []
        while free:
            group = next(self._rigid_groups(free, known), None)
            if group is None:
                break
            found.append(group)
            free = [body for body in free if body not in group.bodies]
            known += group.links
        return tuple(found)

    def _rigid_groups(self, free: Sequence[Body], placed: Sequence[str]) -> Iterator[Group]:
        """The groups that could be solved next, smallest first."""
        for bodies in permutations(free, 2):
            dyad = self._joined(bodies, placed)
            if dyad is not None and _is_dyad(dyad):
                yield dyad
        for count in sorted({*range(1, min(len(free), LARGEST_SOUGHT)), len(free), LARGEST_SOUGHT}):
            for chosen in combinations(free, count):
                group = self._joined(chosen, placed)
                if group is None:
                    continue
                if count < 4 or 2 * len(group.pairs) > 3 * count:
                    return  # held more than once over, so that the rest must be loose
                yield group

    def _joined(self, bodies: Sequence[Body], placed: Sequence[str]) -> Group | None:
        """These bodies with their pairs; None if those leave them any freedom."""
        links = [link for body in bodies for link in body]
        pairs: list[Pair] = [*self._pins(links, placed), *self._slides(bodies, placed)]
        if 2 * len(pairs) < 3 * len(bodies):
            return None
        pairs.sort(key=lambda pair: links.index(pair.link))
        outer = tuple(pair for pair in pairs if pair.other in placed)
        inner = tuple(pair for pair in pairs if pair.other not in placed)
        return Group(tuple(bodies), outer, inner, self._label([*inner, *outer]))

    def _pins(self, links: Sequence[str], placed: Sequence[str]) -> Iterator[Pin]:
        holders: dict[str, str] = {}
        for link in placed:
            for joint in self.links[link]:
                holders.setdefault(joint, link)
        for link in links:
            for joint in self.links[link]:
                holder = holders.setdefault(joint, link)
                if holder in placed:
                    yield Pin(joint, link, holder)
                elif holder != link:
                    yield Pin(joint, holder, link)

    def _slides(self, bodies: Sequence[Body], placed: Collection[str]) -> Iterator[Slide]:
        order = {link: index for index, body in enumerate(bodies) for link in body}
        order |= dict.fromkeys(placed, len(bodies))
        for slider, guide in self.guides.items():
            if slider in order and guide in order and order[slider] != order[guide]:
                link, other = sorted((slider, guide), key=order.__getitem__)
                yield Slide(slider, link, other)

    def _label(self, pairs: Sequence[Pair]) -> str:
        """The first pair's pin; or, if it is a slide, the slider's first joint."""
        pair = pairs[0]
        return pair.joint if isinstance(pair, Pin) else self.links[pair.slider][0]


def _is_dyad(group: Group) -> bool:
    if len(group.outer) != 2 or len(group.inner) != 1:
        return False
    first, second = group.bodies
    hung = group.outer[0].link in first and group.outer[1].link in second
    return hung and group.inner[0].other in second and group.kind in DYAD_KINDS
