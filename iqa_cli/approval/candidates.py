"""The test images of an approval, the references that they are named like, and the references left over."""

import os
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.images import is_image_name
from iqa_cli.pairing import is_colour
from iqa_cli.pairing.matching import ByName
from iqa_cli.pairing.walk import Tree, place, walk
from iqa_cli.wording import shown_path


class Candidate(NamedTuple):
    """A test image.

    Attributes:
        home: Where it would lie among the references under its own name.
        partners: The references that `iqa compare --match name` would find for it.
    """

    test: str
    home: str
    partners: tuple[str, ...]


@dataclass
class Survey:
    """What lies in REF and TEST.

    Attributes:
        references: Those that may be pruned if no test image claims them.
    """

    candidates: list[Candidate]
    references: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)


def survey(reference: str, test: str) -> Survey:
    """Look through two folders, two files, or a folder and one test file. REF need not exist yet."""
    if not reference or is_colour(reference):
        raise InputError(f"{reference!r} cannot hold references", "give a folder or a file")
    if not os.path.lexists(test):
        raise InputError("no such file or folder", "check the path", subject=shown_path(test))
    if os.path.realpath(reference) == os.path.realpath(test):
        raise InputError(f"{reference} and {test} are the same", "give the references first, then the test images")
    is_file = not os.path.isdir(reference) and (os.path.lexists(reference) or is_image_name(reference))
    if is_file and os.path.isdir(test):
        raise InputError(f"it is not a folder, but {test} is", "give two folders, or one test image", subject=reference)
    if is_file:
        return Survey([Candidate(test, reference, (reference,) * os.path.lexists(reference))])
    references = walk(reference, {os.path.realpath(test), place(test)}) if os.path.isdir(reference) else Tree(reference)
    if references.unreadable:
        raise InputError(next(iter(references.unreadable.values())))
    return _folders(references, test) if os.path.isdir(test) else _one_file(references, test)


def _one_file(references: Tree, test: str) -> Survey:
    """Nothing says where the file's tree begins, and a new mobile/home.png must not replace home.png."""
    name, fits = ByName(references.images).alone(test)
    path = Path(os.path.abspath(test))
    above = path.parents[name.count("/") + 1 :]
    for root in reversed(above):
        home = references.path(path.relative_to(root).as_posix())
        if os.path.isdir(os.path.dirname(home)) and place(home) != place(test):
            return Survey([Candidate(test, home, ())])
    for root in above if fits else ():
        if (root / name).is_file() and not Path(os.path.abspath(references.root)).is_relative_to(root):
            cause = f"{references.path(fits[0])} may be the reference of {os.path.relpath(root / name)} instead"
            raise InputError(cause, "give the path of its own reference as REF", subject=test)
    return Survey([Candidate(test, references.path(name), tuple(map(references.path, fits)))])


def _folders(references: Tree, test: str) -> Survey:
    tests, rule = walk(test, {os.path.realpath(references.root)}), ByName(references.images)
    if not tests.images:
        empty = f"{test}: nothing to approve, the folder has no test images; check the path"
        raise InputError(next(iter(tests.unreadable.values()), empty))
    candidates = [
        Candidate(tests.path(name), references.path(name), tuple(map(references.path, rule.in_folder(test, name))))
        for name in tests.images
    ]
    listed = set(tests.images)
    judged = [name for name in references.images if name in listed or not _is_out_of_sight(tests, name)]
    skipped = ", ".join(f"{count} {ending or 'without extension'}" for ending, count in sorted(tests.skipped.items()))
    messages = [*tests.messages, *[f"Skipped files that are not in a known image format: {skipped}"] * bool(skipped)]
    return Survey(candidates, [*map(references.path, judged)], [*tests.unreadable.values()], messages)


def _is_out_of_sight(tests: Tree, name: str) -> bool:
    """Whether a test image of this name may exist although it was not listed, as behind a broken link."""
    folders = (tests.path(str(folder)) for folder in PurePosixPath(name).parents)
    is_cut_off = any(os.path.lexists(folder) and not os.path.exists(folder) for folder in folders)
    return is_cut_off or bool(tests.hides(name)) or os.path.lexists(tests.path(name))
