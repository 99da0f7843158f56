"""Decoding by Pillow's plugins, which serves for the less common formats that have no module of their own."""

import io
from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import Image, ImageFile

from iqa_cli.images.formats.registry import format_of
from iqa_cli.images.refusals import several_images, truncated_file, unsupported_kind
from iqa_cli.images.stored import Header, Stored

# A plugin's class is called directly, because `Image.open` applies a process-wide pixel limit of its own.
Plugin = Callable[[io.BytesIO, Any], ImageFile.ImageFile]

_USABLE_MODES = {"L", "LA", "La", "RGB", "RGBA", "RGBa", "CMYK", "I", "F", "I;16", "I;16L", "I;16B", "I;16N"}
_PREMULTIPLIED_MODES = {"La", "RGBa"}

_WORDS_FOR_UNSUPPORTED = ("Unsupported", "unknown", "cannot read this", "No 32bit icon")

_SGI_BYTES_PER_SAMPLE_OFFSET = 3
_PCX_BIT_DEPTH_OFFSET = 3
_PCX_PALETTE_SIZE = 1 + 3 * 256


def read_header(data: bytes) -> Header:
    """Read the header with the plugin that has the format's name."""
    Image.init()
    plugin, _ = Image.OPEN[str(format_of(data)).upper()]
    image = _open(plugin, data)
    if getattr(image, "is_animated", False):
        raise several_images("frames")
    if image.format == "SGI" and data[_SGI_BYTES_PER_SAMPLE_OFFSET] > 1:
        raise unsupported_kind("16-bit SGI")
    return Header(image.width, image.height, lambda: decode_with_plugin(plugin, data))


def _open(plugin: Plugin, data: bytes) -> ImageFile.ImageFile:
    """Most plugins raise the same exceptions for a kind that they lack as for damage. Only the text differs."""
    try:
        return plugin(io.BytesIO(data), "")
    except (OSError, SyntaxError, ValueError) as error:
        if str(error).startswith(_WORDS_FOR_UNSUPPORTED):
            raise NotImplementedError(error) from error
        raise


def decode_with_plugin(plugin: Plugin, data: bytes) -> Stored:
    """Decode a file, and refuse a truncated one even in a program that has set Pillow's `LOAD_TRUNCATED_IMAGES`."""
    file = io.BytesIO(data)
    image = plugin(file, "")
    if image.format == "PCX" and image.mode in ("L", "P") and data[_PCX_BIT_DEPTH_OFFSET] == 8:
        # Pillow takes the last bytes for the palette, wherever the file ends, so they must not count as pixels too.
        file.truncate(max(0, len(data) - _PCX_PALETTE_SIZE))

    def read_or_refuse(size: int) -> bytes:
        block = file.read(size)
        if not block:
            raise truncated_file()
        return block

    vars(image)["load_read"] = read_or_refuse  # `load` reads through this hook where an image has it.
    image.load()
    if image.format == "TGA" and image.mode == "RGBA" and image.getchannel("A").getbbox() is None:
        return to_stored(image.convert("RGB"))  # As in BMP, alpha that is zero throughout is unused.
    return to_stored(image)


def to_stored(image: Image.Image) -> Stored:
    """The samples of a loaded image. A palette is expanded, and a transparent colour becomes alpha."""
    profile = None if image.mode == "LAB" else image.info.get("icc_profile")
    if image.mode in ("P", "PA", "1", "L", "RGB") and image.has_transparency_data:
        image = image.convert("LA" if image.mode in ("1", "L") else "RGBA")
    elif image.mode not in _USABLE_MODES:
        image = image.convert("L" if image.mode == "1" else "RGB")
    samples = np.asarray(image)
    if image.mode.startswith("I;16") and "transparency" in image.info:
        alpha = np.where(samples == image.info["transparency"], np.uint16(0), np.uint16(65535))
        samples = np.dstack([samples, alpha])
    return Stored(samples, cmyk=image.mode == "CMYK", premultiplied=image.mode in _PREMULTIPLIED_MODES, profile=profile)
