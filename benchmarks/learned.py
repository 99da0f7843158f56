"""`lpips` and `dists` against their authors' packages, and their use of cores, memory and a shared reference."""

import importlib.util
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import photos
from commands import COMPARE, faster, peak_memory
from racing import Result, agreement, duration, on_cores, race, race_commands

import iqa_cli
from iqa_cli.weights.store import load_backbone

METRICS = {"lpips": "lpips", "lpips:net=vgg": "lpips", "dists": "DISTS-pytorch"}
"""Each metric, and its authors' package."""


def learned_metrics(work: Path) -> Iterator[Result]:
    if lack := _what_is_missing():
        print(f"The learned metrics are left out: {lack}.", file=sys.stderr)
        return
    yield from against_authors()
    yield from shared_reference(work)
    yield from cores_and_memory(work)


def against_authors() -> Iterator[Result]:
    """One core and one decoded 1080p pair, with the weights already loaded."""
    import torch
    from learned_peers import peer

    reference = photos.mosaic(1920, 1080)
    pair = reference, photos.compressed(reference)
    torch.set_num_threads(1)
    for metric, package in METRICS.items():
        rivals = {"ours": partial(iqa_cli.score, metric=metric, jobs=1), "theirs": peer(metric)}
        with on_cores(1):
            for function in rivals.values():
                function(*(image[:64, :64] for image in pair))
            rounds = 3 if metric == "lpips" else 1
            times, scores = race({name: partial(function, *pair) for name, function in rivals.items()}, rounds)
        rival, ratio = f"{package} on torch, {duration(times['theirs'])}", times["theirs"] / times["ours"]
        agreed = agreement(scores["ours"], scores["theirs"], 1e-5)
        yield Result(f"`{metric}`", duration(times["ours"]), rival, ratio, target="≥ 1", agreement=agreed)


def shared_reference(work: Path) -> Iterator[Result]:
    """Four tests of one reference, against the same tests with a copy of it each. Sharing saves 3 passes in 8."""
    for metric, width, height in ("lpips", 1920, 1080), ("dists", 512, 384):
        folder, pixels = work / metric, photos.mosaic(width, height)
        photos.save(folder / "one/photo.png", pixels)
        for quality in (20, 40, 60, 80):
            photos.save(folder / f"each/photo_{quality}.png", pixels)
            photos.save(folder / f"test/photo_{quality}.png", photos.compressed(pixels, quality))
        rivals = {name: _compare(metric, folder / name, folder / "test") for name in ("one", "each")}
        with on_cores(1):
            one, each = race_commands(rivals, rounds=2).values()
        yield faster(f"`{metric}`, four tests of one {width}×{height} reference", one, "four references", each)


def cores_and_memory(work: Path) -> Iterator[Result]:
    """The whole command, with its decoding."""
    usual, large = photos.save_pair(work, 1920, 1080), photos.save_pair(work, 6000, 4000)
    for metric in METRICS:
        with on_cores(2):
            rivals = {jobs: [*_compare(metric, *usual), "-j", jobs] for jobs in ("1", "2")}
            one, two = race_commands(rivals, rounds=1).values()
        yield faster(f"`{metric}`, one 1080p pair, `-j 2`", two, "`-j 1`", one)
        yield peak_memory("its peak memory", two, "≤ 1")
    for metric in ("lpips", "dists"):  # `lpips:net=vgg` holds what `dists` does, and would take minutes more.
        with on_cores(2):
            [run] = race_commands({metric: _compare(metric, *large)}, rounds=1).values()
        yield peak_memory(f"`{metric}`, peak memory of a 24-megapixel pair, in {duration(run.seconds)}", run, "≤ 2")


def _compare(metric: str, reference: Path, test: Path) -> list[object]:
    return [*COMPARE, reference, test, "-m", metric, "-f", "csv"]


def _what_is_missing() -> str:
    for package in ("torch", "lpips", "DISTS_pytorch"):
        if not importlib.util.find_spec(package):
            return f"{package} is not installed"
    try:
        for backbone in ("alex", "vgg"):
            load_backbone(backbone)
    except iqa_cli.InputError as error:
        return str(error)
    return ""
