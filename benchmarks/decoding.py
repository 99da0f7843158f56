"""Reading PNG files, as Pillow saves them, against libpng on one core. Both sides start from the file's path."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import imagecodecs
import numpy as np
import photos
import screenshots
from PIL import Image
from racing import Result, agreement, duration, on_cores, race

from iqa_cli.images import read_image


def against_libpng(work: Path) -> Iterator[Result]:
    photo = Image.fromarray(photos.mosaic(1920, 1080))
    cases = [
        ("a photograph's PNG", photo, "≥ 1.8"),
        ("a screenshot's PNG", Image.fromarray(screenshots.table()), ""),
        ("a PNG with a palette of 16 colours", photo.quantize(16), ""),
        ("a PNG of 128×128", photo.crop((100, 100, 228, 228)), ""),
    ]
    path = work / "decoded.png"
    for name, image, target in cases:
        image.save(path)
        with on_cores(1):
            times, results = race({"ours": partial(read_image, path), "libpng": partial(_by_libpng, path)}, rounds=7)
        yield Result(
            f"reading {name}",
            duration(times["ours"]),
            f"libpng, {duration(times['libpng'])}",
            times["libpng"] / times["ours"],
            target=target,
            agreement=agreement(results["ours"].pixels, results["libpng"], 0),
        )


def _by_libpng(path: Path) -> np.ndarray:
    return imagecodecs.png_decode(path.read_bytes())
