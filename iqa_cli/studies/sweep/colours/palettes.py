"""Palettes, and the user's own: a GIMP palette, a list of hex colours, or an image. The content decides which."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from iqa_cli.arrays import Array
from iqa_cli.errors import InputError
from iqa_cli.images import ReadOptions, decode_bytes, format_of, is_image_name
from iqa_cli.images.options import DEFAULTS
from iqa_cli.kernels.srgb import LUMA
from iqa_cli.studies.sweep.colours.histogram import distinct_colours

Rgb = tuple[int, ...]

MOST_COLOURS = 4096

_GIMP_HEADER = re.compile(r"#|(name|columns|channels)\s*:", re.IGNORECASE)
_GIMP_COLOUR = re.compile(r"([0-9]{1,3})\s+([0-9]{1,3})\s+([0-9]{1,3})(?:\s+(\S+).*)?")
_HEX_COLOUR = re.compile(r"(?:#|0x)?([0-9a-f]{6})|#([0-9a-f]{3})", re.IGNORECASE)
_HEX_COMMENT = re.compile(r"^;.*|(^|\s)(//|#\s|#$|;\s).*")


@dataclass(frozen=True)
class Palette:
    """Distinct colours in the order of their file, and the file's path as it was typed."""

    path: str
    colours: tuple[Rgb, ...]

    def __str__(self) -> str:
        return self.path


def dark_to_light(colours: Array) -> Array:
    """N×3 bytes in the order of their luma."""
    return colours[(colours * LUMA).sum(axis=1).argsort(kind="stable")]


def hex_colours(colours: Array) -> tuple[str, ...]:
    """N×3 bytes as "#rrggbb"."""
    return tuple(f"#{colour.tobytes().hex()}" for colour in colours)


def read_palette(path: str, options: ReadOptions = DEFAULTS) -> Palette:
    """Read a palette file. An image gives the colours of its visible pixels."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the palette ({error.strerror})", "check the path", subject=path) from None
    is_image = format_of(data) or is_image_name(path)
    colours = tuple(dict.fromkeys(_in_image(data, path, options) if is_image else _in_text(data, path)))
    if not colours:
        remedy = "give a .gpl or .hex file, or an image, that has some"
        raise InputError("the palette has no colours", remedy, subject=path)
    _check_size(len(colours), path)
    return Palette(path, colours)


def _check_size(count: int, path: str) -> None:
    if count > MOST_COLOURS:
        cause = f"{count:,} colours are too many for a palette"
        raise InputError(cause, f"give at most {MOST_COLOURS:,}", subject=path)


def _in_image(data: bytes, path: str, options: ReadOptions) -> Iterator[Rgb]:
    picture = decode_bytes(data, path, options)
    colours, index, _ = distinct_colours(np.rint(picture.pixels).astype(np.uint8))
    visible, first = np.unique(index if picture.alpha is None else index[picture.alpha > 0], return_index=True)
    _check_size(len(visible), path)
    return map(tuple, colours[visible[first.argsort()]].tolist())


def _in_text(data: bytes, path: str) -> Iterator[Rgb]:
    text = data.decode(json.detect_encoding(data), "replace")  # Only the colours' names can be outside ASCII.
    lines = [(f"{path}, line {number}", line.strip()) for number, line in enumerate(re.split("\r\n?|\n", text), 1)]
    lines = [(place, line) for place, line in lines if line]
    if lines and lines[0][1].lower().startswith("gimp palette"):
        return _in_gimp_lines(lines[1:])
    return _in_hex_lines(lines)


def _in_gimp_lines(lines: list[tuple[str, str]]) -> Iterator[Rgb]:
    has_alpha = any(re.fullmatch(r"Channels:\s*RGBA", line) for _, line in lines)  # as Aseprite writes
    for place, line in lines:
        if _GIMP_HEADER.match(line):
            continue
        found = _GIMP_COLOUR.fullmatch(line)
        colour = tuple(int(digits) for digits in found.groups()[:3]) if found else ()
        if not found or max(colour) > 255:
            raise InputError(f"{line[:30]!r} is not a colour", "write three numbers from 0 to 255", subject=place)
        is_transparent = has_alpha and found[4] == "0"
        if not is_transparent:
            yield colour


def _in_hex_lines(lines: list[tuple[str, str]]) -> Iterator[Rgb]:
    for place, line in lines:
        for word in re.findall(r"""[^\s,;"']+""", _HEX_COMMENT.sub("", line)):
            found = _HEX_COLOUR.fullmatch(word)
            if not found:
                raise InputError(
                    f"{word[:30]!r} is not a colour",
                    "write six hex digits such as ffab0e, "
                    "or give a GIMP palette (its first line is 'GIMP Palette') or an image",
                    subject=place,
                )
            yield tuple(bytes.fromhex(found[1] or "".join(2 * digit for digit in found[2])))
