"""One small valid file for each route through the decoders, for the tests that damage them."""

import struct
import zlib
from functools import cache

import imagecodecs
import numpy as np
from PIL import Image

from .handmade import psd, subsampled_tiff
from .makers import avif, bmp, display_p3, exif, heic, jp2, jxl, noise, packed_rows, pillow, png, pnm, tiff

RGB, GRAY, RGBA, DEEP = noise(20, 24, 3), noise(20, 24), noise(20, 24, 4), noise(20, 24, 3, bits=16)
TAGS = {"exif": exif(6), "icc_profile": display_p3()}
PALETTE = noise(16, 3)

_WRITERS = {
    "png": lambda: pillow(RGB, "PNG", **TAGS),
    "png-interlaced": lambda: png(DEEP, 16, interlaced=True, iCCP=b"a\0\0" + zlib.compress(display_p3())),
    "png-palette": lambda: png(GRAY % 16, 4, PLTE=PALETTE.tobytes(), tRNS=b"\0\x80"),
    "jpeg": lambda: pillow(RGB, "JPEG", **TAGS),
    "jpeg-progressive": lambda: pillow(RGB, "JPEG", progressive=True),
    "jpeg-cmyk": lambda: pillow(RGBA, "JPEG", "CMYK"),
    "tiff": lambda: tiff(DEEP, iccprofile=display_p3()),
    "tiff-lzw": lambda: pillow(RGBA, "TIFF", compression="tiff_lzw"),
    "tiff-tiled": lambda: tiff((RGB / 255).astype(np.float32), tile=(16, 16), compression="zlib", bigtiff=True),
    "tiff-jpeg": lambda: tiff(RGB, compression="jpeg"),
    "tiff-ycbcr": lambda: pillow(RGB, "TIFF", "YCbCr"),
    "tiff-fax": lambda: pillow(GRAY > 127, "TIFF", compression="group4"),
    "tiff-subsampled": lambda: subsampled_tiff(GRAY),
    "tiff-subifd": lambda: tiff(RGB[::4, ::4], subifds=1, more=[(RGB, {"compression": "lzw"})]),
    "webp": lambda: pillow(RGBA, "WEBP", **TAGS),
    "webp-lossless": lambda: pillow(RGB, "WEBP", lossless=True),
    "gif": lambda: pillow(GRAY, "GIF", transparency=1),
    "bmp": lambda: pillow(RGB, "BMP"),
    "bmp-palette": lambda: bmp((24, 20), 4, packed_rows(GRAY % 16, 4), palette=PALETTE),
    "bmp-masks": lambda: bmp((24, 20), 16, packed_rows(DEEP[..., 0], 16), masks=(0xF800, 0x7E0, 31), compression=3),
    "bmp-runs": lambda: bmp((9, 20), 8, b"\6\7\0\3\1\2\3\0\0\0" * 20 + b"\0\1", palette=PALETTE, compression=1),
    "ppm": lambda: pnm(DEEP, 65535),
    "pgm-text": lambda: pnm(GRAY, 255, text=True),
    "pam": lambda: pnm(RGBA, 255),
    "pfm": lambda: b"Pf\n2 2\n-1.0\n" + struct.pack("<4f", 0, 0.25, 0.5, 1),
    "avif": lambda: pillow(RGBA, "AVIF", speed=10, **TAGS),
    "avif-10": lambda: avif(DEEP >> 6, 10),
    "heic": lambda: heic(noise(64, 64, 3, bits=2), **TAGS),
    "jxl": lambda: jxl(DEEP),
    "jxl-lossy": lambda: jxl(RGBA, distance=1, usecontainer=True),
    "jxl-from-jpeg": lambda: imagecodecs.jpegxl_encode_jpeg(pillow(RGB, "JPEG", **TAGS)),
    "jp2": lambda: jp2(RGB),
    "j2k": lambda: jp2(DEEP, codecformat="j2k"),
    "qoi": lambda: imagecodecs.qoi_encode(RGBA),
    "tga": lambda: pillow(RGB, "TGA", rle=True),
    "ico": lambda: pillow(RGBA, "ICO", sizes=[(24, 20), (12, 10)]),
    "ico-bitmap": lambda: pillow(RGBA, "ICO", sizes=[(24, 20)], bitmap_format="bmp"),
    "psd": lambda: psd(RGBA, packed=True, layer_count=-1),
    "dds": lambda: pillow(RGBA, "DDS"),
    "sgi": lambda: pillow(RGB, "SGI"),
    "pcx": lambda: pillow(RGB, "PCX"),
    "pcx-palette": lambda: pillow(Image.fromarray(RGB).quantize(16), "PCX"),
    "xbm": lambda: pillow(GRAY > 127, "XBM"),
}
NAMES = list(_WRITERS)


@cache
def specimen(name):
    return bytes(_WRITERS[name]())


def damaged(data, random):
    """A few bytes changed, dropped or added, mostly in the header."""
    data = bytearray(data)
    for _ in range(random.choice([1, 1, 2, 4])):
        at = random.randrange(min(len(data), random.choice([40, 300, len(data)])))
        new = random.choice([random.randbytes(1), b"\0", b"\xff", bytes(4), b"\xff" * 4, bytes([data[at] ^ 1])])
        data[at : at + random.choice([len(new)] * 8 + [0, 9])] = new
    return bytes(data)
