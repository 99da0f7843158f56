"""Running a comparison and writing its outputs, which `iqa compare` and `iqa check` do alike."""

import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from iqa_cli.cli import messages
from iqa_cli.cli.compare_flags import CompareFlags
from iqa_cli.cli.compare_setup import Setup
from iqa_cli.cli.outputs import Outputs
from iqa_cli.cli.streaming import RowStreams
from iqa_cli.errors import InputError
from iqa_cli.pairing import Pair, is_pattern
from iqa_cli.reports.comparison import report_of
from iqa_cli.reports.report import DrawingOptions
from iqa_cli.runs.workers import open_workers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from iqa_cli.reports.maps.folder import MapFolder

_COMPLETE_FORMATS = ("csv", "json", "junit")
"""Files that programs read keep every row, even with --failed-only."""


class Run:
    """A comparison and where its rows go. Making it refuses whatever is wrong with that, before any slow work."""

    def __init__(self, setup: Setup, flags: CompareFlags, outputs: Outputs, is_resumable: bool = True) -> None:
        self.outputs = outputs
        self._flags = flags
        self._comparison = comparison = setup.comparison
        self._sort_key = comparison.sort_key(flags.sort) if flags.sort else None
        self._streams = RowStreams(outputs, comparison, flags, is_resumable)
        self._maps = _map_folder(setup, flags)
        self._drawing = DrawingOptions(flags.workers.jobs, flags.failed_only, messages.with_progress)

    def carry_out(self) -> bool:
        """Score and write, and say whether it finished. It stops if standard output is all there is, and is closed."""
        for warning in self._comparison.warnings:
            messages.warn(warning)
        is_finished = self._score()
        if not is_finished:
            return False
        if self._sort_key:
            self._comparison.sort(self._sort_key)
        self._write_the_rest()
        if self._maps:
            for problem in self._maps.draw(self._comparison, self._drawing):
                messages.warn(f"no heat map: {problem}")
        return True

    def _score(self) -> bool:
        comparison, streams, outputs, flags = self._comparison, self._streams, self.outputs, self._flags
        has_other_uses = bool(outputs.files or outputs.plot or flags.maps or comparison.is_a_check)
        rows_show_progress = streams.has_standard_output and sys.stdout is not None and sys.stdout.isatty()
        with open_workers(flags.workers.jobs, flags.workers.scheduler, comparison.columns) as workers, streams.open():
            progress = None if rows_show_progress else messages.with_progress
            for row in comparison.run(workers, streams.resume_file, progress):
                streams.add(row)
                if outputs.reader_has_left and not has_other_uses:
                    return False
        return True

    def _write_the_rest(self) -> None:
        """Write what has not been written row by row, or has been sorted since."""
        comparison, outputs, failed_only = self._comparison, self.outputs, self._flags.failed_only
        for path, format in outputs.files.items():
            if path not in self._streams.paths or comparison.is_sorted:
                report = report_of(comparison, failed_only and format not in _COMPLETE_FORMATS)
                report.drawing = self._drawing
                outputs.save(path, report)
        outputs.save_plot(self._plot)
        if outputs.shows_report and not self._streams.has_standard_output:
            outputs.show(report_of(comparison, failed_only))

    def _plot(self) -> "Figure":
        from iqa_cli.reports.plots.comparison import draw

        return draw(self._comparison)


def _map_folder(setup: Setup, flags: CompareFlags) -> "MapFolder | None":
    if flags.maps is None:
        return None
    from iqa_cli.reports.maps.folder import MapFolder

    _require_maps_apart(flags.maps, setup.all_pairs, list(filter(is_pattern, flags.paths)))
    return MapFolder(flags.maps, setup.all_pairs, flags.paths, setup.inputs(), setup.comparison.columns)


def _require_maps_apart(folder: str, pairs: Sequence[Pair], patterns: Sequence[str]) -> None:
    """Refuse maps that a pattern would find."""
    from iqa_cli.pairing.patterns.pattern import Pattern
    from iqa_cli.reports.maps.names import stems_of

    maps = [os.path.join(folder, f"{stem}.map.png") for stem in stems_of(pairs).values()] if patterns else []
    for pattern in map(Pattern.parse, patterns):
        if any(map(pattern.would_find, maps)):
            cause = f"the maps would fit {pattern.text}, so the next run would take them for images"
            raise InputError(cause, "choose another folder, or a hidden one such as .maps", subject=f"--maps {folder}")
