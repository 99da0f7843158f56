"""The means below the table of `iqa compare`."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from iqa_cli.reports.means import Means
from iqa_cli.reports.report import Line, Reiterable
from iqa_cli.reports.rival_means import Entry, RivalMeans
from iqa_cli.scoring.notes import Note
from iqa_cli.scoring.rows import Row

_FOLDER_MEANS_SECTION = 1
_OVERALL_MEAN_SECTION = 2


class RunMeans:
    """The means of each test folder if there are several, and of all the rows if there are several.

    The folders compete if they hold the same references. The rows are then read several times.
    """

    def __init__(self, rows: Iterable[Row]) -> None:
        self._overall = Means()
        self._scored_rows = 0
        by_group: dict[str, Means] = defaultdict(Means)
        fingerprints: dict[str, int] = {}  # For each group, a sum over its references that does not depend on order.
        for row in rows:
            fingerprints.setdefault(row.pair.group, 0)
            if _is_paired(row):
                fingerprints[row.pair.group] += hash(row.pair.reference)
            if row.scores:
                self._scored_rows += 1
                self._overall.add(row.scores)
                by_group[row.pair.group].add(row.scores)
        self._by_folder = {group: means for group, means in by_group.items() if group} if len(by_group) > 1 else {}

        self._rivals: RivalMeans | None = None
        if self._by_folder and len(set(fingerprints.values())) == 1:
            rivals = RivalMeans(Reiterable(lambda: map(_entry, filter(_is_paired, rows))))
            have_shared_images = bool(_defined(rivals.overall)) or not _defined(self._overall)
            self._rivals = rivals if have_shared_images else None

    def lines(self, padded: Callable[[str], list[str]]) -> list[Line]:
        lines = [self._folder_line(folder, padded(f"Mean of {folder}")) for folder in self._by_folder]
        if self._scored_rows > 1:
            shared = _defined(self._rivals.overall) if self._rivals else {}
            lines.append(Line(padded("Mean"), self._overall.values | shared, _OVERALL_MEAN_SECTION))
        return lines

    def remarks(self) -> list[str]:
        remarks = []
        if self._by_folder and not self._rivals:
            remarks.append("The folders' means are not of the same references, so none is marked as the best.")
        if left_out := (self._rivals.overall if self._rivals else self._overall).left_out:
            remarks.append(f"The means leave out infinite and undefined scores: {left_out}.")
        if self._rivals:
            remarks += [f"{note}." for note in self._notes(self._rivals)]
        return remarks

    def _folder_line(self, folder: str, labels: list[str]) -> Line:
        """Where the folders share no images, each has the mean of its own, which is never marked."""
        own = self._by_folder[folder].values
        shared = _defined(self._rivals.of(folder)) if self._rivals else {}
        infinities = self._rivals.infinities(folder) if self._rivals else {}
        unshared = [name for name in own if name not in shared]
        return Line(labels, own | shared, _FOLDER_MEANS_SECTION, never_best=unshared, infinities=infinities)

    def _notes(self, rivals: RivalMeans) -> list[Note]:
        shared = _defined(rivals.overall)
        notes = [
            Note(note.text, tuple(name for name in note.columns if name in shared)) for note in rivals.notes("folder")
        ]
        unshared = tuple(name for name in _defined(self._overall) if name not in shared)
        notes.append(Note("the folders' means are not of the same images, so none is marked as the best", unshared))
        return [note for note in notes if note.columns]


def _is_paired(row: Row) -> bool:
    return bool(row.pair.reference and row.pair.test)


def _entry(row: Row) -> Entry:
    return Entry(row.pair.group, row.pair.reference, row.scores)


def _defined(means: Means) -> dict[str, float]:
    return {name: value for name, value in means.values.items() if value is not None}
