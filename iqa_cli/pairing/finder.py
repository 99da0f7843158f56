"""The files that a list's cells name, perhaps on another system than the one that wrote it."""

import os
import re
from pathlib import PurePath

from iqa_cli.lists.rows import trim
from iqa_cli.lists.spool import SpooledList, count_distinct, spooled
from iqa_cli.pairing.name_index import NameIndex
from iqa_cli.spelling import canonical, caseless, readable

_NAME = r"[^/\\:.][^/\\:]*"
_PLAIN_PATH = re.compile(rf"/?{_NAME}(?:/{_NAME})*")
"""A path in which `PurePath` would find nothing to tidy on any system. It is slow to ask for each row of a list."""


def clean_path(cell: str) -> str:
    r"""A cell as a path: no padding, forward slashes, no "./".

    >>> clean_path(r" .\out\a.png ")
    'out/a.png'
    """
    path = trim(readable(cell)).replace("\\", "/")
    return path if not path or _PLAIN_PATH.fullmatch(path) else PurePath(path).as_posix()


class PathFinder:
    """Finds paths relative to one folder. Each folder is listed at most once, and only if a name in it is not found."""

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self._recased = SpooledList[tuple[str, str]]()  # each path as it is listed, and the name that was found
        self._listings: dict[str, NameIndex] = {}

    @classmethod
    def beside(cls, list_path: str) -> "PathFinder":
        """A finder for a list's folder; for a list that comes through a pipe, the current folder."""
        is_stored = os.path.isfile(list_path) and list_path != "/dev/stdin"
        return cls(os.path.dirname(list_path) if is_stored else "")

    @property
    def messages(self) -> list[str]:
        """A line for standard error, if any name so far was found only in another letter case."""
        if not self._recased:
            return []
        listed, found = self._recased[0]
        count = count_distinct(path for path, _ in self._recased)
        return [f"Listed names found only in another letter case: {count}, such as {listed} as {found}"]

    def find(self, cell: str) -> str | None:
        """The path that a cell names, usable from the current folder; None if there is no such file.

        The exact name wins. Failing that, padding and backslashes are cleaned away, and each part of the path may be
        on disk in another Unicode form or letter case, if only one name fits.
        """
        if not trim(cell):
            return None
        tidy = cell.replace("/", os.sep) if _PLAIN_PATH.fullmatch(cell) else PurePath(cell)
        exact = os.path.join(self.folder, tidy)
        if os.path.lexists(exact):
            return exact
        path = self.folder
        for part in PurePath(clean_path(cell)).parts:
            name = part if os.path.lexists(os.path.join(path, part)) else self._respell(path, part)
            if name is None:
                return None
            path = os.path.join(path, name)
        return path or None

    def _respell(self, folder: str, name: str) -> str | None:
        similar = self._listing(folder).get(caseless(name))
        same = [other for other in similar if canonical(other) == canonical(name)]
        fits = same or similar
        if len(fits) != 1:
            return None
        if not same:
            self._recased.append((os.path.join(folder, name), fits[0]))
        return fits[0]

    def _listing(self, folder: str) -> NameIndex:
        if folder not in self._listings:
            try:
                with os.scandir(folder or os.curdir) as entries:
                    names = spooled(entry.name for entry in entries)
            except OSError:
                names = []
            self._listings[folder] = NameIndex(names, caseless)
        return self._listings[folder]
