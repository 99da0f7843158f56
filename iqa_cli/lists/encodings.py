"""The text of a list, in whichever encoding it was saved."""

import codecs
from pathlib import Path

from iqa_cli.errors import InputError

_BYTE_ORDER_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx, .ods and .numbers; .xls

SAVE_AS_UTF8 = "save it as CSV in UTF-8"


def read_text(path: str) -> str:
    """Read a list. Bytes that are not UTF-8 stay escaped, as in Python's file names, since they may be part of one."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        cause = f"cannot read the list ({error.strerror})"
        raise InputError(cause, "give the path of a CSV file", subject=path) from error
    if data.startswith(_WORKBOOK_SIGNATURES):
        raise InputError("this is a spreadsheet workbook or an archive, not a text list", SAVE_AS_UTF8, subject=path)
    return decode_text(data, path)


def decode_text(data: bytes, path: str) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, with any other bytes escaped."""
    encoding = _wide_encoding(data)
    if encoding is None:
        return data.decode("utf-8-sig", "surrogateescape")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        cause = f"not text, or {encoding.upper()} that is damaged"
        raise InputError(cause, "save it in UTF-8", subject=path) from error


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 by its mark, or UTF-16 by the zero in every other byte of a header's letters."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:256]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    if start[0::2].count(0) > len(start) / 4:
        return "utf-16-be"
    return None
