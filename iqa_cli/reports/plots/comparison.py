"""The plot of a comparison: each image's scores or, to compare cameras, scores against exposure time."""

from __future__ import annotations

import math
import posixpath
from collections.abc import Sequence
from typing import TYPE_CHECKING

from iqa_cli.images.planes import RGB
from iqa_cli.reports.plots.curves import Axis, Point, figure_of
from iqa_cli.reports.plots.figure import log_scale, styled

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from iqa_cli.pairing import Pair
    from iqa_cli.runs.comparison import Comparison
    from iqa_cli.scoring.rows import Row
    from iqa_cli.settings.columns import Column

_MOST_TICKS = 7


@styled()
def draw(comparison: Comparison) -> Figure:
    """A panel per metric, a colour per mode or channel, and a series per test folder or combination of fields."""
    rows = [row for row in comparison.rows if row.scores]
    references = {row.pair.reference for row in rows}
    title = f"Against {references.pop()}" if len(references) == 1 else f"{len(rows)} pairs"
    remarks = []
    if unscored := len(comparison.rows) - len(rows):
        remarks.append(f"Not drawn, having no scores: {unscored} of the pairs")
    if not comparison.has_exposures:
        return figure_of(title, [_by_image(rows, comparison.columns)], remarks)
    timed = [row for row in rows if row.exposure]
    if untimed := len(rows) - len(timed):
        remarks.append(f"Not drawn, having no exposure time: {untimed} of the shots")
    return figure_of(title, [_by_exposure(timed, comparison.columns)], remarks)


def _points(rows: Sequence[Row], xs: Sequence[float], columns: Sequence[Column]) -> list[Point]:
    return [
        Point(column, str(row.pair.side), x, row.scores[column.name])
        for row, x in zip(rows, xs, strict=True)
        for column in columns
        if column.name in row.scores
    ]


def _by_image(rows: Sequence[Row], columns: Sequence[Column]) -> Axis:
    """Images of one name in several test folders share a place, and so do the versions that a pattern finds."""
    places: dict[tuple[str, str], int] = {}
    xs = [places.setdefault((row.pair.reference, _name_of(row.pair)), len(places)) for row in rows]
    return Axis("", _points(rows, xs, columns), [name for _, name in places])


def _name_of(pair: Pair) -> str:
    """A pair's name, without what tells its combination from the others."""
    if pair.combination and pair.combination.values:
        return posixpath.splitext(pair.name_in_tree)[0]
    return pair.name


def _by_exposure(rows: Sequence[Row], columns: Sequence[Column]) -> Axis:
    """A metric's R, G and B channels if they were scored, and otherwise its modes."""
    split = {column.choice for column in columns if column.channel in RGB}
    shown = [column for column in columns if column.channel in RGB or column.choice not in split]
    times = [row.exposure or 0 for row in rows]

    def scale(panel: Axes) -> None:
        log_scale(panel)
        ticks = _spread(sorted(set(times)))
        panel.set_xticks(ticks, [_as_on_a_camera(seconds) for seconds in ticks])

    return Axis("exposure time (s)", _points(rows, times, shown), scale=scale)


def _spread(times: Sequence[float]) -> list[float]:
    """Those of the rising times whose labels have room on a logarithmic axis."""
    least_gap = math.log(times[-1] / times[0]) / _MOST_TICKS
    ticks = [times[0]]
    for seconds in times[1:]:
        if math.log(seconds / ticks[-1]) >= 0.99 * least_gap:
            ticks.append(seconds)
    return ticks


def _as_on_a_camera(seconds: float) -> str:
    """Short times as fractions.

    >>> _as_on_a_camera(0.004), _as_on_a_camera(0.3), _as_on_a_camera(2.0)
    ('1/250', '0.3', '2')
    """
    if seconds < 0.1 or seconds in (1 / 8, 1 / 6, 1 / 5, 1 / 4, 1 / 2):
        return f"1/{1 / seconds:.0f}"
    return f"{seconds:.3g}"
