"""Decoding JPEG, by libjpeg-turbo. It silently fills in missing data, so truncation is checked here."""

import struct

import imagecodecs
import numpy as np

from iqa_cli.images import exif
from iqa_cli.images.formats.jpeg_segments import END_OF_IMAGE, FRAME_MARKERS, Segment, read_segments
from iqa_cli.images.refusals import several_images, truncated_file, unsupported_kind
from iqa_cli.images.stored import Header, Samples, Stored

_APP1 = 0xE1
_APP2 = 0xE2
_END_MARKER = bytes([0xFF, END_OF_IMAGE])

_LOSSLESS_FRAME = 0xC3
_UNSUPPORTED_MARKERS = {
    **dict.fromkeys([0xC5, 0xC6, 0xC7, 0xCD, 0xCE, 0xCF, 0xDE], "hierarchical JPEG"),
    0xCB: "lossless JPEG with arithmetic coding",
    0xF7: "JPEG-LS",
}

# The index of the Multi-Picture Format (MPF) is a TIFF directory. One of its tags points to a list of images.
_MPF_IMAGE_LIST_TAG = 0xB002
_MPF_IMAGE_ENTRY_SIZE = 16
_MPF_IMAGE_TYPE_MASK = 0xFFFFFF
_MPF_VIEW_TYPES = {0x020001, 0x020002, 0x020003}  # The views of a panorama, a stereo pair or a multi-angle set.
_TIFF_UNDEFINED_TYPE = 7
_TIFF_ENTRY_SIZE = 12

# Every byte but 0xFF, which would start a marker. It follows each restart marker, in case the decoder waits for one.
_FILLER = b"".join(bytes([*range(255), 0xFF, restart]) for restart in range(0xD0, 0xD8)) + bytes(range(255))


def read_header(data: bytes) -> Header:
    """Walk the segments of the first image. What follows it is a preview, a depth map, a gain map or a video."""
    segments = list(read_segments(data))
    bit_depth, height, width, channels = _read_frame_header(segments, data)
    if any(_count_views(index) > 1 for index in _payloads(segments, _APP2, b"MPF\0")):
        raise several_images("frames")
    exif_payloads = _payloads(segments, _APP1, b"Exif\0\0")
    exif_data = exif_payloads[0] if exif_payloads else b""
    profile = _read_profile(segments)

    def decode() -> Stored:
        white = 2**bit_depth - 1
        is_cmyk = channels == 4
        if _has_end_marker(segments):
            samples = _decode_samples(data, end_marker=segments[-1].start, white=white)
        else:
            samples = _decode_without_end_marker(data, segments[-1])
        return Stored(
            samples,
            white,
            cmyk=is_cmyk,
            inverted=is_cmyk,  # Photoshop began to store inks inverted, and every reader expects it.
            profile=profile,
            orientation=exif.orientation(exif_data),
        )

    return Header(width, height, decode, exif_data)


def _read_frame_header(segments: list[Segment], data: bytes) -> tuple[int, int, int, int]:
    """The bit depth, height, width and number of channels, if they are of a kind that the decoder reads."""
    for segment in segments:
        if segment.marker in _UNSUPPORTED_MARKERS:
            raise unsupported_kind(_UNSUPPORTED_MARKERS[segment.marker])
        if segment.marker in FRAME_MARKERS and segment.end <= len(data):
            bit_depth, height, width, channels = struct.unpack_from(">BHHB", segment.body)
            if segment.marker != _LOSSLESS_FRAME and bit_depth not in (8, 12):
                raise unsupported_kind(f"lossy JPEG of {bit_depth} bits")
            if channels not in (1, 3, 4):
                raise unsupported_kind(f"JPEG with {channels} channels")
            if height == 0:
                raise unsupported_kind("JPEG that gives its height after its pixels (in a DNL marker)")
            return bit_depth, height, width, channels
    if not _has_end_marker(segments):
        raise truncated_file()
    raise ValueError("it has no frame header")


def _has_end_marker(segments: list[Segment]) -> bool:
    return bool(segments) and segments[-1].marker == END_OF_IMAGE


def _payloads(segments: list[Segment], marker: int, prefix: bytes) -> list[bytes]:
    """What follows the prefix in each segment that has this marker and this prefix."""
    bodies = [segment.body for segment in segments if segment.marker == marker]
    return [body.removeprefix(prefix) for body in bodies if body.startswith(prefix)]


def _read_profile(segments: list[Segment]) -> bytes:
    """The ICC profile comes in parts, which each start with a byte for their number and one for the total."""
    parts = sorted(_payloads(segments, _APP2, b"ICC_PROFILE\0"))
    return b"".join(part[2:] for part in parts)


def _count_views(index: bytes) -> int:
    """How many images of a multi-picture index are views in their own right."""
    byte_order = "<" if index.startswith(b"II") else ">"
    tag_position = index.find(struct.pack(byte_order + "HH", _MPF_IMAGE_LIST_TAG, _TIFF_UNDEFINED_TYPE))
    if not 0 <= tag_position <= len(index) - _TIFF_ENTRY_SIZE:
        return 0
    size, start = struct.unpack_from(byte_order + "4xII", index, tag_position)
    end = min(start + size, len(index) - 3)  # An entry is of use only if its first four bytes are there.
    views = 0
    for entry in range(start, end, _MPF_IMAGE_ENTRY_SIZE):
        (attributes,) = struct.unpack_from(byte_order + "I", index, entry)
        if (attributes & _MPF_IMAGE_TYPE_MASK) in _MPF_VIEW_TYPES:
            views += 1
    return views


def _decode_samples(data: bytes, end_marker: int, white: int) -> Samples:
    """Decode, and refuse a file whose data runs out before its end marker.

    The decoder then paints the rest mid-gray. So where the last pixel is mid-gray, the file is decoded once more with
    filler before the end marker, which changes the picture only if the decoder was still reading.
    """
    samples = imagecodecs.jpeg8_decode(data)
    ends_in_mid_gray = np.abs(samples[-1, -1] - white / 2).max() <= 0.5
    if ends_in_mid_gray:
        with_filler = imagecodecs.jpeg8_decode(data[:end_marker] + _FILLER + data[end_marker:])
        if not np.array_equal(samples, with_filler):
            raise truncated_file()
    return samples


def _decode_without_end_marker(data: bytes, last_segment: Segment) -> Samples:
    from iqa_cli.images.formats.jpeg_scans import has_every_pixel

    if last_segment.end > len(data) or not has_every_pixel(data):
        raise truncated_file()
    return imagecodecs.jpeg8_decode(data + _END_MARKER)
