"""Two calls that imagecodecs does not pass on, made straight to the libjxl that it has loaded.

A JPEG XL file's ICC profile is entropy-coded, so there is no other way to it.
"""

import ctypes
import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_size_t, c_void_p

import numpy as np
from numpy.typing import NDArray

from iqa_cli.images.refusals import Refusal

_COLOUR_ENCODING, _FULL_IMAGE, _NEEDS_BUFFER = 0x100, 0x1000, 5  # The decoder's events.
_WIDTH, _HEIGHT, _COLOUR_CHANNELS, _ALPHA_BITS = 1, 2, 13, 15  # Places in JxlBasicInfo.
_OF_THE_PIXELS = 1  # Which profile: that of the decoded pixels, not that of the original.


class _PixelFormat(ctypes.Structure):
    """Zeros stand for float samples, the machine's byte order and unpadded rows."""

    _fields_ = (("channels", ctypes.c_uint32), ("type", ctypes.c_int), ("order", ctypes.c_int), ("align", c_size_t))


def profile_of_pixels(data: bytes) -> bytes:
    """The ICC profile of the pixels that the decoder gives."""
    with _decoder(data, _COLOUR_ENCODING) as (library, decoder):
        _expect(library.JxlDecoderProcessInput(decoder), _COLOUR_ENCODING)
        size = c_size_t()
        _expect(library.JxlDecoderGetICCProfileSize(decoder, _OF_THE_PIXELS, byref(size)))
        profile = ctypes.create_string_buffer(size.value)
        _expect(library.JxlDecoderGetColorAsICCProfile(decoder, _OF_THE_PIXELS, profile, size))
        return profile.raw


def decode_floats(data: bytes) -> NDArray[np.float32]:
    """The upright pixels as H×W×C floats, whatever the file's depth."""
    with _decoder(data, _FULL_IMAGE) as (library, decoder):
        _expect(library.JxlDecoderProcessInput(decoder), _NEEDS_BUFFER)
        info = (ctypes.c_uint32 * 64)()  # JxlBasicInfo, all of whose fields are four bytes wide.
        _expect(library.JxlDecoderGetBasicInfo(decoder, info))
        channels = info[_COLOUR_CHANNELS] + bool(info[_ALPHA_BITS])
        samples = np.empty((info[_HEIGHT], info[_WIDTH], channels), np.float32)
        buffer = c_void_p(samples.ctypes.data), c_size_t(samples.nbytes)
        _expect(library.JxlDecoderSetImageOutBuffer(decoder, byref(_PixelFormat(channels)), *buffer))
        _expect(library.JxlDecoderProcessInput(decoder), _FULL_IMAGE)
    return samples


@contextmanager
def _decoder(data: bytes, event: int) -> Iterator[tuple[ctypes.CDLL, c_void_p]]:
    library = ctypes.CDLL(importlib.import_module("imagecodecs._jpegxl").__file__)
    if not hasattr(library, "JxlDecoderCreate"):
        raise Refusal("the ICC profile of a JPEG XL file cannot be read on this system; convert it to PNG with djxl")
    library.JxlDecoderCreate.restype = c_void_p
    decoder = c_void_p(library.JxlDecoderCreate(None))
    try:
        _expect(library.JxlDecoderSubscribeEvents(decoder, event))
        _expect(library.JxlDecoderSetInput(decoder, data, c_size_t(len(data))))
        yield library, decoder
    finally:
        library.JxlDecoderDestroy(decoder)


def _expect(status: int, wanted: int = 0) -> None:
    if status != wanted:
        raise ValueError(f"libjxl answered {status}")
