"""One spelling for text that is stored in several ways: Unicode forms, letter case, and bytes that are not UTF-8."""

import functools
import re
import unicodedata


def canonical(name: str) -> str:
    r"""One spelling for names that differ only in how their letters are stored.

    >>> canonical("cafe\u0301.png") == canonical("caf\udce9.png") == "caf\u00e9.png"
    True
    """
    return name if name.isascii() else unicodedata.normalize("NFC", readable(name))


def escaped(name: str) -> str:
    r"""A name as valid text, with each byte that is not UTF-8 spelt out.

    >>> print(escaped("caf\udce9.png"))
    caf\xe9.png
    """
    return name if name.isascii() else name.encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace")


def caseless(name: str) -> str:
    """One spelling for names that differ in letter case as well."""
    return canonical(canonical(name).casefold())


def has_stray_bytes(text: str) -> bool:
    """Whether the text holds escaped bytes that were not UTF-8."""
    return not text.isascii() and re.search("[\udc80-\udcff]", text) is not None


def readable(text: str) -> str:
    r"""Read escaped bytes as UTF-8 where they are that (an ASCII locale escapes those too), else as Windows-1252.

    >>> readable("caf\udce9"), readable("caf\udcc3\udca9")
    ('café', 'café')
    """
    if not has_stray_bytes(text):
        return text
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape").translate(_as_windows_1252())


@functools.cache
def _as_windows_1252() -> dict[int, str]:
    return {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
