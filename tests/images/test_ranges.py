"""Samples that do not fill their range, or stray past it, and files whose ends are odd."""

import math

import imagecodecs
import numpy as np
import pytest

from iqa_cli.errors import InputError

from .labelled_jxl import labelled_jxl
from .makers import chunk, jxl, noise, png, pnm, psnr, read, tiff


def decibels(fraction):
    return pytest.approx(-20 * math.log10(fraction), abs=1e-3)


@pytest.mark.parametrize("bits", [8, 10, 12, 14])
def test_unused_bits_earn_a_note_and_the_flag_mends_the_score(compare, bits):
    samples = noise(16, 16, 3, bits=bits).astype(np.uint16)
    files = png(samples, 16), tiff(samples ^ 4)
    plain, mended = compare(*files), compare(*files, "--bits", bits)
    assert plain["psnr"] == decibels(4 / 65535) and f"only {bits} of 16 bits" in plain["note"]
    assert f"--bits {bits}" in plain["note"]
    assert (mended["psnr"], mended["note"]) == (decibels(4 / (2**bits - 1)), "")


@pytest.mark.parametrize("partner", [lambda s: png(s // 16), lambda s: pnm(s, 4095), lambda s: tiff(s / 4095)])
def test_bits_leave_alone_a_partner_that_knows_its_range(compare, partner):
    samples = noise(16, 16, bits=12)
    assert "the test image uses only 12 of 16 bits" in compare(partner(samples), tiff(samples))["note"]
    assert compare(partner(samples), tiff(samples), "--bits", 12)["psnr"] > 55


def test_a_dark_image_is_not_taken_for_a_shallow_one(compare):
    dark, black = noise(16, 16, bits=4), np.zeros((16, 16), np.uint16)
    assert compare(png(dark), png(dark * np.uint16(257), 16))["note"] == ""
    assert compare(png(noise(16, 16, bits=16), 16), tiff(dark.astype(np.uint16)))["note"] == ""
    assert compare(png(black, 16), tiff(black))["note"] == ""
    assert compare(png(dark, 16), png(dark ^ 1, 16), "--bits", 16)["note"] == ""


@pytest.mark.parametrize("dtype", ["i2", "i4", "u4"])
def test_bits_set_the_white_of_other_integers(dtype):
    assert read(tiff(np.array([[0, 819, 4095]], dtype)), bits=12).pixels.tolist() == [[0, 51, 255]]


@pytest.mark.parametrize("opaque", [4095, 65535])
def test_alpha_may_use_the_same_bits_or_all(opaque):
    picture = read(png(np.array([[[819, opaque], [819, opaque // 5]]]), 16), bits=12)
    assert picture.pixels.tolist() == [[51, 51]] and picture.alpha == pytest.approx(np.array([[1, 0.2]]))


def test_too_few_bits_are_refused(compare):
    row = compare(png(noise(9, 9, bits=14), 16), png(noise(9, 9, bits=12), 16), "--bits", 12)
    assert row["code"] == 2 and "a.png" in row["note"] and "raise --bits to 14" in row["note"]


def test_a_mask_keeps_its_own_depth(compare, tmp_path):
    (tmp_path / "mask.png").write_bytes(png(np.array([[65535, 0]]), 16))
    files = png(np.array([[0, 100]]), 16), png(np.array([[4000, 104]]), 16)
    assert compare(*files, "--bits", 12, "--mask", "mask.png", "--ignored", "skip")["psnr"] == decibels(4 / 4095)


@pytest.mark.parametrize(
    ("samples", "flags"),
    [
        (np.array([[-0.02, 0.2, 1.03]], "f4"), ()),
        (np.array([[0, 0.2, 1.03]], "f2"), ()),
        (np.array([[-3, 51, 260]], "i2"), ("--data-range", 255)),
        (np.array([[0, 819, 4200]], "u2"), ("--bits", 12)),
    ],
)
def test_overshoot_is_refused_unless_it_is_clipped(compare, samples, flags):
    files = png(np.array([[0, 51, 255]])), tiff(samples)
    refused, clipped = compare(*files, *flags), compare(*files, *flags, "--clip")
    assert refused["code"] == 2 and "--clip" in refused["note"]
    assert clipped["psnr"] > 80 and clipped["note"] == ""


def test_clipping_hides_neither_a_wrong_scale_nor_nan(compare):
    gray = noise(9, 9)
    assert "clipped from far outside" in compare(png(gray), tiff(gray.astype("f4")), "--clip")["note"]
    assert "check --bits" in compare(png(gray), png(noise(9, 9, bits=12), 16), "--bits", 10, "--clip")["note"]
    assert "NaN" in compare(png(gray), tiff(np.full((9, 9), np.nan)), "--clip")["note"]
    with pytest.raises(InputError, match="NaN"):
        read(tiff(np.array([[[0.5, np.nan]]])), clip=True)


def test_a_data_range_far_above_the_data_earns_a_note(compare):
    gray = noise(9, 9)
    fractions, levels = tiff(gray / 255), tiff(gray.astype("f4"))
    assert "both images use only" in compare(fractions, tiff(gray / 256), "--data-range", 255)["note"]
    assert "the test image uses only" in compare(png(gray), fractions, "--data-range", 255)["note"]
    assert "--data-range" in compare(levels, levels, "--data-range", 65535)["note"]
    assert compare(png(gray), levels, "--data-range", 255)["note"] == ""


@pytest.mark.parametrize("bits", [17, 20, 24])
@pytest.mark.parametrize("lossy", [False, True])
def test_jpeg_xl_of_more_than_16_bits(photo, bits, lossy):
    data = labelled_jxl(photo[:64, :64] / 255, bits=bits, lossy=lossy, transfer=13)
    assert psnr(read(data).pixels, photo[:64, :64]) > (40 if lossy else 100)


@pytest.mark.parametrize("dtype", ["f2", "f4"])
def test_only_a_lossy_jpeg_xl_file_may_ring(dtype):
    blocks = np.kron(noise(8, 8, 3, bits=1), np.ones((8, 8, 1))).astype(dtype)
    data = jxl(blocks, distance=2)
    decoded = imagecodecs.jpegxl_decode(data).astype(float)
    assert decoded.max() > 1.005 and psnr(read(data, icc=False).pixels, 255 * decoded.clip(0, 1)) > 100
    for beyond in (jxl(blocks * 1.02), jxl(blocks * 4, distance=2)):
        with pytest.raises(InputError, match="--clip"):
            read(beyond)


@pytest.mark.parametrize("interlaced", [False, True])
def test_a_png_is_read_if_and_only_if_its_rows_are_whole(interlaced):
    samples = noise(9, 13, 3)
    data = png(samples, interlaced=interlaced)
    end_of_rows = len(data) - 12 - 4
    for length in range(8, end_of_rows):
        with pytest.raises(InputError, match="truncated"):
            read(data[:length])
    padded, cut_comment = data[:-12] + bytes(100), data[:-12] + chunk(b"tEXt", b"Comment\0hello")[:-7]
    for whole in (*(data[:length] for length in range(end_of_rows, len(data))), padded, cut_comment):
        assert np.array_equal(read(whole).pixels, samples)


def test_a_band_that_is_not_scored_earns_a_note_if_it_may_differ(compare):
    rgb, infrared = noise(9, 13, 3), noise(9, 13, seed=1)

    def with_band(band, factor=1):
        return tiff(np.dstack([rgb, band]) * factor, extrasamples=["unspecified"])

    assert "differ in a band" in compare(with_band(infrared), with_band(infrared ^ 1))["note"]
    assert "only the reference has a band" in compare(with_band(infrared), png(rgb))["note"]
    assert compare(with_band(infrared), with_band(infrared, np.uint16(257)))["note"] == ""
    assert compare(with_band(infrared * 0), png(rgb))["note"] == ""
