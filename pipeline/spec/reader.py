"""A TOML file, or the same tables as a dict, to a Spec."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pipeline.errors import SpecError
from pipeline.spec import family, schema
from pipeline.spec.model import Spec, Units
from pipeline.spec.settings import with_settings
from pipeline.spec.tasks import task_spec
from pipeline.spec.text import read_text
from pipeline.spec.validation import fold_case, nearest, validate


@dataclass(frozen=True)
class Member:
    """One job of a spec file, or what is wrong with it. `varied` holds a family member's own values."""

    name: str
    spec: Spec | SpecError
    varied: Mapping[str, Any] = field(default_factory=dict)


def printable(name: str) -> str:
    """A file's name as text that every output can hold, whatever bytes the file system allowed."""
    return "".join(character if character.isprintable() else "?" for character in name)


def read_document(path: Path) -> dict[str, Any]:
    source = printable(str(path))
    text = read_text(path, source)
    try:
        return fold_case(tomllib.loads(text.replace("\xa0", " ")), source)
    except (ValueError, RecursionError) as error:
        cause = "lists nested too deeply" if isinstance(error, RecursionError) else str(error)[:200]
        cause = cause.replace(
            "end of document", f"line {text.rstrip().count(chr(10)) + 1}, the last"
        )
        remedy = "mend that line: text goes in straight quotes, and decimals take a point"
        raise SpecError(source, "", f"this is not valid TOML: {cause}", remedy) from None


def load_members(path: Path) -> list[Member]:
    """Every job of a file: one, or a family's."""
    source = printable(str(path))
    try:
        document = read_document(path)
        variants = (
            list(family.members(document, source)) if "family" in document else [("", {}, document)]
        )
    except SpecError as error:
        return [Member(path.stem, error)]
    members = []
    for suffix, varied, tables in variants:
        spec: Spec | SpecError
        try:
            spec = make_spec(
                tables, name=printable(path.stem + suffix), folder=path.parent, source=source
            )
        except SpecError as error:
            spec = error
        members.append(Member(path.stem + suffix, spec, varied))
    return members


def load_spec(path: str | os.PathLike[str]) -> Spec:
    """Read and validate a spec file. Raises SpecError."""
    file = Path(path)
    return make_spec(
        read_document(file),
        name=printable(file.stem),
        folder=file.parent,
        source=printable(str(file)),
    )


def make_spec(
    tables: Mapping[str, Any],
    *,
    name: str = "linkage",
    folder: str | os.PathLike[str] = ".",
    source: str = "spec",
) -> Spec:
    """Validate a spec given as the dict that its TOML would parse to. Raises SpecError.

    `name` is its title unless it has one, `folder` holds its CSV tables, and messages call it `source`.
    """
    document = fold_case(_as_lists(tables, 0), source)
    if "family" in document:
        raise SpecError(source, "family", "a family is many specs", "run it with `linkwright run`")
    loose = {key: value for key, value in document.items() if key not in {"task", *schema.TABLES}}
    heading = validate(schema.Heading, loose, source, "")
    task = document.get("task")
    if not isinstance(task, dict):
        raise SpecError(
            source,
            "task",
            "the [task] table is missing",
            "add one; `linkwright new function` shows how",
        )
    kind = task.get("kind")
    if not isinstance(kind, str) or kind not in schema.TASKS:
        cause = (
            f"{kind!r:.40} is no kind of task"
            if isinstance(kind, str)
            else "the kind of task is not named"
        )
        raise SpecError(
            source, "task.kind", cause, nearest(kind if isinstance(kind, str) else "", schema.TASKS)
        )
    written = validate(schema.TASKS[kind], task, source, "task")
    settings = {
        key: validate(model, document[key], source, key)
        for key, model in schema.TABLES.items()
        if key in document
    }
    spec = task_spec(written, source, Units(heading.units), Path(folder))
    return with_settings(spec, heading.name or name, heading.revision, settings)


def _as_lists(value: Any, depth: int) -> Any:
    """Let a program pass tuples and arrays where TOML has lists."""
    if depth > 6:
        return value
    if isinstance(value, Mapping):
        return {key: _as_lists(inner, depth + 1) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_as_lists(inner, depth + 1) for inner in value]
    return value.tolist() if hasattr(value, "tolist") else value
