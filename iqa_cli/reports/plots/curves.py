"""Scores as curves, a panel per metric: what the plots of sweeps and of comparisons share."""

from __future__ import annotations

import math
import statistics
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from iqa_cli.reports.plots.figure import COLOURS, DASHES, MARKERS, grid, legend

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from iqa_cli.settings.columns import Column

_CHANNEL_COLOURS = {"R": COLOURS[1], "G": COLOURS[2], "B": COLOURS[0]}
_MOST_NAMES = 24
_LONGEST_NAME = 22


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
    points = [point for axis in axes for point in axis.points]
    drawn = [
        (axis, own)
        for axis in axes
        for row in (_grouped(axis.points, lambda column: column.heading) if modes_apart else [axis.points])
        for own in _by_metric(row)
        if any(map(_is_finite, own))
    ]
    metrics = len({own[0].column.choice for _, own in drawn})
    figure, panels = grid(len(drawn) or 1, columns=metrics if 1 < metrics <= 5 and len(drawn) > metrics else None)
    pens = _Pens([point for _, own in drawn for point in own], modes_apart)
    entries: dict[str, Artist] = {}
    for panel, (axis, own) in zip(panels, drawn, strict=False):
        entries |= _draw_panel(panel, axis, own, pens)
    if not drawn:
        panels[0].set_axis_off()
        panels[0].text(0.5, 0.5, "No score to draw", horizontalalignment="center")
    legend(figure, {label: line for label, line in entries.items() if label})
    lines = [title, *remarks, *_left_out(points)]
    figure.suptitle("\n".join(textwrap.fill(line, int(11 * figure.get_figwidth())) for line in lines))
    return figure


def _is_finite(point: Point) -> bool:
    return point.score is not None and math.isfinite(point.score)


def _grouped(points: Iterable[Point], key: Callable[[Column], object]) -> list[list[Point]]:
    groups = defaultdict(list)
    for point in points:
        groups[key(point.column)].append(point)
    return list(groups.values())


def _by_metric(points: Iterable[Point]) -> list[list[Point]]:
    return _grouped(points, lambda column: column.choice)


def _left_out(points: Iterable[Point]) -> list[str]:
    counts = [
        f"{len(own)} of {own[0].column.choice.title}" for own in _by_metric(p for p in points if not _is_finite(p))
    ]
    return [f"Not drawn, being infinite or undefined: {', '.join(counts)}"] if counts else []


class _Pens:
    """Colour tells modes and channels, and dashes and markers tell series. With one mode a panel, so does colour."""

    def __init__(self, points: Sequence[Point], modes_apart: bool) -> None:
        self._modes = list(dict.fromkeys(point.column.heading for point in points if point.column.mode))
        self._mixes_modes = len(self._modes) > 1 and not modes_apart
        self._series = list(dict.fromkeys(point.series for point in points))

    def label(self, column: Column, series: str) -> str:
        return ", ".join(filter(None, [series * (len(self._series) > 1), column.heading * self._mixes_modes]))

    def title(self, column: Column) -> str:
        """A panel's title, which names the mode where the legend does not."""
        mode = f" in {column.heading}" if column.mode and not self._mixes_modes else ""
        return f"{column.choice.title}{mode} {column.metric.arrow}"

    def shift(self, series: str) -> float:
        """How far to move a series along an axis of names, so that the series stand side by side."""
        return 0.6 * ((self._series.index(series) + 0.5) / len(self._series) - 0.5)

    def style(self, column: Column, series: str) -> dict[str, Any]:
        mode, position = column.heading, self._series.index(series)
        shape = position if len(self._series) > 1 else self._modes.index(mode) if mode else 0
        if not self._mixes_modes:
            colour = COLOURS[position % len(COLOURS)]
        elif mode in _CHANNEL_COLOURS:
            colour = _CHANNEL_COLOURS[mode]
        else:
            colour = self._free_colour(mode) if mode else COLOURS[-1]
        return {"color": colour, "linestyle": DASHES[position % len(DASHES)], "marker": MARKERS[shape % len(MARKERS)]}

    def _free_colour(self, mode: str) -> str:
        taken = {_CHANNEL_COLOURS.get(other) for other in self._modes}
        free = [colour for colour in (*COLOURS[:-1], "#777777", "#882255", "#999933", "#332288") if colour not in taken]
        return free[[other for other in self._modes if other not in _CHANNEL_COLOURS].index(mode) % len(free)]


def _draw_panel(panel: Axes, axis: Axis, points: Sequence[Point], pens: _Pens) -> dict[str, Artist]:
    curves = defaultdict(list)
    for point in points:
        curves[point.column, point.series].append(point)
    entries: dict[str, Artist] = {}
    is_shared = len({series for _, series in curves}) > 1
    for (column, series), own in curves.items():
        style = pens.style(column, series)
        if axis.names:
            style["linestyle"] = "none"
            own = [point._replace(x=point.x + is_shared * pens.shift(series)) for point in own]
        if any(map(_is_finite, own)):
            entries[pens.label(column, series)] = _draw_curve(panel, own, style)
    panel.set(title=pens.title(points[0].column), xlabel=axis.label)
    if axis.names:
        _name_ticks(panel, axis.names)
    axis.scale(panel)
    return entries


def _draw_curve(panel: Axes, points: Sequence[Point], style: dict[str, Any]) -> Artist:
    """A line through the mean at each x, broken where no score is finite. Scores that share an x also get dots."""
    scores: dict[float, list[float]] = {x: [] for x in sorted(point.x for point in points)}
    for point in filter(_is_finite, points):
        scores[point.x].append(point.score or 0)
    [line] = panel.plot(list(scores), [statistics.fmean(own or [math.nan]) for own in scores.values()], **style)
    if repeats := [(x, score) for x, own in scores.items() if len(own) > 1 for score in own]:
        panel.plot(*zip(*repeats, strict=True), ".", color=style["color"], alpha=0.5)
    return line


def _name_ticks(panel: Axes, names: Sequence[str]) -> None:
    """Label the places on the x axis, or evenly spread ones if they are many. Long names lose their middle."""
    places, half = range(0, len(names), math.ceil(len(names) / _MOST_NAMES)), _LONGEST_NAME // 2
    labels = [name if len(name) <= _LONGEST_NAME else f"{name[: half - 4]}…{name[-half - 3 :]}" for name in names]
    panel.set_xticks(places, [labels[n] for n in places], rotation=45, ha="right", rotation_mode="anchor", fontsize=7)
    panel.set_xlim(-0.5, len(names) - 0.5)
