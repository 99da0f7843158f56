"""Decoding JPEG XL, by libjxl, which turns the image upright and leaves samples unscaled."""

from collections.abc import Iterator
from contextlib import suppress

import imagecodecs

from iqa_cli.errors import InputError
from iqa_cli.images.colour.space import ColourSpace
from iqa_cli.images.exif import skip_padding
from iqa_cli.images.formats import libjxl
from iqa_cli.images.formats.iso_boxes import boxes
from iqa_cli.images.formats.jxl_header import CodestreamHeader, read_codestream_header
from iqa_cli.images.refusals import several_images
from iqa_cli.images.stored import Frames, Header, Samples, Stored
from iqa_cli.parallel import strip_slices

_BARE_CODESTREAM = b"\xff\x0a"
_PART_NUMBER_SIZE = 4
_LONGEST_HEADER = 2048
_LARGEST_EXIF = 2**18


def read_header(data: bytes) -> Header:
    """Read the header of the codestream."""
    image = read_codestream_header(_start_of_codestream(data))
    if image.timing:
        raise several_images("frames")
    return Header(image.width, image.height, lambda: _decode(data, image), _read_exif(data))


def read_frames(data: bytes) -> Frames | None:
    """The frames of an animation, which are decoded all at once. None if they would come in linear light."""
    image = read_codestream_header(_start_of_codestream(data))
    timing = image.timing
    if timing is None or (image.lossy and image.space is None):
        return None
    durations = [ticks * timing.milliseconds_per_tick for ticks in libjxl.frame_durations(data)]

    def decode() -> Iterator[tuple[Stored, float]]:
        stored = _decode(data, image)
        frames = stored.samples if len(durations) > 1 else [stored.samples]
        for samples, duration in zip(frames, durations, strict=True):
            yield stored._replace(samples=samples), duration

    return Frames(len(durations), timing.plays, len(durations) * image.width * image.height, decode)


def _start_of_codestream(data: bytes) -> bytes:
    """The codestream is the whole file, or one box, or spread over numbered boxes."""
    if data.startswith(_BARE_CODESTREAM):
        return data[:_LONGEST_HEADER]
    parts = []
    for kind, body in boxes(data):
        if kind == b"jxlc":
            parts.append(body)
        elif kind == b"jxlp":
            parts.append(body[_PART_NUMBER_SIZE:])
    return b"".join(part[:_LONGEST_HEADER] for part in parts)[:_LONGEST_HEADER]


def _read_exif(data: bytes) -> bytes:
    """The content of the `Exif` box, which may be compressed by Brotli inside a `brob` box."""
    if data.startswith(_BARE_CODESTREAM):
        return b""
    for kind, body in boxes(data):
        if kind == b"Exif":
            return skip_padding(body)
        if kind == b"brob" and bytes(body[:4]) == b"Exif":
            with suppress(imagecodecs.BrotliError):
                return skip_padding(memoryview(imagecodecs.brotli_decode(bytes(body[4:]), out=_LARGEST_EXIF)))
    return b""


def _decode(data: bytes, image: CodestreamHeader) -> Stored:
    profile: bytes | ColourSpace
    if image.lossy and image.space is None:
        samples, profile = _decode_into_own_profile(data)
    else:
        samples = imagecodecs.jpegxl_decode(data, numthreads=1)
        profile = image.space or libjxl.profile_of_original(data)
    white = image.white
    if white and samples.dtype.kind == "f":  # Integers of more than 16 bits come as fractions of white, too.
        samples = samples.clip(0, 1, out=samples)
        white = 1
    return Stored(samples, white, premultiplied=image.premultiplied, profile=profile, lossy_floats=image.lossy)


def _decode_into_own_profile(data: bytes) -> tuple[Samples, bytes | ColourSpace]:
    """The floats of a lossy file that has an ICC profile, as its source stored them, and that profile.

    The decoder gives such a file in linear light. It stays so if the profile cannot be converted to.
    """
    from iqa_cli.images.colour.icc import from_icc
    from iqa_cli.images.colour.transforms import LINEAR_SRGB, from_linear_srgb

    samples = libjxl.decode_floats(data)
    space = from_icc(libjxl.profile_of_original(data))
    if space.fault:
        return samples, space
    colours = samples[..., : 3 if samples.shape[2] >= 3 else 1]
    try:
        for rows in strip_slices(colours.shape, 2**20):
            colours[rows] = from_linear_srgb(colours[rows], space)
    except InputError:
        return samples, LINEAR_SRGB
    return samples, space
