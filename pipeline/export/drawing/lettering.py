"""Which font prints a text, and how much paper the text takes, in mm."""

import unicodedata
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from reportlab.pdfbase import pdfmetrics

TEXT = 2.5  # the height of capitals
SMALL_TEXT = 2.0  # in notes and tables
CAPITAL = 0.718  # the height of Helvetica's capitals, as a share of its size
WIDER = 1.2  # a CAD program may put a wider font in its place
LATIN_FONT = "Helvetica"
WIDE_FONT = "DejaVuSans"
RIGHT_TO_LEFT = ("R", "AL", "AN")  # Unicode's bidirectional classes


def font_for(text: str) -> str | None:
    """The name of a PDF font that prints all of a text rightly, or None if there is none.

    Letters are set one by one from left to right, which is wrong for Arabic and Hebrew.
    """
    if _latin_part(text) == text:
        return LATIN_FONT
    if any(unicodedata.bidirectional(letter) in RIGHT_TO_LEFT for letter in text):
        return None
    if all(ord(letter) in _wide_alphabet() for letter in text):
        return WIDE_FONT
    return None


@cache
def _wide_alphabet() -> frozenset[int]:
    """Registers the DejaVu that comes with the CAD kernel's matplotlib, and gives its letters."""
    from reportlab.pdfbase.ttfonts import TTFont

    package = find_spec("matplotlib")
    if package is None or package.origin is None:
        return frozenset()
    path = Path(package.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"
    if not path.is_file():
        return frozenset()
    font = TTFont(WIDE_FONT, str(path))
    pdfmetrics.registerFont(font)
    return frozenset(font.face.charToGlyph)


def _latin_part(text: str) -> str:
    return text.encode("cp1252", "ignore").decode("cp1252")


@lru_cache(maxsize=4096)
def _ems(text: str) -> float:
    """A letter that Helvetica lacks counts as a full square."""
    latin = _latin_part(text)
    return float(pdfmetrics.stringWidth(latin, LATIN_FONT, 1)) + len(text) - len(latin)


def text_width(text: str, height: float = TEXT) -> float:
    """The room to keep for a text whose capitals have this height."""
    return WIDER * _ems(text) * height / CAPITAL


def wrap(text: str, width: float, height: float = TEXT) -> list[str]:
    """Lines of at most this width, but for single words that are wider. There is at least one."""
    space = text_width(" ", height)
    lines: list[list[str]] = [[]]
    used = 0.0
    for word in text.split():
        needed = text_width(word, height)
        if lines[-1] and used + needed > width:
            lines.append([])
            used = 0.0
        lines[-1].append(word)
        used += needed + space
    return [" ".join(words) for words in lines]
