"""Levels as a picture: heat over the dimmed reference, outlines around the changes, and a legend below."""

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont, PngImagePlugin

from iqa_cli.arrays import Array
from iqa_cli.images import composite
from iqa_cli.images.planes import luma
from iqa_cli.images.regions import Region
from iqa_cli.reports.maps.aligned_pair import AlignedPair, in_8_bits
from iqa_cli.reports.maps.areas import is_local
from iqa_cli.reports.maps.heat import LEVELS, MapKind, grown

_PLASMA = "0d0887 41049d 6a00a8 8f0da4 b12a90 cc4778 e16462 f2844b fca636 fcce25 f0f921"
_ANCHORS = np.frombuffer(bytes.fromhex(_PLASMA), np.uint8).reshape(-1, 3)
_STEPS = np.linspace(0, len(_ANCHORS) - 1, LEVELS)
COLOURS = np.stack([np.interp(_STEPS, range(len(_ANCHORS)), channel) for channel in _ANCHORS.T], 1).astype(np.uint8)
"""Those of the levels from 1 up: plasma (Smith and van der Walt, CC0), which reads by its lightness alone."""

SIGNATURE = "iqa heat map"
"""What every map has near its start, so that nobody else's file is ever taken for one."""

LEGEND_WIDTH, LEGEND_HEIGHT = 256, 64

# The palette has the levels from 0 to LEVELS, and then grays from black to white.
_GRAYS = 64
_BLACK, _WHITE = LEVELS + 1, LEVELS + _GRAYS
_PALETTE = bytes(3) + COLOURS.tobytes() + np.linspace(0, 255, _GRAYS).astype(np.uint8).repeat(3).tobytes()


def backdrop(aligned: AlignedPair) -> Array:
    """The reference in dark grays of the palette, and stripes where it is ignored."""
    gray = luma(in_8_bits(composite(aligned.x, aligned.settings.background or (128, 128, 128))), rounded=True)
    indices = gray // 16 + _BLACK
    if aligned.stripes is not None:
        indices[aligned.stripes] = _BLACK + _GRAYS // 2
    return indices


def map_png(levels: Array, behind: Array, kind: MapKind, areas: Sequence[Region]) -> bytes:
    """A PNG file whose pixel at (x, y) is the image's at (x, y). The legend is added below."""
    height, width = levels.shape
    scale = max(1, min(width // 900, 4))
    outlines = Image.fromarray(behind).copy()
    for area in areas:
        if is_local(area, levels.shape):
            x, y, w, h = grown(area, 10 * scale, levels.shape)
            ImageDraw.Draw(outlines).rectangle((x, y, x + w - 1, y + h - 1), outline=_WHITE, width=scale)
    legend = _legend(kind, scale)
    sheet = np.full((height + len(legend), max(width, legend.shape[1])), _BLACK, np.uint8)
    sheet[:height, :width] = np.where(levels, levels, np.asarray(outlines))
    sheet[height:, : legend.shape[1]] = legend
    return _png(sheet)


def overlay_png(levels: Array) -> bytes:
    """A PNG file of the heat alone, clear where there is none."""
    return _png(levels, transparency=0)


def _png(indices: Array, transparency: int | None = None) -> bytes:
    image = Image.fromarray(indices)
    image.putpalette(_PALETTE if transparency is None else _PALETTE[: 3 * _BLACK])
    info = PngImagePlugin.PngInfo()
    info.add_text("Software", SIGNATURE)
    file = io.BytesIO()
    image.save(file, "png", pnginfo=info, transparency=transparency, compress_level=4)
    return file.getvalue()


def _legend(kind: MapKind, scale: int) -> Array:
    image = Image.new("L", (LEGEND_WIDTH * scale, LEGEND_HEIGHT * scale))
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(12 * scale)
    left, length = 16 * scale, (LEGEND_WIDTH - 32) * scale
    draw.text((left, 8 * scale), kind.title.replace("Δ", "Delta "), 255, font)  # Pillow's own font has no Greek.
    for place, label in kind.marks:
        x = left + round(place * (length - 1))
        draw.line((x, 38 * scale, x, 42 * scale), 255, scale)
        draw.text((x - draw.textlength(label, font) / 2, 43 * scale), label, 255, font)
    indices = np.asarray(image) // (256 // _GRAYS) + _BLACK
    indices[26 * scale : 38 * scale, left : left + length] = kind.legend[np.arange(length) * LEVELS // length]
    return indices
