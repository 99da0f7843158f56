"""The errors that several decoders share, and the one place where any decoder's failure becomes a message."""

import ctypes
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from iqa_cli.errors import InputError

USE_NO_ICC = "--no-icc compares the stored values"

_EXPORT_AGAIN = "copy or export it again"
_CONVERT = "convert it to PNG or TIFF"
_CONVERT_OR_COPY = f"if other programs open it, {_CONVERT}; if not, it may be truncated, so copy it again"
_LONGEST_DETAIL = 120

_is_decoding = ContextVar("is_decoding", default=False)


class SeveralImages(InputError):
    """The file holds more than one image. Checks and approvals catch this, and go on frame by frame."""

    def about(self, subject: str) -> "SeveralImages":
        return SeveralImages(self.problem.about(subject))


def truncated_file() -> InputError:
    """The error for data that stops before the image does."""
    return InputError("the file is truncated", _EXPORT_AGAIN)


def damaged_file(flaw: str) -> InputError:
    """The error for a flaw that no sound file of any kind can have, such as a wrong checksum."""
    return InputError(f"the file is damaged ({flaw})", _EXPORT_AGAIN)


def unsupported_kind(kind: str, remedy: str = _CONVERT) -> InputError:
    """The error for a file that may well be sound. `kind` is a singular, such as "16-bit PSD"."""
    return InputError(f"{kind} is not supported", remedy)


def several_images(parts: str) -> InputError:
    """The error for a file that holds more than one image. `parts` is "frames" or "pages"."""
    cause = f"the file has several {parts}, and only single images are scored"
    return SeveralImages(cause, "save each as its own file")


@contextmanager
def decoding_errors(name: str, format_name: str) -> Iterator[None]:
    """Turn any failure into an `InputError` about `name`, and drop what the decoders log in this thread meanwhile.

    The code inside raises an `InputError` with no subject where it knows the cause and the remedy. A decoder's
    `NotImplementedError` is reported as an unsupported kind. Any other exception may mean damage or a kind that the
    decoder lacks, so its message claims neither, and gives the exception's text as the detail.

    An `InputError` is itself a `ValueError`, so a decoder that catches those must take care to let it pass.
    """
    token = _is_decoding.set(True)
    try:
        yield
    except InputError as error:
        raise error.about(name) from None
    except MemoryError:
        raise InputError("there is not enough memory to decode it", "try fewer --jobs", subject=name) from None
    except ImportError as error:
        raise InputError(f"its decoder is missing ({_one_line(error)})", "reinstall iqa-cli", subject=name) from error
    except NotImplementedError as error:
        raise unsupported_kind(f"this kind of {format_name} ({_one_line(error)})").about(name) from error
    except Exception as error:  # Decoders answer what they cannot read with every kind of exception.
        _restore_reference_to_none()
        cause = f"the {format_name} data cannot be decoded ({_one_line(error)})"
        raise InputError(cause, _CONVERT_OR_COPY, subject=name) from error
    finally:
        _is_decoding.reset(token)


def _restore_reference_to_none() -> None:
    """imagecodecs drops one when libpng fails. Python 3.11 counts them, and would abort after some 8,000 bad files."""
    if sys.implementation.name == "cpython":
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(None))


def _one_line(error: Exception) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in str(error)[:_LONGEST_DETAIL])
    return " ".join(printable.split()) or type(error).__name__


def _is_logged_outside_decoding(_: logging.LogRecord) -> bool:
    """Pass the records of a host program that uses the same decoders for its own ends."""
    return not _is_decoding.get()


for _decoder in ("imagecodecs", "tifffile"):
    logging.getLogger(_decoder).addFilter(_is_logged_outside_decoding)
