"""`pixelmatch`, against counts that the npm package 7.2.0 gave and counts that are plain from the pictures."""

import re

import numpy as np
import pytest
import tifffile

from iqa_cli import score
from iqa_cli.metrics.pixelmatch import pixelmatch

PAPER = np.full((20, 30, 3), 200, np.uint8)


def with_patch(colour, paper=PAPER):
    """A patch of 4×5 pixels."""
    page = paper.copy()
    page[8:12, 10:15] = colour
    return page


@pytest.mark.parametrize("kernels", ["", "numpy"], ids=["default", "numpy"])
def test_the_counts_are_the_npm_packages(iqa, save, photo, kernels):
    expected = {0: "47507", 0.05: "5354", 0.1: "2560", 0.2: "1003", 1: "0"}
    metrics = ",".join(f"pixelmatch:threshold={threshold}" for threshold in expected)
    pair = save("x.png", photo), save("y.png", np.roll(photo, 1, axis=1))
    [row] = iqa("compare", *pair, "-m", metrics, "-f", "csv", env={"IQA_KERNELS": kernels}).rows
    assert {threshold: row[f"pixelmatch:threshold={threshold}"] for threshold in expected} == expected


@pytest.mark.parametrize("jobs", [1, 3])
def test_strips_join_without_a_seam(photo, jobs):
    """The npm package gave this count too. A posterised photograph has many flat pixels, and many slopes."""
    x = np.tile(photo // 64 * 64, (4, 4, 1))
    assert score(x, np.roll(x, 1, axis=0), "pixelmatch", jobs=jobs) == 63140


def test_counts_are_whole_numbers(iqa, save):
    result = iqa(
        "compare", save("x.png", PAPER), "x.png", save("y.png", with_patch(0)), "-m", "pixelmatch", "-f", "json"
    )
    assert re.findall(r'"pixelmatch": ([\d.]+)', result.out)[:2] == ["0", "20"]


def test_gray_differs_from_27_levels_up():
    assert [score(PAPER, PAPER - step, "pixelmatch") for step in (26, 27)] == [0, 600]


def test_an_edge_that_is_drawn_softer_is_not_counted():
    sharp = PAPER.copy()
    sharp[:, 15:] = 0
    soft, moved = sharp.copy(), sharp.copy()
    soft[:, 15], moved[:, 15] = 100, 200
    assert [score(sharp, test, "pixelmatch") for test in (soft, moved)] == [0, 20]


def test_an_8_bit_picture_in_16_bits_has_the_same_count(iqa, save, photo, tmp_path):
    for name, pixels in {"x": photo, "y": np.roll(photo, 1, axis=1)}.items():
        save(f"{name}.png", pixels)
        tifffile.imwrite(tmp_path / f"{name}.tif", pixels * np.uint16(257), photometric="rgb")
    for pair in (("x.tif", "y.tif"), ("x.png", "y.tif"), ("x.tif", "y.png")):
        assert iqa("compare", *pair, "-m", "pixelmatch", "-f", "csv").rows[0]["pixelmatch"] == "2560"


def test_samples_are_neither_rounded_nor_clipped():
    deep = PAPER * np.uint16(257)
    assert score(deep, with_patch(200 * 257 + 1, deep), "pixelmatch:threshold=0") == 20
    red = np.full(PAPER.shape, (255, 0, 0), np.float32)
    assert pixelmatch(red, with_patch((279, -58, -38), red)) == 20  # This is the red of Display P3.


def test_transparency_counts_over_the_worse_background():
    clear = np.zeros((20, 30, 4), np.uint8)
    for gray in (25, 230):
        assert score(clear, with_patch((gray, gray, gray, 255), clear), "pixelmatch") == 20
    assert score(clear, with_patch((255, 0, 0, 0), clear), "pixelmatch") == 0


@pytest.mark.parametrize("ignored", ["match", "skip"])
def test_ignored_pixels_are_not_counted(iqa, save, ignored):
    pair = save("x.png", PAPER), save("y.png", with_patch(160))
    flags = "-m", "pixelmatch,pixelmatch:threshold=0.2", "--ignore", "0,0,12,20", "--ignored", ignored
    [row] = iqa("compare", *pair, *flags, "-f", "csv").rows
    assert (row["pixelmatch"], row["pixelmatch:threshold=0.2"]) == ("12", "0")


def test_its_limit_replaces_the_default_of_a_check(iqa, save):
    pair = save("x.png", PAPER), save("y.png", with_patch(0))
    assert iqa("check", *pair, "--max", "pixelmatch=20").code == 0
    failed = iqa("check", *pair, "--max", "pixelmatch=19")
    assert failed.code == 1 and "pixelmatch 20 is above the maximum 19" in failed.out + failed.err


def test_a_threshold_beyond_1_is_refused(iqa, save):
    result = iqa("compare", save("x.png", PAPER), "x.png", "-m", "pixelmatch:threshold=20")
    assert result.code == 2 and "from 0 up to 1" in result.err
