"""A stand-in for your application: it draws two 1920×1080 "screenshots" into a folder.

python app.py actual
python app.py actual --heavier
python app.py actual --button Cancel
"""

import argparse
import math
import time
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

WIDTH, HEIGHT = 1920, 1080
INK, FAINT, LINE, PAPER, DESK, DARK = "#1c2430", "#667085", "#dde2ea", "#ffffff", "#f3f5f9", "#182236"
PAGES = ("Overview", "Orders", "Stock", "Returns", "Settings")
GOODS = ("Oak shelf", "Desk lamp", "Wool rug", "Tea kettle", "Linen sheet", "Wall clock", "Glass vase")


@dataclass(frozen=True)
class Look:
    """What a commit, or another machine, might change.

    Attributes:
        nudge: How far text lies to the right, in pixels; a fraction changes only its anti-aliasing.
        gamma: Below 1, the edges of letters are drawn heavier.
    """

    button: str = "Export"
    accent: str = "#2563eb"
    total: str = "48,310"
    clock: str = "09:41:00"
    nudge: float = 0
    gamma: float = 1


class Screen:
    def __init__(self, look: Look) -> None:
        self.look = look
        self.image = Image.new("RGB", (WIDTH, HEIGHT), DESK)
        self.draw = ImageDraw.Draw(self.image)

    def text(self, x: int, y: int, words: str, size: int = 20, colour: str = INK) -> None:
        font = ImageFont.load_default(size)  # It comes with Pillow, so no font need be installed.
        ink = Image.new("L", (size * (len(words) + 1), 2 * size))
        ImageDraw.Draw(ink).text((2, 0), words, 255, font)
        ink = ink.rotate(0, Image.Resampling.BILINEAR, translate=(self.look.nudge, 0))
        self.image.paste(colour, (x - 2, y), ink.point(lambda level: round(255 * (level / 255) ** self.look.gamma)))

    def card(self, x: int, y: int, width: int, height: int, colour: str = PAPER) -> None:
        self.draw.rounded_rectangle((x, y, x + width, y + height), 10, colour, LINE if colour == PAPER else None)


def frame(page: str, look: Look) -> Screen:
    screen = Screen(look)
    screen.draw.rectangle((0, 0, 280, HEIGHT), DARK)
    screen.text(36, 36, "Warehouse", 30, PAPER)
    for n, name in enumerate(PAGES):
        if name == page:
            screen.card(20, 118 + 56 * n, 240, 46, "#2c3a57")
        screen.text(40, 129 + 56 * n, name, colour=PAPER if name == page else "#9aa7bd")
    screen.text(330, 40, page, 36)
    screen.text(1780, 50, look.clock, colour=FAINT)
    return screen


def overview(look: Look) -> Image.Image:
    screen = frame("Overview", look)
    for n, (title, figure) in enumerate([("Revenue", look.total), ("Orders", "1,204"), ("Returns", "37")]):
        screen.card(330 + 522 * n, 120, 496, 160)
        screen.text(360 + 522 * n, 146, title, colour=FAINT)
        screen.text(360 + 522 * n, 188, figure, 52)
    screen.card(330, 310, 1540, 720)
    screen.text(360, 342, "Orders by week", 26)
    screen.card(1710, 334, 130, 46, look.accent)
    screen.text(1744, 345, look.button, colour=PAPER)
    for week in range(26):
        x, height = 372 + 57 * week, round(260 + 7 * week + 90 * math.sin(week * 0.8))
        screen.card(x, 960 - height, 36, height, "#8fb0f5")
        screen.text(x + 8, 976, f"{week + 1:02}", 16, FAINT)
    return screen.image


def orders(look: Look) -> Image.Image:
    screen = frame("Orders", look)
    screen.card(330, 120, 1540, 910)
    rows = [(f"#{7040 + n}", GOODS[n % 7], str(n * 5 % 9 + 1), "Packed" if n % 4 else "Shipped") for n in range(13)]
    for n, cells in enumerate([("Order", "Item", "Quantity", "State"), *rows]):
        screen.draw.line((360, 190 + 62 * n, 1840, 190 + 62 * n), LINE)
        for column, cell in enumerate(cells):
            screen.text(370 + 390 * column, 148 + 62 * n, cell, colour=INK if n else FAINT)
    return screen.image


def main() -> None:
    parser = argparse.ArgumentParser(description="Draw the screenshots.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--button", default=Look.button, help="the word on the button")
    parser.add_argument("--heavier", action="store_true", help="draw heavier edges, as another machine might")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    look = Look(button=arguments.button, clock=time.strftime("%H:%M:%S"), gamma=0.8 if arguments.heavier else 1)
    for page in (overview, orders):
        page(look).save(arguments.folder / f"{page.__name__}.png")


if __name__ == "__main__":
    main()
