"""An assertion for test suites. It needs no test framework, and suits pytest's reports."""

import warnings
from collections.abc import Mapping, Sequence

from iqa_cli.api import Image, Path, Rectangle
from iqa_cli.checks.thresholds import Threshold, Thresholds, misses_of
from iqa_cli.images import Picture
from iqa_cli.parallel import ThreadPool
from iqa_cli.scoring.file_scores import are_only_of_file
from iqa_cli.scoring.loading import load_pictures, name_of
from iqa_cli.scoring.notes import Note, warn_of
from iqa_cli.scoring.pictures import score_pictures
from iqa_cli.scoring.sizes import SizesDiffer
from iqa_cli.settings.columns import DEFAULT_MODES, Column
from iqa_cli.settings.layers import Layer, settings_of
from iqa_cli.settings.named_columns import layer_that_scores, named_columns
from iqa_cli.settings.options import Fit, Ignored, Settings, options_among, parse_options
from iqa_cli.settings.overrides import LayeredSettings
from iqa_cli.testing.failures import describe_failure
from iqa_cli.testing.heat_map import HeatMap

_DEFAULT_MAX = {"md_rgb": 8.0}


def assert_similar(
    reference: Image,
    test: Image,
    *,
    min: Mapping[str, float] | None = None,
    max: Mapping[str, float] | None = None,
    metrics: str | Sequence[str] | None = None,
    modes: str | Sequence[str] = DEFAULT_MODES,
    jnd: float = 0,
    ignore: Sequence[Rectangle] = (),
    mask: Path | None = None,
    ignored: Ignored = "match",
    crop: Rectangle | None = None,
    shave: int = 0,
    data_range: float | None = None,
    bits: int | None = None,
    clip: bool = False,
    icc: bool = True,
    background: str | None = None,
    fit: Fit | None = None,
    max_pixels: int | None = None,
    maps: Path | None = None,
) -> None:
    """Fail unless a test image is as close to its reference as the thresholds demand. No settings file is read.

    Args:
        reference: A path, bytes, a file object, an array, a Pillow image or a Matplotlib figure.
        test: The same.
        min: The least scores, by column ("ssim_l") or by metric ("ssim"). Whatever is named here or in `max` is scored.
        max: The greatest scores. With no threshold on likeness, no sample may differ by more than 8 of 255.
        metrics: Further metrics to show when it fails.
        modes: The colour modes that a metric's bare name stands for.
        maps: The folder for the heat map of a failure; by default, the system's temporary folder.

    The other arguments are the flags of `iqa compare`; `icc=False` is `--no-icc`.

    Raises:
        AssertionError: A threshold is missed or the sizes differ. The message has the scores and a heat map's path.
        InputError: An image or an option cannot be used.

    >>> import numpy as np
    >>> assert_similar(np.full((8, 8), 100, np.uint8), np.full((8, 8), 101, np.uint8), min={"psnr": 45})
    """
    given = options_among(locals())
    __tracebackhide__ = True
    asked = _with_default_limit(Layer(parse_options(given)))
    further = [Column(choice) for choice in asked.values.get("metrics", ())]
    layered = LayeredSettings([asked, layer_that_scores([*named_columns(asked), *further], settings_of([asked]).modes)])
    thresholds = Thresholds(layered)
    for warning in thresholds.warnings:
        warnings.warn(warning, stacklevel=2)
    with ThreadPool() as pool:
        x, y = pool.run(load_pictures, reference, test, layered.common)
        lines, notes = pool.run(_check, x, y, layered.common, thresholds.all, maps)
    if lines:
        headline = f"{name_of(test, 'the test image')} is not similar to {name_of(reference, 'the reference')}"
        raise AssertionError(f"{headline}: " + "\n  ".join(lines))
    warn_of(notes)


def _with_default_limit(asked: Layer) -> Layer:
    """A limit on the file's size or colours says nothing of likeness, so it leaves the default in force."""
    if all(column.metric.is_of_file for column in named_columns(asked)):
        return Layer({**asked.values, "max": {**_DEFAULT_MAX, **asked.limits.max}})
    return asked


def _check(
    x: Picture, y: Picture, settings: Settings, thresholds: Sequence[Threshold], maps: Path | None
) -> tuple[list[str], Sequence[Note]]:
    """The lines of a failure's message, of which there are none if all is well, and the notes on the scores."""
    try:
        scores = score_pictures(x, y, settings)
    except SizesDiffer as error:
        return [error.problem.cause], ()
    misses = misses_of(scores.values, thresholds)
    if not misses:
        return [], scores.notes
    heat_map = None if are_only_of_file(misses, settings) else HeatMap.of(x, y, settings, thresholds)
    return describe_failure(misses, scores, heat_map, maps), scores.notes
