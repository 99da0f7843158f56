"""The plot of a summary: curves with their intervals, or else the spread of each group."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.reports.plots.figure import COLOURS, DASHES, MARKERS, drawable, grid, legend, log_scale, styled
from iqa_cli.studies.summary.groups import Groups
from iqa_cli.studies.summary.reading.labels import as_numbers
from iqa_cli.studies.summary.samples import Samples, sizes_text
from iqa_cli.studies.summary.scores import Score
from iqa_cli.studies.summary.study import Summary

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_RATE_LABELS = {"bpp": "bits per pixel", "bytes": "bytes"}
_PANEL = (4.8, 3.4)  # inches
_BOX_HEIGHT = 0.3  # inches
_LETTER_WIDTH = 0.07  # inches
_LONGEST_NAME = 60
_MOST_GROUPS = 60
_MOST_DOTS = 200  # in a group
_MOST_BANDS = 4
_MOST_TICKS = 12
_WIDE_RANGE = 8  # From this ratio of the largest x to the smallest, the axis is logarithmic.

_DOTS: dict[str, Any] = {"color": COLOURS[0], "alpha": 0.45, "marker": ".", "markersize": 5, "linestyle": "none"}
_BOX: dict[str, Any] = {"facecolor": "#e3eff7", "edgecolor": "#777777", "linewidth": 0.8}
_MEAN: dict[str, Any] = {"color": COLOURS[1], "marker": "D", "markersize": 4, "linewidth": 1.6}


class _Axis(NamedTuple):
    """Where each point stands.

    Attributes:
        ticks: The place of each label; none if matplotlib is to choose them.
        is_continuous: Whether there is anything between two points, so that a line may join them.
    """

    label: str
    xs: Array
    ticks: Mapping[str, float]
    is_continuous: bool


@styled()
def draw(summary: Summary) -> Figure:
    """A panel for each score."""
    along = [*summary.question.curve, *summary.question.across]
    return _curves(summary, along[0]) if along else _spreads(summary)


def _curves(summary: Summary, along: str) -> Figure:
    """A line for each group, against the mean rate if there is one and it is a curve, and otherwise the field."""
    question, rate = summary.question, summary.rate if summary.curves else None
    points = summary.groups_by(question.across, question.curve) if summary.has_bd_rates else summary.groups
    scores = summary.qualities if rate else summary.scores
    fields = [field for field in points.fields if field != along]
    lines = points.split_by(fields)
    drawn = lines[:_MOST_GROUPS]

    figure, panels = grid(len(scores), size=_PANEL)
    entries: dict[str, Artist] = {}
    all_samples = [summary.samples_of(score, points) for score in scores]
    axis = _rate_axis(rate, summary.samples_of(rate, points)) if rate else _field_axis(points, along, drawn)
    for panel, score, samples in zip(panels, scores, all_samples, strict=True):
        for position, line in enumerate(drawn):
            style = _style(position, axis.is_continuous)
            has_band = axis.is_continuous and len(drawn) <= _MOST_BANDS
            name = points.name(line[0], fields)
            entries[name] = _draw_line(panel, axis.xs[line], samples.mean[line], samples.margin[line], style, has_band)
        panel.set(title=score.title, xlabel=axis.label)
        _scale(panel, axis)
    legend(figure, entries if len(drawn) > 1 else {})
    _set_title(figure, "Means with their 95% intervals", all_samples, len(lines))
    return figure


def _rate_axis(rate: Score, samples: Samples) -> _Axis:
    return _Axis(_RATE_LABELS[rate.key], samples.mean, {}, is_continuous=True)


def _field_axis(points: Groups, field: str, lines: Sequence[Sequence[int]]) -> _Axis:
    """Numbers are drawn to scale. Words get a place each, at which the groups stand side by side."""
    values = points.values(field)
    numbers = as_numbers(values)
    places = dict(zip(values, numbers or range(len(values)), strict=True))
    xs = np.array([places[points.value(point, field)] for point in range(points.count)], float)
    if not numbers:
        for position, line in enumerate(lines):
            xs[line] += min(0.1, 0.7 / len(lines)) * (position - (len(lines) - 1) / 2)
    ticks = {} if numbers and len(values) > _MOST_TICKS else places
    return _Axis(field, xs, ticks, bool(numbers))


def _style(position: int, is_joined: bool) -> dict[str, Any]:
    dashes = DASHES[position // len(COLOURS) % len(DASHES)] if is_joined else "none"
    return {"color": COLOURS[position % len(COLOURS)], "linestyle": dashes, "marker": MARKERS[position % len(MARKERS)]}


def _draw_line(panel: Axes, xs: Array, means: Array, margins: Array, style: dict[str, Any], has_band: bool) -> Artist:
    means = np.where(np.isfinite(means), means, np.nan)
    if has_band:
        panel.fill_between(xs, means - margins, means + margins, color=style["color"], alpha=0.1, linewidth=0)
    panel.vlines(xs, means - margins, means + margins, color=style["color"], alpha=0.6, linewidth=0.8)
    [line] = panel.plot(xs, means, linewidth=1.5 if has_band else 0.9, **style)
    return line


def _scale(panel: Axes, axis: _Axis) -> None:
    finite = axis.xs[np.isfinite(axis.xs)]
    if not axis.is_continuous:
        panel.set_xlim(-0.5, len(axis.ticks) - 0.5)
    elif len(finite) and 0 < _WIDE_RANGE * finite.min() <= finite.max():
        log_scale(panel)
        panel.set_xlabel(f"{axis.label} (log scale)")
    if axis.ticks:
        names = list(axis.ticks)[:: math.ceil(len(axis.ticks) / (2 * _MOST_TICKS))]
        slant: dict[str, Any] = {} if axis.is_continuous else {"rotation": 30, "ha": "right", "rotation_mode": "anchor"}
        panel.set_xticks([axis.ticks[name] for name in names], list(map(_tick_label, names)), **slant)


def _spreads(summary: Summary) -> Figure:
    """A box for each group, with a dot for each image and the mean's interval."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    groups = range(min(summary.groups.count, _MOST_GROUPS))
    names = [_tick_label(summary.groups.name(group)) for group in groups]
    size = (3.8 + _LETTER_WIDTH * max(map(len, names)), max(1.0 + _BOX_HEIGHT * len(names), 2.0))
    figure, panels = grid(len(summary.scores), size=size)
    for panel, (score, samples) in zip(panels, summary.samples.items(), strict=True):
        for group in groups:
            _draw_spread(panel, samples, group)
        panel.set_yticks(groups, names)
        panel.set(title=score.title, ylim=(len(names) - 0.5, -0.5))
        panel.grid(visible=False, axis="y")
    keys: dict[str, Artist] = {
        "an image": Line2D([], [], **_DOTS),
        "quartiles and median": Patch(**_BOX),
        "mean and 95% interval": Line2D([], [], **_MEAN),
    }
    legend(figure, keys)
    _set_title(figure, "The spread of each group", list(summary.samples.values()), summary.groups.count)
    return figure


def _draw_spread(panel: Axes, samples: Samples, group: int) -> None:
    """Of many images, evenly spaced quantiles are drawn, with the extremes among them."""
    values = samples.values[samples.of(group)]
    values = values[np.isfinite(values)]
    if not len(values):
        return
    quartiles = np.quantile(values, [0.25, 0.5, 0.75])
    panel.barh(group, np.diff(quartiles), 0.7, quartiles[:2], **_BOX)
    panel.use_sticky_edges = False
    if len(values) > _MOST_DOTS:
        values = np.quantile(values, np.linspace(0, 1, _MOST_DOTS), method="nearest")
    panel.plot(values, group + np.random.default_rng(0).uniform(-0.25, 0.25, len(values)), **_DOTS)
    mean, margin = samples.mean[group], samples.margin[group]
    panel.plot([mean - margin, mean, mean + margin], [group] * 3, markevery=[1], **_MEAN)


def _set_title(figure: Figure, title: str, columns: Sequence[Samples], group_count: int) -> None:
    """The title, and all that the picture leaves out."""
    lines = [f"{title}, {sizes_text(columns)}"]
    if group_count > _MOST_GROUPS:
        lines.append(f"Only the first {_MOST_GROUPS} of {group_count} groups are drawn")
    if infinite := sum(np.count_nonzero(np.isinf(samples.mean)) for samples in columns):
        lines.append(f"Not drawn, being infinite: {infinite} of the means")
    if any((samples.takes_part & ~samples.is_compared).any() and len(samples.n) > 1 for samples in columns):
        lines.append("The groups are not all of the same images")
    figure.suptitle("\n".join(lines))


def _tick_label(name: str) -> str:
    """A long name loses its middle."""
    half = _LONGEST_NAME // 2
    return drawable(name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}")
