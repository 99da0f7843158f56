"""The HTML page of `iqa check`, for snapshots that were each judged by rules of their own."""

import io
from collections.abc import Iterable, Mapping
from pathlib import Path

from iqa_cli import reports
from iqa_cli.checks.regression.defaults import DEFAULT_THRESHOLD, for_a_check
from iqa_cli.checks.regression.pictures import Rules
from iqa_cli.checks.thresholds import Threshold, Thresholds
from iqa_cli.checks.verdicts import Checks
from iqa_cli.files import atomic_write
from iqa_cli.pairing import Pair
from iqa_cli.pytest_plugin.entries import Entry
from iqa_cli.reports.comparison import report_of
from iqa_cli.runs.comparison import Comparison
from iqa_cli.settings.options import Settings
from iqa_cli.settings.overrides import LayeredSettings


def write_report(path: Path, entry_files: Iterable[str]) -> None:
    entries = [Entry.read(file) for file in entry_files]
    rules = {entry.row.pair: entry.rules for entry in entries}
    settings = _SettingsByPair(rules)
    rows = [entry.row for entry in entries]
    comparison = Comparison(list(rules), settings, Checks(_ThresholdsByPair(rules)), rows=rows)
    for row in rows:
        comparison.tally.add(row)
    with atomic_write(str(path)) as file, io.TextIOWrapper(file, encoding="utf-8", newline="") as stream:
        reports.write("html", report_of(comparison), stream)


class _SettingsByPair(LayeredSettings):
    def __init__(self, rules: Mapping[Pair, Rules]) -> None:
        super().__init__(for_a_check([]))
        self._rules = rules
        scored = [column for each in rules.values() for column in each.settings.columns]
        self.columns = list(dict.fromkeys([*self.columns, *scored]))

    def for_pair(self, pair: Pair) -> Settings:
        return self._rules[pair].settings


class _ThresholdsByPair(Thresholds):
    def __init__(self, rules: Mapping[Pair, Rules]) -> None:
        self._rules = rules
        in_use = [threshold for each in rules.values() for threshold in each.thresholds]
        self.all = list(dict.fromkeys(in_use)) or [DEFAULT_THRESHOLD]

    def for_pair(self, pair: Pair) -> list[Threshold]:
        return list(self._rules[pair].thresholds)
