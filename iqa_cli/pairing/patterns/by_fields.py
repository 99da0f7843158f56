"""A pattern of references against a pattern of test images: the fields that both have pair the files."""

import posixpath
from collections.abc import Iterator, Mapping, Sequence

from iqa_cli.errors import Problem
from iqa_cli.pairing.pair import Pair, Side, Values
from iqa_cli.pairing.patterns.index import Fit, ReferenceIndex
from iqa_cli.pairing.patterns.search import Found
from iqa_cli.pairing.patterns.template import Reading, Template

_MOST_NAMED = 4  # readings in a message

# A field such as a hash makes a combination of every file. All the others would be missing from each.
_MOST_EXPECTED = 10_000
_MOST_EXPECTED_PER_FILE = 10


class FieldPairing:
    """A pair for each test image, and for each reference that a combination of the test's own fields lacks.

    Args:
        doubtful: Files that fit the pattern of the references, but were taken for test images.
    """

    def __init__(self, references: Found, tests: Found, doubtful: Mapping[str, Reading]) -> None:
        self._references, self._tests = references, tests
        self._template = tests.pattern.template
        self._own = [field for field in tests.pattern.fields if field not in references.pattern.fields]
        templates = references.pattern.template, self._template
        self._index = ReferenceIndex(*templates, references.files, references.excluded.values())
        self._doubtful = ReferenceIndex(*templates, doubtful)
        self._doubtful_names = {references.places[name]: name for name in doubtful}
        self._sides: dict[Values, Side] = {}
        self._claimed: set[tuple[Values, str]] = set()  # a combination, and the first of a group of references
        self.messages: list[str] = []
        self.pairs = [*self._of_tests(), *self._of_missing()]

    def _of_tests(self) -> Iterator[Pair]:
        unpaired = []
        for name in self._tests.files:
            fits = self._fits(name)
            self._claimed.update((self._own_values(fit.reading), fit.references[0]) for fit in fits if fit.references)
            if not fits:
                unpaired.append(name)
            elif len(fits) > 1 or len(fits[0].references) > 1:
                yield self._ambiguous(name, fits)
            elif fits[0].references:
                self._add_side(fits[0].reading)
                yield self._pair(fits[0].references[0], name, fits[0].reading)
        self._add_sides_of_folders()
        known = {field: {dict(values)[field] for values in self._sides} for field in self._own}
        for name in unpaired:
            yield self._pair("", name, self._without_reference(name, known))

    def _without_reference(self, name: str, known: Mapping[str, set[str]]) -> Reading:
        """The one reading that the values of other files leave, or else what every reading has."""
        readings = list(self._template.readings(name, known))
        return readings[0] if known and len(readings) == 1 else self._template.certain(name)

    def _fits(self, name: str) -> list[Fit]:
        """Beside cat.png and cat_2.png, cat_2_8.png may be a version of either, though cat_2.png is a test image."""
        fits = self._index.best_fits(name)
        if not fits or not self._doubtful_names:
            return fits
        rivals = self._doubtful.best_fits(name, self._doubtful_names.get(self._tests.places[name]))
        return [rival for rival in rivals if rival.length > fits[0].length] + fits

    def _add_side(self, reading: Reading) -> None:
        values = self._own_values(reading)
        if values not in self._sides:
            self._sides[values] = Side(self._tests.pattern.text, values)

    def _add_sides_of_folders(self) -> None:
        """A combination that is a folder counts even if nothing in it pairs, as a test folder does."""
        folders = Template(posixpath.dirname(self._template.text))
        names = {*self._tests.empty_folders, *map(posixpath.dirname, self._tests.files)}
        for reading in map(folders.certain, sorted(names)):
            if reading.keys() >= set(self._own):
                self._add_side(reading)

    def _of_missing(self) -> Iterator[Pair]:
        references, groups = self._references.files, self._index.groups
        most = max(_MOST_EXPECTED, _MOST_EXPECTED_PER_FILE * (len(references) + len(self._tests.files)))
        if self._sides and len(self._sides) * len(references) <= most:
            lacking = [(values, group) for values in self._sides for group in groups if self._lacks(values, group)]
        else:
            claimed = {first for _, first in self._claimed}
            lacking = [((), group) for group in groups if group[0] not in claimed]
            if self._sides:
                self.messages.append(
                    f"The {len(self._sides)} combinations of {', '.join(self._own)} in {self._tests.pattern.text} have "
                    "too few images in common to be checked: a reference counts as missing only if none has it"
                )
        for values, group in lacking:
            for reference in group:
                yield self._pair(reference, "", dict(values))

    def _lacks(self, values: Values, group: Sequence[str]) -> bool:
        return (values, group[0]) not in self._claimed

    def _ambiguous(self, name: str, fits: Sequence[Fit]) -> Pair:
        named = [
            f"{', '.join(f'{field}={value}' for field, value in fit.reading.items())} with {self._path(reference)}"
            for fit in fits[:_MOST_NAMED]
            for reference in fit.references[:_MOST_NAMED] or [""]
        ]
        total = sum(len(fit.references) or 1 for fit in fits)
        listed = " or ".join([*named[:_MOST_NAMED], "..."] if total > _MOST_NAMED else named)
        remedy = "rename a file, make the patterns more exact, or use --pairs"
        problem = Problem(f"ambiguous, it has {total} readings ({listed})", remedy, self._tests.tree.path(name))
        agreed = {
            key: value for key, value in fits[0].reading.items() if all(fit.reading[key] == value for fit in fits)
        }
        return self._pair("", name, agreed, problem)

    def _path(self, reference: str) -> str:
        return self._references.tree.path(reference) if reference else "an excluded reference"

    def _pair(self, reference: str, test: str, reading: Reading, problem: Problem | None = None) -> Pair:
        """The pair of two names, of which one may be empty. A missing image has the name that it would have had."""
        values = self._references.files.get(reference, {}) | reading
        name = test or self._template.filled(values)
        return Pair(
            self._references.tree.path(reference) if reference else "",
            self._tests.tree.path(test) if test else "",
            name,
            self._tests.pattern.folder,
            problem,
            name_in_tree=posixpath.splitext(reference)[0] + posixpath.splitext(name)[1] if reference else "",
            fields=tuple(values.items()),
            combination=self._sides.get(self._own_values(reading)) or Side(self._tests.pattern.text),
        )

    def _own_values(self, reading: Reading) -> Values:
        return tuple([(field, reading.get(field, "")) for field in self._own])
