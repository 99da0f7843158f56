"""Finding the references that no test uses. Where a run cannot tell, it says nothing."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import pytest

from iqa_cli.pytest_plugin.names import FOLDER, folder_of, stem_in, stem_of

_OPTIONS_OF_PARTIAL_RUNS = ("keyword", "lf", "collectonly", "setuponly")


class Coverage:
    """What one process has collected and run. Its methods that begin with `pytest_` are hooks."""

    def __init__(self) -> None:
        self._tests_by_file: dict[Path, list[pytest.Item]] = defaultdict(list)
        self._snapshot_folders: set[Path] = set()
        self._passed: set[str] = set()
        self._cut_short: set[str] = set()
        self._has_lost_tests = False

    def pytest_collect_file(self, file_path: Path) -> None:
        if file_path.parent.parent.name == FOLDER:  # The last test file beside it may be gone.
            self._snapshot_folders.add(file_path.parent.parent)

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        self._tests_by_file[item.path].append(item)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        is_skipped_class = report.skipped and "::" in report.nodeid
        if report.failed or is_skipped_class:
            self._has_lost_tests = True

    def pytest_deselected(self, items: list[pytest.Item]) -> None:
        if items:
            self._has_lost_tests = True

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if not report.passed:
            self._cut_short.add(report.nodeid)
        elif report.when == "call":
            self._passed.add(report.nodeid)

    def is_full_run(self, session: pytest.Session) -> bool:
        """Whether every test of the collected files had its turn."""
        config = session.config
        is_chosen = any(config.getoption(name, None) for name in _OPTIONS_OF_PARTIAL_RUNS)
        has_node_ids = any("::" in argument for argument in config.args)
        is_stopped = 0 < (config.getoption("maxfail") or 0) <= session.testsfailed
        has_ended = session.exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
        return has_ended and not (is_chosen or has_node_ids or is_stopped or self._has_lost_tests)

    def unused_unless_recorded(self) -> Iterator[Path]:
        """The references whose tests are gone, or ran to their end in this process."""
        tests_by_folder: dict[Path, list[pytest.Item]] = defaultdict(list)
        for file, tests in self._tests_by_file.items():
            tests_by_folder[folder_of(file)] += tests
        finished = self._passed - self._cut_short
        for folder, tests in tests_by_folder.items():
            if references := _references_in(folder):
                in_doubt = {stem_of(test) for test in tests if test.nodeid not in finished}
                yield from (reference for reference in references if stem_in(reference) not in in_doubt)
        for snapshots in self._snapshot_folders | {folder.parent for folder in tests_by_folder}:
            yield from _without_test_file(snapshots)


def _without_test_file(snapshots: Path) -> Iterator[Path]:
    if not snapshots.is_dir():
        return
    stems = {file.stem for file in snapshots.parent.iterdir() if file.is_file()}
    for folder in snapshots.iterdir():
        if folder.name not in stems:
            yield from _references_in(folder)


def _references_in(folder: Path) -> list[Path]:
    return list(folder.glob("*.png"))
