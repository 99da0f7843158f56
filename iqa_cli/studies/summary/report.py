"""The report of `iqa summary`."""

from collections.abc import Sequence

from iqa_cli.reports.report import Record, Report, Value
from iqa_cli.studies.summary.conclusion import conclusion_of
from iqa_cli.studies.summary.figures import Figures, figures_of
from iqa_cli.studies.summary.remarks import remarks_of
from iqa_cli.studies.summary.study import Summary
from iqa_cli.studies.summary.tables import label_fields, lines_across, tables_of


def report_of(summary: Summary) -> Report:
    figures = [figures_of(summary, group) for group in range(summary.groups.count)]
    if summary.has_bd_rates:
        headline = [f"{score.name}_bdrate" for score in summary.rate_changes]
    else:
        headline = [score.name for score in summary.scores]
    numbers = list(figures[0].numbers)
    if summary.question.across:
        values = summary.groups.values(summary.question.across[0])
        headline, numbers = ([f"{name}@{value}" for name in names for value in values] for names in (headline, numbers))
        records = [_record_across(summary, cells, figures) for cells in lines_across(summary)]
    else:
        records = [_labels(summary, group) | each.numbers | {"note": each.note} for group, each in enumerate(figures)]

    conclusion = conclusion_of(summary)
    remarks = [*remarks_of(summary), *conclusion.caveats]
    question = summary.question
    return Report(
        command="summary",
        fields=[*_labels(summary, 0), *numbers, "note"],
        records=records,
        scores=headline,
        tables=list(tables_of(summary, figures)),
        settings={
            "by": question.by,
            "across": next(iter(question.across), None),
            "against": question.against,
            "curve": next(iter(question.curve), None),
        },
        remarks=remarks,
        conclusion=conclusion.text,
        verdict=[conclusion.text],
        extra={"remarks": remarks, "conclusion": conclusion.text},
    )


def _labels(summary: Summary, group: int) -> dict[str, Value]:
    """A field that has the name of one of our columns gains an underscore."""
    return {
        f"{field}_" if field.lower() in ("n", "note") else field: summary.groups.value(group, field)
        for field in label_fields(summary)
    }


def _record_across(summary: Summary, cells: dict[str, int], figures: Sequence[Figures]) -> Record:
    record = _labels(summary, next(iter(cells.values())))
    for value, group in cells.items():
        record |= {f"{name}@{value}": number for name, number in figures[group].numbers.items()}
    [across] = summary.question.across
    notes = [f"{across}={value}: {figures[group].note}" for value, group in cells.items() if figures[group].note]
    return record | {"note": "; ".join(notes)}
