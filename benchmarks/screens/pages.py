"""The web pages: templates filled with made-up data, in fonts chosen by the seed."""

import base64
import subprocess
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

import jinja2

HERE = Path(__file__).parent
PHOTO = HERE.parents[1] / "examples" / "photos" / "coffee.png"

# Those that are installed are used. Debian has them in fonts-liberation, fonts-dejavu-core, fonts-noto-core,
# fonts-roboto-unhinted, fonts-inter, fonts-open-sans, fonts-lato, fonts-crosextra-carlito, fonts-crosextra-caladea,
# fonts-firacode, fonts-jetbrains-mono and fonts-wqy-microhei.
FONTS = {
    "sans-serif": ["Liberation Sans", "DejaVu Sans", "Noto Sans", "Roboto", "Inter", "Open Sans", "Lato", "Carlito"],
    "serif": ["Liberation Serif", "DejaVu Serif", "Noto Serif", "Caladea"],
    "monospace": ["Liberation Mono", "DejaVu Sans Mono", "Fira Code", "JetBrains Mono"],
    "chinese": ["WenQuanYi Micro Hei"],
}
ACCENTS = ["#2458d3", "#0b7a5c", "#7a3fc4", "#c2410c", "#0e7490", "#be2a62"]
NAMES = ["Alder", "Bracken", "Corvane", "Dunmore", "Eastlake", "Fennel", "Garnet", "Harlow", "Ivesdale", "Juniper"]
ICONS = {
    "home": "M2 8l6-6 6 6M4 7v7h8V7",
    "search": "M11 7a4 4 0 1 1-8 0 4 4 0 0 1 8 0M10 10l4 4",
    "mail": "M2 4h12v9H2zM2 4l6 5 6-5",
    "clock": "M14 8A6 6 0 1 1 2 8a6 6 0 0 1 12 0M8 4v4l3 2",
    "plus": "M14 8A6 6 0 1 1 2 8a6 6 0 0 1 12 0M8 5v6M5 8h6",
    "up": "M8 14V2M3 7l5-5 5 5",
    "down": "M8 2v12M3 9l5 5 5-5",
    "lock": "M3 7h10v7H3zM5 7V5a3 3 0 0 1 6 0v2",
}


class Layout(NamedTuple):
    template: str
    family: str
    text_sizes: tuple[int, int]
    width: int = 800
    height: int = 600
    scale: float = 1


LAYOUTS = [
    Layout("accounts", "sans-serif", (11, 13)),
    Layout("essay", "serif", (15, 18)),
    Layout("dashboard", "sans-serif", (12, 14)),
    Layout("form", "sans-serif", (14, 16)),
    Layout("inbox-dark", "sans-serif", (13, 15)),
    Layout("console", "monospace", (11, 14)),
    Layout("plans", "sans-serif", (14, 16), scale=1.25),
    Layout("cafe", "serif", (14, 16), 720, 480, scale=1.5),
    Layout("phone", "sans-serif", (13, 16), 380, 560, scale=2),
    Layout("timetable-zh", "chinese", (13, 16)),
    Layout("small-button", "sans-serif", (13, 16), 200, 60),
    Layout("small-price", "sans-serif", (17, 20), 200, 60),
    Layout("small-toggle", "sans-serif", (12, 14), 240, 48, scale=2),
]


class Page(NamedTuple):
    layout: Layout
    html: str


class MadeUp:
    """The data that templates ask for."""

    def __init__(self, random: Random) -> None:
        self.integer = random.randint
        self.choice = random.choice

    def name(self) -> str:
        return self.choice(NAMES)

    def count(self) -> str:
        return f"{self.integer(1000, 98000):,}"

    def price(self) -> str:
        return f"{self.integer(100000, 999999) / 100:,.2f}"

    def change(self) -> str:
        return f"{self.choice('−−+')}{self.integer(1, 299) / 10}%"

    def time(self) -> str:
        return f"{self.integer(0, 23):02}:{self.integer(0, 59):02}"

    def icon(self) -> str:
        return f'<svg class="icon" viewBox="0 0 16 16"><path d="{self.choice(list(ICONS.values()))}"/></svg>'


def make_pages(seed: int) -> Iterator[Page]:
    templates = jinja2.Environment(loader=jinja2.FileSystemLoader(HERE / "templates"), undefined=jinja2.StrictUndefined)
    photo = "data:image/png;base64," + base64.b64encode(PHOTO.read_bytes()).decode()
    random = Random(seed)
    fonts = _installed_fonts()
    for choices in fonts.values():
        random.shuffle(choices)
    for layout in LAYOUTS:
        choices = fonts[layout.family]
        if not choices:
            print(f"{layout.template}: left out, as it needs one of the fonts {', '.join(FONTS[layout.family])}")
            continue
        choices.append(choices.pop(0))  # the fonts take turns
        html = templates.get_template(f"{layout.template}.html").render(
            font=choices[-1],
            size=random.randint(*layout.text_sizes),
            accent=random.choice(ACCENTS),
            photo=photo,
            data=MadeUp(random),
        )
        yield Page(layout, html)


def _installed_fonts() -> dict[str, list[str]]:
    listing = subprocess.run(["fc-list", "--format", "%{family[0]}\n"], capture_output=True, text=True, check=True)
    installed = set(listing.stdout.splitlines())
    return {family: [font for font in fonts if font in installed] for family, fonts in FONTS.items()}
