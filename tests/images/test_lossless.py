"""Every lossless format gives back exactly what was written, at every depth, size and number of channels."""

from functools import partial

import imagecodecs
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from iqa_cli.images import format_of

from .makers import avif, heic, jp2, jxl, noise, pillow, png, pnm, read, tiff

ALL = (1, 2, 3, 4)


def by_pillow(kind, **options):
    return lambda samples, _: pillow(samples, kind, **options)


def by_tifffile(**options):
    return lambda samples, _: tiff(samples, **options)


def lossless_jpeg(samples, bits):
    space = "rgb" if samples.ndim == 3 else "gray"
    return imagecodecs.jpeg8_encode(samples, lossless=True, bitspersample=bits, colorspace=space, outcolorspace=space)


# A name, the writer, its depths and its numbers of channels.
WRITERS = [
    ("png", png, (8, 16), ALL),
    ("png", png, (1, 2, 4), (1,)),
    ("png-interlaced", partial(png, interlaced=True), (8, 16), ALL),
    ("png-interlaced", partial(png, interlaced=True), (1, 2, 4), (1,)),
    ("png-filtered", lambda samples, _: imagecodecs.png_encode(samples), (8, 16), ALL),
    ("tiff", by_tifffile(), (8, 16), ALL),
    ("tiff-big-endian", by_tifffile(byteorder=">", compression="lzw", predictor=True), (8, 16), ALL),
    ("tiff-planar", by_tifffile(planar=True, compression="zlib"), (8, 16), (2, 3, 4)),
    ("tiff-tiled", by_tifffile(tile=(16, 16), bigtiff=True, compression="zstd"), (8, 16), (1, 3)),
    ("tiff-packed", lambda samples, bits: tiff(samples, bitspersample=bits), (2, 4, 10, 12, 14), (1, 3)),
    ("tiff-fax", lambda samples, _: pillow(samples > 0, "TIFF", compression="group4"), (1,), (1,)),
    ("pnm", lambda samples, bits: pnm(samples, 2**bits - 1), (1, 4, 6, 8, 10, 16), ALL),
    ("pnm-text", lambda samples, bits: pnm(samples, 2**bits - 1, text=True), (4, 8, 16), (1, 3)),
    ("pbm", lambda samples, _: pillow(samples > 0, "PPM"), (1,), (1,)),
    ("webp", by_pillow("WEBP", lossless=True, exact=True), (8,), (3, 4)),
    ("avif", avif, (8, 10, 12), ALL),
    ("heic", heic, (8, 10, 12), (3, 4)),
    ("heic", heic, (8,), (1, 2)),
    ("jxl", jxl, (1, 4, 8, 10, 12, 16), ALL),
    ("jxl-boxed", partial(jxl, usecontainer=True), (8, 16), (3,)),
    ("jp2", jp2, (1, 4, 8, 12, 16), ALL),
    ("j2k", partial(jp2, codecformat="j2k"), (8, 16), ALL),
    ("jpeg", lossless_jpeg, (8, 12, 16), (1, 3)),
    ("bmp", by_pillow("BMP"), (8,), (1, 3)),
    ("bmp", lambda samples, _: pillow(samples > 0, "BMP"), (1,), (1,)),
    ("dib", by_pillow("DIB"), (8,), (1, 3)),
    ("gif", by_pillow("GIF"), (8,), (1,)),
    ("qoi", lambda samples, _: imagecodecs.qoi_encode(samples), (8,), (3, 4)),
    ("tga", by_pillow("TGA"), (8,), ALL),
    ("tga-rle", by_pillow("TGA", rle=True), (8,), (3, 4)),
    ("sgi", by_pillow("SGI"), (8,), (1, 3, 4)),
    ("dds", by_pillow("DDS"), (8,), ALL),
    ("pcx", by_pillow("PCX"), (8,), (1,)),
    (
        "ico-bitmap",
        lambda samples, _: pillow(samples, "ICO", sizes=[samples.shape[1::-1]], bitmap_format="bmp"),
        (8,),
        (4,),
    ),
    ("ico", lambda samples, _: pillow(samples, "ICO", sizes=[samples.shape[1::-1]]), (8,), (3, 4)),
]
CASES = [
    pytest.param(write, bits, channels, id=f"{name}-{bits}x{channels}")
    for name, write, depths, counts in WRITERS
    for bits in depths
    for channels in counts
]
SIDES = st.integers(1, 40)


def read_samples(data):
    """imagecodecs labels every JPEG XL file of more than 8 bits as linear light, whatever its samples mean."""
    return read(data, icc=format_of(data) != "jxl")


def assert_holds(picture, samples, white):
    """Gray may come back as three equal channels."""
    shares = np.atleast_3d(samples).astype(float) / white
    colours = 3 if shares.shape[2] > 2 else 1
    assert picture.shape == samples.shape[:2] and picture.pixels.flags.c_contiguous and picture.profile is None
    assert picture.pixels.dtype in (np.uint8, np.float32)
    assert np.abs(np.atleast_3d(picture.pixels) - 255 * shares[..., :colours]).max() < 2e-5  # A 16-bit step is 4e-3.
    if shares.shape[2] == colours or shares[..., -1].min() == 1:
        assert picture.alpha is None
    else:
        assert picture.alpha.dtype == np.float32 and np.abs(picture.alpha - shares[..., -1]).max() < 1e-7


@pytest.mark.parametrize(("write", "bits", "channels"), CASES)
@settings(max_examples=4)
@given(height=SIDES, width=SIDES, seed=st.integers(0, 2**32))
@example(height=3, width=17, seed=1)
@example(height=17, width=4, seed=2)
def test_integers(write, bits, channels, height, width, seed):
    samples = noise(height, width, channels, bits=bits, seed=seed)
    samples = samples[..., 0] if channels == 1 else samples
    assert_holds(read_samples(write(samples, bits)), samples, 2**bits - 1)


def pfm(samples, order):
    header = f"P{'F' if samples.ndim == 3 else 'f'}\n{samples.shape[1]} {len(samples)}\n{-1 if order == '<' else 1}.0\n"
    return header.encode() + samples[::-1].astype(f"{order}f4").tobytes()


@pytest.mark.parametrize(
    ("write", "dtype", "channels"),
    [
        *[(tiff, dtype, channels) for dtype in ("f2", "f4", "f8") for channels in ALL],
        (partial(tiff, byteorder=">", compression="zlib", predictor=True, planar=True), "f4", 3),
        *[(jxl, dtype, channels) for dtype in ("f2", "f4") for channels in ALL],
        *[(partial(pfm, order=order), "f4", channels) for order in "<>" for channels in (1, 3)],
    ],
)
@settings(max_examples=4)
@given(height=SIDES, width=SIDES, seed=st.integers(0, 2**32))
def test_floats_are_not_stretched(write, dtype, channels, height, width, seed):
    samples = np.random.default_rng(seed).uniform(0.1, 0.9, (height, width, channels)).astype(dtype)
    samples = samples[..., 0] if channels == 1 else samples
    assert_holds(read_samples(write(samples)), samples, 1)


@pytest.mark.parametrize("write", [png, jxl, jp2, by_tifffile()])
@pytest.mark.parametrize("bits", [8, 16])
def test_depth_and_opaque_alpha_change_no_value(write, bits, photo):
    rgba = np.dstack([photo, np.full(photo.shape[:2], 255, np.uint8)])
    picture = read_samples(write(rgba if bits == 8 else rgba * np.uint16(257), bits))
    assert np.array_equal(picture.pixels, photo) and picture.alpha is None
    assert picture.pixels.dtype == (np.uint8 if bits == 8 else np.float32)
