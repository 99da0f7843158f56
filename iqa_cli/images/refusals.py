"""Why an image cannot be read, and the one place where a decoder's complaints become a message or are dropped."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from iqa_cli.errors import InputError

_reading = ContextVar("reading", default=False)


class Refusal(Exception):
    """A cause and a remedy that still lack the name of the image."""


class Truncated(Refusal):
    """The data stops before the image does."""

    def __init__(self) -> None:
        super().__init__("the file is truncated; copy or export it again")


class Several(Refusal):
    """The file holds more than one picture."""

    def __init__(self, parts: str) -> None:
        super().__init__(f"the file has several {parts}, and only single images are scored; save each as its own file")


@contextmanager
def decoding_errors(name: str, kind: str) -> Iterator[None]:
    """Turn any failure into an `InputError` about `name`, and drop what the decoders log in this thread meanwhile."""
    token = _reading.set(True)
    try:
        yield
    except Refusal as refusal:
        raise InputError(refusal, subject=name) from None
    except MemoryError:
        raise InputError("there is not enough memory to decode it", "try fewer --jobs", subject=name) from None
    except ImportError as error:
        raise InputError(f"its decoder is missing ({_one_line(error)})", "reinstall iqa-cli", subject=name) from error
    except Exception as error:  # Decoders answer damaged data with every kind of exception.
        cause = f"the {kind} data is damaged, truncated or of an unsupported kind ({_one_line(error)})"
        raise InputError(cause, "copy or export it again", subject=name) from error
    finally:
        _reading.reset(token)


def _one_line(error: Exception) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in str(error)[:120])
    return " ".join(printable.split()) or type(error).__name__


def _is_for_others(_: logging.LogRecord) -> bool:
    """Pass the records of a host program that uses the same decoders for its own ends."""
    return not _reading.get()


for _decoder in ("imagecodecs", "tifffile"):
    logging.getLogger(_decoder).addFilter(_is_for_others)
