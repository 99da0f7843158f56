"""The files and folders that fit a pattern. Only the folders that can lead to one are listed."""

import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from iqa_cli.errors import Problem
from iqa_cli.identity import Identity, identity_of
from iqa_cli.pairing.fields import advice_on_braces
from iqa_cli.pairing.names import natural_key
from iqa_cli.pairing.patterns.pattern import Pattern
from iqa_cli.pairing.patterns.template import Reading, Template
from iqa_cli.pairing.selection import Selection
from iqa_cli.pairing.walk import Tree
from iqa_cli.wording import count

Place = tuple[Identity, str]
"""A name in a folder, however the path to the folder is spelt."""


def place_of(path: str) -> Place:
    folder, name = os.path.split(path)
    return identity_of(folder or os.curdir), name


@dataclass
class Found:
    """What fits a pattern. Names are relative to its root, and each has the reading in which earlier fields take most.

    Attributes:
        tree: The root, the folders that could not be listed, and the messages.
        excluded: The files that fit, but that `--exclude` leaves out.
        folders: Those that fit the whole pattern.
        empty_folders: Those in which files would fit, but that hold nothing at all.
        places: Of the files that fit.
        misfits: The paths of the other files beside them.
    """

    pattern: Pattern
    tree: Tree
    files: dict[str, Reading] = field(default_factory=dict)
    excluded: dict[str, Reading] = field(default_factory=dict)
    folders: dict[str, Reading] = field(default_factory=dict)
    empty_folders: list[str] = field(default_factory=list)
    places: dict[str, Place] = field(default_factory=dict)
    misfits: dict[Place, str] = field(default_factory=dict)

    @property
    def names_folders(self) -> bool:
        return bool(self.folders) and not self.places

    def as_tree(self) -> Tree:
        """The files, as those of a folder."""
        return Tree(self.tree.root, sorted(self.files, key=natural_key))

    def lack_of_files(self) -> Problem | None:
        """Why nothing fits; None if something does."""
        if self.files or self.names_folders:
            return None
        text = self.pattern.text
        if self.tree.first_problem:
            return self.tree.first_problem
        if len(self.places) > len(self.excluded):
            return self.only_references()
        if not os.path.isdir(self.pattern.folder):
            return Problem(f"there is no folder {self.pattern.root}", advice_on_braces(text) or "check the path", text)
        cause = "no file fits the pattern"
        if self.misfits:
            cause += f" (it passed over {_some(self.misfits.values())})"
        return Problem(cause, self._remedy(), text)

    def only_references(self) -> Problem:
        remedy = "write a pattern that the test images fit"
        return Problem("nothing fits the pattern but the references", remedy, self.pattern.text)

    def _remedy(self) -> str:
        text = self.pattern.template.text
        if self.tree.is_filtered:
            return "check what --exclude leaves out"
        if "*" in text or "?" in text:
            return "write a field, such as {any}, in place of * or ?"
        usual = "check its text, letter case and extension, and that it has a part for each level of folders"
        return advice_on_braces(text) or usual


def search(pattern: Pattern, selection: Selection) -> Found:
    """Look for a pattern's files, following links. A field never takes a name that starts with a dot."""
    found = Found(pattern, Tree(pattern.root))
    folders = [""]
    for part in map(Template, pattern.parts[:-1]):
        names = [name for folder in folders for name in _subfolders(found, folder, part)]
        folders = [f"{name}/" for name in names if not _is_excluded(found, name, selection)]
    last = Template(pattern.parts[-1])
    for folder in folders:
        _look_in(found, folder, last, selection)
    return found


def fitting_nothing(searches: Collection[Found], others: Collection[str]) -> list[str]:
    """A message on the files that were passed over, unless another pattern or argument has them."""
    misfits = {place: path for found in searches for place, path in found.misfits.items()}
    if not misfits:
        return []
    used = {place for found in searches for place in found.places.values()} | set(map(place_of, others))
    paths = [path for place, path in misfits.items() if place not in used]
    return [f"Skipped what fits no pattern: {_some(paths)}"] if paths else []


def _some(paths: Collection[str]) -> str:
    """A count of files, and one of them: an image, if there is any."""
    example = next(filter(Selection().is_image, paths), next(iter(paths)))
    return example if len(paths) == 1 else f"{count(len(paths), 'file')}, such as {example}"


def _subfolders(found: Found, folder: str, part: Template) -> Iterator[str]:
    for entry in _entries(found, folder, part) or ():
        path = found.tree.path(folder + entry)
        if part.read(entry) is None:
            continue
        if os.path.isdir(path):
            yield folder + entry
        elif not os.path.exists(path) and os.path.islink(path):
            found.tree.messages.append(f"Skipped {path}: the link is broken")


def _look_in(found: Found, folder: str, last: Template, selection: Selection) -> None:
    """Sort the entries of a folder that fits all but the last part of the pattern."""
    entries = _entries(found, folder, last)
    identity = identity_of(found.tree.path(folder) or os.curdir)
    wants_folders = found.pattern.text.endswith(("/", os.sep))
    for entry in entries or ():
        name = folder + entry
        path = found.tree.path(name)
        reading = found.pattern.template.read(name)
        is_excluded = _is_excluded(found, name, selection)
        is_file = os.path.isfile(path)
        if not is_file and os.path.isdir(path):
            if reading and not is_excluded:
                found.folders[name] = reading
        elif not reading or wants_folders or not (last.has_extension or selection.is_image(entry)):
            if not is_excluded:
                found.misfits[identity, entry] = path
        elif not is_file and os.path.exists(path):  # Reading a pipe could wait for ever.
            found.tree.messages.append(f"Skipped {path}: not a regular file")
        else:
            found.places[name] = identity, entry
            (found.excluded if is_excluded else found.files)[name] = reading
    if entries == []:
        found.empty_folders.append(folder.rstrip("/"))


def _entries(found: Found, folder: str, part: Template) -> list[str] | None:
    """The names in a folder that a part of the pattern might take; None if the folder cannot be listed."""
    path = found.tree.path(folder.rstrip("/")) or os.curdir
    if not part.fields and os.path.lexists(os.path.join(path, part.text)):
        return [part.text]
    try:
        names = sorted(os.listdir(path))
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return None
    except OSError as error:
        found.tree.unreadable[folder] = Problem(f"cannot list the folder ({error.strerror})", "make it readable", path)
        return None
    return [name for name in names if not name.startswith(".") or part.text.startswith(".")]


def _is_excluded(found: Found, name: str, selection: Selection) -> bool:
    is_excluded = selection.excludes(name)
    found.tree.is_filtered |= is_excluded
    return is_excluded
