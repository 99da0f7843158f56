"""The means below the table of `iqa compare`."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from iqa_cli.reports.means import Means
from iqa_cli.reports.report import Line
from iqa_cli.scoring.rows import Row

_FOLDER_MEANS_SECTION = 1
_OVERALL_MEAN_SECTION = 2


class RunMeans:
    """The means of each test folder if there are several, and of all the rows if there are several."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._overall = Means()
        self._scored_rows = 0
        by_group: dict[str, Means] = defaultdict(Means)
        fingerprints: dict[str, int] = {}  # For each group, a sum over its references that does not depend on order.
        for row in rows:
            fingerprints.setdefault(row.pair.group, 0)
            if row.scores:
                self._scored_rows += 1
                self._overall.add(row.scores)
                by_group[row.pair.group].add(row.scores)
                fingerprints[row.pair.group] += hash(row.pair.reference)
        self._by_folder = {group: means for group, means in by_group.items() if group} if len(by_group) > 1 else {}
        self._have_same_references = len(set(fingerprints.values())) == 1

    def lines(self, padded: Callable[[str], list[str]]) -> list[Line]:
        def line(label: str, means: Means, section: int) -> Line:
            return Line(padded(label), means.values, section, competes=self._have_same_references)

        lines = [line(f"Mean of {folder}", means, _FOLDER_MEANS_SECTION) for folder, means in self._by_folder.items()]
        if self._scored_rows > 1:
            lines.append(line("Mean", self._overall, _OVERALL_MEAN_SECTION))
        return lines

    def remarks(self) -> list[str]:
        remarks = []
        if self._by_folder and not self._have_same_references:
            remarks.append("The folders' means are not of the same references, so none is marked as the best.")
        if self._overall.left_out:
            remarks.append(f"The means leave out infinite and undefined scores: {self._overall.left_out}.")
        return remarks
