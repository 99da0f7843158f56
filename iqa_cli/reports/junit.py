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
    counts, skipped = comparison.counts, comparison.forgiven
    failures = counts["failed"] + counts["unmatched"] - skipped
    totals = f'name="iqa" tests="{counts.total()}" failures="{failures}" errors="{counts["error"]}"'
    stream.write('<?xml version="1.0" encoding="UTF-8"?>\n')
    stream.write(f'<testsuites {totals}>\n  <testsuite {totals} skipped="{skipped}">\n')
    uses: Counter[tuple[str, str]] = Counter()
    for row in comparison.rows:
        case = _case(row, uses)
        indent(case, level=2)
        stream.write(f"    {tostring(case, 'unicode')}\n")
    stream.write("  </testsuite>\n</testsuites>\n")


def _case(row: Row, uses: Counter[tuple[str, str]]) -> Element:
    """Services fold cases of one name into one, which could hide a failure; so a name that returns is numbered."""
    group, name = printable(row.pair.group) or "iqa", printable(row.pair.name)
    uses[group, name] += 1
    if uses[group, name] > 1:
        name += f" ({uses[group, name]})"
    case = Element("testcase", classname=group, name=name, file=printable(row.path))
    if row.status != "ok":
        tag = "skipped" if row.forgiven else "error" if row.status == "error" else "failure"
        message = "; ".join(miss.message for miss in row.misses) or row.note
        outcome = SubElement(case, tag, message=printable(message), type=row.status)
        outcome.text = "\n".join(map(printable, problems_of(row)))
    SubElement(case, "system-out").text = "\n".join(map(printable, _details(row)))
    return case


def _details(row: Row) -> Iterator[str]:
    yield from (
        f"{side}: {path}" for side, path in [("reference", row.pair.reference), ("test", row.pair.test)] if path
    )
    for column, score in row.scores.items():
        before = f" (baseline: {_number(row.before.get(column))})" if row.before else ""
        yield f"{column}: {_number(score)}{before}"
    if row.scores and row.note:
        yield f"note: {row.note}"


def _number(score: float | None) -> str:
    return "undefined" if score is None else f"{score:.8g}"
