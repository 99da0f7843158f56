"""Whole commands, from start to exit."""

import csv
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import photos
from racing import IQA, Result, Usage, agreement, duration, on_cores, race_commands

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
    yield larger("its peak memory", runs["big"], "ten times that of 2.4 megapixels", ten, "≤ 1")
    yield peak_memory("its peak memory", runs["big"], "≤ 1")
    yield longer("two identical 24-megapixel files", runs["same"], "decoding one", runs["decode"])


def sweep(work: Path) -> Iterator[Result]:
    coffee = photos.save(work / "coffee.png", photos.photograph("coffee"))
    rivals = {most: [*SCRIPT, "cluster", coffee, most] for most in ("0", "20")}
    with on_cores(2):
        runs = race_commands(rivals | {"ours": [IQA, "sweep", "kmeans", coffee]}, rounds=3)
    theirs = runs["20"]._replace(seconds=runs["20"].seconds - runs["0"].seconds)
    yield faster("`sweep kmeans` of `coffee`", runs["ours"], "scikit-learn's clustering alone", theirs, "≥ 1")


def faster(work: str, ours: Usage, rival: str, theirs: Usage, target: str = "") -> Result:
    ratio = theirs.seconds / ours.seconds
    return Result(work, duration(ours.seconds), f"{rival}, {duration(theirs.seconds)}", ratio, target=target)


def longer(work: str, ours: Usage, rival: str, theirs: Usage, target: str = "") -> Result:
    return faster(work, ours, rival, theirs, target)._replace(figure=ours.seconds / theirs.seconds, unit="× the time")


def peak_memory(work: str, ours: Usage, target: str) -> Result:
    return Result(work, f"{ours.megabytes:.0f} MB", "", ours.megabytes / 1000, " GB", target)


def larger(work: str, ours: Usage, rival: str, theirs: Usage, target: str) -> Result:
    rival, ratio = f"{rival}, {theirs.megabytes:.0f} MB", ours.megabytes / theirs.megabytes
    return Result(work, f"{ours.megabytes:.0f} MB", rival, ratio, "× the memory", target)
