"""When two file names are the same, and which comes first."""

import posixpath
import re
from collections.abc import Callable, Iterable, Sequence

from iqa_cli.spelling import caseless

_DIGITS = re.compile("[0-9]+")
_STEM_END = re.compile(r"[_\-. ]|\Z")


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


def shared_start(one: Sequence[str], other: Sequence[str]) -> int:
    """The number of parts with which two paths both begin, whatever their letter case.

    >>> shared_start(["ui", "dark", "a.png"], ["UI", "light", "a.png"])
    1
    """
    count = 0
    while count < min(len(one), len(other)) and caseless(one[count]) == caseless(other[count]):
        count += 1
    return count


def prefixes_of(stem: str) -> list[str]:
    """The stems that a test image's reference could have, longest first.

    >>> prefixes_of("coffee_cup-8")
    ['coffee_cup-8', 'coffee_cup', 'coffee']
    """
    return [stem[: end.start()] for end in _STEM_END.finditer(stem)][::-1]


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
