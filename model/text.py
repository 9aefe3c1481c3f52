"""Text files as editors and spreadsheets save them."""

import codecs
from pathlib import Path
from typing import NamedTuple

from .errors import InputError

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_FIRST_READ = 2**14  # bytes; a read sets aside all that it asks for
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")  # zip, old Excel, gzip


class Text(NamedTuple):
    content: str
    code_page_guessed: bool  # then only the ASCII characters are certain


def read_text(path: Path, most_bytes: int) -> Text:
    """The file's text with plain line ends. The caller adds the file's name to an error."""
    try:
        with path.open("rb") as file:
            data = file.read(_FIRST_READ)
            data += file.read(most_bytes + 1) if len(data) == _FIRST_READ else b""
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}. Check the path.") from None
    if len(data) > most_bytes:
        raise InputError(f"the file is larger than the limit of {most_bytes:,} bytes. Shorten it.")
    if data.startswith(_WORKBOOKS):
        raise InputError(
            "this is not a text file but a workbook (such as .xlsx) or an archive, whatever its name. "
            "Open it, and save it as plain text; a table as CSV, or under a name that ends in .xlsx."
        )
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
            return Text(text, code_page_guessed=not encoding.startswith("utf"))
    raise InputError("this is not a text file. Save it as plain text in UTF-8.")


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    if data.count(0) > len(data) / 4:
        return ("utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be",)
    return ("utf-8", "cp1252", "latin-1")
