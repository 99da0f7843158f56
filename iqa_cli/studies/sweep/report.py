"""The report of `iqa sweep`."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence

from iqa_cli.reports.comparison import MOST_NOTES
from iqa_cli.reports.report import Heading, Label, Line, Record, Report, Swatches, Table
from iqa_cli.studies.sweep.colours.palettes import Palette
from iqa_cli.studies.sweep.kinds import Kind
from iqa_cli.studies.sweep.study import CODEC_COSTS, Sweep
from iqa_cli.studies.sweep.target import describe
from iqa_cli.studies.sweep.trials import Row

MEAN = "mean"
"""What stands for the image in a row of means."""

MOST_BESIDE = 32
"""The most swatches that stand beside the scores. Longer palettes get a table of their own."""


def report_of(sweep: Sweep, ranking: str | None = None, *, in_colour: bool = False) -> Report:
    """`ranking` is the column to sort by. `in_colour` says that swatches will be drawn, not spelt out at length."""
    rows = sweep.ranked(ranking) if ranking else sweep.rows
    scores = [column.name for column in sweep.settings.columns]
    extras = [
        *CODEC_COSTS * sweep.has("codec"),
        *["palette"] * sweep.has("quantizer"),
        *["target"] * bool(sweep.target),
    ]
    return Report(
        command="sweep",
        fields=["image", "kind", "level", *scores, *extras, "note"],
        records=[_record(row) for row in rows],
        scores=scores,
        tables=list(_tables(sweep, [row for row in rows if row.scores], bool(ranking), in_colour)),
        settings=sweep.recorded(),
        remarks=_notes(sweep),
        verdict=["Some levels could not be scored", *sweep.errors] if sweep.errors else (),
        paths=("image", "level"),
    )


def findings(sweep: Sweep) -> Iterator[tuple[bool, str]]:
    """For each image and kind, whether the target is reached, and a sentence that says at which level."""
    for image, kind, row in _cheapest(sweep):
        level = f"{kind.name} {row.step.level} is the cheapest level that" if row else f"no level of {kind.name}"
        yield bool(row), f"{image or MEAN}: {level} reaches {describe(sweep.target)}"


def _cheapest(sweep: Sweep) -> Iterator[tuple[str | None, Kind, Row | None]]:
    for (image, kind), rows in sweep.series().items():
        if any(row.target for row in rows):
            yield image, kind, next((row for row in rows if row.target == "cheapest"), None)


def _record(row: Row) -> Record:
    image = MEAN if row.image is None else f"./{MEAN}" if row.image == MEAN else row.image
    level = row.step.level.path if isinstance(row.step.level, Palette) else row.step.level
    labels: Record = {"image": image, "kind": row.step.kind.name, "level": level}
    return {**labels, **row.scores, **row.costs, "palette": row.palette or None, "target": row.target, "note": row.note}


class _Labels:
    """The least that tells the rows apart: the image among several, the kind among several, and the level."""

    def __init__(self, sweep: Sweep) -> None:
        self._images, self._kinds = len(sweep.sources) > 1, len(sweep.kinds) > 1
        level = "Level" if self._kinds else sweep.kinds[0].unit.capitalize()
        self.titles = ["Image"] * self._images + ["Kind"] * self._kinds + [level]

    def of(self, image: str | None, kind: Kind, level: object) -> list[Label]:
        return [*[image or "Mean"] * self._images, *[kind.name] * self._kinds, str(level)]


def _tables(sweep: Sweep, rows: Sequence[Row], is_ranked: bool, in_colour: bool) -> Iterator[Table]:
    labels = _Labels(sweep)
    longest = max((len(row.palette) for row in rows), default=0)
    beside = in_colour and 0 < longest <= MOST_BESIDE
    sections = {source.path: 0 if is_ranked else position for position, source in enumerate(sweep.sources)}

    def line(row: Row, with_palette: bool) -> Line:
        texts = labels.of(row.image, row.step.kind, row.step.level) + [Swatches(row.palette)] * with_palette
        return Line(texts, row.scores | row.costs, -1 if row.image is None else sections[row.image])

    costs = [Heading("bytes", "Size", "bytes", 0), Heading("bpp", "Size", "bpp", 3)] * sweep.has("codec")
    if longest and not beside:
        yield Table([*labels.titles, "Swatches"], [], [line(row, True) for row in rows if row.palette])
    if rows:
        headings = costs + [Heading.of(column) for column in sweep.settings.columns]
        yield Table(labels.titles + ["Swatches"] * beside, headings, [line(row, beside) for row in rows])
    if rows and sweep.target:
        headings = costs + [Heading.of(column)._replace(badness=None) for column in sweep.target]
        lines = [
            line(row, False)._replace(section=0) if row else Line(labels.of(image, kind, "none"), {})
            for image, kind, row in _cheapest(sweep)
        ]
        yield Table(labels.titles, headings, lines, f"The cheapest level that reaches {describe(sweep.target)}")


def _notes(sweep: Sweep) -> list[str]:
    """The notes on scores, each once, with the first row that it concerns."""
    rows = defaultdict(list)
    for row in sweep.rows:
        if row.note and row.scores:
            rows[row.note].append(row)
    sentences = [
        f"{first.image or 'Mean'}, {first.step.kind.name} {first.step.level}"
        f"{f' and {len(others)} more' * bool(others)}: {note}"
        for note, (first, *others) in itertools.islice(rows.items(), MOST_NOTES)
    ]
    return sentences + [f"CSV and JSON have {len(rows) - MOST_NOTES} more notes."] * (len(rows) > MOST_NOTES)
