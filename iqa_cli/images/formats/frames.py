"""Decoding the frames of an animation as a viewer shows them, and the pages of a TIFF file."""

import importlib
import io
from collections.abc import Iterator

import imagecodecs

from iqa_cli.images.formats.pillow_images import read_open_image
from iqa_cli.images.stored import Frames, Stored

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
    is_deep = _is_deep(format_name, data)

    def decode() -> Iterator[tuple[Stored, float]]:
        image = plugin(io.BytesIO(data), "")
        deep_frames = _decode_deep(format_name, data) if is_deep else []
        for index in range(count):
            image.seek(index)
            stored = read_open_image(image)
            if is_deep:  # Pillow has cut the samples to 8 bits.
                stored = stored._replace(samples=deep_frames[index].samples, white=deep_frames[index].white)
            yield stored, image.info.get("duration", 0)

    pixels = first.width * first.height
    return Frames(count, _plays(format_name, first.info.get("loop")), pixels * count if is_deep else pixels, decode)


def _plays(format_name: str, loops: int | None) -> int | None:
    """GIF counts the repeats, where the other formats count the plays. Pillow does not read those of AVIF."""
    if format_name != "gif" or loops == 0:
        return loops
    return 1 if loops is None else loops + 1


def _is_deep(format_name: str, data: bytes) -> bool:
    if format_name == "avif":
        return _avif_bit_depth(data) > 8
    return format_name == "png" and data[_PNG_BIT_DEPTH_OFFSET] > 8


def _decode_deep(format_name: str, data: bytes) -> list[Stored]:
    if format_name == "png":
        return [Stored(samples) for samples in imagecodecs.apng_decode(data)]
    return [Stored(samples, 2 ** _avif_bit_depth(data) - 1) for samples in imagecodecs.avif_decode(data, numthreads=1)]


def _avif_bit_depth(data: bytes) -> int:
    from iqa_cli.images.formats.avif import bit_depth

    _, _, configuration = data.partition(b"av1C")
    return bit_depth(configuration)
