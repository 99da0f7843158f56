"""Files for the tests. What no library writes is put together here, byte by byte, from the format's specification."""

import io
import struct
import zlib

import imagecodecs
import numpy as np
import pillow_heif
import tifffile
from PIL import Image

from iqa_cli.images import ReadOptions, decode_bytes

_ADAM7 = ((0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1))


def read(data, **options):
    return decode_bytes(data, "picture", ReadOptions(**options))


def noise(*shape, bits=8, seed=0):
    return np.random.default_rng(seed).integers(0, 2**bits, shape).astype(np.uint8 if bits <= 8 else np.uint16)


def psnr(a, b):
    assert a.shape == b.shape
    return 10 * np.log10(255**2 / max(np.mean((a.astype(float) - b) ** 2), 1e-20))


def packed_rows(samples, bits):
    """Each row as bytes, the most significant bit first."""
    rows = samples.reshape(len(samples), -1)
    digits = rows[..., None].astype(np.uint32) >> np.arange(bits - 1, -1, -1) & 1
    return [row.tobytes() for row in np.packbits(digits.reshape(len(rows), -1), axis=1)]


def chunk(kind, body):
    return struct.pack(">I4s", len(body), kind) + body + zlib.crc32(kind + body).to_bytes(4)


def png(samples, bits=8, *, interlaced=False, size=None, **chunks):
    height, width, channels = np.atleast_3d(samples).shape
    colour = 3 if "PLTE" in chunks and channels == 1 else (0, 4, 2, 6)[channels - 1]
    passes = [samples[y::down, x::across] for y, x, down, across in _ADAM7] if interlaced else [samples]
    rows = b"".join(b"\0" + row for part in passes if part.size for row in packed_rows(part, bits))
    header = struct.pack(">IIBBxxB", *(size or (width, height)), bits, colour, interlaced)
    parts = {"IHDR": header, **chunks, "IDAT": zlib.compress(rows), "IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(kind.encode(), body) for kind, body in parts.items())


def bmp(size, bits, body, *, palette=(), compression=0, masks=(), header=40, profile=b""):
    """A BMP file around `body`, which is a list of unpadded rows in the file's order, or run-length data."""
    if isinstance(body, list):
        body = b"".join(row + bytes(-len(row) % 4) for row in body)
    padding = b"" if header == 12 else b"\0"
    colours = b"".join(bytes(colour[::-1]) + padding for colour in palette)
    if header == 12:
        info = struct.pack("<IHHHH", 12, *size, 1, bits)
    else:
        info = struct.pack("<IiiHHII8xI4x", header, *size, 1, bits, compression, len(body), len(palette))
        info = (info + struct.pack(f"<{len(masks)}I", *masks)).ljust(header, b"\0")
    start = 14 + len(info) + len(colours)
    if profile:
        info = info[:56] + b"DEBM" + info[60:112] + struct.pack("<II4x", start - 14 + len(body), len(profile))
    return struct.pack("<2sI4xI", b"BM", start + len(body), start) + info + colours + body + profile


def pnm(samples, white, *, text=False):
    height, width, channels = np.atleast_3d(samples).shape
    body = samples.astype("u1" if white < 256 else ">u2").tobytes()
    if channels in (2, 4):
        return f"P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\nMAXVAL {white}\nENDHDR\n".encode() + body
    variants = {1: "P2", 3: "P3"} if text else {1: "P5", 3: "P6"}
    header = f"{variants[channels]}\n# a comment\n{width} {height}\n{white}\n".encode()
    return header + (" ".join(map(str, samples.ravel())).encode() + b"\n" if text else body)


def pillow(samples, kind, mode=None, *, more=(), **options):
    """Saved by Pillow. `mode` says what the samples are, and `more` holds further frames."""
    image = samples if isinstance(samples, Image.Image) else Image.fromarray(samples)
    if mode:
        image = Image.frombytes(mode, image.size, image.tobytes())
    if more:
        options |= {"save_all": True, "append_images": [Image.fromarray(frame) for frame in more]}
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def tiff(samples, *, planar=False, byteorder=None, bigtiff=False, more=(), **options):
    """Saved by tifffile. `more` holds the samples and options of further pages."""
    channels = np.atleast_3d(samples).shape[2]
    options.setdefault("photometric", "rgb" if channels > 2 else "minisblack")
    if channels in (2, 4) and options["photometric"] != "separated":
        options.setdefault("extrasamples", ["unassalpha"])
    if channels > 1:
        options["planarconfig"] = "separate" if planar else "contig"
        samples = np.moveaxis(samples, -1, 0) if planar else samples
    file = io.BytesIO()
    with tifffile.TiffWriter(file, byteorder=byteorder, bigtiff=bigtiff) as writer:
        for page, settings in [(samples, options), *more]:
            writer.write(page, metadata=None, **settings)
    return file.getvalue()


def avif(samples, bits=8, **options):
    return bytes(imagecodecs.avif_encode(samples, 100, bitspersample=bits, speed=10, numthreads=1, **options))


def jxl(samples, bits=None, **options):
    options = {"lossless": "distance" not in options, "effort": 1, "planar": False} | options
    return bytes(imagecodecs.jpegxl_encode(samples, bitspersample=bits, **options))


def jp2(samples, bits=None, **options):
    space = "GRAY" if np.atleast_3d(samples).shape[2] < 3 else "SRGB"
    options = {"colorspace": space, "reversible": True, "planar": False} | options
    return bytes(imagecodecs.jpeg2k_encode(samples, bitspersample=bits, **options))


def heic(samples, bits=8, *, more=(), **options):
    height, width, channels = np.atleast_3d(samples).shape
    mode = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}[channels]
    if bits > 8:
        mode += f";{bits}"
    heif = pillow_heif.from_bytes(mode.replace("L;", "I;"), (width, height), samples.tobytes())
    for frame in more:
        heif.add_frombytes(mode, (width, height), frame.tobytes())
    file = io.BytesIO()
    heif.save(file, quality=-1, chroma=444, matrix_coefficients=0, **options)
    return file.getvalue()


def exif(orientation):
    tags = Image.Exif()
    tags[0x0112] = orientation
    return tags.tobytes()


def display_p3():
    return rgb_profile("Display P3")


def rgb_profile(title, **more_tags):
    """A profile with the primaries of Display P3, adapted to D50, and the sRGB curve."""
    curve = b"para" + struct.pack(">4xH2x", 3) + _fixed(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
    columns = {"r": (0.51512, 0.24120, -0.00105), "g": (0.29198, 0.69225, 0.04189), "b": (0.15710, 0.06657, 0.78407)}
    tags = {f"{name}XYZ": b"XYZ " + bytes(4) + _fixed(*xyz) for name, xyz in columns.items()}
    return _profile(title, b"mntrRGB XYZ ", tags | {f"{name}TRC": curve for name in columns} | more_tags)


def in_display_p3(rgb):
    """The same colours as floats in 0..1, by the matrix of CSS Color 4."""
    level = rgb / 255
    light = np.where(level <= 0.04045, level / 12.92, ((level + 0.055) / 1.055) ** 2.4)
    matrix = np.array([[0.822462, 0.177538, 0], [0.033194, 0.966806, 0], [0.017083, 0.072397, 0.910520]])
    return srgb_curve(light @ matrix.T)


def srgb_curve(light):
    return np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)


def linear_gray():
    return _profile("Linear gray", b"mntrGRAYXYZ ", {"kTRC": b"curv" + bytes(8)})


def gray_press():
    """A press on which only the black ink shows, and takes L* evenly from 100 to 0."""
    ramp = bytes(range(256))
    table = b"mft1" + bytes(4) + bytes([4, 3, 2, 0]) + _fixed(*np.eye(3).ravel())
    table += ramp * 4 + bytes([255, 128, 128, 0, 128, 128]) * 8 + ramp * 3
    return _profile("Gray press", b"prtrCMYKLab ", {"A2B0": table, "A2B1": table})


def _fixed(*numbers):
    return b"".join(struct.pack(">i", round(number * 65536)) for number in numbers)


def _profile(name, spaces, tags):
    d50 = _fixed(0.9642, 1, 0.8249)
    description = b"desc" + struct.pack(">4xI", len(name) + 1) + name.encode() + bytes(80 - len(name) % 4)
    tags = tags | {"desc": description, "wtpt": b"XYZ " + bytes(4) + d50}
    start, table, body = 132 + 12 * len(tags), b"", b""
    for tag, content in tags.items():
        table += struct.pack(">4sII", tag.encode(), start + len(body), len(content))
        body += content
    header = struct.pack(">I4xI12s12x4s28x12s48xI", start + len(body), 0x02400000, spaces, b"acsp", d50, len(tags))
    return header + table + body
