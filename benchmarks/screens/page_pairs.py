"""The labelled pairs of one web page."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

import numpy as np
from pages import ICONS, Page
from pairs import Box, Pair, Series, colour_distance, harmless, is_visible
from PIL import Image, ImageFilter
from renderers import RENDERERS, Browsers, screenshot

GLYPHS_SCRIPT = Path(__file__).with_name("glyphs.js").read_text(encoding="utf-8")
EDITS_SCRIPT = Path(__file__).with_name("edits.js").read_text(encoding="utf-8")

REFERENCE_SETTINGS = ["hint-slight", "hint-slight", "hint-slight", "hint-none", "lcd-rgb", "whole-pixel"]
# Every page gets these where it has a target: they are the smallest edits, or few pages allow them.
USUAL_KINDS = ["digit", "comma", "letter", "checkbox", "data"]
# Each tier of a page gets a sample of these.
OTHER_KINDS = [
    *["minus", "word", "bold", "underline", "low-contrast", "border", "radius", "icon-missing", "icon-swap", "move"],
    *["button-de3", "button-de6", "button-de12", "text-de6", "text-de12"],
]
SAMPLE_SIZE = 8
ATTEMPTS = 4
TINTS = [(255, 128, 0), (0, 128, 255), (0, 200, 80)]
TINT_SHARE = 0.05


class PagePairs:
    def __init__(self, page: Page, browsers: Browsers, random: Random) -> None:
        self._page = page
        self._browsers = browsers
        self._random = random
        self._base = random.choice(REFERENCE_SETTINGS)
        self._unedited: dict[str, Image.Image] = {}

    def draw(self) -> Series:
        pairs = list(self._harmless())
        still_settings = [pair.setting for pair in pairs if pair.tier == "raster"]
        pairs += self._edits("clean", [self._base])
        if still_settings:
            pairs += self._edits("raster", still_settings)
        pairs += self._whole_page()
        return Series(self._page.layout.template, self._unedited[self._base], pairs)

    def _harmless(self) -> Iterator[Pair]:
        original, original_glyphs = self._draw_unedited(self._base)
        seen = [original]
        line_height = np.min(original_glyphs[:, 3] - original_glyphs[:, 1])
        for setting in RENDERERS:
            picture, glyphs = self._draw_unedited(setting)
            if picture in seen or glyphs.shape != original_glyphs.shape:
                continue
            seen.append(picture)
            movements = np.abs(glyphs - original_glyphs)
            breaks_lines_elsewhere = movements[:, 1].max() > line_height / 2
            if not breaks_lines_elsewhere:
                pair = harmless(picture, setting, movements.max())
                yield pair._replace(note=f"{pair.note} from {self._base}")

    def _draw_unedited(self, setting: str) -> tuple[Image.Image, np.ndarray]:
        tab = self._browsers.show(self._page, setting)
        self._unedited[setting] = screenshot(tab)
        return self._unedited[setting], np.array(tab.evaluate(GLYPHS_SCRIPT))

    def _edits(self, tier: str, settings: list[str]) -> Iterator[Pair]:
        for kind in USUAL_KINDS + self._random.sample(OTHER_KINDS, SAMPLE_SIZE):
            if pair := self._edit(kind, tier, self._random.choice(settings)):
                yield pair

    def _edit(self, kind: str, tier: str, setting: str) -> Pair | None:
        for _ in range(ATTEMPTS):
            tab = self._browsers.show(self._page, setting)
            seed = self._random.randrange(1, 2**31 - 1)
            request = {"kind": kind, "seed": seed, "distance": colour_distance(kind), "icons": list(ICONS.values())}
            edit = tab.evaluate(EDITS_SCRIPT, request)
            if edit is None:
                return None
            picture = screenshot(tab)
            box = Box.around((edge * self._page.layout.scale for edge in edit["edges"]), picture)
            if is_visible(kind, self._unedited[setting], picture, box):
                return Pair(picture, "real", kind, tier, setting, edit["note"], box)
        return None

    def _whole_page(self) -> Iterator[Pair]:
        for kind in ("page-shift", "page-edits"):
            if pair := self._edit(kind, "page", self._base):
                yield pair._replace(box=None)
        reference = self._unedited[self._base]
        sigma = self._random.choice([0.6, 0.8, 1.0])
        blurred = reference.filter(ImageFilter.GaussianBlur(sigma * self._page.layout.scale))
        yield Pair(blurred, "real", "page-blur", "page", self._base, f"sigma {sigma} px")
        tint = self._random.choice(TINTS)
        tinted = Image.blend(reference, Image.new("RGB", reference.size, tint), TINT_SHARE)
        yield Pair(tinted, "real", "page-tint", "page", self._base, f"{TINT_SHARE:.0%} of rgb{tint}")
