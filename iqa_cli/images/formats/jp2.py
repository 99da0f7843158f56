"""JPEG 2000, boxed or as a bare codestream, by OpenJPEG, which leaves samples unscaled."""

import struct

import imagecodecs

from iqa_cli.images.formats.boxes import boxes, find
from iqa_cli.images.refusals import Refusal, Several, Truncated
from iqa_cli.images.stored import Header, Stored

_START, _END = b"\xff\x4f", b"\xff\xd9"
_BY_NUMBER, _CMYK = 1, 12
_PLAIN_SPACES = {0, _CMYK, 16, 17, 18}  # Not stated, CMYK, sRGB, gray and sYCC.


def read_header(data: bytes) -> Header:
    """Read the size and depth from the codestream, and the colour space from the boxes around it."""
    is_bare = data.startswith(_START)
    streams = [memoryview(data)] if is_bare else [body for kind, body in boxes(data) if kind == b"jp2c"]
    if len(streams) > 1:
        raise Several("frames")
    if not streams or _END not in bytes(streams[0][-16:]):
        raise Truncated
    right, bottom, left, top, channels = struct.unpack_from(">4I16xH", streams[0], 8)
    settings = memoryview(b"") if is_bare else find(data, b"jp2h")
    depth = _depth(streams[0][42 : 42 + 3 * channels : 3], find(settings, b"pclr"))
    space, profile = _colour(find(settings, b"colr"))

    def decode() -> Stored:
        samples = imagecodecs.jpeg2k_decode(_without(profile, data), planar=False, numthreads=1)
        premultiplied = any(kind == 2 for _, kind, _ in struct.iter_unpack(">3H", find(settings, b"cdef")[2:]))
        cmyk = space == _CMYK or profile[16:20] == b"CMYK"
        return Stored(samples, 2**depth - 1, cmyk=cmyk, premultiplied=premultiplied, profile=profile)

    return Header(right - left, bottom - top, decode)


def _depth(channels: memoryview, palette: memoryview) -> int:
    depths = {(field & 0x7F) + 1 for field in (palette[3 : 3 + palette[2]] if palette else channels)}
    if len(depths) != 1:
        raise Refusal("JPEG 2000 channels of unequal depths are not supported; convert it to PNG or TIFF")
    return depths.pop()


def _colour(box: memoryview) -> tuple[int, bytes]:
    """The number of the colour space or its ICC profile, whichever the file gives."""
    if box and box[0] != _BY_NUMBER:
        return 0, bytes(box[3:])
    space = int.from_bytes(box[3:7])
    if space not in _PLAIN_SPACES:
        raise Refusal(f"its JPEG 2000 colour space (number {space}) is not supported; export it as RGB")
    return space, b""


def _without(profile: bytes, data: bytes) -> bytes:
    """The file with its profile marked as of a reserved kind, for the decoder would apply it by rules of its own."""
    if not profile:
        return data
    method = data.index(profile) - 3
    return data[:method] + b"\xff" + data[method + 1 :]
