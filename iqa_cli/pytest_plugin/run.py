"""The snapshots of a whole run: gathering them from every process, and what is written and said at its end."""

from collections.abc import Generator, Iterable
from pathlib import Path
from typing import Any

import pytest

from iqa_cli.errors import InputError
from iqa_cli.pytest_plugin.names import shown
from iqa_cli.pytest_plugin.records import Record, move_records, records_on
from iqa_cli.pytest_plugin.unused import Coverage
from iqa_cli.wording import count


class Run:
    """Its methods are hooks. Under xdist the workers take the snapshots, and the controller sums them up."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._is_worker = hasattr(config, "workerinput")
        self._report = None if self._is_worker else _report_path(config)
        self._coverage = Coverage()
        self._records: dict[str, Record] = {}  # By reference, so that the last try of a repeated test counts.
        self._maybe_unused: set[str] = set()
        self._summary: list[str] = []
        config.pluginmanager.register(self._coverage, "iqa-coverage")

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, None]:
        outcome = yield
        move_records(item, outcome.get_result())

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self._records |= {record.reference: record for record in records_on(report)}

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: object) -> None:
        output = getattr(node, "workeroutput", {})  # A worker that crashed has none.
        self._maybe_unused.update(output.get("iqa_maybe_unused", ()))

    @pytest.hookimpl(tryfirst=True)  # Before pytest clears its temporary folders away.
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        is_full_run = self._coverage.is_full_run(session)
        if is_full_run:
            self._maybe_unused.update(map(str, self._coverage.unused_unless_recorded()))
        if self._is_worker:
            vars(self._config)["workeroutput"]["iqa_maybe_unused"] = list(self._maybe_unused)
            return
        self._list("written", [record.reference for record in self._records.values() if record.is_written])
        if is_full_run:
            self._list("that no test uses", self._maybe_unused - self._records.keys())
        if self._report:
            self._write_report(self._report, session)

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        if self._summary:
            terminalreporter.section("iqa")
        for line in self._summary:
            terminalreporter.line(line)

    def _list(self, which: str, references: Iterable[str]) -> None:
        lines = [f"  {shown(reference, self._config)}" for reference in sorted(references)]
        if lines:
            self._summary += [f"{count(len(lines), 'reference')} {which}:", *lines]

    def _write_report(self, path: Path, session: pytest.Session) -> None:
        from iqa_cli.pytest_plugin.report import write_report

        try:
            write_report(path, [record.entry for record in sorted(self._records.values())])
            self._summary.append(f"report: {shown(path, self._config)}")
        except InputError as error:
            self._summary.append(f"no report: {error}")
            session.exitstatus = session.exitstatus or pytest.ExitCode.USAGE_ERROR


def _report_path(config: pytest.Config) -> Path | None:
    """The file of `--iqa-report`, which is refused before any test runs if it cannot be written."""
    given = config.getoption("iqa_report")
    if given is None:
        return None
    from iqa_cli.files import require_writable, write_errors

    path = config.invocation_params.dir / Path(given).expanduser()
    try:
        if path.suffix.lower() != ".html":
            raise InputError("the report is an HTML page", "end its name in .html", subject=given)
        with write_errors(given):
            path.parent.mkdir(parents=True, exist_ok=True)
        require_writable([str(path)])
    except InputError as error:
        raise pytest.UsageError(f"--iqa-report {error}") from None
    return path
