"""Getting both pictures of a pair: from the files of a run, or from whatever a calling program gives."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from iqa_cli.errors import InputError
from iqa_cli.images import ImageFile, Picture, ReadOptions, decode_bytes, exif, from_array, parse_colour, read_image
from iqa_cli.images.in_memory import content_of
from iqa_cli.pairing import Pair, is_colour
from iqa_cli.parallel import reserve_pixels, run_together
from iqa_cli.scoring.reference import Reference
from iqa_cli.settings.options import Settings

LARGE_FILES = 2**27
"""Files that have more bytes than this together are decoded one after the other, to save memory."""


class LoadedPair(NamedTuple):
    """The reference x and the test image y as they were read. `reference` is None where x is a colour."""

    x: Picture
    y: Picture
    reference: Reference | None
    exposure: float | None


@contextlib.contextmanager
def load_pair(
    pair: Pair, reference: Reference, settings: Settings, test: ImageFile | None = None
) -> Iterator[LoadedPair]:
    """Decode a pair once there is memory for it. An InputError raised in the block gains the test file's name.

    Args:
        test: The test file, if it has been read already.
    """
    is_solid = is_colour(pair.reference)
    reference_bytes = b"" if is_solid else reference.file(settings).data
    test = test or settings.open(pair.test)
    if test.options is not settings.read_test:
        test = replace(test, options=settings.read_test)
    exposure = exif.exposure_time(test.header.exif) if settings.exposure else None
    are_identical = reference_bytes == test.data
    are_large = len(reference_bytes) + len(test.data) > LARGE_FILES
    del reference_bytes  # This and the other `del` free each file's bytes before the scoring.
    with reserve_pixels(max(test.pixel_count, reference.pixel_count)):
        if is_solid:
            y = test.decode()
            x = _solid_picture(pair.reference, y.shape)
        elif are_identical:
            x = y = test.decode() if test.options.counts_colours else reference.picture(settings)
        elif are_large:
            x, y = reference.picture(settings), test.decode()
        else:  # The test image is first, since another thread may be decoding the reference already.
            y, x = run_together(test.decode, lambda: reference.picture(settings))
        del test
        try:
            yield LoadedPair(x, y, None if is_solid else reference, exposure)
        except InputError as error:
            raise error.about(pair.test) from error
        except MemoryError:
            raise InputError("out of memory", "use fewer --jobs or metrics, or --crop", subject=pair.test) from None


def load_pictures(reference: object, test: object, settings: Settings) -> tuple[Picture, Picture]:
    """Two images of any kind that `iqa_cli.score` takes, as pictures. The reference may also be a colour."""

    def load_reference() -> Picture:
        return _picture(reference, "the reference", settings.read)

    def load_test() -> Picture:
        return _picture(test, "the test image", settings.read_test)

    if isinstance(reference, np.ndarray):
        return load_reference(), load_test()
    if isinstance(reference, str) and is_colour(reference):
        y = load_test()
        return _solid_picture(reference, y.shape), y
    if isinstance(reference, str | os.PathLike) and isinstance(test, str | os.PathLike):
        x, y = run_together(load_reference, load_test)
        return x, y
    return load_reference(), load_test()


def name_of(image: object, otherwise: str) -> str:
    """What a message calls an image: its path, if it has one."""
    return os.fsdecode(image) if isinstance(image, str | os.PathLike) else otherwise


def _picture(image: object, name: str, options: ReadOptions) -> Picture:
    if isinstance(image, np.ndarray):
        return from_array(image, name, options)
    if isinstance(image, str | os.PathLike):
        return read_image(os.fsdecode(image), options)
    content = content_of(image, name)
    return from_array(image, name, options) if content is None else decode_bytes(content, name, options)


def _solid_picture(colour: str, shape: tuple[int, int]) -> Picture:
    """One colour everywhere. It takes no memory until it is cropped or converted."""
    return Picture(np.broadcast_to(np.array(parse_colour(colour), np.uint8), (*shape, 3)))
