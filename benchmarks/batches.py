"""Whole commands on batches of 1080p PNG files, on one core: against decoding alone, and against FFmpeg."""

import csv
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import photos
from commands import COMPARE, SCRIPT, faster, longer
from PIL import Image
from racing import Result, agreement, on_cores, race_commands

PAIRS = 30


def photographs(work: Path) -> Iterator[Result]:
    for n in range(PAIRS):
        pixels = np.roll(photos.mosaic(1920, 1080, start=n), 37 * n, axis=1)
        photos.save(work / f"ref/{n:02}.png", pixels)
        photos.save(work / f"test/{n:02}.png", photos.compressed(pixels))
    sides = work / "ref", work / "test"
    ours = [*COMPARE, *sides, "-j", 1, "-o", work / "ours.csv"]
    with on_cores(1):
        runs = race_commands({"ours": ours, "libpng": [*SCRIPT, "libpng", *sides]}, rounds=3)
    yield longer(f"{PAIRS} PNG pairs, default metrics", runs["ours"], "libpng's decoding alone", runs["libpng"], "≤ 4")
    if shutil.which("ffmpeg"):
        yield _against_ffmpeg(work, [*ours, "-m", "psnr,ssim", "-c", "rgb"])
    else:
        print("FFmpeg is left out: it is not on the PATH", file=sys.stderr)


def _against_ffmpeg(work: Path, ours: list[object]) -> Result:
    """One run of FFmpeg reads both folders as videos, and gives each frame to both filters."""
    inputs = [word for side in ("test", "ref") for word in ("-threads", 1, "-i", work / side / "%02d.png")]
    graph = (
        "[0]format=gbrp,split[a][b];[1]format=gbrp,split[c][d];"
        f"[a][c]psnr=stats_file={work / 'psnr.log'};[b][d]ssim=stats_file={work / 'ssim.log'}"
    )
    theirs = [shutil.which("ffmpeg"), "-nostdin", "-v", "error", "-filter_complex_threads", 1, *inputs]
    with on_cores(1):
        runs = race_commands({"ours": ours, "theirs": [*theirs, "-lavfi", graph, "-f", "null", "-"]}, rounds=5)
    with open(work / "ours.csv") as file:
        found = [row["psnr_rgb"] for row in csv.DictReader(file)]
    agreed = agreement(found, re.findall(r"psnr_avg:(\S+)", (work / "psnr.log").read_text()), 0.01)
    version = re.search(r"\d+(\.\d+)+", subprocess.check_output([theirs[0], "-version"], text=True))[0]
    rival = f"FFmpeg {version}'s `psnr` and `ssim`"
    result = longer("the same, `-m psnr,ssim -c rgb`", runs["ours"], rival, runs["theirs"], "≤ 0.6")
    return result._replace(agreement=agreed)


def palettes(work: Path) -> Iterator[Result]:
    """What is saved by doing a reference's share of the work once: its decoding, its planes and VIF's pyramid."""
    pixels = photos.mosaic(1920, 1080)
    photo = photos.save(work / "photo.png", pixels)
    for side in ("copies", "palettes"):
        (work / side).mkdir()
    for colours in range(12, 252, 12):
        Image.fromarray(pixels).quantize(colours, Image.Quantize.FASTOCTREE).save(work / f"palettes/{colours}.png")
        shutil.copy(photo, work / f"copies/{colours}.png")
    rivals = {name: [*COMPARE, work / name, work / "palettes", "-j", 1] for name in ("photo.png", "copies")}
    with on_cores(1):
        shared, apart = race_commands(rivals, rounds=3).values()
    yield faster("one photograph and 20 palettes, default metrics", shared, "a copy of it for each", apart)
