"""Bytes on disk to text, however an editor or a spreadsheet saved them."""

import codecs
from dataclasses import dataclass
from pathlib import Path

from pipeline.errors import BadValueError
from pipeline.spec import caps

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WESTERN = "cp1252"
DOS_END_OF_FILE = "\x1a"


@dataclass(frozen=True)
class Text:
    """With \\n line ends. It `is_guessed` if it is not Unicode, and was taken for Windows-1252."""

    content: str
    is_guessed: bool


def read_bytes(path: Path, most: int) -> bytes:
    """A file of at most `most` bytes. Raises BadValueError."""
    try:
        is_file = path.is_file()
        if is_file:
            with path.open("rb") as file:
                data = file.read(most + 1)
    except (OSError, ValueError) as error:
        cause = f"the file cannot be read ({error!s:.200})"
        raise BadValueError(cause, "check its name and permissions") from None
    if not is_file:
        raise BadValueError("there is no such file", "check the name and the folder")
    if len(data) > most:
        raise BadValueError(f"the file is larger than {most:,} bytes", "shorten it")
    return data


def read_text(path: Path) -> Text:
    """Raises BadValueError."""
    data = read_bytes(path, caps.FILE_BYTES)
    encoding = next((each for each in _likely_encodings(data) if _decodes(data, each)), None)
    if encoding is None:
        raise BadValueError("this is not a text file", "save it as plain text in UTF-8")
    text = data.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").rstrip(DOS_END_OF_FILE)
    if not text.strip():
        remedy = "write its contents; `linkwright new function` prints a spec"
        raise BadValueError("the file is empty", remedy)
    return Text(text, is_guessed=encoding == WESTERN)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        return "\0" not in data.decode(encoding)
    except UnicodeDecodeError:
        return False


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return [encoding]
    if data.count(0) < len(data) / 8:
        return ["utf-8", WESTERN]
    # UTF-16 with no mark: the zero bytes show the order.
    is_little_endian = data[1::2].count(0) > data[::2].count(0)
    return ["utf-16-le" if is_little_endian else "utf-16-be"]
