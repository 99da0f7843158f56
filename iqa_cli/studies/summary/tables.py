"""The tables of a summary, for people to read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from iqa_cli.reports.report import Heading, Line, Table, Value
from iqa_cli.studies.summary.conclusion import p_text
from iqa_cli.studies.summary.figures import Figures, defined
from iqa_cli.studies.summary.races import Race
from iqa_cli.studies.summary.scores import Score
from iqa_cli.studies.summary.study import Summary

_COUNT = Heading("n", "", "n", decimals=0)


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
    lines: dict[int, dict[str, int]] = defaultdict(dict)
    for group, line in enumerate(groups.numbered_by(label_fields(summary)).tolist()):
        lines[line][groups.value(group, across)] = group
    return [lines[line] for line in sorted(lines)]


def label_fields(summary: Summary) -> list[str]:
    return [field for field in summary.groups.fields if field not in summary.question.across]


def _means(summary: Summary) -> Table:
    best = _best_by_group(summary.races)
    lines = []
    for group, section in _in_sections(summary):
        values: dict[str, Value] = {"n": int(summary.n[group])}
        margins = {}
        for score, samples in summary.samples.items():
            values[score.name], margins[score.name] = defined(samples.mean[group]), defined(samples.margin[group])
        lines.append(Line(_labels(summary, group), values, section, best=best[group], margins=margins))
    headings = [score.heading._replace(badness=None) for score in summary.scores]
    return Table(summary.groups.fields, [_COUNT, *headings], lines)


def _across(summary: Summary, score: Score) -> Table:
    groups, samples, [across] = summary.groups, summary.samples[score], summary.question.across
    fields = label_fields(summary)
    best = _best_by_group({score: summary.races.get(score, [])})
    lines = []
    for cells in lines_across(summary):
        labels = [groups.value(next(iter(cells.values())), field) for field in fields]
        means = {value: defined(samples.mean[group]) for value, group in cells.items()}
        margins = {value: defined(samples.margin[group]) for value, group in cells.items()}
        marked = [value for value, group in cells.items() if best[group]]
        lines.append(Line(labels, means, best=marked, margins=margins))
    headings = [Heading(value, across, value, score.heading.decimals) for value in groups.values(across)]
    least, most = samples.n[samples.takes_part].min(initial=samples.n.max()), samples.n.max()
    return Table(fields, headings, lines, f"{score.title}, n = {most if least == most else f'{least} to {most}'}")


def _differences(summary: Summary, figures: Sequence[Figures]) -> Table:
    headings = []
    for score in summary.scores:
        mean = Heading(f"{score.name}_diff", score.title, "Difference", score.heading.decimals, signed=True)
        headings += [mean, *_test_headings(score.name, score.title, "Wins")]
    lines = []
    for group, section in _in_sections(summary):
        if summary.anchors[group] not in (-1, group):
            values: dict[str, Value] = dict(figures[group].numbers)
            for score, samples in summary.samples.items():
                values |= _test_cells(score.name, figures[group], int(samples.n[group]))
            lines.append(Line(_labels(summary, group), values, section))
    return Table(summary.groups.fields, headings, lines, f"Against {_anchor(summary)}, image by image", is_summary=True)


def _bd_rates(summary: Summary, figures: Sequence[Figures]) -> Table:
    headings = []
    for score in summary.rate_changes:
        title = f"At equal {score.title}"
        headings += [Heading(score.name, title, "BD-rate, %", decimals=1, signed=True)]
        headings += _test_headings(f"{score.name}_bdrate", title, "Smaller")
    best = _best_by_group(summary.rate_races)
    lines = []
    for group, section in _in_sections(summary):
        values: dict[str, Value] = {}
        margins = {}
        for score, (samples, _) in summary.rate_changes.items():
            if summary.is_anchor(group):
                values[score.name] = "anchor"
            else:
                values[score.name], margins[score.name] = defined(samples.mean[group]), defined(samples.margin[group])
                values |= _test_cells(f"{score.name}_bdrate", figures[group], int(samples.n[group]))
        lines.append(Line(_labels(summary, group), values, section, best=best[group], margins=margins))
    return Table(summary.groups.fields, headings, lines, f"Size against {_anchor(summary)}")


def _test_headings(name: str, group: str, wins: str) -> list[Heading]:
    return [Heading(f"{name}_wins", group, wins, is_detail=True), Heading(f"{name}_p", group, "p", is_detail=True)]


def _test_cells(name: str, figures: Figures, images: int) -> dict[str, Value]:
    wins, p = figures.numbers[f"{name}_wins"], figures.numbers[f"{name}_p"]
    return {f"{name}_wins": None if wins is None else f"{wins}/{images}", f"{name}_p": None if p is None else p_text(p)}


def _anchor(summary: Summary) -> str:
    return summary.groups.name(int(summary.anchors.max()), list(summary.question.against))


def _labels(summary: Summary, group: int) -> list[str]:
    return [summary.groups.value(group, field) for field in summary.groups.fields]


def _best_by_group(races: Mapping[Score, Sequence[Race]]) -> dict[int, list[str]]:
    """The names of the scores in which each group is marked."""
    best = defaultdict(list)
    for score, its_races in races.items():
        for race in its_races:
            for group in race.best:
                best[group].append(score.name)
    return best


def _in_sections(summary: Summary) -> list[tuple[int, int]]:
    """Each group and its section, which holds those that compete, or else the points of one curve."""
    groups, question = summary.groups, summary.question
    if question.curve and not question.against:
        sections = groups.numbered_by(question.by)
    else:
        sections = groups.numbered_by(summary.fields_of_heats(groups)) * groups.contest_count + groups.contest_of_group
    if len(np.unique(sections)) == groups.count:
        sections = np.zeros(groups.count, int)
    return sorted(enumerate(sections.tolist()), key=lambda entry: entry[1])
