"""Every format's way of saying which side is up."""

import struct

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from iqa_cli.images import from_array, open_image
from iqa_cli.images.exif import exposure_time

from .makers import chunk, exif, heic, pillow, png, psnr, read, tiff

# How an upright picture is stored under each orientation.
STORED = {
    1: lambda a: a,
    2: np.fliplr,
    3: lambda a: np.rot90(a, 2),
    4: np.flipud,
    5: lambda a: a.swapaxes(0, 1),
    6: np.rot90,
    7: lambda a: np.rot90(a, 2).swapaxes(0, 1),
    8: lambda a: np.rot90(a, -1),
}


def jpeg(rgb, tags):
    return pillow(rgb, "JPEG", exif=tags, quality=98, subsampling=0)


def png_with_late_exif(rgb, n):
    data = png(rgb)
    return data[:-12] + chunk(b"eXIf", exif(n)[6:]) + data[-12:]


def as_text(tags):
    """EXIF data as ImageMagick, GIMP and ExifTool wrote it before PNG had a chunk for it."""
    return f"\nexif\n{len(tags):8}\n{tags[:9].hex()}\n{tags[9:].hex()}\n".encode()


WRITERS = {
    "jpeg": lambda rgb, n: jpeg(rgb, exif(n)),
    "jpeg-little-endian": lambda rgb, n: jpeg(rgb, b"Exif\0\0II*\0" + struct.pack("<IHHHIII", 8, 1, 274, 3, 1, n, 0)),
    "mpo": lambda rgb, n: pillow(rgb, "MPO", exif=exif(n), quality=98, subsampling=0, more=[rgb[::2, ::2]]),
    "png": lambda rgb, n: pillow(rgb, "PNG", exif=exif(n)),
    "png-16": lambda rgb, n: png(rgb * np.uint16(257), 16, eXIf=exif(n)),
    "png-late": png_with_late_exif,
    "png-text": lambda rgb, n: png(rgb, tEXt=b"Raw profile type exif\0" + as_text(exif(n))),
    "png-packed-text": lambda rgb, n: png(
        rgb, zTXt=b"Raw profile type APP1\0\0" + imagecodecs.zlib_encode(as_text(exif(n)))
    ),
    "webp": lambda rgb, n: pillow(rgb, "WEBP", exif=exif(n), lossless=True),
    "tiff": lambda rgb, n: tiff(rgb, extratags=[(274, "H", 1, n)]),
    "tiff-planar": lambda rgb, n: tiff(rgb, planar=True, extratags=[(274, "H", 1, n)]),
    "tiff-ycbcr": lambda rgb, n: pillow(Image.fromarray(rgb).convert("YCbCr"), "TIFF", tiffinfo={274: n}),
    "avif": lambda rgb, n: pillow(rgb, "AVIF", exif=exif(n), quality=100, subsampling="4:4:4", speed=10),
    "heic": lambda rgb, n: heic(rgb, exif=exif(n)),
    "jxl": lambda rgb, n: imagecodecs.jpegxl_encode_jpeg(jpeg(rgb, exif(n))),
}


@pytest.mark.parametrize("orientation", STORED)
@pytest.mark.parametrize("name", WRITERS)
def test_pictures_come_out_upright(name, orientation, photo):
    upright = photo[:40, :56]
    picture = read(WRITERS[name](STORED[orientation](upright).copy(), orientation))
    assert psnr(picture.pixels, upright) > 40 and picture.pixels.flags.c_contiguous


@pytest.mark.parametrize("orientation", STORED)
def test_alpha_turns_with_the_picture(orientation, photo):
    picture = read(png(STORED[orientation](photo[:9, :13, :2]), eXIf=exif(orientation)))
    assert np.array_equal(picture.pixels, photo[:9, :13, 0]) and np.allclose(picture.alpha * 255, photo[:9, :13, 1])


@pytest.mark.parametrize("tags", [exif(0), exif(9), exif(6)[:20], b"Exif\0\0", b"Exif\0\0MM\0*\xff\xff\xff\xff"])
def test_a_meaningless_orientation_is_none(tags, photo):
    assert psnr(read(jpeg(photo, tags)).pixels, photo) > 40


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_a_pillow_image_is_turned_once(kind, photo, tmp_path):
    (tmp_path / "a").write_bytes(pillow(np.rot90(photo), kind, exif=exif(6)))
    with Image.open(tmp_path / "a") as image:
        assert np.array_equal(from_array(image, "a").pixels, photo)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "TIFF", "AVIF", "JXL"])
def test_exposure_time(kind, photo, tmp_path):
    tags = Image.Exif()
    tags.get_ifd(0x8769)[0x829A] = 0.004
    for seconds, block in ((0.004, tags.tobytes()), (None, exif(1))):
        data = pillow(photo[:16, :16], kind.replace("JXL", "JPEG"), exif=block, speed=10)
        (tmp_path / "a").write_bytes(imagecodecs.jpegxl_encode_jpeg(data) if kind == "JXL" else data)
        assert exposure_time(open_image(tmp_path / "a").header.exif) == pytest.approx(seconds)
