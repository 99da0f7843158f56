"""The text of a list, in whichever encoding it was saved."""

import codecs
import contextlib
import io
from collections.abc import Iterator
from typing import BinaryIO

from iqa_cli.errors import InputError

_BYTE_ORDER_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx, .ods and .numbers; .xls
_BLOCK = 2**16  # bytes

SAVE_AS_UTF8 = "save it as CSV in UTF-8"


def read_text(path: str) -> str:
    """Read a list. Bytes that are not UTF-8 stay escaped, as in Python's file names, since they may be part of one."""
    with _open_list(path) as (start, file):
        return decode_text(start + file.read(), path)


def read_lines(path: str) -> Iterator[str]:
    """The lines of `read_text` with their ends, as they are read."""
    with _open_list(path) as (block, file):
        decoder = _Decoder(block, path)
        unfinished = ""
        while block:
            *lines, unfinished = split_lines(unfinished + decoder.decode(block)) or [""]
            yield from lines
            block = file.read(max(_BLOCK, len(unfinished)))
        yield from split_lines(unfinished + decoder.decode(b"", is_final=True))


def split_lines(text: str) -> list[str]:
    """Lines with their ends, as `csv` wants them. `str.splitlines` would also cut at form feeds and the like."""
    return io.StringIO(text, newline="").readlines()


def decode_text(data: bytes, path: str) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, with any other bytes escaped."""
    return _Decoder(data, path).decode(data, is_final=True)


@contextlib.contextmanager
def _open_list(path: str) -> Iterator[tuple[bytes, BinaryIO]]:
    """A list's first bytes, and the file with the rest. It may be a pipe."""
    try:
        with open(path, "rb") as file:
            start = file.read(_BLOCK)
            if start.startswith(_WORKBOOK_SIGNATURES):
                cause = "this is a spreadsheet workbook or an archive, not a text list"
                raise InputError(cause, SAVE_AS_UTF8, subject=path)
            yield start, file
    except OSError as error:
        cause = f"cannot read the list ({error.strerror})"
        raise InputError(cause, "give the path of a CSV file", subject=path) from error


class _Decoder:
    """Decodes the blocks of a file in turn, in the encoding that its start shows."""

    def __init__(self, start: bytes, path: str) -> None:
        self._path = path
        wide = _wide_encoding(start)
        self._encoding = wide or ("utf-8-sig" if start.startswith(codecs.BOM_UTF8) else "utf-8")
        self._decoder = codecs.getincrementaldecoder(self._encoding)("strict" if wide else "surrogateescape")

    def decode(self, block: bytes, is_final: bool = False) -> str:
        try:
            return self._decoder.decode(block, is_final)
        except UnicodeDecodeError as error:
            cause = f"not text, or {self._encoding.upper()} that is damaged"
            raise InputError(cause, "save it in UTF-8", subject=self._path) from error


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
