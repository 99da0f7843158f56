"""`--match`: the rule by which each test folder pairs."""

import os
from collections.abc import Sequence
from functools import cached_property
from typing import Literal

from iqa_cli.pairing.matching import ByName, ByPrefix, Rule
from iqa_cli.pairing.walk import Tree

Match = Literal["auto", "name", "prefix"]

_MOST_NAMED = 5  # folders in a message


class RuleChoice:
    """With "auto", a test folder pairs by prefix if none of its images pairs by name.

    Single files of one folder decide together, so that out/*.png pairs as out/ does.
    """

    def __init__(self, references: Tree, sources: Sequence[Tree | str], match: Match) -> None:
        self._references = references
        self._sources = sources
        self._match = match
        self._by_name = ByName(references.images, references.root)
        self._fallen_back = self._folders_for_prefixes() if match == "auto" else {}

    def for_source(self, source: Tree | str) -> Rule:
        uses_prefixes = self._match == "prefix" or _folder_of(source) in self._fallen_back
        return self._by_prefix if uses_prefixes else self._by_name

    def prefixes_would_pair(self) -> bool:
        return any(_pairs_any(self._by_prefix, source) for source in self._sources)

    @property
    def messages(self) -> list[str]:
        """A line for standard error, if any folder fell back on prefixes."""
        folders = list(self._fallen_back.values())
        if not folders:
            return []
        named = ", ".join(folders[:_MOST_NAMED])
        if len(folders) > _MOST_NAMED:
            named += f" and {len(folders) - _MOST_NAMED} more"
        return [f"No names match in {named}, so images there were paired by prefix; --match name turns this off"]

    @cached_property
    def _by_prefix(self) -> ByPrefix:
        return ByPrefix(self._references.images, self._references.root)

    def _folders_for_prefixes(self) -> dict[str, str]:
        """The folders that pair by prefix but not by name, each with its path as typed."""
        by_name = {_folder_of(source) for source in self._sources if _pairs_any(self._by_name, source)}
        others = [source for source in self._sources if _folder_of(source) not in by_name]
        return {_folder_of(source): _as_typed(source) for source in others if _pairs_any(self._by_prefix, source)}


def _as_typed(source: Tree | str) -> str:
    """A test folder, or the folder of a single file."""
    return source.root if isinstance(source, Tree) else os.path.dirname(source) or os.curdir


def _folder_of(source: Tree | str) -> str:
    return os.path.abspath(_as_typed(source))


def _pairs_any(rule: Rule, source: Tree | str) -> bool:
    """Whether a rule finds a reference for a test file, or for any image of a test folder."""
    if isinstance(source, Tree):
        return any(rule.in_folder(source.root, name) for name in source.images)
    _, references = rule.for_single_file(source)
    return bool(references)
