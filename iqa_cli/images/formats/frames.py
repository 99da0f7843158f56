"""Decoding the frames of an animation as a viewer shows them, and the pages of a TIFF file."""

import importlib
import io
from collections.abc import Iterator

import imagecodecs

from iqa_cli.images.formats import avif, png
from iqa_cli.images.formats.pillow_images import read_open_image
from iqa_cli.images.stored import Frames, Samples, Stored

_PILLOW_PLUGINS = {"gif": "Gif", "png": "Png", "webp": "WebP", "avif": "Avif"}
_PNG_BIT_DEPTH_OFFSET = 24


def read_frames(format_name: str, data: bytes) -> Frames | None:
    """The frames of a file that holds several images; None if they cannot be read one by one."""
    if format_name in _PILLOW_PLUGINS:
        return _by_pillow(format_name, data)
    if format_name in ("jxl", "tiff"):
        return importlib.import_module(f"{__package__}.{format_name}").read_frames(data)
    return None


def _by_pillow(format_name: str, data: bytes) -> Frames | None:
    name = _PILLOW_PLUGINS[format_name]
    plugin = getattr(importlib.import_module(f"PIL.{name}ImagePlugin"), f"{name}ImageFile")
    first = plugin(io.BytesIO(data), "")
    count = first.n_frames
    if format_name == "avif" and count == 1:  # It is a collection of images, of which Pillow sees only one.
        return None
    bits = _bit_depth(format_name, data)
    is_deep = bits > 8

    def decode() -> Iterator[tuple[Stored, float]]:
        image = plugin(io.BytesIO(data), "")
        deep_frames = _decode_deep(format_name, data) if is_deep else None
        for index in range(count):
            image.seek(index)
            stored = read_open_image(image)
            if deep_frames is not None:  # Pillow has cut the samples to 8 bits.
                stored = stored._replace(samples=deep_frames[index], white=2**bits - 1)
            yield stored, image.info.get("duration", 0)

    pixels = first.width * first.height
    return Frames(count, _plays(format_name, first.info.get("loop")), pixels * count if is_deep else pixels, decode)


def _plays(format_name: str, loops: int | None) -> int | None:
    """GIF counts the repeats, where the other formats count the plays. Pillow does not read those of AVIF."""
    if format_name != "gif" or loops == 0:
        return loops
    return 1 if loops is None else loops + 1


def _bit_depth(format_name: str, data: bytes) -> int:
    if format_name == "avif":
        _, _, configuration = data.partition(b"av1C")
        return avif.bit_depth(configuration)
    return data[_PNG_BIT_DEPTH_OFFSET] if format_name == "png" else 8


def _decode_deep(format_name: str, data: bytes) -> Samples:
    """Every frame at once, along the first axis."""
    if format_name == "png":
        return png.call_libpng(imagecodecs.apng_decode, data)
    return imagecodecs.avif_decode(data, numthreads=1)
