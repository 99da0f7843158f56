"""The calls that imagecodecs does not pass on, made straight to the libjxl that it has loaded.

A JPEG XL file's ICC profile is entropy-coded, so there is no other way to it.
"""

import ctypes
import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_size_t, c_void_p

import numpy as np
from numpy.typing import NDArray

from iqa_cli.errors import InputError

# The decoder's statuses and events.
_SUCCESS = 0
_NEEDS_BUFFER = 5
_COLOUR_ENCODING = 0x100
_FRAME = 0x400
_FULL_IMAGE = 0x1000

# The indices of fields in JxlBasicInfo.
_WIDTH = 1
_HEIGHT = 2
_COLOUR_CHANNELS = 13
_ALPHA_BITS = 15

_TARGET_ORIGINAL = 0  # Which profile: that of the original, not that of the decoded pixels.


class _PixelFormat(ctypes.Structure):
    """Zeros stand for float samples, the machine's byte order and unpadded rows."""

    _fields_ = (("channels", ctypes.c_uint32), ("type", ctypes.c_int), ("order", ctypes.c_int), ("align", c_size_t))


def profile_of_original(data: bytes) -> bytes:
    """The ICC profile of the image that was encoded."""
    with _decoder(data, _COLOUR_ENCODING) as (library, decoder):
        _expect(library.JxlDecoderProcessInput(decoder), _COLOUR_ENCODING)
        size = c_size_t()
        _expect(library.JxlDecoderGetICCProfileSize(decoder, _TARGET_ORIGINAL, byref(size)))
        profile = ctypes.create_string_buffer(size.value)
        _expect(library.JxlDecoderGetColorAsICCProfile(decoder, _TARGET_ORIGINAL, profile, size))
        return profile.raw


def decode_floats(data: bytes) -> NDArray[np.float32]:
    """The upright pixels as H×W×C floats, whatever the file's depth."""
    with _decoder(data, _FULL_IMAGE) as (library, decoder):
        _expect(library.JxlDecoderProcessInput(decoder), _NEEDS_BUFFER)
        info = (ctypes.c_uint32 * 64)()  # JxlBasicInfo, all of whose fields are four bytes wide.
        _expect(library.JxlDecoderGetBasicInfo(decoder, info))
        channels = info[_COLOUR_CHANNELS]
        if info[_ALPHA_BITS] > 0:
            channels += 1
        samples = np.empty((info[_HEIGHT], info[_WIDTH], channels), np.float32)
        address = c_void_p(samples.ctypes.data)
        pixel_format = _PixelFormat(channels)
        _expect(library.JxlDecoderSetImageOutBuffer(decoder, byref(pixel_format), address, c_size_t(samples.nbytes)))
        _expect(library.JxlDecoderProcessInput(decoder), _FULL_IMAGE)
    return samples


def frame_durations(data: bytes) -> list[int]:
    """The ticks for which each frame of an animation is shown."""
    durations = []
    with _decoder(data, _FRAME) as (library, decoder):
        header = (ctypes.c_uint32 * 64)()  # JxlFrameHeader, which starts with the duration.
        while (status := library.JxlDecoderProcessInput(decoder)) == _FRAME:
            _expect(library.JxlDecoderGetFrameHeader(decoder, header))
            durations.append(header[0])
        _expect(status)
    return durations


@contextmanager
def _decoder(data: bytes, event: int) -> Iterator[tuple[ctypes.CDLL, c_void_p]]:
    library = ctypes.CDLL(importlib.import_module("imagecodecs._jpegxl").__file__)
    if not hasattr(library, "JxlDecoderCreate"):
        cause = "the ICC profile or the frames of a JPEG XL file cannot be read on this system"
        raise InputError(cause, "convert it to PNG with djxl")
    library.JxlDecoderCreate.restype = c_void_p
    decoder = c_void_p(library.JxlDecoderCreate(None))
    try:
        _expect(library.JxlDecoderSubscribeEvents(decoder, event))
        _expect(library.JxlDecoderSetInput(decoder, data, c_size_t(len(data))))
        yield library, decoder
    finally:
        library.JxlDecoderDestroy(decoder)


def _expect(status: int, wanted: int = _SUCCESS) -> None:
    if status != wanted:
        raise ValueError(f"libjxl answered {status}")
