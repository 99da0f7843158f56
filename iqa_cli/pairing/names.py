"""When two file names are the same, and which comes first."""

import posixpath
import re
from collections.abc import Callable, Iterable

from iqa_cli.spelling import caseless

_DIGITS = re.compile("[0-9]+")


def stem_key(name: str) -> str:
    """One spelling for names that differ only in extension, letter case or Unicode form.

    >>> stem_key("Icons/Save.v2.PNG")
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
