"""The globs of `--exclude` and of a settings file's overrides, read much as in .gitignore."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from iqa_cli.spelling import canonical


def matches(glob: str, name: str) -> bool:
    """Whether a glob covers a path inside the test folder. One with no slash is matched against the file's own name.

    >>> [matches(glob, "ui/dark/a.png") for glob in ("*.png", "ui/*.png", "ui/**/[ab].png", "ui/")]
    [True, False, True, True]

    Brackets stand for one of their letters, or for themselves.

    >>> [matches("plot[dark].png", name) for name in ("plotd.png", "plot[dark].png")]
    [True, True]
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
    return bool(parts) and _part_matches(globs[0], parts[0]) and _parts_match(globs[1:], parts[1:])


def _part_matches(glob: str, part: str) -> bool:
    with_literal_brackets = glob.replace("[", "[[]")
    return fnmatchcase(part, glob) or fnmatchcase(part, with_literal_brackets)
