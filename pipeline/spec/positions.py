"""Lists that hold a value of the input or the output for each of a task's positions."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.spec.model import LinkageType
from pipeline.spec.quantities import Quantity
from pipeline.spec.source import Source

Series = tuple[float, ...]


@dataclass(frozen=True)
class Ends:
    """The type of linkage, and which of its ends slide: their values are lengths, not angles."""

    mechanism: LinkageType
    input_slides: bool
    output_slides: bool


def series(
    key: str, written: Sequence[Quantity] | None, slides: bool, count: int, source: Source
) -> Series | None:
    """The `count` values of the task's `key`, in mm if that end `slides`, else in radians."""
    if written is None:
        return None
    field = f"task.{key}"
    if len(written) != count:
        cause = f"it has {len(written)} values where the task needs {count}"
        raise source.error(field, cause, f"give {count}")
    if key.endswith("_moves") and written[0].number != 0:
        cause = f"moves count from position 1, but the first is {written[0].number:g}"
        raise source.error(field, cause, "start the list with 0")
    return tuple(
        source.travel(f"{field}[{number}]", value, slides)
        for number, value in enumerate(written, 1)
    )


def from_first(values: Series) -> Series:
    """Displacements from position 1."""
    return tuple(value - values[0] for value in values)
