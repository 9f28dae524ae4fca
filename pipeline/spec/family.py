"""A `[family]` table: several values for some keys, and a document for each combination."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from pipeline.errors import SpecError
from pipeline.spec import caps
from pipeline.spec.validation import NAMED

Document = dict[str, Any]


def members(document: Document, source: str) -> Iterator[tuple[str, dict[str, Any], Document]]:
    """Each combination's suffix for the job's name, its varied values, and its whole document."""
    family = document.get("family")
    if not isinstance(family, dict) or not family:
        raise SpecError(
            source, "family", "it lists no keys", "write, for instance, size.ground = [80, 100]"
        )
    choices = dict(_flatten(family, "", source))
    count = math.prod(map(len, choices.values()))
    if count > caps.FAMILY:
        raise SpecError(
            source, "family", f"it has {count:,} members", f"keep to {caps.FAMILY:,} or fewer"
        )
    for picks in itertools.product(*(enumerate(values, 1) for values in choices.values())):
        member = {name: value for name, value in document.items() if name != "family"}
        varied, suffix = {}, ""
        for field, (number, value) in zip(choices, picks, strict=True):
            member = _with(member, field.split("."), value, source)
            varied[field] = value
            tag = (
                number
                if isinstance(value, list | dict)
                else re.sub(r"[^\w.-]+", "-", str(value))[:20]
            )
            suffix += (
                "_" + re.sub(r"[^\w-]+", "-", field.rpartition(".")[2])[:20] + f"-{tag}".rstrip(".")
            )
        yield suffix, varied, member


def _flatten(table: Mapping[str, Any], path: str, source: str) -> Iterator[tuple[str, list[Any]]]:
    for name, values in table.items():
        field = f"{path}.{name}".lstrip(".")
        if isinstance(values, dict) and field.count(".") < 2:
            yield from _flatten(values, field, source)
        elif isinstance(values, list) and values and field.count(".") < 3:
            head, _, own = field.rpartition(".")
            yield (f"{head.lower()}.{own}" if head.lower() in NAMED else field.lower()), values
        else:
            raise SpecError(
                source, f"family.{field}", "this is no list of values", "give one, as in [80, 100]"
            )


def _with(table: object, path: list[str], value: Any, source: str) -> Document:
    if not isinstance(table, dict):
        raise SpecError(
            source, "family", f"{path[0]} is not a key of a table", "name a key such as size.ground"
        )
    return table | {
        path[0]: _with(table.get(path[0], {}), path[1:], value, source) if path[1:] else value
    }
