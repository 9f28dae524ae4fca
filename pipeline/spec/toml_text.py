"""TOML text to tables. A mistake is reported with its line, its real cause and its remedy."""

import re
import tomllib
from dataclasses import dataclass
from typing import Any

from pipeline.errors import BadValueError
from pipeline.spec import caps
from pipeline.spec.quantities import UNITS, find_unit, parse_quantity, plain
from pipeline.spec.text import Text

LONGEST_QUOTE = 70  # characters
LONGEST_DIAGNOSED = 2_000  # characters of a line
PLACE = re.compile(r" \(at (?:line (?P<line>\d+), column (?P<column>\d+)|end of document)\)$")
STATEMENT = re.compile(r"\s*(?:[\w.-]+\s*=|\[+[a-z_.]+\]+\s*(?:#|$))", re.IGNORECASE)
STRING_OR_COMMENT = re.compile(r""""(?:[^"\\\n]++|\\.)*+"|'[^'\n]*'|#.*""")
# In double quotes, \t and \n are escapes, so "data\table.csv" parses, to the wrong name.
FILE_WITH_BACKSLASH = re.compile(
    r'"[^"]*\\[btnfr][^"]*\.(?:csv|tsv|txt|xlsx|dxf|svg|sldcrv)(?:#[^"]*)?"', re.IGNORECASE
)


@dataclass(frozen=True)
class _Slip:
    """A common mistake, known by a pattern in the line. `{}` stands for what the pattern found."""

    pattern: str
    cause: str
    remedy: str


SLIPS = (
    _Slip(r"[“”„\u2018\u2019«»]", "{} is a typographic quote", 'use straight ones, as in "text"'),
    _Slip(r"[−–—](?=\s*[\d.])", "{} is not the minus sign of a keyboard", "type - instead"),
    _Slip(r"^\s*(?://|;|%|--)", "{} does not start a comment", "start it with #"),
    _Slip(r"^\s*\[[^\]=,]*$", "the table's name is not closed", "end it with ]"),
    _Slip(r"^\s*[\w.-]+\s*:", "a colon does not set a key", "write key = value"),
    _Slip(
        r"^\s*[^\W\d][^=]*$", "the line has no =", "write key = value, or start a comment with #"
    ),
    _Slip(r"^\s*[\w-]+ +[\w -]*\w(?=\s*=)", "the key {} has a space", "join its words with _"),
    _Slip(r"^[^=\"]*[^\x00-\x7f][^=\"]*(?==)", "the name {} is not plain ASCII", 'write "{}"'),
    _Slip(r"=\s*$", "the value is missing", "write it on the same line as its key"),
    _Slip(
        r"(?<==)\s*-?\d+(?:,\d{3})+(?:\.\d*)?\s*$",
        "{} has a comma",
        "write decimals with a point, and do not group thousands",
    ),
    _Slip(r"(?<==)\s*-?\d+,\d+[^,\]]*$", "{} has a decimal comma", "write it with a point"),
    _Slip(r"(?<==)\s*-?[\d.]+(?:\s*,\s*-?[\d.]+)+\s*$", "a list needs brackets", "write [{}]"),
    _Slip(
        r"(?<![\w.])\.\d+|\d+\.(?![\w.])",
        "{} needs a digit on each side of its point",
        "write numbers as 0.5 or 5.0",
    ),
    _Slip(r"(?<![\w.])0\d+", "{} has a leading zero", "remove the zero"),
    _Slip(r"(?<=[=\[,])\s*\((?=[^()]*,)", "a list takes square brackets", "write it as [1, 2]"),
    _Slip(
        r"(?<==)\s*(?i:true|false|yes|no|on|off)\s*$",
        "{} is no truth value",
        "write true or false, in lower case",
    ),
    _Slip(
        r"(?<=\d)\s*;(?=\s*-?\d)",
        "a semicolon does not separate values",
        "use commas, and decimal points",
    ),
    _Slip(r"^[^\"]*\"[^\"]*$", "a quote is not closed", 'end the text with "'),
    _Slip(r"(?<==)\s*[^\W\d][^,{}\[\]]*$", "{} is text without quotes", 'write "{}"'),
    _Slip(r"(?<==)\s*[\d(-][^,=]*x[^,=]*$", "{} is text without quotes", 'write "{}"'),
    _Slip(
        r"-?[\d.]+\s*[*/+]\s*[\w.(]+",
        "{} is arithmetic, which a spec does not do",
        "write its result",
    ),
    _Slip(r"(?<=[\[,])\s*[^\W\d]\w*(?=\s*[,\]])", "{} is text without quotes", 'write "{}"'),
    _Slip(r"[\d\]\"]\s+[-\d\[\"]", "a comma is missing between two values", "add it"),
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
    code = _code(line[:LONGEST_DIAGNOSED])
    quantity = _unquoted_quantity(code)
    if quantity is not None:
        return quantity
    for slip in SLIPS:
        match = re.search(slip.pattern, code)
        if match:
            found = match[0].strip()[:LONGEST_QUOTE]
            return BadValueError(slip.cause.format(found), slip.remedy.format(found))
    return None


def _code(line: str) -> str:
    """A line with its strings emptied and its comment removed."""
    return STRING_OR_COMMENT.sub(lambda found: '""' if _unless_comment(found) else "", line)


def _unquoted_quantity(code: str) -> BadValueError | None:
    """A value such as 100 mm or 3/16, which only lacks its quotes."""
    if re.search(r"=\s*-?\d+,\d", code):
        return None
    for value in re.split(r"[=,\[\]{}]", code):
        value = value.strip()
        quantity = parse_quantity(plain(value))
        if quantity is None:
            continue
        quoted = f"'{value}'" if '"' in value else f'"{value}"'
        if quantity.unit and any(find_unit(quantity.unit, dimension) for dimension in UNITS):
            return BadValueError("a number with a unit goes in quotes", f"write {quoted}")
        if not quantity.unit and "/" in plain(value):
            return BadValueError("a fraction goes in quotes", f"write {quoted}")
    return None
