"""A tree of references against test trees and test files."""

import heapq
import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from iqa_cli.errors import Problem
from iqa_cli.lists.spool import spooled
from iqa_cli.pairing.matching import Rule
from iqa_cli.pairing.name_index import NameIndex
from iqa_cli.pairing.names import natural_key
from iqa_cli.pairing.pair import Pair
from iqa_cli.pairing.walk import Tree

_MOST_NAMED = 3  # references in a message


def pair_trees(references: Tree, tests: Tree, rule: Rule) -> Iterator[Pair]:
    """A pair for each test image, each reference that none of them fits, and each unreadable test folder."""
    all_fits = spooled(rule.in_folder(tests.root, name) for name in tests.images)
    of_tests = (
        _pair(references, fits, tests.path(name), name, tests.root)
        for name, fits in zip(tests.images, all_fits, strict=True)
    )
    of_missing = (
        Pair(references.path(name), "", name, tests.root, tests.problem_at(name))
        for name in _unclaimed(references.images, all_fits)
    )
    yield from merged(in_order(unreadable_tests(tests)), of_tests, of_missing)


def _unclaimed(references: Sequence[str], all_fits: Iterable[Sequence[str]]) -> Iterator[str]:
    """The references that fit no test image."""
    index = NameIndex(references)
    is_unclaimed = bytearray([True]) * len(references)
    for fits, _ in itertools.groupby(all_fits):  # Thousands of tests can share thousands of references.
        for name in fits:
            for position in index.positions(name):
                is_unclaimed[position] = False
    return itertools.compress(references, is_unclaimed)


def pair_file(references: Tree, test: str, rule: Rule) -> Pair:
    """The pair for a test file that was given by itself."""
    name, fits = rule.for_single_file(test)
    return replace(_pair(references, fits, test, name, ""), name_in_tree=name)


def unreadable_tests(tests: Tree) -> list[Pair]:
    """A pair with a problem for each test folder that could not be listed."""
    return [Pair("", path, name, tests.root, problem) for path, name, problem in _unreadable(tests)]


def unreadable_references(references: Tree) -> list[Pair]:
    """A pair with a problem for each reference folder that could not be listed."""
    return in_order([Pair(path, "", name, "", problem) for path, name, problem in _unreadable(references)])


def in_order(pairs: list[Pair]) -> list[Pair]:
    """Pairs in the natural order of their names."""
    return sorted(pairs, key=_by_name)


def merged(*series: Iterable[Pair]) -> Iterable[Pair]:
    """Several series of pairs that are each `in_order`, as one."""
    return heapq.merge(*series, key=_by_name)


def _by_name(pair: Pair) -> tuple[str, str]:
    return natural_key(pair.name)


def _unreadable(tree: Tree) -> list[tuple[str, str, Problem]]:
    """The path, the name and the problem of each folder that could not be listed."""
    folders = {folder.rstrip("/"): problem for folder, problem in tree.unreadable.items()}
    return [(tree.path(name), name or tree.root, problem) for name, problem in folders.items()]


def _pair(references: Tree, fits: Sequence[str], test: str, name: str, group: str) -> Pair:
    if not fits:
        return Pair("", test, name, group, references.problem_at(name))
    if len(fits) == 1:
        return Pair(references.path(fits[0]), test, name, group)
    named = [references.path(fit) for fit in fits[:_MOST_NAMED]]
    if len(fits) > _MOST_NAMED:
        named.append("...")
    cause = f"ambiguous, {len(fits)} references fit equally well ({', '.join(named)})"
    return Pair("", test, name, group, Problem(cause, "rename one, or use --pairs", test))
