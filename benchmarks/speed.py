"""Race iqa against its peers, and print the table of docs/reference/speed.md. `make bench` sets up and runs this."""

import argparse
import contextlib
import functools
import importlib.metadata
import platform
import re
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import batches
import commands
import decoding
import functions
import learned
import long_runs
import perceptual
import pixel_counts
import screenshots
import small_images
import summaries
from racing import Result

import iqa_cli
from iqa_cli.kernels.choice import IN_USE
from iqa_cli.parallel import usable_cores

ROOT = Path(__file__).resolve().parents[1]
HEADER = ["| Work | iqa | Against | Result | Target | Scores differ by |", "|---|--:|---|--:|---|--:|"]
LIBRARIES = (
    "numpy",
    "scikit-image",
    "scikit-learn",
    "opencv-contrib-python-headless",
    "fast-ssim",
    "sewar",
    "flip-evaluator",
    "piq",
    "torch",
)


def sections(ivc: Path | None) -> dict[str, Callable[[Path], Iterator[Result]]]:
    """Each part of the benchmark, as a function of a scratch folder."""
    return {
        "peers": lambda _: functions.against_peers(),
        "metrics": lambda _: functions.every_metric(),
        "codecs": perceptual.codec_metrics,
        "pixelmatch": pixel_counts.against_npm,
        "learned": learned.learned_metrics,
        "spot": screenshots.against_decoding,
        "png": decoding.against_libpng,
        "photographs": batches.photographs,
        "palettes": batches.palettes,
        "odiff": screenshots.against_odiff,
        "thumbnails": small_images.thumbnails,
        "batch": functools.partial(commands.batch, ivc=ivc),
        "start-up": commands.start_up,
        "large": commands.large,
        "references": long_runs.returning_references,
        "long-run": long_runs.long_run,
        "million": long_runs.million_pairs,
        "pairing": long_runs.pairing,
        "sweep": commands.sweep,
        "summary": summaries.million_rows,
        "cluster": long_runs.cluster,
    }


def machine() -> str:
    processor, versions = platform.processor() or platform.machine(), []
    with contextlib.suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    for name in LIBRARIES:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions.append(f"{name} {importlib.metadata.version(name)}")
    return (
        f"{processor}, {usable_cores()} cores, {platform.system()}, Python {platform.python_version()}; "
        f"iqa {iqa_cli.__version__} (kernels: {IN_USE}); {', '.join(versions)}."
    )


def table(parts: list[Callable[[Path], Iterator[Result]]]) -> Iterator[str]:
    yield from (machine(), "", *HEADER)
    for part in parts:
        with tempfile.TemporaryDirectory() as scratch:
            yield from (f"| {' | '.join(result.cells)} |" for result in part(Path(scratch)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(sections(None)), help="run just these parts")
    parser.add_argument("--ivc", type=Path, help="the IVC database as PNG, in ref/ and test/; else a stand-in is made")
    parser.add_argument("--write", action="store_true", help="replace the table in docs/reference/speed.md")
    arguments = parser.parse_args()
    if arguments.only and arguments.write:
        parser.error("--write needs the whole benchmark")

    parts = sections(arguments.ivc)
    lines = []
    for line in table([parts[name] for name in arguments.only or parts]):
        print(line, flush=True)
        lines.append(line)
    if arguments.write:
        page = ROOT / "docs/reference/speed.md"
        before, start, _, end, after = re.split("(<!-- benchmark.*? -->)", page.read_text())
        page.write_text("\n".join([before + start, *lines, end + after]))


if __name__ == "__main__":
    main()
