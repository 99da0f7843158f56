"""JUnit's XML, which CI services show as a list of tests: a test case per pair."""

from collections import Counter
from collections.abc import Iterator
from typing import TextIO
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from iqa_cli.reports.cells import printable
from iqa_cli.reports.comparison import problems_of
from iqa_cli.reports.report import Report
from iqa_cli.scoring.rows import Row


def write(report: Report, stream: TextIO) -> None:
    comparison = report.comparison
    assert comparison is not None
    tally = comparison.tally
    counts = f'tests="{tally.total}" failures="{tally.failures}" errors="{tally.counts["error"]}"'
    totals = f'name="iqa" {counts} time="{_time(sum(row.seconds for row in comparison.rows))}"'
    stream.write('<?xml version="1.0" encoding="UTF-8"?>\n')
    stream.write(f'<testsuites {totals}>\n  <testsuite {totals} skipped="{tally.allowed}">\n')
    uses: Counter[tuple[str, str]] = Counter()
    for row in comparison.rows:
        case = _case(row, uses)
        indent(case, level=2)
        stream.write(f"    {tostring(case, 'unicode')}\n")
    stream.write("  </testsuite>\n</testsuites>\n")


def _case(row: Row, uses: Counter[tuple[str, str]]) -> Element:
    """Services fold cases of one name into one, which could hide a failure; so a name that returns is numbered."""
    group = printable(str(row.pair.side)) or "iqa"
    name = printable(row.pair.name)
    uses[group, name] += 1
    if uses[group, name] > 1:
        name += f" ({uses[group, name]})"
    case = Element("testcase", classname=group, name=name, file=printable(row.path), time=_time(row.seconds))
    if row.status != "ok":
        message = "; ".join(miss.message for miss in row.misses) or row.note
        outcome = SubElement(case, _outcome_tag(row), message=printable(message), type=row.status)
        outcome.text = "\n".join(map(printable, problems_of(row)))
    SubElement(case, "system-out").text = "\n".join(map(printable, _details(row)))
    return case


def _outcome_tag(row: Row) -> str:
    if row.allowed:
        return "skipped"
    return "error" if row.status == "error" else "failure"


def _details(row: Row) -> Iterator[str]:
    if row.pair.reference:
        yield f"reference: {row.pair.reference}"
    if row.pair.test:
        yield f"test: {row.pair.test}"
    for field, value in row.pair.fields:
        yield f"{field}: {value}"
    for column, score in row.scores.items():
        line = f"{column}: {_number(score)}"
        if row.baseline:
            line += f" (baseline: {_number(row.baseline.get(column))})"
        yield line
    if row.notes and row.status in ("ok", "failed"):
        yield f"note: {row.note}"


def _time(seconds: float) -> str:
    """The schemas of some services allow no more than three decimals."""
    return f"{seconds:.3f}"


def _number(score: float | None) -> str:
    return "undefined" if score is None else f"{score:.8g}"
