"""Files with unusual structures, put together byte by byte or by changing a field of an ordinary one."""

import io
import struct

import imagecodecs
import numpy as np
import tifffile

from .makers import jp2, tiff


def with_tags(data, **values):
    """A TIFF file with other values in some tags of its first page."""
    file = io.BytesIO(data)
    with tifffile.TiffFile(file) as opened:
        for name, value in values.items():
            opened.pages[0].tags[name].overwrite(value)
    return file.getvalue()


def first_strip(data):
    """The start of a TIFF file's first strip, and the sizes of all its strips."""
    with tifffile.TiffFile(io.BytesIO(data)) as opened:
        return opened.pages[0].dataoffsets[0], opened.pages[0].databytecounts


def subsampled_tiff(gray):
    """YCbCr with no colour, in blocks of 2×2 pixels and compressed by LZW."""
    height, width = gray.shape
    luma = gray.reshape(height // 2, 2, width // 2, 2).swapaxes(1, 2).reshape(height // 2, width // 2, 4)
    strip = imagecodecs.lzw_encode(np.dstack([luma, np.full_like(luma[..., :2], 128)]).tobytes())
    data = tiff(np.dstack([gray] * 3), photometric="ycbcr", subsampling=(1, 1))
    tags = {"Compression": 5, "YCbCrSubSampling": (2, 2), "StripOffsets": len(data), "StripByteCounts": len(strip)}
    return with_tags(data + strip, **tags)


def psd(samples, mode=3, *, bits=8, version=1, packed=False, layer_count=0, palette=b"", resources=None):
    """A Photoshop file with a merged image. It claims to have `layer_count` layers, and has none."""
    planes = np.moveaxis(np.atleast_3d(samples), -1, 0)
    channels, height, width = planes.shape
    rows = [row.tobytes() for plane in planes for row in plane]
    if packed:
        rows = [imagecodecs.packbits_encode(row) for row in rows]
        rows = [len(row).to_bytes(2) for row in rows] + rows
    blocks = [
        struct.pack(">4sH2xI", b"8BIM", number, len(body)) + body + bytes(len(body) % 2)
        for number, body in (resources or {}).items()
    ]
    layers = struct.pack(">Ih", 2, layer_count) if layer_count else b""
    sections = b"".join(len(body).to_bytes(4) + body for body in (palette, b"".join(blocks), layers))
    header = struct.pack(
        ">4sH6xHIIHH", b"8BPS", version, channels, height, width * 8 if bits == 1 else width, bits, mode
    )
    return header + sections + packed.to_bytes(2) + b"".join(rows)


def pam(samples, tuple_type):
    height, width, depth = samples.shape
    header = f"P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {depth}\nMAXVAL 255\nTUPLTYPE {tuple_type}\nENDHDR\n"
    return header.encode() + samples.tobytes()


def jp2_with_channels(samples, *definitions):
    """A JPEG 2000 file whose `cdef` box gives each channel a type and a colour."""
    data = jp2(samples, mct=False)
    start = data.index(b"jp2h") - 4
    end = start + int.from_bytes(data[start : start + 4])
    boxes = data[start + 8 : end].replace(b"cdef", b"free")
    entries = b"".join(struct.pack(">3H", index, *definition) for index, definition in enumerate(definitions))
    boxes += struct.pack(">I4sH", 10 + len(entries), b"cdef", len(definitions)) + entries
    return data[:start] + struct.pack(">I4s", 8 + len(boxes), b"jp2h") + boxes + data[end:]
