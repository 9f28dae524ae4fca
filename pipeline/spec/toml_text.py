"""TOML text to tables. A mistake is reported with its line, its real cause and its remedy."""

import re
import tomllib
from typing import Any

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.text import Text
from pipeline.spec.toml_slips import LONGEST_QUOTE, find_slip

LONGEST_DIAGNOSED = 2_000  # characters of a line
PLACE = re.compile(r" \(at (?:line (?P<line>\d+), column (?P<column>\d+)|end of document)\)$")
STATEMENT = re.compile(r"\s*(?:[\w.-]+\s*=|\[+[a-z_.]+\]+\s*(?:#|$))", re.IGNORECASE)
STRING_OR_COMMENT = re.compile(r""""(?:[^"\\\n]++|\\.)*+"|'[^'\n]*'|#.*""")
# In double quotes, \t and \n are escapes, so "data\table.csv" parses, to the wrong name.
FILE_WITH_BACKSLASH = re.compile(
    r'"[^"]*\\[btnfr][^"]*\.(?:csv|tsv|txt|xlsx|dxf|svg|sldcrv)(?:#[^"]*)?"', re.IGNORECASE
)


def parse_toml(file: Text) -> dict[str, Any]:
    """Raises BadValueError."""
    text = file.content.replace("\xa0", " ")
    if sum(text.count(sign) for sign in ",[=") > caps.VALUES:  # parsing them would be slow
        cause = f"the spec has more than {caps.VALUES:,} values"
        raise BadValueError(cause, f"keep to {caps.POINTS:,} points or fewer")
    if file.is_guessed:
        _check_is_western(text)
    try:
        document = tomllib.loads(text)
    except RecursionError:
        cause = "this is not valid TOML: lists nested too deeply"
        raise BadValueError(cause, "close each [ with a ]") from None
    except tomllib.TOMLDecodeError as error:
        raise _explain(str(error), text) from None
    except ValueError:
        cause = "this is not valid TOML: a number has thousands of digits"
        raise BadValueError(cause, "shorten it") from None
    _check_paths(text)
    return document


def _check_is_western(text: str) -> None:
    """Another code page, read as Windows-1252, would garble the user's names."""
    for number, line in enumerate(text.split("\n"), 1):
        runs = re.findall(r"[^\x00-\x7f]{2,}", STRING_OR_COMMENT.sub(_unless_comment, line))
        if any(len(run) > 2 or not run.isalpha() or run[0] in "ÂÃ" for run in runs):
            cause = f"line {number} is not in UTF-8, and its code page is unknown"
            raise BadValueError(cause, "save the file as UTF-8")


def _unless_comment(string_or_comment: re.Match[str]) -> str:
    return "" if string_or_comment[0].startswith("#") else string_or_comment[0]


def _check_paths(text: str) -> None:
    for match in STRING_OR_COMMENT.finditer(text):
        string = match[0][:LONGEST_DIAGNOSED]
        if FILE_WITH_BACKSLASH.fullmatch(string.replace("\\\\", "/")):
            number = text.count("\n", 0, match.start()) + 1
            raise _at_line(number, text.split("\n")[number - 1], _windows_path())


def _windows_path() -> BadValueError:
    cause = "in double quotes, each backslash of a Windows path starts an escape"
    return BadValueError(cause, "write the path with /, or in single quotes")


def _at_line(number: int, line: str, fault: BadValueError) -> BadValueError:
    quoted = "".join(each if each.isprintable() else " " for each in line.strip()[:LONGEST_QUOTE])
    if len(line.strip()) > LONGEST_QUOTE:
        quoted += "..."
    return BadValueError(
        f"line {number}, `{quoted}`, is not valid TOML: {fault.cause}", fault.remedy
    )


def _explain(message: str, text: str) -> BadValueError:
    """The parser stops where it can go no further, which may be lines after the mistake."""
    lines = text.rstrip().split("\n")
    place = PLACE.search(message)
    stated = int(place["line"]) if place and place["line"] else len(lines)
    number = min(stated, len(lines))
    line = lines[number - 1]

    opened_above = _line_of_open_bracket(lines[: number - 1])
    if opened_above is not None and STATEMENT.match(line):
        return _at_line(opened_above, lines[opened_above - 1], _unclosed())
    still_open = _line_of_open_bracket(lines[:number])
    if still_open is not None and "end of document" in message and _slip(line) is None:
        return _at_line(still_open, lines[still_open - 1], _unclosed())
    starts_there = place and place["column"] and not line[: int(place["column"]) - 1].strip()
    if opened_above is not None and starts_there and message.startswith("Unclosed array"):
        above = max(k for k in range(1, number) if _code(lines[k - 1]).strip())
        return _at_line(
            above, lines[above - 1], BadValueError("a comma is missing after it", "add one")
        )
    return _at_line(number, line, _fault(PLACE.sub("", message)[:200], line))


def _unclosed() -> BadValueError:
    return BadValueError(
        "a bracket that opens here is never closed", "close each [ or { that opens"
    )


def _line_of_open_bracket(lines: list[str]) -> int | None:
    """The line on which the outermost bracket that is still open was opened."""
    depth = 0
    opened = None
    for number, line in enumerate(lines, 1):
        code = _code(line)
        if depth <= 0:
            opened = number
        depth += code.count("[") + code.count("{") - code.count("]") - code.count("}")
    return opened if depth > 0 else None


def _fault(complaint: str, line: str) -> BadValueError:
    if "twice" in complaint:
        remedy = "put all its keys under one heading; write [[spring]] or [[body]] for several"
        return BadValueError("this table is given twice", remedy)
    if "overwrite" in complaint or "Duplicate" in complaint:
        return BadValueError("this key is given twice", "remove one")
    if "\\" in line and re.search("hex value|Unescaped|scalar value", complaint):
        return _windows_path()
    general = BadValueError(complaint[:1].lower() + complaint[1:], "mend it, as in key = value")
    return _slip(line) or general


def _slip(line: str) -> BadValueError | None:
    """The first common mistake that the line shows, outside its strings and its comment."""
    return find_slip(_code(line[:LONGEST_DIAGNOSED]))


def _code(line: str) -> str:
    """A line with its strings emptied and its comment removed."""
    return STRING_OR_COMMENT.sub(lambda found: '""' if _unless_comment(found) else "", line)
