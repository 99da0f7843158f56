"""Pixel-error measures. They pool the samples of all of a mode's planes."""

import math
from functools import partial

from iqa_cli.errors import UndefinedScore
from iqa_cli.metrics.registry.record import metric
from iqa_cli.metrics.signal.error_sums import ErrorSums

_SURVEY = "Eskicioglu and Fisher, IEEE Transactions on Communications 43(12), 1995"
_pixel_error = partial(metric, takes="errors", source=_SURVEY)


@_pixel_error(better="higher", identical=math.inf, range="0 dB to ∞", decimals=2, source="the textbook definition")
def psnr(errors: ErrorSums) -> float:
    """Peak signal-to-noise ratio: the mean squared error on a decibel scale.

    10 log10(255² / mse)
    """
    return 10 * math.log10(255**2 / mse(errors)) if errors.dd else math.inf


@_pixel_error(better="lower", identical=0.0, range="0 to 65025", decimals=2, source="the textbook definition")
def mse(errors: ErrorSums) -> float:
    """Mean squared error.

    mean (x − y)²
    """
    return errors.dd / errors.samples


@_pixel_error(better="lower", identical=0.0, range="0 to 255", decimals=3, source="the textbook definition")
def rmse(errors: ErrorSums) -> float:
    """Root mean squared error, in the units of the samples.

    √mse
    """
    return math.sqrt(mse(errors))


@_pixel_error(better="lower", identical=0.0, range="0 to 255", decimals=3, source="the textbook definition")
def mae(errors: ErrorSums) -> float:
    """Mean absolute error.

    mean |x − y|
    """
    return errors.abs_d / errors.samples


@_pixel_error(better="nearer", identical=0.0, range="−255 to 255", decimals=3)
def ad(errors: ErrorSums) -> float:
    """Average difference: above 0 where the test image is darker.

    mean (x − y)
    """
    return errors.d / errors.samples


@_pixel_error(better="lower", identical=0.0, range="0 to 255", decimals=2)
def md(errors: ErrorSums) -> float:
    """Maximum difference: the one sample that changed most, however large the image.

    max |x − y|
    """
    return errors.max_abs_d


@_pixel_error(better="lower", identical=0.0, range="0 to ∞", decimals=6)
def pmse(errors: ErrorSums) -> float:
    """Peak mean square error: relative to the reference's brightest sample.

    mse / (max x)²
    """
    return _ratio(mse(errors), errors.max_x**2, "reference")


@_pixel_error(better="nearer", identical=1.0, range="0 to ∞")
def nk(errors: ErrorSums) -> float:
    """Normalised cross-correlation: the gain that best turns the reference into the test image.

    Σxy / Σx²
    """
    return _ratio(errors.xy, errors.xx, "reference")


@_pixel_error(better="nearer", identical=1.0, range="0 to ∞")
def sc(errors: ErrorSums) -> float:
    """Structural content: the reference's energy over the test image's.

    Σx² / Σy²
    """
    return _ratio(errors.xx, errors.yy, "test image")


NEED_ONLY_SQUARES = psnr, mse, rmse
"""They read only `samples` and `dd`. Unless another pixel error is wanted too, the other sums may be left out."""


def _ratio(numerator: float, denominator: float, role: str) -> float:
    if not denominator:
        raise UndefinedScore(f"the {role} is all zero")
    return numerator / denominator
