"""Lossy compression, with Pillow's encoders at their usual settings."""

import io

from iqa_cli.errors import InputError
from iqa_cli.images import ReadOptions, decode_bytes
from iqa_cli.studies.sweep.kinds.registry import Distorted, kind
from iqa_cli.studies.sweep.original import Original

_QUALITIES = "10-90:10,95"


@kind("codec", unit="quality", levels=_QUALITIES, bounds=(1, 100), whole=True)
def jpeg(original: Original, quality: int) -> Distorted:
    """Baseline JPEG with 4:2:0 chroma."""
    return _round_trip(original, "JPEG", 65500, quality=quality)


@kind("codec", unit="quality", levels=_QUALITIES, bounds=(0, 100), whole=True)
def webp(original: Original, quality: int) -> Distorted:
    """Lossy WebP."""
    return _round_trip(original, "WebP", 16383, quality=quality)


@kind("codec", unit="quality", levels=_QUALITIES, bounds=(0, 100), whole=True)
def avif(original: Original, quality: int) -> Distorted:
    """AVIF with 4:2:0 chroma."""
    return _round_trip(original, "AVIF", 32768, quality=quality, max_threads=1)  # Threads would change the bytes.


@kind("codec", unit="compression ratio", levels="200,100,50,30,20,10,5", bounds=(1, 10_000))
def jpeg2000(original: Original, ratio: float) -> Distorted:
    """JPEG 2000 with the 9/7 wavelet."""
    is_colour = original.picture.pixels.ndim == 3
    return _round_trip(original, "JPEG2000", 2**31, quality_layers=[ratio], irreversible=True, mct=int(is_colour))


def _round_trip(original: Original, codec: str, longest_side: int, **settings: object) -> Distorted:
    from PIL import Image

    height, width = original.picture.shape
    if max(height, width) > longest_side:
        raise InputError(f"{width}×{height} is too large for {codec}", f"keep each side within {longest_side} pixels")
    file = io.BytesIO()
    try:
        Image.fromarray(original.as_bytes()).save(file, codec, **settings)
    except KeyError:
        raise InputError(f"this build of Pillow cannot write {codec}", "install Pillow from its wheel") from None
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{codec} cannot encode it ({error})", "try a smaller image or another kind") from None
    decoded = decode_bytes(file.getvalue(), f"its {codec} copy", ReadOptions(max_pixels=height * width))
    return Distorted(decoded.pixels, size=file.getbuffer().nbytes)
