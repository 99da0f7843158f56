"""Fields: the columns of text that a pattern or `--keep` gives each pair."""

import contextlib
import os
import re
from collections.abc import Iterable

from iqa_cli.errors import InputError
from iqa_cli.pairing.names import natural_key
from iqa_cli.spelling import canonical

FIELD = re.compile(r"\{([^\W\d][\w-]*)\}")

PATH_PART = re.compile(rf"[^/{re.escape(os.sep)}]+")


def is_pattern(path: str) -> bool:
    """Whether a path has a field. Braces in the name of a file or folder that exists are none."""
    return start_of_fields(path) is not None


def start_of_fields(path: str) -> int | None:
    """Where the first part of a path that has a field begins."""
    if "{" in path:
        for part in PATH_PART.finditer(path):
            if FIELD.search(canonical(part[0])) and not os.path.lexists(path[: part.end()]):
                return part.start()
    return None


def advice_on_braces(path: str) -> str:
    """A remedy for a path that finds nothing, if it has braces that are not those of a field; otherwise "".

    >>> advice_on_braces("out/{name}.png"), advice_on_braces("out/{name.png")
    ('', 'write a field as a word between braces, like {name}')
    """
    rest = FIELD.sub("", canonical(path))
    if re.search(r"\{[^{}]*(,|\.\.)[^{}]*\}", rest):
        return "only a shell expands a list in braces, so leave that outside the quotes, or give each path by itself"
    return "write a field as a word between braces, like {name}" if "{" in rest or "}" in rest else ""


def ranks_of(values: Iterable[str]) -> dict[str, int]:
    """The place of each of a field's values: by number if all are numbers, else in natural order. "" has none.

    >>> list(ranks_of(["8", "0.5", "32", "-1", ""])), list(ranks_of(["q10", "q9", "best"]))
    (['-1', '0.5', '8', '32'], ['best', 'q9', 'q10'])
    """
    from iqa_cli.lists.numbers import decimal_marks, parse_number

    in_order = sorted(set(values) - {""}, key=natural_key)
    marks = decimal_marks(in_order)
    with contextlib.suppress(InputError):
        in_order = sorted(in_order, key=lambda value: parse_number(value, marks))
    return {value: rank for rank, value in enumerate(in_order)}
