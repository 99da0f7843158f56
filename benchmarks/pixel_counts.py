"""`pixelmatch` against the npm package, on one core and decoded 1080p pairs."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import photos
import screenshots
from racing import Result, agreement, duration, on_cores, race
from screenshots import NODE_MODULES

import iqa_cli

HERE = Path(__file__).resolve().parent
ROUNDS = 3


def against_npm(folder: Path) -> Iterator[Result]:
    if not shutil.which("node") or not (NODE_MODULES / "pixelmatch-7").is_dir():
        print("pixelmatch is left out: it needs Node.js and `make build/peers/.installed`", file=sys.stderr)
        return
    photo = photos.mosaic(1920, 1080)
    cases = {
        "a photograph and its JPEG": (photo, photos.compressed(photo)),
        "a screenshot with one digit changed": (screenshots.table(), screenshots.table(first_number=4827)),
    }
    for work, pair in cases.items():
        ours, theirs = [], []
        with on_cores(1):
            for _ in range(ROUNDS):
                times, counts = race({"ours": partial(iqa_cli.score, *pair, "pixelmatch", jobs=1)}, rounds=5)
                their_count, seconds = _in_node(pair, folder)
                ours.append(times["ours"])
                theirs.append(seconds)
        yield Result(
            f"`pixelmatch`, {work}",
            duration(min(ours)),
            f"pixelmatch 7.2.0 in Node.js, {duration(min(theirs))}",
            min(theirs) / min(ours),
            target="≥ 3",
            agreement=agreement(counts["ours"], their_count, 0),
        )


def _in_node(pair: tuple[np.ndarray, np.ndarray], folder: Path) -> tuple[int, float]:
    """The package's count and its best time, which leaves out starting Node.js and reading the pixels."""
    height, width = pair[0].shape[:2]
    paths = [folder / "reference.rgba", folder / "test.rgba"]
    for image, path in zip(pair, paths, strict=True):
        np.dstack([image, np.full((height, width), 255, np.uint8)]).tofile(path)
    command = ["node", HERE / "pixel_counts.cjs", *paths, str(width), str(height)]
    count, seconds = subprocess.check_output(command, env=os.environ | {"NODE_PATH": str(NODE_MODULES)}).split()
    return int(count), float(seconds)
