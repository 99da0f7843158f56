"""Pages of text in the typeface that comes with Matplotlib, so that they are the same on every machine."""

import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

FONT = f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSans.ttf"
NAMES = ["Rent", "Wages", "Travel", "Freight", "Power", "Insurance", "Repairs", "Postage", "Interest", "Software"]
LEDGER = [f"{name} for the quarter came to {n + 1},{386 + 59 * n} net" for n, name in enumerate(NAMES)]


def page(lines=LEDGER, *, ink="#222", paper="white", left=8, spacing=0.0, hinted=True, lcd=False, size=(400, 216)):
    """Every letter has the same place however it is drawn, unless `spacing` is added after each.

    Unhinted text is drawn six times as large and shrunk. LCD text is that, with red and blue a third of a pixel off.
    """
    scale = 1 if hinted and not lcd else 6
    font, metrics = (ImageFont.truetype(FONT, 14 * n, layout_engine=ImageFont.Layout.BASIC) for n in (scale, 1))

    def drawn(offset):
        image = Image.new("RGB", (size[0] * scale, size[1] * scale), paper)
        for row, line in enumerate(lines):
            for n, letter in enumerate(line):
                x = round(left + metrics.getlength(line[:n]) + n * spacing) * scale + offset
                ImageDraw.Draw(image).text((x, (18 + 20 * row) * scale), letter, ink, font, anchor="ls")
        return np.array(image.reduce(scale))

    if lcd:
        return np.dstack([drawn(offset)[..., channel] for channel, offset in enumerate((2, 0, -2))])
    return drawn(0)


def edited(old, new, row=4):
    """The ledger with one edit in one row."""
    assert old in LEDGER[row]
    return [line.replace(old, new, 1) if n == row else line for n, line in enumerate(LEDGER)]
