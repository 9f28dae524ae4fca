"""Bytes on disk to text, however an editor or a spreadsheet saved them."""

import codecs
from pathlib import Path

from pipeline.errors import SpecError
from pipeline.spec import caps

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, source: str) -> str:
    """The file's text, with \\n line ends."""

    def refuse(cause: str, remedy: str) -> SpecError:
        return SpecError(source, "", cause, remedy)

    try:
        if not path.is_file():
            raise refuse("there is no such file", "check the name and the folder")
        with path.open("rb") as file:
            data = file.read(caps.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise refuse(
            f"the file cannot be read ({error})", "check its name and permissions"
        ) from None
    if len(data) > caps.FILE_BYTES:
        raise refuse(f"the file is larger than {caps.FILE_BYTES:,} bytes", "shorten it")
    text = _decode(data)
    if text is None or "\0" in text:
        raise refuse("this is not a text file", "save it as plain text in UTF-8")
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise refuse(
            "the file is empty", "write its contents; `linkwright new function` prints a spec"
        )
    return text


def _decode(data: bytes) -> str | None:
    encodings = [encoding for mark, encoding in MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data:  # UTF-16 with no mark: the zero bytes show the order
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None
