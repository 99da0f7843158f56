"""The test images of an approval, the references that they are named like, and the references left over."""

import os
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from iqa_cli.errors import InputError, Problem
from iqa_cli.identity import identity_of, lies_in, location_of
from iqa_cli.pairing import Selection, is_colour
from iqa_cli.pairing.matching import ByName
from iqa_cli.pairing.walk import Tree, passed_over, walk
from iqa_cli.wording import shown_path


class Candidate(NamedTuple):
    """A test image.

    Attributes:
        own_path: Where it would lie among the references under its own name.
        partners: The references that `iqa check` would find for it.
    """

    test: str
    own_path: str
    partners: tuple[str, ...]


@dataclass
class Survey:
    """What lies in REF and TEST.

    Attributes:
        references: Those that may be pruned if no test image claims them.
    """

    candidates: list[Candidate]
    references: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)


def survey(reference: str, test: str, selection: Selection) -> Survey:
    """Look through two folders, two files, or a folder and one test file. REF need not exist yet."""
    if not reference or is_colour(reference):
        raise InputError(f"{reference!r} cannot hold references", "give a folder or a file")
    if not os.path.lexists(test):
        raise InputError("no such file or folder", "check the path", subject=shown_path(test))
    if _are_same(reference, test):
        raise InputError(f"{reference} and {test} are the same", "give the references first, then the test images")
    is_file = not os.path.isdir(reference) and (os.path.lexists(reference) or selection.is_image(reference))
    if is_file and os.path.isdir(test):
        raise InputError(f"it is not a folder, but {test} is", "give two folders, or one test image", subject=reference)
    if is_file:
        partners = (reference,) if os.path.lexists(reference) else ()
        return Survey([Candidate(test, reference, partners)])
    tests = [test, os.path.realpath(test)]
    references = walk(reference, tests, selection) if os.path.isdir(reference) else Tree(reference)
    if references.first_problem:
        raise InputError(references.first_problem)
    if os.path.isdir(test):
        return _folders(references, test, selection)
    found = _one_file(references, test)
    if location_of(test) in references.excluded:
        found.messages.append(f"Taken as a test image and not as a reference, though inside {reference}: {test}")
    return found


def _are_same(reference: str, test: str) -> bool:
    """Two hard links to one file are not the same: replacing one leaves the other alone."""
    if os.path.isdir(test):
        return identity_of(reference) == identity_of(test)
    return location_of(os.path.realpath(reference)) == location_of(os.path.realpath(test))


def _one_file(references: Tree, test: str) -> Survey:
    """One test file against a folder of references.

    Nothing says where the file's own tree begins, and a new mobile/home.png must not replace home.png. So it goes into
    a subfolder of the references if its path ends with one, and is refused if a namesake lies in a folder above it.
    """
    name, fits = ByName(references.images, references.root).for_single_file(test)
    path = Path(os.path.abspath(test))
    above = path.parents[name.count("/") + 1 :]
    for root in reversed(above):
        own_path = references.path(path.relative_to(root).as_posix())
        if os.path.isdir(os.path.dirname(own_path)) and location_of(own_path) != location_of(test):
            return Survey([Candidate(test, own_path, ())])
    for root in above:
        has_namesake = fits and (root / name).is_file()
        if has_namesake and not lies_in(references.root, str(root)):
            cause = f"{references.path(fits[0])} may be the reference of {os.path.relpath(root / name)} instead"
            raise InputError(cause, "give the path of its own reference as REF", subject=test)
    if not fits and location_of(references.path(name)) == location_of(test):
        cause = f"it lies in the reference folder {references.root}, so it would replace itself"
        raise InputError(cause, "give the test image that is to replace it", subject=test)
    return Survey([Candidate(test, references.path(name), tuple(map(references.path, fits)))])


def _folders(references: Tree, test: str, selection: Selection) -> Survey:
    tests = walk(test, [references.root], selection)
    if not tests.images:
        empty = Problem("nothing to approve, the folder has no test images", "check the path", test)
        raise InputError(tests.first_problem or empty)
    rule = ByName(references.images)
    candidates = [
        Candidate(tests.path(name), references.path(name), tuple(map(references.path, rule.in_folder(test, name))))
        for name in tests.images
    ]
    listed = set(tests.images)
    prunable = [name for name in references.images if name in listed or not _is_out_of_sight(tests, name)]
    return Survey(
        candidates,
        references=[references.path(name) for name in prunable],
        problems=list(tests.unreadable.values()),
        messages=passed_over([tests]),
    )


def _is_out_of_sight(tests: Tree, name: str) -> bool:
    """Whether a test image of this name may exist although it was not listed, as behind a broken link."""
    folders = (tests.path(str(folder)) for folder in PurePosixPath(name).parents)
    is_cut_off = any(os.path.lexists(folder) and not os.path.exists(folder) for folder in folders)
    return is_cut_off or bool(tests.problem_at(name)) or os.path.lexists(tests.path(name))
