"""A GIF or WebP whose one frame is smaller than its canvas is clear around that frame."""

import struct

import numpy as np
import pytest

from iqa_cli.errors import InputError

from .makers import noise, pillow, read

WIDTH, HEIGHT = 30, 20
CORNERS = [(0, 0), (4, 2), (18, 12)]


def gif_on_canvas(still, left, top, background):
    data = bytearray(still)
    struct.pack_into("<HH", data, 6, WIDTH, HEIGHT)
    data[11] = background
    struct.pack_into("<HH", data, data.index(b"," + struct.pack("<4H", 0, 0, 12, 8)) + 1, left, top)
    return data


def webp_on_canvas(still, left, top, blend=True):
    def fields(*numbers):
        return b"".join(number.to_bytes(3, "little") for number in numbers)

    image = still[30:] if still[12:16] == b"VP8X" else still[12:]
    chunks = {
        b"VP8X": b"\2\0\0\0" + fields(WIDTH - 1, HEIGHT - 1),
        b"ANIM": b"\xff\0\0\xff\0\0",  # An opaque blue background.
        b"ANMF": fields(left // 2, top // 2, 11, 7, 100) + (b"\0" if blend else b"\2") + image,
    }
    body = b"WEBP" + b"".join(kind + struct.pack("<I", len(part)) + part for kind, part in chunks.items())
    return b"RIFF" + struct.pack("<I", len(body)) + body


def assert_is_placed(picture, frame, left, top):
    place = np.s_[top : top + 8, left : left + 12]
    alpha = np.zeros((HEIGHT, WIDTH))
    alpha[place] = 1 if frame.alpha is None else frame.alpha
    assert np.array_equal(picture.alpha, alpha) and np.array_equal(picture.pixels[place], frame.pixels)


@pytest.mark.parametrize(("left", "top"), CORNERS)
@pytest.mark.parametrize("options", [{}, {"transparency": 3}, {"interlace": True}])
@pytest.mark.parametrize("samples", [noise(8, 12, 3), noise(8, 12, bits=2)], ids=["colour", "gray"])
@pytest.mark.parametrize("background", [0, 3])
def test_gif(samples, options, left, top, background):
    still = pillow(samples, "GIF", optimize=False, **options)
    assert_is_placed(read(gif_on_canvas(still, left, top, background)), read(still), left, top)


@pytest.mark.parametrize(("left", "top"), CORNERS)
@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize("lossless", [False, True])
@pytest.mark.parametrize("blend", [False, True])
def test_webp(channels, lossless, blend, left, top):
    still = pillow(noise(8, 12, channels), "WEBP", lossless=lossless)
    assert_is_placed(read(webp_on_canvas(still, left, top, blend)), read(still), left, top)


def test_a_webp_frame_must_lie_within_its_canvas():
    with pytest.raises(InputError, match="outside its canvas"):
        read(webp_on_canvas(pillow(noise(8, 12, 3), "WEBP"), 20, 0))
