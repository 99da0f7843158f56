"""Which references fit a test image. Each rule looks names up in an index, so time grows with the number of files."""

import os
import posixpath
import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import PurePath
from typing import Protocol

from iqa_cli.pairing.names import group_by, stem_key
from iqa_cli.spelling import canonical, caseless

_STEM_END = re.compile(r"[_\-. ]|\Z")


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
    3. They also differ in extension or letter case.
    """

    def __init__(self, references: Sequence[str]) -> None:
        self._references = dict.fromkeys(references)

    @cached_property
    def _by_canonical(self) -> dict[str, list[str]]:
        return group_by(canonical, self._references)

    @cached_property
    def _by_stem(self) -> dict[str, list[str]]:
        return group_by(stem_key, self._references)

    def in_folder(self, root: str, name: str) -> Sequence[str]:
        if name in self._references:
            return [name]
        return self._by_canonical.get(canonical(name)) or self._by_stem.get(stem_key(name), ())

    def for_single_file(self, path: str) -> tuple[str, Sequence[str]]:
        """Nothing says where the file's tree begins, so the longest end of its path that fits is its name."""
        parts = PurePath(os.path.abspath(path)).parts
        for start in range(1, len(parts)):
            name = "/".join(parts[start:])
            if fits := self.in_folder("", name):
                return name, fits
        return parts[-1], ()


class ByPrefix:
    """Pairs coffee_k8.png and coffee/k8.png with coffee.png. If several references fit, the longest name wins."""

    def __init__(self, references: Sequence[str]) -> None:
        self._by_path = group_by(stem_key, references)
        self._by_stem = group_by(lambda name: stem_key(posixpath.basename(name)), references)

    def in_folder(self, root: str, name: str) -> Sequence[str]:
        folder, stem = posixpath.split(stem_key(name))
        prefixes = [stem[: end.start()] for end in _STEM_END.finditer(stem)]
        by_prefix = self._first_named(folder, reversed(prefixes))
        if not folder:  # For k8.png, the test folder itself may be named after the reference.
            root_name = os.path.basename(os.path.abspath(root))
            return by_prefix or self._named("", caseless(root_name))
        above, folder_name = posixpath.split(folder)
        if folder_name in prefixes and by_prefix:  # In coffee/coffee_k8.png, the folder only repeats the prefix.
            return by_prefix
        by_folder = self._named(above, folder_name)
        if by_prefix and by_folder:  # In 1/2.png, either part could name the reference.
            return [*by_prefix, *by_folder]
        return by_prefix or by_folder

    def for_single_file(self, path: str) -> tuple[str, Sequence[str]]:
        root, name = os.path.split(path)
        return name, self.in_folder(root, name)

    def _first_named(self, folder: str, stems: Iterable[str]) -> Sequence[str]:
        for stem in stems:
            if references := self._named(folder, stem):
                return references
        return ()

    def _named(self, folder: str, stem: str) -> Sequence[str]:
        """The references with this stem in this folder or, if it has none, anywhere."""
        return self._by_path.get(posixpath.join(folder, stem)) or self._by_stem.get(stem, ())
