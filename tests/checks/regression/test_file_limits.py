"""Limits on `bytes`, `bpp` and `colours` hold for every kind of file, beside the check of the picture."""

import numpy as np
import pytest

from tests.checks.regression.pages import page, statuses
from tests.images.makers import pillow

SVG = '<svg xmlns="http://www.w3.org/2000/svg"/>'


def gif(*counts):
    """A frame of 10×20 pixels for each count of grays."""
    first, *more = (np.resize(np.arange(count, dtype=np.uint8), (10, 20)) for count in counts)
    return pillow(first, "GIF", more=more)


def test_a_size_limit_leaves_the_default_in_force(iqa, shots):
    result = iqa("check", "ref", "out", "--max", "bytes=1e9")
    assert result.code == 1 and "changed.png: spot" in result.out and "2 ok, 1 failed" in result.out
    assert iqa("check", "ref", "out", "--max", "bytes=1e9", "--max", "md=255").code == 0


def test_a_file_that_is_too_large_has_no_place_and_nothing_to_approve(iqa, shots, tmp_path):
    result = iqa("check", "ref/noisy.png", "out/noisy.png", "--max", "bytes=10")
    size = (tmp_path / "out/noisy.png").stat().st_size
    assert result.code == 1 and f"bytes {size} is above the maximum 10\n" in result.out
    assert "approve" not in result.out


def test_every_kind_of_file_is_held_to_the_limit(iqa, write, save, tmp_path):
    pairs = {"same.svg": (SVG, SVG), "other.svg": (SVG, SVG + " "), "same.gif": (gif(2, 3), gif(2, 3))}
    for name, (reference, test) in (pairs | {"other.gif": (gif(2, 3), gif(2, 4))}).items():
        write(f"ref/{name}", reference)
        write(f"out/{name}", test)
    save("ref/smaller.png", page())
    save("out/smaller.png", page()[:50])
    result = iqa("check", "ref", "out", "--max", "bytes=10", "-f", "csv", "-o", "r.html", "--maps", "maps")
    assert result.code == 1 and len(result.rows) == 5 and "error" not in result.err
    for row in result.rows:
        size = (tmp_path / row["test"]).stat().st_size
        assert int(row["bytes"]) == size and row["note"].count(f"bytes {size} is above") == 1
    loose = statuses(iqa("check", "ref", "out", "--max", "bytes=1e9", "-f", "csv"))
    assert (loose["same.svg"], loose["same.gif"], loose["other.svg"]) == ("ok", "ok", "failed")


def test_an_animation_has_the_pixels_of_all_its_frames_and_the_colours_of_its_richest(iqa, write):
    content = gif(2, 7, 3)
    (row,) = iqa("check", write("a.gif", content), write("b.gif", content), "-m", "bpp,colours", "-f", "csv").rows
    assert (float(row["bpp"]), row["colours"]) == (pytest.approx(8 * len(content) / 600), "7")


def test_a_vector_file_misses_a_limit_on_its_pixels(iqa, write):
    result = iqa("check", write("a.svg", SVG), write("b.svg", SVG), "--max", "bpp=2")
    assert result.code == 1 and "bpp is undefined" in result.out and "its pixels are not read" in result.out


def test_one_byte_more_in_millions_counts_and_is_shown(iqa, write):
    content = pillow(page(), "PNG").ljust(3_000_000, b"\0")
    run = "compare", write("a.png", content), write("b.png", content), "-m", "bytes"
    iqa(*run, "-o", "base.csv")
    write("b.png", content + b"\0")
    assert "bytes 3000001 is worse than the baseline's 3000000" in iqa(*run, "--baseline", "base.csv").err
    assert "bytes 3000001 is above the maximum 10" in iqa(*run, "--max", "bytes=10").err
