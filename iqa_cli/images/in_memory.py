"""The content of an image file, from the bytes, file objects and Matplotlib figures of a calling program."""

import io
import os
import sys
from typing import TYPE_CHECKING, Any, TypeGuard

from iqa_cli.errors import InputError
from iqa_cli.images.formats.registry import format_of
from iqa_cli.wording import describe_exception

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OPEN_FOR_BYTES = 'open it with mode "rb", or give its path'


def content_of(image: object, name: str) -> bytes | None:
    """The bytes of the file that an object stands for; None if it may be an array or a Pillow image instead.

    >>> content_of(io.BytesIO(b"GIF89a"), "test"), content_of([[0.5]], "test")
    (b'GIF89a', None)
    """
    if isinstance(image, bytes | bytearray) or (isinstance(image, memoryview) and image.ndim == 1):
        return _unless_a_path(bytes(image), name)
    if _is_figure(image):
        return _drawn(image)
    if hasattr(image, "read") and not hasattr(image, "__array__"):
        return _read_whole(image, name)
    return None


def _unless_a_path(data: bytes, name: str) -> bytes:
    if format_of(data) is None and b"\0" not in data and os.path.exists(data):
        cause = "bytes stand for a file's content, but these are its path"
        raise InputError(cause, "give the path as a str or a Path", subject=name)
    return data


def _is_figure(image: object) -> TypeGuard["Figure"]:
    """Tell without importing Matplotlib. If no one has imported it, this is none of its figures."""
    figure_type = getattr(sys.modules.get("matplotlib.figure"), "Figure", None)
    return figure_type is not None and isinstance(image, figure_type)


def _drawn(figure: "Figure") -> bytes:
    """The PNG file that `savefig` writes, by the same renderer on any desktop, and without Matplotlib's version."""
    file = io.BytesIO()
    figure.savefig(file, format="png", backend="agg", metadata={"Software": None})
    return file.getvalue()


def _read_whole(file: Any, name: str) -> bytes:
    if isinstance(file, io.TextIOBase):
        raise InputError("the file is open in text mode", _OPEN_FOR_BYTES, subject=name)
    try:
        return bytes(_read_from_start(file))
    except (OSError, TypeError, ValueError) as error:
        cause = f"the file cannot be read ({describe_exception(error)})"
        raise InputError(cause, _OPEN_FOR_BYTES, subject=name) from None


def _read_from_start(file: Any) -> bytes:
    """A file that was just written stands at its end. It is left where it stood, unless it is a stream."""
    try:
        position = file.tell()
        file.seek(0)
    except (AttributeError, OSError):
        return file.read()
    try:
        return file.read()
    finally:
        file.seek(position)
