"""The images in a folder tree."""

import contextlib
import os
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from iqa_cli.errors import Problem
from iqa_cli.identity import Identity, Location, identity_of, lineage_of, location_of
from iqa_cli.lists.spool import SpooledList, in_sorted_order, spooled
from iqa_cli.pairing.names import natural_key
from iqa_cli.pairing.selection import ALL_IMAGES, Selection
from iqa_cli.spelling import caseless

_MOST_VISITS = 16  # through one link; n folders that all link to each other have n! paths without a loop


@dataclass(slots=True)
class Tree:
    """What lies in a folder. Names are relative to it, with forward slashes.

    Attributes:
        root: The folder, as typed.
        images: The names of its images, in natural order.
        unreadable: Why each folder could not be listed, by its name with a final slash; "" is the root.
        skipped: How many files of each extension are not images.
        excluded: The files that were found and left out as asked.
        is_filtered: Whether a glob of `--exclude` left anything out.
        messages: What else was passed over.
    """

    root: str
    images: Sequence[str] = ()
    unreadable: dict[str, Problem] = field(default_factory=dict)
    skipped: Counter[str] = field(default_factory=Counter)
    excluded: set[Location] = field(default_factory=set)
    is_filtered: bool = False
    messages: list[str] = field(default_factory=list)

    def path(self, name: str) -> str:
        """The path of a name, as the user would type it."""
        return os.path.join(self.root, name.replace("/", os.sep)) if name else self.root

    def problem_at(self, name: str) -> Problem | None:
        """Why the folder in which this name would lie could not be listed; None if it could."""
        for folder, problem in self.unreadable.items():
            if name.startswith(folder):
                return problem
        return None

    @property
    def first_problem(self) -> Problem | None:
        return next(iter(self.unreadable.values()), None)


def count_extensions(counts: Counter[str]) -> str:
    """Such as "2 .txt, 1 .xcf"."""
    return ", ".join(f"{count} {extension or 'without extension'}" for extension, count in sorted(counts.items()))


def passed_over(trees: Collection[Tree]) -> list[str]:
    """The messages on everything in some folders that is not taken for an image."""
    messages = [message for tree in trees for message in tree.messages]
    skipped = sum((tree.skipped for tree in trees), Counter[str]())
    if skipped:
        messages.append(f"Skipped files that are not in a known image format: {count_extensions(skipped)}")
    return messages


class _Folder(NamedTuple):
    name: str  # with a final slash, or "" for the root
    lineage: frozenset[Identity]  # itself, the folders that lead here, and all that contain one of them


_Kind = Literal["file", "folder", "link", "other"]


def walk(root: str, exclude: Collection[str] = (), selection: Selection = ALL_IMAGES) -> Tree:
    """List a tree, following links, without hidden names and the folders and files of `exclude`, however spelt."""
    tree = Tree(root)
    images = _Walk(tree, exclude, selection).images(_Folder("", lineage_of(root)))
    tree.images = spooled(name for _, name in in_sorted_order(map(natural_key, images)))
    return tree


class _Walk:
    """Gives the names of a tree's images, and notes in the tree whatever else it meets."""

    def __init__(self, tree: Tree, exclude: Collection[str], selection: Selection) -> None:
        self._tree = tree
        self._selection = selection
        self._excluded_folders = {identity_of(path) for path in exclude if os.path.isdir(path)}
        self._excluded_files = {location_of(path) for path in exclude if not os.path.isdir(path)}
        self._excluded_names = {caseless(file.name) for file in self._excluded_files}
        self._visits: Counter[Location] = Counter()

    def images(self, root: _Folder) -> Iterator[str]:
        pending: list[Iterator[_Folder]] = [iter([root])]  # for each level, the folders that are left
        while pending:
            folder = next(pending[-1], None)
            if folder is None:
                pending.pop()
                continue
            subfolders = SpooledList[_Folder]()
            yield from self._images_in(folder, subfolders)
            pending.append(reversed(subfolders))

    def _images_in(self, folder: _Folder, subfolders: SpooledList[_Folder]) -> Iterator[str]:
        path = self._tree.path(folder.name.rstrip("/"))
        prefix = os.path.join(path, "")
        try:
            entries = in_sorted_order(_entries(path))  # The order is then the same on every file system.
        except OSError as error:
            cause = f"cannot list the folder ({error.strerror})"
            self._tree.unreadable[folder.name] = Problem(cause, "make it readable", path)
            return
        for entry, kind in entries:
            name, path = folder.name + entry, prefix + entry
            if self._is_left_out(entry, name, path):
                continue
            if kind == "folder" or (kind == "link" and os.path.isdir(path)):
                if lineage := self._lineage(path, kind, folder):
                    subfolders.append(_Folder(f"{name}/", lineage))
            elif self._is_image(entry, path, kind):
                yield name

    def _is_left_out(self, entry: str, name: str, path: str) -> bool:
        if entry.startswith("."):
            if self._selection.is_worth_a_mention(name):
                self._skip(path, "its name starts with a dot")
            return True
        if self._selection.excludes(name):
            self._tree.is_filtered = True
            return True
        may_be_excluded = caseless(entry) in self._excluded_names  # Other files need no look at the disk.
        if may_be_excluded and location_of(path) in self._excluded_files:
            self._tree.excluded.add(location_of(path))
            return True
        return False

    def _lineage(self, path: str, kind: _Kind, parent: _Folder) -> frozenset[Identity] | None:
        """That of a subfolder; None if it is not to be read."""
        identity = identity_of(path)
        if identity in self._excluded_folders:
            return None
        if kind != "link":
            return parent.lineage | {identity}
        if identity in parent.lineage or self._visits[location_of(path)] >= _MOST_VISITS:
            self._skip(path, "the link leads back to a folder already being read")
            return None
        self._visits[location_of(path)] += 1
        return parent.lineage | lineage_of(path)

    def _is_image(self, entry: str, path: str, kind: _Kind) -> bool:
        is_regular = kind == "file" or os.path.isfile(path)
        is_broken = kind == "link" and not is_regular and not os.path.exists(path)
        if not self._selection.is_image(entry):
            if is_broken:  # it may have stood for a whole folder
                self._skip(path, "the link is broken")
            else:
                self._tree.skipped[os.path.splitext(entry)[1].lower()] += 1
            return False
        if is_regular or is_broken:
            return True
        self._skip(path, "not a regular file")  # reading a pipe could wait for ever
        return False

    def _skip(self, path: str, reason: str) -> None:
        self._tree.messages.append(f"Skipped {path}: {reason}")


def _entries(folder: str) -> Iterator[tuple[str, _Kind]]:
    with os.scandir(folder) as entries:
        for entry in entries:
            yield entry.name, _kind_of(entry)


def _kind_of(entry: os.DirEntry[str]) -> _Kind:
    """Most file systems tell this with the listing itself."""
    with contextlib.suppress(OSError):
        if entry.is_symlink():
            return "link"
        if entry.is_file():
            return "file"
        if entry.is_dir():
            return "folder"
    return "other"
