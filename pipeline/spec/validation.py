"""A parsed document to validated tables, with pydantic's complaints put in the user's terms."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import ValidationError

from pipeline import stock
from pipeline.errors import SpecError
from pipeline.spec.schema import TABLES, TASKS, Heading, Table

NAMED = ("task.joints", "task.links", "task.sliders")  # their keys are the user's own names
CHOICES = {
    "units",
    "kind",
    "mechanism",
    "input_joint",
    "output_joint",
    "precision_points",
    "side",
    "material",
}
SPELLINGS = {"inch": "in", "inches": "in", "aluminum": "aluminium", "stainless-steel": "stainless"}
FITS = {fit.lower(): fit for fit in stock.FITS}
BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
TYPES = {
    "float_type": "a number, without quotes",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "list_type": "a list in square brackets",
    "dict_type": "a table",
}

T = TypeVar("T", bound=Table)


def fold_case(table: Mapping[Any, Any], source: str, path: str = "") -> dict[str, Any]:
    """Put keys and choices in lower case, and leave users' own names as they are."""
    folded: dict[str, Any] = {}
    for written, value in table.items():
        name = str(written) if path in NAMED else str(written).strip().lower().replace("-", "_")
        field = f"{path}.{name}".lstrip(".")
        if name in folded:
            raise SpecError(
                source, field, "the key is given twice, in different letter case", "remove one"
            )
        if isinstance(value, Mapping) and field != "family" and field.count(".") < 2:
            value = fold_case(value, source, field)
        elif isinstance(value, str) and path not in NAMED and name in {*CHOICES, "fit"}:
            choice = re.sub(r"[\s_]+", "-", value.strip().lower())
            value = (FITS if name == "fit" else SPELLINGS).get(choice, choice)
        folded[name] = value
    return folded


def nearest(word: str, known: Iterable[str]) -> str:
    """A remedy that offers the nearest known word first."""
    options = list(known)
    near = get_close_matches(word[:100], options, 1, 0.5)
    return (
        "".join(f"use {name} (the nearest), or " for name in near)
        + f"choose from {', '.join(options)}"
    )


def validate(model: type[T], table: object, source: str, path: str) -> T:
    if not isinstance(table, dict):
        raise SpecError(
            source, path, "this must be a table", f"write [{path}] with its keys below it"
        )
    for name in table:
        if name not in model.model_fields:
            raise SpecError(
                source, f"{path}.{name}".lstrip("."), "unknown key", _misplaced(name, model)
            )
    try:
        return model.model_validate(table)
    except ValidationError as failure:
        errors = failure.errors()
    # Of a union's complaints, the useful one is from the member that got past the value's type.
    rivals = [error for error in errors if error["loc"][0] == errors[0]["loc"][0]]
    error = max(
        rivals, key=lambda e: (e["type"] not in TYPES, sum(isinstance(p, int) for p in e["loc"]))
    )
    name, *inner = error["loc"]
    field = f"{path}.{name}".lstrip(".")
    if field in NAMED and inner:
        field += f".{inner.pop(0)!s:.40}"
    field += "".join(f"[{place + 1}]" for place in inner if isinstance(place, int))
    raise SpecError(
        source, field, *_explain(error, model.model_fields[str(name)].description or "")
    )


def _misplaced(name: str, model: type[Table]) -> str:
    known = [*model.model_fields, *(["task", *TABLES, "family"] if model is Heading else [])]
    if name in Heading.model_fields:
        return "move it to the top of the file, above every table"
    homes = [f"[{table}]" for table, other in TABLES.items() if name in other.model_fields]
    kinds = [kind for kind, other in TASKS.items() if name in other.model_fields]
    homes += [f"a [task] of kind {' or '.join(kinds)}"] if kinds else []
    return "".join(f"move it to {home}, or " for home in homes) + nearest(name, known)


def _explain(error: Mapping[str, Any], meaning: str) -> tuple[str, str]:
    kind, context, given = error["type"], error.get("ctx", {}), error["input"]
    if kind == "missing":
        return "the key is missing", f"add it ({meaning.rstrip('.')})"
    value = (
        "the value"
        if isinstance(given, list | dict | int) and not _is_small(given)
        else f"{given!r:.60}"
    )
    if kind == "finite_number" or given != given:
        return f"{value} is not a finite number", "give a number"
    if bound := next((bound for bound in BOUNDS if bound in context), None):
        return f"{value} is out of range", f"give a value {BOUNDS[bound]} {context[bound]:g}"
    if kind == "literal_error":
        return f"{value} is not a choice here", nearest(
            str(value), re.findall("'(.*?)'", context["expected"])
        )
    if "min_length" in context or "max_length" in context:
        way, count = (
            ("least", context["min_length"])
            if "min_length" in context
            else ("most", context["max_length"])
        )
        things = "characters" if isinstance(given, str) else "entries"
        return f"it has {len(given)} {things}", f"give at {way} {count:,}"
    if kind in TYPES:
        return f"{value} has the wrong type", f"give {TYPES[kind]}"
    return f"{value} is not plain text", "use only printable characters"


def _is_small(value: object) -> bool:
    return isinstance(value, int) and abs(value) < 1e30
