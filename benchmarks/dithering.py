"""Make the table in docs/guides/dithering.md: how often each metric picks the better-looking image of a pair.

python benchmarks/dithering.py, after `iqa weights get alex` and `iqa weights get vgg`.

A pair is one image reduced to one k-means palette, with and without dithering. Which of the two looks better is
model-labelled, and not people's ratings: one model saw both at 1:1 beside the original, once, before it saw any score.
"""

import argparse
import csv
import io
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "guides" / "dithering.md"
START, END = "<!-- table: made by benchmarks/dithering.py -->", "<!-- end of table -->"

DITHERED, UNDITHERED, NEITHER = "dithered", "undithered", "neither"
LOOKS_BETTER = {
    "astronaut": {4: DITHERED, 16: DITHERED, 64: NEITHER},
    "camera": {4: DITHERED, 16: DITHERED, 64: NEITHER},
    "cat": {4: NEITHER, 16: NEITHER, 64: DITHERED},
    "chart": {4: UNDITHERED, 16: UNDITHERED, 64: NEITHER},
    "coffee": {4: DITHERED, 16: DITHERED, 64: DITHERED},
    "glow": {4: DITHERED, 16: DITHERED, 64: NEITHER},
    "grass": {4: UNDITHERED, 16: NEITHER, 64: NEITHER},
    "gravel": {4: UNDITHERED, 16: NEITHER, 64: NEITHER},
    "retina": {4: NEITHER, 16: NEITHER, 64: UNDITHERED},
    "rocket": {4: NEITHER, 16: DITHERED, 64: DITHERED},
    "sunset": {4: DITHERED, 16: DITHERED, 64: DITHERED},
    "tissue": {4: NEITHER, 16: UNDITHERED, 64: NEITHER},
}
LABELS = {(image, level): label for image, labels in LOOKS_BETTER.items() for level, label in labels.items()}
METRICS = "all,lpips,dists,flip:ppd=20,flip:ppd=30,flip:ppd=40"

Row = dict[str, str]
Pair = tuple[str, int]


def iqa(*arguments: str) -> list[Row]:
    command = [str(Path(sys.executable).with_name("iqa")), *arguments, "-f", "csv"]
    done = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode:
        raise SystemExit(done.returncode)
    return list(csv.DictReader(io.StringIO(done.stdout)))


def sweep(samples: str, *flags: str) -> dict[Pair, Row]:
    rows = iqa("sweep", "kmeans", samples, "--levels", "4,16,64", "-m", METRICS, "-c", "rgb", *flags)
    return {(Path(row["image"]).stem, int(row["level"])): row for row in rows}


def pick(dithered: str, undithered: str, better: str) -> str:
    """The image whose cell has the better score. A tie or an undefined score picks neither."""
    if not dithered or not undithered or dithered == undithered:
        return NEITHER
    higher, lower = (DITHERED, UNDITHERED) if float(dithered) > float(undithered) else (UNDITHERED, DITHERED)
    return higher if better == "higher" else lower


def agreements(dithered: dict[Pair, Row], undithered: dict[Pair, Row]) -> dict[str, Counter[str]]:
    """For each metric that is better higher or lower, how many pairs of each label it agrees with."""
    directions = {row["metric"]: row["better"] for row in iqa("metrics")}
    agreed = {}
    for column in next(iter(dithered.values())):
        metric = column.removesuffix("_rgb")
        better = directions.get(metric.partition(":")[0])
        if better in ("higher", "lower"):
            agreed[metric] = Counter(
                label
                for pair, label in LABELS.items()
                if pick(dithered[pair][column], undithered[pair][column], better) == label
            )
    return agreed


def table(agreed: dict[str, Counter[str]]) -> str:
    """The best metrics first. Those with the same counts share a line."""
    by_counts: dict[tuple[int, int], list[str]] = {}
    for metric in sorted(agreed):
        counts = agreed[metric][DITHERED], agreed[metric][UNDITHERED]
        by_counts.setdefault(counts, []).append(f"`{metric}`")
    totals = Counter(LABELS.values())
    lines = [
        f"| Metric | Of the {totals[DITHERED]} that look better dithered "
        f"| Of the {totals[UNDITHERED]} that look better undithered |",
        "| :-- | --: | --: |",
    ]
    for counts in sorted(by_counts, key=lambda counts: (sum(counts), counts), reverse=True):
        lines.append(f"| {', '.join(by_counts[counts])} | {counts[0]} | {counts[1]} |")
    return "\n".join(lines)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as samples:
        subprocess.run([sys.executable, ROOT / "examples" / "dithering_samples.py", samples], check=True)
        made = table(agreements(sweep(samples, "--dither"), sweep(samples)))
    page = PAGE.read_text(encoding="utf-8")
    PAGE.write_text(f"{page[: page.index(START)]}{START}\n\n{made}\n\n{page[page.index(END) :]}", encoding="utf-8")
    print(made)


if __name__ == "__main__":
    main()
