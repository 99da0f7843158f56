import csv

import numpy as np
import pytest


@pytest.fixture
def results(tmp_path):
    """Write a CSV as `iqa compare` would with a pattern. Each row is a dict with a name, and any fields and scores."""

    def write(rows, file="scores.csv"):
        columns = list(dict.fromkeys(key for row in rows for key in row if key not in ("reference", "test", "status")))
        with open(tmp_path / file, "w", newline="", encoding="utf-8") as stream:
            writer = csv.DictWriter(stream, ["reference", "test", "status", *columns, "note"], lineterminator="\n")
            writer.writeheader()
            for row in rows:
                test = "_".join(str(row[key]) for key in ("name", "tool", "k") if key in row)
                writer.writerow(
                    {"reference": f"ref/{row['name']}.png", "test": f"out/{test}.png", "status": "ok"} | row
                )
        return file

    return write


@pytest.fixture
def psnrs(results):
    """Write a CSV from each tool's PSNRs, of the images 0, 1, 2 and so on."""

    def write(**by_tool):
        rows = [
            {"name": n, "tool": tool, "psnr_rgb": score} for tool in by_tool for n, score in enumerate(by_tool[tool])
        ]
        return results(rows)

    return write


@pytest.fixture
def study():
    """Rows of 20 images, three tools and four settings. Tool b is best, and c is as good as a but larger."""
    rng = np.random.default_rng(0)
    rows = []
    for name in range(20):
        ease = rng.normal(0, 2)
        for tool, (skill, waste) in {"a": (0, 1), "b": (1, 1), "c": (0, 1.2)}.items():
            for k in (4, 16, 64, 256):
                psnr = 20 + 3 * np.log2(k) + ease + skill + rng.normal(0, 0.4)
                scores = {"psnr_rgb": psnr, "de2000": 300 / psnr, "bpp": waste * np.log2(k) * rng.uniform(0.48, 0.52)}
                rows.append({"name": f"{name:04}", "tool": tool, "k": k} | {s: round(v, 6) for s, v in scores.items()})
    return rows


@pytest.fixture
def summary(iqa):
    """Run `iqa summary`, which must succeed. The result's `said` is all its text, with no line breaks."""

    def run(*arguments, **options):
        result = iqa("summary", *arguments, **options)
        assert result.code == 0, result.err
        result.said = " ".join((result.out + result.err).split())
        return result

    return run
