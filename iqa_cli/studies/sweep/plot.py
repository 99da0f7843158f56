"""The plot of a sweep: score against level or, for codecs, against bits per pixel."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from iqa_cli.reports.plots.curves import Axis, Point, figure_of
from iqa_cli.reports.plots.figure import log_scale, styled
from iqa_cli.studies.sweep.colours.palettes import Palette

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from iqa_cli.settings.columns import Column
    from iqa_cli.studies.sweep.kinds import Kind
    from iqa_cli.studies.sweep.study import Sweep
    from iqa_cli.studies.sweep.trials import Row

_WIDE_RANGE = 50  # From this ratio of the largest x to the smallest, the axis is logarithmic.
_MOST_LINES = 6


@styled()
def draw(sweep: Sweep) -> Figure:
    """A panel per metric and a line per mode, of the one image or of the means. Like kinds share their panels.

    Where that would crowd a panel, each mode is drawn apart, with a line per kind.
    """
    is_mean = len(sweep.sources) > 1
    by_label = defaultdict(list)
    for row in sweep.rows:
        if row.scores and (row.image is None) == is_mean:
            by_label[_label(row.step.kind)].append(row)
    scored = {row.image for row in sweep.rows if row.scores} - {None}
    subject = f"Mean of {len(scored)} images" if is_mean else sweep.sources[0].name
    ways = ["in Lab"] * (sweep.method.space == "lab") + ["dithered"] * sweep.method.dither
    title = f"{subject}: {', '.join(kind.name for kind in sweep.kinds)}" + f" ({', '.join(ways)})" * bool(ways)
    axes = [_axis(label, rows, sweep.settings.columns) for label, rows in by_label.items()]
    return figure_of(title, axes, modes_apart=any(map(_is_crowded, axes)))


def _is_crowded(axis: Axis) -> bool:
    lines = {(point.series, point.column.heading) for point in axis.points if point.column.mode}
    return len({kind for kind, _ in lines}) > 1 and len(lines) > _MOST_LINES


def _label(kind: Kind) -> str:
    return {"codec": "bits per pixel", "quantizer": kind.unit}.get(kind.family, f"{kind.name}: {kind.unit}")


def _axis(label: str, rows: Sequence[Row], columns: Sequence[Column]) -> Axis:
    names = [os.path.basename(row.step.level.path) for row in rows if isinstance(row.step.level, Palette)]
    xs = [
        position if isinstance(row.step.level, Palette) else row.costs.get("bpp") or row.step.level
        for position, row in enumerate(rows)
    ]
    points = [
        Point(column, row.step.kind.name, x, row.scores[column.name])
        for x, row in zip(xs, rows, strict=True)
        for column in columns
    ]

    def scale(panel: Axes) -> None:
        if 0 < _WIDE_RANGE * min(xs) <= max(xs):
            log_scale(panel)
        elif not names and all(x == int(x) for x in xs):
            panel.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])

    return Axis(label, points, names, scale)
