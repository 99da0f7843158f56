"""Decoding plain PNG files, by libdeflate and our own kernels, to the very samples that libpng gives.

Nothing here raises an error of its own. Whatever is unusual or looks wrong is left to libpng, to tolerate or explain.
"""

import re

import imagecodecs
import numpy as np

from iqa_cli.images.formats.png_chunks import ALPHA, GRAY, PALETTE, RGB, Chunks, Layout, compressed_rows
from iqa_cli.images.stored import Samples
from iqa_cli.kernels.png.native import Native

_DEPTHS_BY_COLOUR_TYPE = {
    GRAY: (1, 2, 4, 8, 16),
    RGB: (8, 16),
    PALETTE: (1, 2, 4, 8),
    GRAY | ALPHA: (8, 16),
    RGB | ALPHA: (8, 16),
}
_LONGEST_SIDE = 1_000_000  # libpng refuses more.
_LARGEST_WINDOW = 2**15

# The names of the chunks, in a row. Any number of ancillary ones may stand around those that bear on the samples.
_OTHERS = rb"(?:(?!tRNS|acTL|fcTL)[a-z].[A-Z].)*+"
_PLAIN_ORDER = re.compile(rb"IHDR%b(?:PLTE%b(?:tRNS%b)?)?(?:IDAT)+%b" % ((_OTHERS,) * 4))


def decode_plain(layout: Layout, chunks: Chunks, kernels: Native) -> Samples | None:
    """The samples, less any alpha of 8-bit colour that is opaque throughout; None if libpng must decide."""
    if not _is_plain(layout, chunks):
        return None
    lines = _inflate(layout, compressed_rows(chunks))
    rows = None if lines is None else kernels.unfilter(lines, max(layout.bits_per_pixel // 8, 1))
    if rows is None:
        return None

    if layout.colour_type == PALETTE or layout.depth < 8:
        return kernels.look_up(rows, layout.width, layout.depth, *_palette(layout, dict(chunks)))
    if layout.depth == 16:
        rows = _in_native_order(rows.view(">u2"))
    samples = rows.reshape(layout.height, layout.width, -1)
    if layout.colour_type == RGB | ALPHA and layout.depth == 8:
        return kernels.drop_alpha(samples)
    return samples


def _is_plain(layout: Layout, chunks: Chunks) -> bool:
    if layout.compression or layout.filtering or layout.interlacing or max(layout.width, layout.height) > _LONGEST_SIDE:
        return False
    if layout.depth not in _DEPTHS_BY_COLOUR_TYPE.get(layout.colour_type, ()):
        return False
    if not _PLAIN_ORDER.fullmatch(b"".join([kind for kind, _ in chunks])):
        return False
    bodies = dict(chunks)
    if layout.colour_type != PALETTE:
        return b"PLTE" not in bodies
    colours, stray_bytes = divmod(len(bodies.get(b"PLTE", b"")), 3)
    return not stray_bytes and 1 <= colours <= 2**layout.depth and len(bodies.get(b"tRNS", b"")) <= colours


def _inflate(layout: Layout, stream: bytes) -> Samples | None:
    """A spare line and the image's lines, if the stream holds just those and its checksum is right."""
    size = layout.height * layout.line_size
    if not stream or 256 << (stream[0] >> 4) < min(size, _LARGEST_WINDOW):  # Only zlib holds a stream to its window.
        return None
    lines = np.empty((1 + layout.height, layout.line_size), np.uint8)
    try:
        inflated = imagecodecs.deflate_decode(stream, out=lines[1:].reshape(-1).data)
    except imagecodecs.DeflateError:
        return None
    return lines if len(inflated) == size else None


def _palette(layout: Layout, bodies: dict[bytes, memoryview]) -> tuple[Samples, int]:
    """256×4 entries, and how many channels of them count. Those that the file lacks are opaque black, as in libpng."""
    palette = np.zeros((256, 4), np.uint8)
    if layout.colour_type == GRAY:
        levels = 2**layout.depth
        palette[:levels, 0] = range(0, 256, 255 // (levels - 1))
        return palette, 1
    colours = np.frombuffer(bodies[b"PLTE"], np.uint8).reshape(-1, 3)
    palette[: len(colours), :3] = colours
    alphas = bytes(bodies.get(b"tRNS", b""))
    palette[:, 3] = np.frombuffer(alphas.ljust(256, b"\xff"), np.uint8)
    return palette, 4 if alphas else 3


def _in_native_order(samples: Samples) -> Samples:
    """16-bit samples in the machine's byte order, in their own memory."""
    return samples if samples.dtype.isnative else samples.byteswap(inplace=True).view(np.uint16)
