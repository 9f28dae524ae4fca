"""The unit that a table's titles, comments and footers state for its bare numbers."""

import re

from pipeline.spec.quantities import Dimension, Unit, find_unit
from pipeline.spec.tables.cells import at_line, is_unit
from pipeline.spec.tables.grid import Row

WORD = r"""([^\W\d]+|["°])"""
DECLARED_UNIT = re.compile(rf"\b(?:units?|uom|einheit)\b\W*?(?:(?:are|is|in|of) +)*{WORD}(?![\w=])")
BRACKETED = re.compile(rf"[(\[] *{WORD}\.? *[)\]]")
AFTER_IN = re.compile(r"\bin +(in|m|ft|feet|rad|deg|µm|μm|microns|thou)\b")
NO_NUMBER_BEFORE = r"(?<![\d.])(?<![\d.][ -])"
# These words are units wherever they stand, unless they belong to a number, as in "20 mm board".
UNMISTAKABLE = re.compile(
    rf"{NO_NUMBER_BEFORE}(?<![^\W_])"
    r"(mm|cm|inch|inches|(?:milli|centi)met(?:er|re)s?|met(?:er|re)s|radians|degrees)(?![^\W_])"
)
UNKNOWN_SIZE = re.compile(
    r"\bunits? *[:=] *[\d.]|\bpixels\b|\bin (?:yards|km|mils)\b|\bscale\W*(?!1 ?: ?1\b)\d+ ?: ?\d"
)
IN_OTHER_LANGUAGES = {
    "mm": r"\b(?:millim[eè]tr[eio]s?|mil[ií]metros|мм)\b|毫米",
    "cm": r"\b(?:zentimeter|centim[eè]tr[eio]s?|cent[ií]metros|см(?!\. ?\w))\b|厘米|公分|センチ",
    "m": r"\b(?:metern|mètres|metri|metros|метрах)\b|(?<=[(:]) ?米",
    "in": r"\b(?:zoll|pouces?|pulgadas?|polegadas?|pollici|дюйм\w*)\b|英寸|インチ",
    "rad": r"\b(?:bogenmaß|radianes|radianti|радиан\w*)\b|弧度",
}


def sheet_title(name: str) -> Row:
    """What a sheet's name says of units. One that is called M may well be a size."""
    return Row(1, tuple(UNMISTAKABLE.findall(name.lower())))


def unit_in_notes(notes: list[Row], dimension: Dimension) -> Unit | None:
    """The one unit of `dimension` that the titles, comments and footers state, if any."""
    found = None
    for note in notes:
        for spelling in _stated_units(note):
            unit = find_unit(spelling, dimension)
            if unit and found and unit != found:
                cause = f"the text speaks of both {found.name} and {unit.name}"
                raise at_line(note.line, cause, "put each column's unit in its heading: x (mm)")
            found = unit or found
    return found


def _stated_units(note: Row) -> list[str]:
    text = note.text.lower()
    for name, words in IN_OTHER_LANGUAGES.items():
        text = re.sub(f"{NO_NUMBER_BEFORE}(?:{words})", f" ({name}) ", text)
    declared = DECLARED_UNIT.findall(text)
    is_declaration = re.search(r"\bunits?\s*[:=]|^\W*units?\W+\w+$", text) is not None
    if UNKNOWN_SIZE.search(text) or (is_declaration and not any(map(is_unit, declared))):
        cause = f"the unit in {note.text!r:.80} is unknown"
        raise at_line(note.line, cause, "give the numbers in mm, cm, m or in, and say which")
    listed = re.findall(WORD, text.partition("unit")[2]) if is_declaration else []
    alone = [cell.strip("#/ ") for cell in note.cells] if len(text.split()) <= 3 else []
    return [
        *declared,
        *(word for word in listed if word not in ("in", "s")),
        *(word for word in alone if word.lower() != "in" or len(alone) == 1),
        *BRACKETED.findall(text),
        *AFTER_IN.findall(text),
        *UNMISTAKABLE.findall(text),
    ]
