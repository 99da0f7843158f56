"""Decoding plain PNG files, by libdeflate and our own kernels, to the very samples that libpng gives.

Nothing here raises an error of its own. Whatever is unusual or looks wrong is left to libpng, to tolerate or refuse.
"""

import re

import imagecodecs
import numpy as np

from iqa_cli.images.formats.png_chunks import ALPHA, GRAY, PALETTE, RGB, Chunks, Layout, compressed_rows
from iqa_cli.images.stored import Samples
from iqa_cli.kernels.png.native import SPARE_BYTES, Native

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
    if layout.colour_type == PALETTE or layout.depth < 8:
        return _decode_indices(layout, chunks, kernels)
    return _decode_samples(layout, chunks, kernels)


def _decode_samples(layout: Layout, chunks: Chunks, kernels: Native) -> Samples | None:
    rows = _read_rows(layout, chunks, kernels, np.empty((1 + layout.height, layout.line_size), np.uint8))
    if rows is None:
        return None
    if layout.depth == 16:
        rows = _in_native_order(rows.view(">u2"))
    samples = rows.reshape(layout.height, layout.width, -1)
    if layout.colour_type == RGB | ALPHA and layout.depth == 8:
        return kernels.drop_alpha(samples)
    return samples


def _decode_indices(layout: Layout, chunks: Chunks, kernels: Native) -> Samples | None:
    """The indices lie at the end of the pixels' own memory, just so far in that each row is read before it is lost."""
    palette, channels = _palette(layout, dict(chunks))
    pixels_size = layout.height * layout.width * channels + SPARE_BYTES
    lead = pixels_size - (layout.height - 1) * (layout.line_size - 1)
    memory = np.empty(lead + (1 + layout.height) * layout.line_size, np.uint8)
    rows = _read_rows(layout, chunks, kernels, memory[lead:].reshape(-1, layout.line_size))
    return None if rows is None else kernels.look_up(rows, layout.width, layout.depth, palette, channels, memory)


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


def _read_rows(layout: Layout, chunks: Chunks, kernels: Native, lines: Samples) -> Samples | None:
    """The unfiltered rows, if the stream holds just those and its checksum is right.

    They are made in `lines`, which has room for the image's lines after a spare one.
    """
    stream, size = compressed_rows(chunks), layout.height * layout.line_size
    if not stream or _window(stream) < min(size, _LARGEST_WINDOW):  # Only zlib holds a stream to its word.
        return None
    try:
        inflated = imagecodecs.deflate_decode(stream, out=lines[1:].reshape(-1).data)
    except imagecodecs.DeflateError:
        return None
    return kernels.unfilter(lines, max(layout.bits_per_pixel // 8, 1)) if len(inflated) == size else None


def _window(stream: bytes) -> int:
    """How far back a zlib stream says that it refers."""
    return 256 << (stream[0] >> 4)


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
