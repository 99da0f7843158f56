"""What the metrics declare of themselves, in the words that `iqa metrics` and the docs use."""

import re
import textwrap
from collections.abc import Iterable

from iqa_cli.metrics.registry.record import Metric, Value
from iqa_cli.reports.cells import printable
from iqa_cli.reports.report import Heading, Line, Record, Report, Table
from iqa_cli.reports.terminal import Terminal

_FIELDS = "metric", "summary", "better", "identical", "range", "min_side", "colour", "options", "source"
_COLOUR = {
    "plane": "the mean of the scores of a mode's planes",
    "errors": "the samples of a mode's planes, pooled",
    "rgb": "taken as a whole, with no mode",
}
_WIDEST = 100
_SIMILARITY = "S(a, b; c) = (2ab + c) / (a² + b² + c), at each pixel; x is the reference and y the test image."


def full_name(metric: Metric) -> str:
    """The summary up to its first colon or comma."""
    return re.split("[:,] ", metric.summary)[0].rstrip(".")


def direction(metric: Metric) -> str:
    """Which scores are better."""
    return f"nearer {perfect_score(metric)}" if metric.better == "nearer" else metric.better


def perfect_score(metric: Metric) -> str:
    """What identical images get."""
    return "varies" if metric.identical is None else f"{metric.identical:g}".replace("inf", "∞")


def spelling(value: Value) -> str:
    """An option's value as it is typed.

    >>> [spelling(value) for value in (1.0, 0.03, True, "box")]
    ['1', '0.03', 'true', 'box']
    """
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def report_of(metrics: Iterable[Metric]) -> Report:
    """A line for each metric, by name. A range's clause after a comma goes below the table, to keep it narrow."""
    ordered = sorted(metrics, key=lambda metric: metric.name)
    lines = [
        Line([m.name, full_name(m), direction(m), m.range.partition(", ")[0]], {"min_side": m.shortest_side()})
        for m in ordered
    ]
    table = Table(["Metric", "What", "Better", "Range"], [Heading("min_side", "", "Side", decimals=0)], lines)
    remarks = [f"{metric.name}: {metric.range}." for metric in ordered if ", " in metric.range]
    remarks.append("Side is the least height and width. `iqa metrics NAME` gives the formula, options and source.")
    return Report("metrics", _FIELDS, list(map(_record, ordered)), ["min_side"], [table], {}, remarks)


def _record(metric: Metric) -> Record:
    options = [f"{option.name}={spelling(option.default)}" for option in metric.options.values()]
    scale = metric.better, metric.identical, metric.range
    values = metric.name, metric.summary, *scale, metric.shortest_side(), _COLOUR[metric.takes], options, metric.source
    return dict(zip(_FIELDS, values, strict=True))


def entry(metric: Metric, terminal: Terminal) -> str:
    """All that is known of one metric, laid out for the terminal."""

    def wrapped(text: str, label: str = "") -> list[str]:
        width, text = min(terminal.width, _WIDEST), terminal.encodable(printable(text))
        return textwrap.wrap(text, width, initial_indent=label, subsequent_indent=" " * len(label)) or [label.rstrip()]

    side = metric.shortest_side()
    facts = {
        "Better": direction(metric),
        "Identical": perfect_score(metric),
        "Range": metric.range,
        "Smallest": f"{side}×{side} pixels" + ", with the default options" * callable(metric.min_side),
        "Colour": _COLOUR[metric.takes],
        "Source": metric.source,
        "Options": f"as in {metric.name}:NAME=VALUE; the defaults are" if metric.options else "none",
    }
    defaults = {f"{option.name}={spelling(option.default)}": option.allowed for option in metric.options.values()}
    lines = [terminal.styled(metric.name, "bold")]
    glossary = ["", _SIMILARITY] if re.search(r"\bS\(.*;", metric.description) else []
    for paragraph in _paragraphs(metric.description) + glossary:
        lines += wrapped(paragraph, "  ")
    lines.append("")
    for label, fact in facts.items():
        lines += wrapped(fact, f"  {label:11}") if fact else []
    for default, allowed in defaults.items():
        lines += wrapped(allowed, f"    {terminal.encodable(printable(default)):{max(map(len, defaults))}}  ")
    return "\n".join(lines) + "\n"


def _paragraphs(description: str) -> list[str]:
    r"""A docstring's lines, with prose joined for wrapping anew. A line that starts an equation stays one.

    >>> _paragraphs("A sum of\ntwo terms.\n\nl = a\nc = b")
    ['A sum of two terms.', '', 'l = a', 'c = b']
    """
    return re.sub(r"(?<=\S)\n(?=\S)(?!\w+ = )", " ", description).splitlines()
