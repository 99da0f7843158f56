"""The images in a folder tree."""

import os
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from iqa_cli.errors import Problem
from iqa_cli.identity import Identity, Location, identity_of, lineage_of, location_of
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
    images: list[str] = field(default_factory=list)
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


def walk(root: str, exclude: Collection[str] = (), selection: Selection = ALL_IMAGES) -> Tree:
    """List a tree, following links, without hidden names and the folders and files of `exclude`, however spelt."""
    tree = Tree(root)
    excluded_folders = {identity_of(path) for path in exclude if os.path.isdir(path)}
    excluded_files = {location_of(path) for path in exclude if not os.path.isdir(path)}
    excluded_names = {caseless(file.name) for file in excluded_files}  # Other files need no look at the disk.
    visits: Counter[Location] = Counter()
    pending = [_Folder("", lineage_of(root))]
    while pending:
        folder = pending.pop()
        for entry in _entries(tree, folder):
            name = folder.name + entry.name
            if entry.name.startswith("."):
                if selection.is_worth_a_mention(name):
                    tree.messages.append(f"Skipped {entry.path}: its name starts with a dot")
                continue
            if selection.excludes(name):
                tree.is_filtered = True
            elif caseless(entry.name) in excluded_names and location_of(entry.path) in excluded_files:
                tree.excluded.add(location_of(entry.path))
            elif not _is_folder(entry):
                _add_file(tree, name, entry, selection)
            elif (identity := identity_of(entry.path)) in excluded_folders:
                continue
            elif not entry.is_symlink():
                pending.append(_Folder(f"{name}/", folder.lineage | {identity}))
            elif identity in folder.lineage or visits[location_of(entry.path)] >= _MOST_VISITS:
                tree.messages.append(f"Skipped {entry.path}: the link leads back to a folder already being read")
            else:
                visits[location_of(entry.path)] += 1
                pending.append(_Folder(f"{name}/", folder.lineage | lineage_of(entry.path)))
    tree.images.sort(key=natural_key)
    return tree


def _entries(tree: Tree, folder: _Folder) -> list[os.DirEntry[str]]:
    """A folder's entries, in the same order on every file system; none, and a problem, if it cannot be listed."""
    path = tree.path(folder.name.rstrip("/"))
    try:
        with os.scandir(path) as entries:
            return sorted(entries, key=lambda entry: entry.name)
    except OSError as error:
        tree.unreadable[folder.name] = Problem(f"cannot list the folder ({error.strerror})", "make it readable", path)
        return []


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # a link to itself, or into a closed folder
        return False


def _add_file(tree: Tree, name: str, entry: os.DirEntry[str], selection: Selection) -> None:
    is_broken = entry.is_symlink() and not os.path.exists(entry.path)
    if not selection.is_image(entry.name):
        if is_broken:  # it may have stood for a whole folder
            tree.messages.append(f"Skipped {entry.path}: the link is broken")
        else:
            tree.skipped[os.path.splitext(entry.name)[1].lower()] += 1
    elif is_broken or entry.is_file():
        tree.images.append(name)
    else:  # reading a pipe could wait for ever
        tree.messages.append(f"Skipped {entry.path}: not a regular file")
