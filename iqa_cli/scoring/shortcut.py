"""PSNR, MSE and RMSE of two plain pictures, in one pass over their samples. Making planes would take far longer."""

import numpy as np

from iqa_cli.images import Picture
from iqa_cli.metrics.signal.error_sums import ErrorSums
from iqa_cli.scoring.outcomes import Scores
from iqa_cli.scoring.reading_notes import was_read_plainly
from iqa_cli.settings.options import Settings


def scores_from_samples(x: Picture, y: Picture, settings: Settings) -> Scores | None:
    """The very scores that the planes would give; None if the settings or the pictures call for anything more."""
    if not settings.needs_only_squares or x.pixels.shape != y.pixels.shape or not (_is_plain(x) and _is_plain(y)):
        return None
    modes_of_the_samples = {"rgb", "gray"} if x.pixels.ndim == 2 else {"rgb"}
    if not modes_of_the_samples.issuperset(settings.modes):
        return None
    sums = ErrorSums.of_squares(x.pixels, y.pixels)
    return Scores({column.name: column.metric.function(sums) for column in settings.columns}, ())


def _is_plain(picture: Picture) -> bool:
    return picture.pixels.dtype == np.uint8 and picture.alpha is None and was_read_plainly(picture)
