"""Colour profiles and inks, against formulas that do not pass through Little CMS."""

import struct
import zlib

import imagecodecs
import numpy as np
import pytest
from PIL import Image, ImageCms

from iqa_cli.errors import InputError

from . import makers
from .makers import avif, bmp, heic, noise, packed_rows, pillow, png, psnr, read, tiff

P3 = makers.display_p3()
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def tagged_png(samples, icc, bits=8, **chunks):
    return png(samples, bits, iCCP=b"name\0\0" + zlib.compress(icc), **chunks)


def jpeg(samples, icc, mode=None):
    return pillow(samples, "JPEG", mode, icc_profile=icc, quality=100, subsampling=0)


def tagged_jp2(rgb, icc):
    data = makers.jp2(rgb)
    outer, inner = data.index(b"jp2h") - 4, data.index(b"colr") - 4
    box = struct.pack(">I4s3B", 11 + len(icc), b"colr", 2, 0, 0) + icc
    size = int.from_bytes(data[outer : outer + 4]) + len(box) - 15
    return data[:outer] + size.to_bytes(4) + data[outer + 4 : inner] + box + data[inner + 15 :]


WRITERS = {
    "png": tagged_png,
    "jpeg": jpeg,
    "jpeg-in-parts": lambda rgb, icc: jpeg(rgb, icc + bytes(150_000)),
    "tiff": lambda rgb, icc: tiff(rgb, iccprofile=icc),
    "webp": lambda rgb, icc: pillow(rgb, "WEBP", icc_profile=icc, lossless=True),
    "avif": lambda rgb, icc: pillow(rgb, "AVIF", icc_profile=icc, quality=100, subsampling="4:4:4", speed=10),
    "heic": lambda rgb, icc: heic(rgb, icc_profile=icc),
    "jxl": lambda rgb, icc: imagecodecs.jpegxl_encode_jpeg(jpeg(rgb, icc)),
    "jp2": tagged_jp2,
    "bmp": lambda rgb, icc: bmp(rgb.shape[1::-1], 24, packed_rows(rgb[::-1, :, ::-1], 8), header=124, profile=icc),
}


@pytest.fixture
def srgb(photo):
    return photo[:64, :64]


@pytest.fixture
def p3(srgb):
    return np.round(makers.in_display_p3(srgb) * 255).astype(np.uint8)


@pytest.mark.parametrize("name", WRITERS)
def test_a_profile_is_applied_unless_told_otherwise(name, srgb, p3):
    data = WRITERS[name](p3, P3)
    converted, stored = read(data), read(data, icc=False)
    assert psnr(p3, srgb) < 35
    assert psnr(converted.pixels, srgb) > 45 and converted.profile == "Display P3"
    assert psnr(stored.pixels, p3) > 45 and stored.profile is None


@pytest.mark.parametrize("name", WRITERS)
def test_an_srgb_profile_changes_nothing(name, srgb):
    data = WRITERS[name](srgb, SRGB)
    assert np.array_equal(read(data).pixels, read(data, icc=False).pixels) and read(data).profile is None


def test_conversion_keeps_16_bits_and_alpha(srgb):
    alpha = noise(64, 64, bits=16)
    picture = read(tagged_png(np.dstack([np.round(makers.in_display_p3(srgb) * 65535), alpha]), P3, 16))
    assert psnr(picture.pixels, srgb) > 70 and np.allclose(picture.alpha * 65535, alpha)


def test_a_palette_is_converted(srgb, p3):
    assert psnr(read(tagged_png(np.arange(64)[None], P3, PLTE=p3[0].tobytes())).pixels, srgb[:1]) > 45


@pytest.mark.parametrize(("bits", "tolerance"), [(8, 0.51), (16, 0.01)])
def test_a_gray_profile_is_applied(bits, tolerance):
    gray = noise(16, 16, bits=bits)
    picture = read(tagged_png(gray, makers.linear_gray(), bits))
    assert np.abs(picture.pixels - 255 * makers.srgb_curve(gray / (2**bits - 1))).max() < tolerance
    assert picture.profile == "Linear gray"


def test_code_points_count_as_a_profile(srgb, p3):
    tagged = [png(p3, cICP=bytes([12, 13, 0, 1])), avif(p3, primaries=12, transfer=13)]
    for data in (*tagged, heic(p3, color_primaries=12, transfer_characteristics=13)):
        assert psnr(read(data).pixels, srgb) > 45 and read(data).profile == "Display P3"


def test_gamma_and_chromaticity_chunks_are_ignored(srgb):
    primaries = struct.pack(">8I", 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)
    for interlaced in (False, True):
        data = png(srgb, interlaced=interlaced, gAMA=(100_000).to_bytes(4), cHRM=primaries, sBIT=b"\5\5\5")
        assert np.array_equal(read(data).pixels, srgb)


def test_a_profile_for_other_channels_is_ignored(srgb):
    assert np.array_equal(read(tiff(srgb, iccprofile=makers.gray_press())).pixels, srgb)


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda rgb: tagged_png(rgb, P3[:200]), "profile is damaged"),
        (lambda rgb: png(rgb, iCCP=b"name\0\0not deflated"), "profile is damaged"),
        (lambda rgb: tagged_png(rgb, P3.replace(b"RGB ", b"YCbr")), "not for gray, RGB or CMYK"),
        (lambda rgb: png(rgb, cICP=bytes([9, 16, 0, 1])), "HDR"),
        (lambda rgb: avif(rgb, primaries=9, transfer=18), "HDR"),
    ],
)
def test_colours_that_cannot_be_converted_are_refused(write, cause, srgb):
    with pytest.raises(InputError, match=f"{cause}.*--no-icc"):
        read(write(srgb))
    assert np.array_equal(read(write(srgb), icc=False).pixels, srgb)


INKS = (noise(1, 1, 4) // 2 + np.add.outer(np.arange(32), np.arange(32))[..., None] * [1, 0, 1, 2]).astype(np.uint8)
CMYK_WRITERS = {
    "jpeg": lambda icc: jpeg(INKS, icc, "CMYK"),
    "tiff": lambda icc: tiff(INKS, photometric="separated", iccprofile=icc),
    "tiff-16": lambda icc: tiff(INKS * np.uint16(257), photometric="separated", planar=True, iccprofile=icc),
    "tiff-jpeg": lambda icc: pillow(INKS, "TIFF", "CMYK", compression="jpeg", quality=100, icc_profile=icc),
}


@pytest.mark.parametrize("name", CMYK_WRITERS)
def test_inks_go_through_their_profile(name):
    lightness = 100 - INKS[..., 3:].repeat(3, axis=2) / 2.55
    expected = 255 * makers.srgb_curve(np.where(lightness > 8, ((lightness + 16) / 116) ** 3, lightness / 903.3))
    picture = read(CMYK_WRITERS[name](makers.gray_press()))
    assert psnr(picture.pixels, expected) > 48 and picture.alpha is None and picture.profile == "Gray press"


@pytest.mark.parametrize(
    "write",
    [
        *CMYK_WRITERS.values(),
        lambda _: imagecodecs.jpeg8_encode(255 - INKS, 100, colorspace="cmyk", outcolorspace="ycck"),
    ],
)
def test_inks_without_a_profile_are_multiplied(write):
    picture = read(write(None))
    expected = np.asarray(Image.frombytes("CMYK", (32, 32), INKS.tobytes()).convert("RGB"))
    assert psnr(picture.pixels, expected) > 48 and picture.alpha is None


def test_inks_may_have_alpha():
    samples = np.array([[[255, 0, 0, 0, 51]]], np.uint8)
    picture = read(tiff(samples, photometric="separated", extrasamples=["unassalpha"]))
    assert picture.pixels.tolist() == [[[0, 255, 255]]] and picture.alpha.item() == pytest.approx(0.2)
