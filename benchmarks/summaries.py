"""`iqa summary` on a million made-up rows, against the least that a pandas script would do."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas
from commands import SCRIPT, longer
from racing import IQA, Result, on_cores, race_commands


def million_rows(work: Path) -> Iterator[Result]:
    rows, plain, resaved = _made_up_rows(), work / "scores.csv", work / "resaved.csv"
    rows.to_csv(plain, index=False, float_format="%.10g")
    rows.to_csv(resaved, index=False, float_format="%.10g", sep=";", decimal=",")
    ours = {
        "`summary` of a million rows, `--across`": [plain, "--by", "tool", "--across", "k"],
        "the same, BD-rates": [plain, "--curve", "k", "--against", "tool=a"],
        "the same, `--across`, saved with decimal commas": [resaved, "--by", "tool", "--across", "k"],
    }
    rivals = {title: [IQA, "summary", *arguments] for title, arguments in ours.items()}
    with on_cores(1):
        runs = race_commands(rivals | {"script": [*SCRIPT, "group", plain]}, rounds=3)
    for title in ours:
        result = longer(title, runs[title], "pandas, means alone", runs["script"])
        yield result._replace(ours=f"{result.ours}, {runs[title].megabytes:.0f} MB")


def _made_up_rows() -> pandas.DataFrame:
    """50,000 images, four tools and five settings, with three scores and a size."""
    levels = [range(50_000), list("abcd"), [4, 8, 16, 64, 256]]
    rows = pandas.MultiIndex.from_product(levels, names=["name", "tool", "k"]).to_frame(index=False)
    name, bits = rows["name"].astype(str), np.log2(rows["k"])
    psnr = 18 + 3 * bits + np.random.default_rng(0).normal(0, 0.3, len(rows))
    rows.insert(0, "reference", "ref/" + name + ".png")
    rows.insert(1, "test", "out/" + name + "_" + rows["tool"] + "_" + rows["k"].astype(str) + ".png")
    rows.insert(2, "status", "ok")
    return rows.assign(psnr_lab=psnr, ssim_lab=1 - 10 ** (-psnr / 25), de2000=300 / psnr, bpp=bits * psnr / 70, note="")
