"""Plots of how metrics agree with people: scatters with their fitted curves, and correlation against JND."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.reports.plots.figure import COLOURS, MARKERS, grid, legend, styled

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POINT_COLOURS = COLOURS[:-1]  # black is the curve's
_DISTINCT_MARKS = math.lcm(len(_POINT_COLOURS), len(MARKERS))  # After so many, the markers move on by one.
_CURVE_POINTS = 400


@dataclass(frozen=True, slots=True)
class Scatter:
    """One metric's score of each pair, and the curve that predicts people's from it, if there is one."""

    metric: str
    caption: str
    scores: Array
    curve: Callable[[Array], Array] | None


@dataclass(frozen=True, slots=True)
class Trend:
    """One correlation of one metric at each JND value, NaN where there is none: for all pairs, and for subsets."""

    metric: str
    statistic: str
    whole: Array
    subsets: Sequence[Array]


@styled()
def scatter_figure(title: str, opinions: Array, kinds: dict[str, Array], scatters: Sequence[Scatter]) -> Figure:
    """A panel per metric. `kinds` says which pairs have each type of distortion; each type gets its own mark."""
    figure, panels = grid(len(scatters))
    figure.suptitle(title)
    entries: dict[str, Artist] = {}
    for panel, scatter in zip(panels, scatters, strict=True):
        panel.set(title=f"{scatter.metric}\n{scatter.caption}", xlabel=scatter.metric, ylabel="people's score")
        panel.locator_params(axis="x", nbins=6)
        entries |= _draw_points(panel, scatter.scores, opinions, kinds)
        entries |= _draw_curve(panel, scatter)
    legend(figure, entries)
    return figure


@styled()
def jnd_figure(title: str, jnds: Sequence[float], trends: Sequence[Trend], subsets: str) -> Figure:
    """A panel per trend, two to a metric. `subsets` says in the legend what the thin lines are."""
    figure, panels = grid(len(trends), columns=2 if len(trends) <= 6 else 4)
    figure.suptitle(title)
    entries: dict[str, Artist] = {}
    for panel, trend in zip(panels, trends, strict=True):
        panel.set(title=trend.metric, xlabel="JND (ΔE76)", ylabel=trend.statistic)
        [entries["all pairs"]] = panel.plot(jnds, trend.whole, color=COLOURS[0], linewidth=2.6, zorder=3)
        for subset in trend.subsets:
            [entries[subsets]] = panel.plot(jnds, subset, color="#999999", linewidth=0.6)
        if not np.isnan(trend.whole).all():
            top = int(np.nanargmax(trend.whole.round(12)))
            [entries["best"]] = panel.plot(jnds[top], trend.whole[top], "o", color=COLOURS[1], markersize=7, zorder=4)
            panel.set_title(f"{trend.metric}: {trend.whole[top]:.4f} at JND {jnds[top]:.15g}")
    legend(figure, entries)
    return figure


def _draw_points(panel: Axes, scores: Array, opinions: Array, kinds: dict[str, Array]) -> dict[str, Artist]:
    entries: dict[str, Artist] = {}
    size = 3.5 if len(scores) < 1000 else 2
    for index, ((kind, members), colour) in enumerate(zip(kinds.items(), cycle(_POINT_COLOURS))):
        shown = members & np.isfinite(scores)
        marker = MARKERS[(index + index // _DISTINCT_MARKS) % len(MARKERS)]
        panel.plot(scores[shown], opinions[shown], marker, color=colour, markersize=size, markeredgewidth=0, alpha=0.75)
        [entries[kind]] = panel.plot([], [], marker, color=colour, markersize=6, markeredgewidth=0)
    return entries


def _draw_curve(panel: Axes, scatter: Scatter) -> dict[str, Artist]:
    if scatter.curve is None:
        return {}
    finite = scatter.scores[np.isfinite(scatter.scores)]
    steps = np.linspace(0, 1, _CURVE_POINTS)
    x = np.union1d(finite.min() + steps * np.ptp(finite), np.quantile(finite, steps))
    panel.set_ylim(panel.get_ylim())  # Between distant points, the curve may leave people's scale.
    [line] = panel.plot(x, scatter.curve(x), color="black", linewidth=1.4)
    return {"fitted curve": line}
