"""Opening a file that need not be a still image. Checks and approvals take animations and vector files too."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from iqa_cli.errors import InputError
from iqa_cli.images.conversion import to_picture
from iqa_cli.images.files import ImageFile, open_bytes, read_bytes, require_content
from iqa_cli.images.formats.registry import format_for_name, format_of, is_image_name, vector_format_for_name
from iqa_cli.images.options import ReadOptions
from iqa_cli.images.picture import Picture
from iqa_cli.images.refusals import SeveralImages, decoding_errors
from iqa_cli.images.stored import Frames

_VECTOR_SIGNATURES = {"pdf": rb"%PDF", "svg": rb"(?is)(?!.*<html).*<svg"}


class Frame(NamedTuple):
    """A frame as it is shown, and for how long. A page has no duration."""

    picture: Picture
    milliseconds: float


@dataclass(frozen=True, eq=False)
class Animation:
    """A file of several frames or pages, which can be decoded in turn."""

    path: str
    data: bytes = field(repr=False)
    format: str
    frames: Frames
    options: ReadOptions

    @classmethod
    def of_still(cls, file: ImageFile) -> "Animation":
        frames = Frames(1, None, file.pixel_count, lambda: iter([(file.header.decode(), 0)]))
        return cls(file.path, file.data, file.format, frames, file.options)

    def decode(self) -> Iterator[Frame]:
        decoded = self.frames.decode()
        for _ in range(self.frames.length):
            with decoding_errors(self.path, self.format.upper()):
                stored, milliseconds = next(decoded)
                frame = Frame(to_picture(stored, self.options), milliseconds)
            yield frame

    def picture(self, index: int) -> Picture | None:
        """One frame, counting from 0; None if there are fewer."""
        return next((frame.picture for frame in islice(self.decode(), index, None)), None)


@dataclass(frozen=True, eq=False)
class BytesOnly:
    """A file that is never decoded: a vector file, or several images that cannot be read one by one."""

    path: str
    data: bytes = field(repr=False)
    format: str


Content = ImageFile | Animation | BytesOnly


def open_content(path: str, options: ReadOptions, folder: str = "") -> Content:
    """Read a file's bytes, once, and its header if it has one. A relative path starts in `folder`."""
    data = read_bytes(os.path.join(folder, path), path)
    if vector_format := _vector_format(path, data):
        require_content(data, path)
        return BytesOnly(path, data, vector_format)
    try:
        return open_bytes(data, path, options)
    except SeveralImages:
        return _open_several(path, data, options)


def confirmed(content: Content) -> Content:
    """Decode what seems to be a still image, since only that shows the further images of some Netpbm and TIFF files."""
    if isinstance(content, ImageFile):
        try:
            with decoding_errors(content.path, content.format.upper()):
                content.header.decode()
        except SeveralImages:
            return _open_several(content.path, content.data, content.options)
    return content


def read_frame(path: str, index: int, options: ReadOptions) -> Picture:
    """One frame of a file, counting from 0. A still image is its own first frame."""
    content = confirmed(open_content(path, options))
    picture = None if isinstance(content, BytesOnly) else as_animation(content).picture(index)
    if picture is None:
        raise InputError(f"it has no frame {index + 1} that can be read", "check the file", subject=path)
    return picture


def as_animation(content: ImageFile | Animation) -> Animation:
    return content if isinstance(content, Animation) else Animation.of_still(content)


def promised_format(name: str) -> str | None:
    """The format that a file's extension promises, be it a vector format."""
    return format_for_name(name) or vector_format_for_name(name)


def _vector_format(path: str, data: bytes) -> str | None:
    """The extension decides. A file that has no known one, such as a pipe, is told by its first bytes."""
    if is_image_name(path) or vector_format_for_name(path) or format_of(data):
        return vector_format_for_name(path)
    return next((name for name, signature in _VECTOR_SIGNATURES.items() if re.match(signature, data[:512])), None)


def _open_several(path: str, data: bytes, options: ReadOptions) -> Animation | BytesOnly:
    from iqa_cli.images.formats.frames import read_frames

    format_name = str(format_of(data))
    with decoding_errors(path, format_name.upper()):
        frames = read_frames(format_name, data)
    if frames is None:
        return BytesOnly(path, data, format_name)
    if frames.pixel_count > options.max_pixels:
        cause = f"too many pixels: {frames.pixel_count:,} at a time is more than {options.max_pixels:,}"
        raise InputError(cause, "raise --max-pixels if that size is right", subject=path)
    return Animation(path, data, format_name, frames, options)
