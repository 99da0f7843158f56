"""What every plot shares: the style, a grid of panels, a legend, and the bytes of the file.

Nothing here uses pyplot, so no display is needed and no figure outlives its caller.
"""

from __future__ import annotations

import io
import logging
import math
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Literal

from iqa_cli.errors import InputError
from iqa_cli.files import atomic_write

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
"""Okabe and Ito's colours, which the colour-blind can tell apart, less their yellow, which is faint on white."""
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
DASHES = ("-", "--", ":", "-.")

_PANEL = (4.2, 3.0)  # inches
_LEGEND_ROW = 0.22  # inches

# For each format, the metadata that would make two runs differ.
_BLANK_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}
_STYLE: dict[str, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#666666",
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "font.size": 9,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,
    "savefig.dpi": 150,
    "svg.fonttype": "none",
    "svg.hashsalt": "iqa",
    "text.parse_math": False,  # A file's name may hold dollar signs.
}
# Fonts for the scripts that matplotlib's own lacks, used where they are installed.
_FALLBACKS = ("Noto Sans CJK JP", "Hiragino Sans", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")


def plot_format(path: str) -> str:
    """The format that a file's name asks for.

    >>> plot_format("curves.SVG")
    'svg'
    """
    extension = os.path.splitext(path)[1][1:].lower()
    if extension not in _BLANK_METADATA:
        raise InputError("not a format that iqa plots in", "end the name in .png, .svg or .pdf", subject=path)
    return extension


@contextmanager
def styled() -> Iterator[None]:
    """Our style in place of the user's matplotlibrc. Decorate every function that draws with `@styled()`."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # It remarks on its font cache and its home folder.
    from matplotlib import font_manager, style

    installed = set(font_manager.get_font_names())
    fonts = ["DejaVu Sans", *(name for name in _FALLBACKS if name in installed), "sans-serif"]
    with style.context(["default", _STYLE, {"font.family": fonts}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


def grid(count: int, *, columns: int | None = None, size: tuple[float, float] = _PANEL) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels, each `size` inches, in rows of `columns`: by default about as many as rows."""
    from matplotlib.figure import Figure

    if columns is None:
        columns = count if count <= 3 else math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    figure = Figure((max(columns * size[0], 6), rows * size[1] + 0.4), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def legend(figure: Figure, entries: Mapping[str, Artist]) -> None:
    """Add one legend below all the panels, and room for it."""
    if not entries:
        return
    width, height = figure.get_size_inches()
    entry_width = 0.75 + 0.08 * max(map(len, entries))
    columns = min(max(int(width / entry_width), 1), len(entries))
    figure.set_size_inches(max(width, entry_width), height + _LEGEND_ROW * math.ceil(len(entries) / columns))
    # The labels are set afterwards because some versions of matplotlib drop those that begin with an underscore.
    box = figure.legend(
        list(entries.values()), ["x"] * len(entries), loc="outside lower center", ncols=columns, handlelength=3
    )
    for text, label in zip(box.get_texts(), entries, strict=True):
        text.set_text(label)


def log_scale(panel: Axes, axis: Literal["x", "y"] = "x") -> None:
    """Make an axis logarithmic, once its data is drawn, and label it with plain numbers instead of formulas."""
    from matplotlib import ticker

    panel.set(**{f"{axis}scale": "log"})
    scale = panel.xaxis if axis == "x" else panel.yaxis
    low, high = sorted(scale.get_view_interval())
    scale.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
    scale.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    scale.set_minor_locator(ticker.NullLocator())


def save_plot(figure: Figure, path: str) -> None:
    """Write a figure in the format of its file's extension."""
    picture = render(figure, plot_format(path))
    with atomic_write(path) as file:
        file.write(picture)


@styled()
def render(figure: Figure, format: str) -> bytes:
    """The figure as a "png", "svg" or "pdf" file. The same drawing always gives the same bytes."""
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        text.set_text(drawable(text.get_text()))
    file = io.BytesIO()
    figure.savefig(file, format=format, metadata=_BLANK_METADATA[format])
    return file.getvalue()


def drawable(text: str) -> str:
    """Replace what no font draws and XML forbids: control characters, and the stray bytes of a file's name.

    `render` does so for all text but the labels of ticks, which matplotlib sets anew as it draws.
    """
    return "".join(map(_drawable, text))


def _drawable(letter: str) -> str:
    if letter.isprintable() or letter == "\n":
        return letter
    return " " if letter.isspace() else "\ufffd"
