"""What the metrics declare of themselves, in the words that `iqa metrics` and the docs use."""

import re
import textwrap
from collections.abc import Iterable

from iqa_cli.metrics.registry.backbones import backbone_of, backbones_by_label
from iqa_cli.metrics.registry.options import Value
from iqa_cli.metrics.registry.record import Metric
from iqa_cli.reports.cells import printable
from iqa_cli.reports.report import Heading, Line, Record, Report, Table
from iqa_cli.reports.terminal import Terminal

_FIELDS = "metric", "summary", "better", "identical", "range", "min_side", "colour", "options", "source"
_COLOUR = {
    "plane": "the mean of the scores of a mode's planes",
    "errors": "the samples of a mode's planes, pooled",
    "rgb": "taken as a whole, with no mode",
    "file": "of the test file alone, with no mode",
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
    """A line for each metric, by name, with those of the file last.

    A range's clause after a comma goes below the table, to keep it narrow.
    """
    ordered = sorted(metrics, key=lambda metric: (metric.is_of_file, metric.name))
    lines = [_line(metric) for metric in ordered]
    table = Table(["Metric", "What", "Better", "Range"], [Heading("min_side", "", "Side", decimals=0)], lines)
    remarks = [f"{metric.name}: {metric.range}." for metric in ordered if ", " in metric.range]
    if learned := [metric.name for metric in ordered if backbone_of(metric)]:
        remarks.append(f"In need of weights, and not in `-m all`: {', '.join(learned)}. See `iqa weights`.")
    if of_file := [metric.name for metric in ordered if metric.is_of_file]:
        remarks.append(f"Of the test file alone, and not in `-m all`: {', '.join(of_file)}.")
    remarks.append("Side is the least height and width. `iqa metrics NAME` gives the formula, options and source.")
    return Report("metrics", _FIELDS, [_record(metric) for metric in ordered], ["min_side"], [table], {}, remarks)


def _line(metric: Metric) -> Line:
    short_range = metric.range.partition(", ")[0]
    labels = [metric.name, full_name(metric), direction(metric), short_range]
    return Line(labels, {"min_side": metric.shortest_side()}, section=int(metric.is_of_file))


def _record(metric: Metric) -> Record:
    return {
        "metric": metric.name,
        "summary": metric.summary,
        "better": metric.better,
        "identical": metric.identical,
        "range": metric.range,
        "min_side": metric.shortest_side(),
        "colour": _COLOUR[metric.takes],
        "options": list(_default_options(metric)),
        "source": metric.source,
    }


def _default_options(metric: Metric) -> dict[str, str]:
    """Each option as NAME=DEFAULT, and the values that it allows."""
    return {f"{option.name}={spelling(option.default)}": option.allowed for option in metric.options.values()}


def entry(metric: Metric, terminal: Terminal) -> str:
    """All that is known of one metric, laid out for the terminal."""
    width = min(terminal.width, _WIDEST)

    def showable(text: str) -> str:
        return terminal.encodable(printable(text))

    def wrapped(text: str, label: str) -> list[str]:
        lines = textwrap.wrap(showable(text), width, initial_indent=label, subsequent_indent=" " * len(label))
        return lines or [label.rstrip()]

    paragraphs = _paragraphs(metric.description)
    if re.search(r"\bS\(.*;", metric.description):
        paragraphs += ["", _SIMILARITY]
    lines = [terminal.styled(metric.name, "bold")]
    for paragraph in paragraphs:
        lines += wrapped(paragraph, "  ")
    lines.append("")
    for label, fact in _facts(metric).items():
        if fact:
            lines += wrapped(fact, f"  {label:11}")
    defaults = _default_options(metric)
    longest = max(map(len, defaults), default=0)
    for default, allowed in defaults.items():
        lines += wrapped(allowed, f"    {showable(default).ljust(longest)}  ")
    return "\n".join(lines) + "\n"


def _facts(metric: Metric) -> dict[str, str]:
    side = metric.shortest_side()
    smallest = f"{side}×{side} pixels"
    if callable(metric.min_side):
        smallest += ", with the default options"
    return {
        "Better": direction(metric),
        "Identical": perfect_score(metric),
        "Range": metric.range,
        "Smallest": smallest,
        "Colour": _COLOUR[metric.takes],
        "Source": metric.source,
        "Weights": _weights(metric),
        "Options": f"as in {metric.name}:NAME=VALUE; the defaults are" if metric.options else "none",
    }


def _weights(metric: Metric) -> str:
    commands = [f"`iqa weights get {name}` for {label}" for label, name in backbones_by_label(metric).items()]
    return f"{', or '.join(commands)}; it is not in `-m all`" if commands else ""


def _paragraphs(description: str) -> list[str]:
    r"""A docstring's lines, with prose joined for wrapping anew. A line that starts an equation stays one.

    >>> _paragraphs("A sum of\ntwo terms.\n\nl = a\nc = b")
    ['A sum of two terms.', '', 'l = a', 'c = b']
    """
    return re.sub(r"(?<=\S)\n(?=\S)(?!\w+ = )", " ", description).splitlines()
