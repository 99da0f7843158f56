"""Which references a test image's name can be read as. They are looked up, so time grows with the number of files."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from iqa_cli.pairing.patterns.template import Reading, Template
from iqa_cli.spelling import canonical


class Fit(NamedTuple):
    """A reading of a test image's name, and the references that have its shared values.

    Attributes:
        references: Empty if `--exclude` leaves them out.
        length: Of the shared values together.
    """

    reading: Reading
    references: Sequence[str]
    length: int


class ReferenceIndex:
    """References by the values of the fields that they share with a test pattern.

    Args:
        excluded: More references, which still show where a name ends: cat_2_k8.png never falls to cat.png.

    Attributes:
        groups: The references that have the same shared values.
    """

    def __init__(
        self, reference: Template, test: Template, files: Mapping[str, Reading], excluded: Collection[Reading] = ()
    ) -> None:
        self._reference, self._test = reference, test
        self._shared = [field for field in reference.fields if field in test.fields]
        self._by_values: dict[tuple[str, ...], list[str]] = {self._key(reading): [] for reading in excluded}
        for name, reading in files.items():
            self._by_values.setdefault(self._key(reading), []).append(name)
        self._known = {field: {key[place] for key in self._by_values} for place, field in enumerate(self._shared)}
        self._by_name = {canonical(name): self._by_values[self._key(reading)] for name, reading in files.items()}
        self.groups = [references for references in self._by_values.values() if references]

    def best_fits(self, name: str, itself: str | None = None) -> list[Fit]:
        """The readings whose shared values are longest. `itself` is the file's name as a reference, if it is one."""
        fits = [fit for fit in self._fits(name) if fit.references != [itself]]
        longest = max((fit.length for fit in fits), default=0)
        return [fit for fit in fits if fit.length == longest]

    def _fits(self, name: str) -> list[Fit]:
        if not self._by_values:
            return []
        readings = self._test.readings(name, self._known)
        fits = [
            self._fit(each, self._by_values[key]) for each in readings if (key := self._key(each)) in self._by_values
        ]
        if fits:
            return fits
        # The test's name may divide a reference's better than its own does, as city/left_eye does city_left_eye.
        reading = self._test.read(name) or {}
        references = self._by_name.get(self._reference.filled(reading))
        return [self._fit(reading, references)] if references else []

    def _fit(self, reading: Reading, references: Sequence[str]) -> Fit:
        return Fit(reading, references, sum(map(len, self._key(reading))))

    def _key(self, reading: Reading) -> tuple[str, ...]:
        return tuple([reading[field] for field in self._shared])
