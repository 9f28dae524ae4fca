"""A given linkage's `[task]` to a LinkageTask, with every name checked."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

from pipeline.spec import caps, schema
from pipeline.spec.model import GROUND, LinkageTask, Range, Scale
from pipeline.spec.source import Source
from pipeline.spec.validation import validate

Links = Mapping[str, tuple[str, ...]]

SAME_PLACE = 1e-6  # mm
DASHES = "-–—"
FOUR_BAR: Links = {
    GROUND: ("O2", "O4"),
    "input": ("O2", "A"),
    "coupler": ("A", "B"),
    "output": ("O4", "B"),
}
SLIDER_CRANK: Links = {**FOUR_BAR, GROUND: ("O2",), "output": ("B",)}


def link_name(written: str) -> str:
    """The ground may be written in any letter case."""
    return GROUND if written.lower() == GROUND else written


def moving_joints(links: Links) -> list[str]:
    every_joint = dict.fromkeys(joint for joints in links.values() for joint in joints)
    return [joint for joint in every_joint if joint not in links[GROUND]]


def loaded_link(task: LinkageTask) -> str | None:
    """The link that loads, bodies and a hand are on: the output, or the only one that moves."""
    is_lone = len(task.links) == 2
    return task.output or (task.input if is_lone else None)


def travels(task: LinkageTask, link: str | None) -> bool:
    """As `Mechanism.travels`: a slider on a fixed pivot turns, unless it is the input."""
    if link is None or link not in task.sliders:
        return False
    return link == task.input or set(task.links[link]).isdisjoint(task.links[GROUND])


def linkage_task(task: schema.Linkage, source: Source) -> LinkageTask:
    linkage = (
        _from_sizes(task, source)
        if task.joints is None
        else _from_joints(task.joints, task, source)
    )
    if task.body_angle is not None and task.tracer is None:
        cause = "the body is bolted on at the tracer, and there is none"
        raise source.error("task.body_angle", cause, "name task.tracer, or remove it")
    scales = tuple(_scale(link, table, linkage, source) for link, table in task.scales.items())
    return replace(linkage, body_angle=task.body_angle, scales=scales)


def _from_joints(
    places: Mapping[str, list[float]], task: schema.Linkage, source: Source
) -> LinkageTask:
    for key in ("mechanism", "crossed"):
        if getattr(task, key):
            cause = "it belongs to a linkage given by [size], and task.joints already draw this one"
            raise source.error(f"task.{key}", cause, "remove it")
    if task.links is None:
        raise source.error("task.links", "the key is missing", "add it (each link's joints)")
    if task.input is None:
        raise source.error("task.input", "the key is missing", "add it (the driven link)")

    joints = {name: complex(*place) for name, place in places.items()}
    links = _with_one_ground(task.links, source)
    for name in task.sliders:
        _check_moving("task.sliders", name, links, source)
    guides = _guides(task, links, source)
    _check_links(joints, links, {*task.sliders, *guides.values()}, source)
    _check_moving("task.input", task.input, links, source)
    return LinkageTask(
        joints=joints,
        links=links,
        input=task.input,
        sliders=task.sliders,
        output=_output(task.output, task.tracer, links, source),
        tracer=task.tracer,
        sweep=_sweep(task, task.input in task.sliders, source),
        guides=guides,
        lengths=_lengths(task.lengths, links, source),
    )


def _from_sizes(task: schema.Linkage, source: Source) -> LinkageTask:
    """A single loop that has only its lengths, which are in [size]."""
    for key in ("links", "lengths", "sliders", "guides"):
        if getattr(task, key):
            remedy = "add each joint's place; with task.lengths, a rough one will do"
            raise source.error(
                "task.joints", f"the key is missing, and task.{key} needs it", remedy
            )
    if task.input not in (None, "input"):
        cause = "a linkage given by [size] is driven by the link that size.input measures"
        raise source.error("task.input", cause, "remove the key, or add task.joints and task.links")
    slides = task.mechanism == "slider-crank"
    links = SLIDER_CRANK if slides else FOUR_BAR
    return LinkageTask(
        joints={},
        links=links,
        input="input",
        sliders={"output": 0.0} if slides else {},
        output=_output(task.output or "output", task.tracer, links, source),
        tracer=task.tracer,
        sweep=_sweep(task, False, source),
        crossed=task.crossed,
    )


def _with_one_ground(written: Mapping[str, list[str]], source: Source) -> Links:
    grounds = sum(link_name(name) == GROUND for name in written)
    if grounds != 1:
        cause = f"{grounds} links are named ground"
        raise source.error("task.links", cause, "give the one fixed link that name")
    return {link_name(name): tuple(joints) for name, joints in written.items()}


def _check_moving(key: str, name: str, links: Links, source: Source) -> None:
    source.check_name(key, name, [link for link in links if link != GROUND], "moving link")


def _check_links(
    joints: Mapping[str, complex], links: Links, sliding: set[str], source: Source
) -> None:
    """`sliding` are the sliders and their guides, which can do with one joint."""
    for name, members in links.items():
        key = f"task.links.{name}"
        for joint in members:
            source.check_name(key, joint, joints, "joint")
        least = 1 if name in sliding else 2
        if name != GROUND and len(members) < least:
            raise source.error(key, f"it has {len(members)} joints", f"give it at least {least}")
        for first, second in combinations(members, 2):
            if abs(joints[first] - joints[second]) < SAME_PLACE:
                remedy = "use one joint there; any number of links may share it"
                raise source.error(key, f"{first} and {second} are in the same place", remedy)
    uses = [joint for members in links.values() for joint in members]
    for joint in joints:
        if joint not in uses:
            remedy = "add it to a link, or remove it"
            raise source.error(f"task.joints.{joint}", "no link has this joint", remedy)
    if len(uses) == len(joints) and not sliding:
        remedy = "list each pin in every link that it joins"
        raise source.error("task.links", "no two links share a joint", remedy)


def _guides(task: schema.Linkage, links: Links, source: Source) -> dict[str, str]:
    """Each slider's guide, for those that do not run on the ground."""
    guides = {}
    for slider, written in task.guides.items():
        key = f"task.guides.{slider}"
        guide = link_name(written)
        _check_moving("task.guides", slider, links, source)
        source.check_name(key, guide, links, "link")
        if slider not in task.sliders:
            remedy = f"give its direction in task.sliders, as in {slider} = 90"
            raise source.error(key, f"{slider} is not a slider", remedy)
        if guide == slider:
            raise source.error(key, "a link cannot slide on itself", "name the link that guides it")
        if guide == GROUND:
            continue
        for joint in links[slider]:
            if joint in links[guide]:
                cause = f"{slider} is pinned to {guide} at {joint}, so it cannot slide on it"
                raise source.error(key, cause, f"remove {joint} from one of the two links")
        guides[slider] = guide
    _check_no_ring(guides, source)
    return guides


def _check_no_ring(guides: Mapping[str, str], source: Source) -> None:
    for slider in guides:
        chain = [slider]
        while chain[-1] in guides and len(chain) <= len(guides):
            chain.append(guides[chain[-1]])
            if chain[-1] == slider:
                cause = f"the guides form a ring: {' on '.join(chain)}"
                remedy = "state each slide once, for the link that is its block"
                raise source.error("task.guides", cause, remedy)


def _output(output: str | None, tracer: str | None, links: Links, source: Source) -> str | None:
    """The stated output, or else the last link that carries the tracer."""
    if output is not None:
        _check_moving("task.output", output, links, source)
    if tracer is None:
        return output
    source.check_name("task.tracer", tracer, moving_joints(links), "moving joint")
    carriers = [link for link, joints in links.items() if tracer in joints]
    return output or carriers[-1]


def _sweep(task: schema.Linkage, slides: bool, source: Source) -> Range | None:
    if task.sweep is None:
        return None
    start, end = (source.travel("task.sweep", value, slides) for value in task.sweep)
    if math.isclose(start, end, abs_tol=1e-8):
        remedy = "give the start and the end of the input's travel"
        raise source.error("task.sweep", "its two ends are equal", remedy)
    farthest = max(abs(start - end), abs(start), abs(end))
    if not slides and farthest > math.tau + 1e-9:
        remedy = "keep it within 360 degrees, as in [0, 360]"
        raise source.error("task.sweep", "it goes beyond one turn", remedy)
    return start, end


def _scale(link: str, written: object, linkage: LinkageTask, source: Source) -> Scale:
    key = f"task.scales.{link}"
    _check_moving("task.scales", link, linkage.links, source)
    table = validate(schema.Scale, written, source, key)
    slides = link in linkage.sliders and link not in linkage.guides
    if not slides and set(linkage.links[link]).isdisjoint(linkage.links[GROUND]):
        cause = f"{link} neither turns about a fixed pivot nor slides on the ground"
        raise source.error(key, cause, "put the scale on a link that does")
    marks = [(source.travel(f"{key}.marks", move, slides), value) for move, value in table.marks]
    return Scale(link, table.label, tuple(marks))


def _lengths(
    written: Mapping[str, float], links: Links, source: Source
) -> dict[tuple[str, str], float]:
    joints = list(dict.fromkeys(joint for members in links.values() for joint in members))
    lengths: dict[tuple[str, str], float] = {}
    for name, length in written.items():
        key = f"task.lengths.{name:.170}"
        first, second = _two_joints(key, name, joints, source)
        if first == second:
            raise source.error(key, "it joins a joint to itself", "name two joints of one link")
        if not any(first in members and second in members for members in links.values()):
            cause = f"{first} and {second} are on different links, so their distance changes"
            raise source.error(key, cause, "name two joints of one link")
        if (first, second) in lengths or (second, first) in lengths:
            raise source.error(key, "this length is given twice", "remove one")
        lengths[first, second] = length
    return lengths


def _two_joints(key: str, name: str, joints: list[str], source: Source) -> tuple[str, str]:
    """Split O-A at its dash. A joint's own name may hold dashes too."""
    longest = 2 * caps.NAME_LENGTH + 3
    splits = [
        (name[:place].strip(), name[place + 1 :].strip())
        for place, character in enumerate(name[:longest])
        if character in DASHES
    ]
    sound = [split for split in splits if all(joint in joints for joint in split)]
    if len(sound) == 1:
        return sound[0]
    if len(splits) == 1:
        for joint in splits[0]:
            source.check_name(key, joint, joints, "joint")
    remedy = "write two joints' names with a dash between them, as in O-A = 45"
    raise source.error(key, "this does not name one pair of joints", remedy)
