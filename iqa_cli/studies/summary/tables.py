"""The tables of a summary, for people to read."""

from collections.abc import Iterator, Sequence

import numpy as np

from iqa_cli.reports.report import Heading, Line, Table, Value
from iqa_cli.studies.summary.conclusion import p_text
from iqa_cli.studies.summary.figures import Figures, Numbers, defined
from iqa_cli.studies.summary.samples import sizes_text
from iqa_cli.studies.summary.scores import Score
from iqa_cli.studies.summary.study import Summary

_COUNT = Heading("n", "", "n", decimals=0)
_P = Heading("p", "", "p")


def tables_of(summary: Summary, figures: Sequence[Figures]) -> Iterator[Table]:
    """Means over whole curves say little, so BD-rates stand alone."""
    if summary.has_bd_rates:
        yield _bd_rates(summary, figures)
        return
    if summary.question.across:
        yield from (_across(summary, score) for score in summary.scores)
    else:
        yield _means(summary)
    if summary.question.against:
        yield _differences(summary, figures)


def lines_across(summary: Summary) -> list[dict[str, int]]:
    """For each line of a table with `across`, its group under each value of that field."""
    groups, [across] = summary.groups, summary.question.across
    return [{groups.value(group, across): group for group in line} for line in groups.split_by(label_fields(summary))]


def label_fields(summary: Summary) -> list[str]:
    return [field for field in summary.groups.fields if field not in summary.question.across]


def _means(summary: Summary) -> Table:
    best = {score.name: _best_means(summary, score) for score in summary.scores}
    lines = []
    for group, section in _in_sections(summary):
        values: dict[str, Value] = {"n": int(summary.n[group])}
        margins = {}
        for score, samples in summary.samples.items():
            values[score.name], margins[score.name] = defined(samples.mean[group]), defined(samples.margin[group])
        marked = [name for name, groups in best.items() if group in groups]
        lines.append(Line(_labels(summary, group), values, section, best=marked, margins=margins))
    headings = [score.heading._replace(badness=None) for score in summary.scores]
    return Table(summary.groups.fields, [_COUNT, *headings], lines)


def _across(summary: Summary, score: Score) -> Table:
    groups, samples, [across] = summary.groups, summary.samples[score], summary.question.across
    fields = label_fields(summary)
    best = _best_means(summary, score)
    lines = []
    for cells in lines_across(summary):
        labels = [groups.value(next(iter(cells.values())), field) for field in fields]
        means = {value: defined(samples.mean[group]) for value, group in cells.items()}
        margins = {value: defined(samples.margin[group]) for value, group in cells.items()}
        marked = [value for value, group in cells.items() if group in best]
        lines.append(Line(labels, means, best=marked, margins=margins))
    headings = [Heading(value, across, value or "none", score.heading.decimals) for value in groups.values(across)]
    return Table(fields, headings, lines, f"{score.title}, {sizes_text([samples])}")


def _differences(summary: Summary, figures: Sequence[Figures]) -> Table:
    """A section for each score, whose differences have its own decimals."""
    rivals = [group for group, _ in _in_sections(summary) if summary.anchors[group] not in (-1, group)]
    lines = []
    for section, (score, samples) in enumerate(summary.samples.items()):
        signed = score.heading._replace(signed=True)
        for group in rivals:
            numbers = figures[group].numbers
            values = _test_cells(score.name, numbers, int(samples.n[group]))
            values["diff"] = signed.text(numbers[f"{score.name}_diff"])
            lines.append(Line([score.title if group == rivals[0] else "", *_labels(summary, group)], values, section))
    headings = [Heading("diff", "", "Difference"), Heading("wins", "", "Wins"), _P]
    title = f"Against {_anchor(summary)}, image by image"
    return Table(["Score", *summary.groups.fields], headings, lines, title, is_summary=True)


def _bd_rates(summary: Summary, figures: Sequence[Figures]) -> Table:
    groups = [group for group, _ in _in_sections(summary)]
    lines = []
    for section, (score, changes) in enumerate(summary.rate_changes.items()):
        samples, best = changes.samples, _best(summary, score)
        for group in groups:
            labels = [score.title if group == groups[0] else "", *_labels(summary, group)]
            line = Line(labels, {"bdrate": "anchor"}, section, best=["bdrate"] if group in best else [])
            if not summary.is_anchor(group):
                values = _test_cells(f"{score.name}_bdrate", figures[group].numbers, int(samples.n[group]))
                values["bdrate"] = defined(samples.mean[group])
                line = line._replace(values=values, margins={"bdrate": defined(samples.margin[group])})
            lines.append(line)
    headings = [Heading("bdrate", "", "BD-rate, %", decimals=1, signed=True), Heading("wins", "", "Smaller"), _P]
    return Table(["At equal", *summary.groups.fields], headings, lines, f"Size against {_anchor(summary)}")


def _test_cells(name: str, numbers: Numbers, images: int) -> dict[str, Value]:
    wins, p = numbers[f"{name}_wins"], numbers[f"{name}_p"]
    return {"wins": None if wins is None else f"{wins}/{images}", "p": None if p is None else p_text(p)}


def _anchor(summary: Summary) -> str:
    return summary.groups.name(int(summary.anchors.max()), list(summary.question.against))


def _labels(summary: Summary, group: int) -> list[str]:
    return [summary.groups.value(group, field) for field in summary.groups.fields]


def _best_means(summary: Summary, score: Score) -> set[int]:
    """The points of curves are not marked."""
    return set() if summary.curves else _best(summary, score)


def _best(summary: Summary, score: Score) -> set[int]:
    races = summary.races[score].all if score in summary.races else []
    return {group for race in races for group in race.best}


def _in_sections(summary: Summary) -> list[tuple[int, int]]:
    """Each group and its section, which holds those that compete, or else the points of one curve."""
    groups, question = summary.groups, summary.question
    are_points = question.curve and not question.against
    sections = groups.numbered_by(question.by) if are_points else summary.heats(groups)
    if len(np.unique(sections)) == groups.count:
        sections = np.zeros(groups.count, int)
    return sorted(enumerate(sections.tolist()), key=lambda entry: entry[1])
