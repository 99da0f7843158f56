"""Ways for Chromium to draw the same page, with one browser kept open for each."""

import io
import os
import shutil
from pathlib import Path
from typing import NamedTuple

from colours import colour_at
from pages import Page
from PIL import Image
from playwright.sync_api import Browser, Playwright
from playwright.sync_api import Page as Tab

WHOLE_PIXEL = ("--disable-font-subpixel-positioning",)
GPU = (
    "--use-gl=angle",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--enable-gpu-rasterization",
    "--ignore-gpu-blocklist",
)

# Chromium takes hinting and the order of LCD stripes from fontconfig, and ignores its flags for them.
FONTCONFIG = """<fontconfig>
  <include>/etc/fonts/fonts.conf</include>
  <match target="font">
    <edit name="hinting" mode="assign"><bool>{hinted}</bool></edit>
    <edit name="hintstyle" mode="assign"><const>hint{hinting}</const></edit>
    <edit name="rgba" mode="assign"><const>{stripes}</const></edit>
  </match>
</fontconfig>
"""


class Renderer(NamedTuple):
    hinting: str = "slight"
    stripes: str = "none"
    flags: tuple[str, ...] = ()
    stroke: float = 0  # CSS pixels added to the width of every stem


RENDERERS = {
    "hint-slight": Renderer(),
    "hint-none": Renderer(hinting="none"),
    "hint-full": Renderer(hinting="full"),
    "lcd-rgb": Renderer(stripes="rgb"),
    "lcd-bgr": Renderer(stripes="bgr"),
    "whole-pixel": Renderer(flags=WHOLE_PIXEL),
    "gpu": Renderer(flags=GPU),
    "heavier": Renderer(stroke=0.2),
    "lcd-heavier": Renderer(stripes="rgb", stroke=0.12),
    "lcd-hint-full": Renderer(hinting="full", stripes="rgb"),
    "lcd-unhinted-whole": Renderer(hinting="none", stripes="rgb", flags=WHOLE_PIXEL),
    "gpu-unhinted-whole": Renderer(hinting="none", flags=GPU + WHOLE_PIXEL),
}


class Browsers:
    """Shows pages. The browsers end with the Playwright that launched them."""

    def __init__(self, playwright: Playwright, scratch: Path) -> None:
        self._playwright = playwright
        self._scratch = scratch
        self._browsers: dict[Renderer, Browser] = {}
        self._tabs: dict[tuple[Renderer, float], Tab] = {}

    def show(self, page: Page, setting: str) -> Tab:
        """A tab with the page freshly loaded."""
        renderer = RENDERERS[setting]
        tab = self._tab(renderer._replace(stroke=0), page.layout.scale)
        tab.set_viewport_size({"width": page.layout.width, "height": page.layout.height})
        tab.set_content(f"{page.html}<style>body * {{ -webkit-text-stroke-width: {renderer.stroke}px }}</style>")
        return tab

    def _tab(self, renderer: Renderer, scale: float) -> Tab:
        if renderer not in self._browsers:
            self._browsers[renderer] = self._launch(renderer)
        if (renderer, scale) not in self._tabs:
            tab = self._browsers[renderer].new_page(device_scale_factor=scale)
            tab.expose_function("colourAt", colour_at)
            self._tabs[renderer, scale] = tab
        return self._tabs[renderer, scale]

    def _launch(self, renderer: Renderer) -> Browser:
        chromium = shutil.which("chromium")
        if chromium is None:
            raise SystemExit("chromium is not on PATH. Install it to draw the pages.")
        fontconfig = self._scratch / f"{renderer.hinting}-{renderer.stripes}.conf"
        hinted = "false" if renderer.hinting == "none" else "true"
        fontconfig.write_text(FONTCONFIG.format(hinted=hinted, hinting=renderer.hinting, stripes=renderer.stripes))
        # Partial raster would make the pixels depend on what the tab showed before.
        flags = [*renderer.flags, "--disable-partial-raster"]
        environment = {**os.environ, "FONTCONFIG_FILE": str(fontconfig)}
        return self._playwright.chromium.launch(executable_path=chromium, args=flags, env=environment)


def screenshot(tab: Tab) -> Image.Image:
    return Image.open(io.BytesIO(tab.screenshot(caret="initial"))).convert("RGB")
