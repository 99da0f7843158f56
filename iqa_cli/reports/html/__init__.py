"""One self-contained page: the rows in a table, and a viewer for each pair. It is written as its pictures are made."""

import heapq
import math
from collections import Counter
from importlib import resources
from typing import NamedTuple, TextIO

import jinja2

from iqa_cli.checks.baseline import rounding
from iqa_cli.reports.cells import printable
from iqa_cli.reports.html.album import illustrate
from iqa_cli.reports.maps.heat import KINDS
from iqa_cli.reports.maps.painting import COLOURS
from iqa_cli.reports.report import Heading, Report
from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.rows import Row
from iqa_cli.version import VERSION

MOST_ROWS = 5000
"""A browser is slow with more."""

STATES = ("failed", "error", "unmatched", "allowed", "ok")

_EXPOSURE = Heading("exposure", "Exposure", "s", 6)


class Cell(NamedTuple):
    """A score as text and as a number to sort by ("" if there is none), and its change from the baseline."""

    text: str
    number: str
    missed: bool
    change: str


def write(report: Report, stream: TextIO) -> None:
    comparison = report.comparison
    assert comparison is not None
    counts = Counter(state_of(row) for row in comparison.rows if not (report.drawing.failed_only and row.passed))
    rows = _ranked(comparison, report.drawing.failed_only)
    listed = Counter(map(state_of, rows))
    page = _template().generate(
        comparison=comparison,
        headings=[_EXPOSURE] * comparison.plan.settings.exposure + list(map(Heading.of, comparison.columns)),
        counts={state: listed[state] for state in STATES if listed[state]},
        left_out=counts.total() - len(rows),
        has_groups=len({pair.group for pair in comparison.pairs}) > 1,
        entries=zip(rows, illustrate(rows, comparison, report.drawing), strict=True),
        settings={key: value for key, value in report.settings.items() if bool(value) != (key == "icc")},
    )
    stream.writelines(page)


def state_of(row: Row) -> str:
    return "allowed" if row.forgiven else row.status


def cell_of(row: Row, heading: Heading) -> Cell:
    values = row.scores | {_EXPOSURE.key: row.exposure} if row.scores else {}
    score, before = values.get(heading.key), (row.before or {}).get(heading.key)
    change = ""
    if (
        score is not None
        and before is not None
        and not math.isclose(score, before, rel_tol=0, abs_tol=rounding(before))
    ):
        change = f"{score - before:+.3g}"
    return Cell(
        heading.text(score) if heading.key in values else "",
        "" if score is None else repr(score).replace("inf", "Infinity"),
        any(miss.column == heading.key for miss in row.misses),
        change,
    )


def _ranked(comparison: Comparison, failed_only: bool) -> list[Row]:
    """Failures first. Where nothing is checked or sorted, the worst by the first column comes first instead."""
    first = comparison.columns[0]
    by_score = not comparison.is_a_check and not isinstance(comparison.rows, list)

    def rank(row: Row) -> tuple[int, float]:
        score = row.scores.get(first.name) if by_score else None
        return STATES.index(state_of(row)), math.inf if score is None else -first.metric.badness(score)

    return heapq.nsmallest(MOST_ROWS, (row for row in comparison.rows if not (failed_only and row.passed)), rank)


def _template() -> jinja2.Template:
    def read(name: str) -> str:
        return resources.files(__name__).joinpath(name).read_text("utf-8")

    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"printable": printable, "state": state_of, "cell": cell_of}
    scale = ",".join(f"#{colour.tobytes().hex()}" for colour in COLOURS)
    constants = {"read": read, "kinds": KINDS, "scale": scale, "states": STATES, "version": VERSION}
    return environment.from_string(read("page.html"), constants)
