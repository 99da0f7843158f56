"""A file that lacks only its end marker is read, and one that lacks pixels is not."""

import functools

import imagecodecs
import numpy as np
import pytest

from iqa_cli.errors import InputError
from iqa_cli.images.formats import jpeg_codes, jpeg_scans

from .makers import bmp, noise, pillow, read

RGB = noise(19, 26, 3) // 4 + np.arange(0, 182, 7, dtype=np.uint8)[:, None]
FLAT_BELOW = np.vstack([RGB[:6], np.full((27, 26, 3), 128, np.uint8)])


def without_huffman_tables(data):
    return data[: data.index(b"\xff\xc4")] + data[data.index(b"\xff\xda") :]


JPEGS = {
    "baseline": lambda: pillow(RGB, "JPEG"),
    "optimised": lambda: pillow(RGB, "JPEG", optimize=True, subsampling="4:2:2"),
    "flat-below": lambda: pillow(FLAT_BELOW, "JPEG"),
    "gray": lambda: pillow(RGB[..., 0], "JPEG", quality=100),
    "cmyk": lambda: pillow(np.dstack([RGB, RGB[..., 0]]), "JPEG", "CMYK"),
    "restarts": lambda: pillow(RGB, "JPEG", restart_marker_blocks=1),
    "progressive": lambda: pillow(RGB, "JPEG", progressive=True, quality=95),
    "progressive-flat-below": lambda: pillow(FLAT_BELOW, "JPEG", progressive=True),
    "progressive-restarts": lambda: pillow(RGB, "JPEG", progressive=True, restart_marker_blocks=3),
    "12-bit": lambda: imagecodecs.jpeg8_encode(RGB * np.uint16(16), 75, bitspersample=12),
    "lossless": lambda: imagecodecs.jpeg8_encode(RGB[:8, :9], lossless=True),
    "motion": lambda: without_huffman_tables(pillow(RGB, "JPEG")),
}


@pytest.fixture(autouse=True)
def _huffman_tables_built_once(monkeypatch):
    """Building them is most of the work on so small a file, and its thousand cuts all have the same."""
    remembered = functools.cache(lambda body: list(jpeg_codes.read_huffman_tables(body)))
    monkeypatch.setattr(jpeg_scans, "read_huffman_tables", remembered)


def assert_refused_or_whole(data, whole):
    try:
        picture = read(data)
    except InputError as error:
        assert "truncated" in str(error), len(data)
    else:
        assert np.array_equal(picture.pixels, whole.pixels) and np.array_equal(picture.alpha, whole.alpha), len(data)


@pytest.mark.parametrize("name", JPEGS)
@pytest.mark.parametrize("tail", [b"", b"\xff", b"\r\n", bytes(100), b"\xff" * 9, b"\xff" + bytes(9)], ids=len)
def test_a_jpeg_needs_no_end_marker(name, tail):
    data = JPEGS[name]()
    assert np.array_equal(read(data[:-2] + tail).pixels, read(data).pixels)


@pytest.mark.parametrize("name", JPEGS)
def test_no_cut_changes_a_jpeg(name):
    data = JPEGS[name]()
    whole = read(data)
    for end in range(3, len(data)):
        assert_refused_or_whole(data[:end], whole)


@pytest.mark.parametrize("name", JPEGS)
@pytest.mark.parametrize("tail", [bytes(999), b"\xff" * 99, b"<p>Connection lost</p>" * 20], ids=len)
def test_what_follows_a_cut_is_not_taken_for_pixels(name, tail):
    data = JPEGS[name]()
    whole = read(data)
    for end in range(len(data) - 40, len(data)):
        assert_refused_or_whole(data[:end] + tail, whole)


def test_an_end_marker_in_place_of_a_restart_marker_is_noticed():
    data = JPEGS["restarts"]()
    with pytest.raises(InputError, match="is truncated"):
        read(data[: data.index(b"\xff\xd1")] + b"\xff\xd9")


@pytest.mark.parametrize("samples", [RGB, FLAT_BELOW, noise(9, 9, 4)], ids=["colour", "flat-below", "alpha"])
def test_qoi(samples):
    data = imagecodecs.qoi_encode(samples)
    whole = read(data)
    for missing in range(1, 9):
        assert np.array_equal(read(data[:-missing]).pixels, whole.pixels)
    for end in range(4, len(data)):
        assert_refused_or_whole(data[:end], whole)
        assert_refused_or_whole(data[:end] + bytes(99), whole)


def test_bmp_run_lengths():
    data = bmp((4, 2), 8, bytes.fromhex("0407 0000 0004 01020304 0000 0001"), palette=noise(8, 3), compression=1)
    assert np.array_equal(read(data[:-4]).pixels, read(data).pixels)
    with pytest.raises(InputError, match="is truncated"):
        read(data[:-5])


def test_a_gif_needs_its_trailer_for_it_may_be_the_start_of_an_animation():
    with pytest.raises(InputError, match="is truncated"):
        read(pillow(RGB, "GIF")[:-1])
