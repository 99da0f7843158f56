"""A whole sweep: every image at every step, the means, and the verdict."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property, partial
from typing import Any

from iqa_cli.errors import Problem
from iqa_cli.reports.standing import Standing
from iqa_cli.runs.workers import Workers
from iqa_cli.scoring.file_scores import without_file_metrics
from iqa_cli.scoring.notes import Note
from iqa_cli.settings.columns import Column, require_columns
from iqa_cli.settings.options import Settings
from iqa_cli.studies.sweep.files import Source, saved_names
from iqa_cli.studies.sweep.means import mean_rows
from iqa_cli.studies.sweep.original import DistortionOptions
from iqa_cli.studies.sweep.programs.commands import Program
from iqa_cli.studies.sweep.steps import AnyKind, Step
from iqa_cli.studies.sweep.target import Target, judged
from iqa_cli.studies.sweep.trials import ExtraCosts, SweepRow, Trial, run_trial

SIZES = ("bytes", "bpp")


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
    def kinds(self) -> list[AnyKind]:
        return list(dict.fromkeys(step.kind for step in self.steps))

    @property
    def programs(self) -> list[Program]:
        return [kind for kind in self.kinds if isinstance(kind, Program)]

    @cached_property
    def score_columns(self) -> tuple[Column, ...]:
        """The columns of -m but for `bytes`, `bpp` and `colours`, which a sweep measures itself."""
        return without_file_metrics(self.settings).columns

    @cached_property
    def extra_costs(self) -> ExtraCosts:
        asked = {column.name for column in self.settings.columns if column.metric.is_of_file}
        return ExtraCosts(palette_bytes=bool(self.programs or asked.intersection(SIZES)), colours="colours" in asked)

    @property
    def cost_names(self) -> list[str]:
        """The columns of costs, which follow those of the scores."""
        names = list(SIZES) if self.has("codec") or self.extra_costs.palette_bytes else []
        return [*names, "colours"] if self.extra_costs.colours else names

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
        settings = without_file_metrics(self.settings)
        return workers.map(partial(run_trial, settings, self.options, self.extra_costs), trials)

    def finish(self, rows: Iterable[SweepRow]) -> None:
        """Take the trials' rows, add the means, and hold each image's series of levels to the target."""
        self.rows = list(rows)
        if self.has_means:
            self.rows += mean_rows(self.rows)
        if self.target:
            self.rows = [row for series in self.series().values() for row in judged(series, self.target)]

    def series(self) -> dict[tuple[str | None, AnyKind], list[SweepRow]]:
        """The rows of each image, or of the means, and each kind."""
        series = defaultdict(list)
        for row in self.rows:
            series[row.image, row.step.kind].append(row)
        return series

    def ranked(self, name: str) -> list[SweepRow]:
        """The rows with a column's best score, or the least cost, first. Means stay last."""
        is_cost = name in self.cost_names
        column = None if is_cost else require_columns(name, self.settings.columns, "--sort")[0]

        def rank(row: SweepRow) -> tuple[bool, bool, tuple[float, ...]]:
            value = row.values.get(column.name if column else name)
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
        recorded = self.settings.recorded() | asdict(self.options) | {"target": target}
        if self.programs:
            recorded["programs"] = {program.name: program.command for program in self.programs}
            recorded["timeout"] = self.programs[0].timeout
        return recorded
