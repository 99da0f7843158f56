"""Reading an image from a path or from bytes. The header is read first, and the pixels are decoded on request."""

import os
import re
import stat
from dataclasses import dataclass, field

from iqa_cli.errors import InputError, Problem
from iqa_cli.images.conversion import to_picture
from iqa_cli.images.formats.registry import identify
from iqa_cli.images.options import DEFAULTS, ReadOptions
from iqa_cli.images.picture import Picture
from iqa_cli.images.refusals import decoding_errors
from iqa_cli.images.stored import Header

_LFS_POINTER = b"version https://git-lfs"

# Files that are often given in place of an image, by a pattern for their first bytes.
_UNSUPPORTED_FORMATS = (
    (rb"(?is)\s*<(!doctype html|html)", "a web page"),
    (rb"(?s).*<svg", "SVG"),
    (rb"%PDF", "PDF"),
    (rb"v/1\x01", "OpenEXR"),
    (rb"#\?(RADIANCE|RGBE)", "Radiance HDR"),
    (rb"(?s).{128}DICM", "DICOM"),
    (rb"II\xbc", "JPEG XR"),
    (rb"gimp xcf ", "GIMP's XCF"),
    (rb"SIMPLE  =", "FITS"),
    (rb"\xabKTX ", "a KTX texture"),
)


@dataclass(frozen=True, eq=False)
class ImageFile:
    """A file whose header has been read and accepted."""

    path: str
    data: bytes = field(repr=False)
    format: str
    header: Header = field(repr=False)
    options: ReadOptions

    @property
    def pixel_count(self) -> int:
        """The number of pixels that the header declares."""
        return self.header.width * self.header.height

    def decode(self) -> Picture:
        """Decode the pixels. Nothing is cached, so each call decodes anew."""
        with decoding_errors(self.path, self.format.upper()):
            return to_picture(self.header.decode(), self.options, file_size=len(self.data))


def open_image(path: str | os.PathLike[str], options: ReadOptions = DEFAULTS, folder: str = "") -> ImageFile:
    """Read a file's bytes and its header, but decode nothing. A relative path starts in `folder`, if one is given."""
    name = os.fspath(path)
    return open_bytes(read_bytes(os.path.join(folder, name), name), name, options)


def read_image(path: str | os.PathLike[str], options: ReadOptions = DEFAULTS) -> Picture:
    """Read and decode a file."""
    return open_image(path, options).decode()


def decode_bytes(data: bytes, name: str, options: ReadOptions = DEFAULTS) -> Picture:
    """Decode the content of a file; `name` is for messages."""
    return open_bytes(bytes(data), name, options).decode()


def open_bytes(data: bytes, name: str, options: ReadOptions) -> ImageFile:
    """Read the header of a file's content; `name` is for messages."""
    require_content(data, name)
    file_format = identify(data)
    if file_format is None:
        raise InputError(_why_not_an_image(data).about(name))
    with decoding_errors(name, file_format.name.upper()):
        header = file_format.read_header(data)
        if header.width <= 0 or header.height <= 0:
            raise ValueError("it declares no pixels")
    if header.width * header.height > options.max_pixels:
        raise InputError(
            f"too many pixels: {header.width}×{header.height} is more than {options.max_pixels:,}",
            "raise --max-pixels if that size is right",
            subject=name,
        )
    return ImageFile(name, data, file_format.name, header, options)


def require_content(data: bytes, name: str) -> None:
    """Refuse what is no image in any format."""
    if not data:
        raise InputError("the file is empty", "copy or export it again", subject=name)
    if _LFS_POINTER in data[:64]:
        cause = "this is a Git LFS pointer, not the image that it stands for"
        raise InputError(cause, "run `git lfs pull`", subject=name)


def _why_not_an_image(data: bytes) -> Problem:
    cause = "not an image in a format that iqa reads"
    for signature, description in _UNSUPPORTED_FORMATS:
        if re.match(signature, data[:512]):
            cause += f" (it looks like {description})"
            break
    return Problem(cause, "check the file, or convert it to PNG or TIFF")


def read_bytes(path: str, name: str) -> bytes:
    """The content of a file or a pipe; `name` is for messages."""
    try:
        with open(path, "rb", buffering=0) as file:
            is_device = stat.S_ISCHR(os.fstat(file.fileno()).st_mode)
            if not is_device:
                return file.readall()
    except OSError as error:
        raise InputError(_why_not_readable(path, error).about(name)) from None
    except ValueError:
        raise InputError("no file can have this name", "check the path", subject=repr(name)) from None
    except MemoryError:
        remedy = "check that it is the image you meant"
        raise InputError("the file does not fit in memory", remedy, subject=name) from None
    raise InputError("this is a device, not an image", "give a file or a pipe", subject=name)


def _why_not_readable(path: str, error: OSError) -> Problem:
    if os.path.isdir(path):
        return Problem("this is a folder", "give an image file")
    if isinstance(error, PermissionError):
        return Problem("no permission to read it", "change its permissions or its owner")
    if os.path.islink(path) and not os.path.exists(path):
        return Problem(f"broken link to {os.readlink(path)}", "repair or remove the link")
    if isinstance(error, FileNotFoundError):
        return Problem("no such file", "check the path")
    return Problem(f"cannot be read ({error.strerror})", "check the path and the disk")
