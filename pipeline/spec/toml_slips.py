"""The mistakes that people commonly make in a line of TOML, and what to say about each."""

import re
from dataclasses import dataclass

from pipeline.errors import BadValueError
from pipeline.spec.quantities import UNITS, find_unit, parse_quantity, plain

LONGEST_QUOTE = 70  # characters


@dataclass(frozen=True)
class _Slip:
    """A common mistake, known by a pattern in the line. `{}` stands for what the pattern found."""

    pattern: str
    cause: str
    remedy: str


SLIPS = (
    _Slip(  # name = “lid”
        r"[“”„\u2018\u2019«»]",
        "{} is a typographic quote",
        'use straight ones, as in "text"',
    ),
    _Slip(  # offset = −5
        r"[−–—](?=\s*[\d.])",
        "{} is not the minus sign of a keyboard",
        "type - instead",
    ),
    _Slip(  # ground = 100, typed with a Chinese or Japanese keyboard
        r"[\u3000\uff01-\uff5e]",
        "it has a full-width sign or space",
        "type it again with a Latin keyboard layout",
    ),
    _Slip(  # ground = 100;
        r"(?<=\S)\s*;\s*$",
        "the line ends in a semicolon",
        "remove it",
    ),
    _Slip(  # // a note
        r"^\s*(?:;|%|--)|(?<!:)//",
        "{} does not start a comment",
        "start it with #",
    ),
    _Slip(  # [limits
        r"^\s*\[[^\]=,]*$",
        "the table's name is not closed",
        "end it with ]",
    ),
    _Slip(  # ground: 100
        r"^\s*[\w.-]+\s*:",
        "a colon does not set a key",
        "write key = value",
    ),
    _Slip(  # ground 100
        r"^\s*[^\W\d][^=]*$",
        "the line has no =",
        "write key = value, or start a comment with #",
    ),
    _Slip(  # time ratio = 2
        r"^\s*[\w-]+ +[\w -]*\w(?=\s*=)",
        "the key {} has a space",
        "join its words with _",
    ),
    _Slip(  # Größe = 1
        r"^[^=\"]*[^\x00-\x7f][^=\"]*(?==)",
        "the name {} is not plain ASCII",
        'write "{}"',
    ),
    _Slip(  # ground =
        r"=\s*$",
        "the value is missing",
        "write it on the same line as its key",
    ),
    _Slip(  # ground = 1,200
        r"(?<==)\s*-?\d+(?:,\d{3})+(?:\.\d*)?\s*$",
        "{} has a comma",
        "write decimals with a point, and do not group thousands",
    ),
    _Slip(  # ground = 12,5
        r"(?<==)\s*-?\d+,\d+[^,\]]*$",
        "{} has a decimal comma",
        "write it with a point",
    ),
    _Slip(  # x = 1, 4
        r"(?<==)\s*-?[\d.]+(?:\s*,\s*-?[\d.]+)+\s*$",
        "a list needs brackets",
        "write [{}]",
    ),
    _Slip(  # pin = .5
        r"(?<![\w.])\.\d+|\d+\.(?![\w.])",
        "{} needs a digit on each side of its point",
        "write numbers as 0.5 or 5.0",
    ),
    _Slip(  # pin = 06
        r"(?<![\w.])0\d+",
        "{} has a leading zero",
        "remove the zero",
    ),
    _Slip(  # x = (1, 4)
        r"(?<=[=\[,])\s*\((?=[^()]*,)",
        "a list takes square brackets",
        "write it as [1, 2]",
    ),
    _Slip(  # dyad = True
        r"(?<==)\s*(?i:true|false|yes|no|on|off)\s*$",
        "{} is no truth value",
        "write true or false, in lower case",
    ),
    _Slip(  # x = [1; 4]
        r"(?<=\d)\s*;(?=\s*-?\d)",
        "a semicolon does not separate values",
        "use commas, and decimal points",
    ),
    _Slip(  # name = "lid
        r"^[^\"]*\"[^\"]*$",
        "a quote is not closed",
        'end the text with "',
    ),
    _Slip(  # kind = path
        r"(?<==)\s*[^\W\d][^,{}\[\]]*$",
        "{} is text without quotes",
        'write "{}"',
    ),
    _Slip(  # function = 2*x
        r"(?<==)\s*[\d(-][^,=]*x[^,=]*$",
        "{} is text without quotes",
        'write "{}"',
    ),
    _Slip(  # ground = 2 * 50
        r"-?[\d.]+\s*[*/+]\s*[\w.(]+",
        "{} is arithmetic, which a spec does not do",
        "write its result",
    ),
    _Slip(  # lid = [H, T]
        r"(?<=[\[,])\s*[^\W\d]\w*(?=\s*[,\]])",
        "{} is text without quotes",
        'write "{}"',
    ),
    _Slip(  # x = [1 4]
        r"[\d\]\"]\s+[-\d\[\"]",
        "a comma is missing between two values",
        "add it",
    ),
)


def find_slip(code: str) -> BadValueError | None:
    """The first mistake in a line whose strings are emptied and whose comment is removed."""
    quantity = _unquoted_quantity(code)
    if quantity is not None:
        return quantity
    for slip in SLIPS:
        match = re.search(slip.pattern, code)
        if match:
            found = match[0].strip()[:LONGEST_QUOTE]
            return BadValueError(slip.cause.format(found), slip.remedy.format(found))
    return None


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
