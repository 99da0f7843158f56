"""Where the references of a test lie, and what they are called.

A name follows from the test alone, so it is the same whichever other tests exist or run. No two are alike, even to
a file system that ignores case.
"""

import hashlib
import re
from pathlib import Path

import pytest

FOLDER = "iqa_snapshots"

_LONGEST = 64
_PORTABLE = re.compile(r"[a-z0-9_][a-z0-9_-]*(\[[a-z0-9_.-]+\])?")
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def folder_of(test_file: Path) -> Path:
    return test_file.parent / FOLDER / test_file.stem


def stem_of(test: pytest.Item) -> str:
    """What the name of each of a test's references begins with."""
    classes = [node.name for node in test.listchain() if isinstance(node, pytest.Class)]
    return portable("::".join([*classes, test.name]))


def file_name(stem: str, name: str | None, number: int) -> str:
    """The name of the file for a test's first, second or later snapshot of some name, or of none.

    >>> file_name("test_login", None, 1), file_name("test_login", None, 2), file_name("test_login", "menu", 1)
    ('test_login.png', 'test_login.2.png', 'test_login+menu.png')
    """
    if name is not None:
        stem += f"+{portable(name)}"
    return f"{stem}.png" if number == 1 else f"{stem}.{number}.png"


def stem_in(reference: Path) -> str:
    """The stem of the test that a reference was named after.

    >>> [stem_in(Path(name)) for name in ("test_a.2.png", "test_a[0.5].png", "test_a+menu.2.png")]
    ['test_a', 'test_a[0.5]', 'test_a']
    """
    return re.sub(r"\+.*|\.\d+$", "", reference.stem)


def portable(text: str) -> str:
    """Short, plain text in lower case as it is. Any other is made safe, and gains a hash that keeps it apart.

    >>> portable("test_zoom[firefox-1.5]"), portable("TestMenu::test_open[a/b]")
    ('test_zoom[firefox-1.5]', 'TestMenu-test_open[a-b]~2323985a')
    """
    if _PORTABLE.fullmatch(text) and len(text) <= _LONGEST and not _RESERVED_ON_WINDOWS.fullmatch(text):
        return text
    readable = re.sub(r"[^A-Za-z0-9_\[\]]+", "-", text)[:_LONGEST].strip("-")
    digest = hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()
    return f"{readable}~{digest[:8]}"


def shown(path: Path | str, config: pytest.Config) -> str:
    """A path for a message: from the folder where pytest was started, if it lies there."""
    start = config.invocation_params.dir
    return str(Path(path).relative_to(start) if Path(path).is_relative_to(start) else path)
