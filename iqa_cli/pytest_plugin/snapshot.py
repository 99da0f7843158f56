"""One snapshot: its verdict, the update of its reference, and the files that it leaves to be looked at."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pytest

from iqa_cli.checks.regression.pictures import Rules, check_pictures
from iqa_cli.errors import InputError
from iqa_cli.files import atomic_write, write_errors
from iqa_cli.images import Picture
from iqa_cli.pairing import Pair
from iqa_cli.parallel import ThreadPool
from iqa_cli.pytest_plugin.entries import Entry
from iqa_cli.pytest_plugin.names import shown
from iqa_cli.pytest_plugin.records import Record, add_record
from iqa_cli.scoring.file_scores import are_only_of_file, without_file_metrics
from iqa_cli.scoring.loading import load_pictures
from iqa_cli.scoring.notes import Note
from iqa_cli.scoring.rows import Row
from iqa_cli.testing.heat_map import HeatMap


@dataclass
class Snapshot:
    """A PNG file that a test has made, and the reference that it is checked against."""

    test: pytest.Item
    temporary: pytest.TempPathFactory
    png: bytes
    reference: Path
    rules: Rules

    def check(self) -> Sequence[Note]:
        """The notes on a pass. Under `--iqa-update`, a snapshot that would fail replaces its reference instead."""
        __tracebackhide__ = True
        with ThreadPool() as pool:
            row = pool.run(self._judge)
        needs_a_reference = row.status in ("failed", "unmatched") and not self._fails_for_its_file(row)
        if needs_a_reference and _may_update(self.test):
            self._record(self._update(row), is_written=True)
            return ()
        self._record(row)
        if row.error:
            raise InputError(row.error.for_python())
        if not row.passed:
            raise AssertionError("\n  ".join(self._describe(row)))
        return row.notes

    def _judge(self) -> Row:
        pair = Pair(str(self.reference), "", name=f"{self.reference.parent.name}/{self.reference.name}")
        if not self.reference.exists():
            return Row(replace(pair, reference=""), "unmatched", notes=(Note("no reference"),))
        try:
            return check_pictures(pair, *self._pictures, self.rules)
        except InputError as error:
            return Row(pair, "error", error=error.problem)

    def _fails_for_its_file(self, row: Row) -> bool:
        return are_only_of_file(row.misses, self.rules.settings)

    @cached_property
    def _pictures(self) -> tuple[Picture, Picture]:
        return load_pictures(self.reference, self.png, self.rules.settings)

    def _update(self, row: Row) -> Row:
        """Write the reference, and give the row for the report, which is to show what was replaced."""
        if row.status == "failed":
            former = self._keep("former.png", self.reference.read_bytes())
            row = replace(row, pair=replace(row.pair, reference=former))
        with write_errors(str(self.reference)):
            self.reference.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(str(self.reference)) as file:
            file.write(self.png)
        return replace(row, notes=(*row.notes, Note("--iqa-update has made this the reference")))

    def _record(self, row: Row, is_written: bool = False) -> None:
        entry = ""
        if self.test.config.getoption("iqa_report") is not None:
            row = replace(row, pair=replace(row.pair, test=self._actual))
            entry = self._keep("entry.pickle", Entry(row, self.rules).to_bytes())
        add_record(self.test, Record(str(self.reference), is_written, entry))

    def _describe(self, row: Row) -> list[str]:
        reference = shown(self.reference, self.test.config)
        if row.status == "unmatched":
            advice = "If that image is right, make it the reference with `pytest --iqa-update`."
            return [f"there is no reference {reference}", f"actual: {self._actual}", advice]
        lines = ["; ".join(miss.message for miss in row.misses)]
        if row.note:
            lines.append(f"note: {row.note}")
        lines += [f"reference: {reference}", f"actual: {self._actual}"]
        if self._fails_for_its_file(row):
            return lines
        if any(column.name in row.scores for column in without_file_metrics(self.rules.settings).columns):
            heat_map = HeatMap.of(*self._pictures, self.rules.settings, self.rules.thresholds)
            lines.append(f"heat map: {self._keep('map.png', heat_map.png)}")
        return [*lines, "If the change is meant, accept it with `pytest --iqa-update`."]

    @cached_property
    def _actual(self) -> str:
        return self._keep("actual.png", self.png)

    @cached_property
    def _folder(self) -> Path:
        return self.temporary.mktemp(f"{self.reference.stem[:40]}-")

    def _keep(self, name: str, content: bytes) -> str:
        """Save a file among pytest's temporary ones, which outlast the run."""
        path = self._folder / name
        with write_errors(str(path)):
            path.write_bytes(content)
        return str(path)


def _may_update(test: pytest.Item) -> bool:
    """The image of a test that is expected to fail is known to be wrong."""
    for mark in test.iter_markers("xfail"):
        conditions = [mark.kwargs["condition"]] if "condition" in mark.kwargs else mark.args
        if not conditions or any(conditions):
            return False
    return test.config.getoption("iqa_update")
