"""The files that a list's cells name, perhaps on another system than the one that wrote it."""

import os
from pathlib import PurePath

from iqa_cli.lists.rows import trim
from iqa_cli.pairing.names import group_by
from iqa_cli.spelling import canonical, caseless, readable


def clean_path(cell: str) -> str:
    r"""A cell as a path: no padding, forward slashes, no "./".

    >>> clean_path(r" .\out\a.png ")
    'out/a.png'
    """
    path = trim(readable(cell)).replace("\\", "/")
    return PurePath(path).as_posix() if path else ""


class PathFinder:
    """Finds paths relative to one folder. Each folder is listed at most once, and only if a name in it is not found."""

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self._recased: dict[str, str] = {}
        self._listings: dict[str, dict[str, list[str]]] = {}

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
        listed, found = next(iter(self._recased.items()))
        return [f"Listed names found only in another letter case: {len(self._recased)}, such as {listed} as {found}"]

    def find(self, cell: str) -> str | None:
        """The path that a cell names, usable from the current folder; None if there is no such file.

        The exact name wins. Failing that, padding and backslashes are cleaned away, and each part of the path may be
        on disk in another Unicode form or letter case, if only one name fits.
        """
        if not trim(cell):
            return None
        exact = os.path.join(self.folder, PurePath(cell))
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
        similar = self._listing(folder).get(caseless(name), [])
        same = [other for other in similar if canonical(other) == canonical(name)]
        fits = same or similar
        if len(fits) != 1:
            return None
        if not same:
            self._recased[os.path.join(folder, name)] = fits[0]
        return fits[0]

    def _listing(self, folder: str) -> dict[str, list[str]]:
        if folder not in self._listings:
            try:
                names = os.listdir(folder or os.curdir)
            except OSError:
                names = []
            self._listings[folder] = group_by(caseless, names)
        return self._listings[folder]
