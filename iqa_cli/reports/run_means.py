"""The means below the table of `iqa compare`."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from iqa_cli.pairing import Side
from iqa_cli.reports.means import Means
from iqa_cli.reports.report import Line, Reiterable
from iqa_cli.reports.rival_means import Entry, RivalMeans
from iqa_cli.scoring.notes import Note
from iqa_cli.scoring.rows import Row

_SIDE_MEANS_SECTION = 1
_OVERALL_MEAN_SECTION = 2


class RunMeans:
    """The means of each side if there are several, and of all the rows if there are several.

    A side is a test folder, or a combination of a pattern's own fields. The sides compete if they hold the same
    references. The rows are then read several times.
    """

    def __init__(self, rows: Iterable[Row]) -> None:
        self._overall = Means()
        self._scored_rows = 0
        by_side: dict[Side, Means] = defaultdict(Means)
        fingerprints: dict[Side, int] = {}  # For each side, a sum over its references that does not depend on order.
        for row in rows:
            side = row.pair.side
            if row.pair.reference or side.is_a_folder:
                fingerprints.setdefault(side, 0)
            if _is_paired(row):
                fingerprints[side] += hash(row.pair.reference)
            if row.scores:
                self._scored_rows += 1
                self._overall.add(row.scores)
                by_side[side].add(row.scores)
        are_folders = all(side.is_a_folder for side in by_side)
        self._noun = "folder" if are_folders else "combination"
        are_worth_showing = len(by_side) > 1 and (are_folders or len(by_side) < self._scored_rows)
        self._by_side = {side: means for side, means in by_side.items() if side.argument and are_worth_showing}

        self._rivals: RivalMeans | None = None
        if self._by_side and len(set(fingerprints.values())) == 1:
            rivals = RivalMeans(Reiterable(lambda: map(_entry, filter(_is_paired, rows))))
            have_shared_images = bool(_defined(rivals.overall)) or not _defined(self._overall)
            self._rivals = rivals if have_shared_images else None

    def lines(self, labels_of: Callable[[Side | None], list[str]]) -> list[Line]:
        lines = [self._side_line(side, labels_of(side)) for side in self._by_side]
        if self._scored_rows > 1:
            shared = _defined(self._rivals.overall) if self._rivals else {}
            lines.append(Line(labels_of(None), self._overall.values | shared, _OVERALL_MEAN_SECTION))
        return lines

    def remarks(self) -> list[str]:
        remarks = []
        if self._by_side and not self._rivals:
            remarks.append(f"The {self._noun}s' means are not of the same references, so none is marked as the best.")
        if left_out := (self._rivals.overall if self._rivals else self._overall).left_out:
            remarks.append(f"The means leave out infinite and undefined scores: {left_out}.")
        if self._rivals:
            remarks += [f"{note}." for note in self._notes(self._rivals)]
        return remarks

    def _side_line(self, side: Side, labels: list[str]) -> Line:
        """Where the sides share no images, each has the mean of its own, which is never marked."""
        own = self._by_side[side].values
        shared = _defined(self._rivals.of(side)) if self._rivals else {}
        infinities = self._rivals.infinities(side) if self._rivals else {}
        unshared = [name for name in own if name not in shared]
        return Line(labels, own | shared, _SIDE_MEANS_SECTION, never_best=unshared, infinities=infinities)

    def _notes(self, rivals: RivalMeans) -> list[Note]:
        shared, noun = _defined(rivals.overall), self._noun
        notes = [Note(note.text, tuple(name for name in note.columns if name in shared)) for note in rivals.notes(noun)]
        unshared = tuple(name for name in _defined(self._overall) if name not in shared)
        notes.append(Note(f"the {noun}s' means are not of the same images, so none is marked as the best", unshared))
        return [note for note in notes if note.columns]


def _is_paired(row: Row) -> bool:
    return bool(row.pair.reference and row.pair.test)


def _entry(row: Row) -> Entry:
    return Entry(row.pair.side, row.pair.reference, row.scores)


def _defined(means: Means) -> dict[str, float]:
    return {name: value for name, value in means.values.items() if value is not None}
