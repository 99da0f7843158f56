"""Channels that are neither colour nor alpha are passed on, and never taken for alpha."""

import io

import numpy as np
import pytest
from PIL import Image

from iqa_cli.images.formats.registry import identify

from .handmade import jp2_with_channels, pam, psd
from .makers import bmp, noise, packed_rows, read, tiff

BANDS = noise(9, 13, 6)

# Types and colours of JPEG 2000's channels.
RED, GREEN, BLUE, ALPHA, UNSPECIFIED = (0, 1), (0, 2), (0, 3), (1, 0), (65535, 65535)


def first(count):
    return np.ascontiguousarray(BANDS[..., :count])


@pytest.mark.parametrize(
    ("write", "scored", "others"),
    [
        (lambda: tiff(first(4)), [0, 1, 2, 3], []),
        (lambda: tiff(first(4), extrasamples=[0]), [0, 1, 2], [3]),
        (lambda: tiff(first(6), extrasamples=[0, 2, 0], planar=True), [0, 1, 2, 4], [3, 5]),
        (lambda: tiff(first(5), extrasamples=[2, 2]), [0, 1, 2, 3], [4]),
        (lambda: tiff(first(5), photometric="separated", extrasamples=[0]), [0, 1, 2, 3], [4]),
        (lambda: pam(first(4), "RGB_ALPHA"), [0, 1, 2, 3], []),
        (lambda: pam(first(4), "RGB"), [0, 1, 2], [3]),
        (lambda: pam(first(6), "RGB_ALPHA"), [0, 1, 2, 3], [4, 5]),
        (lambda: pam(first(3), "GRAYSCALE"), [0], [1, 2]),
        (lambda: pam(first(5), "CMYK"), [0, 1, 2, 3], [4]),
        (lambda: jp2_with_channels(first(4), RED, GREEN, BLUE, ALPHA), [0, 1, 2, 3], []),
        (lambda: jp2_with_channels(first(4), RED, GREEN, BLUE, UNSPECIFIED), [0, 1, 2], [3]),
        (lambda: jp2_with_channels(first(2), RED, UNSPECIFIED), [0], [1]),
        (lambda: jp2_with_channels(first(5), ALPHA, BLUE, GREEN, RED, UNSPECIFIED), [3, 2, 1, 0], [4]),
        (lambda: jp2_with_channels(first(5), UNSPECIFIED, ALPHA, RED, GREEN, BLUE), [2, 3, 4, 1], [0]),
        (lambda: psd(first(4)), [0, 1, 2, 3], []),
        (lambda: psd(first(4), layer_count=1), [0, 1, 2], [3]),
        (lambda: psd(first(4), resources={1006: b"\7Alpha 1"}), [0, 1, 2], [3]),
        (lambda: psd(first(4), resources={1006: b"\2Ab", 1053: bytes(4)}), [0, 1, 2, 3], []),
        (lambda: psd(first(6), layer_count=-1, packed=True), [0, 1, 2, 3], [4, 5]),
        (lambda: psd(first(5), packed=True), [0, 1, 2], [3, 4]),
        (lambda: psd(first(2), mode=1, layer_count=-1), [0, 1], []),
        (lambda: psd(first(2), mode=1, packed=True), [0], [1]),
        (lambda: bmp((13, -9), 32, packed_rows(first(4), 8)), [2, 1, 0], []),
    ],
)
def test_each_channel_is_what_the_file_says(write, scored, others):
    data = write()
    stored = identify(data).read_header(data).decode()
    assert np.array_equal(stored.samples, BANDS[..., scored])
    if others:
        assert np.array_equal(stored.other_bands, BANDS[..., others])
    else:
        assert stored.other_bands is None


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(("mode", "channels"), [(1, 1), (2, 1), (3, 3), (4, 4), (8, 1), (9, 3)])
def test_a_psd_without_spare_channels_agrees_with_pillow(mode, channels, packed):
    data = psd(first(channels), mode, packed=packed, palette=noise(768).tobytes() if mode == 2 else b"")
    expected = np.asarray(Image.open(io.BytesIO(data)).convert("RGB"))
    assert np.abs(np.atleast_3d(read(data).pixels).astype(int) - expected).max() <= (1 if mode == 4 else 0)


def test_the_set_bits_of_a_bitmap_psd_are_black():
    assert read(psd(np.array([[0xC0]], np.uint8), mode=0, bits=1)).pixels.tolist() == [[0, 0] + [255] * 6]


def test_the_white_behind_a_half_clear_psd_is_removed():
    picture = read(psd(np.array([[[204, 224, 255, 51]]], np.uint8), layer_count=-1))
    assert picture.pixels[0, 0] == pytest.approx([0, 100, 255]) and picture.alpha.item() == pytest.approx(0.2)
