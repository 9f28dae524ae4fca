"""A given linkage's tables to a LinkageTask, with every name checked."""

from collections.abc import Collection
from itertools import combinations
from math import pi, radians

from pipeline.errors import SpecError
from pipeline.spec import schema
from pipeline.spec.model import LinkageTask, Units
from pipeline.spec.validation import nearest


def linkage_task(task: schema.Linkage, source: str, units: Units) -> LinkageTask:
    def error(key: str, cause: str, remedy: str) -> SpecError:
        return SpecError(source, f"task.{key}", cause, remedy)

    def known(key: str, name: str, names: Collection[str], what: str) -> None:
        if name not in names:
            raise error(key, f"{name!r} is not a {what}", nearest(name, names))

    joints = {name: complex(*xy) * units.mm for name, xy in task.joints.items()}
    grounds = [name for name in task.links if name.lower() == "ground"]
    if len(grounds) != 1:
        raise error(
            "links", f"{len(grounds)} links are named ground", "give the one fixed link that name"
        )
    links = {
        "ground" if name in grounds else name: tuple(members)
        for name, members in task.links.items()
    }
    moving = [name for name in links if name != "ground"]
    for name in task.sliders:
        known("sliders", name, moving, "moving link")
    for name, members in links.items():
        for joint in members:
            known(f"links.{name}", joint, joints, "joint")
        least = 0 if name == "ground" else 1 if name in task.sliders else 2
        if len(members) < least:
            raise error(
                f"links.{name}", f"it has {len(members)} joints", f"give it at least {least}"
            )
        for first, second in combinations(members, 2):
            if abs(joints[first] - joints[second]) < 1e-6:
                cause = f"{first} and {second} are in the same place"
                raise error(
                    f"links.{name}", cause, "use one joint there; any number of links may share it"
                )
    if unused := [
        joint for joint in joints if not any(joint in members for members in links.values())
    ]:
        raise error(
            f"joints.{unused[0]}", "no link has this joint", "add it to a link, or remove it"
        )
    if sum(map(len, links.values())) == len(joints):
        raise error(
            "links", "no two links share a joint", "list each pin in every link that it joins"
        )
    known("input", task.input, moving, "moving link")
    output = task.output
    if output is not None:
        known("output", output, moving, "moving link")
    if task.tracer is not None:
        carriers = [output] if output else moving
        fixed = links["ground"]
        points = [
            j for j in joints if j not in fixed and any(j in links[link] for link in carriers)
        ]
        known("tracer", task.tracer, points, f"moving joint of {output or 'any link'}")
        output = next(link for link in reversed(carriers) if task.tracer in links[link])

    sweep = None
    if task.sweep:
        slides, (start, end) = task.input in task.sliders, task.sweep
        if abs(start - end) < 1e-6:
            raise error(
                "sweep",
                "its two ends are equal",
                "give the start and the end of the input's travel",
            )
        if not slides and max(abs(start - end), abs(start), abs(end)) > 360 + 1e-9:
            raise error(
                "sweep", "it goes beyond one turn", "keep it within 360 degrees, as in [0, 360]"
            )
        unit = units.mm if slides else pi / 180
        sweep = start * unit, end * unit
    sliders = {name: radians(direction) for name, direction in task.sliders.items()}
    return LinkageTask(joints, links, task.input, sliders, output, task.tracer, sweep)
