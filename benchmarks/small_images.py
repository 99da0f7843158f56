"""Thousands of small pairs, where Python's own work on each pair counts."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import photos
from commands import COMPARE, SCRIPT, longer
from racing import Result, on_cores, race_commands

PAIRS = 4000
SIDE = 128


def thumbnails(work: Path) -> Iterator[Result]:
    sides = _save_crops(work)
    ours = [*COMPARE, *sides, "-m", "psnr,ssim", "-c", "rgb", "-o", work / "scores.csv"]
    decoders = {"libpng": [*SCRIPT, "libpng", *sides], "own": [*SCRIPT, "decode", *sides]}
    with on_cores(1):
        alone = race_commands({"ours": [*ours, "-j", 1]} | decoders, rounds=3)
    title = f"{PAIRS:,} pairs of {SIDE}×{SIDE}, `-m psnr,ssim -c rgb -j 1`"
    yield longer(title, alone["ours"], "libpng's decoding alone", alone["libpng"], "≤ 1.5")
    yield longer(title, alone["ours"], "iqa's decoding alone", alone["own"])
    with on_cores(2):
        runs = race_commands({"one": [*ours, "-j", 1], "two": [*ours, "-j", 2]}, rounds=3)
    yield longer("the same, `-j 2`", runs["two"], "`-j 1`", runs["one"], "≤ 0.6")


def _save_crops(folder: Path) -> list[Path]:
    """Distinct crops of the photographs in ref/, and JPEG copies of them in test/, all as PNG."""
    corners = itertools.product(range(0, 170, 6), range(0, 320, 11))  # These fit the smallest photograph.
    crops = (photos.photograph(name)[y : y + SIDE, x : x + SIDE] for y, x in corners for name in photos.NAMES)
    for n, crop in enumerate(itertools.islice(crops, PAIRS)):
        photos.save(folder / f"ref/{n}.png", crop)
        photos.save(folder / f"test/{n}.png", photos.compressed(crop))
    return [folder / "ref", folder / "test"]
