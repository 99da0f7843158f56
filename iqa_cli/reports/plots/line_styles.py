"""How a plot's lines are told apart."""

from collections.abc import Iterable
from typing import Any

from iqa_cli.reports.plots.figure import COLOURS, DASHES, MARKERS
from iqa_cli.settings.columns import Column

_CHANNEL_COLOURS = {"R": COLOURS[1], "G": COLOURS[2], "B": COLOURS[0]}
_MODELESS_COLOUR = COLOURS[-1]
_MODE_COLOURS = (*COLOURS[:-1], "#777777", "#882255", "#999933", "#332288")


class LineStyles:
    """Colour tells modes and channels, and dashes and markers tell series. With one mode a panel, so does colour."""

    def __init__(self, columns: Iterable[Column], series: Iterable[str], modes_apart: bool) -> None:
        self._modes = list(dict.fromkeys(column.heading for column in columns if column.mode))
        self._series = list(dict.fromkeys(series))
        self._mixes_modes = len(self._modes) > 1 and not modes_apart

    def label(self, column: Column, series: str) -> str:
        """A line's entry in the legend; "" if there is nothing to tell it from."""
        parts = []
        if series and len(self._series) > 1:
            parts.append(series)
        if column.heading and self._mixes_modes:
            parts.append(column.heading)
        return ", ".join(parts)

    def title(self, column: Column) -> str:
        """A panel's title, which names the mode where the legend does not."""
        mode = f" in {column.heading}" if column.mode and not self._mixes_modes else ""
        return f"{column.choice.title}{mode} {column.metric.arrow}"

    def shift(self, series: str) -> float:
        """How far to move a series along an axis of names, so that the series stand side by side."""
        return 0.6 * ((self._series.index(series) + 0.5) / len(self._series) - 0.5)

    def style(self, column: Column, series: str) -> dict[str, Any]:
        """Arguments for matplotlib's `plot`."""
        position = self._series.index(series)
        colour = self._colour_of(column.heading) if self._mixes_modes else COLOURS[position % len(COLOURS)]
        marker = position
        if len(self._series) == 1 and column.heading:
            marker = self._modes.index(column.heading)
        return {"color": colour, "linestyle": DASHES[position % len(DASHES)], "marker": MARKERS[marker % len(MARKERS)]}

    def _colour_of(self, mode: str) -> str:
        """R, G and B have their own colours, and the other modes take those that are left, in turn."""
        if not mode:
            return _MODELESS_COLOUR
        if mode in _CHANNEL_COLOURS:
            return _CHANNEL_COLOURS[mode]
        taken = {_CHANNEL_COLOURS.get(other) for other in self._modes}
        free = [colour for colour in _MODE_COLOURS if colour not in taken]
        others = [other for other in self._modes if other not in _CHANNEL_COLOURS]
        return free[others.index(mode) % len(free)]
