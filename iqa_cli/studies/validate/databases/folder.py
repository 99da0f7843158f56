"""What the database readers share. Owners vary the letter case of their names, so none of it depends on case."""

import math
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fnmatch import fnmatchcase

from iqa_cli.errors import InputError, Problem
from iqa_cli.lists.encodings import read_text
from iqa_cli.lists.numbers import parse_number
from iqa_cli.pairing import Pair
from iqa_cli.pairing.finder import PathFinder
from iqa_cli.studies.validate.ratings import Rating


class Folder:
    """A folder that may hold a database. `required` lists the paths that `require` has given."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.required: list[str] = []
        self._finder = PathFinder(path)

    def names(self, pattern: str) -> list[str]:
        """The visible entries that fit a pattern such as `csiq*.xlsx`, sorted as if in lower case."""
        try:
            names = os.listdir(self.path)
        except OSError as error:
            raise InputError(error.strerror, "give a folder that can be listed", subject=self.path) from error
        fitting = (name for name in names if not name.startswith(".") and fnmatchcase(name.lower(), pattern.lower()))
        return sorted(fitting, key=str.lower)

    def subfolders(self) -> list["Folder"]:
        """The folders directly inside that can be listed."""
        paths = (os.path.join(self.path, name) for name in self.names("*"))
        return [Folder(path) for path in paths if os.path.isdir(path) and os.access(path, os.R_OK)]

    def find(self, name: str) -> str | None:
        """The path of a file in or below the folder; None if it is not there."""
        return self._finder.find(name)

    def require(self, name: str) -> str:
        """The path of a file without which the database cannot be read."""
        if path := self.find(name):
            self.required.append(path)
            return path
        raise InputError(self._missing(name))

    def pair(self, reference: str, test: str) -> Pair:
        """The pair of two images below the folder. An image that is not there is the pair's problem."""
        found = {name: self.find(name) for name in (test, reference)}
        problem = next((self._missing(name) for name, path in found.items() if not path), None)
        reference_path, test_path = (found[name] or os.path.join(self.path, name) for name in (reference, test))
        return Pair(reference_path, test_path, test, problem=problem)

    def _missing(self, name: str) -> Problem:
        return Problem("no such file", "unpack the whole database into this folder", os.path.join(self.path, name))


@dataclass(frozen=True, slots=True)
class Database:
    """A database's name, the patterns of the entries that mark its folder, and its reader."""

    name: str
    marks: tuple[str, ...]
    read: Callable[[Folder], list[Rating]]


def words_by_line(path: str) -> Iterator[tuple[str, list[str]]]:
    """Each line that holds something: where it is, as the start of a message, and its words."""
    for number, line in enumerate(read_text(path).splitlines(), start=1):
        if words := line.split():
            yield f"{path}, line {number}", words


def opinion(value: object, where: str) -> float:
    """A score from a database's file, which must be a finite number."""
    try:
        number = parse_number(str(value), {"."})
    except InputError:
        number = math.nan
    if not math.isfinite(number):
        raise damaged(where, f"{str(value)!r} is not a score")
    return number


def damaged(where: str, cause: str) -> InputError:
    """The error for a file that is not as its owners publish it."""
    return InputError(cause, "restore the file as its owners publish it", subject=where)


@contextmanager
def parsing(path: str, kind: str) -> Iterator[None]:
    """Quieten a library's parser, and turn whatever it raises on a damaged file into one line."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except PermissionError as error:
        raise InputError("no permission to read it", "change its permissions", subject=path) from error
    except Exception as error:
        raise damaged(path, f"cannot be read as {kind}") from error
