"""Bytes on disk to text, however an editor or a spreadsheet saved them."""

import codecs
from pathlib import Path

from pipeline.errors import BadValueError
from pipeline.spec import caps

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
DOS_END_OF_FILE = "\x1a"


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


def read_text(path: Path) -> str:
    """The file's text, with \\n line ends. Raises BadValueError."""
    text = _decode(read_bytes(path, caps.FILE_BYTES))
    if text is None or "\0" in text:
        raise BadValueError("this is not a text file", "save it as plain text in UTF-8")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").rstrip(DOS_END_OF_FILE)
    if not text.strip():
        remedy = "write its contents; `linkwright new function` prints a spec"
        raise BadValueError("the file is empty", remedy)
    return text


def _decode(data: bytes) -> str | None:
    for encoding in _likely_encodings(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return [encoding]
    if b"\0" not in data:
        return ["utf-8", "cp1252"]
    # UTF-16 with no mark: the zero bytes show the order.
    is_little_endian = data[1::2].count(0) > data[::2].count(0)
    return ["utf-16-le" if is_little_endian else "utf-16-be"]
