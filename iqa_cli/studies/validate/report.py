"""The report of `iqa validate`."""

from collections.abc import Iterator, Mapping
from operator import neg
from typing import Any

from iqa_cli.pairing import natural_key
from iqa_cli.reports.report import Heading, Line, Record, Report, Table, Value
from iqa_cli.studies.validate.agreement import Agreement, can_resample_by_reference
from iqa_cli.studies.validate.jnd import STATISTICS
from iqa_cli.studies.validate.ratings import ALL
from iqa_cli.studies.validate.remarks import remarks_on
from iqa_cli.studies.validate.results import Results
from iqa_cli.studies.validate.stats.bootstrap import CONFIDENCE, RESAMPLES

_MEASURES = ("srocc", "krocc", "plcc", "rmse", "pearson")
_COUNTS = ("infinite", "undefined", "errors")
_INTERVAL = Heading("interval", "", f"{CONFIDENCE:.0%} CI")
FIELDS = ("metric", "jnd", "group", "n", *_MEASURES, "srocc_low", "srocc_high", "verdict", *_COUNTS, "note")


def report_of(results: Results, settings: Mapping[str, Any]) -> Report:
    """The report, given the options that decided the scores."""
    table = results.table
    unit = "reference" if can_resample_by_reference(table.references[~table.failed]) else "row"
    bootstrap = {"by": unit, "resamples": RESAMPLES, "confidence": CONFIDENCE, "seed": results.seed}
    tables = [_along_jnd(results), _best_jnd(results)] if results.is_a_range else [_ranking(results)]
    kinds = {row.group for row in results.rows if row.group != ALL and row.srocc is not None}
    if kinds:
        tables.append(_by_distortion(results, sorted(kinds, key=natural_key)))
    return Report(
        command="validate",
        fields=FIELDS,
        records=[_record(row) for row in results.rows],
        scores=_MEASURES,
        tables=tables,
        settings={**settings, "jnd": results.jnds},
        remarks=remarks_on(results),
        extra={"source": table.name, "bootstrap": bootstrap, "best_jnd": [peak._asdict() for peak in results.peaks]},
    )


def plain_labels(results: Results) -> Iterator[str]:
    """What the bare numbers of `-f plain` are: their columns, and then each line with its note."""
    yield f"columns: {', '.join(_MEASURES)}"
    for number, row in enumerate(results.rows, 1):
        jnd = f", JND {row.jnd:.15g}" if any(results.jnds) else ""
        note = f" ({row.note})" if row.note else ""
        yield f"line {number}: {row.metric}{jnd}, {row.group}{note}"


def _record(row: Agreement) -> Record:
    return {name: getattr(row, name) for name in FIELDS}


def _interval(row: Agreement) -> str | None:
    return None if row.srocc_low is None else f"{row.srocc_low:.3f}-{row.srocc_high:.3f}"


def _correlation(key: str, title: str, group: str = "") -> Heading:
    return Heading(key, group, title, badness=neg)


def _ranking(results: Results) -> Table:
    def line(row: Agreement) -> Line:
        label = f"{row.metric} =" if row.verdict == "tied" else row.metric
        return Line([label], {**_record(row), "interval": _interval(row)})

    rows = results.ranking
    headings = [
        _correlation("srocc", "SROCC"),
        _INTERVAL,
        _correlation("krocc", "KROCC"),
        _correlation("plcc", "PLCC"),
        Heading("rmse", "", "RMSE", badness=float),
        _correlation("pearson", "Pearson"),
    ]
    if any(row.infinite or row.undefined for row in rows):
        headings.insert(0, Heading("n", "", "n", decimals=0))
    return Table(["Metric"], headings, [line(row) for row in rows], results.title)


def _by_distortion(results: Results, kinds: list[str]) -> Table:
    def line(whole: Agreement) -> Line:
        rows = results.groups_of(whole)
        sroccs = {row.group: -row.srocc if row.srocc and row.is_reversed else row.srocc for row in rows}
        return Line([whole.metric], sroccs, never_best=[row.group for row in rows if row.is_reversed])

    lines = [line(row) for row in results.ranking]
    title = "SROCC by distortion"
    if results.is_a_range:
        title += ", at each metric's best JND by SROCC"
    if any(line.never_best for line in lines):
        title += " (negative: against the metric's overall direction)"
    return Table(["Metric"], [_correlation(kind, kind) for kind in kinds], lines, title)


def _along_jnd(results: Results) -> Table:
    values: dict[float, dict[str, Value]] = {jnd: {} for jnd in results.jnds}
    for row in results.rows:
        if row.group == ALL:
            values[row.jnd] |= {f"{name} {row.metric}": getattr(row, name) for name in _MEASURES}
    metrics = results.table.columns
    shown = STATISTICS if len(metrics) > 1 else {name: STATISTICS.get(name, name.upper()) for name in _MEASURES}
    headings = [
        Heading(f"{name} {metric}", metric, title, badness=float if name == "rmse" else neg)
        for metric in metrics
        for name, title in shown.items()
    ]
    return Table(["JND"], headings, [Line([f"{jnd:.15g}"], found) for jnd, found in values.items()], results.title)


def _best_jnd(results: Results) -> Table:
    values: dict[str, dict[str, Value]] = {row.metric: {"interval": _interval(row)} for row in results.ranking}
    for metric, name, jnd, value, gain in results.peaks:
        values[metric] |= {f"{name} jnd": f"{jnd:.15g}", name: value, f"{name} gain": gain}
    headings = []
    for name, title in STATISTICS.items():
        headings += [Heading(f"{name} jnd", title, "JND"), _correlation(name, "Value", title)]
        if name == "srocc":
            headings.append(_INTERVAL._replace(group=title))
        headings.append(Heading(f"{name} gain", title, "Gain", signed=True))
    lines = [Line([metric], found) for metric, found in values.items()]
    return Table(["Metric"], headings, lines, "The best JND, and its gain over 0")
