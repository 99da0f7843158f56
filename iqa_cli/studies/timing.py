"""How long each metric takes on this machine, from decoded pixels to the score, on one thread."""

from __future__ import annotations

import math
import time
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from iqa_cli.errors import InputError
from iqa_cli.images import Picture
from iqa_cli.images.planes import are_equal
from iqa_cli.kernels.choice import IN_USE
from iqa_cli.reports.plots import grid, styled
from iqa_cli.reports.report import Heading, Line, Report, Table
from iqa_cli.scoring.notes import join_notes
from iqa_cli.scoring.pictures import score_pictures
from iqa_cli.scoring.sizes import SizesDiffer
from iqa_cli.settings.columns import Column
from iqa_cli.settings.options import Settings
from iqa_cli.wording import size

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SECONDS_EACH = 0.1
FEWEST_RUNS = 3
"""The first run may import a library or build filters, so it never stands alone."""

# The slowest metric's bar, in columns of the terminal. It gives way to long names.
_SHORTEST_BAR, _LONGEST_BAR = 12, 48
_NAME_AND_BAR = 64


class Timing(NamedTuple):
    """The best time of a column, in milliseconds; None, with a note, if it has no score to time."""

    column: str
    milliseconds: float | None
    note: str = ""


def sample_pair() -> tuple[Picture, Picture]:
    """400×400 pixels of scikit-image's `astronaut` (NASA, public domain), and the same with noise."""
    from skimage import data

    pixels = data.astronaut()[:400, 56:456].copy()
    return Picture(pixels), Picture(np.random.default_rng(0).normal(pixels, 8).clip(0, 255).astype(np.uint8))


def require_comparable(x: Picture, y: Picture, name: str) -> None:
    """Refuse a pair on which no metric would run. `name` is the test image's."""
    if x.shape != y.shape:
        raise InputError(SizesDiffer(x.shape, y.shape).problem.cause, "give two images of one size", subject=name)
    if are_equal(x.pixels, y.pixels) and np.array_equal(np.asarray(x.alpha), np.asarray(y.alpha)):
        cause = "it is identical to the reference, which takes no work"
        raise InputError(cause, "give two images that differ", subject=name)


def measure(x: Picture, y: Picture, column: Column) -> Timing:
    """Score the pair again and again, with nothing kept from one run to the next."""
    settings = Settings(metrics=(column.choice,), modes=(column.mode or "rgb",))
    runs: list[float] = []
    while len(runs) < FEWEST_RUNS or sum(runs[1:]) < SECONDS_EACH:
        start = time.perf_counter()
        scores, notes = score_pictures(x, y, settings)
        runs.append(time.perf_counter() - start)
        if scores[column.name] is None:
            return Timing(column.name, None, join_notes(notes))
    return Timing(column.name, round(1000 * min(runs), 3))


class Timings:
    """The times of one pair, fastest first."""

    def __init__(self, timings: list[Timing], shape: tuple[int, int]) -> None:
        self._timings = sorted(timings, key=lambda timing: timing.milliseconds or math.inf)
        self._times = {timing.column: timing.milliseconds for timing in self._timings if timing.milliseconds}
        self._settings = {"width": shape[1], "height": shape[0], "kernels": IN_USE}
        self._title = f"Time for a {size(shape)} pair on one thread (kernels: {IN_USE})"

    def report(self, with_bars: bool) -> Report:
        records = [timing._asdict() for timing in self._timings]
        lines = []
        for timing in self._timings:
            labels = [timing.column, self._bar(timing.column)] if with_bars else [timing.column]
            lines.append(Line(labels, timing._asdict()))
        titles = ["Metric", ""] if with_bars else ["Metric"]
        table = Table(titles, [Heading("milliseconds", "", "ms", decimals=2)], lines, self._title)
        notes = [timing.note for timing in self._timings if timing.note]
        return Report("metrics", Timing._fields, records, ["milliseconds"], [table], self._settings, notes)

    @styled()
    def figure(self) -> Figure:
        figure, [panel] = grid(1, size=(7, 0.6 + 0.2 * len(self._times)))
        bars = panel.barh(list(self._times), list(self._times.values()))
        panel.bar_label(bars, fmt="%.2f", padding=3)
        panel.set(title=self._title, xlabel="milliseconds", ylim=(len(self._times) - 0.3, -0.7), xmargin=0.1)
        panel.grid(False, axis="y")
        return figure

    def _bar(self, column: str) -> str:
        if column not in self._times:
            return ""
        longest_name = max(len(timing.column) for timing in self._timings)
        cells = max(min(_NAME_AND_BAR - longest_name, _LONGEST_BAR), _SHORTEST_BAR)
        return "█" * math.ceil(cells * self._times[column] / max(self._times.values()) - 1e-9)
