"""The names by which an override's glob knows a pair, however the pair was given."""

import os
import posixpath
from pathlib import PurePath

from iqa_cli.pairing import Pair
from iqa_cli.pairing.names import prefixes_of, shared_start, stem_key
from iqa_cli.pairing.paths import COLOUR
from iqa_cli.spelling import caseless

Parts = tuple[str, ...]


class ImageNames:
    """Each image's path inside its test folder, which is what a glob is written for.

    Two files or a list do not say where that folder is, so it is worked out from the two paths. Nothing here looks at
    the disk, so a cluster's workers get the same answers.

    Args:
        settings_file: Its folder is the project, and neither that nor a folder above it is part of any name.
    """

    def __init__(self, settings_file: str) -> None:
        self._current = os.getcwd()
        self._project = self._parts(os.path.dirname(settings_file))

    def of(self, pair: Pair) -> set[str]:
        """An override applies if its glob covers any of these."""
        test = self._parts(pair.test or pair.reference)
        has_two_files = pair.test and pair.reference and not COLOUR.fullmatch(pair.reference)
        reference = self._parts(pair.reference) if has_two_files else ()
        mirrored = self._mirrored_folders(test[:-1], reference[:-1])
        names = {_joined(mirrored, test[-1])} if mirrored else set()
        if pair.name_in_tree:
            names.add(pair.name_in_tree)
        if pair.group:
            return names | {pair.name}

        if pair.name.count("/") >= len(mirrored):  # It is spelt as in a list, and leaves out none of those folders.
            names.add(self._as_given(pair.name, test))
        if not mirrored:
            names.update(_joined(folders, test[-1]) for folders in self._possible_folders(test[:-1], reference[:-1]))
        if reference and not pair.name_in_tree:
            possible = [mirrored] if mirrored else self._possible_folders(reference[:-1], test[:-1])
            names.update(_joined(folders, _file_name_for(reference, test)) for folders in possible or [()])
        return names

    def _mirrored_folders(self, test: Parts, reference: Parts) -> Parts:
        """What two trees have alike, as charts/ in expected/charts/ and actual/charts/."""
        if test == reference:
            return ()
        test, reference = _below(self._project, test), _below(self._project, reference)
        return test[len(test) - shared_start(test[::-1], reference[::-1]) :]

    def _possible_folders(self, own: Parts, other: Parts) -> list[Parts]:
        """Where nothing is mirrored, a file's tree may begin at any folder of the project that the other lacks."""
        top = next((top for top in (self._project, self._parts("")) if _is_in(top, own)), None)
        if top is None:
            return []
        first = len(top) if own == other else max(len(top), shared_start(own, other)) + 1
        return [own[start:] for start in range(first, len(own))]

    def _as_given(self, name: str, test: Parts) -> str:
        """A name without any detour through the folders above the project."""
        in_project = _below(self._project, test)
        is_detour = len(PurePath(name).parts) > len(in_project)
        return "/".join(in_project) if is_detour and _is_in(self._project, test) else name

    def _parts(self, path: str) -> Parts:
        return PurePath(os.path.normpath(os.path.join(self._current, path))).parts


def _file_name_for(reference: Parts, test: Parts) -> str:
    """What a test image would have to be called in a test folder, to pair with its reference.

    >>> [_file_name_for(("a.png",), test) for test in [("out", "a_k8.jpg"), ("a", "k8.jpg"), ("out", "new.jpg")]]
    ['a_k8.jpg', 'a/k8.jpg', 'a.jpg']
    """
    stem = stem_key(reference[-1])
    if stem in prefixes_of(stem_key(test[-1])):
        return test[-1]
    if stem in map(caseless, test[-2:-1]):
        return "/".join(test[-2:])
    return posixpath.splitext(reference[-1])[0] + posixpath.splitext(test[-1])[1]


def _is_in(folder: Parts, path: Parts) -> bool:
    return path[: len(folder)] == folder


def _below(folder: Parts, path: Parts) -> Parts:
    """A path from a folder on; all of it, if it lies elsewhere."""
    return path[len(folder) :] if _is_in(folder, path) else path


def _joined(folders: Parts, file: str) -> str:
    return "/".join([*folders, file])
