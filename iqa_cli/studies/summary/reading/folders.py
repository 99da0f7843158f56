"""The test folders of a run, which its results do not name, from the paths of its rows."""

import posixpath

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.studies.summary.reading.labels import Labels, clean_path
from iqa_cli.studies.summary.stats.codes import numbered


def folders_of(references: Labels, tests: Array) -> Array:
    """Each test file's folder, less the subfolders that stand for its reference; "" for a row with no test file.

    >>> references = Labels(["ref/a.png", "ref/sub/b.png"], np.array([0, 1, 0]))
    >>> list(folders_of(references, np.array(["jpeg/a.jpg", "jpeg/sub/b.jpg", "kmeans/a/k8.png"], object)))
    ['jpeg', 'jpeg', 'kmeans']
    """
    parents = Labels.of(
        np.array([test[: _end_of_folder(test)] or _no_folder(test) for test in tests], object), clean_path
    )
    root = _common_folder([reference for reference in references.values if reference])
    pair_of_row, firsts = numbered([parents.codes, references.codes], len(tests))
    folders = [
        _test_folder(parents.values[parent], references.values[reference].removeprefix(root))
        for parent, reference in zip(parents.codes[firsts], references.codes[firsts], strict=True)
    ]
    return np.array(folders, object)[pair_of_row]


def _end_of_folder(path: str) -> int:
    return max(path.rfind("/"), path.rfind("\\")) + 1


def _no_folder(test: str) -> str:
    return "." if test.strip() else ""


def _common_folder(paths: list[str]) -> str:
    """The folder that holds them all, with its final slash."""
    start = posixpath.commonprefix(paths)
    return start[: _end_of_folder(start)]


def _test_folder(parent: str, reference: str) -> str:
    """The reference is a path inside its own tree."""
    subfolder, _, name = reference.rpartition("/")
    for ending in (name.rpartition(".")[0], subfolder):
        if ending and f"/{parent}".endswith(f"/{ending}"):
            parent = parent.removesuffix(ending).rstrip("/") or "."
    return parent
