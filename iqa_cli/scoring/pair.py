"""One pair of files to one row. Threads and a cluster's workers run this same function."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from iqa_cli.errors import InputError
from iqa_cli.images import Picture, exif, parse_colour
from iqa_cli.pairing import Pair, is_colour
from iqa_cli.parallel import reserve_pixels, run_together
from iqa_cli.scoring.pictures import score_at_jnds
from iqa_cli.scoring.references import Reference
from iqa_cli.scoring.rows import Row
from iqa_cli.settings.options import Settings

HEAVY_BYTES = 2**27
"""Files that are larger than this together are decoded one after the other, to save memory."""


class Decoded(NamedTuple):
    """A pair's pictures as they were read. `source` is None where the reference is a colour."""

    x: Picture
    y: Picture
    source: Reference | None
    exposure: float | None


def score_pair(pair: Pair, reference: Reference, settings: Settings) -> Row:
    """Score a pair. Whatever is wrong with its files becomes the row's status and note."""
    return score_pair_at_jnds(pair, reference, settings, [settings.jnd])[0]


def score_pair_at_jnds(pair: Pair, reference: Reference, settings: Settings, jnds: Sequence[float]) -> list[Row]:
    """A row for each JND value, decoding and converting the pair once."""
    if pair.problem:
        return [Row(pair, "error", note=pair.problem)] * len(jnds)
    if not pair.reference or not pair.test:
        return [Row(pair, "unmatched", note="no test image" if pair.reference else "no reference")] * len(jnds)
    try:
        with decoded(pair, reference, settings) as (x, y, source, exposure):
            scores = score_at_jnds(x, y, settings, jnds, source)
    except InputError as error:
        return [Row(pair, "error", note=str(error))] * len(jnds)
    remark = "its EXIF data has no exposure time" if settings.exposure and exposure is None else ""
    return [Row(pair, "ok", values, "; ".join(filter(None, [remark, note])), exposure) for values, note in scores]


@contextlib.contextmanager
def decoded(pair: Pair, reference: Reference, settings: Settings) -> Iterator[Decoded]:
    """Decode a pair once there is memory for it. An InputError raised in the block gains the test file's name."""
    source = None if is_colour(pair.reference) else reference
    original = source.file(settings).data if source else b""
    test = settings.open(pair.test)
    exposure = exif.exposure_time(test.header.exif) if settings.exposure else None
    is_same, is_heavy = original == test.data, len(original) + len(test.data) > HEAVY_BYTES
    del original
    with reserve_pixels(max(test.pixel_count, reference.pixel_count)):
        if source is None:
            y = test.decode()
            x = flat_picture(pair.reference, y.shape)
        elif is_same:
            x = y = source.picture(settings)
        elif is_heavy:
            x, y = source.picture(settings), test.decode()
        else:  # The test image is first, since another thread may be decoding the reference already.
            y, x = run_together(test.decode, lambda: source.picture(settings))
        del test
        try:
            yield Decoded(x, y, source, exposure)
        except InputError as error:
            raise InputError(error, subject=pair.test) from error
        except MemoryError:
            raise InputError("out of memory", "use fewer --jobs or metrics, or --crop", subject=pair.test) from None


def flat_picture(colour: str, shape: tuple[int, int]) -> Picture:
    """One colour everywhere. It takes no memory until it is cropped or converted."""
    return Picture(np.broadcast_to(np.array(parse_colour(colour), np.uint8), (*shape, 3)))
