"""The steps of the order of assembly that concern the frame: its posts, feet and motor."""

from collections import defaultdict
from collections.abc import Iterator

from pipeline.export.bom import is_listed
from pipeline.export.drawing.columns import Fixing, fixings
from pipeline.export.drawing.wording import Operation, called, in_turn, listed
from pipeline.machine.parts import Assembly, Part, Role

MOTORS = (Role.MOUNT, Role.MOTOR, Role.COUPLING)


def stand_posts(assembly: Assembly) -> Iterator[Operation]:
    """Those that carry the lid."""
    posts = {f.label: part for f in fixings(assembly) for part in f.hardware if _is_lid_post(part)}
    if posts:
        names = listed(map(called, posts.values()))
        yield Operation(f"Stand a {names} at {listed(posts)}.", tuple(posts.values()))


def screw_frame(assembly: Assembly, with_lid: bool) -> Iterator[Operation]:
    """The feet and screws that hold the base alone, or those that hold the lid as well."""
    alike = defaultdict(list)
    for fixing in fixings(assembly):
        holds_lid = any(map(_is_lid_post, fixing.hardware))
        if holds_lid == with_lid and not _is_motors(fixing):
            alike[_screwing(fixing)].append(fixing)
    for words, group in alike.items():
        labels = listed(fixing.label for fixing in group)
        hardware = (part for fixing in group for part in fixing.hardware)
        parts = tuple(part for part in hardware if not _is_lid_post(part))
        yield Operation(f"At {labels} {words}", parts)


def fit_motor(assembly: Assembly) -> Iterator[Operation]:
    """The motor's screws go in from above its mount, so before that is hung under the base."""
    motors = [fixing for fixing in fixings(assembly) if _is_motors(fixing)]
    if not motors:
        return
    on_base = [fixing for fixing in motors if fixing.is_on_base]
    hangers = [part for fixing in on_base for part in reversed(fixing.hardware)]
    own = [part for part in assembly.parts if part.side == 0]
    drive = [part for part in own if part.item.role in MOTORS]
    by_role = {part.item.role: called(part) for part in drive if is_listed(part.item)}
    screws = [p for f in motors if not f.is_on_base for p in f.hardware if p not in drive]
    words = (
        f"Fasten {by_role[Role.MOTOR]} to {by_role[Role.MOUNT]} with"
        f" {listed(map(called, screws))}. Slide {by_role[Role.COUPLING]} onto the drive shaft."
    )
    yield Operation(words, (*drive, *screws))
    words = (
        f"Hang the mount under the base at {listed(fixing.label for fixing in on_base)} by"
        f" {listed(map(called, hangers))}. Tighten the coupling last."
    )
    yield Operation(words, tuple(hangers))


def _screwing(fixing: Fixing) -> str:
    downwards = sorted((*fixing.hardware, *fixing.plates), key=lambda part: -part.top)
    screw = next(part for part in downwards if part.item.role is Role.SCREW)
    *passed, last = (part for part in downwards if part is not screw)
    words = f"run {called(screw)} down through {in_turn(passed)} into {called(last)}."
    return " ".join([words, *screw.item.notes])


def _is_lid_post(part: Part) -> bool:
    return part.item.role is Role.POST and part.top > 0


def _is_motors(fixing: Fixing) -> bool:
    return any(part.item.role in MOTORS for part in (*fixing.hardware, *fixing.plates))
