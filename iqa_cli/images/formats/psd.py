"""Decoding the merged image of a Photoshop file. Pillow misreads one that has spare channels."""

import struct

import imagecodecs
import numpy as np
from PIL import Image

from iqa_cli.errors import InputError
from iqa_cli.images.formats.pillow import to_stored
from iqa_cli.images.refusals import truncated_file, unsupported_kind
from iqa_cli.images.stored import Header, Samples, Stored

_HEADER = struct.Struct(">4xH6xHIIHH")
_PSB_VERSION = 2

# The colour modes.
_BITMAP = 0
_GRAY = 1
_INDEXED = 2
_RGB = 3
_CMYK = 4
_MULTICHANNEL = 7
_DUOTONE = 8
_LAB = 9
_COLOUR_CHANNELS = {_BITMAP: 1, _GRAY: 1, _INDEXED: 1, _RGB: 3, _CMYK: 4, _DUOTONE: 1, _LAB: 3}

# The compression methods.
_UNCOMPRESSED = 0
_PACKBITS = 1

# The numbers of image resources.
_SPARE_CHANNEL_NAMES = 1006
_ICC_PROFILE = 1039
_SPARE_CHANNEL_IDS = 1053
_VERSION_INFO = 1057

_HAS_MERGED_IMAGE_FIELD = slice(4, 5)  # In the version info.
_LAYER_COUNT_FIELD = slice(4, 6)  # In the section of layers.


def read_header(data: bytes) -> Header:
    """Read the header and the three sections that follow it. The rest of the file is the merged image."""
    version, channels, height, width, bits, mode = _HEADER.unpack_from(data)
    _check_kind(version, channels, bits, mode)
    palette, rest = _split_section(memoryview(data)[_HEADER.size :])
    resource_section, rest = _split_section(rest)
    layers, merged = _split_section(rest)
    resources = _read_resources(resource_section)
    if resources.get(_VERSION_INFO, b"")[_HAS_MERGED_IMAGE_FIELD] == b"\0":
        raise InputError("this PSD has layers but no merged image", "convert it to PNG or TIFF")
    colours = _COLOUR_CHANNELS[mode]
    scored = colours + 1 if channels > colours and _has_transparency(layers, resources, mode, channels) else colours

    def decode() -> Stored:
        planes = _decode_planes(merged, channels, height, row_size=(width * bits + 7) // 8)
        if bits == 1:
            return Stored(np.unpackbits(planes[0], axis=1, count=width), white=1, inverted=True)
        samples = np.moveaxis(planes, 0, -1)
        pixels = _convert_colours(samples[..., :colours], mode, palette)
        stored = Stored(
            np.dstack([pixels, planes[colours]]) if scored > colours else pixels,
            cmyk=mode == _CMYK,
            inverted=mode == _CMYK,
            profile=None if mode == _LAB else resources.get(_ICC_PROFILE),
            other_bands=samples[..., scored:] if channels > scored else None,
        )
        return _remove_white_matte(stored) if mode == _RGB and scored > colours else stored

    return Header(width, height, decode)


def _check_kind(version: int, channels: int, bits: int, mode: int) -> None:
    if version == _PSB_VERSION:
        raise unsupported_kind("Photoshop's large document format (PSB)")
    if mode == _MULTICHANNEL:
        raise unsupported_kind("multichannel PSD")
    if mode not in _COLOUR_CHANNELS:
        raise unsupported_kind(f"PSD in the colour mode {mode}")
    if bits != 8 and (bits, mode) != (1, _BITMAP):
        raise unsupported_kind(f"{bits}-bit PSD")
    if channels < _COLOUR_CHANNELS[mode]:
        raise ValueError("it has too few channels")


def _split_section(data: memoryview) -> tuple[memoryview, memoryview]:
    """The content of a section that starts with its length, and what follows it."""
    end = 4 + int.from_bytes(data[:4])
    if end > len(data):
        raise truncated_file()
    return data[4:end], data[end:]


def _read_resources(section: memoryview) -> dict[int, bytes]:
    """Each has a signature, a number, a name and its content. The last two are padded to even lengths."""
    resources = {}
    while len(section) >= 12:
        number, name_length = struct.unpack_from(">4xHB", section)
        name_end = 8 + name_length // 2 * 2
        content, rest = _split_section(section[name_end:])
        resources[number] = bytes(content)
        section = rest[len(content) % 2 :]
    return resources


def _has_transparency(layers: memoryview, resources: dict[int, bytes], mode: int, channels: int) -> bool:
    """Whether the first channel after the colours is alpha, and not a saved selection or a spot colour."""
    layer_count = int.from_bytes(layers[_LAYER_COUNT_FIELD], signed=True)
    if layer_count != 0:
        return layer_count < 0  # Its sign is the flag for just this.
    if resources.get(_SPARE_CHANNEL_IDS):
        return resources[_SPARE_CHANNEL_IDS].startswith(bytes(4))
    if resources.get(_SPARE_CHANNEL_NAMES):
        return resources[_SPARE_CHANNEL_NAMES].startswith(b"\x0cTransparency")
    return (mode, channels) == (_RGB, 4)  # The file does not say, and simple programs write RGBA like this.


def _decode_planes(merged: memoryview, channels: int, height: int, row_size: int) -> Samples:
    """C×H×W bytes. The compressed size of every row comes before the first of them."""
    compression, content = int.from_bytes(merged[:2]), merged[2:]
    size = channels * height * row_size
    if compression == _PACKBITS:
        table_size = 2 * channels * height
        if table_size > len(content):
            raise truncated_file()
        rows = content[table_size:]
        rows_size = int(np.frombuffer(content[:table_size], ">u2").sum())
        if rows_size > len(rows):
            raise truncated_file()
        content = memoryview(imagecodecs.packbits_decode(bytes(rows[:rows_size])))
        if len(content) != size:
            raise ValueError("its rows do not have the image's width")
    elif compression != _UNCOMPRESSED:
        raise unsupported_kind("PSD with ZIP compression")
    if len(content) < size:
        raise truncated_file()
    return np.frombuffer(content, np.uint8, size).reshape(channels, height, row_size)


def _remove_white_matte(rgba: Stored) -> Stored:
    """Photoshop blends the merged image with white. Colours too dark for that show that another writer did not."""
    alpha = rgba.samples[..., 3:]
    premultiplied = rgba.samples[..., :3].astype(np.int16) - (255 - alpha)
    if premultiplied.min() < -1 or alpha.min() == 255:  # Rounding may take 1 off.
        return rgba
    return rgba._replace(samples=np.dstack([premultiplied.clip(0).astype(np.uint8), alpha]), premultiplied=True)


def _convert_colours(samples: Samples, mode: int, palette: memoryview) -> Samples:
    """RGB in place of indices or of CIELAB. The palette has all its reds, then its greens, and then its blues."""
    if mode == _INDEXED:
        return np.frombuffer(palette, np.uint8).reshape(3, -1).T.take(samples[..., 0], axis=0)
    if mode == _LAB:
        bands = [Image.fromarray(samples[..., band]) for band in range(3)]
        return to_stored(Image.merge("LAB", bands)).samples
    return samples
