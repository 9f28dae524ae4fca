"""The steps of an order of assembly, and how the sheets' sentences name parts."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from pipeline.machine.parts import Part, Role

SIZED_IN_TITLE = (Role.PIN, Role.SPACER, Role.SHIMS, Role.SCREW)
SIZE = re.compile(r" \d.*")


@dataclass(frozen=True)
class Operation:
    """One numbered step, and the parts that it adds to the machine, in their order."""

    words: str
    parts: tuple[Part, ...] = ()


def together(operations: Iterable[Operation]) -> Operation:
    """Several as one step."""
    operations = list(operations)
    words = " ".join(operation.words for operation in operations)
    return Operation(words, tuple(part for operation in operations for part in operation.parts))


def name_of(part: Part) -> str:
    """The user's name for its link, since links may share an item; or else its kind."""
    item = part.item
    if item.role is Role.REFERENCE:
        return f"your {item.title.removeprefix('your ')}"
    if item.role is Role.LINK:
        return part.link
    return SIZE.sub("", item.title) if item.role in SIZED_IN_TITLE else item.title


def called(part: Part) -> str:
    """Its name, and its number in the parts list."""
    if part.item.role is Role.REFERENCE:
        return name_of(part)
    return f"{name_of(part)} ({part.item.number})"


def in_turn(parts: Iterable[Part]) -> str:
    """One after another, with repeats counted."""
    runs = [(name, len(list(run))) for name, run in groupby(map(called, parts))]
    return ", ".join(f"{count}× {name}" if count > 1 else name for name, count in runs)


def listed(words: Iterable[str]) -> str:
    """As "a, b and c", without repeats."""
    *others, last = dict.fromkeys(words)
    return f"{', '.join(others)} and {last}" if others else last
