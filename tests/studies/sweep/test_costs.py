"""The sizes of quantized images, and `-m bytes,bpp,colours` in a sweep."""

import io
import subprocess

import numpy as np
import pytest
from PIL import Image

from iqa_cli.studies.sweep.palette_png import palette_png

pytestmark = pytest.mark.usefixtures("pictures")

CSV = "-c", "rgb", "-f", "csv"
BIT_DEPTH = 24  # its place in a PNG file


@pytest.mark.parametrize(("count", "depth"), [(1, 1), (2, 1), (3, 2), (4, 2), (5, 4), (16, 4), (17, 8), (256, 8)])
@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA"])
def test_the_palette_png_holds_the_samples_at_the_least_depth(mode, count, depth):
    random = np.random.default_rng(count)
    colours = random.integers(1, 256, (count, len(mode)), np.uint8)
    colours[:, 0] = np.arange(count)
    samples = colours[random.permutation(23 * 13).reshape(23, 13) % count].squeeze()
    file = palette_png(samples)
    image = Image.open(io.BytesIO(file))
    assert (image.mode, file[BIT_DEPTH]) == ("P", depth)
    assert np.array_equal(image.convert("RGBA"), Image.fromarray(samples).convert("RGBA"))


def test_clear_pixels_share_one_entry():
    file = palette_png(np.uint16([[[9, 9, 9, 0], [7, 7, 7, 0], [1, 2, 3, 255]]]) * 257)
    assert file[BIT_DEPTH] == 1
    assert np.asarray(Image.open(io.BytesIO(file)).convert("RGBA")).tolist() == [[[0] * 4, [0] * 4, [1, 2, 3, 255]]]


@pytest.mark.parametrize("count", [2, 4, 16, 64, 256])
def test_the_same_pixels_cost_what_they_cost_pngquant(pngquant, save_file, photo, count):
    theirs = subprocess.check_output([pngquant, str(count), "-"], input=save_file("p.png", photo).read_bytes())
    ours = palette_png(np.asarray(Image.open(io.BytesIO(theirs)).convert("RGB")))
    assert len(ours) == pytest.approx(len(theirs), rel=0.02)


def test_the_measured_file_has_the_scored_pixels_with_or_without_a_palette(iqa, save, photo):
    alpha = np.broadcast_to(np.arange(256, dtype=np.uint8) // 64 * 85, photo.shape[:2])
    save("ref/soft.png", np.dstack([photo, alpha])), save("ref/opaque.png", photo), save("ref/gray.png", photo[..., 0])
    arguments = "sweep", "mediancut", "ref", "--levels", "4,200,300", *CSV
    swept = iqa(*arguments, "-m", "psnr,bytes", "--save", "out").rows[:9]
    compared = iqa("compare", "ref", "out", "-m", "psnr,bytes", *CSV).rows
    assert [(row["psnr_rgb"], row["bytes"]) for row in swept] == [(row["psnr_rgb"], row["bytes"]) for row in compared]
    assert ["no PNG palette" in row["note"] for row in swept] == [False] * 5 + [True, False, True, True]
    assert [row["psnr_rgb"] for row in iqa(*arguments, "-m", "psnr").rows[:9]] == [row["psnr_rgb"] for row in swept]


def test_costs_that_are_asked_for_are_the_sweeps_own(iqa):
    arguments = "sweep", "blur,jpeg,kmeans", "a.png", "--levels", "5", "-c", "rgb"
    blur, jpeg, kmeans = iqa(*arguments, "-m", "bpp,psnr,colours", *CSV, "--sort", "colours").rows[::-1]
    assert list(blur) == ["image", "kind", "level", "psnr_rgb", "bytes", "bpp", "colours", "palette", "note"]
    assert (blur["kind"], blur["bpp"], kmeans["colours"]) == ("blur", "", "5") and float(kmeans["bpp"]) < 4
    usual = iqa(*arguments, "-m", "psnr", *CSV).rows
    assert [row["bpp"] for row in usual] == ["", jpeg["bpp"], ""]
    lines = iqa(*arguments, "-m", "bpp,psnr", "-f", "plain").out.splitlines()
    assert lines == [f"{row['bpp'] or '-'}\t{row['psnr_rgb']}" for row in (blur, jpeg, kmeans)]


def test_costs_alone_have_means_tables_and_targets(iqa):
    arguments = "sweep", "kmeans", "in", "--levels", "3,9", "-m", "colours", "--target", "colours=5"
    rows = iqa(*arguments, *CSV, "--plot", "p.png").rows
    assert [(row["colours"], row["target"]) for row in rows] == [("3", "cheapest"), ("9", "missed")] * 3
    assert "bytes" not in rows[0] and iqa(*arguments).out.count("Mean") == 3


def test_a_plug_in_keeps_its_name_but_shares_no_column_with_a_program(iqa, tmp_path):
    head = "from iqa_cli import metric\n"
    metric = "@metric(better='lower', takes='rgb')\ndef {}(x, y):\n    return 0.25\n"
    (tmp_path / "own.py").write_text(head + metric.format("bpp") + metric.format("colours"))
    flags = "a.png", "--plugin", "own.py", "-m", "bpp,colours", "--levels", "4", *CSV
    [row] = iqa("sweep", "kmeans", *flags).rows
    assert (row["bpp"], row["colours"]) == ("0.25", "0.25") and "bytes" not in row
    assert "share the column bpp" in iqa("sweep", "kmeans,x", *flags, "--program", "x=cp {in} {out}").err
