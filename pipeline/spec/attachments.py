"""What is attached to the linkage: an actuator, springs, the user's bodies and the frame."""

from dataclasses import replace

from pipeline.spec import model, schema
from pipeline.spec.linkage import FOUR_BAR, SAME_PLACE, SLIDER_CRANK, Links, link_name, loaded_link
from pipeline.spec.model import GROUND, FrameKind, LinkageTask, LinkageType, Spec, SpringKind
from pipeline.spec.regions import centroid, polygon
from pipeline.spec.source import Source

GAS_KEYS = ("force", "progression")
COIL_KEYS = ("rate", "free")


def known_links(spec: Spec) -> Links | None:
    """The links that the design will have, or None if that depends on what a search finds."""
    if isinstance(spec.task, LinkageTask):
        return spec.task.links
    if spec.mechanism not in (LinkageType.FOUR_BAR, LinkageType.SLIDER_CRANK):
        return None
    links = dict(SLIDER_CRANK if spec.output_slides else FOUR_BAR)
    if isinstance(spec.task, model.MotionTask | model.PathTask):
        links["coupler"] += ("P",)
    return links


def _link(key: str, written: str, spec: Spec, source: Source) -> str:
    name = link_name(written)
    links = known_links(spec)
    if links is not None:
        source.check_name(key, name, links, "link")
    return name


def _strut(key: str, table: schema.Strut, spec: Spec, source: Source) -> model.Strut:
    driven = spec.task.input if isinstance(spec.task, LinkageTask) else "input"
    written = table.links or (GROUND, driven)
    first, second = (_link(f"{key}.links", name, spec, source) for name in written)
    if first == second:
        cause = f"both ends are on {first}, so its length never changes"
        raise source.error(f"{key}.links", cause, "name two different links")
    strut = model.Strut((first, second), closed=table.closed, stroke=table.stroke)

    if table.eyes and table.within:
        remedy = "keep eyes to state the mounts, or within to have them found"
        raise source.error(f"{key}.eyes and {key}.within", "each of them places the eyes", remedy)
    if table.within:
        first_region = polygon(f"{key}.within[1]", table.within[0], source)
        second_region = polygon(f"{key}.within[2]", table.within[1], source)
        return replace(strut, within=(first_region, second_region))
    if not table.eyes:
        remedy = "give eyes, the two pins' places, or within, a polygon to find each in"
        raise source.error(f"{key}.eyes", "nothing says where it is mounted", remedy)
    first_eye, second_eye = (complex(*eye) for eye in table.eyes)
    if abs(first_eye - second_eye) < SAME_PLACE:
        remedy = "give each pin's place in the drawn pose"
        raise source.error(f"{key}.eyes", "the two eyes are in the same place", remedy)
    return replace(strut, eyes=(first_eye, second_eye))


def actuator(table: schema.Actuator, spec: Spec, source: Source) -> model.Actuator:
    return model.Actuator(**vars(_strut("actuator", table, spec, source)), force=table.force)


def spring(key: str, table: schema.Spring, spec: Spec, source: Source) -> model.Spring:
    _check_figures(key, table, source)
    found = model.Spring(
        **vars(_strut(key, table, spec, source)),
        kind=SpringKind(table.kind),
        progression=table.progression or model.GAS_PROGRESSION,
        rate=table.rate,
        free=table.free,
    )
    if not isinstance(table.force, list):
        return replace(found, force=table.force)
    least, most = table.force
    if least >= most:
        remedy = "give [least, most], or one number"
        raise source.error(f"{key}.force", "this is no range of forces", remedy)
    return replace(found, force_range=(least, most))


def _check_figures(key: str, table: schema.Spring, source: Source) -> None:
    """A gas spring and a coil are each described by their own keys."""
    is_gas = table.kind == SpringKind.GAS
    needed = ("force",) if is_gas else COIL_KEYS
    foreign = COIL_KEYS if is_gas else GAS_KEYS
    for name in foreign:
        if getattr(table, name) is not None:
            cause = f"it does not describe a spring of kind {table.kind}"
            remedy = f"give {' and '.join(needed)} instead, or change the kind"
            raise source.error(f"{key}.{name}", cause, remedy)
    for name in needed:
        if getattr(table, name) is None:
            meaning = schema.Spring.model_fields[name].description or ""
            remedy = f"add it ({meaning.rstrip('.')})"
            raise source.error(f"{key}.{name}", "the key is missing", remedy)


def bodies(tables: dict[str, schema.Body], spec: Spec, source: Source) -> tuple[model.Body, ...]:
    """`tables` are under the keys that messages call them by."""
    found: list[model.Body] = []
    for number, (key, table) in enumerate(tables.items(), 1):
        name = table.name or f"body {number}"
        if any(name == other.name for other in found):
            cause = f"two bodies are named {name!r}"
            raise source.error(f"{key}.name", cause, "give each its own name")
        found.append(_body(key, name, table, spec, source))
    return tuple(found)


def _body(key: str, name: str, table: schema.Body, spec: Spec, source: Source) -> model.Body:
    if table.centre and table.mass is None:
        raise source.error(
            f"{key}.centre", "there is no mass to put there", "add mass, or remove it"
        )
    if table.mass is None and table.outline is None:
        cause = "with no mass and no outline it changes nothing"
        raise source.error(key, cause, "give one of them, or remove the body")
    outline = polygon(f"{key}.outline", table.outline, source) if table.outline else None
    centre = complex(*table.centre) if table.centre else None
    if table.mass is not None and centre is None:
        if outline is None:
            remedy = "give its centre as [x, y], or an outline"
            raise source.error(f"{key}.centre", "nothing says where the mass is", remedy)
        centre = centroid(outline)
    link = _carrier(f"{key}.link", table.link, spec, source)
    return model.Body(name, link, table.mass or 0.0, centre, outline)


def _carrier(key: str, written: str | None, spec: Spec, source: Source) -> str | None:
    """The link that a body is on; None for the output."""
    if written is not None:
        return _link(key, written, spec, source)
    task = spec.task
    if not isinstance(task, LinkageTask) or task.output is not None:
        return None
    link = loaded_link(task)
    if link is None:
        remedy = f"name its link, from {', '.join(task.links)}"
        raise source.error(key, "the linkage has no output to carry the body", remedy)
    return link


def frame(table: schema.Frame, source: Source) -> model.Frame:
    if table.outline is None:
        return model.Frame(FrameKind(table.kind or FrameKind.BENCH), pair=table.pair)
    if table.kind == FrameKind.BENCH:
        remedy = 'use kind = "plate" or "own", or remove the outline'
        raise source.error("frame.kind and frame.outline", "a bench shapes its own base", remedy)
    outline = polygon("frame.outline", table.outline, source)
    return model.Frame(FrameKind(table.kind or FrameKind.PLATE), outline, table.pair)
