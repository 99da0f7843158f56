"""Several pictures in a file are refused; one picture with its previews and maps is not."""

import io
import struct

import imagecodecs
import numpy as np
import pytest
import tifffile

from iqa_cli.errors import InputError

from .makers import exif, heic, jxl, noise, pillow, png, pnm, read, tiff

FIRST, SECOND = noise(64, 64, 3), noise(64, 64, 3, seed=1)
SMALL = FIRST[::4, ::4]


def mpo(kind):
    """Two JPEG images, the second marked as of the given kind; views are all marked alike."""
    data = pillow(FIRST, "MPO", more=[SMALL])
    second = data.index(b"MPF\0") + 4 + 50 + 16  # Pillow puts the list, of 16 bytes an image, 50 bytes in.
    data = data[:second] + struct.pack("<I", kind) + data[second + 4 :]
    return data[: second - 16] + struct.pack("<I", kind) + data[second - 12 :] if kind >> 16 == 2 else data


def written_by_tifffile(samples, **options):
    file = io.BytesIO()
    tifffile.imwrite(file, samples, **options)
    return file.getvalue()


def webp_of_one_frame(rgb):
    still = pillow(rgb, "WEBP", lossless=True)[12:]
    size = (rgb.shape[1] - 1).to_bytes(3, "little") + (len(rgb) - 1).to_bytes(3, "little")
    chunks = {b"VP8X": b"\2\0\0\0" + size, b"ANIM": bytes(6), b"ANMF": bytes(6) + size + b"\1\0\0\2" + still}
    body = b"WEBP" + b"".join(kind + struct.pack("<I", len(part)) + part for kind, part in chunks.items())
    return b"RIFF" + struct.pack("<I", len(body)) + body


ANIMATIONS = {
    "gif": lambda: pillow(FIRST, "GIF", more=[SECOND]),
    "apng": lambda: pillow(FIRST, "PNG", more=[SECOND]),
    "apng-with-poster": lambda: pillow(FIRST, "PNG", more=[SECOND], default_image=True),
    "webp": lambda: pillow(FIRST, "WEBP", more=[SECOND]),
    "avif": lambda: pillow(FIRST, "AVIF", more=[SECOND], speed=10),
    "heic": lambda: heic(FIRST, more=[SECOND]),
    "jxl": lambda: jxl(np.stack([FIRST, SECOND])),
    "ppm": lambda: pnm(FIRST, 255) + pnm(SECOND, 255),
    "ppm-text": lambda: pnm(FIRST, 255, text=True) + pnm(SECOND, 255, text=True),
    "stereo-mpo": lambda: mpo(0x020002),
}


@pytest.mark.parametrize("name", ANIMATIONS)
def test_animations_are_refused(name):
    with pytest.raises(InputError, match=r"^picture: .*several frames"):
        read(ANIMATIONS[name]())


@pytest.mark.parametrize("name", ["gif", "apng", "webp", "avif", "heic", "jxl"])
def test_an_animation_that_is_cut_off_is_not_taken_for_a_still(name):
    data = ANIMATIONS[name]()
    second_frame = len(pillow(FIRST, "GIF")) if name == "gif" else len(data) // 2
    for end in range(second_frame - 40, second_frame + 40):
        with pytest.raises(InputError, match=r"truncated|several"):
            read(data[:end])


@pytest.mark.parametrize(
    "write",
    [
        lambda: pillow(FIRST, "TIFF", more=[SECOND]),
        lambda: pillow(FIRST, "TIFF", more=[SECOND[::4, ::4]]),
        lambda: written_by_tifffile(noise(3, 8, 8), photometric="minisblack"),
        lambda: written_by_tifffile(noise(100, 8, 8)),
        lambda: written_by_tifffile(noise(5, 8, 8), imagej=True, truncate=True),
        lambda: written_by_tifffile(noise(5, 8, 8), truncate=True),
        lambda: written_by_tifffile(noise(5, 16, 16), volumetric=True, tile=(16, 16)),
    ],
)
def test_stacks_are_refused(write):
    with pytest.raises(InputError, match="several pages"):
        read(write())


@pytest.mark.parametrize(
    "write",
    [
        lambda: tiff(FIRST, more=[(SMALL, {"subfiletype": 1})]),
        lambda: tiff(SMALL, subfiletype=1, more=[(FIRST, {})]),
        lambda: tiff(FIRST, subifds=1, more=[(SMALL, {"subfiletype": 1})]),
        lambda: tiff(SMALL, subfiletype=1, subifds=1, more=[(FIRST, {})]),
        lambda: tiff(FIRST, more=[(SMALL, {"extratags": [(255, "H", 1, 2)]})]),
        lambda: heic(FIRST, thumbnails=[16]),
        lambda: png(FIRST, acTL=struct.pack(">II", 1, 0), fcTL=struct.pack(">5I2H2x", 0, 64, 64, 0, 0, 1, 1)),
        lambda: webp_of_one_frame(FIRST),
        lambda: pillow(FIRST, "ICO", sizes=[(16, 16), (64, 64)]),
    ],
)
def test_the_main_picture_is_read(write):
    picture = read(write())
    assert np.array_equal(picture.pixels, FIRST) and picture.alpha is None


@pytest.mark.parametrize(
    "write",
    [
        lambda: mpo(0),
        lambda: mpo(0x010001),
        lambda: pillow(FIRST, "JPEG", exif=exif(1) + pillow(SMALL, "JPEG")),
        lambda: pillow(FIRST, "JPEG") + b"\0\0\0\x18ftypmp42" + SECOND.tobytes(),
    ],
    ids=["gain-map", "preview", "thumbnail", "video"],
)
def test_what_phones_add_to_a_jpeg_is_passed_over(write):
    assert np.array_equal(read(write()).pixels, imagecodecs.jpeg8_decode(pillow(FIRST, "JPEG")))


def test_the_end_of_a_thumbnail_is_not_the_end_of_the_jpeg():
    with pytest.raises(InputError, match="is truncated"):
        read(pillow(FIRST, "JPEG", exif=exif(1) + pillow(SMALL, "JPEG"))[:-500])
