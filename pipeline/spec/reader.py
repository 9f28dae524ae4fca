"""A TOML file, or the same tables as a dict, to a Spec."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from pipeline.errors import SpecError
from pipeline.spec import attachments, family, model, schema, settings
from pipeline.spec.drive import drive
from pipeline.spec.model import Spec
from pipeline.spec.quantities import UnitSystem
from pipeline.spec.source import Source
from pipeline.spec.spelling import fold_case, nearest
from pipeline.spec.tasks import task_spec
from pipeline.spec.text import read_text
from pipeline.spec.toml_text import parse_toml
from pipeline.spec.validation import validate

DEEPEST_LIST = 8  # further down than any value of a sound spec

T = TypeVar("T", bound=schema.Table)


@dataclass(frozen=True)
class Member:
    """One job of a spec file, or what is wrong with it.

    `varied` holds a family member's own values. `files` are the tables and drawings that it was
    found to name, even if it is wrong.
    """

    name: str
    spec: Spec | SpecError
    varied: Mapping[str, Any] = field(default_factory=dict)
    files: tuple[Path, ...] = ()


def printable(name: str) -> str:
    """A file's name as text that every output can hold, whatever bytes the file system allowed."""
    return "".join(character if character.isprintable() else "?" for character in name)


def load_members(path: Path) -> list[Member]:
    """Every job of a file: one, or a family's."""
    source = _source_of(path)
    try:
        variants = family.variants(_read_document(path, source), source)
    except SpecError as error:
        return [Member(path.stem, error)]
    return [_member(path, variant, source) for variant in variants]


def load_spec(path: str | os.PathLike[str]) -> Spec:
    """Read and validate a spec file. Raises SpecError."""
    file = Path(path)
    source = _source_of(file)
    return _spec(_read_document(file, source), printable(file.stem), source)


def make_spec(
    tables: Mapping[str, Any],
    *,
    name: str = "linkage",
    folder: str | os.PathLike[str] = ".",
    source: str = "spec",
) -> Spec:
    """Validate a spec given as the dict that its TOML would parse to. Raises SpecError.

    `name` is its title unless it has one, `folder` holds its tables and drawings, and messages
    call it `source`.
    """
    return _spec(_as_lists(tables, depth=0), name, Source(source, Path(folder)))


def _source_of(path: Path) -> Source:
    return Source(printable(str(path)), path.parent)


def _read_document(path: Path, source: Source) -> dict[str, Any]:
    with source.blaming(""):
        return fold_case(parse_toml(read_text(path)), source.name)


def _member(path: Path, variant: family.Variant, shared: Source) -> Member:
    name = path.stem + variant.suffix
    source = replace(_source_of(path), already_read=shared.already_read)
    spec: Spec | SpecError
    try:
        spec = _spec(variant.document, printable(name), source)
    except SpecError as error:
        spec = error
    return Member(name, spec, variant.varied, tuple(source.files))


def _spec(tables: Mapping[str, Any], default_name: str, source: Source) -> Spec:
    document = fold_case(tables, source.name)
    if "family" in document:
        raise source.error("family", "a family is many specs", "run it with `linkwright run`")
    loose = {key: value for key, value in document.items() if key not in {"task", *schema.TABLES}}
    heading = validate(schema.Heading, loose, source, "")
    source.system = UnitSystem(heading.units)
    spec = task_spec(_task_table(document.get("task"), source), source)
    return replace(
        _with_other_tables(spec, document, source),
        name=heading.name or default_name,
        revision=heading.revision,
        readings=tuple(source.readings),
        files=tuple(source.files),
    )


def _task_table(table: object, source: Source) -> schema.Table:
    if not isinstance(table, dict):
        remedy = "add one; `linkwright new function` shows how"
        raise source.error("task", "the [task] table is missing", remedy)
    kind = table.get("kind")
    if not isinstance(kind, str):
        raise source.error("task.kind", "the kind of task is not named", nearest("", schema.TASKS))
    source.check_name("task.kind", kind, schema.TASKS, "kind of task")
    return validate(schema.TASKS[kind], table, source, "task")


def _with_other_tables(spec: Spec, document: Mapping[str, Any], source: Source) -> Spec:
    """Each table is checked against the task, and against the tables that were read before it."""

    def table(kind: type[T]) -> T:
        name = kind.__name__.lower()
        if name not in document:
            return kind.model_construct()  # its defaults, without building its validator
        return validate(kind, document[name], source, name)

    springs = _repeated(schema.Spring, document, source)
    search = table(schema.Search)
    spec = replace(
        spec,
        size=settings.size(table(schema.Size), spec, source),
        limits=settings.limits(table(schema.Limits), spec, source),
        springs=tuple(attachments.spring(key, each, spec, source) for key, each in springs.items()),
        bodies=attachments.bodies(_repeated(schema.Body, document, source), spec, source),
        frame=attachments.frame(table(schema.Frame), source),
        build=settings.build(table(schema.Build), spec, source),
        search=model.Search(search.alternative, search.seed, model.Objective(search.objective)),
    )
    if "actuator" in document:
        spec = replace(spec, actuator=attachments.actuator(table(schema.Actuator), spec, source))
    spec = replace(spec, drive=drive(table(schema.Drive), spec, source))
    if "load" in document:
        return replace(spec, load=settings.load(table(schema.Load), spec, source))
    return replace(spec, load=settings.implied_load(spec))


def _repeated(kind: type[T], document: Mapping[str, Any], source: Source) -> dict[str, T]:
    """Each [[table]] of a kind, under the key that messages call it by. One [table] will do."""
    name = kind.__name__.lower()
    written = document.get(name, [])
    tables = written if isinstance(written, list) else [written]
    most = schema.REPEATED[name]
    if len(tables) > most:
        raise source.error(name, f"there are {len(tables):,} of them", f"keep to {most} or fewer")
    keyed = {f"{name}[{number}]": table for number, table in enumerate(tables, 1)}
    return {key: validate(kind, table, source, key) for key, table in keyed.items()}


def _as_lists(value: Any, depth: int) -> Any:
    """Let a program pass tuples and arrays where TOML has lists."""
    if depth > DEEPEST_LIST:
        return value
    if isinstance(value, Mapping):
        return {key: _as_lists(inner, depth + 1) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_as_lists(inner, depth + 1) for inner in value]
    return value.tolist() if hasattr(value, "tolist") else value
