"""The plot of a sweep: score against level or, for kinds that make a file, against bits per pixel."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from iqa_cli.reports.plots.curves import Axis, Point, figure_of
from iqa_cli.reports.plots.figure import log_scale, styled
from iqa_cli.studies.sweep.colours.palettes import Palette
from iqa_cli.studies.sweep.copies import FREE_ALPHA
from iqa_cli.studies.sweep.means import shared_images
from iqa_cli.studies.sweep.trials import SweepRow
from iqa_cli.wording import count

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from iqa_cli.settings.columns import Column
    from iqa_cli.studies.sweep.study import Sweep

_WIDE_RANGE = 50  # From this ratio of the largest x to the smallest, the axis is logarithmic.
_MOST_LINES = 6


@styled()
def draw(sweep: Sweep) -> Figure:
    """A panel per metric and a line per mode, of the one image or of the means. Like kinds share their panels.

    Where that would crowd a panel, each mode is drawn apart, with a line per kind.
    """
    by_label = defaultdict(list)
    drawn = [row for row in sweep.rows if row.is_scored and row.is_mean == sweep.has_means]
    for row in drawn:
        by_label[_axis_label(row)].append(row)
    axes = [_axis(label, rows, sweep.score_columns) for label, rows in by_label.items()]
    remarks = [*map(str, sweep.notes_on_means), *_on_alpha(drawn)]
    return figure_of(_title(sweep), axes, remarks, modes_apart=any(map(_is_crowded, axes)))


def _title(sweep: Sweep) -> str:
    subject = f"Mean of {count(len(shared_images(sweep.rows)), 'image')}" if sweep.has_means else sweep.sources[0].name
    title = f"{subject}: {', '.join(kind.name for kind in sweep.kinds)}"
    ways = []
    if sweep.options.space == "lab":
        ways.append("in Lab")
    if sweep.options.dither:
        ways.append("dithered")
    return f"{title} ({', '.join(ways)})" if ways else title


def _on_alpha(rows: Sequence[SweepRow]) -> list[str]:
    """A remark on the kinds that do not pay for alpha. A program and a quantizer's PNG file do."""
    free = {}
    for row in rows:
        family = row.step.kind.family
        is_paid_for = family == "quantizer" and "bpp" in row.costs
        free[row.step.kind.name] = FREE_ALPHA.get(family) in row.notes and not is_paid_for
    names = [name for name, is_free in free.items() if is_free]
    remark = "Alpha is carried over unchanged, at no cost"
    if not names:
        return []
    return [remark if all(free.values()) else f"{remark}, by {', '.join(names)}"]


def _is_crowded(axis: Axis) -> bool:
    lines = {(point.series, point.column.heading) for point in axis.points if point.column.mode}
    return len({kind for kind, _ in lines}) > 1 and len(lines) > _MOST_LINES


def _axis_label(row: SweepRow) -> str:
    kind = row.step.kind
    if "bpp" in row.costs and not isinstance(row.step.level, Palette):
        return "bits per pixel"
    return kind.unit if kind.family == "quantizer" else f"{kind.name}: {kind.unit}"


def _axis(label: str, rows: Sequence[SweepRow], columns: Sequence[Column]) -> Axis:
    names = [os.path.basename(row.step.level.path) for row in rows if isinstance(row.step.level, Palette)]
    xs = [_x_of(row, position) for position, row in enumerate(rows)]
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


def _x_of(row: SweepRow, position: int) -> float:
    if isinstance(row.step.level, Palette):
        return position
    return row.costs.get("bpp") or row.step.level or 0
