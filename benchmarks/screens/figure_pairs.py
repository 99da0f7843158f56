"""The labelled pairs of one Matplotlib figure."""

import re
from random import Random
from typing import NamedTuple

import matplotlib
import numpy as np
from colours import colour_at
from figures import FIGURES
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from pairs import Box, Pair, Series, colour_distance, harmless, is_visible
from PIL import Image

FONTS = ["DejaVu Sans", "DejaVu Serif", "STIXGeneral"]  # these come with Matplotlib
BASE = "mpl-hint-default"
HINTING = {BASE: "default", "mpl-hint-auto": "force_autohint", "mpl-hint-none": "no_hinting"}
# For each kind, what it looks for and what may take its place.
TEXT_EDITS = {
    "digit": (r"\d", list("0123456789")),
    "comma": (",", ["."]),
    "letter": ("[aceonsu]", list("aceonsu")),
    "word": (r"[A-Za-z]{4,}", ["Total", "Later"]),
}
KINDS = [*TEXT_EDITS, "bold", "data", "mark-de6", "mark-de12"]
DATA_RISE = 5  # pixels


class Drawing(NamedTuple):
    picture: Image.Image
    text_edges: np.ndarray
    box: Box | None


def draw_figure(name: str, random: Random) -> Series:
    seed = random.randrange(2**31)
    unedited = {setting: _draw(name, seed, setting) for setting in HINTING}
    reference = unedited[BASE]
    pairs: list[Pair] = []
    for setting, drawing in unedited.items():
        if drawing.picture not in [reference.picture, *(pair.test for pair in pairs)]:
            pairs.append(harmless(drawing.picture, setting, np.abs(drawing.text_edges - reference.text_edges).max()))
    tiers = {"clean": [BASE], "raster": [pair.setting for pair in pairs if pair.tier == "raster"]}
    for tier, settings in tiers.items():
        for kind in KINDS if settings else []:
            setting = random.choice(settings)
            picture, _, box = _draw(name, seed, setting, kind)
            if box and is_visible(kind, unedited[setting].picture, picture, box):
                pairs.append(Pair(picture, "real", kind, tier, setting, "", box))
    return Series(name, reference.picture, pairs)


def _draw(name: str, seed: int, setting: str, kind: str | None = None) -> Drawing:
    random = Random(seed)
    style = {"font.family": random.choice(FONTS), "font.size": random.randint(9, 12), "text.hinting": HINTING[setting]}
    with matplotlib.rc_context(style):
        figure = Figure(figsize=(6.4, 4.8), dpi=100)
        canvas = FigureCanvasAgg(figure)
        axes = figure.add_axes((0.15, 0.12, 0.81, 0.79))
        FIGURES[name](axes, random)
        figure.draw_without_rendering()
        axes.autoscale(False)
        place = _edit(axes, kind, Random(f"{seed} {setting} {kind}")) if kind else None
        canvas.draw()
        texts = [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]
        text_edges = np.array([text.get_window_extent().extents for text in texts])
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    if place is None:
        return Drawing(picture, text_edges, None)
    edges = (place.x0, picture.height - place.y1, place.x1, picture.height - place.y0)
    return Drawing(picture, text_edges, Box.around(edges, picture))


def _edit(axes: Axes, kind: str, random: Random) -> Bbox:
    """Make an edit, and say where it is."""
    if distance := colour_distance(kind):
        return _recolour_mark(axes, distance, random)
    if kind == "data":
        return _raise_datum(axes, random)
    texts = [axes.title, axes.yaxis.label, *axes.texts]
    if kind == "bold":
        text = random.choice(texts)
        text.set_fontweight("bold")
        return text.get_window_extent()
    pattern, replacements = TEXT_EDITS[kind]
    text, match = random.choice([(text, match) for text in texts for match in re.finditer(pattern, text.get_text())])
    before = text.get_window_extent()
    replacement = random.choice([candidate for candidate in replacements if candidate != match[0]])
    text.set_text(match.string[: match.start()] + replacement + match.string[match.end() :])
    return Bbox.union([before, text.get_window_extent()])


def _recolour_mark(axes: Axes, distance: int, random: Random) -> Bbox:
    mark = random.choice([*axes.patches, *axes.lines])
    colour = to_rgb(mark.get_facecolor() if axes.patches else mark.get_color())
    changed = np.divide(colour_at(distance, np.multiply(colour, 255), random.randrange(2**31)), 255)
    mark.set(**{"facecolor" if axes.patches else "color": tuple(changed)})
    return mark.get_window_extent()


def _raise_datum(axes: Axes, random: Random) -> Bbox:
    rise = DATA_RISE * axes.viewLim.height / axes.bbox.height
    if axes.patches:
        bar = random.choice(axes.patches)
        bar.set_height(bar.get_height() + rise)
        return bar.get_window_extent()
    line = random.choice(axes.lines)
    points = line.get_xydata().copy()
    index = random.randrange(len(points))
    points[index, 1] += rise
    line.set_data(points.T)
    centre = axes.transData.transform(points[index])
    return Bbox([centre, centre]).padded(2 * DATA_RISE)
