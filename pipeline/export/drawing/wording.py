"""How the sheets' sentences name parts."""

import re
from collections.abc import Iterable
from itertools import groupby

from pipeline.machine.parts import Part, Role

SIZED_IN_TITLE = (Role.PIN, Role.SPACER, Role.SHIMS, Role.SCREW)
SIZE = re.compile(r" \d.*")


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
