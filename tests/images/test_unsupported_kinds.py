"""A sound file of a kind that is not read is named for what it is, and never called damaged."""

import struct

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from iqa_cli.errors import InputError

from .handmade import pam, psd, with_tags
from .makers import bmp, jp2, noise, pillow, read, tiff

RGB = noise(16, 16, 3)


def changed(data, position, new):
    return data[:position] + new + data[position + len(new) :]


def jpeg_with(offset, new):
    """A JPEG with other bytes in its frame header."""
    data = pillow(RGB, "JPEG")
    return changed(data, data.index(b"\xff\xc0") + offset, new)


KINDS = {
    "16-bit PSD": lambda: psd(RGB.astype(">u2"), bits=16),
    "32-bit PSD": lambda: psd(RGB.astype(">f4"), bits=32),
    "multichannel PSD": lambda: psd(RGB, mode=7),
    "PSB": lambda: psd(RGB, version=2),
    "PSD with ZIP": lambda: changed(psd(RGB), 38, b"\0\2"),
    "no merged image": lambda: psd(RGB, layer_count=1, resources={1057: b"\0\0\0\1\0"}),
    "compression 12345": lambda: with_tags(tiff(RGB), Compression=12345),
    "compression THUNDERSCAN": lambda: with_tags(tiff(RGB), Compression=32809),
    "compression JETRAW": lambda: with_tags(tiff(RGB), Compression=48124),
    "old-style JPEG": lambda: with_tags(tiff(RGB), Compression=6),
    "predictor 9": lambda: with_tags(tiff(RGB, compression="lzw", predictor=True), Predictor=9),
    "floating-point samples of 8 bits": lambda: with_tags(tiff(RGB.view("i1")), SampleFormat=(3, 3, 3)),
    "colour model ICCLAB": lambda: with_tags(tiff(RGB), PhotometricInterpretation=9),
    "other inks": lambda: tiff(noise(4, 4, 4), photometric="separated", extratags=[(332, "H", 1, 2)]),
    "YCbCr TIFF with 3 channels of 16": lambda: tiff(RGB.astype("u2"), photometric="ycbcr", subsampling=(1, 1)),
    "hierarchical JPEG": lambda: jpeg_with(1, b"\xc5"),
    "arithmetic": lambda: jpeg_with(1, b"\xcb"),
    "JPEG of 16 bits": lambda: jpeg_with(4, b"\x10"),
    "DNL": lambda: jpeg_with(5, b"\0\0"),
    "JPEG with 2 channels": lambda: jpeg_with(9, b"\2"),
    "JPEG-LS": lambda: imagecodecs.jpegls_encode(RGB),
    "PAM with 6 channels": lambda: pam(noise(4, 4, 6), "SPECTRUM"),
    "JPEG 2000 with 6 channels": lambda: jp2(noise(8, 8, 6), codecformat="j2k"),
    "DDS.*format": lambda: changed(pillow(RGB, "DDS"), 80, struct.pack("<II", 4, 113)),
    "BLP.*encoding 3": lambda: changed(pillow(Image.fromarray(RGB).quantize(4), "BLP"), 8, b"\3"),
    "kind of SGI": lambda: changed(pillow(RGB, "SGI"), 10, b"\0\2"),
    "16-bit SGI": lambda: pillow(RGB, "SGI", bpc=2),
    "BMP of 64 bits": lambda: bmp((1, 1), 64, [bytes(8)]),
    "JPEG XR": lambda: imagecodecs.jpegxr_encode(RGB),
    "complex64": lambda: tiff(np.ones((4, 4), np.complex64)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_kind_is_named(kind):
    with pytest.raises(InputError, match=f"^picture: .*{kind}.*; .*convert") as refusal:
        read(KINDS[kind]())
    assert not any(word in str(refusal.value) for word in ("damaged", "truncated", "again"))


def test_a_failure_of_unknown_cause_is_not_called_damage():
    with pytest.raises(InputError, match=r"cannot be decoded.*if other programs open it, convert it") as refusal:
        read(jpeg_with(11, b"\x55"))  # Sampling factors that the decoder rejects.
    assert "damaged" not in str(refusal.value)
