"""What an ICC profile says of itself: its name, its channels, and whether it is for HDR."""

import re
import struct
from contextlib import suppress

from iqa_cli.images.colour.code_points import HDR_CURVES
from iqa_cli.images.colour.space import DAMAGED_PROFILE, ColourSpace, hdr, unusable

# Offsets in a profile.
_DEVICE_CLASS_FIELD = slice(12, 16)
_COLOUR_MODEL_FIELD = slice(16, 20)
_SIGNATURE_FIELD = slice(36, 40)
_TAG_COUNT_OFFSET = 128
_TAG_TABLE_OFFSET = 132
_TAG_ENTRY = struct.Struct(">4sII")  # The tag's signature, offset and size.

# Offsets in its tags.
_V2_TEXT_OFFSET = 12
_V4_FIRST_TEXT_RECORD_OFFSET = 20
_CICP_TRANSFER_FIELD = slice(9, 10)

_LONGEST_NAME = 80
_MODELS = {b"GRAY": "gray", b"RGB ": "rgb", b"CMYK": "cmyk"}
_DEVICE_CLASSES = (b"scnr", b"prtr")
_HDR_NAMES = {"PQ": r"(?<![A-Za-z])Pe?Q(?![A-Za-z])|(ST|SMPTE)[ ._-]?2084", "HLG": r"(?<![A-Za-z])HLG(?![A-Za-z])"}


def from_icc(icc: bytes) -> ColourSpace:
    """The space of a profile. Only its header and two tags are read, so damage elsewhere shows when it is used."""
    if icc[_COLOUR_MODEL_FIELD] not in _MODELS:
        is_a_profile = icc[_SIGNATURE_FIELD] == b"acsp"
        return unusable("its ICC colour profile is not for gray, RGB or CMYK") if is_a_profile else DAMAGED_PROFILE
    name = _name(icc)
    transfer = int.from_bytes(_tag(icc, b"cicp")[_CICP_TRANSFER_FIELD])
    if transfer in HDR_CURVES:
        return hdr(HDR_CURVES[transfer])
    for curve, pattern in _HDR_NAMES.items():  # Profiles from before the `cicp` tag have only their names.
        if re.search(pattern, name) and not is_for_a_device(icc):
            return hdr(curve)
    return ColourSpace(name, icc)


def model_of(space: ColourSpace) -> str:
    """The channels that a space is for: "gray", "rgb" or "cmyk"."""
    return _MODELS[space.icc[_COLOUR_MODEL_FIELD]] if space.icc else "rgb"


def is_for_a_device(icc: bytes) -> bool:
    """Whether it describes a printer, a scanner or a camera. Such a profile may have any name and any curve."""
    return icc[_DEVICE_CLASS_FIELD] in _DEVICE_CLASSES


def _tag(icc: bytes, wanted: bytes) -> bytes:
    """A tag's content; empty if the profile lacks it."""
    with suppress(struct.error):
        (count,) = struct.unpack_from(">I", icc, _TAG_COUNT_OFFSET)
        table = icc[_TAG_TABLE_OFFSET : _TAG_TABLE_OFFSET + _TAG_ENTRY.size * count]
        for signature, offset, size in _TAG_ENTRY.iter_unpack(table):
            if signature == wanted:
                return icc[offset : offset + size]
    return b""


def _name(icc: bytes) -> str:
    """The name that a profile gives itself, made fit for a message."""
    text = ""
    with suppress(struct.error):
        text = _text_of(_tag(icc, b"desc"))
    printable = "".join(letter for letter in text[:_LONGEST_NAME] if letter.isprintable())
    return printable.strip() or "unnamed"


def _text_of(tag: bytes) -> str:
    """Text is UTF-16 in version 4 of the ICC format, and 8-bit in version 2."""
    if tag.startswith(b"mluc"):
        size, start = struct.unpack_from(">II", tag, _V4_FIRST_TEXT_RECORD_OFFSET)
        return tag[start : start + size].decode("utf-16-be", "replace")
    text, _, _ = tag[_V2_TEXT_OFFSET:].partition(b"\0")
    return text.decode("latin-1")
