"""`spot` against the decoding of its two PNG files, and `iqa check` against odiff, on one core and 1080p pages."""

import random
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import imagecodecs
import matplotlib
import numpy as np
import photos
from PIL import Image, ImageDraw, ImageFont
from racing import IQA, Result, duration, on_cores, race

import iqa_cli

NODE_MODULES = Path(__file__).resolve().parents[1] / "build" / "peers" / "node_modules"
ODIFF_FOUND_A_CHANGE = 22
FONT = f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSans.ttf"
WORDS = ("Rent", "Wages", "Travel", "Freight", "Power", "Insurance", "Repairs", "Postage", "Interest", "Software")


def against_decoding(_: object) -> Iterator[Result]:
    page, photo = table(), photos.mosaic(1920, 1080)
    cases = {
        "one digit changed": (page, table(first_number=4827)),
        "all text drawn otherwise": (page, table(scale=3)),
        "all text drifted": (page, table(scale=3, stretch=1.03)),
        "a photograph and its JPEG": (photo, photos.compressed(photo, 90)),
    }
    for work, pair in cases.items():
        files = [imagecodecs.png_encode(image) for image in pair]
        rivals = {"ours": partial(iqa_cli.score, *pair, "spot", jobs=1), "theirs": partial(_decode, files)}
        with on_cores(1):
            times, results = race(rivals, rounds=7)
        rival, ratio = f"decoding both files, {duration(times['theirs'])}", times["ours"] / times["theirs"]
        work = f"`spot` of {results['ours']:.2f}, {work}"
        yield Result(work, duration(times["ours"]), rival, ratio, "× the time", "≤ 1")


def _decode(files: list[bytes]) -> list[np.ndarray]:
    return [imagecodecs.png_decode(file) for file in files]


def against_odiff(work: Path) -> Iterator[Result]:
    """odiff's own program runs once for each pair, with no Node.js before it. Neither side draws the differences."""
    odiff = next(NODE_MODULES.glob("@odiff/*/odiff*"), None)
    if odiff is None:
        print("odiff is left out: it needs `make build/peers/.installed`", file=sys.stderr)
        return
    pages = {work / "ref": table(), work / "test": table(first_number=4827)}
    pairs = [
        [photos.save(folder / f"{n}.png", np.roll(page, 36 * n, axis=0)) for folder, page in pages.items()]
        for n in range(30)  # The edited row moves down the page.
    ]
    run = partial(subprocess.run, capture_output=True, text=True)
    rivals = {
        "ours": lambda: run([IQA, "check", "--no-config", *pages, "-j", "1", "-f", "csv"]).stdout.count(",failed,"),
        "odiff": lambda: [run([odiff, *pair, "--antialiasing"]).returncode for pair in pairs].count(
            ODIFF_FOUND_A_CHANGE
        ),
    }
    with on_cores(1):
        times, found = race(rivals, rounds=5)
    if set(found.values()) != {len(pairs)}:
        raise SystemExit(f"each should find {len(pairs)} edits, but they found {found}")
    rival, ratio = f"odiff `--antialiasing` on each, {duration(times['odiff'])}", times["ours"] / times["odiff"]
    title = "`iqa check` of 30 screenshots with an edit each"
    yield Result(title, duration(times["ours"]), rival, ratio, "× the time", "≤ 0.8")


def table(first_number: int = 4821, scale: int = 1, stretch: float = 1) -> np.ndarray:
    """A table that fills the screen. Drawn at a larger scale and shrunk, its text is as good as unhinted."""
    image = Image.new("RGB", (1920 * scale, 1080 * scale), "white")
    draw, choices = ImageDraw.Draw(image), random.Random(0)
    small, font = (ImageFont.truetype(FONT, size) for size in (14, 14 * scale))
    for top in range(0, 1080, 36):
        draw.rectangle((0, top * scale, 1920 * scale, (top + 1) * scale - 1), "#d8dce2")
        for left in range(16, 1920, 240):
            number = first_number if (top, left) == (0, 16) else choices.randrange(10**6)
            text = f"{choices.choice(WORDS)} {number:,}"
            for n, letter in enumerate(text):
                place = round(left + stretch * small.getlength(text[:n])) * scale, (top + 23) * scale
                draw.text(place, letter, "#222", font, anchor="ls")
    return np.array(image.reduce(scale))
