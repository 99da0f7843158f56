"""Scores as curves, a panel per metric: what the plots of sweeps and of comparisons share."""

from __future__ import annotations

import math
import statistics
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from iqa_cli.reports.plots.figure import drawable, grid, legend
from iqa_cli.reports.plots.line_styles import LineStyles

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from iqa_cli.settings.columns import Column

_MOST_NAMES = 24
_LETTERS_PER_INCH = 11


class Point(NamedTuple):
    """A score to draw. `series` is what it belongs to besides its column: a kind of distortion, or a test folder."""

    column: Column
    series: str
    x: float
    score: float | None


@dataclass(frozen=True)
class Axis:
    """Points that share an x axis.

    Attributes:
        names: What stands at 0, 1, 2… where x is no quantity. The points are then not joined.
        scale: Gives a panel its scale and ticks, once its points are drawn.
    """

    label: str
    points: Sequence[Point]
    names: Sequence[str] = ()
    scale: Callable[[Axes], None] = lambda panel: None


def figure_of(title: str, axes: Sequence[Axis], remarks: Iterable[str] = (), *, modes_apart: bool = False) -> Figure:
    """A panel for each axis and metric that has something to draw. The title says what is left out.

    With `modes_apart`, each mode and channel has panels of its own.
    """
    contents = list(_panel_contents(axes, modes_apart))
    drawn = [point for _, points in contents for point in points]
    metric_count = len({point.column.choice for point in drawn})
    has_a_column_per_metric = 1 < metric_count <= 5 and len(contents) > metric_count
    figure, panels = grid(len(contents) or 1, columns=metric_count if has_a_column_per_metric else None)
    styles = LineStyles([point.column for point in drawn], [point.series for point in drawn], modes_apart)
    entries: dict[str, Artist] = {}
    for panel, (axis, points) in zip(panels, contents, strict=False):
        entries |= _draw_panel(panel, axis, points, styles)
    if not contents:
        panels[0].set_axis_off()
        panels[0].text(0.5, 0.5, "No score to draw", horizontalalignment="center")
    legend(figure, {label: line for label, line in entries.items() if label})
    lines = [title, *remarks, *_left_out(axes)]
    figure.suptitle("\n".join(textwrap.fill(line, int(_LETTERS_PER_INCH * figure.get_figwidth())) for line in lines))
    return figure


def _panel_contents(axes: Sequence[Axis], modes_apart: bool) -> Iterator[tuple[Axis, list[Point]]]:
    for axis in axes:
        by_mode = _grouped(axis.points, lambda column: column.heading) if modes_apart else [list(axis.points)]
        for of_mode in by_mode:
            for points in _by_metric(of_mode):
                if any(map(_is_finite, points)):
                    yield axis, points


def _is_finite(point: Point) -> bool:
    return point.score is not None and math.isfinite(point.score)


def _grouped(points: Iterable[Point], key: Callable[[Column], object]) -> list[list[Point]]:
    groups = defaultdict(list)
    for point in points:
        groups[key(point.column)].append(point)
    return list(groups.values())


def _by_metric(points: Iterable[Point]) -> list[list[Point]]:
    return _grouped(points, lambda column: column.choice)


def _left_out(axes: Sequence[Axis]) -> list[str]:
    undrawn = [point for axis in axes for point in axis.points if not _is_finite(point)]
    counts = [f"{len(points)} of {points[0].column.choice.title}" for points in _by_metric(undrawn)]
    return [f"Not drawn, being infinite or undefined: {', '.join(counts)}"] if counts else []


def _draw_panel(panel: Axes, axis: Axis, points: Sequence[Point], styles: LineStyles) -> dict[str, Artist]:
    """Draw a curve for each column and series, and give their entries for the legend."""
    curves = defaultdict(list)
    scores_by_place = defaultdict(list)
    for point in points:
        curves[point.column, point.series].append(point)
        if _is_finite(point):
            scores_by_place[point.column, point.x].append(point.score or 0)
    entries: dict[str, Artist] = {}
    has_several_series = len({series for _, series in curves}) > 1
    for (column, series), curve in curves.items():
        style = styles.style(column, series)
        if axis.names:
            style["linestyle"] = "none"
            if has_several_series:
                curve = [point._replace(x=point.x + styles.shift(series)) for point in curve]
        if any(map(_is_finite, curve)):
            entries[styles.label(column, series)] = _draw_curve(panel, curve, style, scores_by_place)
    panel.set(title=styles.title(points[0].column), xlabel=axis.label)
    if axis.names:
        _name_ticks(panel, axis.names)
    axis.scale(panel)
    return entries


def _draw_curve(
    panel: Axes, points: Sequence[Point], style: dict[str, Any], rivals: Mapping[tuple[Column, float], Sequence[float]]
) -> Artist:
    """A line through the mean at each x, broken where no score is finite. Scores that share an x also get dots.

    So that an exact copy does not lower a line, it counts as the highest of the `rivals`: the finite scores that any
    series has in its column and at its x.
    """
    scores_at: dict[float, list[float]] = {x: [] for x in sorted(point.x for point in points)}
    for point in filter(_is_finite, points):
        scores_at[point.x].append(point.score or 0)
    counted = {x: list(scores) for x, scores in scores_at.items()}
    for column, _, x, score in points:
        if score is not None and math.isinf(score) and scores_at[x]:
            finite = rivals.get((column, x), scores_at[x])
            counted[x].append(max(finite) if score > 0 else min(finite))
    means = [statistics.fmean(scores) if scores else math.nan for scores in counted.values()]
    [line] = panel.plot(list(scores_at), means, **style)
    repeats = [(x, score) for x, scores in scores_at.items() if len(counted[x]) > 1 for score in scores]
    if repeats:
        xs, ys = zip(*repeats, strict=True)
        panel.plot(xs, ys, ".", color=style["color"], alpha=0.5)
    return line


def _name_ticks(panel: Axes, names: Sequence[str]) -> None:
    """Label the places on the x axis, or evenly spread ones if they are many."""
    places = range(0, len(names), math.ceil(len(names) / _MOST_NAMES))
    labels = [drawable(_shortened(names[place])) for place in places]
    panel.set_xticks(places, labels, rotation=45, ha="right", rotation_mode="anchor", fontsize=7)
    panel.set_xlim(-0.5, len(names) - 0.5)


def _shortened(name: str) -> str:
    """A long name loses its middle."""
    return name if len(name) <= 22 else f"{name[:7]}…{name[-14:]}"
