"""File names for maps, from names that may be anything."""

import os
import re
from collections import Counter
from collections.abc import Sequence

from iqa_cli.pairing import Pair
from iqa_cli.spelling import canonical, caseless

LONGEST = 200
"""Bytes in one part of a path, which leaves room for an ending within the usual 255."""


def stems_of(pairs: Sequence[Pair]) -> dict[Pair, str]:
    """A relative path for each pair, which no other has on any file system.

    >>> list(stems_of([Pair("a.png", "x", "../ui/b.png"), Pair("c.png", "y", "/ui/B.png")]).values())
    ['ui/b.png', 'ui/B.png~2']
    """
    has_groups = len({pair.group for pair in pairs}) > 1
    uses: Counter[str] = Counter()
    stems = {}
    for pair in dict.fromkeys(pairs):
        stem = wanted = contained(f"{pair.group}/{pair.name}" if has_groups else pair.name)
        while uses[caseless(stem)]:
            uses[caseless(wanted)] += 1
            stem = f"{wanted}~{uses[caseless(wanted)]}"
        uses[caseless(stem)] = 1
        stems[pair] = stem
    return stems


def contained(name: str) -> str:
    r"""A name as a path that stays inside any folder, is not hidden, and that CI artifact stores accept.

    >>> contained(r"C:\shots\..\.a?.png")
    'C_/shots/_a_.png'
    """
    parts = [part for part in re.split(r"[/\\]", canonical(name)) if part.strip(".")]
    safe = [re.sub(r'^\.|[\x00-\x1f"*:<>?|]', "_", part) for part in parts]
    short = [os.fsencode(part)[:LONGEST].decode("utf-8", "ignore") or "_" for part in safe]
    return "/".join(short) or "_"
