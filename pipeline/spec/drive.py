"""The `[drive]` table to a Drive, checked against the task and against any other drive."""

from pipeline.spec import model, schema
from pipeline.spec.attachments import known_links
from pipeline.spec.linkage import loaded_link, moving_joints
from pipeline.spec.model import LinkageTask, PathTask, Spec
from pipeline.spec.source import Source

CRANKED = model.QuickReturnTask | model.DwellTask | model.ConstantSpeedTask
DYAD_KEYS = ("time_ratio", "radius", "chords", "side")


def drive(table: schema.Drive, spec: Spec, source: Source) -> model.Drive:
    """`spec` has its task, its limits and its actuator."""
    _check_one_drive(table, spec, source)
    _check_dyad(table, spec, source)
    if spec.actuator is not None:
        _check_actuator_can_drive(spec, source)
    slides = spec.actuator is not None or (spec.input_slides and not table.dyad)
    if table.motor and slides:
        remedy = "add dyad = true to turn it with a crank, or use an [actuator]"
        raise source.error("drive.motor", "the input slides, and a motor turns", remedy)
    if table.rpm and slides:
        raise source.error("drive.rpm", "the input slides", "give drive.speed")
    if table.speed and not slides:
        raise source.error("drive.speed", "the input turns", "give drive.rpm")
    return model.Drive(
        dyad=table.dyad,
        time_ratio=table.time_ratio or 1.0,
        radius=table.radius,
        chords=table.chords,
        side=table.side,
        speed=table.rpm or table.speed,
        hand=_hand(table.hand, spec, source),
        motor=model.Motor(table.motor) if table.motor else None,
    )


def _check_one_drive(table: schema.Drive, spec: Spec, source: Source) -> None:
    """A motor may turn a dyad's crank; any other two are rivals."""
    stated = {
        "actuator": spec.actuator is not None,
        "drive.hand": table.hand is not None,
        "drive.motor": table.motor is not None,
        "drive.dyad": table.dyad and table.motor is None,
    }
    keys = [key for key, is_stated in stated.items() if is_stated]
    if len(keys) > 1:
        cause = "each of them drives the linkage, which can have only one drive"
        raise source.error(" and ".join(keys), cause, "keep one")


def _check_dyad(table: schema.Drive, spec: Spec, source: Source) -> None:
    for key in DYAD_KEYS:
        if getattr(table, key) is not None and not table.dyad:
            remedy = "add dyad = true, or remove it"
            raise source.error(f"drive.{key}", "it belongs to a driver dyad", remedy)
    if table.dyad and isinstance(spec.task, CRANKED):
        raise source.error("drive.dyad", "this task's input already turns fully", "remove it")
    if table.radius and spec.input_slides:
        raise source.error("drive.radius", "a sliding input has no radius", "remove it")


def _check_actuator_can_drive(spec: Spec, source: Source) -> None:
    cause = "an actuator cannot take a crank through a full turn"
    if spec.limits.full_turn:
        raise source.error("actuator and limits.full_turn", cause, "remove one of them")
    is_closed_path = isinstance(spec.task, PathTask) and spec.task.closed
    if is_closed_path or isinstance(spec.task, CRANKED):
        raise source.error("actuator", f"{cause}, as this task needs", "use drive.motor instead")


def _hand(written: str | list[float] | None, spec: Spec, source: Source) -> str | complex | None:
    if isinstance(written, list):
        if isinstance(spec.task, LinkageTask) and loaded_link(spec.task) is None:
            cause = "a place is on the output link, and the linkage has none"
            raise source.error("drive.hand", cause, "name task.output, or give a joint's name")
        return complex(*written)
    links = known_links(spec)
    if written is not None and links is not None:
        source.check_name("drive.hand", written, moving_joints(links), "moving joint")
    return written
