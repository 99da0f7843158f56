"""The globs of a settings file's overrides, read much as in .gitignore."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from iqa_cli.spelling import canonical


def matches(glob: str, name: str) -> bool:
    """Whether a glob covers a path inside the test folder. One with no slash is matched against the file's own name.

    >>> [matches(glob, "ui/dark/a.png") for glob in ("*.png", "ui/*.png", "ui/**/[ab].png", "ui/")]
    [True, False, True, True]
    """
    if "/" not in glob:
        glob = "**/" + glob
    if glob.endswith("/"):
        glob += "**"
    glob = glob.removeprefix("./").lstrip("/")
    return _parts_match(canonical(glob).split("/"), canonical(name).split("/"))


def _parts_match(globs: Sequence[str], parts: Sequence[str]) -> bool:
    if not globs:
        return not parts
    if globs[0] == "**":
        return any(_parts_match(globs[1:], parts[skipped:]) for skipped in range(len(parts) + 1))
    return bool(parts) and fnmatchcase(parts[0], globs[0]) and _parts_match(globs[1:], parts[1:])
