"""JPEG XL files with a colour label of our choice, which imagecodecs cannot write. Its own libjxl encodes them."""

import ctypes
import importlib
import struct

import numpy as np

_CUSTOM, _GAMMA = 2, 65535
_SRGB_XY = (0.64, 0.33, 0.30, 0.60, 0.15, 0.06)


def labelled_jxl(fractions, *, bits=8, lossy=False, icc=None, xy=_SRGB_XY, transfer=_GAMMA, gamma=1.0):
    """Gray or RGB fractions of white, with an ICC profile, or else with primaries and a curve's number or a gamma."""
    library = ctypes.CDLL(importlib.import_module("imagecodecs._jpegxl").__file__)
    library.JxlEncoderCreate.restype = library.JxlEncoderFrameSettingsCreate.restype = ctypes.c_void_p
    encoder = ctypes.c_void_p(library.JxlEncoderCreate(None))
    samples = np.ascontiguousarray(np.atleast_3d(fractions), np.float32)
    height, width, channels = samples.shape

    info = (ctypes.c_uint32 * 64)()  # JxlBasicInfo
    library.JxlEncoderInitBasicInfo(info)
    info[1], info[2], info[3], info[9], info[13] = width, height, bits, not lossy, channels
    assert library.JxlEncoderSetBasicInfo(encoder, info) == 0
    if icc:
        assert library.JxlEncoderSetICCProfile(encoder, icc, ctypes.c_size_t(len(icc))) == 0
    else:
        encoding = struct.pack("ii2di6didi4x", channels == 1, 1, 0, 0, _CUSTOM, *xy, transfer, 1 / gamma, 1)
        assert library.JxlEncoderSetColorEncoding(encoder, encoding) == 0

    frame = ctypes.c_void_p(library.JxlEncoderFrameSettingsCreate(encoder, None))
    if lossy:
        library.JxlEncoderSetFrameDistance(frame, ctypes.c_float(0.1))
    else:
        library.JxlEncoderSetFrameLossless(frame, 1)
    layout = struct.pack("IiiN", channels, 0, 0, 0)  # Floats.
    assert library.JxlEncoderAddImageFrame(frame, layout, samples.tobytes(), ctypes.c_size_t(samples.nbytes)) == 0
    library.JxlEncoderCloseInput(encoder)

    output = ctypes.create_string_buffer(2**16 + samples.nbytes)
    position, room = ctypes.c_void_p(ctypes.addressof(output)), ctypes.c_size_t(len(output))
    assert library.JxlEncoderProcessOutput(encoder, ctypes.byref(position), ctypes.byref(room)) == 0
    library.JxlEncoderDestroy(encoder)
    return output.raw[: len(output) - room.value]
