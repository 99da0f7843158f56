"""One self-contained page: the rows in a table, and a viewer for each pair. It is written as its pictures are made."""

from collections import Counter
from collections.abc import Mapping
from importlib import resources
from typing import Any, NamedTuple, TextIO

import jinja2

from iqa_cli.checks.changes import change_in
from iqa_cli.pairing import ranks_of
from iqa_cli.reports.cells import printable
from iqa_cli.reports.comparison import headings_of, shown_rows, values_of
from iqa_cli.reports.html.embedding import embed_images
from iqa_cli.reports.maps.areas import MOST_AREAS
from iqa_cli.reports.maps.heat import MapKind
from iqa_cli.reports.maps.metric_maps import kinds_for
from iqa_cli.reports.maps.painting import COLOURS
from iqa_cli.reports.ranking import STATES, ranked, state_of
from iqa_cli.reports.report import Heading, Report
from iqa_cli.runs.comparison import Comparison
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.overrides import LayeredSettings
from iqa_cli.version import VERSION

MOST_ROWS = 5000
"""A browser is slow with more."""


class Cell(NamedTuple):
    """A score as text and as a number to sort by ("" if there is none), and its change from the baseline."""

    text: str
    number: str
    missed: bool
    change: str


def write(report: Report, stream: TextIO) -> None:
    comparison = report.comparison
    assert comparison is not None
    rows = ranked(comparison, shown_rows(comparison, report.drawing.failed_only), MOST_ROWS)
    row_count = sum(1 for _ in shown_rows(comparison, report.drawing.failed_only))
    counts = Counter(map(state_of, rows))
    page = _template().generate(
        comparison=comparison,
        tone=_tone(comparison),
        headings=headings_of(comparison),
        fields=_field_ranks(comparison),
        kinds=kinds_for(comparison.columns),
        counts={state: counts[state] for state in STATES if counts[state]},
        left_out=row_count - len(rows),
        has_groups=len({pair.group for pair in comparison.pairs}) > 1,
        entries=zip(rows, embed_images(rows, comparison, report.drawing), strict=True),
        settings=_worth_showing(report.settings),
    )
    stream.writelines(page)


def cell_of(row: Row, heading: Heading) -> Cell:
    values = values_of(row)
    score = values.get(heading.key)
    change = change_in(score, row.baseline.get(heading.key)) if row.baseline else None
    return Cell(
        text=heading.text(score) if heading.key in values else "",
        number="" if score is None else repr(score).replace("inf", "Infinity"),
        missed=any(miss.column == heading.key for miss in row.misses),
        change=format(change, "+.0f" if isinstance(score, int) else "+.3g") if change else "",
    )


def _field_ranks(comparison: Comparison) -> dict[str, dict[str, int]]:
    """The fields that get a column, each with the order of its values. One that only names the image gets none."""
    sides = {pair.combination for pair in comparison.pairs if pair.combination}
    own = {field for side in sides for field, _ in side.values}
    shown = [field for field in comparison.fields if field in own or not sides]
    return {field: ranks_of(pair.value_of(field) for pair in comparison.pairs) for field in shown}


def _tone(comparison: Comparison) -> str:
    """The style of the page's verdict."""
    if comparison.tally.exit_code:
        return "bad"
    return "good" if comparison.is_a_check and comparison.tally.counts["ok"] else "plain"


def _worth_showing(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The metrics, the modes, and those other settings that are not the defaults."""
    defaults = LayeredSettings([]).recorded()
    return {name: value for name, value in settings.items() if name in ("metrics", "modes") or value != defaults[name]}


def _scale(kind: MapKind) -> str:
    """The colours along a legend, for CSS."""
    return ",".join(f"#{colour.tobytes().hex()}" for colour in COLOURS[kind.legend - 1])


def _template() -> jinja2.Template:
    def read(name: str) -> str:
        return resources.files(__name__).joinpath(name).read_text("utf-8")

    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"printable": printable, "state": state_of, "cell": cell_of, "scale": _scale}
    constants = {"read": read, "most_rings": MOST_AREAS, "states": STATES, "version": VERSION}
    return environment.from_string(read("page.html"), constants)
