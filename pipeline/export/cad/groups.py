"""The parts that move as one: a sub-assembly for each link."""

from collections import Counter
from dataclasses import dataclass

from pipeline.machine.building import Machine
from pipeline.machine.catalogue import slug
from pipeline.machine.parts import Part


@dataclass(frozen=True)
class Group:
    """`name` is plain ASCII. The space in it keeps it apart from every part's name."""

    name: str
    link: str
    parts: tuple[Part, ...]


def groups_of(machine: Machine) -> list[Group]:
    """In the order of the links. Links whose names are alike in ASCII are numbered."""
    links = machine.plan.mechanism.links
    namesakes = Counter(slug(link).lower() for link in links)
    groups = []
    for number, link in enumerate(links, 1):
        name = f"{slug(link)} link"
        if namesakes[slug(link).lower()] > 1:
            name += f" {number}"
        parts = tuple(part for part in machine.assembly.parts if part.link == link)
        groups.append(Group(name, link, parts))
    return groups


def assembly_name(machine: Machine) -> str:
    return f"{slug(machine.title.name)} assembly"
