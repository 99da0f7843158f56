"""What REF stands for, where some argument is a pattern."""

import os
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.pairing.paths import reference_tree, require_reference
from iqa_cli.pairing.patterns.overlap import separate
from iqa_cli.pairing.patterns.pattern import Pattern
from iqa_cli.pairing.patterns.search import Found, place_of, search
from iqa_cli.pairing.patterns.template import Reading, Template
from iqa_cli.pairing.selection import Selection
from iqa_cli.pairing.walk import Tree


class References(NamedTuple):
    """A file or a colour has only its path.

    Attributes:
        tree: Those of a folder or a pattern, to pair by name.
        found: The same, to pair by fields.
        doubtful: Files that fit as references, but are test images.
    """

    path: str
    tree: Tree | None = None
    found: Found | None = None
    doubtful: Mapping[str, Reading] = MappingProxyType({})


def of_pattern(pattern: Pattern, searches: Sequence[Found], tests: Sequence[str], selection: Selection) -> References:
    """The files of a pattern, without the test images among them.

    Args:
        searches: The test patterns that name files.
        tests: The test files and folders.
    """
    pattern.require_separators()
    found = search(pattern, selection)
    if problem := found.lack_of_files():
        raise InputError(problem)
    if found.names_folders:
        raise must_name_files(pattern)
    return _without_tests(found, searches, tests)


def of_path(path: str, searches: Sequence[Found], tests: Sequence[str], selection: Selection) -> References:
    """A file, a colour or a folder. Against test patterns, a folder stands for a pattern with any extension."""
    require_reference(path)
    if not os.path.isdir(path):
        return References(path)
    tree = reference_tree(path, [*tests, *(found.pattern.folder for found in searches)], selection)
    if not searches:
        return References(path, tree)
    _require_flat(tree, searches)
    template = Template(f"{{{_naming_field(path, searches)}}}.{{_extension}}")
    return _without_tests(search(Pattern(path, path, template), selection), searches, tests)


def must_name_files(pattern: Pattern) -> InputError:
    remedy = f"add the files' names, as in {os.path.join(pattern.text, '{file}.png')}"
    return InputError("it names folders, but only files pair by their fields", remedy, subject=pattern.text)


def _without_tests(found: Found, searches: Sequence[Found], tests: Sequence[str]) -> References:
    for each in searches:
        _require_shared_field(found.pattern, each.pattern)
    single_files = set(map(place_of, tests))
    found.files = {name: reading for name, reading in found.files.items() if found.places[name] not in single_files}
    doubtful = separate(found, searches)
    return References(found.pattern.text, found.as_tree(), found, doubtful)


def _require_shared_field(references: Pattern, tests: Pattern) -> None:
    shared = set(references.fields) & set(tests.fields)
    if not shared:
        remedy = f"use {{{references.fields[0]}}} in both, or give one reference file"
        raise InputError(f"it shares no field with {references.text}, so nothing can pair", remedy, subject=tests.text)
    tests.require_separators(shared)


def _require_flat(references: Tree, searches: Sequence[Found]) -> None:
    """Refuse a folder with subfolders, in which a name alone could find the wrong reference."""
    tests = {place for found in searches for place in found.places.values()}
    deeper = (references.path(name) for name in references.images if "/" in name)
    if nested := next((path for path in deeper if place_of(path) not in tests), None):
        cause = f"it has images in subfolders, such as {nested}, so a name alone may not find the right one"
        example = os.path.join(references.root, "{folder}", "{name}.png")
        raise InputError(cause, f"give the references as a pattern too, like {example}", subject=references.root)


def _naming_field(folder: str, searches: Sequence[Found]) -> str:
    """The field of the test patterns that holds a reference's name: {name}, or the only one that they all have."""
    first, *others = (found.pattern for found in searches)
    common = [field for field in first.fields if all(field in other.fields for other in others)]
    if "name" in common:
        return "name"
    if len(common) == 1:
        return common[0]
    cause = f"nothing says which field holds the name of a reference in {folder}"
    raise InputError(cause, "call it {name}, or give the references as a pattern too", subject=first.text)
