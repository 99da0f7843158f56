"""The function that the fixture gives to a test."""

import os
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import pytest

from iqa_cli.api import Image, Path, Rectangle
from iqa_cli.checks.regression.defaults import DEFAULT_THRESHOLD, for_a_check
from iqa_cli.checks.regression.pictures import Rules
from iqa_cli.checks.thresholds import Thresholds
from iqa_cli.declaring import build, options_of
from iqa_cli.errors import InputError
from iqa_cli.images import ReadOptions
from iqa_cli.pytest_plugin.names import file_name, folder_of, stem_of
from iqa_cli.pytest_plugin.png import as_png
from iqa_cli.pytest_plugin.snapshot import Snapshot
from iqa_cli.scoring.notes import warn_of
from iqa_cli.settings.layers import Layer
from iqa_cli.settings.options import Ignored, options_among, parse_options
from iqa_cli.settings.overrides import LayeredSettings


class Fixture:
    """Takes the snapshots of one test."""

    def __init__(self, test: pytest.Item, temporary: pytest.TempPathFactory) -> None:
        self._test = test
        self._temporary = temporary
        self._taken: Counter[str | None] = Counter()

    def __call__(
        self,
        image: Image,
        name: str | None = None,
        *,
        min: Mapping[str, float] | None = None,
        max: Mapping[str, float] | None = None,
        strict: bool = False,
        ignore: Sequence[Rectangle] = (),
        mask: Path | None = None,
        ignored: Ignored = "match",
        crop: Rectangle | None = None,
        shave: int = 0,
        background: str | None = None,
        data_range: float | None = None,
        bits: int | None = None,
        clip: bool = False,
    ) -> None:
        """Fail unless an image passes against its reference, as `iqa check` judges. No settings file is read.

        Args:
            image: A path, bytes, a file object, an array, a Pillow image or a Matplotlib figure.
            name: What tells this snapshot from the test's others. Without one, they are numbered.
            min: The least scores, by column ("ssim_l") or by metric ("ssim").
            max: The greatest scores. With no threshold on likeness, `spot` may be at most 1.

        The other arguments are the flags of `iqa check`.

        Raises:
            AssertionError: The reference is missing, a threshold is missed, or the sizes differ.
            InputError: An image or an option cannot be used.
        """
        options = parse_options(options_among(locals()))
        __tracebackhide__ = True
        if not isinstance(name, str | None):
            raise InputError(f"a snapshot's name cannot be {name!r}", "give a str")
        rules = _rules(options, strict)
        for threshold in rules.thresholds:
            if threshold.warning:
                warnings.warn(threshold.warning, stacklevel=2)

        self._taken[name] += 1
        reference = folder_of(self._test.path) / file_name(stem_of(self._test), name, self._taken[name])
        png = as_png(image, build(ReadOptions, options))
        warn_of(Snapshot(self._test, self._temporary, png, reference, rules).check())


def _rules(options: Mapping[str, Any], strict: bool) -> Rules:
    """The options of reading are left out, since they are spent once the image is a PNG file."""
    spent = {option.name for option in options_of(ReadOptions)}
    values = {name: value for name, value in options.items() if name not in spent}
    if "mask" in values:  # The report reads it again, when the current folder may be another.
        values["mask"] = os.path.abspath(values["mask"])
    settings = LayeredSettings(for_a_check([Layer(values)]))
    return Rules(settings.common, Thresholds(settings, DEFAULT_THRESHOLD).all, strict)
