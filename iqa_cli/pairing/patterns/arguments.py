"""Pairs from REF and TEST arguments of which some are patterns."""

import itertools
import os
from collections.abc import Sequence
from dataclasses import replace

from iqa_cli.errors import Problem
from iqa_cli.pairing.fields import is_pattern
from iqa_cli.pairing.pair import NOTHING_PAIRS, Pair, Pairing, Side, has_a_pair
from iqa_cli.pairing.paths import lack_of_images, require_match, require_test_images
from iqa_cli.pairing.patterns import references
from iqa_cli.pairing.patterns.by_fields import FieldPairing
from iqa_cli.pairing.patterns.by_names import folders_of, pair_sources, sources_beside, within_pattern
from iqa_cli.pairing.patterns.order import in_order_of
from iqa_cli.pairing.patterns.overlap import are_the_same
from iqa_cli.pairing.patterns.pattern import Pattern, field_names
from iqa_cli.pairing.patterns.search import Found, fitting_nothing, place_of, search
from iqa_cli.pairing.rules import Match
from iqa_cli.pairing.selection import Selection
from iqa_cli.pairing.trees import unreadable_references, unreadable_tests


def pair_patterns(reference: str, tests: Sequence[str], match: Match, selection: Selection) -> Pairing:
    """Pairs come in the order of `tests`, and within a pattern in the order of the fields' values.

    Raises:
        InputError: A pattern cannot be used, the references are missing, or there is no test image.
    """
    require_match(match)
    return _Arguments(reference, tests, match, selection).pairing()


class _Arguments:
    """What the arguments find on disk. A TEST is a file, a folder, a pattern of files or a pattern of folders."""

    def __init__(self, reference: str, tests: Sequence[str], match: Match, selection: Selection) -> None:
        self._tests, self._match = tests, match
        patterns = {path: Pattern.parse(path) for path in (reference, *tests) if is_pattern(path)}
        self._fields = field_names(patterns.values())
        self._searches = {test: search(patterns[test], selection) for test in tests if test in patterns}
        self._folders = {
            test: folders_of(found, reference) for test, found in self._searches.items() if found.names_folders
        }
        of_files = [found for found in self._searches.values() if not found.names_folders]
        paths = [test for test in tests if test not in patterns] + list(itertools.chain(*self._folders.values()))
        if reference in patterns:
            self._references = references.of_pattern(patterns[reference], of_files, paths, selection)
        else:
            self._references = references.of_path(reference, of_files, paths, selection)
        if self._references.tree is None:
            _leave_out(reference, of_files)
        self._sources = dict(zip(paths, sources_beside(self._references, paths, selection), strict=True))
        self._messages: list[str] = []
        self._dead_ends: list[Problem] = []

    def pairing(self) -> Pairing:
        require_test_images([self._lack_of_images(test) for test in self._tests])
        searches = list(self._searches.values())
        pairs = []
        if found := self._references.found:
            searches.insert(0, found)
            pairs += unreadable_references(found.tree)
        for are_patterns, tests in itertools.groupby(self._tests, self._searches.__contains__):
            if are_patterns:
                pairs += [pair for test in tests for pair in self._of_pattern(test)]
            else:
                pairs += self._of_paths(list(tests))
        pairs = [self._with_columns_only(pair) for pair in _without_strays(pairs)]
        messages = [message for found in searches for message in found.tree.messages]
        paired_by_name = [pair.test for pair in pairs if pair.side.is_a_folder]
        messages += fitting_nothing(searches, [self._references.path, *paired_by_name])
        messages += self._messages
        dead_end = None if has_a_pair(pairs) else self._dead_end(pairs)
        return Pairing(pairs, list(dict.fromkeys(messages)), dead_end, self._fields)

    def _lack_of_images(self, test: str) -> Problem | None:
        if test in self._sources:
            return lack_of_images(self._sources[test])
        if test in self._folders:
            lacks = [lack_of_images(self._sources[path]) for path in self._folders[test]]
            return next(iter(lacks), self._searches[test].only_references()) if all(lacks) else None
        return self._searches[test].lack_of_files()

    def _of_paths(self, paths: Sequence[str]) -> Sequence[Pair]:
        pairing = pair_sources(self._references, [self._sources[path] for path in paths], self._match)
        self._messages += pairing.messages
        self._dead_ends += filter(None, [pairing.dead_end])
        return pairing.pairs

    def _of_pattern(self, test: str) -> list[Pair]:
        found = self._searches[test]
        problems = [replace(pair, group=found.pattern.folder) for pair in unreadable_tests(found.tree)]
        if not found.files and not self._folders.get(test):
            return problems or [Pair("", test, test, problem=self._lack_of_images(test))]
        pairs = self._of_folders(found, self._folders[test]) if found.names_folders else self._of_files(found)
        return in_order_of(self._fields, pairs) + problems

    def _of_folders(self, found: Found, folders: dict[str, str]) -> list[Pair]:
        if self._references.found and not set(found.pattern.fields).isdisjoint(self._references.found.pattern.fields):
            raise references.must_name_files(found.pattern)
        found.pattern.require_separators()
        pairs = self._of_paths(list(folders))
        return [within_pattern(pair, found, folders[pair.group]) if pair.group else pair for pair in pairs]

    def _of_files(self, found: Found) -> list[Pair]:
        reference, _, of_references, doubtful = self._references
        if of_references is None:
            found.pattern.require_separators()
            side, folder = Side(found.pattern.text), found.pattern.folder
            return [
                Pair(reference, found.tree.path(name), name, folder, fields=tuple(reading.items()), combination=side)
                for name, reading in found.files.items()
            ]
        if are_the_same(of_references, found):
            self._messages.append(f"{reference} is also a test pattern, so its images are compared with themselves")
        pairing = FieldPairing(of_references, found, doubtful)
        self._messages += pairing.messages
        return pairing.pairs

    def _with_columns_only(self, pair: Pair) -> Pair:
        """A pair with its fields in the order of their columns, and none that stands for a folder's extensions."""
        values = dict(pair.fields)
        fields = tuple([(name, values[name]) for name in self._fields if name in values])
        return pair if fields == pair.fields else replace(pair, fields=fields)

    def _dead_end(self, pairs: Sequence[Pair]) -> Problem:
        found = self._references.found
        if found is None:
            return self._dead_ends[0]
        test = next((pair for pair in pairs if pair.test), None)
        if test is None or not found.files:
            return Problem(NOTHING_PAIRS, f"check that {self._references.path} has the references")
        cause = (
            f"{NOTHING_PAIRS} ({test.test} does not go with {found.tree.path(next(iter(found.files)))} or any other)"
        )
        if not test.side.is_a_folder:
            return Problem(cause, "write patterns whose shared fields take the same text on both sides")
        return Problem(cause, "give the test images as a pattern too, with the fields of the references")


def _leave_out(reference: str, searches: Sequence[Found]) -> None:
    """One reference file is not compared with itself."""
    own = {place_of(reference), place_of(os.path.realpath(reference))}
    for found in searches:
        found.files = {name: reading for name, reading in found.files.items() if found.places[name] not in own}


def _without_strays(pairs: Sequence[Pair]) -> list[Pair]:
    """A file that pairs by one test pattern needs no reference by another that it happens to fit."""
    paired = {pair.test for pair in pairs if pair.reference}
    return [pair for pair in pairs if pair.reference or pair.problem or pair.test not in paired]
