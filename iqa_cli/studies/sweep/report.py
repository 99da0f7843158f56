"""The report of `iqa sweep`."""

from collections.abc import Iterator, Sequence

from iqa_cli.reports.notes import group_notes
from iqa_cli.reports.report import Heading, Line, Record, Report, Swatches, Table
from iqa_cli.scoring.notes import join_notes
from iqa_cli.studies.sweep.colours.palettes import Palette
from iqa_cli.studies.sweep.steps import AnyKind
from iqa_cli.studies.sweep.study import Sweep
from iqa_cli.studies.sweep.target import describe
from iqa_cli.studies.sweep.trials import SweepRow

MEAN = "mean"
"""What stands for the image in a row of means."""

MOST_BESIDE = 32
"""The most swatches that stand beside the scores. Longer palettes get a table of their own."""

_COST_HEADINGS = [
    Heading("bytes", "Size", "bytes", decimals=0),
    Heading("bpp", "Size", "bpp", decimals=3),
    Heading("colours", "Size", "colours", decimals=0),
]
_MEANS_SECTION = -1


def report_of(sweep: Sweep, ranking: str | None = None, *, in_colour: bool = False) -> Report:
    """`ranking` is the column to sort by. `in_colour` says that swatches will be drawn, not spelt out at length."""
    rows = sweep.ranked(ranking) if ranking else sweep.rows
    fields = ["image", "kind", "level", *(column.name for column in sweep.score_columns), *sweep.cost_names]
    if sweep.has("quantizer") or sweep.programs:
        fields.append("palette")
    if sweep.target:
        fields.append("target")
    return Report(
        command="sweep",
        fields=[*fields, "note"],
        records=[_record(row) for row in rows],
        scores=[column.name for column in sweep.settings.columns],
        tables=list(_tables(sweep, [row for row in rows if row.is_scored], bool(ranking), in_colour)),
        settings=sweep.recorded(),
        remarks=_remarks(sweep),
        verdict=["Some levels could not be scored", *map(str, sweep.errors)] if sweep.errors else (),
        paths=("image", "level"),
    )


def findings(sweep: Sweep) -> Iterator[tuple[bool, str]]:
    """For each image and kind, whether the target is reached, and a sentence that says at which level."""
    for image, kind, row in _cheapest(sweep):
        level = f"{row.step} is the cheapest level that" if row else f"no level of {kind.name}"
        yield bool(row), f"{image or MEAN}: {level} reaches {describe(sweep.target)}"


def _cheapest(sweep: Sweep) -> Iterator[tuple[str | None, AnyKind, SweepRow | None]]:
    for (image, kind), rows in sweep.series().items():
        if any(row.target for row in rows):
            yield image, kind, next((row for row in rows if row.target == "cheapest"), None)


def _remarks(sweep: Sweep) -> list[str]:
    """The rows' notes, and then once what was done to all the means."""
    on_all_means = sweep.notes_on_means
    scored = [row for row in sweep.rows if row.is_scored]
    notes = [(_name_of(row), join_notes(note for note in row.notes if note not in on_all_means)) for row in scored]
    return group_notes((name, note) for name, note in notes if note) + [f"{note}." for note in on_all_means]


def _name_of(row: SweepRow) -> str:
    return f"{row.image or 'Mean'}, {row.step}"


def _record(row: SweepRow) -> Record:
    image = f"./{MEAN}" if row.image == MEAN else row.image  # A file of that name must not pass for the mean.
    level = row.step.level.path if isinstance(row.step.level, Palette) else row.step.level
    labels: Record = {"image": image or MEAN, "kind": row.step.kind.name, "level": level}
    return {**labels, **row.values, "palette": row.palette or None, "target": row.target, "note": row.note}


class _Labels:
    """The least that tells the rows apart: the image among several, the kind among several, and the level."""

    def __init__(self, sweep: Sweep) -> None:
        self._with_image = len(sweep.sources) > 1
        self._with_kind = len(sweep.kinds) > 1 or bool(sweep.programs)
        level_title = "Level" if self._with_kind else sweep.kinds[0].unit.capitalize()
        self.titles = self._those_shown("Image", "Kind", level_title)

    def of(self, image: str | None, kind: AnyKind, level: object) -> list[str]:
        return self._those_shown(image or "Mean", kind.name, "" if level is None else str(level))

    def _those_shown(self, image: str, kind: str, level: str) -> list[str]:
        labels = [kind, level] if self._with_kind else [level]
        return [image, *labels] if self._with_image else labels


def _tables(sweep: Sweep, rows: Sequence[SweepRow], is_ranked: bool, in_colour: bool) -> Iterator[Table]:
    """The palettes, unless they fit beside the scores; the scores; and the levels that reach the target."""
    if not rows:
        return
    labels = _Labels(sweep)
    sections = {source.path: 0 if is_ranked else position for position, source in enumerate(sweep.sources)}

    def line(row: SweepRow) -> Line:
        section = _MEANS_SECTION if row.image is None else sections[row.image]
        names = labels.of(row.image, row.step.kind, row.step.level)
        return Line(names, row.values, section, infinities=row.infinities)

    def line_with_swatches(row: SweepRow) -> Line:
        plain = line(row)
        return plain._replace(labels=[*plain.labels, Swatches(row.palette)])

    costs = [heading for heading in _COST_HEADINGS if heading.key in sweep.cost_names]
    headings = costs + [Heading.of(column) for column in sweep.score_columns]
    longest_palette = max(len(row.palette) for row in rows)
    if in_colour and 0 < longest_palette <= MOST_BESIDE:
        yield Table([*labels.titles, "Swatches"], headings, [line_with_swatches(row) for row in rows])
    else:
        if longest_palette:
            yield Table([*labels.titles, "Swatches"], [], [line_with_swatches(row) for row in rows if row.palette])
        yield Table(labels.titles, headings, [line(row) for row in rows])

    if sweep.target:
        targeted = [column for column in sweep.target if column in sweep.score_columns]
        headings = costs + [Heading.of(column)._replace(badness=None) for column in targeted]
        lines = [
            line(row)._replace(section=0) if row else Line(labels.of(image, kind, "none"), {})
            for image, kind, row in _cheapest(sweep)
        ]
        title = f"The cheapest level that reaches {describe(sweep.target)}"
        yield Table(labels.titles, headings, lines, title, is_summary=True)
