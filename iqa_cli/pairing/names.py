"""When two file names are the same, and which comes first."""

import posixpath
import re
import unicodedata
from collections.abc import Callable, Iterable

from iqa_cli.pairing.text import readable

_DIGITS = re.compile("[0-9]+")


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


def bare(name: str) -> str:
    """One spelling for names that differ in extension as well.

    >>> bare("Icons/Save.v2.PNG")
    'icons/save.v2'
    """
    return caseless(posixpath.splitext(name)[0])


def group_by(key: Callable[[str], str], names: Iterable[str]) -> dict[str, list[str]]:
    """The names that share each spelling."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(key(name), []).append(name)
    return groups


def natural_key(text: str) -> tuple[str, str]:
    """A sort key that orders numbers by value, ignores letter case and keeps a folder's files together.

    >>> sorted(["k10.png", "K3.png", "k2.png"], key=natural_key)
    ['k2.png', 'K3.png', 'k10.png']
    """
    return _DIGITS.sub(_length_first, caseless(text).replace("/", "\0")), text


def _length_first(number: re.Match[str]) -> str:
    """Spell a number so that it sorts by value as text: still as a digit, then by length, then by its digits."""
    digits = number[0].lstrip("0")
    return f"0{chr(len(digits))}{digits}"
