"""Make the pictures of the docs again, from the commands that the guides show.

    .venv/bin/python docs/images/retake.py

It needs the `dev` extra, which `make test` installs, and `chromium` and `pngquant` on the PATH.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import sync_playwright

import iqa_cli

IMAGES = Path(__file__).resolve().parent
EXAMPLES = IMAGES.parents[1] / "examples"

COMMANDS = """
python examples/regression/app.py expected
python examples/regression/app.py actual --button Cancel
iqa check expected actual --ignore 1770,40,120,40 -o report.html || [ $? = 1 ]

iqa compare examples/photos/coffee.png examples/photos/out/q30.jpg -m ssim -c gray --maps maps
mv maps/q30.jpg.ssim.png heat-map.png

iqa sweep kmeans examples/photos/coffee.png --plot sweep.png
iqa sweep jpeg,webp,avif examples/photos/coffee.png -m ssim -c l --target ssim=0.95 --plot codecs.png

python examples/eight_photos.py photos
iqa sweep pngquant,kmeans,mediancut photos --levels 4,8,16,64 -m de2000 -o quantizers.csv \
    --program 'pngquant=pngquant --nofs {level} --output {out} -- {in}'
iqa summary quantizers.csv --by kind --across level -m de2000,bytes --plot quantizers.png
iqa sweep jpeg,webp,avif photos --levels 30,50,70,90 -m ssim,psnr -c l -o codecs.csv
iqa summary codecs.csv --curve level --against kind=jpeg --plot bd-rate.png

python examples/simulate_cameras.py build/cameras
iqa compare '#c87828' build/cameras/phone build/cameras/dslr --crop 110,70,100,100 -m ad -c rgb \
    --by exposure --plot cameras.png

python examples/dithering_samples.py samples
iqa sweep kmeans samples/rocket.png samples/chart.png --levels 16 --save dithering
iqa sweep kmeans samples/rocket.png samples/chart.png --levels 16 --save dithering --dither
"""

# Each metric below the dithered pairs, with its decimals and the function that picks the better score.
PAIR_METRICS = {
    "psnr": (2, max),
    "ssim": (4, max),
    "butteraugli": (2, min),
    "ssimulacra2": (2, max),
    "flip": (4, min),
    "gmsd": (4, min),
}


def take_screenshot(report: Path, picture: Path) -> None:
    """The report as it opens, which is zoomed to the worst change."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1500, "height": 680}, offline=True)
        page.goto(report.as_uri())
        page.wait_for_timeout(500)
        page.screenshot(path=picture)


def draw_dithered_pair(work: Path, name: str) -> Image.Image:
    """An original and its two palette images at 1:1, above their scores. The better score is bold."""
    original = work / "samples" / f"{name}.png"
    tests = [work / "dithering" / f"{name}_kmeans_16{suffix}.png" for suffix in ("", "_dithered")]
    regular, bold = (ImageFont.truetype(findfont(f"DejaVu Sans:{weight}"), 14) for weight in ("regular", "bold"))
    centres = (136, 400, 664)
    sheet = Image.new("RGB", (800, 420), "white")
    draw = ImageDraw.Draw(sheet)
    titles = ("Original", "16 colours, undithered", "The same 16, dithered")
    for x, title, path in zip(centres, titles, [original, *tests], strict=True):
        draw.text((x, 14), title, "black", regular, anchor="mm")
        sheet.paste(Image.open(path), (x - 128, 28))
    for line, (metric, (decimals, best)) in enumerate(PAIR_METRICS.items()):
        y = 302 + 20 * line
        arrow = "↑" if best is max else "↓"
        draw.text((centres[0], y), f"{metric} {arrow}", "black", regular, anchor="mm")
        scores = [iqa_cli.score(original, test, metric, mode="rgb") for test in tests]
        for x, score in zip(centres[1:], scores, strict=True):
            font = bold if score == best(scores) else regular
            draw.text((x, y), f"{score:.{decimals}f}", "black", font, anchor="mm")
    return sheet


def main() -> None:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        shutil.copytree(EXAMPLES, work / "examples")
        environment = os.environ | {"PATH": path}
        subprocess.run(["bash", "-ec", COMMANDS], cwd=work, env=environment, stdout=subprocess.DEVNULL, check=True)
        take_screenshot(work / "report.html", work / "report.png")
        for picture in work.glob("*.png"):
            small = Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1)
            small.save(IMAGES / picture.name, optimize=True)
        for name in ("rocket", "chart"):  # These keep all their colours, since a palette would band the original too.
            draw_dithered_pair(work, name).save(IMAGES / f"dithering-{name}.png", optimize=True)


if __name__ == "__main__":
    main()
