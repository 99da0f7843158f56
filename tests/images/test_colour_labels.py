"""A colour space counts the same by whichever label it is declared, against formulas that avoid Little CMS."""

import math
import struct
import zlib

import imagecodecs
import numpy as np
import pytest
from skimage import color

from iqa_cli.errors import InputError

from . import makers
from .labelled_jxl import labelled_jxl
from .makers import avif, chunk, pillow, png, psnr, read, tiff

SRGB_XY = (0.64, 0.33, 0.30, 0.60, 0.15, 0.06)
ADOBE_XY = (0.64, 0.33, 0.21, 0.71, 0.15, 0.06)
P3_XY = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06)
BT2020_XY = (0.708, 0.292, 0.170, 0.797, 0.131, 0.046)
P3 = makers.display_p3()
STEPS = np.linspace(0, 1, 1024, dtype=np.float32)


def profile(xy, **curve):
    primaries = [number for x, y in zip(xy[::2], xy[1::2], strict=True) for number in (x, y, 1)]
    return imagecodecs.cms_profile("rgb", whitepoint=(0.3127, 0.329, 1), primaries=primaries, **curve)


def with_profile(samples, icc, bits=8, name=b"name"):
    return png(samples, bits, iCCP=name + b"\0\0" + zlib.compress(icc))


def with_gamma(samples, gamma, xy=SRGB_XY):
    numbers = [round(100_000 * number) for number in (0.3127, 0.329, *xy)]
    return png(samples, gAMA=round(100_000 / gamma).to_bytes(4), cHRM=struct.pack(">8I", *numbers))


def with_code_points(samples, primaries, transfer, full_range=1):
    return png(samples, cICP=bytes([primaries, transfer, 0, full_range]))


def without_colr(data):
    return data.replace(b"colr", b"free")


@pytest.fixture
def rgb(photo):
    return photo[:64, :64].copy()


ADOBE = profile(ADOBE_XY, gamma=2.2)
BT709 = profile(
    BT2020_XY, transferfunction=np.where(STEPS < 0.081, STEPS / 4.5, ((STEPS + 0.099) / 1.099) ** (1 / 0.45))
)
SAME_SPACE = {
    "adobe-gama-icc": (lambda s: with_gamma(s, 2.2, ADOBE_XY), lambda s: tiff(s, iccprofile=ADOBE)),
    "adobe-gama-jxl": (lambda s: with_gamma(s, 2.2, ADOBE_XY), lambda s: labelled_jxl(s / 255, xy=ADOBE_XY, gamma=2.2)),
    "adobe-icc-jxl": (lambda s: with_profile(s, ADOBE), lambda s: labelled_jxl(s / 255, xy=ADOBE_XY, gamma=2.2)),
    "linear-gama-avif": (lambda s: with_gamma(s, 1), lambda s: avif(s, primaries=1, transfer=8)),
    "gray-gama-jxl": (lambda s: with_gamma(s[..., 1], 1.8), lambda s: labelled_jxl(s[..., 1] / 255, gamma=1.8)),
    "gray-icc-jxl": (lambda s: with_profile(s[..., 1], makers.linear_gray()), lambda s: labelled_jxl(s[..., 1] / 255)),
    "p3-icc-cicp": (lambda s: with_profile(s, P3), lambda s: with_code_points(s, 12, 13)),
    "p3-icc-av1": (lambda s: with_profile(s, P3), lambda s: without_colr(avif(s, primaries=12, transfer=13))),
    "bt2020-icc-avif": (lambda s: with_profile(s, BT709), lambda s: avif(s, primaries=9, transfer=14)),
    "srgb-gama-none": (lambda s: with_gamma(s, 2.2), png),
    "srgb-gama-jxl": (lambda s: with_gamma(s, 2.2), lambda s: labelled_jxl(s / 255, gamma=2.2)),
}


@pytest.mark.parametrize("name", SAME_SPACE)
def test_one_space_by_two_labels_changes_nothing(compare, rgb, name):
    one, other = (write(rgb) for write in SAME_SPACE[name])
    for row in (compare(one, other), compare(other, one)):
        assert (row["psnr"], row["note"]) == (math.inf, "")


@pytest.mark.parametrize(
    ("write", "gamma"),
    [
        (lambda s: avif(s, primaries=1, transfer=8), 1),
        (lambda s: without_colr(avif(s, primaries=1, transfer=8)), 1),
        (lambda s: makers.heic(s, color_primaries=1, transfer_characteristics=5), 2.8),
        (lambda s: with_code_points(s, 1, 4), 2.2),
        (lambda s: labelled_jxl(s / 255, gamma=1.8), 1.8),
        (lambda s: labelled_jxl(s / 255, gamma=2.2), 2.2),
        (lambda s: labelled_jxl(s / 255, transfer=17), 2.6),
    ],
)
def test_a_named_curve_is_applied(rgb, write, gamma):
    assert psnr(read(write(rgb)).pixels, 255 * makers.srgb_curve((rgb / 255) ** gamma)) > 50


def test_a_narrow_range_is_widened(rgb):
    narrow = (16 + rgb * (219 / 255)).round().astype(np.uint8)
    assert psnr(read(with_code_points(narrow, 1, 13, full_range=0)).pixels, rgb) > 50


@pytest.mark.parametrize("bits", [8, 10, 12])
@pytest.mark.parametrize("layout", ["yuv444", "yuv420"])
def test_the_av1_header_counts_at_every_depth(rgb, bits, layout):
    samples = rgb if bits == 8 else rgb.astype(np.uint16) << (bits - 8)
    data = imagecodecs.avif_encode(samples, 80, bitspersample=bits, pixelformat=layout, primaries=12, transfer=13)
    assert read(without_colr(bytes(data))).profile == "Display P3"


@pytest.mark.parametrize("icc", [P3, ADOBE, profile(SRGB_XY, gamma=1.8)])
@pytest.mark.parametrize("flags", [(), ("--no-icc",)])
def test_a_lossy_jpeg_xl_file_with_a_profile_matches_its_source(compare, rgb, icc, flags):
    row = compare(with_profile(rgb, icc), labelled_jxl(rgb / 255, lossy=True, icc=icc), *flags)
    assert row["psnr"] > 40 and row["note"] == ""


def test_a_lossy_jpeg_xl_file_is_the_same_with_a_profile_as_with_numbers(rgb):
    files = (
        labelled_jxl(rgb / 255, bits=16, lossy=True, **label) for label in ({"icc": P3}, {"xy": P3_XY, "transfer": 13})
    )
    assert psnr(*(read(data, icc=False).pixels for data in files)) > 55


def test_a_lossy_gray_jpeg_xl_file_matches_its_source(compare, rgb):
    gray, icc = rgb[..., 0], makers.linear_gray()
    assert compare(with_profile(gray, icc), labelled_jxl(gray / 255, lossy=True, icc=icc))["psnr"] > 42


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda s: with_gamma(s, 1.8), "gamma 1.8"),
        (lambda s: with_gamma(s, 2.2, ADOBE_XY), "Adobe RGB primaries, gamma 2.2"),
        (lambda s: avif(s, primaries=1, transfer=1), "the BT.709 curve"),
        (lambda s: tiff(s, iccprofile=makers.gray_press()), "Gray press, a profile for other channels"),
    ],
)
def test_an_ignored_label_is_named_only_if_the_partner_lacks_it(compare, rgb, write, words):
    row = compare(write(rgb), png(rgb))
    assert (row["psnr"], row["note"]) == (math.inf, f"only the reference declares {words}, which is ignored")
    assert compare(write(rgb), write(rgb ^ 1))["note"] == compare(write(rgb), png(rgb), "--no-icc")["note"] == ""


def pq_light(v):
    root = v ** (32 / 2523)
    return (np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)) ** (8192 / 1305)


@pytest.mark.parametrize(
    "write",
    [
        lambda s: with_profile(s, makers.rgb_profile("Wide", cicp=b"cicp" + bytes([0, 0, 0, 0, 9, 16, 0, 1]))),
        lambda s: tiff(s, iccprofile=makers.rgb_profile("Wide", cicp=b"cicp" + bytes([0, 0, 0, 0, 9, 18, 0, 1]))),
        lambda s: pillow(s, "JPEG", icc_profile=makers.rgb_profile("Rec. ITU-R BT.2100 HLG")),
        lambda s: with_profile(s, profile(BT2020_XY, transferfunction=pq_light(STEPS))),
        lambda s: with_profile(s, P3, name=b"ITUR_2100_PQ_FULL"),
        lambda s: without_colr(avif(s, primaries=9, transfer=16)),
        lambda s: labelled_jxl(s / 255, xy=ADOBE_XY, transfer=16),
        lambda s: labelled_jxl(s[..., 0] / 255, transfer=18),
        lambda s: labelled_jxl(
            s / 255, lossy=True, icc=makers.rgb_profile("Rec2100PQ", cicp=b"cicp\0\0\0\0\x09\x10\0\1")
        ),
    ],
)
def test_hdr_is_refused_however_it_is_named(rgb, write):
    with pytest.raises(InputError, match=r"HDR.*--no-icc"):
        read(write(rgb))
    assert read(write(rgb), icc=False).shape == (64, 64)


def test_a_profile_with_a_wrong_checksum_matters_only_if_it_is_used(compare, rgb):
    whole = chunk(b"iCCP", b"name\0\0" + zlib.compress(P3))
    damaged = with_profile(rgb, P3).replace(whole, whole[:-1] + bytes([whole[-1] ^ 1]))
    assert "profile is damaged" in compare(png(rgb), damaged)["note"]
    assert compare(png(rgb), damaged, "--no-icc")["psnr"] == math.inf


def tiff_with_a_lost_profile(rgb):
    data = tiff(rgb, iccprofile=P3)
    entry = data.index(struct.pack("<HHI", 34675, 7, len(P3)))
    return data[: entry + 8] + (2**30).to_bytes(4, "little") + data[entry + 12 :]


@pytest.mark.parametrize(
    "write",
    [
        tiff_with_a_lost_profile,
        lambda s: makers.bmp((64, 64), 24, makers.packed_rows(s[::-1, :, ::-1], 8), header=124, profile=P3)[:-9],
        lambda s: pillow(s, "WEBP", icc_profile=b"not a profile", lossless=True),
        lambda s: png(s, cICP=b"\1"),
    ],
)
def test_any_damaged_label_matters_only_if_it_is_used(rgb, write):
    with pytest.raises(InputError, match="--no-icc"):
        read(write(rgb))
    assert np.array_equal(read(write(rgb), icc=False).pixels, rgb)


def lab_of_p3(levels):
    """By the matrix of CSS Color 4."""
    v = np.array(levels) / 255
    light = np.where(v <= 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4)
    matrix = np.array([[0.486571, 0.265668, 0.198217], [0.228975, 0.691739, 0.079287], [0, 0.045113, 1.043944]])
    return color.xyz2lab(matrix @ light)


P3_RED, SRGB_RED_IN_P3 = (255, 0, 0), (234, 51, 35)


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("alpha", [(), (254,)])
def test_a_difference_outside_srgb_counts_if_both_are_wide(compare, bits, alpha):
    def flat(colour):
        return np.full((8, 8, 3 + len(alpha)), colour + alpha) * (257 if bits == 16 else 1)

    x, y = with_profile(flat(P3_RED), P3, bits), png(flat(SRGB_RED_IN_P3), bits, cICP=bytes([12, 13, 0, 1]))
    expected = np.linalg.norm(lab_of_p3(P3_RED) - lab_of_p3(SRGB_RED_IN_P3))
    assert float(compare(x, y, "-m", "de76")["de76"]) == pytest.approx(expected, abs=0.6)
    assert expected > 19


def test_a_nonsensical_label_that_is_ignored_does_no_harm(compare, rgb):
    row = compare(with_profile(rgb, P3), png(rgb, gAMA=(1).to_bytes(4), cHRM=bytes(range(200, 232))))
    assert row["code"] == 0 and "which is ignored" in row["note"]


def test_beside_an_srgb_image_a_wide_one_is_clipped(compare):
    red = np.full((8, 8, 3), P3_RED)
    assert compare(with_profile(red, P3), png(red))["psnr"] == math.inf


def test_every_metric_and_picture_copes_with_colours_outside_srgb(iqa, tmp_path, photo):
    vivid = (2.0 * photo - 100).clip(0, 255).astype(np.uint8)[..., ::-1]
    (tmp_path / "a.png").write_bytes(with_code_points(vivid, 9, 13))
    (tmp_path / "b.png").write_bytes(with_code_points(vivid & 0xF8, 9, 13))
    result = iqa("compare", "a.png", "b.png", "-m", "all", "-c", "all", "-f", "csv", "-o", "r.html", "--maps", "maps")
    (row,) = result.rows
    assert result.code == 0 and "no number" not in row["note"] and 0.8 < float(row["ssim_rgb"]) < 1
    assert all(cell for name, cell in row.items() if name != "note")


def test_a_reference_is_read_anew_for_each_kind_of_partner(iqa, tmp_path):
    red = np.full((8, 8, 3), P3_RED)
    files = {
        "a.png": with_profile(red, P3),
        "b.png": png(red),
        "c.png": with_code_points(red, 12, 13),
        "d.png": png(red),
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    assert iqa("compare", *files, "-m", "md", "-c", "rgb", "--crop", "0,0,4,4", "-f", "plain").out == "0\n0\n0\n"
