"""A `[family]` table: several values for some keys, and a document for each combination."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pipeline.spec import caps
from pipeline.spec.source import Source
from pipeline.spec.spelling import NAMED

Document = dict[str, Any]

LONGEST_KEY = 3  # names, as in task.joints.A
LONGEST_TAG = 20  # characters


@dataclass(frozen=True)
class Variant:
    """One combination: its whole document, its job's suffix, and its own values."""

    document: Document
    suffix: str
    varied: dict[str, Any]


def variants(document: Document, source: Source) -> list[Variant]:
    """Every combination. A document with no family is its own only variant."""
    plain = Variant({key: value for key, value in document.items() if key != "family"}, "", {})
    if "family" not in document:
        return [plain]
    family = document["family"]
    if not isinstance(family, dict) or not family:
        remedy = "write, for instance, size.ground = [80, 100]"
        raise source.error("family", "it lists no keys", remedy)
    choices = dict(_flatten(family, [], source))
    count = math.prod(len(values) for values in choices.values())
    if count > caps.FAMILY:
        raise source.error(
            "family", f"it has {count:,} members", f"keep to {caps.FAMILY:,} or fewer"
        )

    found = [plain]
    for key, values in choices.items():
        found = [
            Variant(
                document=_with(variant.document, key.split("."), value, source),
                suffix=variant.suffix + _suffix(key, number, value),
                varied=variant.varied | {key: value},
            )
            for variant, (number, value) in itertools.product(found, enumerate(values, 1))
        ]
    return found


def _suffix(key: str, number: int, value: object) -> str:
    """As in _ground-80. A list or a table goes by its `number` among the key's values."""
    name = re.sub(r"[^\w-]+", "-", key.rpartition(".")[2])[:LONGEST_TAG]
    if isinstance(value, list | dict):
        return f"_{name}-{number}"
    tag = re.sub(r"[^\w.-]+", "-", str(value))[:LONGEST_TAG]
    return f"_{name}-{tag}".rstrip(".")


def _flatten(
    table: Mapping[str, Any], outer: list[str], source: Source
) -> Iterator[tuple[str, list[Any]]]:
    """Each dotted key with its values."""
    for name, values in table.items():
        path = [*outer, *name.split(".")]
        if isinstance(values, dict) and len(path) < LONGEST_KEY:
            yield from _flatten(values, path, source)
        elif isinstance(values, list) and values and len(path) <= LONGEST_KEY:
            yield _folded_key(path), values
        else:
            key = ".".join(["family", *path])
            raise source.error(key, "this is no list of values", "give one, as in [80, 100]")


def _folded_key(path: list[str]) -> str:
    table = ".".join(path[:-1]).lower()
    return f"{table}.{path[-1]}" if table in NAMED else ".".join(path).lower()


def _with(table: object, path: list[str], value: Any, source: Source) -> Any:
    """A copy of `table` with `value` at `path`. Of [[tables]], each one gets it."""
    name, *inner = path
    if isinstance(table, list) and all(isinstance(entry, dict) for entry in table):
        return [_with(entry, path, value, source) for entry in table]
    if not isinstance(table, dict):
        remedy = "name a key such as size.ground"
        raise source.error("family", f"{name} is not a key of a table", remedy)
    if inner:
        return table | {name: _with(table.get(name, {}), inner, value, source)}
    return table | {name: value}
