"""The reading rules and their flags, through the real command."""

import math

import numpy as np
import pytest

from . import makers
from .makers import exif, noise, pillow, png, psnr, tiff


def decibels(difference):
    return pytest.approx(20 * math.log10(255 / difference), abs=1e-3)


def flat(*values, dtype=np.uint8):
    return np.full((4, 6, len(values)), values, dtype)


def test_the_low_byte_of_16_bits_counts(compare):
    samples = noise(9, 13, 3, bits=16)
    assert compare(png(samples, 16), tiff(samples ^ 16))["psnr"] == decibels(16 / 257)


def test_one_pixel_is_enough_and_differences_do_not_wrap(compare):
    assert compare(png(np.array([[[0, 16, 0]]])), png(np.array([[[16, 0, 16]]])))["psnr"] == decibels(16)


def test_one_picture_scores_alike_however_it_is_stored(iqa, tmp_path, photo):
    gray, opaque = photo[:64, :80, 1], np.full((64, 80), 255, np.uint8)
    (tmp_path / "reference.png").write_bytes(png(photo[:64, :80]))
    (tmp_path / "out").mkdir()
    files = {
        "gray.png": png(gray, interlaced=True),
        "rgb.webp": pillow(gray, "WEBP", lossless=True),
        "rgba.png": png(np.dstack([gray, gray, gray, opaque])),
        "gray-alpha-16.png": png(np.dstack([gray, opaque]) * np.uint16(257), 16),
        "palette.png": png(255 - gray, PLTE=np.arange(256, dtype=np.uint8)[::-1].repeat(3).tobytes()),
        "negative.tif": tiff(255 - gray, photometric="miniswhite"),
        "float.tif": tiff(gray / 255),
        "turned.png": png(np.rot90(gray), eXIf=exif(6)),
    }
    for name, data in files.items():
        (tmp_path / "out" / name).write_bytes(data)
    result = iqa("compare", "reference.png", "out", "-m", "psnr,ssim", "-c", "rgb,lab", "-f", "csv", "-j", "4")
    scores = np.array([[float(row[name]) for name in ("psnr_rgb", "psnr_lab", "ssim_rgb")] for row in result.rows])
    assert (result.code, result.err, len(scores)) == (0, "", len(files))
    assert np.ptp(scores, axis=0).max() < 1e-4
    assert scores[0, 0] == pytest.approx(psnr(np.dstack([gray] * 3), photo[:64, :80]))


def test_no_icc(compare, photo):
    files = png(photo), pillow(photo, "PNG", icc_profile=makers.display_p3())
    converted, stored = compare(*files), compare(*files, "--no-icc")
    assert converted["psnr"] < 35 and "Display P3" in converted["note"] and "--no-icc" in converted["note"]
    assert (stored["psnr"], stored["note"]) == (math.inf, "")


def test_hidden_colours_do_not_count(compare):
    assert compare(png(flat(9, 9, 9, 0)), png(flat(200, 0, 50, 0)))["psnr"] == math.inf


@pytest.mark.parametrize("shape", [0, 255])
def test_a_change_of_alpha_alone_counts_on_the_worse_gray(compare, shape):
    assert compare(png(flat(shape)), png(flat(shape, 0)))["psnr"] == decibels(0.9 * 255)


@pytest.mark.parametrize(("colour", "expected"), [("white", math.inf), ("#ff00ff", decibels(255 / math.sqrt(3)))])
def test_background(compare, colour, expected):
    assert compare(png(flat(255)), png(flat(0, 0)), "--background", colour)["psnr"] == expected


def test_different_sizes_are_an_error_that_gives_both(compare, photo):
    row = compare(png(photo), png(photo[:-1]))
    assert (row["code"], row["psnr_rgb"]) == (2, "")
    assert all(part in row["note"] for part in ("b.png", "size", "256×192", "256×191", "--fit"))


def test_fit(compare, photo):
    assert compare(png(photo[:100, :90]), png(photo), "--fit", "crop")["psnr"] == math.inf
    assert "too small" in compare(png(photo), png(photo[:100, :90]), "--fit", "crop")["note"]
    assert compare(png(photo), png(photo.repeat(2, axis=0).repeat(3, axis=1)), "--fit", "resize")["psnr"] > 38


def test_max_pixels(compare):
    files = png(flat(1)), png(flat(2))
    assert compare(*files, "--max-pixels", 24)["psnr"] == decibels(1)
    row = compare(*files, "--max-pixels", 23)
    assert row["code"] == 2 and "too many pixels: 6×4" in row["note"]


@pytest.mark.parametrize("dtype", ["f4", "i2"])
def test_data_range(compare, dtype):
    files = png(flat(50, 50, 50)), tiff(flat(200, 200, 200, dtype=dtype))
    row = compare(*files)
    assert row["code"] == 2 and "b.png" in row["note"] and "--data-range" in row["note"]
    assert compare(*files, "--data-range", 1000)["psnr"] == decibels(1)


@pytest.mark.parametrize(
    "flags",
    [
        ("--background", "nocolour"),
        ("--data-range", "0"),
        ("--max-pixels", "0"),
        ("--fit", "stretch"),
        ("--bits", "33"),
    ],
)
def test_a_bad_value_stops_the_run(iqa, tmp_path, flags):
    (tmp_path / "a.png").write_bytes(png(flat(1)))
    result = iqa("compare", "a.png", "a.png", "-f", "csv", *flags)
    assert (result.code, result.out) == (2, "") and flags[1] in result.err


def test_identical_bad_files_are_refused_and_stop_no_other(iqa, tmp_path, photo):
    files = {
        "animated.gif": (pillow(photo, "GIF", more=[255 - photo]), "several frames"),
        "cut.jpg": (pillow(photo, "JPEG")[:3000], "truncated"),
        "empty.png": (b"", "empty"),
        "good.png": (png(photo, interlaced=True), ""),
        "nan.tif": (tiff(np.full((4, 4), np.nan)), "NaN"),
        "pointer.png": (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        "stack.tif": (pillow(photo, "TIFF", more=[photo]), "several pages"),
    }
    for folder in ("reference", "test"):
        (tmp_path / folder).mkdir()
        for name, (data, _) in files.items():
            (tmp_path / folder / name).write_bytes(data)
    result = iqa("compare", "reference", "test", "-m", "psnr", "-c", "rgb", "-f", "csv")
    assert result.code == 2
    for row, (name, (_, cause)) in zip(result.rows, files.items(), strict=True):
        assert (row["status"], row["psnr_rgb"]) == (("error", "") if cause else ("ok", "inf"))
        assert not cause or (name in row["note"] and cause in row["note"].partition(name)[2])
