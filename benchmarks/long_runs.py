"""How time and memory grow with the number of pairs."""

import itertools
import random
import shutil
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import photos
from commands import COMPARE, larger, longer
from racing import Result, duration, on_cores, race, race_commands

from iqa_cli.pairing import pair_paths

LINKS_PER_FILE = 1000
"""NTFS allows 1,023 hard links to a file, and ext4 65,000."""


def returning_references(work: Path) -> Iterator[Result]:
    """A list like IVC's and the same ten times over, in which each reference comes back much later."""
    photos.save_like_ivc(work)
    tests = sorted(path.name for path in (work / "test").iterdir())
    pairs = [(f"ref/{test.partition('_')[0]}.png", f"test/{test}") for test in tests]
    with_copies = []
    for copy, (reference, test) in itertools.product(range(10), pairs):
        with_copies.append((reference.replace(".png", f"-{copy}.png"), test))
        shutil.copy(work / reference, work / with_copies[-1][0])
    random.Random(0).shuffle(with_copies)
    lists = {"short": pairs, "long": 10 * pairs, "shuffled": with_copies}
    flags = "-m", "psnr", "-o", work / "scores.csv"
    rivals = {name: [*COMPARE, "--pairs", _save_list(work / f"{name}.csv", lists[name]), *flags] for name in lists}
    with on_cores(2):
        short, long, shuffled = race_commands(rivals, rounds=2).values()
    yield larger("peak memory of 1,850 listed pairs of 512×512, `-m psnr`", long, "185 pairs", short, "≤ 1.2")
    yield larger("the same, shuffled, with 100 references", shuffled, "185 pairs", short, "≤ 1.2")


def long_run(work: Path) -> Iterator[Result]:
    flags = "-m", "psnr,ssim", "-o", work / "long.csv"
    rivals = {str(n): [*COMPARE, *_linked_pairs(work / str(n), n), *flags] for n in (1000, 10_000)}
    with on_cores(2):
        short, long = race_commands(rivals, rounds=3).values()
    yield longer("10,000 pairs of 128×128, `-m psnr,ssim`, to CSV", long, "1,000 pairs", short, "≤ 10")
    yield larger("their peak memory", long, "1,000 pairs", short, "≤ 1.2")


def million_pairs(work: Path, count: int = 1_000_000) -> Iterator[Result]:
    """Every pair has names of its own, and each side is one flat folder."""
    few, many = work / "few", work / "many"
    for folder, size in ((few, 10_000), (many, count)):
        _linked_pairs(folder, size, side=8)
        _save_list(folder / "list.csv", ((f"ref/{name}", f"test/{name}") for name in _names(size)))
    runs: dict[str, Callable[[Path], list[object]]] = {
        f"{count:,} listed pairs of 8×8, to CSV": lambda folder: ["--pairs", folder / "list.csv"],
        "the same from two folders": lambda folder: [folder / "ref", folder / "test"],
        "those, continued with `--resume`": lambda folder: [folder / "ref", folder / "test", "--resume"],
        "one shard of ten of those": lambda folder: [folder / "ref", folder / "test", "--shard", "4/10"],
    }
    for title, arguments in runs.items():
        rivals = {
            folder.name: [*COMPARE, *arguments(folder), "-m", "psnr", "-c", "rgb", "-f", "csv", "-o", folder / "s.csv"]
            for folder in (few, many)
        }
        with on_cores(2):
            short, long = race_commands(rivals, rounds=1).values()
        rival = f"10,000 pairs, {short.megabytes:.0f} MB"
        yield Result(f"peak memory: {title}", f"in {long.seconds:.0f} s", rival, long.megabytes, " MB", "≤ 200")


def pairing(work: Path) -> Iterator[Result]:
    for side in ("ref", "test"):
        for folder in range(100):
            (work / side / str(folder)).mkdir(parents=True)
            for n in range(1000):
                (work / side / str(folder) / f"{n}.png").touch()
    times, _ = race({"ours": lambda: pair_paths(str(work / "ref"), [str(work / "test")])}, rounds=3)
    yield Result("pairing 100,000 files with 100,000", duration(times["ours"]), "", times["ours"] * 10, " µs a pair")


def cluster(work: Path) -> Iterator[Result]:
    """What the client spends on each pair, which bounds how many workers it can feed."""
    from distributed import LocalCluster

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as workers:
        flags = "-m", "psnr", "-o", work / "far.csv", "-f", "csv", "--scheduler", workers.scheduler_address
        rivals = {str(n): [*COMPARE, *_linked_pairs(work / str(n), n), *flags] for n in (1000, 5000)}
        short, long = race_commands(rivals, rounds=2).values()
    each = (long.cpu_seconds - short.cpu_seconds) / 4000
    yield Result("a cluster's client, CPU for each pair", duration(each), "", 1 / each, " pairs a second")


def _names(count: int) -> Iterator[str]:
    return (f"photograph_from_the_archive_{n}.png" for n in range(count))


def _linked_pairs(folder: Path, count: int, side: int = 128) -> list[Path]:
    """Two folders of square images, which are hard links to a few files."""
    folders = [folder / "ref", folder / "test"]
    for source, destination in zip(photos.save_pair(folder, side, side), folders, strict=True):
        destination.mkdir()
        for n, name in enumerate(_names(count)):
            if n % LINKS_PER_FILE == 0:
                original = shutil.copy(source, destination / name)
            else:
                (destination / name).hardlink_to(original)
    return folders


def _save_list(path: Path, pairs: Iterable[tuple[str, str]]) -> Path:
    with open(path, "w") as file:
        file.write("reference,test\n")
        file.writelines(f"{reference},{test}\n" for reference, test in pairs)
    return path
