"""Decoding JPEG 2000, boxed or as a bare codestream, by OpenJPEG, which leaves samples unscaled."""

import struct

import imagecodecs

from iqa_cli.errors import InputError
from iqa_cli.images.formats.iso_boxes import boxes, find_box
from iqa_cli.images.refusals import several_images, truncated_file
from iqa_cli.images.stored import Header, Stored

_START_OF_CODESTREAM = b"\xff\x4f"
_END_OF_CODESTREAM = b"\xff\xd9"

# The codestream starts with the image's bounds, and then has three bytes for each channel, of which the first is its
# bit depth.
_BOUNDS_OFFSET = 8
_CHANNELS_OFFSET = 42
_BIT_DEPTH_MASK = 0x7F  # The top bit marks signed samples.

# The `colr` box has three bytes, of which the first is a method, and then a colour space's number or an ICC profile.
_COLR_HEADER_SIZE = 3
_ENUMERATED_METHOD = 1
_RESERVED_METHOD = b"\xff"

_UNSTATED = 0
_CMYK = 12
_SRGB = 16
_GRAY = 17
_SYCC = 18
_SUPPORTED_SPACES = {_UNSTATED, _CMYK, _SRGB, _GRAY, _SYCC}

_ICC_COLOUR_SPACE_FIELD = slice(16, 20)
_PREMULTIPLIED_ALPHA = 2  # A type of channel in the `cdef` box.


def read_header(data: bytes) -> Header:
    """Read the size and bit depth from the codestream, and the colour space from the boxes around it."""
    is_bare = data.startswith(_START_OF_CODESTREAM)
    codestreams = [memoryview(data)] if is_bare else [body for kind, body in boxes(data) if kind == b"jp2c"]
    if len(codestreams) > 1:
        raise several_images("frames")
    if not codestreams or _END_OF_CODESTREAM not in bytes(codestreams[0][-16:]):
        raise truncated_file()
    codestream = codestreams[0]
    right, bottom, left, top, channels = struct.unpack_from(">4I16xH", codestream, _BOUNDS_OFFSET)
    header_box = memoryview(b"") if is_bare else find_box(data, b"jp2h")
    bit_depth = _read_bit_depth(codestream, channels, palette=find_box(header_box, b"pclr"))
    space, profile = _read_colour_space(find_box(header_box, b"colr"))

    def decode() -> Stored:
        return Stored(
            imagecodecs.jpeg2k_decode(_hide_profile(data, profile), planar=False, numthreads=1),
            white=2**bit_depth - 1,
            cmyk=space == _CMYK or profile[_ICC_COLOUR_SPACE_FIELD] == b"CMYK",
            premultiplied=_is_premultiplied(find_box(header_box, b"cdef")),
            profile=profile,
        )

    return Header(right - left, bottom - top, decode)


def _read_bit_depth(codestream: memoryview, channels: int, palette: memoryview) -> int:
    """The bit depth of the palette's colours if there is a palette, and otherwise that of the channels."""
    if palette:
        columns = palette[2]  # It follows the number of entries, and is followed by each column's bit depth.
        fields = palette[3 : 3 + columns]
    else:
        fields = codestream[_CHANNELS_OFFSET : _CHANNELS_OFFSET + 3 * channels : 3]
    depths = {(field & _BIT_DEPTH_MASK) + 1 for field in fields}
    if len(depths) != 1:
        raise InputError("JPEG 2000 channels of unequal depths are not supported", "convert it to PNG or TIFF")
    return depths.pop()


def _read_colour_space(colr: memoryview) -> tuple[int, bytes]:
    """The number of the colour space and its ICC profile. A file gives only one of the two."""
    content = colr[_COLR_HEADER_SIZE:]
    if colr and colr[0] != _ENUMERATED_METHOD:
        return _UNSTATED, bytes(content)
    space = int.from_bytes(content[:4])
    if space not in _SUPPORTED_SPACES:
        raise InputError(f"its JPEG 2000 colour space (number {space}) is not supported", "export it as RGB")
    return space, b""


def _is_premultiplied(cdef: memoryview) -> bool:
    """The box has a count, and then the index, the type and the colour of each channel."""
    return any(channel_type == _PREMULTIPLIED_ALPHA for _, channel_type, _ in struct.iter_unpack(">3H", cdef[2:]))


def _hide_profile(data: bytes, profile: bytes) -> bytes:
    """The file with its profile marked as of a reserved kind, for the decoder would apply it by rules of its own."""
    if not profile:
        return data
    method = data.index(profile) - _COLR_HEADER_SIZE
    return data[:method] + _RESERVED_METHOD + data[method + 1 :]
