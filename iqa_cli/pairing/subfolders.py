"""Which subfolders of the references a test image may find its partner in."""

import os
from collections.abc import Iterable, Sequence
from pathlib import PurePath, PurePosixPath

from iqa_cli.pairing.names import shared_start
from iqa_cli.spelling import caseless


class Subfolders:
    """The folders of some references. They are named in caseless spelling, and "" is the top level.

    Args:
        references: Their names inside `root`.
    """

    def __init__(self, references: Iterable[str], root: str) -> None:
        direct = {caseless(name.rpartition("/")[0]) for name in references}
        self._known = {str(each) for folder in direct for each in PurePosixPath(folder, "file").parents} - {"."}
        self._root = _parts(root)
        self._for_folder: dict[tuple[str, str], list[str]] = {}

    def __contains__(self, folder: str) -> bool:
        return folder in self._known

    def for_folder(self, test_root: str, folder: str) -> list[str]:
        """Those for the images in a subfolder of a test folder, best first.

        That is the same subfolder. Failing that, the test folder may be a part of a tree, as out/city is, or hold
        several trees, as in model/city. References with no folders at all serve every subfolder.
        """
        if not self._known:
            return [""]
        if folder.partition("/")[0] in self:
            return [folder]
        if (test_root, folder) not in self._for_folder:
            by_path = [each for each in self.for_path(os.path.join(test_root, folder)) if each]
            self._for_folder[test_root, folder] = by_path if folder else ["", *by_path]
        return self._for_folder[test_root, folder]

    def for_path(self, path: str) -> list[str]:
        """Those for the images in a folder whose tree may begin anywhere: the longest that its path ends with.

        The folders that the references lie in as well say nothing. A folder among the references is its own first
        choice, but it may also be a test folder there, as out/ is in `iqa compare . out/a.png`.
        """
        parts = _parts(path)
        shared = shared_start(parts, self._root)
        own = parts[shared:]
        if own and shared == len(self._root):
            return ["/".join(own), self._longest_ending(own[1:])]
        return [self._longest_ending(own)]

    def _longest_ending(self, parts: Sequence[str]) -> str:
        endings = ("/".join(parts[start:]) for start in range(len(parts)))
        return next((ending for ending in endings if ending in self), "")


def _parts(path: str) -> tuple[str, ...]:
    return PurePath(caseless(os.path.abspath(path))).parts
