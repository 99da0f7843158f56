"""SSIMULACRA 2, Butteraugli and FLIP against scikit-image's SSIM and their authors' programs."""

import importlib.util
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import photos
from commands import COMPARE, faster, peak_memory
from functions import reference_ssim, score
from racing import Result, agreement, duration, on_cores, race, race_commands

# Each metric's program among libjxl's tools, and how far its score may be from ours. Butteraugli varies by release.
PROGRAMS = {"ssimulacra2": ("ssimulacra2", 0.2), "butteraugli": ("butteraugli_main", 0.5)}


def codec_metrics(work: Path) -> Iterator[Result]:
    reference = photos.mosaic(1920, 1080)
    pair = reference, photos.compressed(reference)
    with on_cores(1):
        yield from _against_ssim(pair)
        yield from _against_libjxl(pair, work)
        yield from _against_flip_evaluator(pair)
    yield from _cores_and_memory(work)


def _against_ssim(pair: tuple[np.ndarray, np.ndarray]) -> Iterator[Result]:
    yardstick = partial(reference_ssim, *map(photos.gray, pair))
    for metric, target in ("ssimulacra2", "≤ 0.6"), ("butteraugli", "≤ 2"):
        times, _ = race({"ours": partial(score, *pair, metric), "theirs": yardstick}, rounds=7)
        rival, ratio = f"scikit-image SSIM, {duration(times['theirs'])}", times["ours"] / times["theirs"]
        yield Result(f"`{metric}`", duration(times["ours"]), rival, ratio, "× the time", target)


def _against_libjxl(pair: tuple[np.ndarray, np.ndarray], work: Path) -> Iterator[Result]:
    """The programs take only files, so both sides read the pair from PPM, which needs no decoding."""
    files = [photos.save(work / name, image) for name, image in zip(("x.ppm", "y.ppm"), pair, strict=True)]
    for metric, (program, tolerance) in PROGRAMS.items():
        if not shutil.which(program):
            print(f"{program} is left out: it is among libjxl's developer tools, and not on the PATH", file=sys.stderr)
            continue
        theirs = partial(subprocess.check_output, [program, *files], stderr=subprocess.DEVNULL)
        times, results = race({"ours": partial(score, *files, metric), "theirs": theirs}, rounds=3)
        agreed = agreement(results["ours"], float(results["theirs"].split()[0]), tolerance)
        rival, ratio = f"libjxl's `{program}`, {duration(times['theirs'])}", times["theirs"] / times["ours"]
        yield Result(f"`{metric}`, from files", duration(times["ours"]), rival, ratio, agreement=agreed)


def _against_flip_evaluator(pair: tuple[np.ndarray, np.ndarray]) -> Iterator[Result]:
    if not importlib.util.find_spec("flip_evaluator"):
        print("flip-evaluator is left out: it is not installed", file=sys.stderr)
        return
    import flip_evaluator

    floats = [image.astype(np.float32) / 255 for image in pair]
    theirs = partial(flip_evaluator.evaluate, *floats, "LDR", applyMagma=False)
    times, results = race({"ours": partial(score, *pair, "flip"), "theirs": theirs}, rounds=3)
    agreed = agreement(results["ours"], results["theirs"][0].mean(dtype=np.float64), 1e-5)
    rival, ratio = f"flip-evaluator, {duration(times['theirs'])}", times["theirs"] / times["ours"]
    yield Result("`flip`", duration(times["ours"]), rival, ratio, target="≥ 15", agreement=agreed)


def _cores_and_memory(work: Path) -> Iterator[Result]:
    """The whole command, with its decoding."""
    flags = "-m", "ssimulacra2,butteraugli,butteraugli3,flip,pixelmatch"
    usual, large = ([*COMPARE, *photos.save_pair(work, *size), *flags] for size in ((1920, 1080), (6000, 4000)))
    with on_cores(2):
        runs = race_commands({"usual": usual, "two": large, "one": [*large, "-j", 1]}, rounds=2)
    what = "`ssimulacra2`, `butteraugli`, `flip` and `pixelmatch`, one 24-megapixel pair, `-j 2`"
    yield faster(what, runs["two"], "`-j 1`", runs["one"])
    yield peak_memory("its peak memory", runs["two"], "≤ 2")
    yield peak_memory("the same at 1080p", runs["usual"], "≤ 1")
