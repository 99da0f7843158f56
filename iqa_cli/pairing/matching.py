"""Which references fit a test image. Each rule looks names up in an index, so time grows with the number of files."""

import os
import posixpath
import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import PurePath
from typing import Protocol

from iqa_cli.pairing.names import bare, group_by
from iqa_cli.spelling import canonical, caseless

_STEM_END = re.compile(r"[_\-. ]|\Z")


class Rule(Protocol):
    """A way to match. One name in the answer is a partner, none is no partner, and several fit equally well."""

    def in_folder(self, root: str, name: str) -> Sequence[str]:
        """The references that best fit the image of this name in a test folder."""

    def alone(self, path: str) -> tuple[str, Sequence[str]]:
        """The name of a test file that was given by itself, and the references that best fit it."""


class ByName:
    """Equal relative paths; failing that, equal but for Unicode form; then for extension and letter case too."""

    def __init__(self, references: Sequence[str]) -> None:
        self._references = dict.fromkeys(references)

    @cached_property
    def _canonical(self) -> dict[str, list[str]]:
        return group_by(canonical, self._references)

    @cached_property
    def _bare(self) -> dict[str, list[str]]:
        return group_by(bare, self._references)

    def in_folder(self, root: str, name: str) -> Sequence[str]:
        if name in self._references:
            return [name]
        return self._canonical.get(canonical(name)) or self._bare.get(bare(name), ())

    def alone(self, path: str) -> tuple[str, Sequence[str]]:
        """Nothing says where the file's tree begins, so the longest end of its path that fits is its name."""
        parts = PurePath(os.path.abspath(path)).parts
        for start in range(1, len(parts)):
            name = "/".join(parts[start:])
            if fits := self.in_folder("", name):
                return name, fits
        return parts[-1], ()


class ByPrefix:
    """The reference whose stem is the longest start of the test's, or is the name of the test's folder."""

    def __init__(self, references: Sequence[str]) -> None:
        self._by_path = group_by(bare, references)
        self._by_stem = group_by(lambda name: bare(posixpath.basename(name)), references)

    def in_folder(self, root: str, name: str) -> Sequence[str]:
        folder, stem = posixpath.split(bare(name))
        starts = [stem[: end.start()] for end in _STEM_END.finditer(stem)]
        by_start = next(filter(None, (self._named(folder, start) for start in reversed(starts))), ())
        if not folder:
            return by_start or self._named("", caseless(os.path.basename(os.path.abspath(root))))
        above, folder_name = posixpath.split(folder)
        if folder_name in starts and by_start:
            return by_start
        by_folder = self._named(above, folder_name)
        # In 1/2.png, either part could name the reference.
        return [*by_start, *by_folder] if by_start and by_folder else by_start or by_folder

    def alone(self, path: str) -> tuple[str, Sequence[str]]:
        root, name = os.path.split(path)
        return name, self.in_folder(root, name)

    def _named(self, folder: str, stem: str) -> Sequence[str]:
        """The references with this stem in this folder or, if it has none, anywhere."""
        return self._by_path.get(posixpath.join(folder, stem)) or self._by_stem.get(stem, ())
