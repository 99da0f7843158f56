"""Whole commands, from start to exit."""

import csv
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import photos
from racing import IQA, Result, Usage, agreement, duration, on_cores, race, race_commands

from iqa_cli.pairing import pair_paths

COMPARE = [IQA, "compare", "--no-config"]
SCRIPT = [sys.executable, Path(__file__).with_name("scripts.py")]


def batch(work: Path, ivc: Path | None) -> Iterator[Result]:
    folder, name = (ivc, "185 IVC pairs") if ivc else (photos.save_like_ivc(work), "185 pairs in place of IVC's")
    sides = [folder / "ref", folder / "test"]
    ours = [*COMPARE, *sides, "-m", "psnr,ssim", "-o", work / "ours.csv"]
    rivals = {"ours": [*ours, "-j", 1], "decode": [*SCRIPT, "decode", *sides]}
    with on_cores(1):
        script = race_commands(rivals | {"script": [*SCRIPT, "score", folder, work / "theirs.csv"]}, rounds=1)
        alone = race_commands(rivals, rounds=3)
    with open(work / "ours.csv") as our_file, open(work / "theirs.csv") as their_file:
        found = {Path(row[1]).name: row[3:-1] for row in csv.reader(our_file)}
        expected = {row[0]: row[1:] for row in csv.reader(their_file)}
    agreed = agreement([found[name] for name in expected], list(expected.values()), 2e-3)
    title = f"{name}, `-m psnr,ssim -j 1`"
    yield faster(title, script["ours"], "a scikit-image script", script["script"], "≥ 12")._replace(agreement=agreed)
    yield longer(title, alone["ours"], "decoding alone", alone["decode"])
    with on_cores(2):
        threads = race_commands({"one": [*ours, "-j", 1], "two": [*ours, "-j", 2]}, rounds=7)
        default = race_commands({"one": [*COMPARE, *sides, "-j", 1], "two": [*COMPARE, *sides, "-j", 2]}, rounds=3)
    yield faster("the same, `-j 2`", threads["two"], "`-j 1`", threads["one"], "≥ 1.7")
    yield faster("the same, default metrics, `-j 2`", default["two"], "`-j 1`", default["one"])


def start_up(work: Path) -> Iterator[Result]:
    rivals = {"ours": [*COMPARE, *photos.save_pair(work, 256, 256)], "numpy": [sys.executable, "-c", "import numpy"]}
    runs = race_commands(rivals, rounds=30)
    yield longer("one 256×256 pair, default metrics", runs["ours"], "`import numpy`", runs["numpy"], "≤ 2.5")


def large(work: Path) -> Iterator[Result]:
    small, big = photos.save_pair(work, 1897, 1265), photos.save_pair(work, 6000, 4000)
    copy = shutil.copy(big[0], work / "copy.png")
    rivals = {"small": [*COMPARE, *small], "big": [*COMPARE, *big], "one": [*COMPARE, *big, "-j", 1]}
    with on_cores(2):
        runs = race_commands(rivals | {"same": [*COMPARE, big[0], copy], "decode": [*SCRIPT, "decode", copy]}, rounds=3)
    ten = Usage(*(10 * figure for figure in runs["small"]))
    yield faster("one 24-megapixel pair, `-j 2`", runs["big"], "`-j 1`", runs["one"])
    yield longer("its time", runs["big"], "ten times that of 2.4 megapixels", ten, "≤ 1")
    yield _larger("its peak memory", runs["big"], "ten times that of 2.4 megapixels", ten, "≤ 1")
    yield peak_memory("its peak memory", runs["big"], "≤ 1")
    yield longer("two identical 24-megapixel files", runs["same"], "decoding one", runs["decode"])


def long_run(work: Path) -> Iterator[Result]:
    flags = "-m", "psnr,ssim", "-o", work / "long.csv"
    rivals = {str(n): [*COMPARE, *_small_pairs(work / str(n), n), *flags] for n in (1000, 10_000)}
    with on_cores(2):
        short, long = race_commands(rivals, rounds=3).values()
    yield longer("10,000 pairs of 128×128, `-m psnr,ssim`, to CSV", long, "1,000 pairs", short, "≤ 10")
    yield _larger("their peak memory", long, "1,000 pairs", short, "≤ 1.2")


def pairing(work: Path) -> Iterator[Result]:
    for side in ("ref", "test"):
        for folder in range(100):
            (work / side / str(folder)).mkdir(parents=True)
            for n in range(1000):
                (work / side / str(folder) / f"{n}.png").touch()
    times, _ = race({"ours": lambda: pair_paths(str(work / "ref"), [str(work / "test")])}, rounds=3)
    yield Result("pairing 100,000 files with 100,000", duration(times["ours"]), "", times["ours"] * 10, " µs a pair")


def sweep(work: Path) -> Iterator[Result]:
    coffee = photos.save(work / "coffee.png", photos.photograph("coffee"))
    rivals = {most: [*SCRIPT, "cluster", coffee, most] for most in ("0", "20")}
    with on_cores(2):
        runs = race_commands(rivals | {"ours": [IQA, "sweep", "kmeans", coffee]}, rounds=3)
    theirs = runs["20"]._replace(seconds=runs["20"].seconds - runs["0"].seconds)
    yield faster("`sweep kmeans` of `coffee`", runs["ours"], "scikit-learn's clustering alone", theirs, "≥ 1")


def cluster(work: Path) -> Iterator[Result]:
    """What the client spends on each pair, which bounds how many workers it can feed."""
    from distributed import LocalCluster

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as workers:
        flags = "-m", "psnr", "-o", work / "far.csv", "-f", "csv", "--scheduler", workers.scheduler_address
        rivals = {str(n): [*COMPARE, *_small_pairs(work / str(n), n), *flags] for n in (1000, 5000)}
        short, long = race_commands(rivals, rounds=2).values()
    each = (long.cpu_seconds - short.cpu_seconds) / 4000
    yield Result("a cluster's client, CPU for each pair", duration(each), "", 1 / each, " pairs a second")


def _small_pairs(folder: Path, count: int) -> list[Path]:
    pair = photos.save_pair(folder, 128, 128)
    for source, side in zip(pair, ("ref", "test"), strict=True):
        (folder / side).mkdir()
        for n in range(count):
            (folder / side / f"{n}.png").hardlink_to(source)
    return [folder / "ref", folder / "test"]


def faster(work: str, ours: Usage, rival: str, theirs: Usage, target: str = "") -> Result:
    ratio = theirs.seconds / ours.seconds
    return Result(work, duration(ours.seconds), f"{rival}, {duration(theirs.seconds)}", ratio, target=target)


def longer(work: str, ours: Usage, rival: str, theirs: Usage, target: str = "") -> Result:
    return faster(work, ours, rival, theirs, target)._replace(figure=ours.seconds / theirs.seconds, unit="× the time")


def peak_memory(work: str, ours: Usage, target: str) -> Result:
    return Result(work, f"{ours.megabytes:.0f} MB", "", ours.megabytes / 1000, " GB", target)


def _larger(work: str, ours: Usage, rival: str, theirs: Usage, target: str) -> Result:
    rival, ratio = f"{rival}, {theirs.megabytes:.0f} MB", ours.megabytes / theirs.megabytes
    return Result(work, f"{ours.megabytes:.0f} MB", rival, ratio, "× the memory", target)
