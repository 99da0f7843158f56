"""A whole sweep: every image at every step, the means, and the verdict."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any

from iqa_cli.errors import Problem
from iqa_cli.reports.standing import Standing
from iqa_cli.runs.workers import Workers
from iqa_cli.scoring.notes import Note
from iqa_cli.settings.columns import require_columns
from iqa_cli.settings.options import Settings
from iqa_cli.studies.sweep.files import Source, saved_names
from iqa_cli.studies.sweep.kinds import Kind
from iqa_cli.studies.sweep.means import mean_rows
from iqa_cli.studies.sweep.original import DistortionOptions
from iqa_cli.studies.sweep.steps import Step
from iqa_cli.studies.sweep.target import Target, judged
from iqa_cli.studies.sweep.trials import SweepRow, Trial, run_trial

CODEC_COSTS = ("bytes", "bpp")


@dataclass
class Sweep:
    """What to sweep and, after `finish`, the rows: by image, kind and level, and then the means of several images."""

    sources: Sequence[Source]
    steps: Sequence[Step]
    settings: Settings
    options: DistortionOptions
    target: Target
    rows: list[SweepRow] = field(default_factory=list)

    @property
    def kinds(self) -> list[Kind]:
        return list(dict.fromkeys(step.kind for step in self.steps))

    @property
    def has_means(self) -> bool:
        return len(self.sources) > 1

    def has(self, family: str) -> bool:
        return any(kind.family == family for kind in self.kinds)

    def trials(self, folder: str | None = None) -> list[Trial]:
        """The work to do, with a place in the folder for each picture if they are to be saved."""
        if folder is None:
            return [Trial(source.path, step) for source in self.sources for step in self.steps]
        names = saved_names(self.sources, self.steps, self.options)
        return [Trial(path, step, os.path.join(folder, name)) for (path, step), name in names.items()]

    def run(self, trials: Sequence[Trial], workers: Workers) -> Iterator[SweepRow]:
        return workers.map(partial(run_trial, self.settings, self.options), trials)

    def finish(self, rows: Iterable[SweepRow]) -> None:
        """Take the trials' rows, add the means, and hold each image's series of levels to the target."""
        self.rows = list(rows)
        if self.has_means:
            self.rows += mean_rows(self.rows)
        if self.target:
            self.rows = [row for series in self.series().values() for row in judged(series, self.target)]

    def series(self) -> dict[tuple[str | None, Kind], list[SweepRow]]:
        """The rows of each image, or of the means, and each kind."""
        series = defaultdict(list)
        for row in self.rows:
            series[row.image, row.step.kind].append(row)
        return series

    def ranked(self, name: str) -> list[SweepRow]:
        """The rows with a column's best score, or the fewest bytes, first. Means stay last."""
        is_cost = name in CODEC_COSTS and self.has("codec")
        column = None if is_cost else require_columns(name, self.settings.columns, "--sort")[0]

        def rank(row: SweepRow) -> tuple[bool, bool, tuple[float, ...]]:
            value = row.scores.get(column.name) if column else row.costs.get(name)
            if value is None:
                return row.is_mean, True, ()
            if column is None:
                return row.is_mean, False, (value,)
            return row.is_mean, False, Standing.of(value, row.infinities.get(column.name, 0), column.metric.badness)

        return sorted(self.rows, key=rank)

    @property
    def notes_on_means(self) -> list[Note]:
        """What was done in some columns to make the means comparable."""
        return list(dict.fromkeys(note for row in self.rows if row.is_mean for note in row.notes if note.columns))

    @property
    def errors(self) -> list[Problem]:
        """Why trials failed, each reason once."""
        return list(dict.fromkeys(row.error for row in self.rows if row.error))

    @property
    def exit_code(self) -> int:
        """2 if a trial failed, and 1 if some image reaches the target at no step."""
        if self.errors:
            return 2
        reaching = {row.image for row in self.rows if row.target == "cheapest" and not row.is_mean}
        return 1 if self.target and len(reaching) < len(self.sources) else 0

    def recorded(self) -> dict[str, Any]:
        """Every option that affects a row, as plain data for JSON."""
        target = {column.name: value for column, value in self.target.items()}
        return self.settings.recorded() | asdict(self.options) | {"target": target}
