"""Tables as TOML that reads like a spec: a key on each line, and each point in one piece."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

Table = Mapping[str, Any]

BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
PLACES = 12  # decimal places, beyond which a figure is rounding noise
LINE_WIDTH = 100


def toml_text(document: Table) -> str:
    """A key whose value is None or empty is left out. A list of tables is written [[so]]."""
    return "\n".join(_lines(document, path=())) + "\n"


def _lines(table: Table, path: tuple[str, ...]) -> Iterator[str]:
    stated = {key: value for key, value in table.items() if _is_stated(value)}
    for key, value in stated.items():
        if not _tables_in(value):
            yield _entry(key, value)
    for key, value in stated.items():
        inner_path = (*path, _key(key))
        heading = f"[{'.'.join(inner_path)}]"
        for inner in _tables_in(value):
            yield ""
            yield heading if isinstance(value, Mapping) else f"[{heading}]"
            yield from _lines(inner, inner_path)


def _is_stated(value: Any) -> bool:
    if isinstance(value, Mapping):
        return any(map(_is_stated, value.values()))
    return bool(value) if isinstance(value, list) else value is not None


def _tables_in(value: Any) -> list[Table]:
    if isinstance(value, Mapping):
        return [value]
    if isinstance(value, list) and isinstance(value[0], Mapping):
        return value
    return []


def _entry(key: str, value: Any) -> str:
    line = f"{_key(key)} = {_value(value)}"
    if len(line) <= LINE_WIDTH or not isinstance(value, list):
        return line
    items = "".join(f"    {_value(item)},\n" for item in value)
    return f"{_key(key)} = [\n{items}]"


def _key(key: str) -> str:
    return key if BARE_KEY.fullmatch(key) else _value(key)


def _value(value: Any) -> str:
    if isinstance(value, bool | str):
        return json.dumps(value, ensure_ascii=False)  # TOML spells these as JSON does
    if isinstance(value, complex):
        return _value([value.real, value.imag])
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return repr(round(float(value), PLACES) + 0.0).removesuffix(".0")
