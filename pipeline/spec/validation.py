"""A parsed table to a validated one, with pydantic's complaints put in the user's terms."""

import re
from typing import TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from pipeline.errors import BadValueError
from pipeline.spec.field_types import BOUND_WORDS
from pipeline.spec.schema import TABLES, TASKS, Heading, Table
from pipeline.spec.source import Source
from pipeline.spec.spelling import NAMED, nearest

TYPES = {
    "float_type": "a number",
    "int_type": "a whole number, without quotes",
    "bool_type": "true or false, without quotes",
    "string_type": "text in quotes",
    "list_type": "a list in square brackets",
    "tuple_type": "a list in square brackets",
    "dict_type": "a table",
}

T = TypeVar("T", bound=Table)


def validate(model: type[T], table: object, source: Source, path: str) -> T:
    """The table that the spec calls `path`, checked and in the program's units."""
    if not isinstance(table, dict):
        remedy = f"write [{path}] once, with its keys below it"
        raise source.error(path, "this must be a table", remedy)
    for name in table:
        if name not in model.model_fields:
            field = f"{path}.{name:.80}".lstrip(".")
            raise source.error(field, "unknown key", _where_it_belongs(name, model))
    try:
        return model.model_validate(table, context=source.system)
    except ValidationError as failure:
        complaint = _most_useful(failure.errors(include_url=False))
    meaning = model.model_fields[str(complaint["loc"][0])].description or ""
    with source.blaming(_field(complaint, path)):
        raise _explain(complaint, meaning)


def _most_useful(complaints: list[ErrorDetails]) -> ErrorDetails:
    """Each member of a union complains. The useful one got furthest into the value."""
    first_key = complaints[0]["loc"][0]

    def progress(complaint: ErrorDetails) -> tuple[bool, int]:
        depth = sum(isinstance(step, int) for step in complaint["loc"])
        return complaint["type"] not in TYPES, depth

    return max((each for each in complaints if each["loc"][0] == first_key), key=progress)


def _field(complaint: ErrorDetails, path: str) -> str:
    """As in task.joints.A[2]; lists count from 1."""
    name, *inner = complaint["loc"]
    field = f"{path}.{name}".lstrip(".")
    if field in NAMED and inner:
        field += f".{inner.pop(0)!s:.40}"
    return field + "".join(f"[{step + 1}]" for step in inner if isinstance(step, int))


def _where_it_belongs(name: str, model: type[Table]) -> str:
    known = list(model.model_fields)
    if model is Heading:
        known += ["task", *TABLES, "family"]
    homes = [f"[{table}]" for table, other in TABLES.items() if name in other.model_fields]
    kinds = [kind for kind, other in TASKS.items() if name in other.model_fields]
    if kinds:
        homes.append(f"a [task] of kind {' or '.join(kinds)}")
    if name in Heading.model_fields:
        return "move it to the top of the file, above every table"
    if homes:
        return f"move it to {' or '.join(homes)}, or {nearest(name, known)}"
    return nearest(name, known)


def _explain(complaint: ErrorDetails, meaning: str) -> BadValueError:
    kind = complaint["type"]
    context = complaint.get("ctx", {})
    given = complaint["input"]
    value = _shown(given)
    if isinstance(context.get("error"), BadValueError):
        return context["error"]
    if kind == "missing" and len(complaint["loc"]) == 1:
        return BadValueError("the key is missing", f"add it ({meaning.rstrip('.')})")
    if kind == "missing":
        return BadValueError("the row is too short", f"complete it ({meaning.rstrip('.')})")
    if kind in TYPES:
        return BadValueError(f"{value} has the wrong type", f"give {TYPES[kind]}")
    if kind == "literal_error":
        choices = re.findall("'(.*?)'", context["expected"])
        return BadValueError(f"{value} is not a choice here", nearest(value.strip("'"), choices))
    for relation, words in BOUND_WORDS.items():
        if relation in context:
            remedy = f"give a value {words} {context[relation]:,}"
            return BadValueError(f"{value} is out of range", remedy)
    for limit, words in (("min_length", "at least"), ("max_length", "at most")):
        if limit in context:
            things = "characters" if isinstance(given, str) else "entries"
            remedy = f"give {words} {context[limit]:,}"
            return BadValueError(f"it has {len(given):,} {things}", remedy)
    return BadValueError(f"{value} is not plain text", "use only printable characters")


def _shown(value: object) -> str:
    is_huge = isinstance(value, int) and value.bit_length() > 64
    if is_huge or isinstance(value, list | dict):
        return "the value"
    return f"{value!r:.60}"
