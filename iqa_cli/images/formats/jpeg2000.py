"""Decoding JPEG 2000, boxed or as a bare codestream, by OpenJPEG, which leaves samples unscaled."""

import struct
from typing import NamedTuple

import imagecodecs
import numpy as np

from iqa_cli.images.formats.iso_boxes import boxes, find_box
from iqa_cli.images.refusals import several_images, truncated_file, unsupported_kind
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

# The types of channel in the `cdef` box.
_COLOUR = 0
_ALPHA = 1
_PREMULTIPLIED_ALPHA = 2


class _Channel(NamedTuple):
    """An entry of the `cdef` box. `colour` counts from 1, and is 0 for a channel that bears on all colours."""

    number: int
    type: int
    colour: int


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
    is_cmyk = space == _CMYK or profile[_ICC_COLOUR_SPACE_FIELD] == b"CMYK"
    definitions = [_Channel(*entry) for entry in struct.iter_unpack(">3H", find_box(header_box, b"cdef")[2:])]

    def decode() -> Stored:
        samples = imagecodecs.jpeg2k_decode(_hide_profile(data, profile), planar=False, numthreads=1)
        stored = Stored(np.atleast_3d(samples), white=2**bit_depth - 1, cmyk=is_cmyk, profile=profile)
        return _split_channels(stored, definitions)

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
        raise unsupported_kind("JPEG 2000 with channels of unequal depths")
    return depths.pop()


def _read_colour_space(colr: memoryview) -> tuple[int, bytes]:
    """The number of the colour space and its ICC profile. A file gives only one of the two."""
    content = colr[_COLR_HEADER_SIZE:]
    if colr and colr[0] != _ENUMERATED_METHOD:
        return _UNSTATED, bytes(content)
    space = int.from_bytes(content[:4])
    if space not in _SUPPORTED_SPACES:
        raise unsupported_kind(f"JPEG 2000 in the colour space number {space}", "convert it to RGB")
    return space, b""


def _split_channels(stored: Stored, definitions: list[_Channel]) -> Stored:
    """Set apart the channels that are neither colour nor alpha. Without definitions, go by their number."""
    total = stored.samples.shape[2]
    usual_counts = (4,) if stored.cmyk else (1, 3)
    colours = sum(channel.type == _COLOUR for channel in definitions)
    if not definitions and (total in usual_counts or total - 1 in usual_counts):
        return stored
    if colours not in usual_counts:
        raise unsupported_kind(f"JPEG 2000 with {total} channels that are not gray, RGB or CMYK")
    wanted = list(range(colours))
    alphas = [channel for channel in definitions if channel.type in (_ALPHA, _PREMULTIPLIED_ALPHA)]
    if alphas:
        wanted.append(_decoded_order(definitions, total).index(alphas[0].number))
        stored = stored._replace(premultiplied=alphas[0].type == _PREMULTIPLIED_ALPHA)
    if wanted == list(range(total)):
        return stored
    others = [index for index in range(total) if index not in wanted]
    other_bands = stored.samples[..., others] if others else None
    return stored._replace(samples=stored.samples[..., wanted], other_bands=other_bands)


def _decoded_order(definitions: list[_Channel], total: int) -> list[int]:
    """The channels' numbers in the order in which the decoder returns them. It swaps each colour into its place."""
    order = list(range(total))
    for channel in definitions:
        if channel.type == _COLOUR and 1 <= channel.colour <= total:
            here, there = order.index(channel.number), channel.colour - 1
            order[here], order[there] = order[there], order[here]
    return order


def _hide_profile(data: bytes, profile: bytes) -> bytes:
    """The file with its profile marked as of a reserved kind, for the decoder would apply it by rules of its own."""
    if not profile:
        return data
    method = data.index(profile) - _COLR_HEADER_SIZE
    return data[:method] + _RESERVED_METHOD + data[method + 1 :]
