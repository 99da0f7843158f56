"""Which references fit a test image. Each rule looks names up in an index, so time grows with the number of files."""

import os
import posixpath
from collections.abc import Sequence
from functools import cached_property
from pathlib import PurePath
from typing import Protocol

from iqa_cli.images.formats.registry import vector_format_for_name
from iqa_cli.pairing.name_index import NameIndex
from iqa_cli.pairing.names import prefixes_of, stem_key
from iqa_cli.pairing.subfolders import Subfolders
from iqa_cli.spelling import canonical, caseless


class Rule(Protocol):
    """A way to match. One name in the answer is a partner, none is no partner, and several fit equally well."""

    def in_folder(self, root: str, name: str) -> Sequence[str]:
        """The references that best fit the image of this name in a test folder."""

    def for_single_file(self, path: str) -> tuple[str, Sequence[str]]:
        """The name of a test file that was given by itself, and the references that best fit it."""


class ByName:
    """Pairs files with the same relative path. Of three tries, the first that finds a reference counts:

    1. The paths are equal.
    2. They differ only in Unicode form.
    3. They also differ in extension or letter case. A vector file must keep its extension.
    """

    def __init__(self, references: Sequence[str], root: str = "") -> None:
        self._references = references
        self._by_name = NameIndex(references)
        self._root = root

    @cached_property
    def _subfolders(self) -> Subfolders:
        return Subfolders(self._references, self._root)

    @cached_property
    def _by_canonical(self) -> NameIndex:
        return NameIndex(self._references, canonical)

    @cached_property
    def _by_stem(self) -> NameIndex:
        return NameIndex(self._references, _loose_key)

    def in_folder(self, root: str, name: str) -> Sequence[str]:
        if self._by_name.positions(name):
            return [name]
        return self._by_canonical.get(canonical(name)) or self._by_stem.get(_loose_key(name))

    def for_single_file(self, path: str) -> tuple[str, Sequence[str]]:
        """Nothing says where the file's tree begins, so the longest end of its path that fits is its name.

        If the references have a folder like the file's own, its name includes that folder.
        """
        parts = PurePath(os.path.abspath(path)).parts
        shortest = _name_of_single_file(path, self._subfolders.for_path(os.path.dirname(path))[-1])
        for start in range(1, len(parts) - shortest.count("/")):
            name = "/".join(parts[start:])
            if fits := self.in_folder("", name):
                return name, fits
        return shortest, ()


class ByPrefix:
    """Pairs coffee_k8.png and coffee/k8.png with coffee.png. If several references fit, the longest name wins.

    Where the references have folders, one in another folder does not fit.
    """

    def __init__(self, references: Sequence[str], root: str = "") -> None:
        self._by_path = NameIndex(references, stem_key)
        self._subfolders = Subfolders(references, root)

    def in_folder(self, root: str, name: str) -> Sequence[str]:
        folder, stem = posixpath.split(stem_key(name))
        prefixes = prefixes_of(stem)
        by_prefix = self._first_named(self._subfolders.for_folder(root, folder), prefixes)
        if not folder:
            return by_prefix or self._named_like(root)
        if folder in self._subfolders:  # city/0002.png is no version of city.png if there is a city/ as well.
            return by_prefix
        above, folder_name = posixpath.split(folder)
        folders_above = self._subfolders.for_folder(root, above)
        if folder_name in prefixes:  # In coffee/coffee_k8.png, the folder only repeats the prefix.
            return by_prefix or self._first_named(folders_above, prefixes)
        return [*by_prefix, *self._first_named(folders_above, [folder_name])]  # In 1/2.png, either could name it.

    def for_single_file(self, path: str) -> tuple[str, Sequence[str]]:
        folder, name = os.path.split(path)
        subfolders = self._subfolders.for_path(folder)
        fits = self._first_named(subfolders, prefixes_of(stem_key(name))) or self._named_like(folder)
        return _name_of_single_file(path, subfolders[-1]), fits

    def _named_like(self, test_folder: str) -> Sequence[str]:
        """The references that a folder is named after, as coffee/ is in coffee/k8.png."""
        if self._subfolders.for_path(test_folder)[-1]:  # It stands for a folder of references, not for one.
            return ()
        above, name = os.path.split(os.path.abspath(test_folder))
        return self._first_named(self._subfolders.for_path(above), [caseless(name)])

    def _first_named(self, folders: Sequence[str], stems: Sequence[str]) -> Sequence[str]:
        """The references of the first folder and the first stem that have any."""
        for folder in folders:
            for stem in stems:
                if references := self._by_path.get(posixpath.join(folder, stem)):
                    return references
        return ()


def _loose_key(name: str) -> str:
    """A plot that is saved as a.png, a.svg and a.pdf is three files, none of which stands in for another."""
    vector_format = vector_format_for_name(name)
    return f"{stem_key(name)}\0{vector_format}" if vector_format else stem_key(name)


def _name_of_single_file(path: str, subfolder: str) -> str:
    """The end of a file's path that stands for a subfolder of the references and a file in it."""
    depth = len(PurePath(subfolder).parts)
    return "/".join(PurePath(os.path.abspath(path)).parts[-depth - 1 :])
