"""SSIMULACRA 2. Its workings are in `perceptual/`."""

from iqa_cli.arrays import Array, Plane
from iqa_cli.metrics.registry.kept_pixels import over_kept_pixels
from iqa_cli.metrics.registry.record import metric


@metric(
    better="higher",
    identical=100.0,
    min_side=8,
    range="up to 100; can be below 0",
    source="Sneyers, Cloudinary: SSIMULACRA 2, version 2.1, 2023",
    takes="rgb",
    compact=True,
    decimals=2,
)
def ssimulacra2(reference: Array, test: Array) -> float:
    """The quality of a compressed image: SSIMULACRA 2's scale is fitted to people's ratings.

    A weighted sum of the 1-norms and 4-norms of three maps (changed structure, added detail and lost detail), in the
    three planes of the XYB colour space, at up to six scales.

    By its author's scale, 90 is visually lossless, 80 is not seen side by side, 70 is barely seen side by side, at 50
    the artefacts annoy slightly, and at 30 they are obvious. Above 90, its author's program gives up to about 2 points
    less, because of rounding noise in its blur.
    """
    from iqa_cli.metrics.perceptual.ssimulacra2 import score

    return score(reference, test)


@over_kept_pixels(ssimulacra2)
def _ssimulacra2_of_kept(reference: Array, test: Array, kept: Array) -> float:
    from iqa_cli.metrics.perceptual.ssimulacra2 import score

    return score(reference, test, kept)


def ssimulacra2_map(reference: Array, test: Array) -> Plane:
    """Where the points are lost, in float32, for two arrays of H×W×3 pixels. Its mean is 100 − `ssimulacra2`."""
    from iqa_cli.metrics.perceptual.ssimulacra2 import loss_map

    return loss_map(reference, test)
